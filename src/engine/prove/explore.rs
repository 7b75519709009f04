//! Simulation, the only source of refutations.
//!
//! A solver's counterexample is just a [`Script`]: it fixes the inputs that matter. The others are
//! random, and the run goes on at random after it, so one script often reaches many goals.

use std::sync::Arc;

use fastrand::Rng;

use super::certify;
use super::frontier::Frontier;
use super::runs::{self, Moment, Recording, Waypoint};
use super::system::System;
use super::territory::{Territory, Trip};
use crate::engine::aig::{Edge, LANES, Node, Simulator, Stimulus, Trace, every_lane, merge_lanes};
use crate::engine::sat::Stop;

/// Their inputs keep their habits however long the run is, as a timer needs.
pub const STEADY_LANES: u64 = 0x8080_8080_8080_8080;

/// In the first cycles of the first run nearly everything is new, and nothing is worth a waypoint.
const UNREMARKABLE_CYCLES: usize = 4;

/// Once the waypoints and their runs take this many bytes, no more are made.
const MOST_KEPT_BYTES: usize = 128 << 20;
/// Bounds the length of a run that is recorded.
const MOST_BYTES_OF_A_RUN: usize = 16 << 20;

#[derive(Clone, Default)]
pub struct Script {
    /// `None` is the initial state.
    pub from: Option<Arc<Waypoint>>,
    /// For each cycle, the input edges that must be true. The first may also name uninitialised latches.
    pub cycles: Vec<Vec<Edge>>,
}

pub struct Explorer<'a> {
    system: &'a System<'a>,
    simulator: Simulator<'a>,
    stimulus: Stimulus,
    rng: Rng,
    /// Without this, the recordings hold no inputs.
    pub keeps_traces: bool,
    recordings: Vec<Recording>,
    kept_bytes: usize,
    /// For each goal that has been reached, the end of a cycle in which it was true.
    pub reached: Vec<Option<Moment>>,
    /// Edges that no run has made true so far: the helpers, and each latch leaving its initial value.
    pub never_seen: Vec<Edge>,
    pub frontier: Frontier,
    /// The states in which something happened for the first time, oldest first.
    pub waypoints: Vec<Arc<Waypoint>>,
    /// Edges of which later runs are to note another state in which they are true.
    pub sought: Vec<Edge>,
}

/// Up to 64 scripts, while they are played.
struct Performance<'s> {
    scripts: &'s [Script],
    /// For each script, the lanes that follow it.
    lanes: Vec<u64>,
    /// The lanes in which an input keeps the value that a script last gave it. An address that
    /// took a solver to match then goes on matching.
    holding: u64,
    /// The lanes that broke a constraint in the last cycle.
    stuck: u64,
    cycle: usize,
    /// The cycles up to the last one in which anything new happened.
    eventful: usize,
    /// Earlier states are too like those that the scripts start in.
    notes_from: usize,
    recording: Recording,
    territory: Option<&'s mut Territory>,
}

impl<'a> Explorer<'a> {
    pub fn new(system: &'a System<'a>, seed: u64, keeps_traces: bool) -> Explorer<'a> {
        let flips = system.initial_cube().into_iter().map(|edge| !edge);
        Explorer {
            system,
            simulator: Simulator::new(&system.aig),
            stimulus: Stimulus::new(system.aig.inputs(), &system.rare, seed),
            rng: Rng::with_seed(!seed),
            keeps_traces,
            recordings: Vec::new(),
            kept_bytes: 0,
            reached: vec![None; system.goals.len()],
            never_seen: system.helpers.iter().copied().chain(flips).collect(),
            frontier: Frontier::new(&system.aig),
            waypoints: Vec::new(),
            sought: Vec::new(),
        }
    }

    pub fn trace(&self, end: Moment) -> Trace {
        runs::trace(&self.recordings, end)
    }

    /// For each goal, a run of the caller's circuit that reaches it and has been replayed.
    /// If no traces are kept, each is empty.
    pub fn refutations(&self, stop: &Stop) -> Vec<Option<Trace>> {
        if !self.keeps_traces {
            return self
                .reached
                .iter()
                .map(|end| end.map(|_| Trace::default()))
                .collect();
        }
        let ends = self.reached.iter().enumerate();
        let runs: Vec<(usize, Trace)> = ends
            .filter_map(|(goal, end)| Some((goal, self.trace((*end)?))))
            .collect();
        let claims: Vec<(Edge, &Trace)> = runs
            .iter()
            .map(|(goal, trace)| (self.system.goals[*goal], trace))
            .collect();
        let confirmed = certify::replay(&self.system.aig, &claims, stop);
        let mut refutations = vec![None; self.reached.len()];
        for ((goal, trace), is_confirmed) in runs.iter().zip(confirmed) {
            if is_confirmed {
                refutations[*goal] = Some(self.system.trace_in_source(trace));
            }
        }
        refutations
    }

    /// A solver's tick takes about as long as the simulation of a dozen gates.
    pub fn ticks_per_cycle(&self) -> u64 {
        let aig = &self.system.aig;
        let gates = aig.nodes().len() + 8 * aig.inputs().len() + 2 * aig.latches().len();
        (gates + self.frontier.watched().len()) as u64 / 12 + 10
    }

    /// Plays the scripts and `extra` random cycles, or less if all of the `open` goals are reached.
    /// Returns the ticks that it cost.
    pub fn play(&mut self, scripts: &[Script], extra: usize, open: &[usize], stop: &Stop) -> u64 {
        let mut ticks = 0;
        let extra = self.recordable(extra);
        let mut open = open.to_vec();
        for scripts in scripts.chunks(LANES) {
            let lengths = scripts.iter().map(|script| script.cycles.len());
            let length = lengths.max().unwrap_or(0);
            let mut performance = self.start(scripts, length + extra);
            for cycle in 0..length + extra {
                open.retain(|&goal| self.reached[goal].is_none());
                if open.is_empty() || cycle >= length && stop.is_requested() {
                    break;
                }
                self.step(&mut performance, &open);
            }
            ticks += self.finish(performance);
        }
        ticks
    }

    /// Plays a trip in each lane, and adds what they discover to the territory. Returns the ticks that it cost.
    pub fn travel(
        &mut self,
        territory: &mut Territory,
        trips: &[Trip],
        cycles: usize,
        open: &[usize],
    ) -> u64 {
        let script = |trip: &Trip| Script {
            from: trip.from.clone(),
            cycles: Vec::new(),
        };
        let scripts: Vec<Script> = trips.iter().map(script).collect();
        let mut performance = self.start(&scripts, cycles);
        for (trip, &lanes) in trips.iter().zip(&performance.lanes) {
            for &(input, manner) in &trip.manners {
                self.stimulus.set_manner(input, manner, lanes);
            }
        }
        performance.territory = Some(&mut *territory);
        let mut open = open.to_vec();
        for _ in 0..self.recordable(cycles) {
            open.retain(|&goal| self.reached[goal].is_none());
            self.step(&mut performance, &open);
        }
        let setting_out =
            LANES * (self.system.aig.inputs().len() + self.system.aig.latches().len()) / 4;
        self.finish(performance) + setting_out as u64 + territory.take_ticks()
    }

    /// Whether it has no room for more waypoints.
    pub fn is_full(&self) -> bool {
        self.kept_bytes > MOST_KEPT_BYTES
    }

    fn bytes_per_cycle(&self) -> usize {
        (self.system.aig.inputs().len() + 4) * size_of::<u64>()
    }

    fn recordable(&self, cycles: usize) -> usize {
        if self.keeps_traces {
            cycles.min(MOST_BYTES_OF_A_RUN / self.bytes_per_cycle())
        } else {
            cycles
        }
    }

    /// Returns the ticks that it cost.
    fn finish(&mut self, mut performance: Performance) -> u64 {
        if performance.eventful > 0 {
            performance.recording.cycles.truncate(performance.eventful);
            self.kept_bytes += performance.recording.cycles.len() * self.bytes_per_cycle()
                + size_of_val(&performance.recording.start[..]);
            self.recordings.push(performance.recording);
        }
        performance.cycle as u64 * self.ticks_per_cycle()
    }

    fn start<'s>(&mut self, scripts: &'s [Script], cycles: usize) -> Performance<'s> {
        let latches = self.system.aig.latches();
        let mut start: Vec<u64> = (latches.iter())
            .map(|latch| latch.init.map_or_else(|| self.rng.u64(..), every_lane))
            .collect();
        let lanes = Vec::from_iter((0..scripts.len()).map(|at| lanes_of(at, scripts.len())));
        for (script, &lanes) in scripts.iter().zip(&lanes) {
            if let Some(from) = &script.from {
                for (word, &one) in start.iter_mut().zip(&from.state) {
                    *word = merge_lanes(*word, every_lane(one), lanes);
                }
            }
            for &edge in script.cycles.first().into_iter().flatten() {
                if let Some(at) = self.system.aig.latch_index(edge) {
                    start[at] = merge_lanes(start[at], every_lane(!edge.is_negated()), lanes);
                }
            }
        }
        for (latch, &lanes) in latches.iter().zip(&start) {
            self.simulator.set(latch.state, lanes);
        }
        self.stimulus.change_habits(u64::MAX);
        let origin = |script: &Script| Some(script.from.as_ref()?.moment);
        Performance {
            scripts,
            lanes,
            holding: self.rng.u64(..) | self.rng.u64(..) | STEADY_LANES,
            stuck: 0,
            cycle: 0,
            eventful: 0,
            territory: None,
            notes_from: self.rng.usize(cycles / 4..=cycles),
            recording: Recording {
                origins: scripts.iter().map(origin).collect(),
                start,
                cycles: Vec::new(),
            },
        }
    }

    fn step(&mut self, performance: &mut Performance, open: &[usize]) {
        self.drive(performance);
        self.simulator.evaluate();
        let allowed = self.simulator.value(self.system.allowed);
        if self.keeps_traces {
            let inputs = self.system.aig.inputs().iter();
            let inputs = inputs.map(|&input| self.simulator.value(input)).collect();
            performance.recording.cycles.push((inputs, allowed));
        }
        for &goal in open {
            let lanes = self.simulator.value(self.system.goals[goal]) & allowed;
            if lanes != 0 {
                performance.eventful = performance.cycle + 1;
                self.reached[goal] = Some(Moment {
                    recording: self.recordings.len(),
                    cycles: performance.cycle + 1,
                    lane: lanes.trailing_zeros() as usize,
                });
            }
        }
        self.never_seen
            .retain(|&edge| self.simulator.value(edge) & allowed == 0);
        self.note_news(performance, allowed);
        self.note_sought(performance, allowed);
        self.note_places(performance, allowed);
        self.simulator.clock(allowed);
        performance.stuck = !allowed;
        performance.cycle += 1;
    }

    /// Makes waypoints of the lanes in which something is true for the first time.
    fn note_news(&mut self, performance: &mut Performance, allowed: u64) {
        let news = self.frontier.take_news(&self.simulator, allowed);
        let is_early = self.recordings.is_empty() && performance.cycle < UNREMARKABLE_CYCLES;
        if is_early || self.is_full() {
            return;
        }
        let known = self.waypoints.len();
        for (edge, lanes) in news {
            let mut made = self.waypoints[known..].iter();
            let fitting = made.position(|waypoint| lanes >> waypoint.moment.lane & 1 == 1);
            if fitting.is_none() && self.waypoints.len() - known <= performance.scripts.len() {
                let waypoint = self.waypoint(performance, lanes.trailing_zeros() as usize);
                self.waypoints.push(waypoint);
                performance.eventful = performance.cycle + 1;
            }
            let at = fitting.map_or(self.waypoints.len() - 1, |at| known + at);
            self.frontier.set_debut(edge, &self.waypoints[at]);
        }
    }

    fn note_sought(&mut self, performance: &mut Performance, allowed: u64) {
        if performance.cycle < performance.notes_from || self.is_full() {
            return;
        }
        for edge in std::mem::take(&mut self.sought) {
            let lanes = self.simulator.value(edge) & allowed;
            if lanes == 0 {
                self.sought.push(edge);
                continue;
            }
            let turn = self.rng.u32(..LANES as u32);
            let lane = (lanes.rotate_right(turn).trailing_zeros() + turn) as usize % LANES;
            let waypoint = self.waypoint(performance, lane);
            self.frontier.add_sighting(edge, waypoint);
            performance.eventful = performance.cycle + 1;
        }
    }

    fn note_places(&mut self, performance: &mut Performance, allowed: u64) {
        let Some(territory) = performance.territory.take() else {
            return;
        };
        for lane in territory.survey(&self.simulator, allowed) {
            // A chain of origins would keep every forgotten place alive.
            let place = Waypoint {
                origin: None,
                ..self.here(performance, lane)
            };
            territory.settle(lane, Arc::new(place), self.stimulus.manners(lane));
            performance.eventful = performance.cycle + 1;
        }
        performance.territory = Some(territory);
    }

    fn drive(&mut self, performance: &Performance) {
        let restless = if performance.cycle % 32 == 31 {
            self.rng.u64(..) & self.rng.u64(..) & !STEADY_LANES
        } else {
            0
        };
        // A lane whose habits break a constraint would stand still for good.
        if performance.stuck | restless != 0 {
            self.stimulus.change_habits(performance.stuck | restless);
        }
        self.stimulus.drive(&mut self.simulator);
        for (script, &lanes) in performance.scripts.iter().zip(&performance.lanes) {
            for &edge in script.cycles.get(performance.cycle).into_iter().flatten() {
                if let Node::Input(input) = self.system.aig.node(edge) {
                    self.simulator.set(edge, self.simulator.value(edge) | lanes);
                    let holding = lanes & performance.holding;
                    self.stimulus
                        .hold(input as usize, !edge.is_negated(), holding);
                }
            }
        }
    }

    fn waypoint(&mut self, performance: &Performance, lane: usize) -> Arc<Waypoint> {
        self.kept_bytes += self.system.aig.latches().len() + size_of_val(self.system.aig.inputs());
        Arc::new(self.here(performance, lane))
    }

    fn here(&self, performance: &Performance, lane: usize) -> Waypoint {
        let value = |edge: Edge| self.simulator.lane(edge, lane as u32);
        let aig = &self.system.aig;
        let script = &performance.scripts[lane % performance.scripts.len()];
        Waypoint {
            moment: Moment {
                recording: self.recordings.len(),
                cycles: performance.cycle,
                lane,
            },
            state: aig.latches().iter().map(|it| value(it.state)).collect(),
            inputs: Vec::from_iter(aig.inputs().iter().map(|&it| it.equals(value(it)))),
            origin: script.from.clone(),
        }
    }
}

/// Scripts share the lanes in turn.
fn lanes_of(script: usize, scripts: usize) -> u64 {
    (script..LANES)
        .step_by(scripts)
        .fold(0, |lanes, lane| lanes | 1 << lane)
}
