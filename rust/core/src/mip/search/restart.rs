//! When a search begins again, and what it hands on.

use std::sync::Arc;

use super::shared::SharedState;
use super::status;
use super::{DebugSolution, Instance};
use crate::mip::cuts::{self, Experience, HARD_WORK};
use crate::mip::domain::{self, BoundLiteral, Scores};
use crate::mip::heuristics::Heuristics;
use crate::mip::model::technique::RESTARTS;
use crate::mip::model::{Effort, Ending, Incumbent, Options, Pseudocosts, Report, Row};
use crate::mip::presolve::Reduction;
use crate::mip::relaxation::WarmStart;
use crate::mip::symmetry;
use crate::model::Bounds;
use crate::presolve::Images;
use crate::runtime::MILLISECOND;
use crate::runtime::{Event, SearchProgress, Stop};
use crate::simplex::IterationCounter;

/// A restart pays once `ROOT_SHARE` of the integer columns is fixed for good, or `TREE_SHARE` if
/// the tree has more than `YOUNG_NODES` nodes.
const ROOT_SHARE: f64 = 0.3;
const TREE_SHARE: f64 = 0.5;
const YOUNG_NODES: u64 = 50;

/// A tree of which more than this share is done is finished rather than restarted.
const NEARLY_DONE: f64 = 0.5;

/// There is no restart before the search has done this much work, plus that of this many
/// passes over the problem. A shorter search may well end before a restart would pay.
const LEAST_WORK: u64 = 3 * MILLISECOND;
const LEAST_PASSES: u64 = 100;

/// A search also begins again, with what it has learned, if that is expected to end it sooner. The
/// new tree is taken to be smaller by `GAIN` of itself, by `GAIN_PER_FIXING` times the share of
/// fixed columns, and by `GAIN_BY_CUTS` if the old root was too easy for long cuts.
const GAIN: f64 = 0.25;
const GAIN_PER_FIXING: f64 = 4.0;
const GAIN_BY_CUTS: f64 = 0.15;

/// Such a restart waits until the work has grown by this factor since the root. So the trees that a
/// search gives up cost a bounded share.
const GROWTH: u64 = 5;

/// What a search knows from the start: from the caller, or from the search before a restart.
#[derive(Default)]
pub(crate) struct RestartState {
    pub incumbent: Option<Incumbent>,
    /// Some incumbents before that, the oldest first.
    pub earlier: Vec<Incumbent>,
    /// A point that the callback has yet to check.
    pub candidate: Option<Incumbent>,
    /// Lazy rows that the callback has added at an earlier root.
    pub lazy_rows: Vec<Row>,
    pub warm_start: Option<WarmStart>,
    pub cuts: Experience,
    pub clauses: Vec<Box<[BoundLiteral]>>,
    pub conflict_scores: Option<Scores>,
    pub bound: Option<f64>,
    /// The objective of the first relaxation.
    pub first_bound: Option<f64>,
    pub pseudocosts: Pseudocosts,
    pub heuristics: Option<Heuristics>,
    pub effort: Effort,
    pub nodes: u64,
    pub restarts: u32,
    pub debug_solution: Option<Arc<DebugSolution>>,
}

impl RestartState {
    /// Maps all that is known to the rows and columns that the latest reduction has left.
    pub(super) fn follow(&mut self, reduction: &Reduction) {
        let has_cuts = self.warm_start.as_ref().is_some_and(|start| !start.cuts.is_empty());
        let is_needed = has_cuts || !self.cuts.rows.is_empty() || !self.clauses.is_empty();
        let mut images = if is_needed { reduction.latest_images() } else { Images::identity(0) };
        let (mip, origins) = (reduction.mip(), &reduction.origins);
        let clauses =
            self.clauses.iter().filter_map(|it| domain::carried(it, &images, &mip.integer));
        self.clauses = clauses.collect();
        let mut carry = |cut: &Row| cuts::carried(cut, &mut images, mip).map(Arc::new);
        self.cuts.rows = self.cuts.rows.iter().filter_map(|cut| carry(cut)).collect();
        if let Some(start) = &mut self.warm_start {
            start.follow(origins, |x| reduction.project_latest(x), carry);
        }
        self.conflict_scores.iter_mut().for_each(|scores| scores.follow(&origins.cols));
        self.pseudocosts.follow(&reduction.origins.cols);
    }

    /// The report of a search that ends here. Points other than the incumbent are no better than
    /// `bound`.
    pub fn into_report(self, ending: Ending, bound: f64, counter: &IterationCounter) -> Report {
        Report {
            iterations: counter.iterations(),
            nodes: self.nodes,
            ..Report::new(ending, self.incumbent, bound)
        }
    }

    /// The report of a search that is stopped before its tree.
    pub fn stopped(self, stop: Stop, counter: &IterationCounter) -> Report {
        let bound = self.bound.unwrap_or(f64::NEG_INFINITY);
        self.into_report(stop.into(), bound, counter)
    }

    /// The report of a problem that is solved without a tree. The log gets its closing line.
    pub fn into_complete_report(self, options: &Options, counter: &mut IterationCounter) -> Report {
        if options.report_interval.is_some() {
            counter.watch.report(Event::Search(SearchProgress {
                iterations: counter.iterations(),
                incumbent: self.incumbent.as_ref().map(|best| best.objective),
                bound: f64::INFINITY,
                active: 0,
                fathomed: 1,
                improved: false,
            }));
        }
        self.into_report(Ending::Complete, f64::INFINITY, counter)
    }
}

/// Whether a restart is due after this `effort` of so many `workers`.
pub(super) fn is_due(
    instance: &Instance,
    shared: &SharedState,
    status: &status::Status,
    effort: Effort,
    workers: usize,
) -> bool {
    let Some(root) = shared.root.branched.as_ref().filter(|_| is_possible(instance, effort)) else {
        return false;
    };
    let fixed_share = shared.fixed as f64 / instance.model.integers.len() as f64;
    let by_cuts = if root.effort.total() < HARD_WORK { GAIN_BY_CUTS } else { 0.0 };
    let gain = GAIN + GAIN_PER_FIXING * fixed_share + by_cuts;
    // The workers share the tree, but not the root.
    let in_tree = effort.total().saturating_sub(root.effort.total()) / workers as u64;
    let is_hard = root.effort.total() + in_tree > HARD_WORK.max(GROWTH * root.effort.total())
        && gain * work_left(status, root.point.objective) > 1.0
        && !instance.limits.is_nested();
    let has_shrunk = match status.tree.created {
        ..=YOUNG_NODES => fixed_share > ROOT_SHARE,
        _ => fixed_share > TREE_SHARE && 1.0 - status.tree.share_open < NEARLY_DONE,
    };
    is_hard || has_shrunk
}

/// Whether a root with these `bounds` will be followed by a restart.
pub(super) fn has_shrunk_at_root(instance: &Instance, bounds: &[Bounds], effort: Effort) -> bool {
    let integers = &instance.model.integers;
    let fixed = || integers.iter().filter(|&&j| bounds[j].is_fixed()).count();
    is_possible(instance, effort) && fixed() as f64 > ROOT_SHARE * integers.len() as f64
}

fn is_possible(instance: &Instance, effort: Effort) -> bool {
    let Instance { options, limits, model, .. } = instance;
    options.presolve
        && !instance.has_callback
        && options.allows(RESTARTS)
        && effort.total() >= LEAST_WORK + LEAST_PASSES * model.pass_work() as u64
        && (!limits.is_nested() || instance.restarts == 0)
}

/// The work that a tree has left, as a multiple of what it has done, if it keeps its pace (Hendel,
/// Anderson, Le Bodic and Pfetsch, "Estimating the size of branch-and-bound trees", 2022).
fn work_left(status: &status::Status, root_bound: f64) -> f64 {
    let by_share = status.tree.share_open / (1.0 - status.tree.share_open).max(0.0);
    let by_gap = (status.cutoff - status.bound()) / (status.bound() - root_bound).max(0.0);
    // A bound can stand still until the very end, so the gap counts only if it promises an end.
    if by_gap < by_share { (by_gap * by_share).sqrt() } else { by_share }
}

pub(super) struct Restart {
    /// The global bounds, which become part of the problem.
    pub bounds: Vec<Bounds>,
    pub state: RestartState,
}

impl Restart {
    /// What a search that has proved `bound` hands on to the next. `learned` has what its first
    /// worker knows.
    pub fn new(
        instance: &Instance,
        mut shared: SharedState,
        bound: f64,
        learned: RestartState,
    ) -> Self {
        let root = shared.root.branched.expect("the root has branched");
        // With bounds that are the same in each orbit, the next search finds the symmetry again.
        if let Some(group) = &instance.reduction.symmetry {
            let common = symmetry::common_bounds(group, &shared.bounds).into_iter();
            common.filter(|it| it.1.lower <= it.1.upper).for_each(|(j, it)| shared.bounds[j] = it);
        }
        let state = RestartState {
            incumbent: shared.incumbent.map(|best| best.point.clone()),
            warm_start: root.warm_start.clone(),
            bound: Some(bound),
            nodes: shared.nodes,
            restarts: instance.restarts + 1,
            debug_solution: instance.debug_solution.clone(),
            ..learned
        };
        Self { bounds: shared.bounds, state }
    }
}
