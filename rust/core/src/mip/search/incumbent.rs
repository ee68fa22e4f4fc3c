//! Taking a point as the best solution.

use super::Search;
use crate::mip::{Ending, Incumbent, Mip, Origin, Reason};

/// With an integral objective, a bound may miss a whole value by this share of the step, and by this
/// share of its size, through rounding alone.
const STEP_SLACK: f64 = 1e-3;
const RELATIVE_SLACK: f64 = 1e-7;

impl Search<'_, '_> {
    /// Offers a point from a heuristic. Returns whether it is the new incumbent.
    pub fn offer(&mut self, x: &[f64]) -> Result<bool, Ending> {
        let before = self.cutoff;
        if self.model.lp.objective(x) <= self.cutoff
            && !self.drift.is_remote(x)
            && self.passes_lazy_rows(x)?
        {
            self.judge(x)?;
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
    pub(super) fn judge(&mut self, x: &[f64]) -> Result<Option<f64>, Ending> {
        let mut x = x.to_vec();
        let promised = self.model.lp.objective(&x);
        for (value, _) in x.iter_mut().zip(&self.model.mip.integer).filter(|col| *col.1) {
            *value = value.round();
        }
        let (original, lifted) = (self.reduction.original, self.reduction.lift(x.clone()));
        let mut point = original.admit(&lifted);
        let disappoints = point
            .as_ref()
            .is_none_or(|point| point.objective > promised + self.options.tolerance_at(promised));
        if disappoints {
            point = self.repair(&lifted)?.or(point);
        }
        let Some(point) = point else { return Ok(None) };
        let objective = point.objective;
        if objective < self.incumbent.as_ref().map_or(self.limits.cutoff, |best| best.objective) {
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
        Ok(Some(objective))
    }

    /// The best point of the original problem that has the rounded integer values of `x`, and that
    /// passes the lazy rows.
    pub(super) fn repair(&mut self, x: &[f64]) -> Result<Option<Incumbent>, Ending> {
        let original = self.reduction.original;
        if !original.integer.contains(&false) {
            return Ok(None);
        }
        loop {
            let (added, known) = (self.relaxation.added(), self.relaxation.added().len());
            let lazy = added.iter().filter(|row| row.origin == Origin::Lazy);
            let whole = self.has_callback().then(|| Mip {
                lp: original.lp.with_rows(lazy.map(|row| (&row.entries[..], row.bounds))),
                integer: original.integer.clone(),
            });
            let point = whole.as_ref().unwrap_or(original).complete(x, self.pace);
            self.pace.watch.check()?;
            let Some(point) = point else { return Ok(None) };
            let passes = self.passes_lazy_rows(&point.values)?;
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
