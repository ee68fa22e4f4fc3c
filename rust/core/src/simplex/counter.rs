//! The iteration count of a solve, with its limit and its progress reports.

use super::Reporting;
use crate::runtime::{Event, HasWatch, Method, Progress, Stop, Watch};

/// Counts the iterations of one solve across its phases, and across the problems that presolve
/// makes of it.
pub struct IterationCounter<'a> {
    /// The clock and the monitor.
    pub watch: Watch<'a>,
    /// The pushes of crossovers, which no limit counts.
    pub pushes: u64,
    iterations: u64,
    /// The iteration, and the reading of the work clock, from which none starts.
    limit: u64,
    end: u64,
    reporting: Option<Reporting>,
    /// The iteration and phase of the last report, which is not repeated.
    reported: Option<(u64, Method, bool)>,
}

impl<'a> HasWatch<'a> for IterationCounter<'a> {
    fn watch(&mut self) -> &mut Watch<'a> {
        &mut self.watch
    }
}

impl<'a> IterationCounter<'a> {
    /// Starts a count that may reach `limit`.
    pub fn new(watch: Watch<'a>, limit: u64, reporting: Option<Reporting>) -> Self {
        Self { watch, pushes: 0, iterations: 0, limit, end: u64::MAX, reporting, reported: None }
    }

    /// The iterations so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Sets the count, as when other threads have done some of the iterations.
    pub(crate) fn set_iterations(&mut self, iterations: u64) {
        self.iterations = iterations;
    }

    /// Does `work`, in which no iteration starts after `more` from now.
    pub fn within<T>(&mut self, more: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limit;
        self.limit = limit.min(self.iterations.saturating_add(more));
        let result = work(self);
        self.limit = limit;
        result
    }

    /// Does `work`, in which no iteration starts once the work clock has reached `end`.
    pub fn until<T>(&mut self, end: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.end;
        self.end = before.min(end);
        let result = work(self);
        self.end = before;
        result
    }

    /// The reading of the work clock.
    #[inline]
    pub fn work(&self) -> u64 {
        self.watch.work().done()
    }

    /// Changes when iterations are reported.
    pub fn set_reporting(&mut self, reporting: Option<Reporting>) {
        self.reporting = reporting;
    }

    /// Whether another iteration may start.
    #[inline]
    pub(super) fn check(&mut self) -> Result<(), Stop> {
        if self.iterations >= self.limit || self.work() >= self.end {
            Err(Stop::IterationLimit)
        } else {
            self.watch.check()
        }
    }

    /// Counts an iteration, and reports it if it is due.
    #[inline]
    pub(super) fn count(&mut self, progress: impl FnOnce(u64) -> Progress) {
        self.iterations += 1;
        if self.reporting.is_some_and(|r| self.iterations.is_multiple_of(r.every)) {
            self.report(progress);
        }
    }

    /// Reports the state that `progress` gives for the present iteration.
    pub(super) fn report(&mut self, progress: impl FnOnce(u64) -> Progress) {
        if self.reporting.is_some_and(|r| self.watch.elapsed() >= r.delay) {
            let progress = progress(self.iterations);
            let key = Some((progress.iteration, progress.method, progress.optimizing));
            if std::mem::replace(&mut self.reported, key) != key {
                self.watch.report(Event::Iteration(progress));
            }
        }
    }
}
