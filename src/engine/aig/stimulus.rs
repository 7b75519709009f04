//! Random inputs that reach further than coin flips do.
//!
//! A timer needs its enable held for hundreds of cycles, and a queue fills only when writes
//! outnumber reads. So in each lane an input has a habit: fair, mostly 0, mostly 1, or fixed.

use fastrand::Rng;

use super::{Edge, Simulator, every_lane, merge_lanes};

/// Lanes 0..16 are fair throughout; 16..40 mix all habits; 40..64 hold most inputs still.
const FAIR_LANES: u64 = 0xffff;
const STILL_LANES: u64 = !0 << 40;

/// The lanes in which a rare edge may be true at all.
const RARE_LANES: u64 = 0x0003_0000_000f_000f;

struct Habit {
    input: Edge,
    usual: u64,
    fair: u64,
    straying: u64,
}

/// The habit of one input in one lane.
#[derive(Clone, Copy)]
pub struct Manner {
    usual: bool,
    is_fair: bool,
    strays: bool,
}

pub struct Stimulus {
    rng: Rng,
    habits: Vec<Habit>,
    rare: Vec<Edge>,
}

impl Stimulus {
    /// Each of `rare` is an input, or its negation, that should seldom be true, such as a reset.
    pub fn new(inputs: &[Edge], rare: &[Edge], seed: u64) -> Stimulus {
        let habit = |&input: &Edge| Habit {
            input,
            usual: 0,
            fair: 0,
            straying: 0,
        };
        let habits = inputs.iter().map(habit).collect();
        let mut stimulus = Stimulus {
            rng: Rng::with_seed(seed),
            habits,
            rare: rare.to_vec(),
        };
        stimulus.change_habits(u64::MAX);
        stimulus
    }

    /// Draws new habits for the given lanes.
    pub fn change_habits(&mut self, lanes: u64) {
        // Neighbouring inputs are mostly one bus, and all 0 and all 1 are its telling values.
        let mut usual = 0;
        let mut fair = 0;
        let mut straying = 0;
        let mut redraw = u64::MAX;
        let scattered = self.rng.u64(..);
        for habit in &mut self.habits {
            let mut random = || self.rng.u64(..);
            usual = merge_lanes(usual, random(), redraw);
            fair = merge_lanes(
                fair,
                random() & (random() | !STILL_LANES) | FAIR_LANES,
                redraw,
            );
            straying = merge_lanes(straying, random() | !STILL_LANES, redraw);
            redraw = scattered | random() & random() & random();
            habit.usual = merge_lanes(habit.usual, usual, lanes);
            habit.fair = merge_lanes(habit.fair, fair, lanes);
            habit.straying = merge_lanes(habit.straying, straying, lanes);
        }
    }

    /// Makes an input, by its position, keep a value in the given lanes until their habits change.
    pub fn hold(&mut self, input: usize, value: bool, lanes: u64) {
        let habit = &mut self.habits[input];
        habit.usual = merge_lanes(habit.usual, every_lane(value), lanes);
        habit.fair &= !lanes;
        habit.straying &= !lanes;
    }

    /// One for each input.
    pub fn manners(&self, lane: usize) -> Vec<Manner> {
        let manner = |habit: &Habit| Manner {
            usual: habit.usual >> lane & 1 == 1,
            is_fair: habit.fair >> lane & 1 == 1,
            strays: habit.straying >> lane & 1 == 1,
        };
        self.habits.iter().map(manner).collect()
    }

    pub fn set_manner(&mut self, input: usize, manner: Manner, lanes: u64) {
        let habit = &mut self.habits[input];
        habit.usual = merge_lanes(habit.usual, every_lane(manner.usual), lanes);
        habit.fair = merge_lanes(habit.fair, every_lane(manner.is_fair), lanes);
        habit.straying = merge_lanes(habit.straying, every_lane(manner.strays), lanes);
    }

    /// Sets every input for one cycle.
    pub fn drive(&mut self, simulator: &mut Simulator) {
        let mut random = || self.rng.u64(..);
        for habit in &self.habits {
            let coin = random();
            let stray = coin & random() & random() & random() & habit.straying;
            simulator.set(
                habit.input,
                merge_lanes(habit.usual ^ stray, coin, habit.fair),
            );
        }
        for &edge in &self.rare {
            simulator.set(edge, random() & random() & random() & RARE_LANES);
        }
    }
}
