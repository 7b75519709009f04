//! Finds the assignments that a later one in the same block always overrides.

use rustc_hash::FxHashMap;

use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, Assignment, AssignmentKind, ExprKind, SymbolId, Syntax};

/// The last assignment to the whole of a variable, in each arm of each block.
pub struct LastWords<'s> {
    syntax: &'s Syntax,
    /// By the start of the block, and the arm.
    last: FxHashMap<(usize, Option<ArmId>), &'s Assignment>,
}

impl<'s> LastWords<'s> {
    pub fn on(source: &'s ModuleSource, variable: SymbolId) -> LastWords<'s> {
        let syntax = source.syntax();
        let replaces_it = |assignment: &&Assignment| {
            let builds_on_it = assignment.kind != AssignmentKind::NonBlocking
                && syntax.signals_in(&assignment.value).contains(&variable);
            matches!(assignment.target.kind, ExprKind::Name(_)) && !builds_on_it
        };
        let mut last = FxHashMap::default();
        for assignment in source.assignments_to(variable).filter(replaces_it) {
            if let Some(block) = assignment.surroundings.process {
                last.insert((block, assignment.surroundings.arm), assignment);
            }
        }
        LastWords { syntax, last }
    }

    /// The later assignment that stands outside some branch around this one.
    pub fn overriding(&self, assignment: &Assignment) -> Option<&'s Assignment> {
        let block = assignment.surroundings.process?;
        let arms = self.syntax.arms_around(assignment.surroundings.arm);
        let outer = arms.map(|arm| self.syntax.choice_of(arm).surroundings.arm);
        outer
            .filter_map(|arm| self.last.get(&(block, arm)).copied())
            .find(|later| {
                later.kind == assignment.kind && later.extent.start > assignment.extent.start
            })
    }
}
