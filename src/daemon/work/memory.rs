//! What was proved about recent texts, whatever their layout. An edit of a comment, or an undo,
//! then costs neither Yosys nor a solver.

use std::collections::{BTreeSet, VecDeque};

use crate::base::cache::Key;
use crate::base::source::{Location, SourceFile};
use crate::base::text;
use crate::daemon::layout::Shift;
use crate::daemon::results::Pass;
use crate::driver::Analysis;

const CAPACITY: usize = 64;

#[derive(Clone)]
pub struct Proofs {
    /// The last pass that went into it.
    pub pass: Pass,
    pub analysis: Analysis,
    /// The modules whose intended invariants have been sought.
    pub refined: BTreeSet<String>,
    /// The texts that its places are in.
    pub texts: Vec<SourceFile>,
}

/// The most recent come last.
#[derive(Default)]
pub struct Memory {
    proofs: VecDeque<(Key, Proofs)>,
    /// Each file as its last check found it.
    texts: VecDeque<SourceFile>,
}

impl Memory {
    /// The proofs about this code, with their places moved to where they are in `texts`.
    pub fn recall(&self, code: Key, texts: &[SourceFile]) -> Option<Proofs> {
        let mut proofs = self.proofs.iter().find(|(key, _)| *key == code)?.1.clone();
        for old in &mut proofs.texts {
            let new = texts.iter().find(|new| new.path == old.path)?;
            if new.text != old.text {
                let shift = Shift::between(old, new);
                proofs.analysis.for_each_place(|place| shift.apply(place));
                *old = new.clone();
            }
        }
        Some(proofs)
    }

    pub fn knows(&self, code: Key) -> bool {
        self.proofs.iter().any(|(key, _)| *key == code)
    }

    pub fn keep(&mut self, code: Key, proofs: Proofs) {
        self.proofs.retain(|(key, _)| *key != code);
        if self.proofs.len() == CAPACITY {
            self.proofs.pop_front();
        }
        self.proofs.push_back((code, proofs));
    }

    /// Returns the part of the text that differs from the last one of its file.
    pub fn note_text(&mut self, new: &SourceFile) -> Option<Location> {
        let known = self.texts.iter().position(|old| old.path == new.path);
        let old = known.and_then(|at| self.texts.remove(at));
        if self.texts.len() == CAPACITY {
            self.texts.pop_front();
        }
        self.texts.push_back(new.clone());
        let old = old.filter(|old| old.text != new.text)?;
        Some(new.locate(text::difference(&old.text, &new.text)))
    }
}
