//! A combinational circuit from the first cycles of a sequential one.

use crate::engine::aig::{Aig, Edge, Unroller};

const MOST_NODES: usize = 30_000_000;

/// An unrolling that would not fit in memory.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{frames} frames of this circuit are too large to unroll; the most is {most}")]
pub struct TooLarge {
    frames: usize,
    most: usize,
}

/// Runs `aig` for `frames` cycles from its initial state, with its constraints in each.
///
/// The inputs are those of each cycle in turn, then the starting values of the latches that have no
/// initial one. They come before every gate, so a node's index is its AIGER variable. Each of `roots`
/// becomes an output: an edge, and the number of clock steps after which it is read.
pub fn unroll(aig: &Aig, frames: usize, roots: &[(Edge, usize)]) -> Result<Aig, TooLarge> {
    let most = (MOST_NODES / (aig.nodes().len() + aig.constraints.len())).max(1);
    if frames > most {
        return Err(TooLarge { frames, most });
    }
    let each_cycle = |edges: &[Edge]| -> Vec<(Edge, usize)> {
        (0..frames)
            .flat_map(|frame| edges.iter().map(move |&edge| (edge, frame)))
            .collect()
    };
    let start: Vec<(Edge, usize)> = aig.latches().iter().map(|latch| (latch.state, 0)).collect();
    let mut unroller = Unroller::from_init(aig);
    let [_, _, outputs, constraints] = [
        &each_cycle(aig.inputs())[..],
        &start,
        roots,
        &each_cycle(&aig.constraints),
    ]
    .map(|edges| {
        edges
            .iter()
            .map(|&(edge, frame)| unroller.at(frame, edge))
            .collect()
    });
    (unroller.aig.outputs, unroller.aig.constraints) = (outputs, constraints);
    let ports = aig.inputs().len() as u32;
    let free_latches = (unroller.aig.inputs().len() - frames * aig.inputs().len()) as u32;
    let of_cycles = (0..frames).flat_map(|_| 0..ports);
    unroller.aig.ports = of_cycles.chain(ports..ports + free_latches).collect();
    Ok(unroller.aig)
}

/// The usual roots: the given latches after `frames` cycles, then the outputs during the last cycle.
pub fn last_values(
    aig: &Aig,
    frames: usize,
    latches: impl IntoIterator<Item = usize>,
) -> Vec<(Edge, usize)> {
    let state = latches
        .into_iter()
        .map(|at| (aig.latches()[at].state, frames));
    state
        .chain(aig.outputs.iter().map(|&output| (output, frames - 1)))
        .collect()
}
