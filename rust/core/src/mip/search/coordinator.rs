//! The loop over the rounds of one tree, on the calling thread.

use std::mem::take;
use std::sync::Arc;

use ordered_float::OrderedFloat;

use super::restart::{self, Restart};
use super::shared::SharedState;
use super::status::Status;
use super::task::{RootTask, Task};
use super::tree::TreeSummary;
use super::worker::{Allowance, Worker};
use super::{Host, Instance, RestartState};
use crate::mip::model::technique::RESTARTS;
use crate::mip::model::{Effort, Ending, Report};
use crate::runtime::{HasWatch, MILLISECOND, Stop, Watch};

/// The work that each worker does in a round, if all workers have nodes.
const ROUND_WORK: u64 = 2 * MILLISECOND;

pub(super) enum Outcome {
    Finished(Report),
    /// The search should begin again, on a smaller problem or with more cuts.
    Restart(Box<Restart>),
}

pub(super) struct Coordinator {
    instance: Arc<Instance>,
    shared: SharedState,
    /// The first worker processes the root. The others join once the root has branched.
    workers: Vec<Worker>,
}

impl Coordinator {
    pub fn new(
        instance: &Arc<Instance>,
        mut state: RestartState,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let (incumbent, pseudocosts) = (state.incumbent.take(), take(&mut state.pseudocosts));
        let mut shared = SharedState::new(instance, incumbent, pseudocosts, state.nodes);
        shared.open.push(Task::Root(RootTask {
            bound: state.bound.unwrap_or(f64::NEG_INFINITY),
            lazy_rows: take(&mut state.lazy_rows),
            candidate: state.candidate.take(),
        }));
        let workers = vec![Worker::new(0, instance, &shared, state, watch)?];
        Ok(Self { instance: Arc::clone(instance), shared, workers })
    }

    /// Runs rounds until the search ends or a restart is due.
    pub fn run(mut self, host: &mut Host) -> Outcome {
        loop {
            self.hand_out_tasks(host.watch());
            let status = self.status();
            if status.tree.active == 0 {
                // Only a node that was abandoned can leave a better solution possible.
                let ending = match status.may_improve() {
                    false => Ending::Complete,
                    true if self.shared.nodes >= self.instance.node_limit() => Ending::NodeLimit,
                    true => Ending::Failed,
                };
                return self.finish(ending, host);
            }
            if restart::is_due(&self.instance, &self.shared, &status, self.effort()) {
                return self.restart(status.bound(), host);
            }
            if let Err(ending) =
                self.check_limits(&status, host).and_then(|()| self.run_round(host))
            {
                return self.finish(ending, host);
            }
        }
    }

    /// Each worker that has more than one node gives up its best one. Then each of those nodes, the
    /// best first, goes to a worker without nodes, or else to the one whose best bound is the
    /// highest.
    fn hand_out_tasks(&mut self, watch: &mut Watch) {
        let Self { instance, shared, workers } = self;
        while workers.len() < instance.workers()
            && shared.root.is_some()
            && let Ok(worker) =
                Worker::new(workers.len(), instance, shared, RestartState::default(), watch)
        {
            workers.push(worker);
        }
        if workers.len() > 1 {
            workers.iter_mut().for_each(|worker| worker.follow_cutoff(shared));
            shared.open.extend(workers.iter_mut().filter_map(Worker::release_best_node));
            shared.open.sort_by(|a, b| a.bound().total_cmp(&b.bound()));
        }
        for task in shared.open.drain(..) {
            let bound = |worker: &&mut Worker| OrderedFloat(worker.tree_summary().bound);
            workers.iter_mut().max_by_key(bound).expect("there is a worker").take(task);
        }
    }

    /// The effort of all workers together.
    fn effort(&self) -> Effort {
        self.workers.iter().map(Worker::effort).fold(Effort::default(), Effort::plus)
    }

    fn status(&self) -> Status {
        Status {
            tree: self
                .workers
                .iter()
                .map(Worker::tree_summary)
                .fold(TreeSummary::default(), TreeSummary::plus),
            extra_bounds: self.shared.extra_bounds,
            cutoff: self.shared.cutoff,
            incumbent: self.shared.incumbent.as_ref().map(|best| best.point.objective),
            grid: self.instance.model.grid,
        }
    }

    /// Writes the log if that is due, and ends the search at a limit.
    fn check_limits(&self, status: &Status, host: &mut Host) -> Result<(), Ending> {
        host.report_if_due(status);
        host.counter.watch.check()?;
        status.check_gap(&self.instance.limits.goal)?;
        let is_spent = self.shared.nodes >= self.instance.node_limit()
            || host.counter.work() >= self.instance.limits.work;
        if is_spent { Err(Ending::NodeLimit) } else { Ok(()) }
    }

    /// Gives each worker its turn on the same shared state, and merges what they have found. If
    /// several workers end the search, the reason of the first one counts.
    fn run_round(&mut self, host: &mut Host) -> Result<(), Ending> {
        let mut result = Ok(());
        for (id, allowance) in self.allowances().into_iter().enumerate() {
            result = result.and(self.workers[id].run_round(&self.shared, allowance, host));
        }
        let is_improved =
            self.shared.merge(self.workers.iter_mut().map(Worker::filled_outbox), &self.instance);
        // A lone worker reports each of its solutions at once.
        if let Some(best) =
            self.shared.incumbent.as_ref().filter(|_| is_improved && self.instance.workers() > 1)
        {
            host.report_incumbent(&self.instance, &best.point, &self.status());
        }
        result
    }

    /// What each worker may do in the next round. A round is one node for each worker if there is
    /// only one worker, or if some worker has no node and waits for the next round to get one.
    fn allowances(&self) -> Vec<Allowance> {
        let parts: Vec<TreeSummary> = self.workers.iter().map(Worker::tree_summary).collect();
        let mut busy = parts.iter().filter(|part| part.active > 0).count() as u64;
        let work = if busy > 1 && busy == parts.len() as u64 { ROUND_WORK } else { 0 };
        let mut nodes_left = self.instance.node_limit() - self.shared.nodes;
        let allowance = |id: usize| {
            let nodes = if parts[id].active > 0 { nodes_left.div_ceil(busy) } else { 0 };
            (nodes_left, busy) = (nodes_left - nodes, busy - u64::from(parts[id].active > 0));
            let others = parts[..id].iter().chain(&parts[id + 1..]);
            Allowance {
                work,
                nodes,
                elsewhere: others.fold(TreeSummary::default(), |sum, &part| sum.plus(part)),
            }
        };
        (0..parts.len()).map(allowance).collect()
    }

    fn restart(mut self, bound: f64, host: &mut Host) -> Outcome {
        host.watch().count(RESTARTS, |record| record.calls += 1);
        let learned =
            RestartState { effort: self.effort(), ..self.workers.swap_remove(0).into_learned() };
        Outcome::Restart(Box::new(Restart::new(&self.instance, self.shared, bound, learned)))
    }

    fn finish(self, ending: Ending, host: &mut Host) -> Outcome {
        let status = self.status();
        host.report(&status, false);
        let SharedState { incumbent, nodes, collected_rows, .. } = self.shared;
        let state = RestartState {
            incumbent: incumbent.map(|best| best.point.clone()),
            nodes,
            ..RestartState::default()
        };
        let report = state.into_report(ending, status.rounded_bound(), host.counter);
        Outcome::Finished(Report { collected_rows, ..report })
    }
}
