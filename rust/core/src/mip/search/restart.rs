//! When a search starts again on a smaller problem, and what it hands on.

use std::sync::Arc;

use super::Search;
use crate::mip::branching::Pseudocosts;
use crate::mip::heuristics::Schedule;
use crate::mip::{Incumbent, Row};
use crate::model::{Basis, Bounds, Origins, Status};

/// A restart pays once this share of the integer columns is fixed at the root, and this share if the
/// tree has grown beyond so many nodes.
const ROOT_SHARE: f64 = 0.3;
const TREE_SHARE: f64 = 0.5;
const YOUNG_NODES: u64 = 50;

/// A tree of which more than this share is done is finished instead.
const NEARLY_DONE: f64 = 0.5;

/// A search that has taken fewer iterations than this may well end before a restart would pay.
const LEAST_ITERATIONS: u64 = 300;

const MAX_RESTARTS: u32 = 8;

/// A problem resists if, after this many iterations and this many for each of its first
/// relaxation, less than this share of its tree is done.
const PATIENCE: u64 = 15_000;
const PATIENCE_FACTOR: u64 = 30;
const LITTLE_DONE: f64 = 0.3;

/// How much a search spends on its root.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::mip) enum Stage {
    /// Little, as the problem may be easy.
    #[default]
    Frugal,
    /// Much, with long cuts, as it has just proved to resist.
    Lavish,
    /// Little, as that has been done.
    Late,
}

/// What a search knows from the start.
#[derive(Default)]
pub(in crate::mip) struct Legacy {
    pub incumbent: Option<Incumbent>,
    /// A point that the callback has yet to judge.
    pub candidate: Option<Incumbent>,
    /// Lazy rows that the callback has added at an earlier root.
    pub lazy_rows: Vec<Row>,
    /// Statuses near to the root's optimal ones. They need not make a basis.
    pub basis: Option<Basis>,
    pub bound: Option<f64>,
    pub pseudocosts: Pseudocosts,
    pub schedule: Schedule,
    pub nodes: u64,
    pub restarts: u32,
    pub stage: Stage,
    pub witness_lost_by: Option<&'static str>,
}

pub(in crate::mip) struct Restart {
    /// The bounds and the cuts that the problem gains; none if they would hide a symmetry.
    pub gains: Option<(Vec<Bounds>, Vec<Arc<Row>>)>,
    pub legacy: Legacy,
}

impl Legacy {
    /// Follows the rows and columns through a reduction.
    pub fn follow(&mut self, origins: &Origins) {
        let moved = |statuses: &[Status], origins: &[Option<u32>], new: Status| {
            origins.iter().map(|k| k.map_or(new, |k| statuses[k as usize])).collect()
        };
        self.basis = self.basis.take().map(|basis| Basis {
            rows: moved(&basis.rows, &origins.rows, Status::Basic),
            cols: moved(&basis.cols, &origins.cols, Status::Lower),
        });
        self.pseudocosts.follow(&origins.cols);
    }
}

impl Search<'_, '_> {
    pub(super) fn wants_restart(&self) -> bool {
        self.options.presolve && !self.has_callback() && (self.has_shrunk() || self.resists())
    }

    /// Whether so much is fixed for good that presolve would make the problem much easier.
    fn has_shrunk(&self) -> bool {
        let is_young = self.tree.created_count() <= YOUNG_NODES;
        let share = if is_young { ROOT_SHARE } else { TREE_SHARE };
        self.root.fixed as f64 > share * self.model.integers.len() as f64
            && (is_young || self.tree.share_done() < NEARLY_DONE)
            && self.schedule.effort() >= LEAST_ITERATIONS
            && self.restarts < if self.limits.is_inner() { 1 } else { MAX_RESTARTS }
            && self.reduction.symmetry.is_trivial()
    }

    fn resists(&self) -> bool {
        self.stage == Stage::Frugal
            && self.schedule.effort()
                > PATIENCE.max(PATIENCE_FACTOR * self.schedule.root_iterations)
            && self.tree.share_done() < LITTLE_DONE
            && self.root.basis.is_some()
            && self.separation.is_some()
            && !self.limits.is_inner()
    }

    pub(super) fn into_restart(self) -> Restart {
        let saved = self.root.basis.as_deref().expect("the root has branched");
        let (own, added) = saved.basis.rows.split_at(self.model.lp.rows.len());
        let binding = saved.rows.iter().zip(added).filter(|cut| *cut.1 != Status::Basic);
        let (cuts, statuses): (Vec<_>, Vec<_>) = binding.map(|(cut, s)| (cut.clone(), *s)).unzip();
        let gains =
            self.reduction.symmetry.is_trivial().then(|| (self.domain.global().to_vec(), cuts));
        let statuses = if gains.is_some() { &statuses[..] } else { &[] };
        let stage = match self.stage {
            Stage::Frugal if self.resists() => Stage::Lavish,
            Stage::Frugal => Stage::Frugal,
            _ => Stage::Late,
        };
        let basis = Basis { rows: [own, statuses].concat(), cols: saved.basis.cols.clone() };
        let legacy = Legacy {
            bound: Some(self.bound()),
            incumbent: self.incumbent,
            basis: Some(basis),
            pseudocosts: self.pseudocosts,
            schedule: self.schedule,
            nodes: self.nodes,
            restarts: self.restarts + 1,
            stage,
            witness_lost_by: self.witness_lost_by,
            ..Legacy::default()
        };
        Restart { gains, legacy }
    }
}
