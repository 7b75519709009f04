//! Completes each loop of `reading::fills`, of which Yosys ran only the first and the last step.

use super::contents;
use super::diagnose::{Cause, Fault};
use super::stage::Stage;
use crate::base::Problem;
use crate::yosys::reading::{Reading, fills};
use crate::yosys::rtlil::{self, Bit, Cell, Design, Module, Value};

/// A fault for each unit in which that cannot be done. Its loops must then be run in full.
pub fn complete(design: &mut Design, stage: &Stage) -> Vec<Fault> {
    let mut faults = Vec::new();
    for module in &mut design.modules {
        let Some(id) = stage.unit_of(module) else {
            continue;
        };
        let reading = Reading::of(&stage.project.nodes[id].unit);
        if reading.fills.is_empty() || stage.plan.concessions.runs_fills {
            continue;
        }
        // A large array that is no memory has no cells to complete.
        let is_flat = module.wires.iter().any(|wire| {
            let name = rtlil::local_name(&wire.name);
            wire.width >= fills::MIN_WORDS && reading.fills.iter().any(|fill| fill.memory == name)
        });
        if is_flat || join_pairs(module, stage).is_none() {
            let problem = Problem::new("cannot shorten a loop that fills a memory");
            faults.push(Fault::new(Some(id), problem, Cause::Fill));
        }
    }
    faults
}

/// `None` if a first word is not followed by its last, as when one is out of range.
fn join_pairs(module: &mut Module, stage: &Stage) -> Option<()> {
    let is_marked = |cell: &Cell, mark: &str| contents::is_marked(cell, mark, stage);
    let is_either =
        |cell: &mut Cell| is_marked(cell, fills::FIRST_WORD) || is_marked(cell, fills::LAST_WORD);
    let mut marked = Vec::from_iter(module.cells.extract_if(.., is_either));
    marked.sort_by_cached_key(|cell| {
        let memory = cell.parameters.text("MEMID").map(str::to_owned);
        (memory, cell.parameters.number("PRIORITY"))
    });
    let mut marked = marked.into_iter();
    while let Some(mut first) = marked.next() {
        let last = marked.next()?;
        let is_pair = is_marked(&first, fills::FIRST_WORD)
            && is_marked(&last, fills::LAST_WORD)
            && first.parameters.text("MEMID") == last.parameters.text("MEMID")
            && first.parameters.number("PRIORITY") + 1 == last.parameters.number("PRIORITY");
        if !is_pair {
            return None;
        }
        let address = |cell: &Cell| rtlil::number(cell.port("ADDR"));
        let words = address(&last)?.checked_sub(address(&first)?)? + 1;
        let data = first.ports.iter_mut().find(|port| port.0 == "DATA")?;
        data.1 = data.1.repeat(usize::try_from(words).ok()?);
        let bits = (0..32).map(|bit| Bit::Const(words >> bit & 1 == 1));
        first.parameters.set("WORDS", Value::Bits(bits.collect()));
        module.cells.push(first);
    }
    Some(())
}
