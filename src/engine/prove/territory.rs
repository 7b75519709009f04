//! The combinations of values that runs have given a few latches, each with a state that has it.
//!
//! In a serial protocol, no gate is true for the first time between the first bit of a frame and the
//! last. But each bit is a new combination of the state and the count, so runs that go on from the
//! newest combinations get there bit by bit. The idea is that of Go-Explore (Ecoffet and others, 2019).

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::runs::{Waypoint, late_position};
use crate::engine::aig::{Aig, Edge, LANES, Manner, Simulator};

/// The latches are those that the target reads, then those that their next values read, and so on.
const RINGS: usize = 2;
const MOST_LATCHES: usize = 32;
/// With more places than this, latches are forgotten until half are left.
const MOST_PLACES: usize = 512;
/// In cycles. Trips grow while they find nothing.
const SHORTEST_TRIP: usize = 16;
const LONGEST_TRIP: usize = 1024;
/// A trip starts from the least visited of so many places.
const PLACES_COMPARED: usize = 3;
/// So many lanes begin afresh, as all places so far may be dead ends.
const FRESH_LANES: usize = 4;

/// The values of the latches, one in each bit.
type Key = u64;

pub struct Territory {
    latches: Vec<Edge>,
    /// The latches that still tell places apart.
    mask: Key,
    /// For each latch, its lanes in the last cycle; and the same for each lane.
    values: Vec<u64>,
    keys: [Key; LANES],
    known: FxHashSet<Key>,
    /// Oldest first.
    places: Vec<Place>,
    /// Since the last trips began.
    discoveries: usize,
    /// Of the last trips.
    cycles: usize,
    /// The cost of keeping all this, as far as nobody has paid it yet.
    ticks: u64,
}

struct Place {
    key: Key,
    waypoint: Arc<Waypoint>,
    /// Of the inputs, in the run that came here.
    manners: Vec<Manner>,
    visits: u32,
}

/// A random run.
#[derive(Default)]
pub struct Trip {
    /// `None` is the initial state.
    pub from: Option<Arc<Waypoint>>,
    /// Of some inputs, by their positions. The others draw new habits.
    pub manners: Vec<(usize, Manner)>,
}

impl Territory {
    /// That of the latches which have a say in `target` soonest. Those in `still` have never moved.
    pub fn around(aig: &Aig, target: Edge, still: &[Edge], rng: &mut Rng) -> Territory {
        let mut listed = FxHashSet::from_iter(still.iter().map(|edge| edge.node()));
        let mut latches = Vec::new();
        let mut roots = vec![target];
        for _ in 0..RINGS {
            let mut ring = aig.support(&roots);
            ring.retain(|&leaf| aig.latch_index(leaf).is_some() && listed.insert(leaf.node()));
            rng.shuffle(&mut ring);
            ring.truncate(MOST_LATCHES - latches.len());
            let indices = ring.iter().filter_map(|&leaf| aig.latch_index(leaf));
            roots = indices.map(|at| aig.latches()[at].next).collect();
            latches.extend(ring);
        }
        Territory {
            mask: Key::MAX,
            values: vec![0; latches.len()],
            latches,
            keys: [0; LANES],
            known: FxHashSet::default(),
            places: Vec::new(),
            discoveries: 1,
            cycles: SHORTEST_TRIP,
            ticks: 0,
        }
    }

    /// The lanes that show a new combination. The caller is to [`Territory::settle`] each.
    pub fn survey(&mut self, simulator: &Simulator, allowed: u64) -> Vec<usize> {
        let mut moved = 0;
        for (bit, (&latch, old)) in self.latches.iter().zip(&mut self.values).enumerate() {
            if self.mask >> bit & 1 == 1 {
                let flips = simulator.value(latch) ^ *old;
                *old ^= flips;
                moved |= flips;
                lanes_in(flips).for_each(|lane| self.keys[lane] ^= 1 << bit);
                self.ticks += u64::from(flips.count_ones()) / 8;
            }
        }
        self.ticks += u64::from(moved.count_ones()) / 2;
        let is_new = |&lane: &usize| self.known.insert(self.keys[lane] & self.mask);
        lanes_in(moved & allowed).filter(is_new).collect()
    }

    pub fn settle(&mut self, lane: usize, waypoint: Arc<Waypoint>, manners: Vec<Manner>) {
        self.ticks += (waypoint.state.len() + 2 * manners.len()) as u64 / 4 + 20;
        self.places.push(Place {
            key: self.keys[lane],
            waypoint,
            manners,
            visits: 0,
        });
        self.discoveries += 1;
        if self.places.len() > MOST_PLACES {
            while self.places.len() > MOST_PLACES / 2 {
                self.forget_a_latch();
            }
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    /// Data, and the low bits of a counter, make many places that lead nowhere. They are 1 in about half of all.
    fn forget_a_latch(&mut self) {
        let imbalance = |&bit: &usize| {
            let ones = self.places.iter().filter(|it| it.key >> bit & 1 == 1);
            (2 * ones.count()).abs_diff(self.places.len())
        };
        let bits = (0..self.latches.len()).filter(|bit| self.mask >> bit & 1 == 1);
        self.mask &= !(1 << bits.min_by_key(imbalance).unwrap_or(0));
        self.ticks += (self.places.len() * (self.latches.len() / 8 + 2)) as u64;
        self.known.clear();
        self.places.reverse();
        self.places
            .retain(|it| self.known.insert(it.key & self.mask));
        self.places.reverse();
    }

    /// A trip for each lane, and their length. `None` once even long trips find nothing.
    pub fn next_trips(
        &mut self,
        starts: &[Arc<Waypoint>],
        rng: &mut Rng,
    ) -> Option<(Vec<Trip>, usize)> {
        match std::mem::take(&mut self.discoveries) {
            0 if self.cycles >= LONGEST_TRIP => return None,
            0 => self.cycles *= 2,
            1..LANES => {}
            _ => self.cycles = SHORTEST_TRIP.max(self.cycles / 2),
        }
        let trip = |lane: usize| match self.pick(rng) {
            Some(place) if lane >= FRESH_LANES => place.trip(rng),
            _ => Trip {
                from: rng.choice(starts).cloned(),
                ..Trip::default()
            },
        };
        Some(((0..LANES).map(trip).collect(), self.cycles))
    }

    fn pick(&mut self, rng: &mut Rng) -> Option<&mut Place> {
        let drawn = (0..PLACES_COMPARED).filter_map(|_| late_position(self.places.len(), rng));
        let best = drawn.min_by_key(|&at| (self.places[at].visits, Reverse(at)))?;
        Some(&mut self.places[best])
    }
}

impl Place {
    /// All inputs go on in their manner, but for a few of them, or a row.
    fn trip(&mut self, rng: &mut Rng) -> Trip {
        self.visits += 1;
        let mut manners = Vec::from_iter(self.manners.iter().copied().enumerate());
        let count = manners.len();
        if rng.bool() {
            let start = rng.usize(..=count);
            let length = rng.usize(..=count - start) >> rng.u32(..4);
            manners.drain(start..start + length);
        } else {
            let odds = 2 << rng.u32(..5);
            manners.retain(|_| rng.u32(..odds) > 0);
        }
        Trip {
            from: Some(Arc::clone(&self.waypoint)),
            manners,
        }
    }
}

fn lanes_in(mut lanes: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize)?;
        lanes &= lanes - 1;
        Some(lane)
    })
}
