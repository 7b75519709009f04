//! Two flags that children put out, each of which waits for the other. No child's own check can see that.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::engine::prove::Verdict;
use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::formula::{Formula, edge};
use crate::lint::idle_outputs::{self, IdleOutput};
use crate::lint::simulation::{MIN_CYCLES, Simulation};
use crate::lint::suspicion::{Clarity, Stake, Suspicion, related};

/// The module is simulated once for each idle flag, but not if that comes to more gates than this.
const MOST_GATES: usize = 200_000;
const MOST_PAIRS: usize = 2;
const TICKS: u64 = 400_000;

pub fn suspicions(context: &Context) -> Vec<Suspicion> {
    let idle = idle_outputs::all(context);
    let is_flag = |&at: &usize| idle[at].site.is_flag && !is_wired(context, &idle[at]);
    let flags = Vec::from_iter((0..idle.len()).filter(is_flag));
    if flags.len() < 2 || flags.len() * context.circuit.aig.nodes().len() > MOST_GATES {
        return Vec::new();
    }
    let sets_off: BTreeMap<usize, Vec<bool>> = flags
        .par_iter()
        .map(|&flag| (flag, set_off_by(context, &idle[flag], &idle)))
        .collect();
    let is_stuck = |&(a, b): &(usize, usize)| {
        let is_apart = |&at: &usize| !sets_off[&a][at] && !sets_off[&b][at];
        let others = (0..idle.len()).filter(is_apart).map(|at| &idle[at]);
        stay_idle(context, [&idle[a], &idle[b]], others)
    };
    let pairs = flags
        .iter()
        .flat_map(|&a| flags.iter().map(move |&b| (a, b)));
    let circles = pairs.filter(|&(a, b)| a < b && sets_off[&a][b] && sets_off[&b][a]);
    let found = circles.take(MOST_PAIRS).find(is_stuck);
    Vec::from_iter(found.map(|(a, b)| suspicion([&idle[a], &idle[b]])))
}

fn is_wired(context: &Context, output: &IdleOutput) -> bool {
    edge(&context.circuit.aig, output.bit)
        .as_constant()
        .is_some()
}

/// For each of `idle`, whether it moves once `cause` does.
fn set_off_by(context: &Context, cause: &IdleOutput, idle: &[IdleOutput]) -> Vec<bool> {
    let circuit = context.model.experiment(&[cause.flip]).aig;
    let simulation = Simulation::new(&context.model, &circuit, MIN_CYCLES, context.stop);
    let moves = |output: &IdleOutput| simulation.constant(output.bit).is_none();
    idle.iter().map(moves).collect()
}

fn either_moves(pair: [&IdleOutput; 2]) -> Formula {
    Formula::Any(pair.map(|it| Formula::Bit(it.bit, !it.value)).into())
}

/// A handshake that nothing starts may be switched off on purpose. So the proof has to hold with every
/// tie-off and parameter free, and the `others` too.
fn stay_idle<'o>(
    context: &Context,
    pair: [&IdleOutput; 2],
    others: impl Iterator<Item = &'o IdleOutput<'o>>,
) -> bool {
    let mut free = context.overrides(|site| site.is_optional);
    free.extend(others.map(|it| it.flip));
    let mut relaxed = context.model.relaxed(&free, false).aig;
    let verdicts = context.decide_within(&mut relaxed, [&either_moves(pair)], TICKS);
    context.count_undecided(usize::from(verdicts[0] == Verdict::Undecided));
    matches!(verdicts[0], Verdict::Proved(_))
}

fn suspicion(pair: [&IdleOutput; 2]) -> Suspicion {
    let [one, other] = pair.map(|it| &it.site.text);
    let waits = |output: &IdleOutput, awaited: &str| {
        let (name, value) = (&output.site.text, u8::from(output.value));
        let label = format!("`{name}` stays {value} until `{awaited}` changes");
        related(&output.site.location, label)
    };
    let tests = pair.map(|it| format!("{} == {}", it.site.text, u8::from(it.value)));
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Trap,
        signals: vec![one.clone(), other.clone()],
        known_cause: Some(waits(pair[0], other)),
        ..Suspicion::new(
            Rule::Trap,
            either_moves(pair),
            format!("`{one}` and `{other}` wait for each other, so neither ever changes"),
            tests.join(" && "),
            waits(pair[1], one),
        )
    }
}
