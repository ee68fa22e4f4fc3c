//! What all workers of a search know, and the outbox through which each adds to it.

use std::sync::Arc;

use super::Instance;
use super::coordinator::Verdict;
use super::status::ExtraBounds;
use super::tree::{Restriction, TreeSummary};
use crate::mip::cuts::Implications;
use crate::mip::model::{Effort, Incumbent, Row};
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

/// An optimum of the root's relaxation.
pub(super) struct RootPoint {
    pub x: Vec<f64>,
    pub objective: f64,
    /// Its basis, with the cuts that it had.
    pub basis: Arc<SavedBasis>,
}

/// The root when it branched.
pub(super) struct RootSolution {
    pub point: Arc<RootPoint>,
    /// What the search had cost by then.
    pub effort: Effort,
    /// The sum of its fractionalities.
    pub infeasibility: f64,
    /// The start for the root after a restart, if the engine was at the optimum.
    pub warm_start: Option<WarmStart>,
    /// Each integer column that has a reduced cost, with its value and that cost.
    pub reduced_costs: Vec<ReducedCost>,
}

/// What the first worker has found at the root, as far as it has come.
#[derive(Clone, Default)]
pub(super) struct RootFindings {
    pub implications: Option<Arc<Implications>>,
    pub latest: Option<Arc<RootPoint>>,
    pub branched: Option<Arc<RootSolution>>,
}

impl RootFindings {
    /// Takes over whatever `newer` has.
    pub fn update(&mut self, newer: Self) {
        self.implications = newer.implications.or(self.implications.take());
        self.latest = newer.latest.or(self.latest.take());
        self.branched = newer.branched.or(self.branched.take());
    }
}

/// What a worker has found since it last told the coordinator.
#[derive(Default)]
pub(super) struct Outbox {
    /// The nodes that the worker has processed.
    pub nodes: u64,
    /// The worker's part of the tree, and of the effort.
    pub tree: TreeSummary,
    pub effort: Effort,
    /// The worker's best new solution.
    pub solution: Option<Arc<Solution>>,
    pub root: RootFindings,
    /// The worker's global bounds, if they may have changed.
    pub bounds: Option<Vec<Bounds>>,
    /// The worker's cutoff, and the bounds that it knows apart from those of its nodes.
    pub proved: Option<(f64, ExtraBounds)>,
    /// How the worker has ended the search, if it has.
    pub verdict: Option<Verdict>,
    /// The root's lazy rows, if the root has ended the search so that another can begin with them.
    pub collected_rows: Vec<Row>,
    /// The point that has ended the search by violating what the problem leaves out.
    pub rejected: Option<Vec<f64>>,
}

/// What all workers know. Only the coordinator changes it, and only between rounds.
pub(super) struct SharedState {
    /// The nodes that have been processed, before restarts too.
    pub nodes: u64,
    pub incumbent: Option<Arc<Solution>>,
    pub cutoff: f64,
    pub extra_bounds: ExtraBounds,
    pub root: RootFindings,
    /// Bounds that every solution below the cutoff meets, and how many integer columns they fix.
    pub bounds: Vec<Bounds>,
    pub fixed: usize,
    pub collected_rows: Vec<Row>,
    pub rejected: Option<Vec<f64>>,
}

impl SharedState {
    pub fn new(instance: &Instance, incumbent: Option<Arc<Solution>>, nodes: u64) -> Self {
        Self {
            nodes,
            cutoff: instance.cutoff(incumbent.as_ref().map(|best| &best.point)),
            incumbent,
            extra_bounds: ExtraBounds::default(),
            root: RootFindings::default(),
            bounds: instance.model.lp.cols.clone(),
            fixed: 0,
            collected_rows: Vec::new(),
            rejected: None,
        }
    }

    /// Takes in an `outbox`. Returns the bounds of integer columns that it has tightened.
    pub fn merge(&mut self, outbox: Outbox, instance: &Instance) -> Vec<Restriction> {
        self.nodes += outbox.nodes;
        // With a callback, a more accurate point may replace one that looks better.
        let replaces = |new: &Arc<Solution>| {
            instance.has_callback
                || self.incumbent.as_ref().is_none_or(|it| new.point.objective < it.point.objective)
        };
        self.incumbent = outbox.solution.filter(replaces).or(self.incumbent.take());
        if let Some((cutoff, extra_bounds)) = outbox.proved {
            self.cutoff = self.cutoff.min(cutoff);
            self.extra_bounds.merge(extra_bounds);
        }
        self.root.update(outbox.root);
        self.collected_rows.extend(outbox.collected_rows);
        self.rejected = self.rejected.take().or(outbox.rejected);
        outbox.bounds.map_or_else(Vec::new, |bounds| self.tighten_bounds(&bounds, instance))
    }

    fn tighten_bounds(&mut self, bounds: &[Bounds], instance: &Instance) -> Vec<Restriction> {
        let mut tightened = Vec::new();
        for (col, (old, &bounds)) in self.bounds.iter_mut().zip(bounds).enumerate() {
            let (bounds, is_integer) = (old.intersection(bounds), instance.model.is_integer(col));
            if bounds.lower > bounds.upper {
                self.cutoff = if is_integer { f64::NEG_INFINITY } else { self.cutoff };
            } else if std::mem::replace(old, bounds) != bounds && is_integer {
                tightened.push(Restriction { col, bounds });
            }
        }
        self.fixed = instance.model.integers.iter().filter(|&&j| self.bounds[j].is_fixed()).count();
        tightened
    }
}
