//! The code around an edit, which is what the designer is looking at.

use rustc_hash::FxHashSet;

use crate::base::source::Location;
use crate::netlist::map::{Branch, SignalId, SourceMap};

/// About a screen in all.
const LINES_EACH_WAY: u32 = 20;

pub struct Vicinity<'a> {
    edit: &'a Location,
    /// Those that are assigned there, or compared with a constant.
    signals: FxHashSet<SignalId>,
}

impl<'a> Vicinity<'a> {
    /// `None` if the edit is outside the module.
    pub fn of(edit: &'a Location, map: &SourceMap) -> Option<Vicinity<'a>> {
        if !edit.is_near(&map.location, 0) {
            return None;
        }
        let is_near = |place: &Location| edit.is_near(place, LINES_EACH_WAY);
        let mut signals = FxHashSet::default();
        for (id, signal) in map.signals() {
            if edit.is_near(&signal.declaration, 0) || signal.assignments.iter().any(is_near) {
                signals.insert(id);
            }
        }
        for mention in &map.mentions {
            if is_near(&mention.location) {
                signals.insert(mention.signal);
            }
        }
        Some(Vicinity { edit, signals })
    }

    pub fn has_signal(&self, signal: SignalId) -> bool {
        self.signals.contains(&signal)
    }

    /// A branch that assigns one of the signals counts too, as it may be the cause or the excuse.
    pub fn has_branch(&self, branch: &Branch) -> bool {
        let mut registers = branch.work.iter().filter_map(|work| work.register);
        self.edit.is_near(&branch.location, LINES_EACH_WAY)
            || registers.any(|register| self.has_signal(register))
    }
}
