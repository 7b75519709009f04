//! The width and the sign that the language gives an expression: IEEE 1800, 11.6 and 11.8.

use super::constant::Constants;
use super::expression::{Binary, CastTo, Expr, ExprKind, Unary};
use super::layout::Shape;
use super::{BaseType, Symbol, SymbolKind};

/// The width of an `integer`, and of a number that is written without one.
pub const INTEGER_WIDTH: usize = 32;

impl Expr {
    /// The operands that take their width and their sign from what surrounds this expression.
    pub fn sized_operands(&self) -> &[Expr] {
        use Binary::{BitAnd, BitOr, BitXor, Power, ShiftLeft, ShiftRight};
        match &self.kind {
            ExprKind::Unary(Unary::Minus | Unary::Invert, operand) => std::slice::from_ref(operand),
            ExprKind::Binary(ShiftLeft | ShiftRight | Power, operands) => &operands[..1],
            ExprKind::Binary(BitAnd | BitOr | BitXor, operands) => &operands[..],
            ExprKind::Binary(operator, operands) if operator.is_arithmetic() => &operands[..],
            ExprKind::Ternary(operands) => &operands[1..],
            _ => &[],
        }
    }

    /// The two sides, if it is `<`, `<=`, `>` or `>=`.
    pub fn ordered(&self) -> Option<&[Expr; 2]> {
        match &self.kind {
            ExprKind::Binary(Binary::Equal | Binary::Unequal, _) => None,
            ExprKind::Binary(operator, sides) if operator.is_comparison() => Some(sides),
            _ => None,
        }
    }

    /// Whether its operator gives 0 or 1, however wide the operands are.
    pub fn is_truth_value(&self) -> bool {
        match &self.kind {
            ExprKind::Unary(operator, _) => !matches!(operator, Unary::Minus | Unary::Invert),
            ExprKind::Binary(Binary::And | Binary::Or, _) => true,
            ExprKind::Binary(operator, _) => operator.is_comparison(),
            _ => false,
        }
    }
}

impl Symbol {
    /// Whether it is declared with neither a type nor a range.
    pub(super) fn is_untyped(&self) -> bool {
        matches!(self.data_type.base, BaseType::Implicit) && self.data_type.packed.is_empty()
    }

    /// Whether it is declared with no range, and so has one bit whatever the parameters are.
    pub fn is_scalar(&self) -> bool {
        matches!(self.kind, SymbolKind::Signal(_) | SymbolKind::Routine)
            && matches!(self.data_type.base, BaseType::Implicit | BaseType::Bit)
            && self.data_type.packed.is_empty()
            && self.unpacked.is_empty()
    }
}

impl Constants {
    /// Its width where nothing around it is wider.
    pub fn width_of(&self, expression: &Expr) -> Option<usize> {
        if expression.is_truth_value() {
            return Some(1);
        }
        match &expression.kind {
            ExprKind::Number { width, .. } => Some(width.map_or(INTEGER_WIDTH, |it| it as usize)),
            ExprKind::Name(_) | ExprKind::Select(..) => {
                let layout = self.layout_of(expression)?;
                let is_unpacked =
                    matches!(layout.shape, Shape::Array { is_packed, .. } if !is_packed);
                (!is_unpacked).then_some(layout.width)
            }
            ExprKind::Concatenation(parts) => parts
                .iter()
                .try_fold(0usize, |sum, it| sum.checked_add(self.width_of(it)?)),
            ExprKind::Replication(operands) => {
                let count = usize::try_from(self.value(&operands[0])?).ok()?;
                count.checked_mul(self.width_of(&operands[1])?)
            }
            ExprKind::Cast(to, operand) => match **to {
                CastTo::Signedness(_) => self.width_of(operand),
                _ => self.cast_width(to),
            },
            ExprKind::Call(name, _) => {
                let function = &self.syntax.symbols[self.syntax.resolve(name)?];
                Some(self.layout(&function.data_type, None)?.width)
            }
            _ => {
                let (first, others) = expression.sized_operands().split_first()?;
                let wider = |width: usize, it| Some(width.max(self.width_of(it)?));
                others.iter().try_fold(self.width_of(first)?, wider)
            }
        }
    }

    /// Whether it is signed where nothing around it is unsigned.
    pub fn is_signed(&self, expression: &Expr) -> Option<bool> {
        if expression.is_truth_value() {
            return Some(false);
        }
        match &expression.kind {
            ExprKind::Number { is_signed, .. } => Some(*is_signed),
            // A parameter with no type takes the sign of its value.
            ExprKind::Name(name)
                if !self.syntax.symbols[self.syntax.resolve(name)?].is_signal() =>
            {
                None
            }
            ExprKind::Name(_) | ExprKind::Select(..) => Some(self.layout_of(expression)?.is_signed),
            ExprKind::Concatenation(_) | ExprKind::Replication(_) => Some(false),
            ExprKind::Cast(to, _) => match **to {
                CastTo::Signedness(is_signed) => Some(is_signed),
                _ => None,
            },
            _ => {
                let operands = expression.sized_operands().iter();
                let signs: Vec<Option<bool>> = operands.map(|it| self.is_signed(it)).collect();
                if signs.contains(&Some(false)) {
                    return Some(false);
                }
                (!signs.is_empty() && !signs.contains(&None)).then_some(true)
            }
        }
    }
}
