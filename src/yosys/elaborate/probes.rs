//! The text that makes `read_slang` tell the value of each named constant.
//!
//! It writes no parameters, but for those of a black box. So each constant is given to one, and
//! `amend` turns that into a wire like those of `read_verilog -pwires`.

use std::collections::BTreeMap;

use super::plan::KeptConstants;
use crate::project::Node;
use crate::verilog::preprocess::Edit;
use crate::verilog::syntax::field_name;
use crate::verilog::unit::UnitKind;
use crate::yosys::reading::{Constants, Reading, insert};

pub const MODULE: &str = "pqe_constant";
pub const DEFINITION: &str = "(* blackbox *) module pqe_constant; parameter VALUE = 0; endmodule\n";
/// Ends the name of each instance.
pub const SUFFIX: &str = "$constant";
/// A wire that is assigned after all else in a module. The cells after its own are the defaults.
pub const LAST_WIRE: &str = "pqe$last";

pub fn edits(nodes: &[Node], id: usize, kept: KeptConstants) -> Vec<Edit> {
    let reading = Reading::of(&nodes[id].unit);
    let Some(end) = reading.end else {
        return Vec::new();
    };
    let mut edits = Vec::new();
    if kept != KeptConstants::None {
        let mut by_place = BTreeMap::from([(end, imported(nodes, id, &reading))]);
        for (scope, groups) in &reading.constants {
            let references = by_place.entry(scope.unwrap_or(end)).or_default();
            for name in groups.iter().flat_map(|group| &group.names) {
                references.insert(name.clone(), format!("\\{name} "));
                let parameter = reading.parameters.get(name).filter(|_| scope.is_none());
                for field in parameter.iter().flat_map(|it| &it.read_fields) {
                    let path = Vec::from_iter([name.as_str()].into_iter().chain(field.split('.')));
                    references.insert(field_name(&path), format!("\\{name} .{field}"));
                }
            }
        }
        for (at, references) in by_place {
            let probes = references.iter().map(|(name, it)| probe(name, it, kept));
            edits.push(insert(at, probes.collect()));
        }
    }
    edits.push(insert(end, format!("wire {LAST_WIRE} = 1'b0;")));
    edits
}

fn probe(name: &str, reference: &str, kept: KeptConstants) -> String {
    let instance = format!("{MODULE} #({reference}) \\{name}{SUFFIX} ();\n");
    if kept == KeptConstants::All {
        return instance;
    }
    // The name of this block stands in that of the instance, and `amend` takes it out again.
    format!(
        "if (type({reference}) != type(real) && type({reference}) != type(shortreal)) \
         begin : \\{name}{SUFFIX} {} end\n",
        instance.trim_end()
    )
}

/// The name of the constant that an instance of [`MODULE`] shows, with its scope.
pub fn constant_name(instance: &str) -> &str {
    instance
        .split_once(SUFFIX)
        .map_or(instance, |parts| parts.0)
}

/// The constants of packages and loose declarations that a module mentions, each with a way to
/// refer to it there. To mention an enum or one of its members is to mention them all.
fn imported(nodes: &[Node], id: usize, reading: &Reading) -> BTreeMap<String, String> {
    let is_mentioned = |group: &&Constants| {
        let mut names = group.names.iter().chain(&group.type_name);
        // Yosys would write out a table for every instance.
        !group.is_table && names.any(|name| reading.words.contains(name))
    };
    let mut found = BTreeMap::new();
    for unit in nodes[id].needs.iter().map(|&need| &nodes[need].unit) {
        let scope = match unit.kind {
            UnitKind::Package => format!("\\{} ::", unit.name),
            UnitKind::Loose => String::new(),
            UnitKind::Module | UnitKind::Interface => continue,
        };
        let needed = Reading::of(unit);
        let groups = needed.constants.get(&None).into_iter().flatten();
        for name in groups.filter(is_mentioned).flat_map(|group| &group.names) {
            if !reading.signals.contains(name) {
                found.insert(name.clone(), format!("{scope}\\{name} "));
            }
        }
    }
    found
}
