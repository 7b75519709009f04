//! The prover against explicit reachability, and on the shapes that the lint asks about.

use fastrand::Rng;

use super::explore::Explorer;
use super::ic3::Attempt;
use super::*;
use crate::engine::aig::Simulator;

/// Up to 7 latches and 3 inputs, with some constraints and uninitialised latches. The goals are its outputs.
pub fn random_circuit(seed: u64) -> Aig {
    let mut rng = Rng::with_seed(seed);
    let mut aig = Aig::default();
    let mut edges = vec![Edge::FALSE];
    edges.extend((0..rng.usize(0..4)).map(|_| aig.add_input()));
    edges.extend((0..rng.usize(1..8)).map(|_| {
        aig.add_latch(if rng.u8(..6) > 0 {
            Some(rng.bool())
        } else {
            None
        })
    }));
    let pick =
        |rng: &mut Rng, edges: &[Edge]| edges[rng.usize(..edges.len())].negate_if(rng.bool());
    for _ in 0..rng.usize(5..50) {
        let a = pick(&mut rng, &edges);
        let b = pick(&mut rng, &edges);
        let gate = if rng.u8(..3) == 0 {
            aig.xor(a, b)
        } else {
            aig.and(a, b)
        };
        if gate.as_constant().is_none() {
            edges.push(gate);
        }
    }
    for latch in 0..aig.latches().len() {
        aig.set_next(latch, pick(&mut rng, &edges));
    }
    aig.constraints = (0..rng.usize(..6).saturating_sub(3))
        .map(|_| pick(&mut rng, &edges))
        .collect();
    let states: Vec<Edge> = aig.latches().iter().map(|latch| latch.state).collect();
    for _ in 0..8 {
        let pool = if rng.bool() { &states } else { &edges };
        let goal = aig.all((0..rng.usize(1..5)).map(|_| pick(&mut rng, pool)));
        aig.outputs.push(goal);
    }
    aig
}

/// Calls `visit` with each state and input that meets the constraints, evaluated.
pub fn each_cycle(aig: &Aig, state: usize, mut visit: impl FnMut(&Simulator, usize)) {
    let mut simulator = Simulator::new(aig);
    for inputs in 0..1 << aig.inputs().len() {
        let leaves = aig
            .inputs()
            .iter()
            .copied()
            .chain(aig.latches().iter().map(|latch| latch.state));
        for (bit, leaf) in leaves.enumerate() {
            simulator.set_all_lanes(leaf, (state << aig.inputs().len() | inputs) >> bit & 1 == 1);
        }
        simulator.evaluate();
        let next = aig.latches().iter().rev().fold(0, |next, it| {
            next << 1 | usize::from(simulator.lane(it.next, 0))
        });
        if simulator.allowed_lanes() != 0 {
            visit(&simulator, next);
        }
    }
}

pub fn initial_states(aig: &Aig) -> Vec<usize> {
    let fits = |state: &usize| {
        aig.latches()
            .iter()
            .enumerate()
            .all(|(bit, latch)| latch.init != Some(state >> bit & 1 == 0))
    };
    (0..1 << aig.latches().len()).filter(fits).collect()
}

/// The fewest clock steps after which `goal` can be true, by breadth-first search.
pub fn distance(aig: &Aig, goal: Edge) -> Option<usize> {
    let mut queue: Vec<(usize, usize)> = initial_states(aig)
        .into_iter()
        .map(|state| (state, 0))
        .collect();
    let mut done = 0;
    while let Some(&(state, steps)) = queue.get(done) {
        let mut found = false;
        each_cycle(aig, state, |simulator, next| {
            found |= simulator.lane(goal, 0);
            if queue.iter().all(|&(seen, _)| seen != next) {
                queue.push((next, steps + 1));
            }
        });
        if found {
            return Some(steps);
        }
        done += 1;
    }
    None
}

fn assert_inductive(aig: &Aig, goal: Edge, proof: &Proof) {
    let holds = |simulator: &Simulator| {
        let satisfied = |lemma: &Vec<Edge>| lemma.iter().any(|&edge| simulator.lane(edge, 0));
        !simulator.lane(goal, 0) && proof.lemmas.iter().all(satisfied)
    };
    let mut entered = initial_states(aig);
    for state in 0..1 << aig.latches().len() {
        each_cycle(aig, state, |simulator, next| {
            if holds(simulator) {
                entered.push(next);
            }
        });
    }
    entered.sort_unstable();
    entered.dedup();
    for state in entered {
        each_cycle(aig, state, |simulator, _| assert!(holds(simulator)));
    }
}

fn assert_reaches(aig: &Aig, goal: Edge, trace: &Trace) {
    assert!(
        aig.latches()
            .iter()
            .zip(&trace.start)
            .all(|(latch, &value)| latch.init != Some(!value))
    );
    let mut last = false;
    Simulator::new(aig).replay(trace, |simulator| {
        assert_ne!(simulator.allowed_lanes(), 0);
        last = simulator.lane(goal, 0);
    });
    assert!(last);
}

#[test]
fn verdicts_match_explicit_reachability() {
    for seed in 0..600 {
        let aig = random_circuit(seed);
        let (goals, helpers) = aig.outputs.split_at(6);
        let options = Options {
            helpers: helpers.to_vec(),
            seed,
            ..Options::default()
        };
        for (&goal, verdict) in goals
            .iter()
            .zip(decide(&aig, goals, &options, &Stop::default()))
        {
            assert_eq!(
                matches!(verdict, Verdict::Proved(_)),
                distance(&aig, goal).is_none(),
                "seed {seed}"
            );
            match verdict {
                Verdict::Proved(proof) => assert_inductive(&aig, goal, &proof),
                Verdict::Refuted(trace) => assert_reaches(&aig, goal, &trace),
                Verdict::Undecided => panic!("seed {seed} is undecided"),
            }
        }
    }
}

#[test]
fn ic3_alone_matches_explicit_reachability() {
    for seed in 0..1500 {
        let aig = random_circuit(seed);
        let system = System::new(&aig, &aig.outputs, &Options::default());
        for (at, &goal) in aig.outputs.iter().enumerate() {
            match ic3::check(
                &system,
                &[],
                system.goals[at],
                &Default::default(),
                &Budget::unlimited(),
            ) {
                Attempt::Holds(_) => assert_eq!(distance(&aig, goal), None, "seed {seed}"),
                Attempt::Fails(script) => {
                    let mut explorer = Explorer::new(&system, seed, false);
                    explorer.play(&[script], 0, &[at], &Stop::default());
                    assert!(explorer.reached[at].is_some(), "seed {seed}");
                }
                Attempt::OutOfBudget(_) => panic!("seed {seed} is undecided"),
            }
        }
    }
}

#[test]
fn search_finds_a_shortest_trace() {
    for seed in 0..600 {
        let aig = random_circuit(seed);
        for &goal in &aig.outputs {
            let trace = search(&aig, goal, 5, &Budget::unlimited());
            let steps = trace.as_ref().map(|trace| trace.inputs.len() - 1);
            assert_eq!(
                steps,
                distance(&aig, goal).filter(|&steps| steps <= 5),
                "seed {seed}"
            );
            trace.inspect(|trace| assert_reaches(&aig, goal, trace));
        }
    }
}

pub fn equals(aig: &mut Aig, word: &[Edge], value: u64) -> Edge {
    aig.all(
        word.iter()
            .enumerate()
            .map(|(bit, edge)| edge.equals(value >> bit & 1 == 1)),
    )
}

/// Returns to 0 after `last`.
pub fn counter(aig: &mut Aig, counts: Edge, width: usize, last: u64) -> Vec<Edge> {
    let first = aig.latches().len();
    let word: Vec<Edge> = (0..width).map(|_| aig.add_latch(Some(false))).collect();
    let mut carry = counts;
    let at_end = equals(aig, &word, last);
    for (bit, &state) in word.iter().enumerate() {
        let sum = aig.xor(state, carry);
        let next = aig.and(sum, !at_end);
        aig.set_next(first + bit, next);
        carry = aig.and(carry, state);
    }
    word
}

fn counter_of_an_input(aig: &mut Aig, width: usize, last: u64) -> Vec<Edge> {
    let counts = aig.add_input();
    counter(aig, counts, width, last)
}

/// Up to 3 counters and 3 flags, each driven by inputs or by what came before. The goals are its outputs.
pub fn random_timers(seed: u64) -> Aig {
    let mut rng = Rng::with_seed(seed);
    let mut aig = Aig::default();
    let mut events = vec![Edge::TRUE, aig.add_input(), aig.add_input()];
    for _ in 0..rng.usize(1..4) {
        let width = rng.usize(2..9);
        let counts = *rng.choice(&events).unwrap();
        let word = counter(&mut aig, counts, width, rng.u64(..1 << width));
        events.extend([(); 2].map(|()| equals(&mut aig, &word, rng.u64(..1 << width))));
        let flag = aig.add_latch(Some(false));
        let [sets, clears] = [(); 2].map(|()| *rng.choice(&events[1..]).unwrap());
        let next = aig.mux(flag, !clears, sets);
        aig.set_next(aig.latches().len() - 1, next);
        events.push(flag);
    }
    if rng.u8(..4) == 0 {
        aig.constraints.push(!*rng.choice(&events[3..]).unwrap());
    }
    for _ in 0..8 {
        let goal = aig.all([(); 2].map(|()| *rng.choice(&events).unwrap()));
        aig.outputs.push(goal);
    }
    aig
}

#[test]
fn counters_are_settled_or_left_undecided() {
    let mut aig = Aig::default();
    let short = counter_of_an_input(&mut aig, 8, 199);
    let long = counter_of_an_input(&mut aig, 32, 100_000_000);
    let mut goals = [199, 200, 255]
        .map(|value| equals(&mut aig, &short, value))
        .to_vec();
    goals.push(equals(&mut aig, &long, 100_000_000));
    let verdicts = decide(&aig, &goals, &Options::default(), &Stop::default());
    let [
        Verdict::Refuted(_),
        Verdict::Proved(_),
        Verdict::Proved(proof),
        Verdict::Undecided,
    ] = &verdicts[..]
    else {
        panic!("{verdicts:?}");
    };
    assert!(
        proof
            .lemmas
            .iter()
            .flatten()
            .all(|edge| edge.node() < long[0].node())
    );
}

#[test]
fn verdicts_do_not_depend_on_the_number_of_threads() {
    let mut aig = Aig::default();
    let word = counter_of_an_input(&mut aig, 11, 700);
    let goals: Vec<Edge> = (0..40)
        .map(|step| equals(&mut aig, &word, 50 * step))
        .collect();
    let options = Options {
        ticks_per_goal: 100_000,
        ..Options::default()
    };
    let [alone, together] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| decide(&aig, &goals, &options, &Stop::default()))
    });
    assert_eq!(alone, together);
}

#[test]
fn the_check_rejects_a_false_invariant() {
    let mut aig = Aig::default();
    let word = counter_of_an_input(&mut aig, 4, 9);
    for goal in [equals(&mut aig, &word, 0), equals(&mut aig, &word, 7)] {
        let goals = [goal];
        let system = System::new(&aig, &goals, &Options::default());
        let claim = induction::Invariant {
            clause: system.clause_against(system.goals[0]),
            needs: vec![0],
        };
        assert_eq!(
            certify::proofs(&system, &[claim], &[Some(0)], u64::MAX, &Stop::default()),
            [None]
        );
    }
}

#[test]
fn induction_over_many_guesses_keeps_the_inductive_ones() {
    // Two long shift registers: one is fed 0, and the other an input.
    let mut aig = Aig::default();
    let mut ends = [Edge::FALSE, aig.add_input()];
    let mut latches = Vec::new();
    for at in 0..100 {
        latches.push(aig.add_latch(Some(false)));
        aig.set_next(at, std::mem::replace(&mut ends[at % 2], latches[at]));
    }
    let system = System::new(&aig, &latches, &Options::default());
    let guesses: Vec<Vec<Edge>> = system.goals.iter().map(|&goal| vec![!goal]).collect();
    let induction = induction::Induction::new(&system, system.goals.iter().copied());
    let survivors = induction.prove(&[], &guesses, guesses.len(), u64::MAX, &Budget::unlimited());
    assert!(
        survivors
            .numbers
            .iter()
            .enumerate()
            .all(|(at, number)| number.is_some() == (at % 2 == 0))
    );
}

/// Sleeps for 300 cycles, and then opens one stage for each of `keys` that is given in turn.
/// Each key must be held for `wait` cycles, so the last stage is hundreds of exact cycles away.
fn lock(aig: &mut Aig, keys: &[u64], wait: usize) -> Vec<Edge> {
    let word: Vec<Edge> = (0..32).map(|_| aig.add_input()).collect();
    let delayed = |aig: &mut Aig, edge: Edge| {
        let state = aig.add_latch(Some(false));
        aig.set_next(aig.latches().len() - 1, edge);
        state
    };
    let mut is_open = (0..300).fold(Edge::TRUE, |edge, _| delayed(aig, edge));
    let mut stages = Vec::new();
    for &key in keys {
        let fits = equals(aig, &word, key);
        for _ in 0..wait {
            let goes_on = aig.and(is_open, fits);
            is_open = delayed(aig, goes_on);
        }
        let stage = aig.add_latch(Some(false));
        let next = aig.or(stage, is_open);
        aig.set_next(aig.latches().len() - 1, next);
        is_open = stage;
        stages.push(stage);
    }
    stages
}

fn hunted<'a>(system: &'a System<'a>, seed: u64, steps: usize) -> Explorer<'a> {
    let mut explorer = Explorer::new(system, seed, true);
    let open = Vec::from_iter(0..system.goals.len());
    let mut steps_left = 0..steps;
    let goes_on = |_, _| steps_left.next().is_some();
    hunt::Hunter::new(system, seed).run(&mut explorer, open, &Stop::default(), goes_on);
    explorer
}

#[test]
fn a_long_and_exact_run_is_found_step_by_step() {
    let mut rng = Rng::with_seed(1);
    let keys: Vec<u64> = (0..12).map(|_| u64::from(rng.u32(..))).collect();
    let mut aig = Aig::default();
    let stages = lock(&mut aig, &keys, 20);
    let system = System::new(&aig, &stages, &Options::default());
    let explorer = hunted(&system, 0, 100);
    for (&goal, end) in stages.iter().zip(&explorer.reached) {
        let trace = explorer.trace(end.expect("every stage opens"));
        assert_reaches(&aig, goal, &system.trace_in_source(&trace));
    }
}

/// Samples its input once in 32 cycles. It counts the bits while each is the parity of the count,
/// and else starts afresh. The result is true after `length` good bits.
fn receiver(aig: &mut Aig, length: u64) -> Edge {
    let line = aig.add_input();
    let divider = counter(aig, Edge::TRUE, 5, 31);
    let samples = equals(aig, &divider, 31);
    let first = aig.latches().len();
    let count = counter(aig, samples, 7, length);
    let is_wrong = count.iter().fold(line, |sum, &bit| aig.xor(sum, bit));
    let fails = aig.and(samples, is_wrong);
    for at in first..aig.latches().len() {
        let next = aig.and(aig.latches()[at].next, !fails);
        aig.set_next(at, next);
    }
    equals(aig, &count, length)
}

#[test]
fn a_long_serial_frame_is_found_bit_by_bit() {
    let mut aig = Aig::default();
    let goals = [receiver(&mut aig, 100)];
    let system = System::new(&aig, &goals, &Options::default());
    let explorer = hunted(&system, 0, 24);
    let trace = explorer.trace(explorer.reached[0].expect("the frame ends"));
    assert_reaches(&aig, goals[0], &system.trace_in_source(&trace));
}

#[test]
fn a_timer_behind_a_serial_frame_is_waited_out() {
    let mut aig = Aig::default();
    let has_ended = receiver(&mut aig, 100);
    let is_running = aig.add_latch(Some(false));
    let next = aig.or(is_running, has_ended);
    aig.set_next(aig.latches().len() - 1, next);
    let timer = counter(&mut aig, is_running, 20, 1_000_000);
    let goals = [1_000_000, 1_000_001].map(|value| equals(&mut aig, &timer, value));
    let system = System::new(&aig, &goals, &Options::default());
    let mut explorer = Explorer::new(&system, 0, false);
    let mut steps_left = 0..64;
    let goes_on = |_, _| steps_left.next().is_some();
    hunt::Hunter::new(&system, 0).run(&mut explorer, vec![0, 1], &Stop::default(), goes_on);
    assert!(explorer.reached[0].is_some());
    assert!(explorer.reached[1].is_none());
}

#[test]
fn a_timer_in_a_large_circuit_is_waited_out() {
    let mut aig = Aig::default();
    let timer = counter_of_an_input(&mut aig, 16, 20_000);
    let has_run_out = equals(&mut aig, &timer, 20_000);
    let has_overrun = equals(&mut aig, &timer, 20_001);
    let mut idle = Vec::new();
    for _ in 0..3_000 {
        let input = aig.add_input();
        let state = aig.add_latch(Some(false));
        let next = aig.and(input, has_run_out);
        aig.set_next(aig.latches().len() - 1, next);
        idle.push(state);
    }
    let goals = [aig.any(idle), has_overrun];
    let system = System::new(&aig, &goals, &Options::default());
    let mut explorer = Explorer::new(&system, 0, false);
    let mut steps_left = 0..32;
    let goes_on = |_, _| steps_left.next().is_some();
    hunt::Hunter::new(&system, 0).run(&mut explorer, vec![0, 1], &Stop::default(), goes_on);
    assert!(explorer.reached[0].is_some());
    assert!(explorer.reached[1].is_none());
}

#[test]
fn long_and_nested_timers_are_waited_out() {
    let mut aig = Aig::default();
    let long = counter_of_an_input(&mut aig, 32, 3_000_000_000);
    let divider = counter(&mut aig, Edge::TRUE, 26, 49_999_999);
    let tick = equals(&mut aig, &divider, 49_999_999);
    let seconds = counter(&mut aig, tick, 6, 59);
    let options = Options {
        wants_traces: false,
        ..Options::default()
    };
    for (word, last) in [(long, 3_000_000_000), (seconds, 59)] {
        let goals = [last, last + 1].map(|value| equals(&mut aig, &word, value));
        let verdicts = decide(&aig, &goals, &options, &Stop::default());
        let [Verdict::Refuted(_), Verdict::Proved(_)] = verdicts[..] else {
            panic!("{last}: {verdicts:?}");
        };
    }
}

#[test]
fn waiting_reaches_nothing_that_cannot_be_reached() {
    let mut unreachable = 0;
    for seed in 0..60 {
        let aig = random_timers(seed);
        if aig.latches().len() > 14 {
            continue;
        }
        let system = System::new(&aig, &aig.outputs, &Options::default());
        let mut explorer = Explorer::new(&system, seed, false);
        let open = Vec::from_iter(0..system.goals.len());
        let mut steps_left = 0..12;
        let goes_on = |_, _| steps_left.next().is_some();
        hunt::Hunter::new(&system, seed).run(&mut explorer, open, &Stop::default(), goes_on);
        for (&goal, end) in aig.outputs.iter().zip(&explorer.reached) {
            if distance(&aig, goal).is_none() {
                assert!(end.is_none(), "seed {seed}");
                unreachable += 1;
            }
        }
    }
    assert!(unreachable > 20, "{unreachable}");
}

#[test]
fn the_hunt_alone_reaches_just_what_can_be_reached() {
    for seed in 0..300 {
        let aig = random_circuit(seed);
        let system = System::new(&aig, &aig.outputs, &Options::default());
        let explorer = hunted(&system, seed, 3);
        for (&goal, end) in aig.outputs.iter().zip(&explorer.reached) {
            match end {
                Some(end) => {
                    assert_reaches(&aig, goal, &system.trace_in_source(&explorer.trace(*end)))
                }
                None => assert_eq!(distance(&aig, goal), None, "seed {seed}"),
            }
        }
    }
}

#[test]
fn what_induction_alone_proves_is_true() {
    let options = Options {
        only_induction: true,
        ..Options::default()
    };
    let mut proofs = 0;
    for seed in 0..300 {
        let aig = random_circuit(seed);
        let verdicts = decide(&aig, &aig.outputs, &options, &Stop::default());
        for (&goal, verdict) in aig.outputs.iter().zip(verdicts) {
            if let Verdict::Proved(proof) = verdict {
                assert_inductive(&aig, goal, &proof);
                proofs += 1;
            }
        }
    }
    assert!(proofs > 300, "{proofs}");
}
