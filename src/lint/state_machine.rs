//! The states and transitions of a register, as the source writes them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::netlist::map::{
    BranchForm, BranchId, Mention, SignalId, SiteId, SourceMap, Usage, Write, WriteKind,
};

/// Whether a mention chooses the code of one state. A counter's `if (n == 9)` does not.
pub fn is_arm_of_a_state(map: &SourceMap, mention: &Mention) -> bool {
    let is_label = matches!(mention.usage, Usage::Decoded(_));
    let is_more_than_a_flag = mention.name.is_some() || mention.bits.len() > 1;
    let holds_codes = || map.signals[mention.signal].computed_writes() == 0;
    mention.own_arm().is_some() && (is_label || is_more_than_a_flag && holds_codes())
}

/// Whether the arm of this mention assigns the register that it decodes. A state leads on to
/// another, and a row of a table does not.
pub fn leads_on(map: &SourceMap, mention: &Mention) -> bool {
    mention.own_arm().is_some_and(|branch| {
        let mut work = map.branches[branch].work.iter();
        work.any(|work| work.register == Some(mention.signal))
    })
}

/// Whether the arm of this mention is a row in a table of the register's next values: there is one for every
/// value, and none does anything else.
pub fn is_row_of_full_table(map: &SourceMap, mention: &Mention) -> bool {
    let only_steps = |it: &Mention| {
        let mut work = it
            .own_arm()
            .into_iter()
            .flat_map(|arm| &map.branches[arm].work);
        work.all(|work| work.register == Some(it.signal) && !work.is_nested && !work.is_chosen)
    };
    let machine = StateMachine::of(map, mention);
    let is_row = |it: &&Mention| matches!(it.usage, Usage::Decoded(_)) && only_steps(it);
    let rows = machine.mentions.into_iter().filter(is_row);
    let values: BTreeSet<u64> = rows.map(|it| it.value).collect();
    only_steps(mention) && Some(values.len()) == 1usize.checked_shl(mention.bits.len() as u32)
}

/// The sites that only tell states apart, or choose the code of one. That of a branch in `except` is left out.
pub fn state_tests(map: &SourceMap, except: &[BranchId]) -> BTreeSet<SiteId> {
    let arms = map.mentions.iter().filter(|it| is_arm_of_a_state(map, it));
    let machines: BTreeSet<SignalId> = (arms.filter(|arm| leads_on(map, arm)))
        .map(|arm| arm.signal)
        .filter(|&signal| map.signals[signal].computed_writes() == 0)
        .collect();
    let items = map.branches.iter();
    let items = items.filter(|branch| branch.form == BranchForm::CaseItem);
    let mut sites: BTreeSet<SiteId> = items.filter_map(|item| item.site).collect();
    for test in map
        .mentions
        .iter()
        .filter(|it| machines.contains(&it.signal))
    {
        sites.extend(test.site);
        let arm = test.own_arm().filter(|arm| !except.contains(arm));
        sites.extend(arm.and_then(|arm| map.branches[arm].site));
    }
    sites
}

pub struct StateMachine<'a> {
    map: &'a SourceMap,
    /// Those of the register's bits that hold the state.
    pub mentions: Vec<&'a Mention>,
    states_of_arm: BTreeMap<BranchId, Vec<u64>>,
}

impl<'a> StateMachine<'a> {
    /// The machine in the bits that `mention` is about.
    pub fn of(map: &'a SourceMap, mention: &Mention) -> StateMachine<'a> {
        let mut mentions = Vec::from_iter(&map.mentions);
        mentions.retain(|it| it.signal == mention.signal && it.bits == mention.bits);
        let mut states_of_arm: BTreeMap<BranchId, Vec<u64>> = BTreeMap::new();
        for it in &mentions {
            if let Some(arm) = it.own_arm() {
                states_of_arm.entry(arm).or_default().push(it.value);
            }
        }
        StateMachine {
            map,
            mentions,
            states_of_arm,
        }
    }

    /// The states that a branch is written for. `None` if it may be for any.
    pub fn states_at(&self, branch: Option<BranchId>) -> Option<&[u64]> {
        let mut around = self.map.ids_around(branch);
        around.find_map(|arm| self.states_of_arm.get(&arm).map(Vec::as_slice))
    }

    /// For each state, the writes that give it. `None` if some value is not a known constant.
    fn entries(&self) -> Option<BTreeMap<u64, Vec<&'a Write>>> {
        let Mention { signal, bits, .. } = self.mentions.first()?;
        let is_elsewhere =
            |other: &Range<usize>| other.end <= bits.start || bits.end <= other.start;
        let mut entries: BTreeMap<u64, Vec<&Write>> = BTreeMap::new();
        for write in &self.map.signals[*signal].writes {
            if write.kind != WriteKind::Hold && !write.bits.as_ref().is_some_and(is_elsewhere) {
                let state = constant_in(write, bits)?;
                entries.entry(state).or_default().push(write);
            }
        }
        (!entries.is_empty()).then_some(entries)
    }

    /// The states from which some chain of transitions leads to `state`, whatever their conditions.
    /// `None` if any state may.
    pub fn before(&self, state: u64) -> Option<BTreeSet<u64>> {
        let entries = self.entries()?;
        let (mut found, mut pending) = (BTreeSet::new(), vec![state]);
        while let Some(target) = pending.pop() {
            for write in entries.get(&target).into_iter().flatten() {
                let sources = self.states_at(write.branch)?.iter().copied();
                pending.extend(sources.filter(|&source| found.insert(source)));
            }
        }
        Some(found)
    }
}

/// The constant that a write gives all of these bits, if it does.
fn constant_in(write: &Write, bits: &Range<usize>) -> Option<u64> {
    let (WriteKind::Constant(Some(value)), Some(written)) = (&write.kind, &write.bits) else {
        return None;
    };
    let offset = bits.start.checked_sub(written.start)?;
    let is_known = bits.end <= written.end && offset + bits.len() < u64::BITS as usize;
    is_known.then(|| value >> offset & ((1 << bits.len()) - 1))
}
