//! Nets that are never declared and are named just once, each beside an undriven wire that it was probably meant to be.

use std::collections::BTreeMap;

use crate::netlist::lower::Lowering;
use crate::verilog::syntax::{Expr, ExprKind};

/// In edits of one letter. A shorter name is as close to many others.
const FARTHEST: usize = 2;
const SHORTEST_NAME: usize = 5;

impl Lowering<'_> {
    pub(super) fn add_misspellings(&mut self) {
        let source = self.module_source();
        let syntax = source.syntax();
        if self.map.storage.undriven.is_empty() || syntax.unreadable.is_some() {
            return;
        }
        let assignments = syntax.assignments.iter();
        let connections = syntax.instances.iter().flat_map(|it| &it.connections);
        let roots = assignments
            .flat_map(|it| [&it.target, &it.value])
            .chain(connections.map(|it| &it.1))
            .chain(syntax.choices.iter().map(|it| &it.subject));
        let mut undeclared: BTreeMap<&str, Vec<&Expr>> = BTreeMap::new();
        for part in roots.flat_map(Expr::parts) {
            if let ExprKind::Name(name) = &part.kind
                && syntax.resolve(name).is_none()
            {
                undeclared.entry(&name.text).or_default().push(part);
            }
        }
        let undriven = &mut self.map.storage.undriven;
        undeclared
            .retain(|name, uses| uses.len() == 1 && undriven.iter().all(|it| it.name != *name));
        for wire in undriven
            .iter_mut()
            .filter(|it| it.is_own && it.name.len() >= SHORTEST_NAME)
        {
            let mut names = undeclared.iter();
            let close = names.find(|it| strsim::osa_distance(it.0, &wire.name) <= FARTHEST);
            wire.misspelling =
                close.map(|(name, uses)| (name.to_string(), source.locate(&uses[0].extent)));
        }
    }
}
