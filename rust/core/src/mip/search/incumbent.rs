//! Taking a point as the best solution.

use super::Search;
use super::consult::Exposure;
use crate::mip::goal::ROUNDING_ERROR;
use crate::mip::{Ending, Incumbent, Mip, Reason};

impl Search<'_, '_> {
    /// Offers a point from a heuristic. Returns whether it is the new incumbent.
    pub fn offer(&mut self, x: &[f64]) -> Result<bool, Ending> {
        let before = self.cutoff;
        if self.model.lp.objective(x) <= self.cutoff && self.drift.remote_col(x).is_none() {
            self.judge(x, Exposure::Unseen)?;
        }
        Ok(self.cutoff < before)
    }

    /// Like [`Self::offer`], for a point whose continuous columns were not chosen for the objective.
    pub fn offer_improvable(&mut self, x: &[f64]) -> Result<bool, Ending> {
        let completed = self
            .model
            .has_continuous()
            .then(|| self.model.plain().complete(x, self.counter))
            .flatten();
        self.offer(completed.as_ref().map_or(x, |point| &point.values))
    }

    /// Makes the best feasible point that has the rounded integer values of `x` the incumbent, if it is
    /// better. Returns whether there is such a point that is as good as the current node's bound.
    pub(super) fn judge(&mut self, x: &[f64], exposure: Exposure) -> Result<bool, Ending> {
        let (promised, rounded) = (self.model.lp.objective(x), self.model.mip.rounded(x));
        let lifted = self.reduction.lift(rounded.clone());
        let (mut point, is_clean) = self.reduction.original.examine(&lifted).unzip();
        if let Some(Incumbent { values, .. }) = &point {
            // Even a step onto a bound or a whole number can break a row with large coefficients.
            let has_moved = exposure == Exposure::Seen && values != x;
            let exposure = if has_moved { Exposure::Unseen } else { exposure };
            if !self.passes_lazy_rows(values, exposure)? {
                point = None;
            }
        }
        // A point that leans on the tolerances may look better than any true solution. One that a
        // callback is to accept cannot be polished later, so it must lose nothing by its rounding.
        let is_sound = |point: &Incumbent| {
            let noise = || ROUNDING_ERROR * self.model.lp.objective_terms(x);
            is_clean == Some(true)
                && self.keeps_promise(point, promised)
                && !(self.has_callback() && rounded != x && point.objective > promised + noise())
        };
        if !point.as_ref().is_some_and(is_sound) {
            point = self.repair(&lifted)?.or(point);
        }
        let Some(point) = point else { return Ok(false) };
        let meets_bound = self.keeps_promise(&point, self.objective);
        self.accept(rounded, point)?;
        Ok(meets_bound)
    }

    /// Makes a feasible `point` the incumbent if it is better. `x` stands for it in the model's columns.
    pub(super) fn accept(&mut self, x: Vec<f64>, point: Incumbent) -> Result<(), Ending> {
        let to_beat = self.incumbent.as_ref().map_or(self.limits.cutoff, |best| best.objective);
        if point.objective < to_beat {
            if self.reduction.guard.is_some_and(|guard| guard.admit(&point.values).is_none()) {
                return Err(Ending::Failed);
            }
            if !self.limits.is_inner() {
                self.counter.watch.report_solution(&point.values);
            }
            (self.incumbent, self.best) = (Some(point), Some(x));
            self.lower_cutoff();
            self.root.is_due = true;
            self.estimate_anew();
            self.report(true);
            self.consult(Reason::Improved)?;
            self.check_gap()?;
        }
        Ok(())
    }

    /// The original problem with the lazy rows of the current node.
    pub(super) fn with_lazy_rows(&self) -> Mip {
        let original = self.reduction.original;
        Mip {
            lp: original.lp.with_rows(self.lazy_rows().map(|row| (&row.entries[..], row.bounds))),
            integer: original.integer.clone(),
        }
    }

    /// The best point of the original problem that has the rounded integer values of `x`, and that
    /// passes the lazy rows.
    fn repair(&mut self, x: &[f64]) -> Result<Option<Incumbent>, Ending> {
        let original = self.reduction.original;
        if !original.integer.contains(&false) {
            return Ok(None);
        }
        let is_leaf = self.model.integers.iter().all(|&j| self.domain.bounds()[j].is_fixed());
        let complete = if is_leaf { Mip::complete_leaf } else { Mip::complete };
        loop {
            let known = self.relaxation.added().len();
            let whole = self.has_callback().then(|| self.with_lazy_rows());
            let point = complete(whole.as_ref().unwrap_or(original), x, self.counter);
            self.counter.watch.check()?;
            let Some(point) = point else { return Ok(None) };
            let passes = self.passes_lazy_rows(&point.values, Exposure::Unseen)?;
            if passes || self.relaxation.added().len() == known {
                return Ok(passes.then_some(point));
            }
        }
    }
}
