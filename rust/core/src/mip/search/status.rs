//! The two ends of the gap: the cutoff that the incumbent sets, and the bound that the tree proves.

use super::tree::TreeSummary;
use crate::mip::model::{Ending, Goal, Grid};

/// What is known of the optimum apart from the bounds of the open nodes.
#[derive(Clone, Copy)]
pub(super) struct ExtraBounds {
    /// A lower bound on every solution that beats the cutoff, proved by a search in a new lattice
    /// basis.
    pub floor: f64,
    /// The least bound of a node that was abandoned without a proof.
    pub abandoned: f64,
}

impl Default for ExtraBounds {
    fn default() -> Self {
        Self { floor: f64::NEG_INFINITY, abandoned: f64::INFINITY }
    }
}

impl ExtraBounds {
    pub fn merge(&mut self, other: Self) {
        *self = Self {
            floor: self.floor.max(other.floor),
            abandoned: self.abandoned.min(other.abandoned),
        };
    }

    /// Whether an abandoned node may hold a solution below `cutoff`.
    pub fn has_abandoned_below(self, cutoff: f64) -> bool {
        self.abandoned.max(self.floor) <= cutoff
    }
}

/// The state of the whole search, as far as a worker or the coordinator knows it.
#[derive(Clone, Copy)]
pub(super) struct Status {
    pub tree: TreeSummary,
    pub extra_bounds: ExtraBounds,
    pub cutoff: f64,
    /// The objective of the best solution.
    pub incumbent: Option<f64>,
    pub grid: Option<Grid>,
}

impl Status {
    /// The least bound of a node that is open, or that was abandoned.
    pub fn bound(&self) -> f64 {
        let ExtraBounds { floor, abandoned } = self.extra_bounds;
        let counts = self.extra_bounds.has_abandoned_below(self.cutoff);
        self.tree.bound.min(if counts { abandoned } else { f64::INFINITY }).max(floor)
    }

    /// The bound, raised to the next value that the objective can take.
    pub fn rounded_bound(&self) -> f64 {
        let bound = self.bound();
        self.grid.filter(|_| bound.is_finite()).map_or(bound, |grid| grid.round_up(bound))
    }

    /// Whether a better solution may still exist.
    pub fn may_improve(&self) -> bool {
        let bound = self.bound();
        bound < f64::INFINITY && bound <= self.cutoff
    }

    /// Ends the search if the gap meets the `goal`. If no better solution can exist, the search
    /// goes on, since it is about to end with a proof of optimality.
    pub fn check_gap(&self, goal: &Goal) -> Result<(), Ending> {
        let is_met = |best: f64| goal.closes_gap(best, self.rounded_bound()) && self.may_improve();
        if self.incumbent.is_some_and(is_met) { Err(Ending::GapReached) } else { Ok(()) }
    }
}
