//! What all workers of a search know, and the outbox through which each adds to it.

use std::sync::Arc;

use super::Instance;
use super::pool::Pool;
use super::status::ExtraBounds;
use super::task::Task;
use crate::mip::cuts::Implications;
use crate::mip::domain::BoundLiteral;
use crate::mip::model::{Effort, Incumbent, Observation, Pseudocosts, Row};
use crate::mip::relaxation::{ReducedCost, SavedBasis, WarmStart};
use crate::model::Bounds;

/// A solution, in the caller's columns and in those of the reduced problem.
pub(super) struct Solution {
    pub point: Incumbent,
    pub reduced: Vec<f64>,
}

impl Solution {
    pub fn projected(point: Incumbent, instance: &Instance) -> Arc<Self> {
        Arc::new(Self { reduced: instance.reduction.project(&point.values), point })
    }
}

/// The optimum of the root's relaxation when it branched.
pub(super) struct RootSolution {
    pub x: Vec<f64>,
    pub objective: f64,
    /// What the search had cost by then.
    pub effort: Effort,
    /// The sum of its fractionalities.
    pub infeasibility: f64,
    /// Its basis, with the cuts that it had.
    pub basis: Arc<SavedBasis>,
    /// The start for the root after a restart, if the engine was at the optimum.
    pub warm_start: Option<WarmStart>,
    /// Each integer column that has a reduced cost, with its value and that cost.
    pub reduced_costs: Vec<ReducedCost>,
}

/// What a worker has found in one round.
#[derive(Default)]
pub(super) struct Outbox {
    /// The number of nodes that the worker has processed.
    pub nodes: u64,
    /// The worker's best new solution.
    pub solution: Option<Arc<Solution>>,
    pub root: Option<Arc<RootSolution>>,
    /// The worker's global bounds, if they may have changed.
    pub bounds: Option<Vec<Bounds>>,
    /// The worker's cutoff, and the bounds that it knows apart from those of its nodes.
    pub proved: Option<(f64, ExtraBounds)>,
    pub implications: Option<Arc<Implications>>,
    pub observations: Vec<Observation>,
    /// The cuts that the worker has added below the root, and its short clauses. A lone worker
    /// passes on neither.
    pub cuts: Vec<Arc<Row>>,
    pub conflicts: Vec<Box<[BoundLiteral]>>,
    /// The root's lazy rows, if the root has ended the search so that another can begin with them.
    pub collected_rows: Vec<Row>,
}

/// What all workers know. Only the coordinator changes it, and only between rounds.
pub(super) struct SharedState {
    /// The open nodes that no worker has.
    pub open: Vec<Task>,
    /// The nodes that have been processed, before restarts too.
    pub nodes: u64,
    pub incumbent: Option<Arc<Solution>>,
    pub cutoff: f64,
    pub extra_bounds: ExtraBounds,
    pub root: Option<Arc<RootSolution>>,
    /// Bounds that every solution below the cutoff meets, and how many integer columns they fix.
    pub bounds: Vec<Bounds>,
    pub fixed: usize,
    /// How often those bounds have changed.
    pub bounds_version: u64,
    pub implications: Option<Arc<Implications>>,
    pub pseudocosts: Pseudocosts,
    /// What the workers have found in the last round. Each worker copies it at the start of the
    /// next.
    pub observations: Pool<Observation>,
    pub cuts: Pool<Arc<Row>>,
    pub conflicts: Pool<Box<[BoundLiteral]>>,
    pub collected_rows: Vec<Row>,
}

impl SharedState {
    pub fn new(
        instance: &Instance,
        incumbent: Option<Incumbent>,
        pseudocosts: Pseudocosts,
        nodes: u64,
    ) -> Self {
        Self {
            open: Vec::new(),
            nodes,
            cutoff: instance.cutoff(incumbent.as_ref()),
            incumbent: incumbent.map(|point| Solution::projected(point, instance)),
            extra_bounds: ExtraBounds::default(),
            root: None,
            bounds: instance.model.lp.cols.clone(),
            fixed: 0,
            bounds_version: 0,
            implications: None,
            observations: Pool::default(),
            cuts: Pool::default(),
            conflicts: Pool::default(),
            pseudocosts: pseudocosts.resized(instance.model.lp.cols.len()),
            collected_rows: Vec::new(),
        }
    }

    /// Takes in the `outboxes` of a round, in their order, and leaves them empty. Returns whether
    /// there is a new incumbent.
    pub fn merge<'a>(
        &mut self,
        outboxes: impl Iterator<Item = &'a mut Outbox>,
        instance: &Instance,
    ) -> bool {
        self.observations.clear();
        self.cuts.clear();
        self.conflicts.clear();
        let mut best: Option<Arc<Solution>> = None;
        for (worker, outbox) in outboxes.enumerate() {
            self.nodes += std::mem::take(&mut outbox.nodes);
            let is_better = |new: &Arc<Solution>| {
                best.as_ref().is_none_or(|best| new.point.objective < best.point.objective)
            };
            best = outbox.solution.take().filter(is_better).or(best);
            if let Some((cutoff, extra_bounds)) = outbox.proved.take() {
                self.cutoff = self.cutoff.min(cutoff);
                self.extra_bounds.merge(extra_bounds);
            }
            self.root = outbox.root.take().or(self.root.take());
            self.implications = outbox.implications.take().or(self.implications.take());
            if let Some(bounds) = outbox.bounds.take() {
                self.tighten_bounds(&bounds, instance);
            }
            outbox.observations.iter().for_each(|&observation| self.pseudocosts.apply(observation));
            self.observations.extend(worker, outbox.observations.drain(..));
            self.cuts.extend(worker, outbox.cuts.drain(..));
            self.conflicts.extend(worker, outbox.conflicts.drain(..));
            self.collected_rows.append(&mut outbox.collected_rows);
        }
        let is_improved = best.is_some();
        self.incumbent = best.or(self.incumbent.take());
        is_improved
    }

    fn tighten_bounds(&mut self, bounds: &[Bounds], instance: &Instance) {
        for (j, (old, &bounds)) in self.bounds.iter_mut().zip(bounds).enumerate() {
            let new = old.intersection(bounds);
            if new.lower <= new.upper {
                self.bounds_version += u64::from(std::mem::replace(old, new) != new);
            } else if instance.model.is_integer(j) {
                self.cutoff = f64::NEG_INFINITY;
            }
        }
        self.fixed = instance.model.integers.iter().filter(|&&j| self.bounds[j].is_fixed()).count();
    }
}
