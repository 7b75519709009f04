//! Finds the assignments that a later statement in the same block always overrides.

use rustc_hash::FxHashMap;

use crate::base::source::Extent;
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{
    ArmId, Assignment, AssignmentKind, Choice, ChoiceKind, ExprKind, SymbolId, Syntax,
};

/// The last statement that surely assigns the whole of a variable, in each arm of each block.
pub struct LastWords<'s> {
    syntax: &'s Syntax,
    /// By the start of the block, and the arm.
    last: FxHashMap<(usize, Option<ArmId>), LastWord<'s>>,
}

/// An assignment, or a choice that has one in each of its arms.
#[derive(Clone, Copy)]
struct LastWord<'s> {
    kind: AssignmentKind,
    /// Of the assignment, or of the choice's header.
    extent: &'s Extent,
}

impl<'s> LastWords<'s> {
    pub fn on(source: &'s ModuleSource, variable: SymbolId) -> LastWords<'s> {
        let syntax = source.syntax();
        let replaces_it = |assignment: &&Assignment| {
            let builds_on_it = assignment.kind != AssignmentKind::NonBlocking
                && syntax.signals_in(&assignment.value).contains(&variable);
            matches!(assignment.target.kind, ExprKind::Name(_)) && !builds_on_it
        };
        let mut words = LastWords {
            syntax,
            last: FxHashMap::default(),
        };
        for assignment in source.assignments_to(variable).filter(replaces_it) {
            words.add(assignment);
        }
        words
    }

    /// Assignments come in the order of the source, so one in a fallback may complete its choice, and that the next.
    fn add(&mut self, assignment: &'s Assignment) {
        let Some(block) = assignment.surroundings.process else {
            return;
        };
        let kind = assignment.kind;
        let mut arm = assignment.surroundings.arm;
        let mut extent = &assignment.extent;
        loop {
            self.last.insert((block, arm), LastWord { kind, extent });
            let fallback = arm.filter(|&arm| self.syntax.arms[arm].is_fallback);
            let choice = fallback.map(|arm| self.syntax.choice_of(arm));
            let Some(choice) = choice.filter(|it| self.assigns_in_every_arm(it, block, kind))
            else {
                return;
            };
            arm = choice.surroundings.arm;
            extent = &choice.header;
        }
    }

    fn assigns_in_every_arm(&self, choice: &Choice, block: usize, kind: AssignmentKind) -> bool {
        let assigns = |&arm: &ArmId| {
            let last = self.last.get(&(block, Some(arm)));
            last.is_some_and(|word| word.kind == kind)
        };
        let is_a_statement = matches!(choice.kind, ChoiceKind::If | ChoiceKind::Case { .. });
        is_a_statement && choice.arms.iter().all(assigns)
    }

    /// The later statement that stands outside some branch around this assignment.
    pub fn overriding(&self, assignment: &Assignment) -> Option<&'s Extent> {
        let block = assignment.surroundings.process?;
        let arms = self.syntax.arms_around(assignment.surroundings.arm);
        let outer = arms.map(|arm| self.syntax.choice_of(arm).surroundings.arm);
        let mut words = outer.filter_map(|arm| self.last.get(&(block, arm)));
        let later = words.find(|word| {
            word.kind == assignment.kind && word.extent.start > assignment.extent.start
        })?;
        Some(later.extent)
    }
}
