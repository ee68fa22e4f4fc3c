//! A worker's part in a round: it reads the shared state, processes nodes, and fills its outbox.

use std::sync::Arc;

use super::Worker;
use super::far_bounds::RowCollector;
use crate::mip::model::Ending;
use crate::mip::search::Host;
use crate::mip::search::shared::{Outbox, RootSolution, SharedState};
use crate::mip::search::task::Task;
use crate::mip::search::tree::{Node, TreeSummary};
use crate::runtime::Watch;

/// What a worker may do in a round.
pub(in crate::mip::search) struct Allowance {
    /// The worker begins no further node after this much work. It always begins its first.
    pub work: u64,
    pub nodes: u64,
    /// The other workers' part of the tree at the start of the round.
    pub elsewhere: TreeSummary,
}

/// How far a worker has read the shared state.
pub(super) struct Cursors {
    observations: u64,
    cuts: u64,
    conflicts: u64,
    bounds_version: u64,
}

impl Cursors {
    /// The cursors of a new worker. It skips what the pools hold now, but has yet to read the
    /// global bounds.
    pub fn after(shared: &SharedState) -> Self {
        Self {
            observations: shared.observations.next_id(),
            cuts: shared.cuts.next_id(),
            conflicts: shared.conflicts.next_id(),
            bounds_version: 0,
        }
    }
}

impl Worker {
    pub fn take(&mut self, task: Task) {
        match task {
            Task::Root(root) => {
                self.safeguards.collector = RowCollector::new(root.lazy_rows);
                self.safeguards.candidate = root.candidate;
                let symmetry = self.instance.reduction.symmetry.clone();
                self.tree.add(Node { bound: root.bound, symmetry, ..Node::default() });
            }
            Task::Subtree(subtree) => self.tree.import(subtree),
        }
    }

    /// Gives up the waiting node of least bound, unless it is the worker's only one.
    pub fn release_best_node(&mut self) -> Option<Task> {
        let id = self.tree.best().filter(|_| self.tree.active_count() > 1)?;
        self.path.plunge = self.path.plunge.filter(|&child| child != id);
        Some(Task::Subtree(self.tree.export(id)))
    }

    pub fn run_round(
        &mut self,
        shared: &SharedState,
        allowance: Allowance,
        host: &mut Host,
    ) -> Result<(), Ending> {
        let end = host.counter.work().saturating_add(allowance.work);
        self.known.elsewhere = allowance.elsewhere;
        (self.known.nodes, self.known.node_limit) = (shared.nodes, shared.nodes + allowance.nodes);
        if !self.is_alone() {
            self.synchronize(shared, &mut host.counter.watch);
        }
        while self.tree.active_count() > 0 && self.nodes_left() > 0 {
            self.process_next_node(host)?;
            if host.counter.work() >= end {
                break;
            }
            host.counter.watch.check()?;
        }
        Ok(())
    }

    fn process_next_node(&mut self, host: &mut Host) -> Result<(), Ending> {
        let id = self.select(host)?;
        self.enter(id);
        self.path.plunge = self.process(id, host)?;
        self.tree.leave();
        self.tighten_global_bounds(None, &mut host.counter.watch);
        self.prune();
        Ok(())
    }

    /// Takes the shared cutoff and bounds on the optimum, and drops the nodes that they cut off.
    pub fn follow_cutoff(&mut self, shared: &SharedState) {
        self.node.cutoff = self.node.cutoff.min(shared.cutoff);
        self.known.extra_bounds.merge(shared.extra_bounds);
        self.prune();
    }

    /// Takes over what the other workers have found.
    fn synchronize(&mut self, shared: &SharedState, watch: &mut Watch) {
        if let Some(root) = shared.root.as_ref().filter(|_| self.known.root.is_none()) {
            self.join_at(root, shared);
        }
        if let Some(best) = &shared.incumbent
            && !self.known.incumbent.as_ref().is_some_and(|own| Arc::ptr_eq(own, best))
        {
            self.adopt(Arc::clone(best));
        }
        let (id, read) = (self.id, &mut self.known.read);
        shared
            .observations
            .read(id, &mut read.observations)
            .for_each(|&it| self.known.pseudocosts.apply(it));
        shared
            .conflicts
            .read(id, &mut read.conflicts)
            .for_each(|it| self.node.domain.add_clause(it));
        shared.cuts.read(id, &mut read.cuts).for_each(|it| self.techniques.add_foreign_cut(it));
        let has_new_bounds = std::mem::replace(&mut read.bounds_version, shared.bounds_version)
            != shared.bounds_version;
        self.tighten_global_bounds(has_new_bounds.then_some(&shared.bounds), watch);
        self.prune();
    }

    /// Copies the relaxation and the cutting data that the first worker had when the `root`
    /// branched.
    fn join_at(&mut self, root: &Arc<RootSolution>, shared: &SharedState) {
        self.node.relaxation.change_rows(
            |_| false,
            root.basis.rows.to_vec(),
            Some(&root.basis.basis),
        );
        self.node.objective = root.objective;
        self.effort.root = root.effort.root;
        self.safeguards.drift.begin(&root.x);
        if let Some(implications) = &shared.implications {
            self.techniques.begin_separation(&self.instance, Arc::clone(implications), 0);
        }
        (self.known.root, self.known.is_tightening_due) = (Some(Arc::clone(root)), true);
    }

    /// All that the worker has found since the outbox was last emptied.
    pub fn filled_outbox(&mut self) -> &mut Outbox {
        self.outbox.proved = Some((self.node.cutoff, self.known.extra_bounds));
        self.outbox.observations.append(&mut self.known.pseudocosts.unshared);
        if !self.is_alone() {
            self.outbox.conflicts.extend(self.node.domain.drain_new_clauses());
        }
        &mut self.outbox
    }
}
