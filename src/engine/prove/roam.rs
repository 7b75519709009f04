//! What a [hunt](super::hunt) does when its sweeps get no further: it roams the
//! [territory](super::territory) of one target after another.

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::explore::Explorer;
use super::frontier::Target;
use super::runs::{Waypoint, late};
use super::territory::Territory;
use crate::engine::aig::{Aig, Edge};

/// Roaming begins after so many steps of a hunt, of which the last few have reached no goal.
const STEPS_BEFORE: u32 = 8;
const STEPS_IN_VAIN_BEFORE: u32 = 4;
/// In a larger circuit, a step could pay for too few trips to get anywhere.
const MOST_TICKS_PER_CYCLE: u64 = 1_500;
const TICKS_PER_STEP: u64 = 200_000;
/// Each later outing to the same target may last twice as long as the one before.
const STEPS_OF_FIRST_OUTING: u32 = 8;

#[derive(Default)]
pub struct Roamer {
    steps: u32,
    steps_in_vain: u32,
    /// How many outings each target has had.
    outings: FxHashMap<Edge, u32>,
    current: Option<Outing>,
}

struct Outing {
    target: Edge,
    territory: Territory,
    /// States near the target.
    starts: Vec<Arc<Waypoint>>,
    steps_left: u32,
}

impl Roamer {
    /// To be told of each step of the hunt.
    pub fn record(&mut self, has_reached_a_goal: bool) {
        self.steps += 1;
        self.steps_in_vain += 1;
        if has_reached_a_goal {
            self.steps_in_vain = 0;
        }
    }

    /// Its part of one step of the hunt. Returns the ticks that it cost.
    pub fn step(
        &mut self,
        aig: &Aig,
        explorer: &mut Explorer,
        targets: &[Target],
        open: &[usize],
        rng: &mut Rng,
    ) -> u64 {
        let is_due = self.steps + 1 >= STEPS_BEFORE && self.steps_in_vain >= STEPS_IN_VAIN_BEFORE;
        if !is_due || explorer.ticks_per_cycle() > MOST_TICKS_PER_CYCLE || explorer.is_full() {
            return 0;
        }
        let is_target = |edge: Edge| targets.iter().any(|it| it.edge == edge);
        let unfinished =
            (self.current.take()).filter(|it| it.steps_left > 0 && is_target(it.target));
        let Some(mut outing) = unfinished.or_else(|| self.set_out(aig, explorer, targets, rng))
        else {
            return 0;
        };
        outing.steps_left -= 1;
        let mut ticks = 0;
        while ticks < TICKS_PER_STEP {
            let Some((trips, cycles)) = outing.territory.next_trips(&outing.starts, rng) else {
                return ticks;
            };
            ticks += explorer.travel(&mut outing.territory, &trips, cycles, open);
        }
        self.current = Some(outing);
        ticks
    }

    fn set_out(
        &mut self,
        aig: &Aig,
        explorer: &Explorer,
        targets: &[Target],
        rng: &mut Rng,
    ) -> Option<Outing> {
        let outings = |target: &Target| self.outings.get(&target.edge).copied().unwrap_or(0);
        let target = targets.iter().max_by_key(|it| it.promise(outings(it)))?;
        let earlier = outings(target);
        self.outings.insert(target.edge, earlier + 1);
        let mut starts = target.leads.clone();
        starts.extend(late(explorer.frontier.sightings(target.rare_part), rng));
        starts.extend(late(&explorer.waypoints, rng));
        Some(Outing {
            target: target.edge,
            territory: Territory::around(aig, target.edge, &explorer.never_seen, rng),
            starts,
            steps_left: STEPS_OF_FIRST_OUTING.saturating_mul(2u32.saturating_pow(earlier)),
        })
    }
}
