//! The values of constant expressions under one set of parameters.
//!
//! Arithmetic here is exact, where Verilog's would wrap at a width that depends on the context.
//! That shows a value as the designer meant it, before anything cuts it.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::expression::{Binary, CastTo, Expr, ExprKind, Selection, Unary};
use super::{ArmId, BaseType, ChoiceKind, Layout, SymbolId, SymbolKind, Syntax, with_stack};

/// A wider constant has no value here.
const MAX_WIDTH: u32 = 126;
const MAX_LOOP_STEPS: usize = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constant {
    pub value: i128,
    pub width: u32,
}

impl Constant {
    fn integer(value: i128) -> Constant {
        Constant { value, width: 32 }
    }

    /// A string, as Verilog packs it.
    pub fn of_text(text: &str) -> Option<Constant> {
        let width = u32::try_from(8 * text.len())
            .ok()
            .filter(|&width| width <= MAX_WIDTH)?;
        Some(Constant {
            value: text
                .bytes()
                .fold(0, |high, byte| high << 8 | i128::from(byte)),
            width,
        })
    }

    fn truth(holds: bool) -> Constant {
        Constant {
            value: holds.into(),
            width: 1,
        }
    }

    /// The lowest `width` bits.
    pub fn resized(self, width: u32, is_signed: bool) -> Constant {
        if width > MAX_WIDTH || width == 0 {
            return Constant { width, ..self };
        }
        let spare = 128 - width;
        let raised = self.value << spare;
        let value = if is_signed {
            raised >> spare
        } else {
            (raised as u128 >> spare) as i128
        };
        Constant { value, width }
    }

    pub fn bits(self) -> i128 {
        self.resized(self.width, false).value
    }
}

pub struct Constants {
    pub syntax: Arc<Syntax>,
    /// What elaboration says of the names that the module's own scope sees.
    elaborated: FxHashMap<String, Constant>,
    /// Whether parameters follow their definitions, as some have other values than in the elaboration.
    is_supposed: bool,
    symbols: RefCell<FxHashMap<SymbolId, Option<Constant>>>,
    /// The variable of a loop, while it is being followed.
    bound: RefCell<Vec<(SymbolId, i128)>>,
    arms: RefCell<FxHashMap<ArmId, Option<bool>>>,
    layouts: RefCell<FxHashMap<SymbolId, Option<Layout>>>,
}

/// What the elaborated design calls a field of a constant. A dot would make it look like a name in a scope.
pub fn field_name(path: &[&str]) -> String {
    path.join("$field$")
}

impl Constants {
    pub fn new(syntax: Arc<Syntax>, elaborated: FxHashMap<String, Constant>) -> Constants {
        Constants {
            syntax,
            elaborated,
            is_supposed: false,
            symbols: RefCell::default(),
            bound: RefCell::default(),
            arms: RefCell::default(),
            layouts: RefCell::default(),
        }
    }

    /// The values if an instance were to set just these parameters. One that cannot be worked out here stays as it is.
    pub fn supposing(&self, settings: impl IntoIterator<Item = (SymbolId, Constant)>) -> Constants {
        let known = settings.into_iter().map(|(id, value)| (id, Some(value)));
        Constants {
            is_supposed: true,
            symbols: RefCell::new(known.collect()),
            ..Constants::new(Arc::clone(&self.syntax), self.elaborated.clone())
        }
    }

    /// Also the value of `0 && a`, whatever `a` is.
    pub fn value(&self, expression: &Expr) -> Option<i128> {
        Some(self.evaluate(expression)?.value)
    }

    pub fn evaluate(&self, expression: &Expr) -> Option<Constant> {
        match &expression.kind {
            ExprKind::Number {
                value,
                width: Some(width),
                is_signed,
                ..
            } => Some(Constant::integer((*value)?).resized(*width, *is_signed)),
            ExprKind::Number { value, .. } => Some(Constant::integer((*value)?)),
            ExprKind::Text(text) => Constant::of_text(text),
            ExprKind::Name(name) => self.of_symbol(self.syntax.resolve(name)?),
            ExprKind::Select(base, selection) => self
                .select(expression, base, selection)
                .or_else(|| self.field(expression)),
            ExprKind::Unary(operator, operand) => unary(*operator, self.evaluate(operand)?),
            ExprKind::Binary(operator, operands) => binary(
                *operator,
                self.evaluate(&operands[0]),
                self.evaluate(&operands[1]),
            ),
            ExprKind::Ternary(operands) => {
                self.evaluate(&operands[if self.value(&operands[0])? != 0 { 1 } else { 2 }])
            }
            ExprKind::Concatenation(parts) => {
                concatenate(parts.iter().map(|part| self.evaluate(part)))
            }
            ExprKind::Replication(operands) => {
                let count = u32::try_from(self.value(&operands[0])?).ok()?;
                let part = self.evaluate(&operands[1])?;
                if part.value == 0 {
                    return Some(Constant {
                        value: 0,
                        width: part.width.checked_mul(count)?,
                    });
                }
                concatenate((0..count).map(|_| Some(part)))
            }
            ExprKind::Cast(to, operand) => self.cast(to, self.evaluate(operand)?),
            ExprKind::SystemCall(name, arguments) => self.system_call(name, arguments.first()?),
            ExprKind::Call(..) | ExprKind::Other(_) => None,
        }
    }

    pub fn of_symbol(&self, id: SymbolId) -> Option<Constant> {
        if let Some(&(_, value)) = self.bound.borrow().iter().rfind(|bound| bound.0 == id) {
            return Some(Constant::integer(value));
        }
        if let Some(&known) = self.symbols.borrow().get(&id) {
            return known;
        }
        // A constant that is defined by itself ends here.
        self.symbols.borrow_mut().insert(id, None);
        let bound = self.bound.take();
        let value = with_stack(|| self.work_out(id));
        self.bound.replace(bound);
        self.symbols.borrow_mut().insert(id, value);
        value
    }

    /// It is remembered, as a generated register block has one struct of thousands of fields.
    pub(super) fn declared_layout(&self, id: SymbolId) -> Option<Layout> {
        if !self.bound.borrow().is_empty() {
            return self.layout_of_symbol(id, None);
        }
        if let Some(known) = self.layouts.borrow().get(&id) {
            return known.clone();
        }
        let layout = self.layout_of_symbol(id, None);
        self.layouts.borrow_mut().insert(id, layout.clone());
        layout
    }

    fn work_out(&self, id: SymbolId) -> Option<Constant> {
        let symbol = &self.syntax.symbols[id];
        if !matches!(
            symbol.kind,
            SymbolKind::Parameter { .. } | SymbolKind::EnumMember { .. }
        ) || !symbol.unpacked.is_empty()
        {
            return None;
        }
        let is_untyped = matches!(symbol.data_type.base, BaseType::Implicit)
            && symbol.data_type.packed.is_empty();
        if self.is_supposed
            && let SymbolKind::Parameter {
                value: Some(value), ..
            } = &symbol.kind
            && let Some(written) = self.evaluate(value)
        {
            return self.as_declared(id, written, is_untyped);
        }
        let elaborated = self.elaborated.get(&symbol.name);
        if let Some(&known) = elaborated
            && self.syntax.look_up(&symbol.name, Syntax::MODULE) == Some(id)
        {
            let is_signed = symbol.data_type.is_signed || is_untyped && known.width == 32;
            return Some(known.resized(known.width, is_signed));
        }
        let written = match &symbol.kind {
            SymbolKind::Parameter {
                value,
                is_settable: false,
            } => self.evaluate(value.as_ref()?)?,
            SymbolKind::EnumMember { base, offset } => {
                let base = base.as_ref().map_or(Some(0), |base| self.value(base))?;
                Constant::integer(base.checked_add((*offset).into())?)
            }
            _ => return None,
        };
        self.as_declared(id, written, is_untyped)
    }

    fn as_declared(&self, id: SymbolId, written: Constant, is_untyped: bool) -> Option<Constant> {
        if is_untyped {
            return Some(written);
        }
        let layout = self.layout(&self.syntax.symbols[id].data_type, None)?;
        Some(written.resized(layout.width.try_into().ok()?, layout.is_signed))
    }

    fn select(&self, whole: &Expr, base: &Expr, selection: &Selection) -> Option<Constant> {
        let of_base = self.evaluate(base)?;
        let bits = match (self.reference(whole), self.reference(base)) {
            (Some((_, part)), Some((_, outer))) => part.start - outer.start..part.end - outer.start,
            _ => {
                self.selected(&Layout::vector(of_base.width as usize), selection)?
                    .0
            }
        };
        let value = of_base.value >> bits.start.min(127);
        Some(Constant::integer(value).resized(bits.len().try_into().ok()?, false))
    }

    /// A field of a struct of options, as elaboration found it. The struct is often too wide for a number, and its type elsewhere.
    fn field(&self, mut expression: &Expr) -> Option<Constant> {
        let mut path = Vec::new();
        while let ExprKind::Select(base, selection) = &expression.kind {
            let Selection::Field(field) = &**selection else {
                return None;
            };
            path.insert(0, field.as_str());
            expression = base;
        }
        let ExprKind::Name(name) = &expression.kind else {
            return None;
        };
        path.insert(0, &name.text);
        let value = *self.elaborated.get(&field_name(&path))?;
        let is_the_modules =
            self.syntax.resolve(name) == self.syntax.look_up(&name.text, Syntax::MODULE);
        // Its sign is not known here.
        let may_be_negative = value.width > 1 && value.value >> (value.width - 1).min(127) != 0;
        (is_the_modules && !may_be_negative).then_some(value)
    }

    pub fn cast(&self, to: &CastTo, operand: Constant) -> Option<Constant> {
        let layout = match to {
            CastTo::Signedness(is_signed) => {
                return Some(operand.resized(operand.width, *is_signed));
            }
            CastTo::Type(data_type) => self.layout(data_type, None)?,
            CastTo::Expression(size) => match self.value(size) {
                Some(width) => {
                    return Some(operand.resized(width.try_into().ok()?, operand.value < 0));
                }
                None => self.layout_of(size)?,
            },
        };
        Some(operand.resized(layout.width.try_into().ok()?, layout.is_signed))
    }

    /// `None` for a cast that only sets the sign.
    pub fn cast_width(&self, to: &CastTo) -> Option<usize> {
        match to {
            CastTo::Signedness(_) => None,
            _ => Some(self.cast(to, Constant::integer(0))?.width as usize),
        }
    }

    fn system_call(&self, name: &str, argument: &Expr) -> Option<Constant> {
        let value = match name {
            "$clog2" => {
                128 - (u128::try_from(self.value(argument)?)
                    .ok()?
                    .saturating_sub(1))
                .leading_zeros() as usize
            }
            "$bits" => self.layout_of(argument)?.width,
            _ => return None,
        };
        Some(Constant::integer(value as i128))
    }

    /// Whether an arm is chosen once its choice is reached, if the parameters decide that.
    pub fn is_chosen(&self, arm: ArmId) -> Option<bool> {
        if let Some(&known) = self.arms.borrow().get(&arm) {
            return known;
        }
        let choice = self.syntax.choice_of(arm);
        let subject = self.value(&choice.subject);
        let matches = |arm: ArmId| match choice.kind {
            ChoiceKind::If | ChoiceKind::Ternary => Some(subject? != 0),
            ChoiceKind::Loop => self
                .loop_values(arm)
                .and_then(|(_, values)| values.is_empty().then_some(false)),
            ChoiceKind::Case { .. } => {
                let labels = self.syntax.arms[arm].labels.iter();
                any(labels.map(|label| Some(subject? == self.value(label)?)))
            }
        };
        let (fallbacks, labelled): (Vec<ArmId>, Vec<ArmId>) = choice
            .arms
            .iter()
            .partition(|&&arm| self.syntax.arms[arm].is_fallback);
        let mut decided = Vec::new();
        let mut is_passed_over = Some(false);
        for other in labelled.into_iter().chain(fallbacks) {
            let own = if self.syntax.arms[other].is_fallback {
                Some(true)
            } else {
                matches(other)
            };
            let fails = any([is_passed_over, own.map(|own| !own)]);
            decided.push((other, fails.map(|fails| !fails)));
            is_passed_over = any([is_passed_over, own]);
        }
        self.arms.borrow_mut().extend(decided);
        self.arms.borrow()[&arm]
    }

    /// The variable of a `for` loop, and the values that it takes.
    pub fn loop_values(&self, arm: ArmId) -> Option<(SymbolId, Vec<i128>)> {
        let [start, step] = self.syntax.loop_controls(arm)?;
        let variable = self.syntax.root_of(&start.target)?;
        let mut values = Vec::new();
        let mut value = self.value(&start.value)?;
        while self.value_with(&self.syntax.choice_of(arm).subject, &[(variable, value)])? != 0 {
            if values.len() == MAX_LOOP_STEPS {
                return None;
            }
            values.push(value);
            value = self.value_with(&step.value, &[(variable, value)])?;
        }
        Some((variable, values))
    }

    /// The value of an expression while some variables have the given values.
    pub fn value_with(&self, expression: &Expr, variables: &[(SymbolId, i128)]) -> Option<i128> {
        let before = self.bound.replace(variables.to_vec());
        let value = self.value(expression);
        self.bound.replace(before);
        value
    }
}

/// "Or" in three values.
fn any(values: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let values: Vec<Option<bool>> = values.into_iter().collect();
    if values.contains(&Some(true)) {
        Some(true)
    } else if values.contains(&None) {
        None
    } else {
        Some(false)
    }
}

fn concatenate(parts: impl Iterator<Item = Option<Constant>>) -> Option<Constant> {
    let mut whole = Constant { value: 0, width: 0 };
    for part in parts {
        let part = part?;
        whole.width = whole.width.checked_add(part.width)?;
        if whole.width > MAX_WIDTH {
            return None;
        }
        whole.value = whole.value << part.width | part.bits();
    }
    Some(whole)
}

fn unary(operator: Unary, operand: Constant) -> Option<Constant> {
    let inverted = Constant {
        value: !operand.value,
        ..operand
    };
    Some(match operator {
        Unary::Minus => Constant {
            value: operand.value.checked_neg()?,
            ..operand
        },
        // Negative, as the context may widen the operand first.
        Unary::Invert if operand.width > 1 => inverted,
        Unary::Invert | Unary::Not | Unary::NoBit => Constant::truth(operand.bits() == 0),
        Unary::AnyBit => Constant::truth(operand.bits() != 0),
        Unary::EveryBit => Constant::truth(inverted.bits() == 0),
        Unary::Other => return None,
    })
}

fn binary(operator: Binary, left: Option<Constant>, right: Option<Constant>) -> Option<Constant> {
    let truths = [left, right].map(|operand| Some(operand?.value != 0));
    match operator {
        Binary::Or => return any(truths).map(Constant::truth),
        Binary::And => {
            return any(truths.map(|truth| Some(!truth?))).map(|fails| Constant::truth(!fails));
        }
        Binary::BitAnd if truths.contains(&Some(false)) => {
            return Some(Constant {
                value: 0,
                ..left.or(right)?
            });
        }
        _ => {}
    }
    let (left, right) = left.zip(right)?;
    let width = left.width.max(right.width);
    let same = |value: Option<i128>| {
        Some(Constant {
            value: value?,
            width,
        })
    };
    let is_equal = left.resized(width, false) == right.resized(width, false);
    let amount = u32::try_from(right.value).ok();
    match operator {
        Binary::Add => same(left.value.checked_add(right.value)),
        Binary::Subtract => same(left.value.checked_sub(right.value)),
        Binary::Multiply => same(left.value.checked_mul(right.value)),
        Binary::Divide => same(left.value.checked_div(right.value)),
        Binary::Remainder => same(left.value.checked_rem(right.value)),
        Binary::Power => same(left.value.checked_pow(amount?)),
        Binary::ShiftLeft => Some(Constant {
            value: left.value.checked_mul(2i128.checked_pow(amount?)?)?,
            ..left
        }),
        Binary::ShiftRight => {
            let shifted = if left.value < 0 {
                left.bits()
            } else {
                left.value
            };
            Some(Constant {
                value: shifted >> amount?.min(127),
                ..left
            })
        }
        Binary::BitAnd => same(Some(left.value & right.value)),
        Binary::BitOr => same(Some(left.value | right.value)),
        Binary::BitXor => same(Some(left.value ^ right.value)),
        Binary::Less => Some(Constant::truth(left.value < right.value)),
        Binary::AtMost => Some(Constant::truth(left.value <= right.value)),
        Binary::Greater => Some(Constant::truth(left.value > right.value)),
        Binary::AtLeast => Some(Constant::truth(left.value >= right.value)),
        Binary::Equal => Some(Constant::truth(is_equal)),
        Binary::Unequal => Some(Constant::truth(!is_equal)),
        Binary::And | Binary::Or | Binary::Other => None,
    }
}
