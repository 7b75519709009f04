//! Expressions that the language sizes in another way than they read, so that bits of their value never arrive.

use super::sized::SizedAssignment;
use crate::netlist::map::{Loss, LostBits};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    Binary, Direction, Expr, ExprKind, Selection, SymbolId, SymbolKind, Unary,
};

/// At most one for each assignment, as one slip often shows in several terms.
pub fn all(source: &ModuleSource) -> Vec<LostBits> {
    let first_loss = |sized: SizedAssignment| {
        let mut parts = sized.parts();
        parts.find_map(|part| sized.loss_in(part).filter(|_| !source.is_constant(part)))
    };
    SizedAssignment::all(source)
        .filter_map(first_loss)
        .collect()
}

impl SizedAssignment<'_> {
    fn loss_in(&self, part: &Expr) -> Option<LostBits> {
        let shifts_a_delay = matches!(&part.kind, ExprKind::Binary(Binary::ShiftLeft, it) if self.is_a_delay_of_one(&it[0]));
        if self.vanishes(part, self.width) == Some(true) && !shifts_a_delay {
            return Some(self.lost(Loss::Vanishes, part, 0, self.width));
        }
        match &part.kind {
            ExprKind::Binary(Binary::ShiftRight, operands) => self
                .shifted_out(operands)
                .or_else(|| self.lost_sign(part, operands)),
            ExprKind::Binary(Binary::BitAnd, operands) => self.narrow_mask(operands),
            ExprKind::Binary(Binary::And | Binary::Or, operands) => {
                self.logical(part, &operands[..])
            }
            ExprKind::Unary(Unary::Not, operand) => {
                self.logical(part, std::slice::from_ref(operand))
            }
            ExprKind::Concatenation(parts) => {
                let of_part = parts.iter().find_map(|it| self.vanishes_in_braces(it));
                of_part.or_else(|| match &parts[..] {
                    _ if !self.is_whole_value(part) => None,
                    [only] => self.cut_by_braces(only),
                    _ => self.dropped_part(parts),
                })
            }
            ExprKind::Call(name, arguments) => {
                let function = self.source.syntax().resolve(name)?;
                self.scalar_result(part, function)
                    .or_else(|| self.scalar_argument(function, arguments))
            }
            _ => None,
        }
    }

    fn lost(&self, cause: Loss, part: &Expr, kept: usize, needed: usize) -> LostBits {
        LostBits {
            location: self.source.locate(&part.extent),
            text: self.source.quote(&part.extent),
            target: self.source.quote(&self.assignment.target.extent),
            signals: self.signals(),
            kept,
            needed,
            cause,
        }
    }

    fn width_of(&self, part: &Expr) -> Option<usize> {
        self.source.constants.width_of(part)
    }

    fn is_whole_value(&self, part: &Expr) -> bool {
        let mut values = self.assignment.alternatives.iter();
        values.any(|(value, _)| value.extent == part.extent)
    }

    /// The width that a sum or a product needs.
    fn full_width(&self, part: &Expr) -> Option<usize> {
        match &part.kind {
            ExprKind::Binary(Binary::Add, terms) => {
                Some(self.full_width(&terms[0])?.max(self.full_width(&terms[1])?) + 1)
            }
            ExprKind::Binary(Binary::Multiply, factors) => {
                Some(self.full_width(&factors[0])? + self.full_width(&factors[1])?)
            }
            _ => match self.source.constants.value(part) {
                Some(value) => Some(128 - value.unsigned_abs().leading_zeros() as usize),
                None => Some(self.source.constants.layout_of(part.without_casts())?.width),
            },
        }
    }

    /// Whether an operator and a number leave nothing of a signal, as `a >> 8` does of a byte, if `part` has `width` bits.
    fn vanishes(&self, part: &Expr, width: usize) -> Option<bool> {
        let ExprKind::Binary(operator, operands) = &part.kind else {
            return None;
        };
        let (source, [signal, number]) = (self.source, &**operands);
        let layout = source.constants.layout_of(signal)?;
        // With other parameters, something may be left.
        let mut sized = [signal, &self.assignment.target].into_iter();
        if number.names().next().is_some()
            || sized.any(|it| source.influences.is_sized_by_parameter(source.syntax(), it))
        {
            return None;
        }
        let value = u128::try_from(source.constants.value(number)?).ok()?;
        Some(match operator {
            Binary::ShiftLeft => value >= width as u128,
            Binary::ShiftRight => !layout.is_signed && value >= layout.width as u128,
            Binary::Divide => !layout.is_signed && value.checked_shr(layout.width as u32)? > 0,
            Binary::Multiply => {
                value == 0 && matches!(number.kind, ExprKind::Binary(Binary::Divide, _))
            }
            _ => false,
        })
    }

    /// `line` in `line <= line << 8 | data` or `line <= {line, data}`, if its width is written as a number of stages.
    fn is_a_delay_of_one(&self, line: &Expr) -> bool {
        let (syntax, influences) = (self.source.syntax(), &self.source.influences);
        let target = syntax.root_of(&self.assignment.target);
        let (Some(line), Some(target)) = (syntax.root_of(line), target) else {
            return false;
        };
        let is_0_to_0 = !syntax.symbols[line].is_scalar() && self.target_width == 1;
        let counts_stages = is_0_to_0 || !syntax.declared_with(line).is_empty();
        counts_stages && (line == target || influences.sources(line).contains(&target))
    }

    fn vanishes_in_braces(&self, inner: &Expr) -> Option<LostBits> {
        let width = self.width_of(inner)?;
        self.vanishes(inner, width)?
            .then(|| self.lost(Loss::Vanishes, inner, 0, width))
    }

    /// `(a * b) >> 8`, where the product is worked out in 8 bits.
    fn shifted_out(&self, [value, amount]: &[Expr; 2]) -> Option<LostBits> {
        let ExprKind::Binary(Binary::Add | Binary::Multiply, _) = value.kind else {
            return None;
        };
        let amount = usize::try_from(self.source.constants.value(amount)?).ok()?;
        let needed = self.full_width(value)?;
        (self.width..needed)
            .contains(&amount)
            .then(|| self.lost(Loss::BeforeShift, value, self.width, needed))
    }

    /// `sign ? $signed(a) >>> n : a >> n`, in which the unsigned value makes the other unsigned too.
    fn lost_sign(&self, shift: &Expr, [value, amount]: &[Expr; 2]) -> Option<LostBits> {
        let constants = &self.source.constants;
        let operator = self.source.quote(&(value.extent.end..amount.extent.start));
        let width = self.width_of(value)?;
        let farthest = constants.value(amount).unwrap_or(i128::from(u32::MAX));
        let is_a_mask = |part: &Expr| matches!(&part.kind, ExprKind::Binary(Binary::BitAnd, it) if self.source.is_constant(&it[1]));
        let is_lost = operator.contains(">>>")
            && !self.parts().any(is_a_mask)
            && constants.is_signed(value)?
            && !constants.is_signed(&self.assignment.value)?
            && self.target_width as i128 + farthest > width as i128;
        is_lost.then(|| self.lost(Loss::Sign, shift, width, width))
    }

    /// `bus & enable`, in which `enable` is filled up with zeros.
    fn narrow_mask(&self, [left, right]: &[Expr; 2]) -> Option<LostBits> {
        let (bus, mask) = if self.is_one_bit(right) {
            (left, right)
        } else {
            (right, left)
        };
        let needed = self
            .source
            .constants
            .layout_of(bus)?
            .width
            .min(self.target_width);
        let is_lost = needed > 1
            && self.is_one_bit(mask)
            && !self.source.is_constant(mask)
            && !self.source.is_constant(bus);
        is_lost.then(|| self.lost(Loss::Mask, mask, 1, needed))
    }

    /// Whatever the parameters are.
    fn is_one_bit(&self, part: &Expr) -> bool {
        let syntax = self.source.syntax();
        match &part.kind {
            ExprKind::Name(name) => syntax.resolve(name).is_some_and(|it| {
                syntax.symbols[it].is_scalar() && !syntax.symbols[it].data_type.is_signed
            }),
            ExprKind::Select(_, selection) => {
                matches!(**selection, Selection::Index(_)) && self.width_of(part) == Some(1)
            }
            ExprKind::Binary(Binary::BitAnd, operands) => {
                operands.iter().all(|it| self.is_one_bit(it))
            }
            _ => part.is_truth_value(),
        }
    }

    /// `q <= !a`, where both are buses. One operation among several, as in an ALU, may be meant so.
    fn logical(&self, part: &Expr, operands: &[Expr]) -> Option<LostBits> {
        let syntax = self.source.syntax();
        let is_as_wide = |operand: &Expr| {
            let layout = self.source.constants.layout_of(operand);
            layout.is_some_and(|it| it.width == self.target_width)
        };
        if self.target_width < 2 || !self.is_whole_value(part) || !operands.iter().all(is_as_wide) {
            return None;
        }
        let target = syntax.root_of(&self.assignment.target)?;
        let is_only_value = self.source.variable_values(target).count() == 1;
        is_only_value.then(|| self.lost(Loss::Logical, part, 1, self.target_width))
    }

    /// `{carry, sum} <= {a + b}` or `{1'b1 << n}`. Braces around a sum for a plain target are a way to make it wrap.
    fn cut_by_braces(&self, inner: &Expr) -> Option<LostBits> {
        let kept = self.width_of(inner)?;
        let needed = match &inner.kind {
            ExprKind::Binary(Binary::Add, _) if self.assignment.target.concatenated().len() > 1 => {
                self.full_width(inner)?
            }
            ExprKind::Binary(Binary::Multiply, _) => self.full_width(inner)?,
            ExprKind::Binary(Binary::ShiftLeft, it)
                if kept == 1 && !self.source.is_constant(&it[1]) =>
            {
                self.target_width
            }
            _ => return None,
        };
        let needed = needed.min(self.target_width);
        (needed > kept).then(|| self.lost(Loss::Braces, inner, kept, needed))
    }

    /// `q <= {bit, q}`, in which all of a signal lies above the target. With other parameters, it may have room.
    fn dropped_part(&self, parts: &[Expr]) -> Option<LostBits> {
        let (syntax, influences) = (self.source.syntax(), &self.source.influences);
        let mut sized = parts.iter().chain([&self.assignment.target]);
        if sized.any(|it| influences.is_sized_by_parameter(syntax, it)) {
            return None;
        }
        let mut below = 0;
        for part in parts.iter().rev() {
            let is_a_signal = part.root_name().is_some() && !self.source.is_constant(part);
            let width = self.width_of(part)?;
            if below >= self.target_width && is_a_signal && !self.is_a_delay_of_one(part) {
                return Some(self.lost(Loss::AboveTarget, part, self.target_width, below + width));
            }
            below += width;
        }
        None
    }

    /// A function whose range was forgotten, between a bus in it and the target.
    fn scalar_result(&self, call: &Expr, function: SymbolId) -> Option<LostBits> {
        let is_as_wide = |value: &Expr| {
            let operands = std::iter::once(value).chain(value.sized_operands());
            operands
                .filter_map(|it| self.source.constants.layout_of(it))
                .any(|it| it.width == self.target_width)
        };
        let is_lost = self.target_width > 1
            && self.source.syntax().symbols[function].is_scalar()
            && self.is_whole_value(call)
            && self.source.variable_values(function).any(is_as_wide);
        is_lost.then(|| self.lost(Loss::ScalarResult, call, 1, self.target_width))
    }

    /// A bus that is passed to an input whose range was forgotten.
    fn scalar_argument(&self, function: SymbolId, arguments: &[Expr]) -> Option<LostBits> {
        let inputs = self.source.syntax().symbols.iter().filter(|it| {
            it.surroundings.routine == Some(function)
                && matches!(
                    it.kind,
                    SymbolKind::Signal(Some(Direction::Input | Direction::InOut))
                )
        });
        // Arguments by name, and outputs, would not line up with these.
        let inputs = Some(Vec::from_iter(inputs)).filter(|it| it.len() == arguments.len())?;
        inputs.iter().zip(arguments).find_map(|(input, argument)| {
            let width = self.source.constants.layout_of(argument)?.width;
            let is_lost = input.is_scalar() && width > 1 && !self.source.is_constant(argument);
            is_lost.then(|| self.lost(Loss::ScalarArgument, argument, 1, width))
        })
    }
}
