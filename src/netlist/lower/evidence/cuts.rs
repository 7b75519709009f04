//! The places where a value is made narrower, for the source map.

use super::branches::BranchTable;
use super::signals::SignalTable;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{CutConstant, EarlyCast, LiveBound, Narrowing, SignalId, SignalKind};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    Assignment, AssignmentKind, BaseType, Binary, CastTo, Expr, ExprKind, Selection, SymbolId,
    SymbolKind, Syntax,
};
use crate::yosys::rtlil::{Bit, Cell};

/// A longer constant is a bit pattern, of which any part may be wanted.
const WIDEST_NUMBER: u32 = 24;

impl Lowering<'_> {
    pub(super) fn add_cuts(&mut self, signals: &SignalTable, branches: &BranchTable) -> Result<()> {
        let source = self.module_source();
        self.map.hazards.cut_constants = cut_constants(source);
        for assignment in &source.syntax().assignments {
            if source.is_live(assignment.surroundings.arm) {
                self.add_narrowing(assignment, signals);
                self.add_early_cast(assignment, signals);
            }
        }
        for &(instance, cell) in &self.flat.cells {
            if instance == 0 {
                self.add_live_bound(cell, signals, branches)?;
            }
        }
        Ok(())
    }

    /// The one signal that an expression names, or names a part of.
    fn signal_of(&self, expression: &Expr, signals: &SignalTable) -> Option<SignalId> {
        let source = self.module_source();
        let [wire] = source.wires_of(source.syntax().root_of(expression)?) else {
            return None;
        };
        let [(_, only)] = signals.of_wire.get(&wire.first_bit)?[..] else {
            return None;
        };
        Some(only)
    }

    fn add_narrowing(&mut self, assignment: &Assignment, signals: &SignalTable) -> Option<()> {
        let source = self.module_source();
        let value = assignment.value.without_casts();
        let (_, bits) = source.constants.reference(value)?;
        let count = self.signal_of(value, signals)?;
        let output = self.signal_of(&assignment.target, signals)?;
        let kept = self.map.signals[output].bits.len();
        let is_whole_output = self.map.signals[output].is_output
            && matches!(assignment.target.kind, ExprKind::Name(_));
        let drops_top =
            bits.start == 0 && bits.len() >= kept && self.map.signals[count].bits.len() > kept;
        if is_whole_output && drops_top && assignment.kind == AssignmentKind::Continuous {
            self.map.hazards.narrowings.push(Narrowing {
                location: source.locate(&assignment.extent),
                count,
                output,
            });
        }
        Some(())
    }

    fn add_early_cast(&mut self, assignment: &Assignment, signals: &SignalTable) -> Option<()> {
        let source = self.module_source();
        let ExprKind::Binary(Binary::ShiftRight, operands) = &assignment.value.kind else {
            return None;
        };
        let ExprKind::Cast(to, wide) = &operands[0].kind else {
            return None;
        };
        let shift = usize::try_from(source.constants.value(&operands[1])?).ok()?;
        let target = self.signal_of(&assignment.target, signals)?;
        let width = self.map.signals[target].bits.len();
        let is_cut = source.constants.layout_of(wide)?.width > width
            && source.constants.cast_width(to)? == width;
        if is_cut
            && (1..width).contains(&shift)
            && matches!(assignment.target.kind, ExprKind::Name(_))
        {
            let text = source.quote(&assignment.value.extent);
            self.map.hazards.early_casts.push(EarlyCast {
                location: source.locate(&assignment.value.extent),
                text,
                target,
                shift,
            });
        }
        Some(())
    }

    fn add_live_bound(
        &mut self,
        cell: &Cell,
        signals: &SignalTable,
        branches: &BranchTable,
    ) -> Result<()> {
        let source = self.module_source();
        let is_equality = matches!(cell.kind.as_str(), "$eq" | "$ne");
        if !is_equality && !matches!(cell.kind.as_str(), "$lt" | "$le" | "$gt" | "$ge") {
            return Ok(());
        }
        let Some(comparison) = source.comparison(&cell.attributes) else {
            return Ok(());
        };
        let Some(branch) =
            branches.exactly(self.module_source(), &self.map, comparison.surroundings)
        else {
            return Ok(());
        };
        let operands = comparison.expression.operands();
        for (operand, bound, port) in [
            (operands[0], operands[1], "B"),
            (operands[1], operands[0], "A"),
        ] {
            let ExprKind::Name(name) = &operand.kind else {
                continue;
            };
            let Some(symbol) = source.syntax().resolve(name) else {
                continue;
            };
            let (Some(&counter), [wire]) =
                (signals.registers.get(&symbol), source.wires_of(symbol))
            else {
                continue;
            };
            let width = wire.width as usize;
            let is_wider = cell
                .port(port)
                .iter()
                .skip(width)
                .any(|bit| matches!(bit, Bit::Wire(_)));
            if !is_wider
                || !self.map.signals[counter].only_counts_up()
                || self.map.signals[counter].kind != SignalKind::Register
            {
                continue;
            }
            let bits = self.bits(cell.port(port))?;
            let bound_bits = self.probe_all(&bits);
            self.map.hazards.live_bounds.push(LiveBound {
                location: source.locate(&comparison.expression.extent),
                counter,
                operand: name.text.clone(),
                declaration: source.locate(&source.syntax().symbols[symbol].extents[0]),
                width,
                bound: source.quote_operand(bound),
                bound_bits,
                is_equality,
                is_signed: cell.parameters.flag("A_SIGNED") && cell.parameters.flag("B_SIGNED"),
                is_sized_by_parameter: !source.syntax().declared_with(symbol).is_empty(),
                branch,
            });
        }
        Ok(())
    }
}

fn cut_constants(source: &ModuleSource) -> Vec<CutConstant> {
    let syntax = source.syntax();
    let mut cuts = Vec::new();
    let is_used = |id: SymbolId| source.influences.is_read(id);
    for (id, symbol) in (0..).map(SymbolId).zip(&syntax.symbols) {
        if let SymbolKind::Parameter {
            value: Some(value),
            is_settable: false,
        } = &symbol.kind
            && symbol.surroundings.scope == Syntax::MODULE
            && is_used(id)
        {
            cuts.extend(cut_by_declaration(source, id, value));
            find_cuts_within(source, value, &mut cuts);
        }
    }
    for choice in syntax
        .choices
        .iter()
        .filter(|choice| source.is_live(choice.surroundings.arm))
    {
        if !source.is_constant(&choice.subject)
            && choice.arms.iter().all(|&arm| source.is_live(Some(arm)))
        {
            find_cuts_within(source, &choice.subject, &mut cuts);
        }
    }
    for assignment in &syntax.assignments {
        for (value, _) in assignment
            .alternatives
            .iter()
            .filter(|(_, arm)| source.is_live(*arm))
        {
            find_cuts_within(source, value, &mut cuts);
            // What a register cannot hold is a state that it never reaches, which another rule reports.
            if let ExprKind::Name(name) = &assignment.target.kind
                && let Some(target) = syntax.resolve(name)
                && assignment.kind == AssignmentKind::Continuous
                && is_used(target)
            {
                let mut found = cut_by_declaration(source, target, value);
                // The signal has other values too.
                if let Some(cut) = found.as_mut().filter(|_| assignment.alternatives.len() > 1) {
                    cut.result = format!("{}'({})", cut.width, cut.written);
                }
                cuts.extend(found);
            }
        }
    }
    cuts
}

/// Sums wrap, so a constant that is added or subtracted loses nothing by being cut first.
fn find_cuts_within(source: &ModuleSource, root: &Expr, cuts: &mut Vec<CutConstant>) {
    let mut pending = vec![root];
    while let Some(part) = pending.pop() {
        match &part.kind {
            ExprKind::Binary(Binary::Add | Binary::Subtract | Binary::BitAnd, _) => {}
            // A pointer that is compared with the low bits of its depth is meant to wrap there.
            ExprKind::Binary(Binary::Equal | Binary::Unequal, operands) => {
                let is_sum = |operand: &Expr| matches!(operand.kind, ExprKind::Binary(..));
                if !operands.iter().any(is_sum) {
                    pending.extend(operands.iter().filter(|it| {
                        matches!(it.kind, ExprKind::Cast(..) | ExprKind::Number { .. })
                    }));
                }
            }
            ExprKind::Ternary(operands) => match source.constants.value(&operands[0]) {
                Some(condition) => pending.push(&operands[if condition != 0 { 1 } else { 2 }]),
                None => pending.extend(operands.iter()),
            },
            ExprKind::Binary(Binary::And | Binary::Or, _)
                if source.constants.value(part).is_some() => {}
            ExprKind::Number { .. } => cuts.extend(cut_by_size(source, part)),
            ExprKind::Cast(..) | ExprKind::Select(..) if source.is_constant(part) => {
                cuts.extend(cut_by_operator(source, part))
            }
            _ => pending.extend(part.operands()),
        }
    }
}

/// As in `4'd200`.
fn cut_by_size(source: &ModuleSource, literal: &Expr) -> Option<CutConstant> {
    let ExprKind::Number {
        value,
        width: Some(width),
        ..
    } = literal.kind
    else {
        return None;
    };
    let in_full = Expr {
        extent: literal.extent.clone(),
        kind: ExprKind::Number {
            value,
            width: None,
            is_signed: true,
            is_unknown: false,
        },
    };
    cut(source, &in_full, width as usize, literal, Vec::new())
}

fn cut_by_operator(source: &ModuleSource, expression: &Expr) -> Option<CutConstant> {
    let after = source.constants.evaluate(expression)?;
    let (operand, size) = match &expression.kind {
        ExprKind::Cast(to, operand) => match &**to {
            CastTo::Expression(size) => (&**operand, size),
            _ => return None,
        },
        // Any other slice takes a field, or one of several parts.
        ExprKind::Select(base, selection) => match &**selection {
            Selection::Range { left, right }
                if source.constants.value(right)? == 0
                    && left.names().next().is_some()
                    && source.constants.value(base)? == 1 << after.width.min(WIDEST_NUMBER) =>
            {
                (&**base, left)
            }
            _ => return None,
        },
        _ => return None,
    };
    cut(
        source,
        operand,
        after.width as usize,
        expression,
        source.syntax().symbols_in(size),
    )
}

fn cut_by_declaration(source: &ModuleSource, id: SymbolId, value: &Expr) -> Option<CutConstant> {
    let symbol = &source.syntax().symbols[id];
    let [dimension] = &symbol.data_type.packed[..] else {
        return None;
    };
    if !symbol.unpacked.is_empty()
        || !matches!(symbol.data_type.base, BaseType::Implicit | BaseType::Bit)
    {
        return None;
    }
    let width = source.constants.layout_of_symbol(id, None)?.width;
    let mut sizes = source.syntax().symbols_in(&dimension.left);
    if sizes.is_empty() {
        sizes.push(id);
    }
    let mut found = cut(source, value, width, value, sizes)?;
    found.result = symbol.name.clone();
    Some(found)
}

/// All ones, or a marker such as 'hEEEE, only means "fill it", however wide it is.
fn is_a_fill(value: u64) -> bool {
    let digits = format!("{value:x}").into_bytes();
    let is_a_marker = digits.len() >= 4 && digits.iter().all(|&digit| digit == digits[0]);
    is_a_marker || (value + 1).is_power_of_two()
}

fn cut(
    source: &ModuleSource,
    operand: &Expr,
    width: usize,
    result: &Expr,
    sizes: Vec<SymbolId>,
) -> Option<CutConstant> {
    let before = u64::try_from(source.constants.value(operand)?).ok()?;
    let after = before & !u64::MAX.checked_shl(width.try_into().ok()?)?;
    // A mask or a concatenation is no number.
    let is_pattern = operand.parts().any(|part| {
        matches!(
            part.kind,
            ExprKind::Concatenation(_) | ExprKind::Replication(_)
        )
    });
    let is_number = before >> WIDEST_NUMBER == 0 && !is_a_fill(before) && !is_pattern;
    if before == after || width == 0 || !is_number || !source.is_constant(operand) {
        return None;
    }
    let declared = |id: SymbolId| {
        let symbol = &source.syntax().symbols[id];
        (symbol.name.clone(), source.locate(&symbol.extents[0]))
    };
    Some(CutConstant {
        location: source.locate(&result.extent),
        written: source.quote(&operand.extent),
        result: source.quote(&result.extent),
        before,
        after,
        width,
        sizes: sizes.into_iter().map(declared).collect(),
    })
}
