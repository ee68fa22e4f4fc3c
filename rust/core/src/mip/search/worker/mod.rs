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
mod path;
mod root;
mod round;
mod second_opinion;
mod selection;
mod techniques;
mod unbounded;

use std::sync::Arc;

use super::shared::{Outbox, RootSolution, SharedState, Solution};
use super::status::{ExtraBounds, Status};
use super::tree::TreeSummary;
use super::{Instance, NodeId, Tree};
use crate::mip::heuristics::Heuristics;
use crate::mip::model::{Effort, Ending, Incumbent, Pseudocosts};
use crate::mip::relaxation::{NodeLp, Relaxation};
use crate::model::Basis;
use crate::runtime::random::{Random, mix};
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
    extra_bounds: ExtraBounds,
    root: Option<Arc<RootSolution>>,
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
    /// A worker without a task. It begins at `basis`, with the `heuristics` and the `effort` from
    /// before a restart.
    pub fn new(
        id: usize,
        instance: &Arc<Instance>,
        shared: &SharedState,
        basis: Option<Basis>,
        heuristics: Option<Heuristics>,
        effort: Effort,
    ) -> Self {
        let Instance { model, options, limits, has_callback, .. } = &**instance;
        let relaxation = Relaxation::new(model, basis, options, limits.goal);
        let mut node = NodeLp::new(relaxation, options, *has_callback);
        node.lower_cutoff(shared.cutoff);
        Self {
            id,
            instance: Arc::clone(instance),
            node,
            tree: Tree::default(),
            path: Path::default(),
            known: Knowledge {
                nodes: shared.nodes,
                node_limit: 0,
                elsewhere: TreeSummary::default(),
                read: round::Cursors::after(shared),
                incumbent: shared.incumbent.clone(),
                extra_bounds: shared.extra_bounds,
                root: None,
                is_tightening_due: false,
                pseudocosts: shared.pseudocosts.clone(),
            },
            techniques: Techniques::new(instance, heuristics),
            effort,
            random: Random::new(mix(options.seed).wrapping_add(id as u64)),
            safeguards: Safeguards {
                drift: Drift::new(model),
                collector: RowCollector::default(),
                second_opinion: SecondOpinion::new(*has_callback),
                candidate: None,
            },
            outbox: Outbox::default(),
        }
    }

    pub fn tree_summary(&self) -> TreeSummary {
        self.tree.summary()
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// The heuristics with their records of work and success, which outlast a restart.
    pub fn into_heuristics(self) -> Heuristics {
        self.techniques.heuristics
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
