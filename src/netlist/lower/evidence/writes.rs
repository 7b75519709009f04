//! The values that the source gives each signal, and of what kind each is.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::branches::BranchTable;
use super::flows::{Flow, flows};
use super::mentions::{MAX_WIDTH, fits};
use super::signals::{Pieces, SignalTable};
use crate::engine::aig::Edge;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{Mention, SignalId, SignalKind, Unstored, Write, WriteKind};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    Assignment, Binary, ChoiceKind, Expr, ExprKind, Selection, Switch, SymbolId,
};
use crate::yosys::rtlil::Bit;

impl Lowering<'_> {
    pub(super) fn add_writes(
        &mut self,
        signals: &mut SignalTable,
        branches: &BranchTable,
    ) -> Result<()> {
        self.add_unstored(signals)?;
        let source = self.module_source();
        let mut assigned = FxHashMap::default();
        for (&first_bit, pieces) in &signals.of_wire {
            let (_, wire) = self.flat.owner(first_bit);
            let Some(symbol) = source.symbol(&wire.name, &wire.attributes) else {
                continue;
            };
            let first = pieces[0].1;
            let is_register = self.map.signals[first].kind == SignalKind::Register;
            if is_register {
                signals.registers.insert(symbol, first);
            }
            // The wire may be only one word of what is declared.
            if source
                .constants
                .layout_of_symbol(symbol, Some(wire.width as usize))
                .is_none()
                && self.map.signals[first].memory.is_some()
            {
                continue;
            }
            let flows = flows(source, symbol, wire.width as usize, &mut assigned);
            for flow in &flows {
                if is_register && (flow.is_exact || flow.variable == symbol) {
                    signals.registers.entry(flow.variable).or_insert(first);
                }
                self.add_write(flow, &flows, symbol, pieces, branches)?;
            }
        }
        Ok(())
    }

    fn add_unstored(&mut self, signals: &mut SignalTable) -> Result<()> {
        let source = self.module_source();
        for (variable, next) in source.unstored() {
            let [wire] = source.wires_of(variable) else {
                continue;
            };
            for (_, signal) in self.add_wire(0, wire, signals)? {
                let next = &source.syntax().symbols[next];
                self.map.signals[signal].unstored = Some(Unstored {
                    name: next.name.clone(),
                    location: source.locate(&next.extents[0]),
                    site: self.knob_site(wire.first_bit),
                });
            }
        }
        Ok(())
    }

    fn add_write(
        &mut self,
        flow: &Flow,
        all: &[Flow],
        root: SymbolId,
        pieces: &Pieces,
        branches: &BranchTable,
    ) -> Result<()> {
        let source = self.module_source();
        let kind = self.write_kind(flow, root)?;
        let is_arithmetic = matches!(&flow.value.without_casts().kind, ExprKind::Binary(operator, _) if operator.is_arithmetic());
        let location = source.locate(&flow.assignment.extent);
        let picks_one_bit = flow.bits.is_none() && picks_one_bit(source, flow.assignment)
            || sets_one_bit(source, flow, root);
        for (piece, id) in pieces {
            let bits = match &flow.bits {
                Some(bits) if bits.end <= piece.start || piece.end <= bits.start => continue,
                Some(bits) => Some(
                    bits.start.max(piece.start) - piece.start
                        ..bits.end.min(piece.end) - piece.start,
                ),
                None => None,
            };
            let signal = &mut self.map.signals[*id];
            signal.is_arithmetic |= is_arithmetic && !matches!(kind, WriteKind::Constant(_));
            if !signal.assignments.contains(&location) {
                signal.assignments.push(location.clone());
            }
            let branch = branches.around(source, flow.arm);
            signal.writes.push(Write {
                location: location.clone(),
                branch,
                bits: bits.clone(),
                picks_one_bit: picks_one_bit && pieces.len() == 1,
                is_to_itself: flow.variable == root && is_the_target(source, flow, root),
                kind: kind.clone(),
                overridden_by: flow.overridden_by.map(|it| source.locate(it)),
            });
            if let Some(bits) = bits
                && flow.is_exact
                && flow
                    .bits
                    .as_ref()
                    .is_some_and(|whole| whole.len() == bits.len())
            {
                self.add_assigned(flow, all, *id, bits, branches);
            }
        }
        Ok(())
    }

    fn write_kind(&mut self, flow: &Flow, root: SymbolId) -> Result<WriteKind> {
        let source = self.module_source();
        let syntax = source.syntax();
        let value = flow.value.without_casts();
        let is_itself = |part: &Expr| {
            syntax
                .root_of(part)
                .is_some_and(|symbol| symbol == root || symbol == flow.variable)
        };
        if flow.is_forwarded || value.is_unknown() || is_the_target(source, flow, root) {
            return Ok(WriteKind::Hold);
        }
        let width = flow.bits.as_ref().map_or(1, Range::len);
        let constant = source
            .constants
            .assigned_to(width, flow.value)
            .map(|it| it.value)
            .filter(|&value| flow.is_alone || value == 0)
            .map(|value| value as u64);
        if source.is_constant(value) {
            return Ok(WriteKind::Constant(constant));
        }
        let text = source.quote(&value.extent);
        if source.constants.value(value).is_some() {
            if source
                .influences
                .switches_in(syntax, value)
                .contains(&Switch::Literal)
            {
                return Ok(WriteKind::Constant(constant));
            }
            let mut operands = Vec::new();
            for wire in syntax
                .signals_in(value)
                .into_iter()
                .flat_map(|symbol| source.wires_of(symbol).first())
            {
                let bits: Vec<Edge> =
                    self.bits(&wire.bits().map(Bit::Wire).collect::<Vec<Bit>>())?;
                let is_set = self.aig.any(bits);
                operands.push(self.probe(is_set));
            }
            return Ok(WriteKind::Folded { text, operands });
        }
        let has = |wanted: Binary| {
            value.parts().any(
                |part| matches!(part.kind, ExprKind::Binary(operator, _) if operator == wanted),
            )
        };
        Ok(match &value.kind {
            _ if source.is_folded(flow.assignment, value) => WriteKind::Folded {
                text,
                operands: Vec::new(),
            },
            ExprKind::Binary(Binary::Add | Binary::Subtract, _) if value.parts().any(is_itself) => {
                match (has(Binary::Add), has(Binary::Subtract)) {
                    (true, false) => WriteKind::Increment,
                    (false, _) => WriteKind::Decrement,
                    (true, true) => WriteKind::UpOrDown,
                }
            }
            ExprKind::Binary(Binary::ShiftLeft | Binary::ShiftRight, operands)
                if is_itself(&operands[0]) =>
            {
                WriteKind::Shift
            }
            ExprKind::Concatenation(parts) if parts.len() > 1 && parts.iter().any(is_itself) => {
                WriteKind::Shift
            }
            _ => WriteKind::Other,
        })
    }

    /// Records a constant that is assigned to a whole signal or field.
    fn add_assigned(
        &mut self,
        flow: &Flow,
        all: &[Flow],
        signal: SignalId,
        bits: Range<usize>,
        branches: &BranchTable,
    ) {
        let source = self.module_source();
        let declared = &self.map.signals[signal];
        let is_whole = bits.len() == declared.bits.len() && declared.fields.is_empty()
            || declared.field_bits().contains(&bits);
        if !is_whole || bits.len() > MAX_WIDTH || declared.memory.is_some() {
            return;
        }
        let is_constant = source.is_constant(flow.value);
        let value = if is_constant {
            let whole = &flow.assignment.value;
            let constant = source.constants.as_arm_of(whole, bits.len(), flow.value);
            constant.map(|it| it.value)
        } else {
            last_loop_value(source, flow)
        };
        let Some(value) = value.and_then(|value| u64::try_from(value).ok()) else {
            return;
        };
        let fits = fits(value, &bits);
        // All ones, however wide, only means "fill it". A mask is made by shifting some of them out.
        let is_filling = value.wrapping_add(1).is_power_of_two() && is_constant
            || is_shifted_fill(source, flow.value)
            || value >> 31 == 1
            || value == u64::MAX;
        if !fits && is_filling || fits && (!is_constant || bits.len() == 1) {
            return;
        }
        let branch = branches.around(source, flow.arm);
        // In `next = 0; next[RUN] = 1;` the 0 is never meant to last.
        let is_built_in_parts = all.iter().any(|other| {
            other
                .bits
                .as_ref()
                .is_none_or(|other| other.len() < bits.len())
        });
        let is_default = is_built_in_parts && declared.fields.is_empty() || branch.is_none();
        let mention = Mention {
            branch,
            is_incidental: fits && (is_default || is_limit_of_a_clamp(source, flow, all)),
            ..self.mention(signal, bits, flow.value, value)
        };
        self.map.mentions.push(mention);
    }
}

/// Whether the value is those bits of `root` that it goes to.
fn is_the_target(source: &ModuleSource, flow: &Flow, root: SymbolId) -> bool {
    let value = source.constants.reference(flow.value.without_casts());
    value.is_some_and(|(symbol, bits)| symbol == root && Some(bits) == flow.bits)
}

/// As in `{WIDTH{1'b1}} << 2`.
fn is_shifted_fill(source: &ModuleSource, value: &Expr) -> bool {
    let ExprKind::Binary(Binary::ShiftLeft, operands) = &value.without_casts().kind else {
        return false;
    };
    let fill = source.constants.evaluate(&operands[0]);
    fill.is_some_and(|it| it.width > 1 && it.bits().count_ones() == it.width)
}

/// Whether the target is `vector[index]`, and the index is no loop's variable.
fn picks_one_bit(source: &ModuleSource, assignment: &Assignment) -> bool {
    let target = &assignment.target;
    let ExprKind::Select(vector, selection) = &target.kind else {
        return false;
    };
    let (ExprKind::Name(_), Selection::Index(index)) = (&vector.kind, &**selection) else {
        return false;
    };
    let layout = source.constants.layout_of(target);
    layout.is_some_and(|layout| layout.width == 1) && is_picked_by_a_signal(source, index)
}

/// Whether the value is `vector | 1 << index`, which says the same as `vector[index] <= 1`.
fn sets_one_bit(source: &ModuleSource, flow: &Flow, vector: SymbolId) -> bool {
    let ExprKind::Binary(Binary::BitOr, operands) = &flow.value.without_casts().kind else {
        return false;
    };
    let is_vector = |part: &Expr| {
        matches!(part.kind, ExprKind::Name(_)) && source.syntax().root_of(part) == Some(vector)
    };
    let is_mask = |part: &Expr| match &part.without_casts().kind {
        ExprKind::Binary(Binary::ShiftLeft, shift) => {
            let shifted = source.constants.value(&shift[0]);
            shifted == Some(1) && is_picked_by_a_signal(source, &shift[1])
        }
        _ => false,
    };
    operands.iter().any(is_vector) && operands.iter().any(is_mask)
}

fn is_picked_by_a_signal(source: &ModuleSource, index: &Expr) -> bool {
    let mut signals = source.syntax().signals_in(index).into_iter();
    !source.is_constant(index) && !signals.any(|it| source.counts_a_loop(it))
}

/// The largest value of the loop variable that is assigned.
fn last_loop_value(source: &ModuleSource, flow: &Flow) -> Option<i128> {
    let syntax = source.syntax();
    let ExprKind::Name(name) = &flow.value.kind else {
        return None;
    };
    let assigned = syntax.resolve(name)?;
    let loops = syntax
        .arms_around(flow.arm)
        .filter(|&arm| syntax.choice_of(arm).kind == ChoiceKind::Loop);
    let (_, values) = loops
        .filter_map(|arm| source.constants.loop_values(arm))
        .find(|(variable, _)| *variable == assigned)?;
    values.into_iter().max()
}

/// `MAX` in `q <= sum < MAX ? sum : MAX`. If it is never needed, the guard is idle, and nothing is lost.
fn is_limit_of_a_clamp(source: &ModuleSource, flow: &Flow, all: &[Flow]) -> bool {
    let syntax = source.syntax();
    let test = flow.arm.map(|arm| &syntax.choice_of(arm).subject);
    let Some((operands, limit)) = test
        .and_then(Expr::ordered)
        .zip(source.constants.value(flow.value))
    else {
        return false;
    };
    let is_the_limit = |it: &Expr| {
        source
            .constants
            .value(it)
            .is_some_and(|it| it.abs_diff(limit) <= 1)
    };
    let is_stored = |it: &Expr| {
        let mut stored = all.iter().filter_map(|other| syntax.root_of(other.value));
        syntax
            .root_of(it)
            .is_some_and(|tested| tested != flow.variable && stored.any(|it| it == tested))
    };
    operands.iter().any(is_the_limit) && operands.iter().any(is_stored)
}
