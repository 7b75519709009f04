//! The arms of direct children that would be missed if this module never let them be taken.

use std::collections::BTreeMap;

use super::branches::is_branch;
use super::describe::describe;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{Branch, ChildBranch, NameId};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, AssignmentKind};
use crate::yosys::rtlil::{Bit, Direction, Wire, plain};

impl Lowering<'_> {
    pub(super) fn add_child_branches(&mut self) -> Result<()> {
        let top = self.flat.top();
        let mut direct = BTreeMap::new();
        for (index, instance) in self.flat.instances.iter().enumerate().skip(1) {
            let name = instance.path.trim_end_matches('.');
            if top
                .module
                .cells
                .iter()
                .any(|cell| plain(&cell.name) == name)
            {
                direct.insert(index, instance);
            }
        }
        let mut by_place = BTreeMap::new();
        for (id, case) in self.flat.arms.iter().enumerate() {
            let Some(instance) = direct.get(&case.instance) else {
                continue;
            };
            let source = instance.text.source();
            let Some(arm) = source.arm(case.switch, case.index) else {
                continue;
            };
            if !is_branch(source, arm) || !is_worth_keeping(source, arm) {
                continue;
            }
            let taken = self.arm(id)?.taken;
            let probe = self.probe(taken);
            let location = source.locate(&source.syntax().arms[arm].heading);
            let child = by_place.entry(location).or_insert_with(|| ChildBranch {
                module: instance.module.source_name().to_owned(),
                branch: Branch {
                    names: Vec::new(),
                    ..describe(source, arm, case.is_exclusive)
                },
                names: self.given_to_children(),
            });
            child.branch.taken.push(probe);
        }
        self.map.child_branches = by_place.into_values().collect();
        Ok(())
    }

    /// What goes into those instances is lowered as if they read it, so that an undriven wire is still met.
    pub(super) fn add_left_out(&mut self) -> Result<()> {
        for &index in &self.flat.left_out {
            let instance = &self.flat.instances[index];
            for bit in instance.module.ports(Direction::Input).flat_map(Wire::bits) {
                self.bit(Bit::Wire(instance.base + bit))?;
            }
            let name = instance.path.trim_end_matches('.');
            self.map.storage.left_out.push(name.to_owned());
        }
        Ok(())
    }

    fn given_to_children(&self) -> Vec<NameId> {
        let source = self.module_source();
        let syntax = source.syntax();
        let given = syntax.instances.iter().flat_map(|instance| {
            instance
                .parameters
                .iter()
                .chain(instance.connections.iter().map(|connection| &connection.1))
        });
        source.names(given.flat_map(|expression| syntax.symbols_in(expression)))
    }
}

/// Whether an arm is that of a named state, or gives a register a constant.
fn is_worth_keeping(source: &ModuleSource, arm: ArmId) -> bool {
    let syntax = source.syntax();
    let choice = syntax.choice_of(arm);
    let is_state = |label| source.constant_name(label).is_some() && source.is_constant(label);
    let decodes_register = syntax
        .signals_in(&choice.subject)
        .iter()
        .any(|&signal| source.is_stored(signal));
    if decodes_register && matches!(&syntax.arms[arm].labels[..], [only] if is_state(only)) {
        return true;
    }
    let mut own = syntax
        .assignments
        .iter()
        .filter(|assignment| assignment.surroundings.arm == Some(arm));
    !syntax.arms[arm].is_fallback
        && own.any(|assignment| {
            assignment.kind == AssignmentKind::NonBlocking && source.is_constant(&assignment.value)
        })
}
