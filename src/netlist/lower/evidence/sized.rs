//! The assignments of a module, each with the width at which the language works out its value.

use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{Assignment, Expr, ExprKind};

pub struct SizedAssignment<'a> {
    pub source: &'a ModuleSource<'a>,
    pub assignment: &'a Assignment,
    pub target_width: usize,
    /// That of the target or of the value, whichever is greater.
    pub width: usize,
}

impl<'a> SizedAssignment<'a> {
    /// Those that are part of the design, name a signal, and have known widths.
    pub fn all(source: &'a ModuleSource<'a>) -> impl Iterator<Item = SizedAssignment<'a>> {
        source.syntax().assignments.iter().filter_map(|assignment| {
            if !source.is_live(assignment.surroundings.arm) || source.is_constant(&assignment.value)
            {
                return None;
            }
            let target_width = source.constants.width_of(&assignment.target)?;
            let value_width = source.constants.width_of(&assignment.value)?;
            Some(SizedAssignment {
                source,
                assignment,
                target_width,
                width: target_width.max(value_width),
            })
        })
    }

    /// The parts of the value that are worked out at this width, in the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &'a Expr> {
        let mut pending = vec![&self.assignment.value];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            if let ExprKind::Ternary(operands) = &part.kind
                && let Some(condition) = self.source.constants.value(&operands[0])
            {
                pending.push(&operands[if condition != 0 { 1 } else { 2 }]);
            } else {
                pending.extend(part.sized_operands().iter().rev());
            }
            Some(part)
        })
    }

    /// The names of the signals in the target.
    pub fn signals(&self) -> Vec<String> {
        let syntax = self.source.syntax();
        let targets = syntax.targets(self.assignment).into_iter();
        targets
            .map(|(it, _)| syntax.symbols[it].name.clone())
            .collect()
    }
}
