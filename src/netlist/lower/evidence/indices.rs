//! The selections whose index may leave its range, for the source map.

use std::ops::RangeInclusive;

use super::branches::BranchTable;
use super::signals::SignalTable;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{IndexValue, Indexing};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    ArmId, Assignment, AssignmentKind, Binary, ChoiceKind, Expr, ExprKind, Selection, Surroundings,
    SymbolId, SymbolKind,
};
use crate::yosys::rtlil::{Bit, Sig};

/// Of all the loops around one statement together.
const MAX_ITERATIONS: usize = 4_096;

type Bindings = Vec<(SymbolId, i128)>;

/// A whole expression of a statement.
struct Root<'s> {
    expression: &'s Expr,
    around: Surroundings,
    /// What is written to it, if it is a target.
    written: Option<&'s Expr>,
}

/// What a selection indexes by, and the values of that which keep it in range.
struct Index<'s> {
    selection: &'s Expr,
    base: &'s Expr,
    array: SymbolId,
    expression: &'s Expr,
    range: RangeInclusive<i64>,
}

impl Lowering<'_> {
    pub(super) fn add_indexings(
        &mut self,
        signals: &SignalTable,
        branches: &BranchTable,
    ) -> Result<()> {
        let source = self.module_source();
        for root in roots(source) {
            let indices: Vec<Index> = root
                .expression
                .parts()
                .filter_map(|part| index_of(source, part))
                .collect();
            if indices.is_empty() {
                continue;
            }
            let describe = |index: &Index, value: IndexValue, branch| {
                let array = &source.syntax().symbols[index.array];
                let is_part = matches!(index.base.kind, ExprKind::Select(..));
                Indexing {
                    location: source.locate(&index.selection.extent),
                    array: array.name.clone(),
                    declaration: source.locate(&array.extents[0]),
                    index: source.quote(&index.expression.extent),
                    range: index.range.clone(),
                    value,
                    is_write: root.written.is_some(),
                    only_clears: root.written.and_then(|it| source.constants.value(it)) == Some(0),
                    part: is_part.then(|| source.quote(&index.base.extent)),
                    branch,
                }
            };
            if let Some((index, value)) = first_constant_outside(source, &root, &indices)
                && !source
                    .influences
                    .is_sized_by_interface(source.syntax(), index.base)
            {
                let value = IndexValue::Outside(
                    value,
                    loop_of(source, &root, index)
                        .map(|arm| source.locate(&source.syntax().arms[arm].heading)),
                );
                self.map.hazards.indexings.push(describe(
                    index,
                    value,
                    branches.around(source, root.around.arm),
                ));
            }
            let Some(branch) = branches.exactly(source, &self.map, root.around) else {
                continue;
            };
            for index in indices
                .iter()
                .filter(|index| !is_guarded_within(source, &root, index))
            {
                for value in self.live_values(index, root.around, signals)? {
                    self.map
                        .hazards
                        .indexings
                        .push(describe(index, value, branch));
                }
            }
        }
        Ok(())
    }

    /// One for each copy of an index that is made of registers alone.
    fn live_values(
        &mut self,
        index: &Index,
        around: Surroundings,
        signals: &SignalTable,
    ) -> Result<Vec<IndexValue>> {
        let source = self.module_source();
        let syntax = source.syntax();
        let operands = syntax.signals_in(index.expression);
        let is_temporary = |&symbol: &SymbolId| {
            let mut assignments = source
                .influences
                .assignments_to(symbol)
                .iter()
                .map(|&id| &syntax.assignments[id]);
            assignments.any(|found| {
                found.kind != AssignmentKind::NonBlocking
                    && found.surroundings.process == around.process
                    && around.process.is_some()
            })
        };
        if operands.is_empty() || operands.iter().any(is_temporary) {
            return Ok(Vec::new());
        }
        let registers: Vec<_> = operands
            .iter()
            .filter(|&&symbol| source.is_stored(symbol))
            .filter_map(|symbol| signals.registers.get(symbol).copied())
            .collect();
        let is_stride_swapped = is_stride_swapped(source, index);
        if registers.len() < operands.len() && !is_stride_swapped {
            return Ok(Vec::new());
        }
        let mut values = Vec::new();
        for word in self.copies_of(index.expression) {
            let bits = self.bits(&word)?;
            values.push(IndexValue::Live {
                bits: self.probe_all(&bits),
                registers: registers.clone(),
                is_stride_swapped,
            });
        }
        Ok(values)
    }

    /// The bits of an expression that is a name, or that Yosys made a cell of.
    fn copies_of(&self, expression: &Expr) -> Vec<Sig> {
        let source = self.module_source();
        if let Some((symbol, bits)) = source.constants.reference(expression) {
            let wires = source
                .wires_of(symbol)
                .iter()
                .filter(|wire| bits.end <= wire.width as usize);
            return wires
                .map(|wire| {
                    bits.clone()
                        .map(|bit| Bit::Wire(wire.first_bit + bit as u32))
                        .collect()
                })
                .collect();
        }
        let kind = match expression.kind {
            ExprKind::Binary(Binary::Add, _) => "$add",
            ExprKind::Binary(Binary::Multiply, _) => "$mul",
            _ => return Vec::new(),
        };
        let cells =
            source.module.cells.iter().filter(|cell| {
                cell.kind == kind && source.is_made_of(&cell.attributes, expression)
            });
        cells.map(|cell| cell.port("Y").to_vec()).collect()
    }
}

/// Whether it drives a wire that nothing reads, as one is that shows a word of an array in a waveform.
fn is_only_watched(source: &ModuleSource, assignment: &Assignment) -> bool {
    let syntax = source.syntax();
    let [(wire, _)] = syntax.targets(assignment)[..] else {
        return false;
    };
    assignment.kind == AssignmentKind::Continuous
        && matches!(syntax.symbols[wire].kind, SymbolKind::Signal(None))
        && matches!(assignment.target.kind, ExprKind::Name(_))
        && !source.influences.is_read(wire)
}

fn roots<'s>(source: &'s ModuleSource) -> Vec<Root<'s>> {
    let syntax = source.syntax();
    let mut roots = Vec::new();
    for choice in syntax
        .choices
        .iter()
        .filter(|choice| choice.kind != ChoiceKind::Loop)
    {
        roots.push(Root {
            expression: &choice.subject,
            around: choice.surroundings,
            written: None,
        });
    }
    for assignment in syntax
        .assignments
        .iter()
        .filter(|assignment| !assignment.kind.is_loop_control())
    {
        roots.push(Root {
            expression: &assignment.target,
            around: assignment.surroundings,
            written: Some(&assignment.value),
        });
        if is_only_watched(source, assignment) {
            continue;
        }
        for (value, arm) in &assignment.alternatives {
            roots.push(Root {
                expression: value,
                around: Surroundings {
                    arm: *arm,
                    ..assignment.surroundings
                },
                written: None,
            });
        }
    }
    roots.retain(|root| {
        root.around.routine.is_none() && !root.around.is_initial && source.is_live(root.around.arm)
    });
    roots
}

fn index_of<'s>(source: &ModuleSource, selection: &'s Expr) -> Option<Index<'s>> {
    let ExprKind::Select(base, selected) = &selection.kind else {
        return None;
    };
    let (expression, below, above) = match &**selected {
        Selection::Index(index) => (index, 0, 0),
        Selection::Part {
            base,
            width,
            is_upward,
        } => {
            let reach = i64::try_from(source.constants.value(width)?)
                .ok()?
                .checked_sub(1)?;
            if *is_upward {
                (base, 0, reach)
            } else {
                (base, reach, 0)
            }
        }
        _ => return None,
    };
    let array = source.syntax().root_of(base)?;
    if !source.syntax().symbols[array].is_signal() {
        return None;
    }
    let (bounds, _) = source.constants.layout_of(base)?.indexed();
    let range = bounds.left.min(bounds.right).saturating_add(below)
        ..=bounds.left.max(bounds.right).saturating_sub(above);
    Some(Index {
        selection,
        base,
        array,
        expression,
        range,
    })
}

/// Whether the rest of the expression looks at the index too, as in `i < N && a[i]`.
fn is_guarded_within(source: &ModuleSource, root: &Root, index: &Index) -> bool {
    let operands = source.syntax().signals_in(index.expression);
    let count = |expression: &Expr| {
        source
            .syntax()
            .signals_in(expression)
            .iter()
            .filter(|symbol| operands.contains(symbol))
            .count()
    };
    count(root.expression) > count(index.selection)
}

/// In `grid[row * ROWS + column]` the stride is the number of rows, where it should be their length.
fn is_stride_swapped(source: &ModuleSource, index: &Index) -> bool {
    let length = index.range.clone().count() as i128;
    let is_swapped = |row: &Expr, stride: &Expr| {
        let rows = 1i128.checked_shl(source.constants.layout_of(row)?.width.try_into().ok()?)?;
        Some(
            source.constants.value(stride)? == rows
                && length % rows == 0
                && length / rows < rows
                && length > rows,
        )
    };
    let ExprKind::Binary(Binary::Add, terms) = &index.expression.kind else {
        return false;
    };
    terms.iter().any(|term| match &term.kind {
        ExprKind::Binary(Binary::Multiply, factors) => {
            let [left, right] = &**factors;
            is_swapped(left, right).or_else(|| is_swapped(right, left)) == Some(true)
        }
        _ => false,
    })
}

/// The innermost loop whose variable an index names.
fn loop_of(source: &ModuleSource, root: &Root, index: &Index) -> Option<ArmId> {
    let named = source.syntax().symbols_in(index.expression);
    let counts_it = |&arm: &ArmId| {
        source
            .constants
            .loop_values(arm)
            .is_some_and(|(variable, _)| named.contains(&variable))
    };
    source
        .syntax()
        .arms_around(root.around.arm)
        .filter(|&arm| source.syntax().choice_of(arm).kind == ChoiceKind::Loop)
        .find(counts_it)
}

fn first_constant_outside<'i>(
    source: &ModuleSource,
    root: &Root,
    indices: &'i [Index<'i>],
) -> Option<(&'i Index<'i>, i64)> {
    for bindings in iterations(source, root.around)? {
        let mut pending = vec![root.expression];
        while let Some(part) = pending.pop() {
            let value = |expression: &Expr| source.constants.value_with(expression, &bindings);
            if let Some(index) = indices
                .iter()
                .find(|index| std::ptr::eq(index.selection, part))
                && let Some(position) =
                    value(index.expression).and_then(|position| i64::try_from(position).ok())
                && !index.range.contains(&position)
            {
                return Some((index, position));
            }
            match &part.kind {
                ExprKind::Ternary(operands) => match value(&operands[0]) {
                    Some(condition) => pending.push(&operands[if condition != 0 { 1 } else { 2 }]),
                    None => pending.push(&operands[0]),
                },
                // A constant operand may switch the selection off.
                ExprKind::Binary(operator, operands)
                    if operator.is_gate()
                        && operands.iter().any(|operand| value(operand).is_some()) => {}
                _ => pending.extend(part.operands()),
            }
        }
    }
    None
}

/// The values of the loop variables with which a statement is certainly elaborated.
fn iterations(source: &ModuleSource, around: Surroundings) -> Option<Vec<Bindings>> {
    let syntax = source.syntax();
    let mut arms: Vec<ArmId> = syntax.arms_around(around.arm).collect();
    arms.reverse();
    let mut all: Vec<Bindings> = vec![Vec::new()];
    for arm in arms {
        let choice = syntax.choice_of(arm);
        if choice.kind == ChoiceKind::Loop {
            let (variable, values) = source.constants.loop_values(arm)?;
            if all.len() * values.len() > MAX_ITERATIONS {
                return None;
            }
            all = all
                .iter()
                .flat_map(|outer| {
                    values
                        .iter()
                        .map(|&value| [&outer[..], &[(variable, value)]].concat())
                })
                .collect();
            continue;
        }
        let tested = syntax.tested_by(arm);
        let is_if = matches!(choice.kind, ChoiceKind::If | ChoiceKind::Ternary);
        all.retain(
            |bindings| match source.constants.value_with(&choice.subject, bindings) {
                Some(condition) if is_if => (condition != 0) != syntax.arms[arm].is_fallback,
                // A test of the loop variable against a signal may well keep it in range.
                _ if bindings
                    .iter()
                    .any(|(variable, _)| tested.contains(variable)) =>
                {
                    false
                }
                _ => {
                    source.is_decided_at_run_time(arm)
                        || source.constants.is_chosen(arm) == Some(true)
                }
            },
        );
    }
    Some(all)
}
