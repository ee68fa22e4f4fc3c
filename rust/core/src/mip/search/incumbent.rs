//! Taking a point as the best solution.

use super::Search;
use super::consult::Exposure;
use crate::mip::{Ending, Incumbent, Mip, Reason};

/// With an integral objective, a bound may miss a whole value by this share of the step, and by this
/// share of its size, through rounding alone.
const STEP_SLACK: f64 = 1e-3;
const RELATIVE_SLACK: f64 = 1e-7;

impl Search<'_, '_> {
    /// Offers a point from a heuristic. Returns whether it is the new incumbent.
    pub fn offer(&mut self, x: &[f64]) -> Result<bool, Ending> {
        let before = self.cutoff;
        if self.model.lp.objective(x) <= self.cutoff && !self.drift.is_remote(x) {
            self.judge(x, Exposure::Unseen)?;
        }
        Ok(self.cutoff < before)
    }

    /// Like [`Self::offer`], for a point whose continuous columns were not chosen for the objective.
    pub fn offer_improvable(&mut self, x: &[f64]) -> Result<bool, Ending> {
        let completed = self
            .model
            .has_continuous()
            .then(|| self.model.plain().complete(x, self.pace))
            .flatten();
        self.offer(completed.as_ref().map_or(x, |point| &point.values))
    }

    /// The objective of the best feasible point that has the rounded integer values of `x`, if any
    /// has. That point becomes the incumbent if it is better.
    pub(super) fn judge(&mut self, x: &[f64], exposure: Exposure) -> Result<Option<f64>, Ending> {
        let (promised, rounded) = (self.model.lp.objective(x), self.model.mip.rounded(x));
        let lifted = self.reduction.lift(rounded.clone());
        let mut point = self.reduction.original.admit(&lifted);
        if let Some(Incumbent { values, .. }) = &point {
            // Even a step onto a bound or a whole number can break a row with large coefficients.
            let has_moved = exposure == Exposure::Seen && values != x;
            let exposure = if has_moved { Exposure::Unseen } else { exposure };
            if !self.passes_lazy_rows(values, exposure)? {
                point = None;
            }
        }
        let disappoints = point
            .as_ref()
            .is_none_or(|point| point.objective > promised + self.options.tolerance_at(promised));
        if disappoints {
            point = self.repair(&lifted)?.or(point);
        }
        let Some(point) = point else { return Ok(None) };
        let objective = point.objective;
        self.accept(rounded, point)?;
        Ok(Some(objective))
    }

    /// Makes a feasible `point` the incumbent if it is better. `x` stands for it in the model's columns.
    pub(super) fn accept(&mut self, x: Vec<f64>, point: Incumbent) -> Result<(), Ending> {
        let to_beat = self.incumbent.as_ref().map_or(self.limits.cutoff, |best| best.objective);
        if point.objective < to_beat {
            if self.reduction.guard.is_some_and(|guard| guard.admit(&point.values).is_none()) {
                return Err(Ending::Failed);
            }
            if !self.limits.is_inner() {
                self.pace.watch.report_solution(&point.values);
            }
            (self.incumbent, self.best) = (Some(point), Some(x));
            self.lower_cutoff();
            self.root.is_due = true;
            self.estimate_anew();
            self.report(true);
            self.consult(Reason::Improved)?;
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
        loop {
            let known = self.relaxation.added().len();
            let whole = self.has_callback().then(|| self.with_lazy_rows());
            let point = whole.as_ref().unwrap_or(original).complete(x, self.pace);
            self.pace.watch.check()?;
            let Some(point) = point else { return Ok(None) };
            let passes = self.passes_lazy_rows(&point.values, Exposure::Unseen)?;
            if passes || self.relaxation.added().len() == known {
                return Ok(passes.then_some(point));
            }
        }
    }

    /// Asks for an improvement on the incumbent, by a whole step if the objective has one.
    pub(super) fn lower_cutoff(&mut self) {
        if let Some(best) = &self.incumbent {
            self.cutoff =
                self.cutoff.min(best.objective - self.options.tolerance_at(best.objective));
        }
        let (step, offset) = (self.model.objective_step, self.model.lp.offset);
        if step > 0.0 && self.cutoff.is_finite() {
            let slack = (STEP_SLACK * step + RELATIVE_SLACK * self.cutoff.abs()).min(0.5 * step);
            let steps = ((self.cutoff - offset) / step + 1e-9).floor();
            self.cutoff = self.cutoff.min(offset + steps * step + slack);
        }
        self.domain.set_cutoff(self.cutoff);
    }
}
