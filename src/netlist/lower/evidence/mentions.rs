//! The values that the module's source compares or decodes, for the source map.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::branches::BranchTable;
use super::signals::SignalTable;
use crate::netlist::lower::flat::Driver;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{Mention, NameId, Relation, SignalId, SignalKind, Usage};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, Expr, ExprKind};
use crate::yosys::rtlil::{self, Bit, Cell, Sig};

/// Wider signals hold data, whose constants say nothing about states.
pub const MAX_WIDTH: usize = 64;

impl<'f> Lowering<'f> {
    pub(super) fn add_mentions(
        &mut self,
        signals: &mut SignalTable,
        branches: &BranchTable,
    ) -> Result<()> {
        for (id, &(instance, cell)) in self.flat.cells.iter().enumerate() {
            if instance == 0 {
                self.add_comparison(id, cell, signals, branches)?;
            }
        }
        for &(case, arm) in &branches.cases {
            self.add_labels(case, arm, signals, branches)?;
        }
        // A loop tries every index, whether or not the designer expects it to occur.
        let mut copies: FxHashMap<_, usize> = FxHashMap::default();
        for mention in &self.map.mentions {
            *copies
                .entry((mention.location.clone(), mention.signal))
                .or_default() += 1;
        }
        for mention in &mut self.map.mentions {
            mention.is_incidental |= copies[&(mention.location.clone(), mention.signal)] > 1;
        }
        self.add_missing_bits();
        Ok(())
    }

    /// `state[DONE]` where `state` ends below `DONE`. Yosys reads `x` there and drops a write.
    fn add_missing_bits(&mut self) {
        let source = self.module_source();
        for (expression, around) in &source.selections {
            let ExprKind::Select(base, selection) = &expression.kind else {
                continue;
            };
            let (ExprKind::Name(name), [index]) = (&base.kind, &selection.operands()[..]) else {
                continue;
            };
            let Some(position) = source
                .constants
                .value(index)
                .and_then(|value| usize::try_from(value).ok())
            else {
                continue;
            };
            let declared_as = source.syntax().resolve(name).map(|symbol| NameId(symbol.0));
            let vector = self.map.signals().find(|(_, signal)| {
                let is_plain = signal.memory.is_none()
                    && signal.fields.is_empty()
                    && !signal.is_ascending
                    && signal.lowest_index == 0;
                signal.declared_as == declared_as
                    && declared_as.is_some()
                    && signal.kind == SignalKind::Register
                    && is_plain
            });
            let Some((signal, width)) = vector.map(|(id, signal)| (id, signal.bits.len())) else {
                continue;
            };
            if (width..MAX_WIDTH).contains(&position)
                && source.is_live(around.arm)
                && !source
                    .influences
                    .is_sized_by_interface(source.syntax(), base)
            {
                self.map.mentions.push(Mention {
                    relation: Relation::AtLeast,
                    usage: Usage::Selected,
                    location: source.locate(&expression.extent),
                    ..self.mention(signal, 0..width, index, 1 << position)
                });
            }
        }
    }

    /// `a`, for the `+a` that keeps a comparison from being worked out.
    fn without_plus(&self, operand: &'f [Bit]) -> &'f [Bit] {
        match operand.first().and_then(|&bit| self.flat.driver(bit)) {
            Some(&Driver::Cell { cell, bit: 0 }) => match self.flat.cells[cell] {
                (0, plus) if plus.kind == "$pos" && plus.port("Y") == operand => plus.port("A"),
                _ => operand,
            },
            _ => operand,
        }
    }

    /// The signal that `operand` is a part of, apart from zeros that widen it.
    fn subject(
        &mut self,
        operand: &[Bit],
        signals: &mut SignalTable,
    ) -> Result<Option<(SignalId, Range<usize>)>> {
        let width = operand
            .iter()
            .rposition(|&bit| bit != Bit::Const(false))
            .map_or(0, |top| top + 1);
        let origin = |&bit: &Bit| match self.flat.origin((bit, true)) {
            (origin, true) => origin,
            _ => bit,
        };
        let origins: Sig = operand[..width].iter().map(origin).collect();
        for (bits, must_be_register) in [(&origins[..], true), (&operand[..width], false)] {
            let Some(&Bit::Wire(first)) = bits.first() else {
                continue;
            };
            let (instance, wire) = self.flat.owner(first);
            let end = first + width as u32;
            let is_slice = instance == 0
                && end <= wire.bits().end
                && bits.iter().copied().eq((first..end).map(Bit::Wire));
            if !is_slice || !wire.is_named() || width > MAX_WIDTH {
                continue;
            }
            let is_register = self.is_register(0, wire);
            let is_temporary = is_register && !signals.of_wire.contains_key(&wire.first_bit);
            if is_temporary || must_be_register && !is_register {
                continue;
            }
            let start = (first - wire.first_bit) as usize;
            let mut pieces = self.add_wire(0, wire, signals)?.into_iter();
            let piece =
                pieces.find(|(piece, _)| piece.start <= start && start + width <= piece.end);
            return Ok(piece.map(|(piece, signal)| {
                (signal, start - piece.start..start - piece.start + width)
            }));
        }
        Ok(None)
    }

    fn add_comparison(
        &mut self,
        id: usize,
        cell: &'f Cell,
        signals: &mut SignalTable,
        branches: &BranchTable,
    ) -> Result<()> {
        let source = self.module_source();
        let (operand, constant, is_on_the_left) =
            match (rtlil::number(cell.port("A")), rtlil::number(cell.port("B"))) {
                (None, Some(constant)) => (cell.port("A"), constant, true),
                (Some(constant), None) => (cell.port("B"), constant, false),
                _ => return Ok(()),
            };
        let (relation, value) = match (cell.kind.as_str(), is_on_the_left) {
            ("$eq" | "$ne" | "$eqx" | "$nex", _) => (Relation::Equal, constant),
            ("$lt" | "$ge", true) | ("$gt" | "$le", false) => (Relation::AtLeast, constant),
            ("$lt" | "$ge" | "$gt" | "$le", _) => (Relation::AtLeast, constant.saturating_add(1)),
            _ => return Ok(()),
        };
        // A sign plays no part in a test for one small value, such as a member of a plain `enum`.
        let narrower = cell.port("A").len().min(cell.port("B").len());
        let is_below_the_sign = ((u64::BITS - constant.leading_zeros()) as usize) < narrower;
        let has_sign = cell.parameters.flag("A_SIGNED") && cell.parameters.flag("B_SIGNED");
        let is_signed = has_sign && !(relation == Relation::Equal && is_below_the_sign);
        let Some(comparison) = source.comparison(&cell.attributes) else {
            return Ok(());
        };
        let Some(written) = comparison
            .expression
            .operands()
            .into_iter()
            .find(|operand| source.is_constant(operand))
        else {
            return Ok(());
        };
        let is_switched_off =
            !source.is_live(comparison.surroundings.arm) || !source.is_live(comparison.selects);
        if is_signed || is_switched_off {
            return Ok(());
        }
        let Some((signal, bits)) = self.subject(self.without_plus(operand), signals)? else {
            return Ok(());
        };
        let mut operands = comparison.expression.operands().into_iter();
        if !fits(value, &bits) && operands.any(|operand| has_option_as_part(source, operand)) {
            return Ok(());
        }
        let result = self.cell_bit(id, 0)?;
        let mut mention = Mention {
            relation,
            usage: Usage::Compared(self.probe(result)),
            location: source.locate(&comparison.expression.extent),
            branch: comparison
                .selects
                .and_then(|arm| branches.of_arm.get(&arm).copied()),
            is_needed: comparison.is_needed,
            site: self.term_site(id),
            is_incidental: comparison.surroundings.routine.is_some(),
            ..self.mention(signal, bits, written, value)
        };
        if value != constant {
            mention.name = None;
        }
        self.map.mentions.push(mention);
        Ok(())
    }

    fn add_labels(
        &mut self,
        id: usize,
        arm: ArmId,
        signals: &mut SignalTable,
        branches: &BranchTable,
    ) -> Result<()> {
        let labels = &self.module_source().syntax().arms[arm].labels;
        let case = &self.flat.arms[id];
        let patterns = &case.switch.cases[case.index].patterns;
        if labels.is_empty() || labels.len() != patterns.len() {
            return Ok(());
        }
        let source = self.module_source();
        let subject = &source.syntax().choice_of(arm).subject;
        // For `case ... inside`, the front end switches on a 1 and tests each label itself.
        let is_inside = rtlil::number(&case.switch.selector).is_some();
        let selector = if is_inside {
            bits_of(source, subject).unwrap_or_default()
        } else {
            case.switch.selector.to_vec()
        };
        let Some((signal, bits)) = self.subject(&selector, signals)? else {
            return Ok(());
        };
        let has_option = has_option_as_part(source, subject);
        let lowered = self.arm(id)?;
        for (label, pattern) in labels.iter().zip(patterns) {
            let written = || u64::try_from(source.constants.value(label)?).ok();
            let value = if is_inside {
                written()
            } else {
                rtlil::number(pattern)
            };
            let Some(value) = value else {
                continue;
            };
            if has_option && !fits(value, &bits) {
                continue;
            }
            let mut mention = Mention {
                usage: Usage::Decoded(self.probe(lowered.matches)),
                branch: branches.of_arm.get(&arm).copied(),
                site: lowered.site,
                ..self.mention(signal, bits.clone(), label, value)
            };
            // Numbers in a list fill out the table; they are not each a state.
            mention.is_incidental = labels.len() > 1 && mention.name.is_none();
            self.map.mentions.push(mention);
        }
        Ok(())
    }

    /// `written` is the constant in the source.
    pub(super) fn mention(
        &self,
        signal: SignalId,
        bits: Range<usize>,
        written: &Expr,
        value: u64,
    ) -> Mention {
        let source = self.module_source();
        let is_literal = matches!(written.kind, ExprKind::Number { value: Some(number), .. } if number == i128::from(value));
        Mention {
            signal,
            bits,
            relation: Relation::Equal,
            value,
            name: if source.is_constant(written) {
                source.constant_name(written)
            } else {
                None
            },
            literal: is_literal.then(|| source.quote(&written.extent)),
            usage: Usage::Assigned,
            location: source.locate(&written.extent),
            branch: None,
            is_needed: false,
            site: None,
            is_incidental: false,
            names: source.names(source.syntax().symbols_in(written)),
        }
    }
}

/// The bits that a name or a part of it stands for, if it has just one wire.
fn bits_of(source: &ModuleSource, expression: &Expr) -> Option<Sig> {
    let (symbol, part) = source.constants.reference(expression)?;
    let [wire] = source.wires_of(symbol) else {
        return None;
    };
    let bits: Sig = wire.bits().map(Bit::Wire).collect();
    bits.get(part).map(<[Bit]>::to_vec)
}

/// In `{OPTION, code}`, an option that is 0 looks like zeros that widen `code`, but it is not `code` that lacks those bits.
fn has_option_as_part(source: &ModuleSource, operand: &Expr) -> bool {
    let parts = operand.concatenated();
    let is_option =
        |part: &&Expr| matches!(part.kind, ExprKind::Name(_)) && source.is_constant(part);
    parts.len() > 1 && parts.iter().any(is_option)
}

pub fn fits(value: u64, bits: &Range<usize>) -> bool {
    value.checked_shr(bits.len() as u32).unwrap_or(0) == 0
}
