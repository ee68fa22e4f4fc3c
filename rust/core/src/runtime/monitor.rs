//! The caller's side of a running solver.

use super::Event;

/// Makes the monitor of a helper thread, on that thread.
pub type HelperMonitor = Box<dyn FnOnce() -> Box<dyn Monitor> + Send>;

/// Receives the events of a solver, and may stop it.
pub trait Monitor {
    /// Whether to give up now. A solver asks about every 20 ms, and not at all in a shorter solve.
    fn should_stop(&mut self) -> bool;

    /// Whether to give up because there is not enough memory for the work up to the next check. A
    /// solver asks at every check, so the answer must be quick. A monitor that wraps another must
    /// pass the question on.
    fn lacks_memory(&mut self) -> bool;

    /// Takes note of a step of the solve.
    fn report(&mut self, event: Event);

    /// Receives each better solution of a search, in the caller's columns.
    fn found(&mut self, _values: &[f64]) {}

    /// The monitor for one more thread of the solve, which only has to watch that thread's memory.
    /// A monitor that wraps another must pass the question on.
    fn for_helper(&self) -> HelperMonitor {
        Box::new(|| Box::new(Unwatched))
    }
}

/// A monitor that ignores everything.
pub struct Unwatched;

impl Monitor for Unwatched {
    fn should_stop(&mut self) -> bool {
        false
    }

    fn lacks_memory(&mut self) -> bool {
        false
    }

    fn report(&mut self, _: Event) {}
}
