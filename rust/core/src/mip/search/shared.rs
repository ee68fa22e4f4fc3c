//! What all workers of a search know, and the outbox through which each adds to it.

use std::sync::Arc;

use super::Instance;
use super::status::SideBounds;
use super::task::Task;
use crate::mip::model::{Incumbent, Observation, Pseudocosts, Row};
use crate::mip::relaxation::SavedBasis;
use crate::model::Bounds;

/// A solution, in the caller's columns and in those of the reduced problem.
pub(super) struct Solution {
    pub point: Incumbent,
    pub reduced: Vec<f64>,
}

/// The optimum of the root's relaxation when it branched.
pub(super) struct RootSolution {
    pub objective: f64,
    /// The sum of its fractionalities.
    pub infeasibility: f64,
    /// Its basis, with the cuts that it had.
    pub basis: Arc<SavedBasis>,
    /// Each integer column that has a reduced cost, with its value and that cost.
    pub reduced_costs: Vec<(usize, f64, f64)>,
}

/// What a worker has found in one round.
#[derive(Default)]
pub(super) struct Outbox {
    /// The nodes that it has processed.
    pub nodes: u64,
    /// Its best new solution.
    pub solution: Option<Arc<Solution>>,
    pub root: Option<Arc<RootSolution>>,
    /// Its global bounds, if they may have changed.
    pub bounds: Option<Vec<Bounds>>,
    pub observations: Vec<Observation>,
    /// The root's lazy rows, if it has ended the search so that another can begin with them.
    pub collected_rows: Vec<Row>,
}

/// Only the coordinator changes this, and only between rounds.
pub(super) struct SharedState {
    /// The open nodes that no worker has.
    pub open: Vec<Task>,
    /// The nodes that have been processed, before restarts too.
    pub nodes: u64,
    pub incumbent: Option<Arc<Solution>>,
    pub cutoff: f64,
    pub side_bounds: SideBounds,
    pub root: Option<Arc<RootSolution>>,
    /// Bounds that every solution below the cutoff meets, and how many integer columns they fix.
    pub bounds: Vec<Bounds>,
    pub fixed: usize,
    pub pseudocosts: Pseudocosts,
    pub collected_rows: Vec<Row>,
}

impl SharedState {
    pub fn new(
        instance: &Instance,
        incumbent: Option<Incumbent>,
        pseudocosts: Pseudocosts,
        nodes: u64,
    ) -> Self {
        let solution = |point: Incumbent| {
            Arc::new(Solution { reduced: instance.reduction.project(&point.values), point })
        };
        Self {
            open: Vec::new(),
            nodes,
            cutoff: instance.cutoff(incumbent.as_ref()),
            incumbent: incumbent.map(solution),
            side_bounds: SideBounds::default(),
            root: None,
            bounds: instance.model.lp.cols.clone(),
            fixed: 0,
            pseudocosts: pseudocosts.resized(instance.model.lp.cols.len()),
            collected_rows: Vec::new(),
        }
    }

    /// Takes in `outbox`, and leaves it empty.
    pub fn merge(&mut self, outbox: &mut Outbox, instance: &Instance) {
        self.nodes += std::mem::take(&mut outbox.nodes);
        self.incumbent = outbox.solution.take().or(self.incumbent.take());
        self.root = outbox.root.take().or(self.root.take());
        if let Some(bounds) = outbox.bounds.take() {
            self.bounds = bounds;
            self.fixed =
                instance.model.integers.iter().filter(|&&j| self.bounds[j].is_fixed()).count();
        }
        outbox.observations.drain(..).for_each(|observation| self.pseudocosts.apply(observation));
        self.collected_rows.append(&mut outbox.collected_rows);
    }
}
