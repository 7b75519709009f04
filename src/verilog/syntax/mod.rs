//! A typed view of one module: its declarations, choices and assignments, with names resolved by scope.
//!
//! Elaboration drops what the rules need for evidence: the names of constants and fields, the
//! places of labels, and every statement that a parameter switches off. This supplies them. No
//! proof rests on it, so what the grammar cannot read is simply missing here.

mod constant;
mod declarations;
mod expression;
mod influence;
mod layout;
mod operators;
mod read_expression;
mod sizing;
mod statements;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::base::ids::define_id;
use crate::base::source::Extent;
pub use constant::{Constants, field_name};
pub use expression::{Binary, CastTo, Expr, ExprKind, Name, Selection, Unary, on_one_line};
pub use influence::{Influences, Switch};
pub use layout::{Bounds, Layout, Shape};
pub use operators::Constant;
pub use sizing::INTEGER_WIDTH;

define_id!(ScopeId for Scope);
define_id!(SymbolId for Symbol);
define_id!(ChoiceId for Choice);
define_id!(ArmId for Arm);
define_id!(AssignmentId for Assignment);

/// One module, with the packages and loose declarations that it uses.
#[derive(Debug, Default)]
pub struct Syntax {
    pub scopes: Vec<Scope>,
    pub symbols: Vec<Symbol>,
    /// Those of the module only, each before the ones inside it.
    pub choices: Vec<Choice>,
    pub arms: Vec<Arm>,
    pub assignments: Vec<Assignment>,
    pub checks: Vec<Check>,
    pub instances: Vec<Instance>,
    pub level_lists: Vec<LevelList>,
    /// The first text of the module that the grammar could not read.
    pub unreadable: Option<Extent>,
    packages: FxHashMap<String, ScopeId>,
}

#[derive(Debug, Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    symbols: FxHashMap<String, SymbolId>,
    /// Packages, each with the one name that is imported, or `None` for `*`.
    imports: Vec<(String, Option<String>)>,
}

/// Where something stands in the module.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    pub scope: ScopeId,
    /// The innermost arm that holds it.
    pub arm: Option<ArmId>,
    /// The function or task that holds it.
    pub routine: Option<SymbolId>,
    /// The start of the `always` or `initial` block that holds it.
    pub process: Option<usize>,
    pub is_initial: bool,
    /// Whether that block is an `always_comb`, or starts by waiting for levels alone.
    pub is_combinational: bool,
}

#[derive(Debug)]
pub struct Symbol {
    pub name: String,
    /// Of its name, in each declaration. A port may have two.
    pub extents: Vec<Extent>,
    pub kind: SymbolKind,
    pub data_type: Type,
    pub unpacked: Vec<Dimension>,
    pub surroundings: Surroundings,
}

#[derive(Debug)]
pub enum SymbolKind {
    Signal(Option<Direction>),
    Parameter {
        value: Option<Expr>,
        is_settable: bool,
    },
    /// Its value is `offset` more than the last one that the enum spells out, or than 0.
    EnumMember {
        base: Option<Expr>,
        offset: u32,
    },
    /// A `typedef`, or a type parameter, whose `data_type` is then only the default.
    Type {
        is_settable: bool,
    },
    Genvar,
    Routine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    InOut,
}

#[derive(Clone, Debug, Default)]
pub struct Type {
    pub base: BaseType,
    pub packed: Vec<Dimension>,
    pub is_signed: bool,
}

#[derive(Clone, Debug, Default)]
pub enum BaseType {
    /// No type is written: one bit for a signal, and that of its value for a parameter.
    #[default]
    Implicit,
    Bit,
    Integer(u32),
    Named(Box<Name>),
    /// The fields, highest first.
    Struct(Vec<Field>),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub data_type: Type,
    pub unpacked: Vec<Dimension>,
}

/// `[left:right]`, or `[left]` for a count.
#[derive(Clone, Debug)]
pub struct Dimension {
    pub left: Expr,
    pub right: Option<Expr>,
}

/// Anything that decides whether code runs.
#[derive(Debug)]
pub struct Choice {
    pub kind: ChoiceKind,
    /// Where its statement starts, with any label, attribute or `unique`.
    pub start: usize,
    /// From the keyword to the closing parenthesis; for a `?:`, all of it.
    pub header: Extent,
    pub subject: Expr,
    pub arms: Vec<ArmId>,
    /// Whether it is the `if` of an `else if`, or the last operand of another `?:`.
    pub continues_chain: bool,
    pub surroundings: Surroundings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    If,
    Case {
        has_wildcards: bool,
    },
    /// A `?:` that chooses the value of an assignment.
    Ternary,
    Loop,
}

#[derive(Debug)]
pub struct Arm {
    pub choice: ChoiceId,
    /// Those of a case item.
    pub labels: Vec<Expr>,
    /// What a message points at: the header of an `if`, the word `else`, or the labels.
    pub heading: Extent,
    pub body: Extent,
    /// An `else`, a `default`, or the second value of a `?:`.
    pub is_fallback: bool,
}

#[derive(Debug)]
pub struct Assignment {
    pub kind: AssignmentKind,
    pub extent: Extent,
    pub target: Expr,
    pub value: Expr,
    /// The value, or each value that its `?:` operators choose from, with the arm that holds it.
    pub alternatives: Vec<(Expr, Option<ArmId>)>,
    pub surroundings: Surroundings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssignmentKind {
    Continuous,
    Blocking,
    NonBlocking,
    /// The `= value` of a variable's declaration.
    Initialiser,
    /// The first part of a `for` header. The loop is the arm of its surroundings.
    LoopStart,
    LoopStep,
}

/// An `assert`, `assume` or `cover`.
#[derive(Debug)]
pub struct Check {
    /// From the keyword to the closing parenthesis.
    pub extent: Extent,
    pub condition: Expr,
    pub surroundings: Surroundings,
}

/// The `@(a or b)` of an `always` block that waits for no edge.
#[derive(Debug)]
pub struct LevelList {
    pub extent: Extent,
    /// As in [`Surroundings::process`].
    pub process: usize,
    pub events: Vec<Expr>,
}

#[derive(Debug)]
pub struct Instance {
    pub parameters: Vec<Expr>,
    /// Each with its port's name, unless it goes by position.
    pub connections: Vec<(Option<String>, Expr)>,
    pub connects_by_wildcard: bool,
    pub surroundings: Surroundings,
}

impl Syntax {
    /// The scope of the declarations outside any module or package.
    const OUTERMOST: ScopeId = ScopeId(0);
    pub const MODULE: ScopeId = ScopeId(1);

    /// What `a` is, in `a[i].b`.
    pub fn root_of(&self, expression: &Expr) -> Option<SymbolId> {
        self.resolve(expression.root_name()?)
    }

    pub fn resolve(&self, name: &Name) -> Option<SymbolId> {
        match &name.package {
            Some(package) => self.member_of(package, &name.text),
            None => self.look_up(&name.text, name.scope),
        }
    }

    pub fn look_up(&self, name: &str, from: ScopeId) -> Option<SymbolId> {
        let mut scopes = std::iter::successors(Some(from), |&scope| self.scopes[scope].parent);
        scopes.find_map(|scope| {
            let Scope {
                symbols, imports, ..
            } = &self.scopes[scope];
            let mut imports = imports
                .iter()
                .filter(|(_, only)| only.as_ref().is_none_or(|only| only == name));
            let own = symbols.get(name).copied();
            own.or_else(|| imports.find_map(|(package, _)| self.member_of(package, name)))
        })
    }

    fn member_of(&self, package: &str, name: &str) -> Option<SymbolId> {
        self.scopes[*self.packages.get(package)?]
            .symbols
            .get(name)
            .copied()
    }

    /// The symbols that an expression names, in order.
    pub fn symbols_in(&self, expression: &Expr) -> Vec<SymbolId> {
        expression
            .names()
            .filter_map(|name| self.resolve(name))
            .collect()
    }

    /// The signals that an expression names.
    pub fn signals_in(&self, expression: &Expr) -> Vec<SymbolId> {
        let mut symbols = self.symbols_in(expression);
        symbols.retain(|&symbol| self.symbols[symbol].is_signal());
        symbols
    }

    /// The variables that an assignment writes, each with the part of the target that selects from it.
    pub fn targets<'s>(&self, assignment: &'s Assignment) -> Vec<(SymbolId, &'s Expr)> {
        let root = |part: &'s Expr| Some((self.root_of(part)?, part));
        assignment
            .target
            .concatenated()
            .into_iter()
            .filter_map(root)
            .collect()
    }

    /// This arm and those around it, innermost first.
    pub fn arms_around(&self, arm: Option<ArmId>) -> impl Iterator<Item = ArmId> {
        std::iter::successors(arm, |&arm| self.choice_of(arm).surroundings.arm)
    }

    /// Whether two places lie in different arms of one choice.
    pub fn exclude_each_other(&self, a: Option<ArmId>, b: Option<ArmId>) -> bool {
        self.arms_around(a).any(|a| {
            let mut others = self.arms_around(b);
            others.any(|b| a != b && self.arms[a].choice == self.arms[b].choice)
        })
    }

    /// The start and the step of a `for` loop.
    pub fn loop_controls(&self, arm: ArmId) -> Option<[&Assignment; 2]> {
        let control = |kind: AssignmentKind| {
            let mut all = self.assignments.iter();
            all.find(|it| it.kind == kind && it.surroundings.arm == Some(arm))
        };
        Some([
            control(AssignmentKind::LoopStart)?,
            control(AssignmentKind::LoopStep)?,
        ])
    }

    pub fn choice_of(&self, arm: ArmId) -> &Choice {
        &self.choices[self.arms[arm].choice]
    }

    /// Whether elaboration may make several copies of what stands here.
    pub fn is_repeated(&self, surroundings: Surroundings) -> bool {
        let is_loop = |arm: ArmId| self.choice_of(arm).kind == ChoiceKind::Loop;
        surroundings.routine.is_some() || self.arms_around(surroundings.arm).any(is_loop)
    }
}

impl Symbol {
    pub fn is_signal(&self) -> bool {
        matches!(self.kind, SymbolKind::Signal(_))
    }
}

impl AssignmentKind {
    pub fn is_loop_control(self) -> bool {
        matches!(self, AssignmentKind::LoopStart | AssignmentKind::LoopStep)
    }
}

/// Runs a step of a walk that may go as deep as the source nests.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
