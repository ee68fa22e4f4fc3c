//! Counted work, which stands in for time wherever a result must repeat.
//!
//! Every costly loop advances the clock of its thread by the entries that it has visited, times a
//! weight that is defined next to that loop. The weights are set so that a unit of work takes about
//! two nanoseconds in every loop.

/// The work that takes about a millisecond. Budgets are written as multiples of it.
pub(crate) const MILLISECOND: u64 = 500_000;

/// The work that a thread has done, and how much it may do.
#[derive(Clone, Copy, Debug)]
pub struct WorkClock {
    done: u64,
    limit: u64,
}

impl WorkClock {
    /// A clock at zero that runs out after `limit`.
    pub fn up_to(limit: u64) -> Self {
        Self { done: 0, limit }
    }

    /// The work so far.
    #[inline]
    pub fn done(self) -> u64 {
        self.done
    }

    /// The work that may still be done.
    #[inline]
    pub fn left(self) -> u64 {
        self.limit.saturating_sub(self.done)
    }

    pub(super) fn set(&mut self, done: u64) {
        self.done = done;
    }

    /// Counts more `work`.
    #[inline]
    pub fn advance(&mut self, work: u64) {
        self.done = self.done.saturating_add(work);
    }
}
