//! A worker: it processes the nodes of its subtrees, one at a time, with techniques of its own.
//!
//! `round.rs` has the worker's part in a round, and `node.rs` the steps at one node, in their
//! order. Each other file has one of those steps.

mod branch;
mod callback;
mod fallback;
mod far_bounds;
mod incumbent;
mod node;
mod orbits;
mod path;
mod root;
mod round;
mod second_opinion;
mod selection;
mod techniques;
mod unbounded;

use std::collections::VecDeque;
use std::sync::Arc;

use super::shared::{Outbox, RootSolution, SharedState, Solution};
use super::status::{ExtraBounds, Status};
use super::tree::TreeSummary;
use super::{Instance, NodeId, RestartState, Tree};
use crate::mip::domain::Domain;
use crate::mip::model::{Effort, Ending, Incumbent, Pseudocosts};
use crate::mip::relaxation::{NodeLp, ReducedCost, Relaxation};
use crate::runtime::random::{Random, mix};
use crate::runtime::{Stop, Watch};
use far_bounds::RowCollector;
use path::Path;
pub(super) use round::Allowance;
use second_opinion::SecondOpinion;
use techniques::Techniques;
use unbounded::Drift;

pub(super) struct Worker {
    /// The worker's index among the workers.
    id: usize,
    instance: Arc<Instance>,
    /// The domain and the relaxation of the current node, and the cutoff.
    node: NodeLp,
    /// The worker's own subtrees, and the way from the root to the current node.
    tree: Tree,
    path: Path,
    known: Knowledge,
    techniques: Techniques,
    effort: Effort,
    random: Random,
    safeguards: Safeguards,
    outbox: Outbox,
}

/// A worker's copy of the shared state, with what it has found since.
struct Knowledge {
    /// The number of nodes that all workers have processed.
    nodes: u64,
    /// The value up to which this worker may raise `nodes` in the present round.
    node_limit: u64,
    /// The other workers' part of the tree.
    elsewhere: TreeSummary,
    incumbent: Option<Arc<Solution>>,
    /// The number of nodes when the incumbent came, or the search began again.
    improved_at: u64,
    /// The latest few incumbents before it, the oldest first.
    earlier: VecDeque<Arc<Solution>>,
    extra_bounds: ExtraBounds,
    root: Option<Arc<RootSolution>>,
    /// Until the root branches, the strongest reduced cost that each integer column has had there.
    root_costs: Vec<Option<ReducedCost>>,
    /// The objective of the first relaxation, before all restarts.
    first_bound: f64,
    /// The bound at which the heuristics have last been renewed.
    renewed_at: f64,
    /// Whether the root has branched, or the cutoff has fallen, since the global bounds were last
    /// tightened.
    is_tightening_due: bool,
    pseudocosts: Pseudocosts,
    read: round::Cursors,
}

/// What only unusual problems need: those with unbounded integers, and those with a callback.
struct Safeguards {
    drift: Drift,
    collector: RowCollector,
    second_opinion: SecondOpinion,
    /// The caller's starting point, until the callback has checked it.
    candidate: Option<Incumbent>,
}

impl Worker {
    /// A worker without a task. It begins with the parts of `state` that are not shared.
    pub fn new(
        id: usize,
        instance: &Arc<Instance>,
        shared: &SharedState,
        state: RestartState,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let RestartState {
            warm_start,
            earlier,
            cuts,
            clauses,
            conflict_scores,
            heuristics,
            effort,
            bound,
            first_bound,
            ..
        } = state;
        let Instance { model, options, limits, has_callback, .. } = &**instance;
        let domain = Domain::new(model, watch);
        watch.check()?;
        let relaxation = Relaxation::new(model, warm_start, options, limits.goal);
        watch.check()?;
        let mut node = NodeLp::new(relaxation, domain, options, *has_callback);
        node.lower_cutoff(shared.cutoff);
        clauses.iter().for_each(|clause| node.domain.add_clause(clause));
        conflict_scores.into_iter().for_each(|scores| node.domain.scores = scores);
        Ok(Self {
            id,
            instance: Arc::clone(instance),
            node,
            tree: Tree::default(),
            path: Path::default(),
            known: Knowledge {
                nodes: shared.nodes,
                node_limit: 0,
                improved_at: shared.nodes,
                elsewhere: TreeSummary::default(),
                read: round::Cursors::after(shared),
                incumbent: shared.incumbent.clone(),
                earlier: earlier
                    .into_iter()
                    .map(|point| Solution::projected(point, instance))
                    .collect(),
                extra_bounds: shared.extra_bounds,
                root: None,
                root_costs: Vec::new(),
                renewed_at: bound.unwrap_or(f64::NEG_INFINITY),
                first_bound: first_bound.unwrap_or(f64::INFINITY),
                is_tightening_due: false,
                pseudocosts: shared.pseudocosts.clone(),
            },
            techniques: Techniques::new(instance, heuristics, cuts),
            effort,
            random: Random::new(mix(options.seed).wrapping_add(id as u64)),
            safeguards: Safeguards {
                drift: Drift::new(model),
                collector: RowCollector::default(),
                second_opinion: SecondOpinion::new(*has_callback),
                candidate: None,
            },
            outbox: Outbox::default(),
        })
    }

    pub fn tree_summary(&self) -> TreeSummary {
        self.tree.summary()
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// What the worker knows that outlasts a restart.
    pub fn into_learned(self) -> RestartState {
        let mut cuts = self.techniques.experience();
        cuts.rows.extend(self.node.relaxation.added().iter().cloned());
        RestartState {
            earlier: self.known.earlier.iter().map(|it| it.point.clone()).collect(),
            cuts,
            clauses: self.node.domain.learned_clauses().map(Into::into).collect(),
            conflict_scores: Some(self.node.domain.scores),
            first_bound: Some(self.known.first_bound),
            heuristics: Some(self.techniques.heuristics),
            ..RestartState::default()
        }
    }

    fn enter(&mut self, id: NodeId) {
        self.tree.enter(id);
        self.node.level = self.tree.level(id);
        self.count_nodes(1);
    }

    fn count_nodes(&mut self, nodes: u64) {
        self.known.nodes += nodes;
        self.outbox.nodes += nodes;
    }

    fn nodes_left(&self) -> u64 {
        self.known.node_limit.saturating_sub(self.known.nodes)
    }

    /// Removes the waiting nodes that cannot beat the cutoff.
    fn prune(&mut self) {
        let is_over = self.known.extra_bounds.floor > self.node.cutoff;
        self.tree.prune(if is_over { f64::NEG_INFINITY } else { self.node.cutoff });
        self.path.plunge = self.path.plunge.filter(|&child| self.tree.contains(child));
    }

    /// Whether no other worker searches the tree. Only then does this one write the log itself.
    fn is_alone(&self) -> bool {
        self.instance.workers() == 1
    }

    /// The current node, while there is one.
    fn current(&self) -> NodeId {
        self.tree.current().expect("a node is being processed")
    }

    fn status(&self) -> Status {
        Status {
            tree: self.tree.summary().plus(self.known.elsewhere),
            extra_bounds: self.known.extra_bounds,
            cutoff: self.node.cutoff,
            incumbent: self.known.best().map(|best| best.objective),
            grid: self.instance.model.grid,
        }
    }

    /// Ends the search if the gap is closed.
    fn check_gap(&self) -> Result<(), Ending> {
        self.status().check_gap(&self.instance.limits.goal)
    }
}

impl Knowledge {
    /// The incumbent in the caller's columns.
    fn best(&self) -> Option<&Incumbent> {
        self.incumbent.as_ref().map(|best| &best.point)
    }
}
