//! When to separate: in rounds at the root while they gain, and now and then in the tree.

use crate::mip::search::{Search, Stage};

/// The most rounds at the root, and the most after a restart or within a heuristic's search.
const MAX_ROUNDS: usize = 60;
const MAX_INNER_ROUNDS: usize = 8;

/// A round stalls if it adds less than this share to what the rounds have gained. They end after
/// this many such rounds in a row.
const STALL_SHARE: f64 = 0.01;
const MAX_STALLS: usize = 3;

/// The rounds may take this many times the iterations of the first relaxation, and this many more.
const ITERATION_FACTOR: u64 = 4;
const FREE_ITERATIONS: u64 = 3000;

/// A round in the tree counts as a success if it closes this share of its node's gap.
const SUCCESS_SHARE: f64 = 0.1;

/// A round in the tree comes after at least so many nodes if all rounds succeed, and after so many if
/// none does.
const SHORTEST_PAUSE: f64 = 2.0;
const LONGEST_PAUSE: f64 = 2000.0;

/// Only a node that has at least this share of the whole gap gets a round.
const LEAST_GAP_SHARE: f64 = 0.5;

/// Long cuts stay only if their rounds close this share of the gap.
const LONG_CUTS_GAIN: f64 = 0.25;

#[derive(Default)]
pub(super) struct Schedule {
    rounds: usize,
    stalls: usize,
    is_root_done: bool,
    /// The objective and the iterations before the first round, and the objective before the last.
    first: (f64, u64),
    last_objective: f64,
    /// The node of the latest round in the tree, and the objective that would make it a success.
    last_node: u64,
    goal: Option<f64>,
    tree_rounds: u32,
    successes: u32,
}

impl Schedule {
    pub fn is_due(&mut self, search: &Search) -> bool {
        if search.level() > 0 {
            return self.is_due_in_tree(search);
        }
        self.is_root_done = self.is_root_done || self.is_spent(search);
        !self.is_root_done
    }

    /// Whether the rounds at the root have ended without a gain that would pay for long cuts.
    pub fn has_disappointed(&self, search: &Search) -> bool {
        let (gain, gap) = (search.objective - self.first.0, search.cutoff - self.first.0);
        let gap = if gap.is_finite() { gap } else { 0.1 * (1.0 + self.first.0.abs()) };
        self.is_root_done && gain < LONG_CUTS_GAIN * gap
    }

    /// Takes note that a round has found nothing.
    pub fn note_failure(&mut self) {
        (self.is_root_done, self.goal) = (true, None);
    }

    fn is_spent(&mut self, search: &Search) -> bool {
        let iterations = search.schedule.node_iterations;
        if self.rounds == 0 {
            self.first = (search.objective, iterations);
        } else {
            let least = STALL_SHARE * (search.objective - self.first.0)
                + 1e-9 * (1.0 + search.objective.abs());
            self.stalls =
                if search.objective - self.last_objective > least { 0 } else { self.stalls + 1 };
        }
        self.last_objective = search.objective;
        self.rounds += 1;
        let mut allowed = ITERATION_FACTOR * search.schedule.root_iterations + FREE_ITERATIONS;
        let (mut rounds, mut stalls) = (MAX_ROUNDS, MAX_STALLS);
        if search.stage == Stage::Lavish {
            (allowed, stalls) = (allowed.max(self.first.1 / 2), 2 * MAX_STALLS);
        } else if search.limits.is_inner() || search.restarts > 0 {
            rounds = MAX_INNER_ROUNDS;
        }
        self.rounds > rounds || self.stalls >= stalls || iterations > self.first.1 + allowed
    }

    fn is_due_in_tree(&mut self, search: &Search) -> bool {
        // If the search has moved on without asking again, the cuts have ended the node.
        let is_same_node = search.nodes == self.last_node;
        let succeeded = self.goal.take().is_some_and(|g| !is_same_node || search.objective >= g);
        self.successes += u32::from(succeeded);
        let rate = f64::from(self.successes + 1) / f64::from(self.tree_rounds + 3);
        let pause = (SHORTEST_PAUSE / rate.powi(3)).min(LONGEST_PAUSE);
        let gap = search.cutoff - search.objective;
        let is_due = (search.nodes - self.last_node) as f64 >= pause
            && gap.is_finite()
            && gap >= LEAST_GAP_SHARE * (search.cutoff - search.bound())
            && !search.limits.is_inner()
            && !search.has_callback();
        if is_due {
            self.goal = Some(search.objective + SUCCESS_SHARE * gap);
            self.last_node = search.nodes;
            self.tree_rounds += 1;
        }
        is_due
    }
}
