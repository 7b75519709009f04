//! Two kinds of limit. Ticks count work, so a result is the same on any machine.
//! A [`Stop`] is the wall-clock backstop and the way to cancel.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A request to stop, shared between threads: by a flag, a deadline, or a parent's request.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
    parent: Option<Arc<Stop>>,
}

impl Stop {
    /// A stop that follows this one, and also fires after `time` if that is given.
    pub fn child(&self, time: Option<Duration>) -> Stop {
        Stop {
            flag: Arc::default(),
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            parent: Some(Arc::new(self.clone())),
        }
    }

    /// Stops this, its clones and its children.
    pub fn request(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether a deadline is at most this far away.
    pub(crate) fn fires_within(&self, time: Duration) -> bool {
        self.deadline
            .is_some_and(|at| at.saturating_duration_since(Instant::now()) <= time)
            || self.parent.as_ref().is_some_and(|up| up.fires_within(time))
    }

    /// Whether work should end now.
    pub fn is_requested(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|at| Instant::now() >= at)
            || self.parent.as_ref().is_some_and(|up| up.is_requested())
    }
}

/// The work that one task may still do. A tick is roughly one cache miss in the solver.
#[derive(Debug)]
pub struct Budget {
    ticks: Cell<u64>,
    stop: Stop,
}

impl Budget {
    /// Ends after `ticks`, or when `stop` fires.
    pub fn new(ticks: u64, stop: &Stop) -> Budget {
        Budget {
            ticks: Cell::new(ticks),
            stop: stop.clone(),
        }
    }

    /// Ends `time` from now.
    pub fn of_time(time: Duration) -> Budget {
        Budget::new(u64::MAX, &Stop::default().child(Some(time)))
    }

    /// Never ends.
    pub fn unlimited() -> Budget {
        Budget::new(u64::MAX, &Stop::default())
    }

    pub(crate) fn charge(&self, ticks: u64) {
        self.ticks.set(self.ticks.get().saturating_sub(ticks));
    }

    /// Charges `ticks`, and gives `None` if that leaves none. It does not look at the clock.
    pub(crate) fn pay(&self, ticks: u64) -> Option<()> {
        self.charge(ticks);
        (self.ticks.get() > 0).then_some(())
    }

    /// Gives `task` at most `ticks` of this budget, and charges what it used.
    pub(crate) fn with_at_most<T>(&self, ticks: u64, task: impl FnOnce(&Budget) -> T) -> T {
        let given = ticks.min(self.ticks_left());
        let share = Budget::new(given, &self.stop);
        let result = task(&share);
        self.charge(given - share.ticks_left());
        result
    }

    pub(crate) fn ticks_left(&self) -> u64 {
        self.ticks.get()
    }

    /// Whether the budget has ended.
    pub fn is_spent(&self) -> bool {
        self.ticks.get() == 0 || self.stop.is_requested()
    }

    pub(crate) fn stop(&self) -> &Stop {
        &self.stop
    }
}
