//! What stays the same from the root of a tree to its end.

use std::sync::Arc;

use super::{DebugSolution, RestartState};
use crate::mip::model::{Goal, Incumbent, Model, Options};
use crate::mip::presolve::Reduction;
use crate::mip::relaxation::Limit;

/// A step before the tree gets one part in so many of the work that is left.
const STEPS: u64 = 6;

/// When a search ends. Only a *nested* search, which is a step of another, has a limit here; the
/// caller's own limits are in the options.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub goal: Goal,
    /// Only a solution below this is of use.
    pub cutoff: f64,
    pub nodes: u64,
    /// The reading of the work clock at which to end.
    pub work: u64,
    /// Whether the search may start others in a new basis of the lattice.
    pub may_change_basis: bool,
}

impl Limits {
    pub fn of(goal: Goal) -> Self {
        Self {
            goal,
            cutoff: f64::INFINITY,
            nodes: u64::MAX,
            work: u64::MAX,
            may_change_basis: true,
        }
    }

    /// What one step before the tree may take, when the work clock reads `now`. A search with a
    /// limit on its work must keep most of that for its nodes.
    pub fn of_step(self, now: u64) -> u64 {
        self.work.saturating_sub(now) / STEPS
    }

    /// What the relaxation of a node may take.
    pub fn of_solve(self) -> Limit {
        if self.work < u64::MAX { Limit::Until(self.work) } else { Limit::None }
    }

    /// Whether the search is a step of another.
    pub fn is_nested(self) -> bool {
        self.nodes < u64::MAX
    }
}

/// The problem of a search and its settings. All workers share it, and none changes it.
pub(super) struct Instance {
    /// The reduced problem.
    pub model: Arc<Model>,
    /// The way back to the caller's problem, and the symmetry of the reduced one.
    pub reduction: Reduction,
    pub options: Options,
    pub limits: Limits,
    /// Whether rows that the search does not know may make a point infeasible.
    pub has_callback: bool,
    /// The number of restarts before this search.
    pub restarts: u32,
    pub debug_solution: Option<Arc<DebugSolution>>,
}

impl Instance {
    pub fn new(
        reduction: Reduction,
        options: &Options,
        limits: Limits,
        has_callback: bool,
        state: &RestartState,
    ) -> Self {
        Self {
            model: Arc::new(reduction.model()),
            reduction,
            options: options.clone(),
            limits,
            has_callback,
            restarts: state.restarts,
            debug_solution: state.debug_solution.clone(),
        }
    }

    /// Whether the tree may have several workers.
    pub fn allows_team(&self) -> bool {
        !self.has_callback && !self.limits.is_nested() && self.options.listing.is_none()
    }

    pub fn node_limit(&self) -> u64 {
        self.limits.nodes.min(self.options.node_limit)
    }

    /// The greatest bound of a node that can beat `incumbent`, by a whole step if the objective has
    /// one.
    pub fn cutoff(&self, incumbent: Option<&Incumbent>) -> f64 {
        let (lp, step) = (&self.reduction.original.lp, self.model.objective_step());
        let below = |best: &Incumbent| best.objective - self.limits.goal.tolerance(lp, best, step);
        let limit = incumbent.into_iter().map(below).fold(self.limits.cutoff, f64::min);
        self.model.grid.filter(|_| limit.is_finite()).map_or(limit, |grid| grid.cutoff_below(limit))
    }
}
