//! The link between a running solver and its caller.

use std::time::{Duration, Instant};

use crate::model::Ordering;

/// The time between two calls of [`Monitor::should_stop`], which may have to wait for a lock.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Hears what a solver does, and may stop it.
pub trait Monitor {
    /// Whether to give up now. A solver asks about every 20 ms, and not at all in a shorter solve.
    fn should_stop(&mut self) -> bool;

    /// Whether to give up because there is no room for the work up to the next check. A solver asks
    /// at every check, so the answer must be quick. A monitor that wraps another passes it on.
    fn lacks_memory(&mut self) -> bool;

    /// Takes note of a step of the solve.
    fn report(&mut self, event: Event);

    /// Hears of each better solution of a search, in the caller's columns.
    fn found(&mut self, _values: &[f64]) {}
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

/// Why a solver must stop before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It has done all the iterations that it may.
    IterationLimit,
    /// Its time is up.
    TimeLimit,
    /// The monitor says so.
    Interrupted,
}

/// A monitor together with the clock of one solve.
pub struct Watch<'a> {
    monitor: &'a mut dyn Monitor,
    started: Instant,
    time_limit: Duration,
    next_poll: Duration,
    stop: Option<Stop>,
    is_muted: bool,
    work_left: u64,
}

impl<'a> Watch<'a> {
    /// Starts the clock.
    pub fn new(monitor: &'a mut dyn Monitor, time_limit: Option<Duration>) -> Self {
        let time_limit = time_limit.unwrap_or(Duration::MAX);
        Self {
            monitor,
            started: Instant::now(),
            time_limit,
            next_poll: POLL_INTERVAL,
            stop: None,
            is_muted: false,
            work_left: u64::MAX,
        }
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether to stop. Once it has said so, it keeps saying so. A loop that allocates must ask as
    /// it goes, like one that takes long.
    pub fn check(&mut self) -> Result<(), Stop> {
        if self.stop.is_none() {
            let now = self.elapsed();
            if now >= self.time_limit {
                self.stop = Some(Stop::TimeLimit);
            } else if self.monitor.lacks_memory() {
                self.stop = Some(Stop::Interrupted);
            } else if now >= self.next_poll {
                self.stop = self.monitor.should_stop().then_some(Stop::Interrupted);
                self.next_poll = self.elapsed() + POLL_INTERVAL;
            }
        }
        self.stop.map_or(Ok(()), Err)
    }

    /// This watch, with a limit on what may be passed to [`Self::spend`].
    pub fn with_work_limit(self, work: u64) -> Self {
        Self { work_left: work, ..self }
    }

    /// The work that may still be done.
    pub fn work_left(&self) -> u64 {
        self.work_left
    }

    /// Counts `work`, in operations on machine words. Once it is used up, [`Self::check`] fails.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work as u64);
        if self.work_left == 0 {
            self.stop = self.stop.or(Some(Stop::IterationLimit));
        }
    }

    /// Passes `event` to the monitor.
    pub fn report(&mut self, event: Event) {
        if !self.is_muted {
            self.monitor.report(event);
        }
    }

    /// Passes a better solution to the monitor.
    pub fn report_solution(&mut self, values: &[f64]) {
        self.monitor.found(values);
    }

    /// Says whether to keep events from the monitor, and returns whether they were.
    pub fn set_muted(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.is_muted, is_muted)
    }
}

/// Lets another solver run on this one's clock, without a log of its own.
pub(crate) struct Silenced<'a, 'w>(pub &'a mut Watch<'w>);

impl Monitor for Silenced<'_, '_> {
    fn should_stop(&mut self) -> bool {
        self.0.check().is_err()
    }

    fn lacks_memory(&mut self) -> bool {
        let is_short = self.0.monitor.lacks_memory();
        if is_short {
            self.0.stop.get_or_insert(Stop::Interrupted);
        }
        is_short
    }

    fn report(&mut self, _: Event) {}
}

/// Something that a log may want to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Presolve has left a problem of this size.
    Presolved {
        /// The rows left.
        rows: usize,
        /// The columns left.
        cols: usize,
        /// The nonzeros left.
        nonzeros: usize,
    },
    /// The solver has scaled the matrix on its own; its magnitudes now lie in this range.
    Scaled {
        /// The least magnitude.
        least: f64,
        /// The greatest magnitude.
        greatest: f64,
    },
    /// The solver, left to choose, starts with this simplex method.
    Chose(Method),
    /// A simplex solve tries the interior-point method, which looks like the quicker way to a basis.
    Overtaking,
    /// The state of the simplex method.
    Iteration(Progress),
    /// The state of a branch-and-cut search.
    Search(SearchProgress),
    /// The basis had become singular, and this many of its columns were replaced by rows.
    Repaired(usize),
    /// The interior-point method has ordered its linear system.
    Ordered {
        /// The ordering in use.
        ordering: Ordering,
        /// The columns that are kept out of the normal equations.
        dense_columns: usize,
        /// The nonzeros of the factor, with its diagonal.
        nonzeros: usize,
    },
    /// The state of the interior-point method.
    InteriorIteration(InteriorProgress),
    /// The interior-point method lets the simplex method go on.
    HandedOver(Handover),
}

/// One of the two simplex methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Keeps the values within their bounds, and works toward optimality.
    Primal,
    /// Keeps the reduced costs optimal, and works toward feasibility.
    Dual,
}

/// The contents of a progress line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The iterations done in this solve.
    pub iteration: u64,
    /// The method at work.
    pub method: Method,
    /// Whether the method has its kind of feasibility and seeks the optimum: phase 2.
    pub optimizing: bool,
    /// The unscaled objective. Phase 1 of the dual method has none.
    pub objective: Option<f64>,
    /// The scaled sum of the method's own kind of infeasibility: primal or dual.
    pub infeasibility: f64,
    /// How many basic variables are fixed.
    pub fixed_basics: usize,
}

/// The contents of a progress line of the interior-point method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InteriorProgress {
    /// The iterations done in this solve.
    pub iteration: u64,
    /// The unscaled objective of the minimization.
    pub objective: f64,
    /// The norm of the scaled primal residuals, over one plus that of the right-hand side.
    pub primal_infeasibility: f64,
    /// The norm of the scaled dual residuals, over one plus that of the costs.
    pub dual_infeasibility: f64,
    /// The distance between the primal and the dual objective, over one plus the size of the first.
    pub gap: f64,
}

/// Why the simplex method takes over from the interior-point method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handover {
    /// The point is optimal, and a basis is wanted.
    Crossover,
    /// The iterates diverge or stall.
    NoProgress,
    /// The factor does not fit in memory.
    TooLarge,
}

/// The contents of a progress line of a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchProgress {
    /// The simplex iterations done in this search.
    pub iterations: u64,
    /// The objective of the best solution.
    pub incumbent: Option<f64>,
    /// The least bound of an active node: minus infinity at first, and infinity once none is left.
    pub bound: f64,
    /// The nodes yet to be processed.
    pub active: usize,
    /// The nodes that are done and gone.
    pub fathomed: u64,
    /// Whether the report is of a better solution.
    pub improved: bool,
}
