//! A worker: it processes the nodes of its subtrees, one at a time, with techniques of its own.
//!
//! `node` has the steps at one node, in their order. Each other file has one of those steps.

mod branch;
mod callback;
mod fallback;
mod far_bounds;
mod incumbent;
mod node;
mod path;
mod root;
mod second_opinion;
mod selection;
mod techniques;
mod unbounded;

use std::sync::Arc;

use super::shared::{Outbox, RootSolution, SharedState, Solution};
use super::status::{SideBounds, Status};
use super::task::Task;
use super::tree::{Node, TreeSummary};
use super::{Host, Instance, NodeId, Tree};
use crate::mip::heuristics::Heuristics;
use crate::mip::model::{Effort, Ending, Incumbent, Pseudocosts};
use crate::mip::relaxation::{NodeLp, Relaxation};
use crate::model::Basis;
use crate::runtime::random::Random;
use far_bounds::RowCollector;
use path::Path;
use second_opinion::SecondOpinion;
use techniques::Techniques;
use unbounded::Drift;

pub(super) struct Worker {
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
    /// The nodes that have been processed.
    nodes: u64,
    incumbent: Option<Arc<Solution>>,
    side_bounds: SideBounds,
    root: Option<Arc<RootSolution>>,
    /// Whether the global bounds have yet to follow a new root or a lower cutoff.
    is_root_due: bool,
    pseudocosts: Pseudocosts,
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
    /// A worker without a task. It begins at `basis`, with the `heuristics` and the `effort` from before a restart.
    pub fn new(
        instance: &Arc<Instance>,
        shared: &SharedState,
        basis: Option<Basis>,
        heuristics: Option<Heuristics>,
        effort: Effort,
    ) -> Self {
        let Instance { model, options, limits, has_callback, .. } = &**instance;
        let relaxation = Relaxation::new(model, basis, options.long_steps, limits.goal);
        let mut node = NodeLp::new(relaxation, options, *has_callback);
        node.lower_cutoff(shared.cutoff);
        Self {
            instance: Arc::clone(instance),
            node,
            tree: Tree::default(),
            path: Path::default(),
            known: Knowledge {
                nodes: shared.nodes,
                incumbent: shared.incumbent.clone(),
                side_bounds: shared.side_bounds,
                root: None,
                is_root_due: false,
                pseudocosts: shared.pseudocosts.clone(),
            },
            techniques: Techniques::new(instance, heuristics),
            effort,
            random: Random::default(),
            safeguards: Safeguards {
                drift: Drift::new(model),
                collector: RowCollector::default(),
                second_opinion: SecondOpinion::new(*has_callback),
                candidate: None,
            },
            outbox: Outbox::default(),
        }
    }

    pub fn take(&mut self, task: Task) {
        let Task::Root(root) = task;
        self.safeguards.collector = RowCollector::new(root.lazy_rows);
        self.safeguards.candidate = root.candidate;
        self.tree.add(Node { bound: root.bound, ..Node::default() });
    }

    /// Processes one node.
    pub fn run_round(&mut self, host: &mut Host) -> Result<(), Ending> {
        let id = self.select(host)?;
        self.enter(id);
        self.path.plunge = self.process(id, host)?;
        self.tree.leave();
        self.tighten_global_bounds(&mut host.counter.watch);
        self.prune();
        Ok(())
    }

    /// Adds what the worker has found to the `shared` state.
    pub fn publish(&mut self, shared: &mut SharedState) {
        self.outbox.observations.append(&mut self.known.pseudocosts.unshared);
        shared.cutoff = shared.cutoff.min(self.node.cutoff);
        shared.side_bounds.merge(self.known.side_bounds);
        shared.merge(&mut self.outbox, &self.instance);
    }

    pub fn tree_summary(&self) -> TreeSummary {
        self.tree.summary()
    }

    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// What the worker keeps across a restart.
    pub fn into_history(self) -> (Heuristics, Effort) {
        (self.techniques.heuristics, self.effort)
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
        self.instance.node_limit().saturating_sub(self.known.nodes)
    }

    /// Removes the waiting nodes that cannot beat the cutoff.
    fn prune(&mut self) {
        let is_over = self.known.side_bounds.floor > self.node.cutoff;
        self.tree.prune(if is_over { f64::NEG_INFINITY } else { self.node.cutoff });
        self.path.plunge = self.path.plunge.filter(|&child| self.tree.contains(child));
    }

    /// The current node, while there is one.
    fn current(&self) -> NodeId {
        self.tree.current().expect("a node is being processed")
    }

    fn status(&self) -> Status {
        Status {
            tree: self.tree.summary(),
            side_bounds: self.known.side_bounds,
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
