//! A worker's loop over its nodes, on the calling thread or on a helper's.

use std::convert::Infallible;
use std::sync::Arc;

use super::Worker;
use crate::mip::domain::BoundLiteral;
use crate::mip::model::{Ending, Pseudocosts};
use crate::mip::search::coordinator::{Coordinator, Verdict};
use crate::mip::search::shared::Outbox;
use crate::mip::search::team::{Dispatcher, Member, Post, Team};
use crate::mip::search::{Host, Instance, RestartState};
use crate::runtime::MILLISECOND;
use crate::simplex::IterationCounter;

/// A solve starts helpers after this much work. A shorter one would not gain from them.
const TEAM_DELAY: u64 = 100 * MILLISECOND;

/// About the memory of a worker, for each row, column and nonzero.
const BYTES_FOR_AN_ENTRY: usize = 400;

/// What the first worker has learned before the helpers start.
struct Outfit {
    instance: Arc<Instance>,
    workers: usize,
    pseudocosts: Pseudocosts,
    clauses: Vec<Box<[BoundLiteral]>>,
    first_bound: f64,
}

impl Outfit {
    /// All that helper `id` does.
    fn serve(&self, id: usize, mut member: Member, counter: &mut IterationCounter) {
        let state = RestartState {
            pseudocosts: self.pseudocosts.clone(),
            clauses: self.clauses.clone(),
            first_bound: Some(self.first_bound),
            ..RestartState::default()
        };
        let Ok(mut worker) = Worker::new(id, &self.instance, state, &mut counter.watch) else {
            return member.leave(Post::default(), counter);
        };
        if let Some(findings) = &self.instance.reduction.findings {
            findings.teach(&self.instance.model, &mut worker.node.domain);
        }
        worker.join_team(self.workers);
        let mut host = Host::of_helper(counter, member);
        let Err(verdict) = worker.search(&mut host);
        worker.leave_team(verdict, &mut host);
    }
}

impl Worker {
    /// Searches as the first worker, until the work on the tree is over.
    pub fn lead(&mut self, host: &mut Host) -> (Coordinator, Verdict) {
        let Err(verdict) = self.search(host);
        if let Some(mut coordinator) = host.coordinator.take() {
            coordinator.hear_lone_worker(self.take_outbox());
            return (coordinator, verdict);
        }
        let member = self.leave_team(verdict, host);
        host.team.take().expect("this worker has started the team").finish(member, host.counter)
    }

    fn search(&mut self, host: &mut Host) -> Result<Infallible, Verdict> {
        loop {
            if host.is_alone() {
                self.consult_coordinator(host)?;
                self.start_team_if_due(host);
            }
            if host.is_alone() || self.seek_node(host)? {
                self.process_next_node(host)?;
            }
        }
    }

    fn process_next_node(&mut self, host: &mut Host) -> Result<(), Ending> {
        let id = self.select(host)?;
        self.enter(id);
        self.path.plunge = self.process(id, host)?;
        self.tree.leave();
        self.tighten_global_bounds(&mut host.counter.watch);
        self.prune();
        Ok(())
    }

    /// All that the worker has found since the previous call.
    pub(super) fn take_outbox(&mut self) -> Outbox {
        Outbox {
            tree: self.tree.summary(),
            effort: self.own_effort(),
            proved: Some((self.node.cutoff, self.known.extra_bounds)),
            ..std::mem::take(&mut self.outbox)
        }
    }

    /// Between two nodes, a lone worker writes the log, and asks whether to go on.
    fn consult_coordinator(&mut self, host: &mut Host) -> Result<(), Verdict> {
        let coordinator = host.coordinator.as_mut().expect("a lone worker has the coordinator");
        self.known.pseudocosts.unshared.clear();
        coordinator.hear_lone_worker(self.take_outbox());
        let (result, status) =
            (coordinator.check_going_on(1, host.counter.work()), coordinator.status());
        if status.tree.active > 0 && result != Err(Verdict::Restart) {
            host.report_if_due(&status);
            host.counter.watch.check()?;
        }
        result
    }

    /// Starts the helpers, if the root has had an optimum and the search has proved large enough.
    pub(super) fn start_team_if_due(&mut self, host: &mut Host) {
        let threads = host.counter.watch.threads();
        let is_due = threads.are_worthwhile(host.counter.work(), TEAM_DELAY)
            && self.instance.allows_team()
            && !self.is_before_first_optimum()
            && !std::mem::replace(&mut self.mail.has_sought_team, true);
        let bytes = BYTES_FOR_AN_ENTRY * self.instance.model.lp.size();
        let workers = if is_due { threads.affordable(bytes) } else { 1 };
        let Some(coordinator) = host.coordinator.take_if(|_| workers > 1) else { return };
        let mut dispatcher = Dispatcher::new(coordinator, workers, threads.is_eager);
        self.known.quota = dispatcher.share_quota(self.known.quota, self.outbox.nodes);
        self.known.pseudocosts.unshared.clear();
        self.join_team(workers);
        let outfit = Outfit {
            instance: Arc::clone(&self.instance),
            workers,
            pseudocosts: self.known.pseudocosts.clone(),
            clauses: self.node.domain.learned_clauses().map(Into::into).collect(),
            first_bound: self.known.first_bound,
        };
        let serve =
            move |id, member, counter: &mut IterationCounter| outfit.serve(id, member, counter);
        let (team, member) = Team::start(dispatcher, workers, serve, &mut host.counter.watch);
        (host.team, host.member) = (Some(team), Some(member));
    }
}
