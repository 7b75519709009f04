//! Which arms of a process are taken, and which of the writes to a bit wins.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flat::{Arm, Write};
use super::stack::with_stack;
use super::{Lowering, Result};
use crate::engine::aig::Edge;
use crate::netlist::map::SiteId;
use crate::yosys::rtlil::{Bit, Switch};

#[derive(Clone, Copy)]
pub struct ArmValue {
    /// Whether its label matches, whatever the arms before it do.
    pub matches: Edge,
    pub taken: Edge,
    /// Whether the next arm is tried.
    passed: Edge,
    /// Whether the switch is reached, and neither this arm nor an earlier one is forced.
    unforced: Edge,
    pub site: Option<SiteId>,
}

impl Lowering<'_> {
    pub(super) fn last_write(&mut self, target: u32, writes: &[Write]) -> Result<Edge> {
        let deciding = deciding_writes(&self.flat.arms, writes);
        let mut live = Vec::new();
        for &write in &deciding {
            let taken = match write.arm {
                Some(arm) if deciding.len() > 1 => self.arm(arm)?.taken,
                _ => Edge::TRUE,
            };
            if taken != Edge::FALSE {
                live.push((taken, write));
            }
            if taken == Edge::TRUE {
                break;
            }
        }
        let mut value = None;
        for (taken, write) in live.into_iter().rev() {
            let written = self.source(write.source)?;
            let written = self.instrument_write(target, write, written);
            // Nothing reads a temporary on a path that does not write it, so the first write
            // needs no guard.
            value = Some(self.aig.mux(taken, written, value.unwrap_or(written)));
        }
        Ok(value.unwrap_or(Edge::FALSE))
    }

    /// The first item that matches is taken, as in simulation, whatever `parallel_case` promises.
    pub fn arm(&mut self, id: usize) -> Result<ArmValue> {
        if let Some(value) = self.values.arms[id] {
            return Ok(value);
        }
        let arm = &self.flat.arms[id];
        let reached = match arm.parent {
            Some(parent) => self.arm(parent)?.taken,
            None => Edge::TRUE,
        };
        let (tried, unforced) = match arm.previous {
            Some(previous) => {
                let previous = with_stack(|| self.arm(previous))?;
                (previous.passed, previous.unforced)
            }
            None => (reached, reached),
        };
        // So a row of a table does not depend on the labels of all the rows before it.
        let is_unhidden = if arm.is_exclusive { unforced } else { tried };
        let (matches, site) = self.label_matches(id)?;
        let (matches, is_forced) = self.with_overrides(site, matches);
        // A forced item is taken even where an earlier one matches, as it must be when they cover
        // every value.
        let is_its_turn = self.aig.mux(is_forced, reached, is_unhidden);
        let value = ArmValue {
            matches,
            taken: self.aig.and(is_its_turn, matches),
            passed: self.aig.and(tried, !matches),
            unforced: self.aig.and(unforced, !is_forced),
            site,
        };
        self.values.arms[id] = Some(value);
        Ok(value)
    }

    fn label_matches(&mut self, id: usize) -> Result<(Edge, Option<SiteId>)> {
        let arm = &self.flat.arms[id];
        let instance = &self.flat.instances[arm.instance];
        let patterns = &arm.switch.cases[arm.index].patterns;
        let mut matches = Edge::constant(patterns.is_empty());
        let mut is_constant = true;
        for pattern in patterns {
            let mut equal = Edge::TRUE;
            for (&selector, &label) in arm.switch.selector.iter().zip(pattern) {
                if selector == Bit::Wildcard || label == Bit::Wildcard {
                    continue;
                }
                let selector = self.bit(instance.global(selector))?;
                let label = self.bit(instance.global(label))?;
                is_constant &= selector.as_constant().is_some() && label.as_constant().is_some();
                let differs = self.aig.xor(selector, label);
                equal = self.aig.and(equal, !differs);
            }
            matches = self.aig.or(matches, equal);
        }
        Ok((matches, self.arm_site(id, is_constant)))
    }
}

/// The writes that later ones do not replace on every path, last first.
fn deciding_writes<'w>(arms: &[Arm], writes: &'w [Write]) -> Vec<&'w Write> {
    if let [only] = writes {
        return vec![only];
    }
    let mut coverage = Coverage::default();
    let mut deciding = Vec::new();
    for write in writes.iter().rev() {
        if !coverage.includes(arms, write.arm) {
            coverage.add(arms, write.arm);
            deciding.push(write);
        }
    }
    deciding
}

/// The arms in which every path has a write. `None` is the whole process.
#[derive(Default)]
struct Coverage {
    covered: FxHashSet<Option<usize>>,
    /// How many arms of each switch are covered.
    counts: FxHashMap<*const Switch, usize>,
}

impl Coverage {
    fn includes(&self, arms: &[Arm], mut arm: Option<usize>) -> bool {
        while !self.covered.contains(&arm) {
            let Some(id) = arm else { return false };
            arm = arms[id].parent;
        }
        true
    }

    fn add(&mut self, arms: &[Arm], arm: Option<usize>) {
        self.covered.insert(arm);
        let Some(id) = arm else { return };
        let switch = arms[id].switch;
        let count = self.counts.entry(switch).or_default();
        *count += 1;
        let has_default = || switch.cases.iter().any(|case| case.patterns.is_empty());
        if *count == switch.cases.len() && has_default() {
            self.add(arms, arms[id].parent);
        }
    }
}
