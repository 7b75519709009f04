//! The values of constant expressions under one set of parameters.
//!
//! Arithmetic here is exact, where Verilog's would wrap at a width that depends on the context.
//! That shows a value as the designer meant it, before anything cuts it.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::expression::{Binary, CastTo, Expr, ExprKind, Selection, Unary};
use super::operators::{Constant, any, binary, concatenate, minds_the_sign, unary, unescaped};
use super::{ArmId, ChoiceKind, INTEGER_WIDTH, Layout, SymbolId, SymbolKind, Syntax, with_stack};

const MAX_LOOP_STEPS: usize = 4_096;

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

/// What has been met among the operands that share one width and sign.
#[derive(Default)]
struct Met {
    /// A negative number that would count as a large one if any operand were unsigned.
    negative: bool,
    inversion: bool,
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

    /// `None` too if a negative number meets an unsigned one: the result then depends on the width around it.
    pub fn evaluate(&self, expression: &Expr) -> Option<Constant> {
        self.assigned_to(1, expression)
    }

    /// The same for a target of this `width`, in which `~1'b0` is all ones.
    pub fn assigned_to(&self, width: usize, expression: &Expr) -> Option<Constant> {
        self.as_arm_of(expression, width, expression)
    }

    /// The same for one `arm` of a `?:`, which takes its sign from the `whole`.
    pub fn as_arm_of(&self, whole: &Expr, width: usize, arm: &Expr) -> Option<Constant> {
        let mut met = Met::default();
        let value = self.as_if_signed(arm, &mut met)?;
        if met.negative && [arm, whole].iter().any(|it| self.has_unsigned_operand(it)) {
            None
        } else if met.inversion && value.width == 1 && width == 1 {
            Some(value.resized(1, false))
        } else {
            Some(value)
        }
    }

    /// It follows the operands that share their width and sign with `expression`.
    fn as_if_signed(&self, expression: &Expr, met: &mut Met) -> Option<Constant> {
        match &expression.kind {
            ExprKind::Unary(operator @ (Unary::Minus | Unary::Invert), operand) => {
                met.inversion |= *operator == Unary::Invert;
                unary(*operator, self.as_if_signed(operand, met)?)
            }
            ExprKind::Binary(operator, operands) if operator.is_comparison() => {
                let mut met = Met::default();
                let value = self.of_both(*operator, operands, &mut met)?;
                let is_unsigned = || operands.iter().any(|it| self.has_unsigned_operand(it));
                (!(met.negative && is_unsigned())).then_some(value)
            }
            ExprKind::Binary(operator, operands) => {
                let left = match expression.sized_operands() {
                    [] => self.evaluate(&operands[0]),
                    [left] => self.as_if_signed(left, met),
                    _ => return self.of_both(*operator, operands, met),
                };
                binary(*operator, left, self.evaluate(&operands[1]))
            }
            ExprKind::Ternary(operands) => {
                let chosen = if self.value(&operands[0])? != 0 { 1 } else { 2 };
                self.as_if_signed(&operands[chosen], met)
            }
            _ => {
                let value = self.by_itself(expression)?;
                met.negative |= value.value < 0 && !is_all_ones(expression);
                Some(value)
            }
        }
    }

    fn of_both(&self, operator: Binary, operands: &[Expr; 2], met: &mut Met) -> Option<Constant> {
        let [left, right] = operands.each_ref().map(|it| self.as_if_signed(it, met));
        let has_a_negative = [left, right].iter().flatten().any(|it| it.value < 0);
        met.negative |= has_a_negative && minds_the_sign(operator);
        binary(operator, left, right)
    }

    fn has_unsigned_operand(&self, expression: &Expr) -> bool {
        let operands = expression.sized_operands();
        if !operands.is_empty() {
            return operands.iter().any(|it| self.has_unsigned_operand(it));
        }
        match &expression.kind {
            ExprKind::Text(_) => true,
            ExprKind::Name(name) => self.syntax.resolve(name).is_some_and(|id| {
                if self.syntax.symbols[id].is_untyped() {
                    // Such a parameter takes the sign of its value, and a plain number has 32 bits.
                    self.of_symbol(id)
                        .is_some_and(|it| it.width != 32 && it.value >= 0)
                } else {
                    self.declared_layout(id).is_some_and(|it| !it.is_signed)
                }
            }),
            _ => self.is_signed(expression) == Some(false),
        }
    }

    /// For an expression whose operands take neither width nor sign from around it.
    fn by_itself(&self, expression: &Expr) -> Option<Constant> {
        match &expression.kind {
            ExprKind::Number {
                value,
                width: Some(width),
                is_signed,
                ..
            } => Some(Constant::integer((*value)?).resized(*width, *is_signed)),
            ExprKind::Number { value, .. } => Some(Constant::integer((*value)?)),
            ExprKind::Text(text) => Constant::of_text(&unescaped(text)?),
            ExprKind::Name(name) => self.of_symbol(self.syntax.resolve(name)?),
            ExprKind::Select(base, selection) => self
                .select(expression, base, selection)
                .or_else(|| self.field(expression)),
            ExprKind::Unary(operator, operand) => unary(*operator, self.evaluate(operand)?),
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
            ExprKind::Cast(to, operand) => {
                let width = self.cast_width(to).unwrap_or(1);
                self.cast(to, self.assigned_to(width, operand)?)
            }
            ExprKind::SystemCall(name, arguments) => self.system_call(name, arguments.first()?),
            _ => None,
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
        if self.is_supposed
            && let SymbolKind::Parameter {
                value: Some(value), ..
            } = &symbol.kind
            && let Some(defined) = self.as_defined(id, value)
        {
            return Some(defined);
        }
        let elaborated = self.elaborated.get(&symbol.name);
        if let Some(&known) = elaborated
            && self.syntax.look_up(&symbol.name, Syntax::MODULE) == Some(id)
        {
            let is_signed = symbol.data_type.is_signed || symbol.is_untyped() && known.width == 32;
            return Some(known.resized(known.width, is_signed));
        }
        match &symbol.kind {
            SymbolKind::Parameter {
                value,
                is_settable: false,
            } => self.as_defined(id, value.as_ref()?),
            SymbolKind::EnumMember { base, offset } => {
                let base = base.as_ref().map_or(Some(0), |base| self.value(base))?;
                self.as_declared(id, Constant::integer(base.checked_add((*offset).into())?))
            }
            _ => None,
        }
    }

    fn as_defined(&self, id: SymbolId, value: &Expr) -> Option<Constant> {
        if !self.syntax.symbols[id].is_untyped() {
            return self.as_declared(id, self.assigned_to(INTEGER_WIDTH, value)?);
        }
        // It takes the type of its value, so `~4'd1` is 14. The width of `'1` is not followed.
        if value.parts().any(is_all_ones) {
            return None;
        }
        let written = self.evaluate(value)?;
        let wraps = written.value < 0 && self.has_unsigned_operand(value);
        Some(if wraps {
            written.resized(written.width, false)
        } else {
            written
        })
    }

    fn as_declared(&self, id: SymbolId, written: Constant) -> Option<Constant> {
        let symbol = &self.syntax.symbols[id];
        if symbol.is_untyped() {
            return Some(written);
        }
        let layout = self.layout(&symbol.data_type, None)?;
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

/// `'1`, which is -1 here but fills any width.
fn is_all_ones(expression: &Expr) -> bool {
    matches!(
        expression.kind,
        ExprKind::Number {
            value: Some(-1),
            width: None,
            ..
        }
    )
}
