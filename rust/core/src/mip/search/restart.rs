//! When a search begins again, and what it hands on.

use std::sync::Arc;

use super::shared::SharedState;
use super::status;
use super::{DebugSolution, Instance};
use crate::mip::heuristics::Heuristics;
use crate::mip::model::technique::RESTARTS;
use crate::mip::model::{Effort, Ending, Incumbent, Options, Pseudocosts, Report, Row};
use crate::model::{Basis, Bounds, Origins, Status};
use crate::runtime::MILLISECOND;
use crate::runtime::{Event, SearchProgress};
use crate::simplex::IterationCounter;

/// A restart pays once `ROOT_SHARE` of the integer columns is fixed for good, or `TREE_SHARE` if
/// the tree has more than `YOUNG_NODES` nodes.
const ROOT_SHARE: f64 = 0.3;
const TREE_SHARE: f64 = 0.5;
const YOUNG_NODES: u64 = 50;

/// A tree of which more than this share is done is finished rather than restarted.
const NEARLY_DONE: f64 = 0.5;

/// Fixed columns cause no restart before the search has done this much work, plus that of this many
/// passes over the problem. A shorter search may well end before a restart would pay.
const LEAST_WORK: u64 = 3 * MILLISECOND;
const LEAST_PASSES: u64 = 100;

const MAX_RESTARTS: u32 = 8;

/// A problem is *hard* if less than `LITTLE_DONE` of its tree is done once the search has taken
/// both `HARD_WORK` and `HARD_FACTOR` times the work of its first relaxation.
const HARD_WORK: u64 = 200 * MILLISECOND;
const HARD_FACTOR: u64 = 30;
const LITTLE_DONE: f64 = 0.3;

/// How much a search spends on its root.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The root gets little work, since the problem may be easy.
    #[default]
    Light,
    /// The problem has just proved hard, so the root gets many rounds of long cuts.
    Aggressive,
    /// An earlier root has had the aggressive cuts, so this one gets little work.
    Late,
}

/// What a search knows from the start: from the caller, or from the search before a restart.
#[derive(Default)]
pub(crate) struct RestartState {
    pub incumbent: Option<Incumbent>,
    /// A point that the callback has yet to check.
    pub candidate: Option<Incumbent>,
    /// Lazy rows that the callback has added at an earlier root.
    pub lazy_rows: Vec<Row>,
    /// A guess at the root's optimal basis. It may have too many or too few basic variables.
    pub basis: Option<Basis>,
    pub bound: Option<f64>,
    pub pseudocosts: Pseudocosts,
    pub heuristics: Option<Heuristics>,
    pub effort: Effort,
    pub nodes: u64,
    pub restarts: u32,
    pub stage: Stage,
    pub debug_solution: Option<Arc<DebugSolution>>,
}

impl RestartState {
    /// Maps the basis and the pseudocosts to the rows and columns that a reduction has left.
    pub(super) fn follow(&mut self, origins: &Origins) {
        let moved = |statuses: &[Status], origins: &[Option<u32>], new: Status| {
            origins.iter().map(|k| k.map_or(new, |k| statuses[k as usize])).collect()
        };
        self.basis = self.basis.take().map(|basis| Basis {
            rows: moved(&basis.rows, &origins.rows, Status::Basic),
            cols: moved(&basis.cols, &origins.cols, Status::Lower),
        });
        self.pseudocosts.follow(&origins.cols);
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

/// The stage of the next search, if a restart is due after this `effort`.
pub(super) fn next_stage(
    instance: &Instance,
    shared: &SharedState,
    status: &status::Status,
    effort: Effort,
) -> Option<Stage> {
    let Instance { options, limits, .. } = instance;
    (options.presolve && !instance.has_callback && shared.root.is_some()).then_some(())?;
    let (is_young, share_done) = (status.tree.created <= YOUNG_NODES, 1.0 - status.tree.share_open);
    let is_hard = instance.stage == Stage::Light
        && effort.total() > HARD_WORK.max(HARD_FACTOR * effort.root)
        && share_done < LITTLE_DONE
        && !options.cuts.is_empty()
        && !limits.is_nested();
    let least_share = if is_young { ROOT_SHARE } else { TREE_SHARE };
    let has_shrunk = shared.fixed as f64 > least_share * instance.model.integers.len() as f64
        && (is_young || share_done < NEARLY_DONE)
        && effort.total() >= LEAST_WORK + LEAST_PASSES * instance.model.pass_work() as u64
        && instance.restarts < if limits.is_nested() { 1 } else { MAX_RESTARTS }
        && instance.reduction.symmetry.is_trivial();
    ((is_hard || has_shrunk) && options.allows(RESTARTS)).then_some(match instance.stage {
        Stage::Light if is_hard => Stage::Aggressive,
        Stage::Light => Stage::Light,
        _ => Stage::Late,
    })
}

pub(super) struct Restart {
    /// The global bounds and the root's binding cuts, which become part of the problem. A problem
    /// with symmetry gains neither, since they would hide that symmetry.
    pub gains: Option<(Vec<Bounds>, Vec<Arc<Row>>)>,
    pub state: RestartState,
}

impl Restart {
    /// What a search that has proved `bound` hands on to the next, which has this `stage`.
    pub fn new(
        instance: &Instance,
        shared: SharedState,
        stage: Stage,
        bound: f64,
        heuristics: Heuristics,
        effort: Effort,
    ) -> Self {
        let saved = &shared.root.as_ref().expect("the root has branched").basis;
        let (own, added) = saved.basis.rows.split_at(instance.model.lp.rows.len());
        let binding = saved.rows.iter().zip(added).filter(|cut| *cut.1 != Status::Basic);
        let (cuts, statuses): (Vec<_>, Vec<_>) = binding.map(|(cut, s)| (cut.clone(), *s)).unzip();
        let gains = instance.reduction.symmetry.is_trivial().then_some((shared.bounds, cuts));
        let statuses = if gains.is_some() { &statuses[..] } else { &[] };
        let state = RestartState {
            incumbent: shared.incumbent.map(|best| best.point.clone()),
            basis: Some(Basis { rows: [own, statuses].concat(), cols: saved.basis.cols.clone() }),
            bound: Some(bound),
            pseudocosts: shared.pseudocosts,
            heuristics: Some(heuristics),
            effort,
            nodes: shared.nodes,
            restarts: instance.restarts + 1,
            stage,
            debug_solution: instance.debug_solution.clone(),
            ..RestartState::default()
        };
        Self { gains, state }
    }
}
