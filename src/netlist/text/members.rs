//! Members of interfaces. The module declares none of them, so their assignments are found by name.

use super::ModuleSource;
use crate::netlist::map::NameId;
use crate::verilog::syntax::{Assignment, Expr, ExprKind, Selection};

impl ModuleSource<'_> {
    /// The assignments to a wire such as `buses[0].valid`.
    pub fn assignments_to_member(&self, wire: &str) -> Vec<&Assignment> {
        let parts = wire
            .split('.')
            .map(|part| part.split_once('[').map_or(part, |(name, _)| name));
        let member: Vec<&str> = parts.collect();
        if member.len() < 2 {
            return Vec::new();
        }
        let writes_it = |assignment: &&Assignment| {
            let mut targets = assignment.target.concatenated().into_iter();
            targets.any(|target| path(target).starts_with(&member))
        };
        self.syntax().assignments.iter().filter(writes_it).collect()
    }

    /// What the assignments read, and what decides whether they run.
    pub fn sources_of(&self, assignments: &[&Assignment]) -> Vec<NameId> {
        let syntax = self.syntax();
        let mut sources = Vec::new();
        for assignment in assignments {
            sources.extend(syntax.symbols_in(&assignment.value));
            sources.extend(syntax.guards(assignment.surroundings.arm));
        }
        self.names(sources)
    }
}

/// `a`, `b` and `c`, from `a[i].b.c[0]`.
fn path(target: &Expr) -> Vec<&str> {
    match &target.kind {
        ExprKind::Name(name) => vec![&name.text],
        ExprKind::Select(base, selection) => {
            let mut path = path(base);
            if let Selection::Field(field) = &**selection {
                path.push(field);
            }
            path
        }
        _ => Vec::new(),
    }
}
