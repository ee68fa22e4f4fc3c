//! The loop over the rounds of one tree, on the calling thread.

use std::sync::Arc;

use super::restart::{self, Restart};
use super::shared::SharedState;
use super::status::Status;
use super::task::{RootTask, Task};
use super::worker::Worker;
use super::{Host, Instance, RestartState};
use crate::mip::model::technique::RESTARTS;
use crate::mip::model::{Ending, Report};
use crate::runtime::HasWatch;

pub(super) enum Outcome {
    Finished(Report),
    /// The search should begin again, on a smaller problem or with more cuts.
    Restart(Box<Restart>),
}

pub(super) struct Coordinator {
    instance: Arc<Instance>,
    shared: SharedState,
    worker: Worker,
}

impl Coordinator {
    pub fn new(instance: &Arc<Instance>, state: RestartState) -> Self {
        let RestartState {
            incumbent,
            candidate,
            lazy_rows,
            basis,
            bound,
            pseudocosts,
            heuristics,
            effort,
            nodes,
            ..
        } = state;
        let mut shared = SharedState::new(instance, incumbent, pseudocosts, nodes);
        let bound = bound.unwrap_or(f64::NEG_INFINITY);
        shared.open.push(Task::Root(RootTask { bound, lazy_rows, candidate }));
        let worker = Worker::new(instance, &shared, basis, heuristics, effort);
        Self { instance: Arc::clone(instance), shared, worker }
    }

    /// Searches to the end, unless it is better to begin again.
    pub fn run(mut self, host: &mut Host) -> Outcome {
        loop {
            self.hand_out_tasks();
            let status = self.status();
            if status.tree.active == 0 {
                // Only a node that was abandoned can leave a better solution possible.
                let ending = if status.may_improve() { Ending::Failed } else { Ending::Complete };
                return self.finish(ending, host);
            }
            if let Some(stage) =
                restart::next_stage(&self.instance, &self.shared, &status, self.worker.effort())
            {
                host.watch().count(RESTARTS, |record| record.calls += 1);
                let (heuristics, effort) = self.worker.into_history();
                let restart = Restart::new(
                    &self.instance,
                    self.shared,
                    stage,
                    status.bound(),
                    heuristics,
                    effort,
                );
                return Outcome::Restart(Box::new(restart));
            }
            if let Err(ending) =
                self.check_limits(&status, host).and_then(|()| self.run_round(host))
            {
                return self.finish(ending, host);
            }
        }
    }

    fn hand_out_tasks(&mut self) {
        self.shared.open.drain(..).for_each(|task| self.worker.take(task));
    }

    fn status(&self) -> Status {
        Status {
            tree: self.worker.tree_summary(),
            side_bounds: self.shared.side_bounds,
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

    fn run_round(&mut self, host: &mut Host) -> Result<(), Ending> {
        let result = self.worker.run_round(host);
        self.worker.publish(&mut self.shared);
        result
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
