//! When a hunt for long runs no longer pays.

use super::Options;

/// The hunt may go the effort of the open goals without reaching one. Of those it counts up to this
/// many times the number that get the full effort.
const GOALS_COUNTED: usize = 2;
/// All hunts together get this many times as much.
const HUNTS_IN_ALL: u64 = 5;
/// A step in a large circuit costs more than a goal's share, so one is granted for this many ticks of that.
const TICKS_PER_GRANTED_STEP: u64 = 250_000;
/// In a small circuit, steps are so cheap that their number ends the hunt.
const MOST_STEPS_PER_GRANT: u64 = 12;

#[derive(Clone, Copy)]
pub struct Step {
    pub ticks: u64,
    pub has_reached_a_goal: bool,
}

pub struct Patience {
    most_goals: usize,
    expects_runs: bool,
    ticks_left: u64,
    /// Since the last step that reached a goal.
    ticks_in_vain: u64,
    steps_in_vain: u64,
}

impl Patience {
    pub fn new(options: &Options) -> Patience {
        let most_goals = options.goals_at_full_effort.saturating_mul(GOALS_COUNTED);
        let ticks_in_vain = options.ticks_per_goal.saturating_mul(most_goals as u64);
        Patience {
            most_goals,
            expects_runs: options.expects_runs,
            ticks_left: ticks_in_vain.saturating_mul(HUNTS_IN_ALL),
            ticks_in_vain: 0,
            steps_in_vain: 0,
        }
    }

    /// Whether another step is worth its `cost`, in a round that gives each open goal `ticks`.
    pub fn allows(&self, cost: u64, open_goals: usize, ticks: u64) -> bool {
        let granted_steps = ticks / TICKS_PER_GRANTED_STEP + u64::from(self.expects_runs);
        let granted_ticks = ticks.saturating_mul(open_goals.min(self.most_goals) as u64);
        let is_granted =
            self.steps_in_vain < granted_steps || self.ticks_in_vain + cost <= granted_ticks;
        let is_stuck = self.steps_in_vain >= MOST_STEPS_PER_GRANT * granted_steps.max(1);
        open_goals > 0 && self.ticks_left > 0 && is_granted && !is_stuck
    }

    pub fn record(&mut self, step: Step) {
        self.ticks_left = self.ticks_left.saturating_sub(step.ticks);
        if step.has_reached_a_goal {
            self.ticks_in_vain = 0;
            self.steps_in_vain = 0;
        } else {
            self.ticks_in_vain += step.ticks;
            self.steps_in_vain += 1;
        }
    }
}
