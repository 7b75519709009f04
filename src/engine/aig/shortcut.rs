//! A [`Leap`](super::Leap) that can be taken again, at next to no cost.
//!
//! A clock divider runs through the same values for each step of the slower counter behind it. Whenever the gates
//! that move start alike, and what stands still beside them is the same, they move alike.

use super::{Edge, SteadyRun};

pub struct Shortcut {
    pub cycles: u64,
    /// The present and next values of the latches that move, and the still operands of gates that read what moves.
    pub(super) conditions: Vec<Edge>,
    /// The last values of the latches that move, in order.
    pub(super) effects: Vec<Edge>,
}

impl Shortcut {
    /// Moves `run` on by [`Shortcut::cycles`], if the leap holds from its state too.
    pub fn take(&self, run: &mut SteadyRun) -> bool {
        let is_covered = |state: Edge| {
            let found = self
                .effects
                .binary_search_by_key(&state.node(), |it| it.node());
            found.is_ok()
        };
        let holds = self.conditions.iter().all(|&edge| run.holds(edge))
            && run.moving_latches().all(is_covered);
        if holds {
            run.set(self.effects.iter().copied());
        }
        holds
    }
}
