//! The second opinion as a heuristic. With a callback it cannot settle a part beforehand, as the rows
//! that make the data ill-conditioned may come at any node.

use super::Search;
use super::consult::Exposure;
use crate::mip::second_opinion::{self, Searcher};
use crate::mip::{Ending, Incumbent, Mip, far_bounds, start};
use crate::model::tolerances::FAR;

/// The most times that one search asks for it.
const RUNS: u32 = 50;

/// An error of this share of an objective is one that users see.
const VISIBLE: f64 = 1e-9;

/// When it is asked next.
pub(super) struct Recheck {
    /// Whether there are rows that it has not seen.
    pub is_due: bool,
    runs_left: u32,
}

impl Recheck {
    pub fn new(has_callback: bool) -> Self {
        Self { is_due: true, runs_left: if has_callback { RUNS } else { 0 } }
    }
}

impl Search<'_, '_> {
    /// Before a node is left for good, looks for a point that rounding errors may have hidden.
    pub(super) fn recheck(&mut self) -> Result<(), Ending> {
        while self.recheck.is_due && self.recheck.runs_left > 0 {
            self.recheck = Recheck { is_due: false, runs_left: self.recheck.runs_left - 1 };
            let whole = self.with_lazy_rows();
            let to_beat = self.incumbent.as_ref().map_or(f64::INFINITY, |best| {
                // A sum over values far out may be too low by more than the exact optimum is.
                let noise = f64::EPSILON * whole.lp.objective_terms(&best.values);
                best.objective + if noise > VISIBLE * best.objective.abs() { noise } else { 0.0 }
            });
            let point = self.second_opinion(&whole).filter(|point| point.objective < to_beat);
            self.counter.watch.check()?;
            if let Some(point) = point
                && self.passes_lazy_rows(&point.values, Exposure::Unseen)?
            {
                self.incumbent.iter_mut().for_each(|best| best.objective = to_beat);
                self.accept(self.reduction.project(&point.values), point)?;
            }
        }
        Ok(())
    }

    /// A point of `whole` with the best that plain searches find in its parts of unsound data.
    fn second_opinion(&mut self, whole: &Mip) -> Option<Incumbent> {
        let is_unsound =
            |mip: &Mip| mip.lp.has_far_bounds(FAR) || second_opinion::is_ill_conditioned(mip);
        let (goal, mut rest) = (self.limits.goal.for_parts(1), None);
        let mut searcher = Searcher::new(goal, u64::MAX);
        for part in second_opinion::affordable_parts(whole, is_unsound) {
            let own = whole.part(&part);
            // A far bound that was needed before the lazy rows came leaves values without digits.
            let near = far_bounds::tiers(&own).next();
            let forms = near.iter().chain(second_opinion::is_ill_conditioned(&own).then_some(&own));
            let points = forms.filter_map(|mip| searcher.search(mip, self.counter).best);
            let feasible = points.filter(|point| own.admit(&point.values).is_some());
            if let Some(best) = feasible.min_by(|a, b| a.objective.total_cmp(&b.objective)) {
                second_opinion::fix(rest.get_or_insert_with(|| whole.clone()), &part, &best);
            }
        }
        start::complete(&rest?, &vec![None; whole.integer.len()], self.options, goal, self.counter)
    }
}
