//! Expressions, and what can be said of one without knowing its names.

use super::{ScopeId, Type};
use crate::base::source::Extent;
use crate::verilog::lexer;

#[derive(Clone, Debug)]
pub struct Expr {
    /// Without the parentheses around it.
    pub extent: Extent,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// `width` is `None` if the literal has no size. `value` is `None` if it has an `x`, a `z`
    /// or a `?`, or needs over 126 bits. `'1` is -1.
    Number {
        value: Option<i128>,
        width: Option<u32>,
        is_signed: bool,
        is_unknown: bool,
    },
    /// What stands between the quotes, with its escapes as they are written.
    Text(String),
    Name(Name),
    Select(Box<Expr>, Box<Selection>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// The condition, then the two values.
    Ternary(Box<[Expr; 3]>),
    Concatenation(Vec<Expr>),
    /// The count, then what is repeated.
    Replication(Box<[Expr; 2]>),
    Cast(Box<CastTo>, Box<Expr>),
    Call(Name, Vec<Expr>),
    /// Such as `$clog2`.
    SystemCall(String, Vec<Expr>),
    /// Anything else, with the expressions in it.
    Other(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub package: Option<String>,
    pub text: String,
    /// Where it is written.
    pub scope: ScopeId,
}

#[derive(Clone, Debug)]
pub enum Selection {
    Field(String),
    Index(Expr),
    Range {
        left: Expr,
        right: Expr,
    },
    /// `[base +: width]`, or `[base -: width]`.
    Part {
        base: Expr,
        width: Expr,
        is_upward: bool,
    },
}

#[derive(Clone, Debug)]
pub enum CastTo {
    /// A width, or the name of a type.
    Expression(Expr),
    Type(Type),
    Signedness(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Minus,
    Not,
    Invert,
    AnyBit,
    NoBit,
    EveryBit,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    BitAnd,
    BitOr,
    BitXor,
    And,
    Or,
    Other,
}

impl Binary {
    pub fn is_comparison(self) -> bool {
        use Binary::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        matches!(self, Less | AtMost | Greater | AtLeast | Equal | Unequal)
    }

    pub fn is_arithmetic(self) -> bool {
        use Binary::{Add, Divide, Multiply, Remainder, Subtract};
        matches!(self, Add | Subtract | Multiply | Divide | Remainder)
    }

    /// Whether one operand can switch the other off.
    pub fn is_gate(self) -> bool {
        matches!(
            self,
            Binary::And | Binary::Or | Binary::BitAnd | Binary::BitOr
        )
    }
}

impl Selection {
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Selection::Field(_) => Vec::new(),
            Selection::Index(index) => vec![index],
            Selection::Range { left, right } => vec![left, right],
            Selection::Part { base, width, .. } => vec![base, width],
        }
    }
}

impl Expr {
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Number { .. } | ExprKind::Text(_) | ExprKind::Name(_) => Vec::new(),
            ExprKind::Select(base, selection) => [vec![&**base], selection.operands()].concat(),
            ExprKind::Unary(_, operand) => vec![operand],
            ExprKind::Binary(_, operands) | ExprKind::Replication(operands) => {
                operands.iter().collect()
            }
            ExprKind::Ternary(operands) => operands.iter().collect(),
            ExprKind::Cast(to, operand) => match &**to {
                CastTo::Expression(size) => vec![size, operand],
                _ => vec![operand],
            },
            ExprKind::Concatenation(operands)
            | ExprKind::Call(_, operands)
            | ExprKind::SystemCall(_, operands)
            | ExprKind::Other(operands) => operands.iter().collect(),
        }
    }

    /// This expression and all within it, in the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands().into_iter().rev());
            Some(next)
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.parts().filter_map(|part| match &part.kind {
            ExprKind::Name(name) | ExprKind::Call(name, _) => Some(name),
            _ => None,
        })
    }

    /// The `a` of `a`, `a[i]` or `a.f[3:0]`.
    pub fn root_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            ExprKind::Select(base, _) => base.root_name(),
            _ => None,
        }
    }

    /// The parts of a concatenation, highest first. Anything else is its own only part.
    pub fn concatenated(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Concatenation(parts) => parts.iter().flat_map(Expr::concatenated).collect(),
            _ => vec![self],
        }
    }

    /// The tests with `==` that a condition needs. It needs one of several, if they test one signal.
    pub fn needed_equalities(&self) -> Vec<&Expr> {
        let mut needed = Vec::new();
        for term in self.terms([Binary::And, Binary::BitAnd]) {
            let options = term.terms([Binary::Or, Binary::BitOr]);
            let tested = |option: &Expr| match &option.kind {
                ExprKind::Binary(Binary::Equal, operands) => {
                    Some(operands[0].root_name().map(|name| name.text.clone()))
                }
                _ => None,
            };
            let first = tested(options[0]);
            if first.is_some() && options.iter().all(|option| tested(option) == first) {
                needed.extend(options);
            }
        }
        needed
    }

    /// What these operators join, or else the expression itself.
    fn terms(&self, operators: [Binary; 2]) -> Vec<&Expr> {
        let (mut terms, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop() {
            match &part.kind {
                ExprKind::Binary(operator, operands) if operators.contains(operator) => {
                    pending.extend(operands.iter().rev());
                }
                _ => terms.push(part),
            }
        }
        terms
    }

    /// Whether it only says that the value does not matter, as `'x` and `{N{1'bx}}` do.
    pub fn is_unknown(&self) -> bool {
        match &self.kind {
            ExprKind::Number { is_unknown, .. } => *is_unknown,
            ExprKind::Replication(operands) => operands[1].is_unknown(),
            ExprKind::Concatenation(parts) => parts.iter().all(Expr::is_unknown),
            ExprKind::Cast(_, operand) => operand.is_unknown(),
            _ => false,
        }
    }

    /// Without the casts, `$signed` and `$unsigned` around it.
    pub fn without_casts(&self) -> &Expr {
        match &self.kind {
            ExprKind::Cast(_, operand) => operand.without_casts(),
            _ => self,
        }
    }

    /// Whether it can be an operand of any operator without parentheses.
    pub fn is_primary(&self) -> bool {
        !matches!(
            self.kind,
            ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Ternary(_) | ExprKind::Other(_)
        )
    }
}

/// Source text on one line, without comments.
pub fn on_one_line(text: &str) -> String {
    let mut joined = String::new();
    let mut previous_end = None;
    for token in lexer::code(text) {
        if previous_end.is_some_and(|end| end < token.start) && !joined.ends_with(' ') {
            joined.push(' ');
        }
        joined += token.text;
        if token.text.starts_with('\\') {
            joined.push(' ');
        }
        previous_end = Some(token.end());
    }
    joined
}
