//! An output of a child that never moves is a tie-off to its parent. If that is a fault, the child has the finding.
//! But two children may each wait for the other, and only the parent can see that.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::simulation::{MIN_CYCLES, Simulation};
use crate::netlist::map::{Probe, Site, SiteKind};

/// The search for a circle simulates the module once for each idle flag, and is left out beyond this many gates in all.
const MOST_GATES: usize = 500_000;
/// Each takes a proof.
const MOST_PAIRS: usize = 2;
const TICKS: u64 = 400_000;

pub struct IdleOutput<'a> {
    site: &'a Site,
    bit: Probe,
    value: bool,
    /// The override that inverts it.
    pub flip: Probe,
}

/// Two idle flags of which each would set off the other.
pub struct Circle<'a> {
    pub flags: [&'a str; 2],
    /// The idle outputs that neither would set off.
    pub outside: Vec<IdleOutput<'a>>,
}

pub fn all<'a>(context: &Context<'a>) -> Vec<IdleOutput<'a>> {
    let sites = context.map.sites.iter();
    let mut idle = Vec::new();
    for site in sites.filter(|site| site.kind == SiteKind::Boundary) {
        for (&bit, &flip) in site.flipped.iter().zip(&site.force) {
            idle.extend(context.simulation.constant(bit).map(|value| IdleOutput {
                site,
                bit,
                value,
                flip,
            }));
        }
    }
    idle
}

pub fn circle<'a>(context: &Context<'a>) -> Option<Circle<'a>> {
    let idle = all(context);
    let flags = Vec::from_iter((0..idle.len()).filter(|&at| idle[at].site.flipped.len() == 1));
    if flags.len() < 2 || flags.len() * context.circuit.aig.nodes().len() > MOST_GATES {
        return None;
    }
    let sets_off: BTreeMap<usize, Vec<bool>> = flags
        .par_iter()
        .map(|&flag| (flag, set_off_by(context, &idle[flag], &idle)))
        .collect();
    let pairs = flags
        .iter()
        .flat_map(|&a| flags.iter().map(move |&b| (a, b)));
    let (one, other) = pairs
        .filter(|&(a, b)| a < b && sets_off[&a][b] && sets_off[&b][a])
        .take(MOST_PAIRS)
        .find(|&(a, b)| never_move(context, [&idle[a], &idle[b]]))?;
    let flags = [one, other].map(|at| idle[at].site.text.as_str());
    let outside = idle.into_iter().enumerate();
    let outside = outside.filter(|&(at, _)| !sets_off[&one][at] && !sets_off[&other][at]);
    Some(Circle {
        flags,
        outside: outside.map(|(_, output)| output).collect(),
    })
}

/// For each of `idle`, whether it moves once `cause` does.
fn set_off_by(context: &Context, cause: &IdleOutput, idle: &[IdleOutput]) -> Vec<bool> {
    let circuit = context.model.experiment(&[cause.flip]).aig;
    let simulation = Simulation::new(&context.model, &circuit, MIN_CYCLES, context.stop);
    let moves = |output: &IdleOutput| simulation.constant(output.bit).is_none();
    idle.iter().map(moves).collect()
}

/// What simulation has not seen may just be rare.
fn never_move(context: &Context, outputs: [&IdleOutput; 2]) -> bool {
    let moves = Formula::Any(outputs.map(|it| Formula::Bit(it.bit, !it.value)).into());
    let verdicts = context.decide_within(&mut context.circuit.aig.clone(), [&moves], TICKS);
    matches!(verdicts[..], [Verdict::Proved(_)])
}
