//! The two ends of the gap: the cutoff that the incumbent sets, and the bound that the tree proves.

use super::Search;
use crate::mip::goal::DISAGREEMENT;
use crate::mip::{Ending, Incumbent};

impl Search<'_, '_> {
    /// The least bound of a node that is active, or that was given up.
    pub fn bound(&self) -> f64 {
        let given_up = Some(self.given_up).filter(|&bound| bound.max(self.floor) <= self.cutoff);
        let active = self.tree.best().map(|node| self.tree.node(node).bound);
        given_up.into_iter().chain(active).fold(f64::INFINITY, f64::min).max(self.floor)
    }

    /// The same, raised to the next value that the objective can take.
    pub fn rounded_bound(&self) -> f64 {
        let bound = self.bound();
        self.model.grid.filter(|_| bound.is_finite()).map_or(bound, |grid| grid.round_up(bound))
    }

    /// Takes note that no solution below the cutoff lies below `floor`.
    pub(super) fn raise_floor(&mut self, floor: f64) {
        self.floor = self.floor.max(floor);
        if floor == f64::INFINITY {
            self.cutoff = f64::NEG_INFINITY;
        }
    }

    /// Whether a better solution may still exist.
    pub(super) fn has_promise(&self) -> bool {
        let bound = self.bound();
        bound < f64::INFINITY && bound <= self.cutoff
    }

    /// Ends the search if the gap is closed. One that has nothing left to find is about to end with a
    /// proof, and goes on.
    pub(super) fn check_gap(&self) -> Result<(), Ending> {
        let closes = |best: &Incumbent| {
            self.limits.goal.closes_gap(best.objective, self.rounded_bound()) && self.has_promise()
        };
        if self.incumbent.as_ref().is_some_and(closes) { Err(Ending::GapReached) } else { Ok(()) }
    }

    /// Asks for an improvement on the incumbent, by a whole step if the objective has one.
    pub(super) fn lower_cutoff(&mut self) {
        let (lp, step) = (&self.reduction.original.lp, self.model.objective_step());
        let below = |best: &Incumbent| best.objective - self.limits.goal.tolerance(lp, best, step);
        let limit = self.incumbent.iter().map(below).fold(self.limits.cutoff, f64::min);
        let grid = self.model.grid.filter(|_| limit.is_finite());
        self.cutoff = self.cutoff.min(grid.map_or(limit, |grid| grid.cutoff_below(limit)));
        self.domain.set_cutoff(self.cutoff);
    }

    /// Whether `point` is as good as the `promised` objective of the relaxed point that it comes from.
    pub(super) fn keeps_promise(&self, point: &Incumbent, promised: f64) -> bool {
        let (goal, lp) = (self.limits.goal, &self.reduction.original.lp);
        let leeway = DISAGREEMENT * goal.own_tolerance(lp.objective_terms(&point.values));
        let leeway = self.model.objective_step().map_or(leeway, |step| leeway.min(0.5 * step));
        point.objective <= promised + leeway.max(goal.concession(point.objective))
    }
}
