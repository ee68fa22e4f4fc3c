//! The coordinator of one tree takes in what the workers find, and decides when the search ends or
//! begins again.

use std::sync::Arc;

use super::restart::{self, Restart};
use super::shared::{Outbox, SharedState};
use super::status::Status;
use super::tree::TreeSummary;
use super::{Instance, RestartState};
use crate::mip::model::{Effort, Ending, Report};
use crate::simplex::IterationCounter;

/// Why the work on a tree is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    End(Ending),
    /// The search should begin again, on a smaller problem or with more cuts.
    Restart,
}

impl<T: Into<Ending>> From<T> for Verdict {
    fn from(ending: T) -> Self {
        Self::End(ending.into())
    }
}

pub(super) struct Coordinator {
    pub instance: Arc<Instance>,
    pub shared: SharedState,
    /// The whole tree, and the effort of all workers.
    pub tree: TreeSummary,
    pub effort: Effort,
}

impl Coordinator {
    pub fn new(instance: &Arc<Instance>, shared: SharedState) -> Self {
        let (tree, effort) = Default::default();
        Self { instance: Arc::clone(instance), shared, tree, effort }
    }

    /// Takes in the `outbox` of the only worker.
    pub fn hear_lone_worker(&mut self, outbox: Outbox) {
        (self.tree, self.effort) = (outbox.tree, outbox.effort);
        self.shared.merge(outbox, &self.instance);
    }

    pub fn status(&self) -> Status {
        Status {
            tree: self.tree,
            extra_bounds: self.shared.extra_bounds,
            cutoff: self.shared.cutoff,
            incumbent: self.shared.incumbent.as_ref().map(|best| best.point.objective),
            grid: self.instance.model.grid,
        }
    }

    /// Fails if so many `workers` should not go on with the tree when the work clock reads `now`.
    pub fn check_going_on(&mut self, workers: usize, now: u64) -> Result<(), Verdict> {
        let status = self.status();
        let is_spent = self.shared.nodes >= self.instance.node_limit();
        if !status.may_improve() {
            // A worker may have yet to learn that its nodes are cut off.
            self.tree = TreeSummary { created: self.tree.created, ..TreeSummary::default() };
            return Err(Ending::Complete.into());
        } else if status.tree.active == 0 {
            // Only a node that was abandoned can leave a better solution possible.
            return Err(if is_spent { Ending::NodeLimit } else { Ending::Failed }.into());
        }
        status.check_gap(&self.instance.limits.goal)?;
        if is_spent || now >= self.instance.limits.work {
            Err(Ending::NodeLimit.into())
        } else if restart::is_due(&self.instance, &self.shared, &status, self.effort, workers) {
            Err(Verdict::Restart)
        } else {
            Ok(())
        }
    }

    /// What the next search begins with. `learned` has what the first worker knows.
    pub fn into_restart(self, learned: RestartState) -> Restart {
        let (bound, learned) =
            (self.status().bound(), RestartState { effort: self.effort, ..learned });
        Restart::new(&self.instance, self.shared, bound, learned)
    }

    pub fn into_report(self, ending: Ending, counter: &IterationCounter) -> Report {
        let bound = self.status().rounded_bound();
        let SharedState { incumbent, nodes, collected_rows, rejected, .. } = self.shared;
        let incumbent = incumbent.map(|best| best.point.clone());
        let state = RestartState { incumbent, nodes, ..RestartState::default() };
        Report { collected_rows, rejected, ..state.into_report(ending, bound, counter) }
    }
}
