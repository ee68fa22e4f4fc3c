//! Several searches that serve one call. They share its limits, its log and its pool.

use std::time::Duration;

use super::extended::ExtendedCallback;
use super::single;
use crate::mip::constraints::Formulation;
use crate::mip::model::{Ending, Incumbent, Mip, Options, Pool, Report, Root};
use crate::mip::search::Callback;
use crate::runtime::{Event, HelperMonitor, Monitor, Statistics, StopToken};
use crate::simplex::IterationCounter;

pub(super) struct Series<'a> {
    /// The caller's problem, without its other constraints.
    pub mip: &'a Mip,
    collector: Collector<'a>,
    callback: Option<&'a mut dyn Callback>,
    token: StopToken,
    time_limit: Option<Duration>,
    iterations: u64,
    nodes: u64,
    statistics: Statistics,
}

impl<'a> Series<'a> {
    pub fn new(
        mip: &'a Mip,
        options: &Options,
        monitor: &'a mut dyn Monitor,
        callback: Option<&'a mut dyn Callback>,
    ) -> Self {
        let pool = Pool::new(options.pool.size, &mip.integer);
        Self {
            mip,
            collector: Collector { monitor, mip, pool, best: f64::INFINITY },
            callback,
            token: StopToken::new(options.time_limit),
            time_limit: options.time_limit,
            iterations: 0,
            nodes: 0,
            statistics: Statistics::default(),
        }
    }

    pub fn has_callback(&self) -> bool {
        self.callback.is_some()
    }

    /// Does `work` that is no search. Fails if it has been stopped.
    pub fn compute<T>(
        &mut self,
        options: &Options,
        work: impl FnOnce(&mut IterationCounter) -> T,
    ) -> Result<T, Ending> {
        let mut counter = single::new_counter(&mut self.collector, self.token.clone(), options);
        let done = work(&mut counter);
        self.iterations += counter.iterations();
        Ok(counter.watch.check().map(|()| done)?)
    }

    /// Searches the caller's problem, or else a `variant` of a formulation with its columns. The
    /// options and the report are in the caller's columns.
    ///
    /// The frame of a search lies around the relaxation's optimum. If the solution lies far from
    /// there, rounding errors may have hidden a better one, so the search is repeated around it.
    pub fn search(
        &mut self,
        variant: Option<(&Mip, &Formulation)>,
        root: Option<&Root>,
        options: &Options,
    ) -> Report {
        let earlier_pool = self.collector.pool.clone();
        let mut first = self.search_around(None, variant, root, options);
        let has_ended = matches!(first.ending, Ending::Complete | Ending::Failed);
        let centre = first.better_centre.take().filter(|_| has_ended && options.listing.is_none());
        let Some(centre) = centre else { return first };
        // Points that are far from their frame have had the tolerances of large numbers. So the pool
        // keeps only those of the search whose report stays.
        let first_pool = std::mem::replace(&mut self.collector.pool, earlier_pool);
        let start = centre[..self.mip.integer.len()].iter().copied().map(Some).collect();
        let options = Options { start: Some(start), ..options.clone() };
        let second = self.search_around(Some(&centre), variant, root, &options);
        let is_sound = match &second.incumbent {
            Some(best) => self.mip.check_feasible(&best.values).is_some(),
            // The callback has rejected the first solution, now that it has seen it more closely.
            None => second.ending == Ending::Complete && self.has_callback(),
        };
        if is_sound && second.ending != Ending::Failed {
            return second;
        }
        self.collector.pool = first_pool;
        let is_cancelled = matches!(second.ending, Ending::Interrupted | Ending::Terminated);
        Report { ending: if is_cancelled { second.ending } else { first.ending }, ..first }
    }

    fn search_around(
        &mut self,
        centre: Option<&[f64]>,
        variant: Option<(&Mip, &Formulation)>,
        root: Option<&Root>,
        options: &Options,
    ) -> Report {
        let mut options = Options {
            time_limit: self.time_limit.map(|it| it.saturating_sub(self.token.elapsed())),
            node_limit: options.node_limit.saturating_sub(self.nodes),
            ..options.clone()
        };
        let callback = self.callback.as_mut().map(|it| &mut **it as &mut dyn Callback);
        let mut report = match variant {
            None => single::solve(self.mip, root, centre, &options, &mut self.collector, callback),
            Some((mip, formulation)) => {
                extend_options(&mut options, formulation);
                let mut extended =
                    callback.map(|it| ExtendedCallback::new(it, self.mip, formulation));
                let callback = extended.as_mut().map(|it| it as &mut dyn Callback);
                single::solve(mip, None, centre, &options, &mut self.collector, callback)
            }
        };
        report.incumbent.iter_mut().for_each(|it| it.values.truncate(self.mip.integer.len()));
        self.iterations += report.iterations;
        self.nodes += report.nodes;
        self.statistics.absorb(&report.statistics);
        report
    }

    /// The report of the whole series, whose result is that of `report`. The pool ends at `limit`.
    pub fn finish(self, report: Report, limit: f64) -> Report {
        let Collector { pool, .. } = self.collector;
        let (cols, best) = (pool.cols.clone(), report.incumbent.as_ref());
        let is_other = |it: &Incumbent| {
            best.is_some_and(|best| cols.iter().any(|&j| it.values[j] != best.values[j]))
        };
        let size = pool.size;
        let others = pool.into_points().filter(|it| it.objective <= limit && is_other(it));
        let pool: Vec<_> = best.cloned().into_iter().chain(others).take(size).collect();
        // Searches that have each found too few solutions may together have found too many.
        let last = pool.last().filter(|_| pool.len() == size);
        Report {
            pool_bound: last.map_or(report.pool_bound, |it| it.objective.min(report.pool_bound)),
            pool,
            iterations: self.iterations,
            nodes: self.nodes,
            statistics: self.statistics.records,
            ..report
        }
    }
}

/// Gives the points and the priorities of `options` the new columns of `formulation`.
fn extend_options(options: &mut Options, formulation: &Formulation) {
    let cols = formulation.mip.integer.len();
    if let Some(start) = &mut options.start {
        if let Some(whole) = start.iter().copied().collect() {
            *start = formulation.extend(whole).into_iter().map(Some).collect();
        }
        start.resize(cols, None);
    }
    options.debug_solution = options.debug_solution.take().map(|x| formulation.extend(x));
    if !options.priorities.is_empty() {
        options.priorities.resize(cols, 0);
    }
}

/// Puts the solutions of all searches into the pool, and passes on those that beat all before.
struct Collector<'a> {
    monitor: &'a mut dyn Monitor,
    mip: &'a Mip,
    pool: Pool,
    best: f64,
}

impl Monitor for Collector<'_> {
    fn should_stop(&mut self) -> bool {
        self.monitor.should_stop()
    }

    fn lacks_memory(&mut self) -> bool {
        self.monitor.lacks_memory()
    }

    fn for_helper(&self) -> HelperMonitor {
        self.monitor.for_helper()
    }

    fn report(&mut self, event: Event) {
        self.monitor.report(event);
    }

    fn found(&mut self, values: &[f64]) {
        let values = values[..self.mip.integer.len()].to_vec();
        let objective = self.mip.lp.objective(&values);
        if objective < self.best {
            self.best = objective;
            self.monitor.found(&values);
        }
        self.pool.insert(Incumbent { values, objective });
    }
}
