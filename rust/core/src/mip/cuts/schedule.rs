//! When to separate: in rounds of cuts at the root while they raise the bound, and now and then in
//! the tree.

use crate::mip::model::Effort;
use crate::mip::relaxation::NodeLp;
use crate::model::tolerances::NEGLIGIBLE_GAIN;
use crate::runtime::MILLISECOND;

/// The most rounds at the root, and the most after a restart or in a nested search.
const MAX_ROUNDS: usize = 60;
const MAX_REPEATED_ROUNDS: usize = 8;

/// A round stalls if it adds less than this share to what the rounds have gained. They end after
/// this many such rounds in a row.
const STALL_SHARE: f64 = 0.01;
const MAX_STALLS: usize = 3;

/// The solves between the root's rounds may take `ROOT_FACTOR` times the work of the first
/// relaxation, plus `FREE_WORK`.
const ROOT_FACTOR: u64 = 4;
const FREE_WORK: u64 = 80 * MILLISECOND;

/// A round in the tree counts as a success if it closes this share of its node's gap.
const SUCCESS_SHARE: f64 = 0.1;

/// Two rounds in the tree lie at least `SHORTEST_PAUSE` nodes apart if all rounds succeed, and
/// `LONGEST_PAUSE` nodes if none does.
const SHORTEST_PAUSE: f64 = 2.0;
const LONGEST_PAUSE: f64 = 2000.0;

/// Only a node that has at least this share of the whole gap gets a round.
const LEAST_GAP_SHARE: f64 = 0.5;

/// Long cuts stay only if their rounds close this share of the gap.
const LONG_CUTS_GAIN: f64 = 0.25;

/// How much a search spends on cuts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Intensity {
    /// Rounds at the root while they gain, and some in the tree.
    #[default]
    Normal,
    /// More rounds at the root, with long cuts, for a problem that has proved hard.
    Aggressive,
    /// Few rounds at the root, which has had its cuts before a restart.
    Repeated,
    /// Few rounds at the root and none in the tree, for a search that is a step of another.
    Nested,
}

/// How far the search has come.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub nodes: u64,
    /// The least bound of an open node.
    pub bound: f64,
    pub effort: Effort,
}

#[derive(Default)]
pub(super) struct Schedule {
    intensity: Intensity,
    rounds: usize,
    stalls: usize,
    is_root_done: bool,
    /// The objective and the work before the first round, and the objective before the last.
    first: (f64, u64),
    last_objective: f64,
    /// The node of the latest round in the tree, and the objective that would make it a success.
    last_node: u64,
    success_objective: Option<f64>,
    tree_rounds: u32,
    successes: u32,
}

impl Schedule {
    pub fn new(intensity: Intensity) -> Self {
        Self { intensity, ..Self::default() }
    }

    pub fn is_due(&mut self, node: &NodeLp, progress: Progress) -> bool {
        if node.level > 0 {
            return self.is_due_in_tree(node, progress);
        }
        self.is_root_done = self.is_root_done || self.should_end(node, progress);
        !self.is_root_done
    }

    /// Whether the rounds at the root have ended without a gain that would pay for long cuts.
    pub fn has_gained_little(&self, node: &NodeLp) -> bool {
        let (gain, gap) = (node.objective - self.first.0, node.cutoff - self.first.0);
        let gap = if gap.is_finite() { gap } else { 0.1 * (1.0 + self.first.0.abs()) };
        self.is_root_done && gain < LONG_CUTS_GAIN * gap
    }

    /// Takes note that a round has found nothing.
    pub fn note_failure(&mut self) {
        (self.is_root_done, self.success_objective) = (true, None);
    }

    fn should_end(&mut self, node: &NodeLp, progress: Progress) -> bool {
        let work = progress.effort.nodes;
        if self.rounds == 0 {
            self.first = (node.objective, work);
        } else {
            let least = STALL_SHARE * (node.objective - self.first.0)
                + NEGLIGIBLE_GAIN * (1.0 + node.objective.abs());
            self.stalls =
                if node.objective - self.last_objective > least { 0 } else { self.stalls + 1 };
        }
        self.last_objective = node.objective;
        self.rounds += 1;
        let mut allowed = ROOT_FACTOR * progress.effort.root + FREE_WORK;
        let (mut rounds, mut stalls) = (MAX_ROUNDS, MAX_STALLS);
        if self.intensity == Intensity::Aggressive {
            (allowed, stalls) = (allowed.max(self.first.1 / 2), 2 * MAX_STALLS);
        } else if self.intensity != Intensity::Normal {
            rounds = MAX_REPEATED_ROUNDS;
        }
        self.rounds > rounds || self.stalls >= stalls || work > self.first.1 + allowed
    }

    fn is_due_in_tree(&mut self, node: &NodeLp, progress: Progress) -> bool {
        // If the search has moved on without asking again, the cuts have ended the node.
        let is_same_node = progress.nodes == self.last_node;
        let succeeded =
            self.success_objective.take().is_some_and(|g| !is_same_node || node.objective >= g);
        self.successes += u32::from(succeeded);
        let rate = f64::from(self.successes + 1) / f64::from(self.tree_rounds + 3);
        let pause = (SHORTEST_PAUSE / rate.powi(3)).min(LONGEST_PAUSE);
        let gap = node.cutoff - node.objective;
        let is_due = (progress.nodes - self.last_node) as f64 >= pause
            && gap.is_finite()
            && gap >= LEAST_GAP_SHARE * (node.cutoff - progress.bound)
            && self.intensity != Intensity::Nested;
        if is_due {
            self.success_objective = Some(node.objective + SUCCESS_SHARE * gap);
            self.last_node = progress.nodes;
            self.tree_rounds += 1;
        }
        is_due
    }
}
