//! A worker: it processes the nodes of its subtrees, one at a time, with techniques of its own.
//!
//! `search.rs` has the loop over the nodes, `exchange.rs` the worker's part in a team, and
//! `errands.rs` what it does there while it has no node. `node.rs` has the steps at one node, in
//! their order, and each other file one of those steps.

mod branch;
mod callback;
mod errands;
mod exchange;
mod fallback;
mod far_bounds;
mod incumbent;
mod known_rows;
mod listing;
mod node;
mod orbits;
mod path;
mod root;
mod search;
mod second_opinion;
mod selection;
mod techniques;
mod unbounded;

use std::collections::VecDeque;
use std::sync::Arc;

use super::shared::{Outbox, RootFindings, Solution};
use super::status::{ExtraBounds, Status};
use super::tree::{Node, Restriction, TreeSummary};
use super::{Host, Instance, NodeId, RestartState, Tree};
use crate::mip::domain::Domain;
use crate::mip::model::{Effort, Ending, Incumbent, Pool, Pseudocosts};
use crate::mip::relaxation::{NodeLp, ReducedCost, Relaxation};
use crate::runtime::random::{Random, mix};
use crate::runtime::{Stop, Watch};
use errands::Errands;
use exchange::Mail;
use far_bounds::RowCollector;
use known_rows::KnownRows;
use path::Path;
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
    /// The effort of all workers, as far as this one knows it.
    effort: Effort,
    random: Random,
    safeguards: Safeguards,
    outbox: Outbox,
    mail: Mail,
    errands: Errands,
}

/// A worker's copy of the shared state, with what it has found since.
struct Knowledge {
    /// The number of nodes that all workers have processed.
    nodes: u64,
    /// How many more nodes this worker may process.
    quota: u64,
    /// The other workers' part of the tree, of the effort and of the processed nodes.
    elsewhere: TreeSummary,
    foreign_effort: Effort,
    foreign_nodes: u64,
    /// Global bounds from other workers that the domain has yet to get.
    foreign_bounds: Vec<Restriction>,
    incumbent: Option<Arc<Solution>>,
    /// The number of nodes when the incumbent came, or the search began again.
    improved_at: u64,
    /// The latest few incumbents before it, the oldest first.
    earlier: VecDeque<Arc<Solution>>,
    extra_bounds: ExtraBounds,
    root: RootFindings,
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
    /// The best solutions, if the search lists them.
    pool: Option<Pool>,
}

/// What only unusual problems need: those with unbounded integers, and those with a callback.
struct Safeguards {
    drift: Drift,
    collector: RowCollector,
    second_opinion: SecondOpinion,
    known_rows: KnownRows,
    /// The caller's starting point, until the callback has checked it.
    candidate: Option<Incumbent>,
}

impl Worker {
    /// The first worker, who has the root.
    pub fn for_root(
        instance: &Arc<Instance>,
        mut state: RestartState,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let (lazy_rows, candidate) = (std::mem::take(&mut state.lazy_rows), state.candidate.take());
        let bound = state.bound.unwrap_or(f64::NEG_INFINITY);
        let mut worker = Self::new(0, instance, state, watch)?;
        worker.safeguards.collector = RowCollector::new(lazy_rows);
        worker.safeguards.candidate = candidate;
        worker.known.quota = instance.node_limit().saturating_sub(worker.known.nodes);
        let symmetry = instance.reduction.symmetry.clone();
        worker.tree.add(Node { bound, symmetry, ..Node::default() });
        Ok(worker)
    }

    /// A worker without nodes, who knows what `state` has.
    fn new(
        id: usize,
        instance: &Arc<Instance>,
        state: RestartState,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let RestartState {
            incumbent,
            warm_start,
            earlier,
            cuts,
            clauses,
            conflict_scores,
            pseudocosts,
            heuristics,
            effort,
            nodes,
            bound,
            first_bound,
            ..
        } = state;
        let Instance { model, options, limits, has_callback, .. } = &**instance;
        let domain = Domain::new(model, watch);
        watch.check()?;
        let seed = options.seed.wrapping_add(mix(id as u64));
        let mut relaxation = Relaxation::new(model, warm_start, options, limits.goal);
        relaxation.reseed(seed);
        watch.check()?;
        let mut node = NodeLp::new(relaxation, domain, options, *has_callback);
        node.lower_cutoff(instance.cutoff(incumbent.as_ref()));
        clauses.iter().for_each(|clause| node.domain.add_clause(clause));
        conflict_scores.into_iter().for_each(|scores| node.domain.scores = scores);
        Ok(Self {
            id,
            instance: Arc::clone(instance),
            node,
            tree: Tree::default(),
            path: Path::default(),
            known: Knowledge {
                nodes,
                quota: 0,
                improved_at: nodes,
                elsewhere: TreeSummary::default(),
                foreign_effort: Effort::default(),
                foreign_nodes: 0,
                foreign_bounds: Vec::new(),
                incumbent: incumbent.map(|point| Solution::projected(point, instance)),
                earlier: earlier
                    .into_iter()
                    .map(|point| Solution::projected(point, instance))
                    .collect(),
                extra_bounds: ExtraBounds::default(),
                root: RootFindings::default(),
                root_costs: Vec::new(),
                renewed_at: bound.unwrap_or(f64::NEG_INFINITY),
                first_bound: first_bound.unwrap_or(f64::INFINITY),
                is_tightening_due: false,
                pseudocosts: pseudocosts.resized(model.lp.cols.len()),
                pool: options.listing.map(|(size, cols)| Pool::new(size, &model.integer[..cols])),
            },
            techniques: Techniques::new(instance, seed, heuristics, cuts),
            effort,
            random: Random::new(mix(seed)),
            safeguards: Safeguards {
                drift: Drift::new(model),
                collector: RowCollector::default(),
                second_opinion: SecondOpinion::new(*has_callback),
                known_rows: KnownRows::default(),
                candidate: None,
            },
            outbox: Outbox::default(),
            mail: Mail::default(),
            errands: Errands::default(),
        })
    }

    pub fn incumbent(&self) -> Option<Arc<Solution>> {
        self.known.incumbent.clone()
    }

    /// What the worker knows that outlasts a restart.
    pub fn into_learned(self) -> RestartState {
        let mut cuts = self.techniques.experience();
        cuts.rows.extend(self.node.relaxation.added().iter().cloned());
        RestartState {
            earlier: self.earlier_points().collect(),
            cuts,
            clauses: self.node.domain.learned_clauses().map(Into::into).collect(),
            conflict_scores: Some(self.node.domain.scores),
            first_bound: Some(self.known.first_bound),
            pseudocosts: self.known.pseudocosts,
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
        self.known.quota = self.known.quota.saturating_sub(nodes);
        self.outbox.nodes += nodes;
    }

    /// The worker's own part of the effort.
    fn own_effort(&self) -> Effort {
        self.effort.minus(self.known.foreign_effort)
    }

    /// Removes the waiting nodes that cannot beat the cutoff.
    fn prune(&mut self) {
        let is_over = self.known.extra_bounds.floor > self.node.cutoff;
        self.tree.prune(if is_over { f64::NEG_INFINITY } else { self.node.cutoff });
        self.path.plunge = self.path.plunge.filter(|&child| self.tree.contains(child));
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

    /// Ends the search if the gap is closed. In a team, only the coordinator knows the whole tree.
    fn check_gap(&self, host: &Host) -> Result<(), Ending> {
        if host.is_alone() { self.status().check_gap(&self.instance.limits.goal) } else { Ok(()) }
    }
}

impl Knowledge {
    /// The incumbent in the caller's columns.
    fn best(&self) -> Option<&Incumbent> {
        self.incumbent.as_ref().map(|best| &best.point)
    }
}
