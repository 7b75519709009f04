//! Evaluation recurses along combinational paths. Its stack grows on demand, as a batch system may limit the address space.

/// Enough for the most deeply nested statements between one signal and the next.
const MARGIN: usize = 16 << 20;
const STEP: usize = 64 << 20;

pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(MARGIN, STEP, work)
}
