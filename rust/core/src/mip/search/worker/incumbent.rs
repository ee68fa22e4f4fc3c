//! The way from a candidate point to the incumbent.

use std::sync::Arc;

use super::Worker;
use super::callback::Exposure;
use crate::mip::model::technique::START;
use crate::mip::model::{Ending, Incumbent, Mip};
use crate::mip::search::shared::Solution;
use crate::mip::search::{Host, Instance, Reason};
use crate::model::tolerances::OBJECTIVE_NOISE;

/// How many earlier incumbents are kept for the heuristics.
const EARLIER_SOLUTIONS: usize = 8;

impl Worker {
    /// Takes the point `x` that the technique `finder` has found, if it is feasible and better.
    pub(super) fn submit(
        &mut self,
        x: &[f64],
        finder: &'static str,
        host: &mut Host,
    ) -> Result<(), Ending> {
        if self.instance.model.lp.objective(x) <= self.node.cutoff
            && self.safeguards.drift.remote_col(x).is_none()
        {
            self.evaluate_candidate(x, Exposure::Unseen, finder, host)?;
        }
        Ok(())
    }

    /// Makes the best feasible point that has the rounded integer values of `x` the incumbent, if
    /// it is better. Returns whether there is such a point that is as good as the current node's
    /// bound.
    pub(super) fn evaluate_candidate(
        &mut self,
        x: &[f64],
        exposure: Exposure,
        finder: &'static str,
        host: &mut Host,
    ) -> Result<bool, Ending> {
        let instance = Arc::clone(&self.instance);
        let Instance { model, reduction, limits, .. } = &*instance;
        let (expected, rounded) = (model.lp.objective(x), model.rounded(x));
        host.counter.watch.spend(2 * model.pass_work());
        let lifted = reduction.lift(rounded.clone());
        let (mut point, is_clean) = reduction.original.examine(&lifted).unzip();
        if let Some(Incumbent { values, .. }) = &point {
            // Even a step onto a bound or a whole number can break a row with large coefficients.
            let has_moved = exposure == Exposure::Seen && values != x;
            let exposure = if has_moved { Exposure::Unseen } else { exposure };
            if !self.passes_lazy_rows(values, exposure, host)? {
                point = None;
            }
        }
        // A point that needs the tolerances may look better than any true solution, so it is
        // repaired. With a callback the final answer is not polished, so there a point is also
        // repaired if rounding has made it worse, or if it comes from a heuristic.
        let is_guessed = exposure == Exposure::Unseen && finder != START;
        let is_unpolished = instance.has_callback && is_guessed && model.has_continuous();
        let is_sound = |point: &Incumbent| {
            let noise = || OBJECTIVE_NOISE * model.lp.objective_terms(x);
            is_clean == Some(true)
                && !is_unpolished
                && self.is_as_good(point, expected)
                && !(instance.has_callback && rounded != x && point.objective > expected + noise())
        };
        if !point.as_ref().is_some_and(is_sound) {
            point = self.repair(&lifted, host)?.or(point);
        }
        let Some(point) = point else { return Ok(false) };
        let meets_bound = self.is_as_good(&point, self.node.objective);
        if point.objective < self.known.best().map_or(limits.cutoff, |best| best.objective) {
            self.set_incumbent(Solution { point, reduced: rounded }, finder, host)?;
        }
        Ok(meets_bound)
    }

    /// Whether `point` is as good as the `expected` objective of the relaxed point that it comes
    /// from.
    fn is_as_good(&self, point: &Incumbent, expected: f64) -> bool {
        let Instance { model, reduction, limits, .. } = &*self.instance;
        let leeway = limits.goal.leeway(&reduction.original.lp, point);
        let leeway = model.objective_step().map_or(leeway, |step| leeway.min(0.5 * step));
        point.objective <= expected + leeway.max(limits.goal.concession(point.objective))
    }

    /// Makes the feasible `solution` the incumbent.
    pub(super) fn set_incumbent(
        &mut self,
        solution: Solution,
        finder: &'static str,
        host: &mut Host,
    ) -> Result<(), Ending> {
        let guard = self.instance.reduction.guard.as_ref();
        if guard.is_some_and(|guard| guard.check_feasible(&solution.point.values).is_none()) {
            self.outbox.rejected = Some(solution.point.values);
            return Err(Ending::Failed);
        }
        if self.known.pool.is_some() {
            self.list(solution.point, host);
            return Ok(());
        }
        let solution = Arc::new(solution);
        host.counter.watch.count(finder, |record| record.solutions += 1);
        self.outbox.solution = Some(Arc::clone(&solution));
        self.adopt(Arc::clone(&solution));
        if host.is_alone() {
            host.report_incumbent(&self.instance, &solution.point, &self.status());
        }
        self.post(host)?;
        self.consult(Reason::Improved, host)?;
        self.check_gap(host)
    }

    /// Takes `solution` as the worker's incumbent, lowers the cutoff, and ranks the waiting nodes
    /// again.
    pub(super) fn adopt(&mut self, solution: Arc<Solution>) {
        self.node.lower_cutoff(self.instance.cutoff(Some(&solution.point)));
        self.known.earlier.extend(self.known.incumbent.replace(solution));
        if self.known.earlier.len() > EARLIER_SOLUTIONS {
            self.known.earlier.pop_front();
        }
        (self.known.is_tightening_due, self.known.improved_at) = (true, self.known.nodes);
        self.estimate_anew();
    }

    /// The solutions that have come before the incumbent, the worst first.
    pub(in crate::mip::search) fn earlier_points(
        &self,
    ) -> impl DoubleEndedIterator<Item = Incumbent> {
        self.known.earlier.iter().map(|it| it.point.clone())
    }

    /// The original problem with the lazy rows of the current node.
    pub(super) fn with_lazy_rows(&self) -> Mip {
        let original = &self.instance.reduction.original;
        let rows = self.lazy_rows().map(|row| (&row.entries[..], row.bounds));
        original.with_lp(original.lp.with_rows(rows))
    }

    /// The best point of the original problem that has the rounded integer values of `x`, and that
    /// passes the lazy rows.
    fn repair(&mut self, x: &[f64], host: &mut Host) -> Result<Option<Incumbent>, Ending> {
        let original = Arc::clone(&self.instance.reduction.original);
        if !original.integer.contains(&false) {
            return Ok(None);
        }
        let is_leaf =
            self.instance.model.integers.iter().all(|&j| self.node.domain.bounds()[j].is_fixed());
        let complete = if is_leaf { Mip::complete_leaf } else { Mip::complete };
        loop {
            let known = self.lazy_rows().count();
            let whole = self.node.has_callback.then(|| self.with_lazy_rows());
            let point = complete(whole.as_ref().unwrap_or(&original), x, host.counter);
            host.counter.watch.check()?;
            let Some(point) = point else { return Ok(None) };
            let passes = self.passes_lazy_rows(&point.values, Exposure::Unseen, host)?;
            if passes || self.lazy_rows().count() == known {
                return Ok(passes.then_some(point));
            }
        }
    }
}
