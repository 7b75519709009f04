//! The simulated runs, kept as a tree: each starts in the initial state or in the middle of another.

use std::sync::Arc;

use fastrand::Rng;

use crate::engine::aig::{Edge, Trace};

/// A point in one lane of a recording, after so many cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub recording: usize,
    pub cycles: usize,
    pub lane: usize,
}

/// A reachable state.
pub struct Waypoint {
    pub moment: Moment,
    pub state: Vec<bool>,
    /// The input edges that its run then made true.
    pub inputs: Vec<Edge>,
    /// Where its run began, unless that is the initial state.
    pub origin: Option<Arc<Waypoint>>,
}

/// What 64 lanes did, from which any one of them can be read back.
pub struct Recording {
    /// The lanes take these in turn. `None` is the initial state.
    pub origins: Vec<Option<Moment>>,
    pub start: Vec<u64>,
    /// The inputs of each cycle, and the lanes that met the constraints. The others stood still.
    pub cycles: Vec<(Vec<u64>, u64)>,
}

/// The run from the initial state to `end`.
pub fn trace(recordings: &[Recording], end: Moment) -> Trace {
    let mut trace = Trace::default();
    let mut next = Some(end);
    while let Some(moment) = next {
        let recording = &recordings[moment.recording];
        let is_set = |word: &u64| word >> moment.lane & 1 == 1;
        for (inputs, allowed) in recording.cycles[..moment.cycles].iter().rev() {
            if is_set(allowed) {
                trace.inputs.push(inputs.iter().map(is_set).collect());
            }
        }
        trace.start = recording.start.iter().map(is_set).collect();
        next = recording.origins[moment.lane % recording.origins.len()];
    }
    trace.inputs.reverse();
    trace
}

/// Any of them, but mostly one of the last.
pub fn late(waypoints: &[Arc<Waypoint>], rng: &mut Rng) -> Option<Arc<Waypoint>> {
    late_position(waypoints.len(), rng).map(|at| Arc::clone(&waypoints[at]))
}

/// Any position below `count`, but mostly one of the last.
pub fn late_position(count: usize, rng: &mut Rng) -> Option<usize> {
    let scale = rng.u32(..=count.checked_ilog2()?);
    Some(count - 1 - rng.usize(..count.min(2 << scale)))
}
