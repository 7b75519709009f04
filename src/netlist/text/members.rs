//! Members of interfaces. The module declares none of them, so their assignments are found by name.

use super::ModuleSource;
use crate::netlist::map::NameId;
use crate::verilog::syntax::{Expr, ExprKind, Selection};

impl ModuleSource<'_> {
    /// What the assignments to a wire such as `buses[0].valid` read, and what decides whether they run.
    pub fn sources_of_member(&self, wire: &str) -> Vec<NameId> {
        let parts = wire
            .split('.')
            .map(|part| part.split_once('[').map_or(part, |(name, _)| name));
        let member: Vec<&str> = parts.collect();
        if member.len() < 2 {
            return Vec::new();
        }
        let syntax = self.syntax();
        let mut sources = Vec::new();
        for assignment in &syntax.assignments {
            let mut targets = assignment.target.concatenated().into_iter();
            if targets.any(|target| path(target).starts_with(&member)) {
                sources.extend(syntax.symbols_in(&assignment.value));
                sources.extend(syntax.guards(assignment.surroundings.arm));
            }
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
