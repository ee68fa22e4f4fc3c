//! The second opinion (see `search::second_opinion`) as a heuristic, for a search with a callback.
//! There it cannot solve a part before the search, as the lazy rows that make the data
//! ill-conditioned may come at any node.

use super::Worker;
use super::callback::Exposure;
use crate::mip::model::technique::SECOND_OPINION;
use crate::mip::model::{Ending, Incumbent, Mip};
use crate::mip::search::second_opinion::{self, Searcher};
use crate::mip::search::shared::Solution;
use crate::mip::search::{Host, start};
use crate::model::tolerances::{FAR, OPTIMALITY_SHARE};
use crate::runtime::HasWatch;

/// The most times that one search asks for a second opinion.
const RUNS: u32 = 50;

/// When the second opinion is asked for next.
pub(super) struct SecondOpinion {
    /// Whether there are rows that no second opinion has seen yet.
    pub is_due: bool,
    runs_left: u32,
}

impl SecondOpinion {
    pub fn new(has_callback: bool) -> Self {
        Self { is_due: true, runs_left: if has_callback { RUNS } else { 0 } }
    }
}

impl Worker {
    /// Before a node is left for good, looks for a point that rounding errors may have hidden.
    pub(super) fn ask_second_opinion(&mut self, host: &mut Host) -> Result<(), Ending> {
        while self.safeguards.second_opinion.is_due && self.safeguards.second_opinion.runs_left > 0
        {
            self.safeguards.second_opinion = SecondOpinion {
                is_due: false,
                runs_left: self.safeguards.second_opinion.runs_left - 1,
            };
            let whole = self.with_lazy_rows();
            let to_beat = self.known.best().map_or(f64::INFINITY, |best| {
                // With huge values, rounding errors may put the incumbent's objective below the
                // exact optimum. So a point within those errors replaces it.
                let noise = f64::EPSILON * whole.lp.objective_terms(&best.values);
                best.objective
                    + if noise > OPTIMALITY_SHARE * best.objective.abs() { noise } else { 0.0 }
            });
            let point = host
                .measure(SECOND_OPINION, |host| self.search_unsound_parts(&whole, host))
                .filter(|point| point.objective < to_beat);
            host.counter.watch.check()?;
            if let Some(point) = point
                && self.passes_lazy_rows(&point.values, Exposure::Unseen, host)?
            {
                let reduced = self.instance.reduction.project(&point.values);
                self.set_incumbent(Solution { point, reduced }, SECOND_OPINION, host)?;
            }
        }
        Ok(())
    }

    /// Searches each part of `whole` that has far bounds or ill-conditioned data, and completes the
    /// best points of those parts to a point of `whole`.
    fn search_unsound_parts(&self, whole: &Mip, host: &mut Host) -> Option<Incumbent> {
        let is_unsound = |mip: &Mip| mip.lp.has_far_bounds(FAR) || mip.is_ill_conditioned();
        let (goal, mut rest) = (self.instance.limits.goal.for_parts(1), None);
        let mut searcher = Searcher::new(goal, u64::MAX);
        for part in second_opinion::affordable_parts(whole, is_unsound) {
            let own = whole.part(&part);
            // The lazy rows may have made a far bound needless, and values at such a bound have no
            // digits after the point. So the part is also searched without its far bounds.
            let near = own.without_far_bounds().next();
            let forms = near.iter().chain(own.is_ill_conditioned().then_some(&own));
            let points = forms.filter_map(|mip| searcher.search(mip, host.counter).best);
            let feasible = points.filter(|point| own.check_feasible(&point.values).is_some());
            if let Some(best) = feasible.min_by(|a, b| a.objective.total_cmp(&b.objective)) {
                second_opinion::fix(rest.get_or_insert_with(|| whole.clone()), &part, &best);
            }
        }
        start::complete(
            &rest?,
            &vec![None; whole.integer.len()],
            &self.instance.options,
            goal,
            host.counter,
        )
    }
}
