//! When to separate: in rounds of cuts at the root while they raise the bound, and now and then in
//! the tree.

use super::context::short_length;
use crate::mip::model::Effort;
use crate::mip::relaxation::NodeLp;
use crate::model::tolerances::NEGLIGIBLE_GAIN;
use crate::runtime::MILLISECOND;

/// A problem that has taken this much work is *hard*: its root gets more rounds, and long cuts.
pub(crate) const HARD_WORK: u64 = 200 * MILLISECOND;

/// The most rounds at the root of a nested search, which has little work to spend.
const NESTED_ROUNDS: usize = 5;

/// The first round adds at most so many cuts. The number is halved, down to the least, after a
/// round that has taken `COSTLY_SHARE` of all work so far, and doubled after any other.
const FIRST_CUTS: usize = 100;
const LEAST_CUTS: usize = 20;
const COSTLY_SHARE: f64 = 0.25;

/// The rounds stall once those of the latest *window* have closed less than `STALL_SHARE` of the
/// gap each. The window is longer while a hard problem's cuts are on trial.
const WINDOW: usize = 3;
const TRIAL_WINDOW: usize = 5;
const STALL_SHARE: f64 = 0.004;

/// The first window is completed without any gain while it has taken less than this share of all
/// work.
const FIRST_WINDOW_SHARE: f64 = 0.3;

/// In a degenerate relaxation the bound may move only after many rounds. So a hard problem's window
/// is longer, up to this many rounds, as far as those have taken less than this share of all work.
const LONGEST_WINDOW: usize = 15;
const CHEAP_SHARE: f64 = 0.15;

/// The incumbent may be poor. So the gap counts as at most `GAP_PER_GAIN` times the gain so far,
/// but at least as `LEAST_TRUE_SHARE` of itself or `OBJECTIVE_SHARE` of the objective, whichever is
/// less.
const GAP_PER_GAIN: f64 = 3.0;
const LEAST_TRUE_SHARE: f64 = 0.5;
const OBJECTIVE_SHARE: f64 = 0.01;

/// Rounds that double the work of the search, with `FREE_WORK` added, must close `WORTHWHILE_SHARE`
/// of the gap; cheaper rounds in proportion.
const FREE_WORK: u64 = 20 * MILLISECOND;
const WORTHWHILE_SHARE: f64 = 0.2;

/// Cuts stay only if they close this share of the gap each time that they double the size of the
/// relaxation. Short ones may add a quarter and `FREE_SIZE` to it for nothing.
const GAIN_PER_DOUBLING: f64 = 0.2;
const FREE_SIZE: usize = 500;

/// A round in the tree counts as a success if it closes this share of its node's gap.
const SUCCESS_SHARE: f64 = 0.1;

/// The rounds in the tree get `TREE_SHARE` of the nodes' work times the cube of their rate of
/// success. They get at least `LEAST_TREE_SHARE`, so that the rate can recover.
const TREE_SHARE: f64 = 0.3;
const LEAST_TREE_SHARE: f64 = 0.003;

/// Only a node that has at least this share of the whole gap gets a round, since a node near the
/// cutoff has a small subtree.
const LEAST_GAP_SHARE: f64 = 0.5;

/// How far the search has come.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub nodes: u64,
    /// The least bound of an open node.
    pub bound: f64,
    pub effort: Effort,
    /// The objective of the first relaxation, before all restarts.
    pub first_bound: f64,
    /// Whether so much is fixed that further rounds should wait for a smaller problem.
    pub is_restart_near: bool,
}

/// The longest kind of cuts that has paid at the root of a hard problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Paying {
    Nothing,
    Short,
    Long,
}

/// The state of the root before a round.
#[derive(Clone, Copy)]
struct Sample {
    objective: f64,
    work: u64,
    size: usize,
}

/// What the rounds at the root are doing.
#[derive(Clone, Copy, Default)]
enum Phase {
    #[default]
    Begin,
    /// Short cuts are on trial. Up to this size of the relaxation they are free.
    Short(usize),
    /// Long cuts are on trial, since the root was in this state.
    Long(Sample),
    /// The long cuts have gone, and the short ones that they had displaced come back.
    Recovering,
    /// The kind of cuts that has paid before a restart goes on.
    Resumed,
    Done,
}

/// What should happen at a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Rest,
    Separate,
    /// The cuts with more nonzeros than this leave the relaxation.
    DropCuts(usize),
}

#[derive(Default)]
pub(super) struct Schedule {
    /// In a nested search, the reading of the work clock from which no round begins.
    nested_end: Option<u64>,
    phase: Phase,
    pub paying: Option<Paying>,
    /// Whether cuts may be long, and take more work.
    pub is_aggressive: bool,
    /// The root before each round of the present phase.
    samples: Vec<Sample>,
    has_failed: bool,
    /// The count of the nodes, and their work, at the latest round in the tree.
    last_node: u64,
    last_effort: u64,
    /// The work of the latest round.
    pub round_work: u64,
    /// The most cuts of the next round.
    pub most_cuts: usize,
    /// The objective that would make the latest round in the tree a success.
    success_objective: Option<f64>,
    tree_rounds: u32,
    successes: u32,
}

impl Schedule {
    pub fn new(paying: Option<Paying>, nested_end: Option<u64>) -> Self {
        let phase = if paying.is_some_and(|it| it != Paying::Nothing) {
            Phase::Resumed
        } else {
            Phase::Begin
        };
        Self {
            nested_end,
            phase,
            paying,
            is_aggressive: paying == Some(Paying::Long),
            most_cuts: FIRST_CUTS,
            ..Self::default()
        }
    }

    /// What to do at the solved `node` when the work clock reads `work`.
    pub fn next_action(&mut self, node: &NodeLp, progress: Progress, work: u64) -> Action {
        if node.level > 0 {
            return if self.is_due_in_tree(node, progress) {
                Action::Separate
            } else {
                Action::Rest
            };
        }
        if progress.is_restart_near {
            return Action::Rest;
        }
        let now = Sample { objective: node.objective, work, size: node.relaxation.lp().size() };
        if matches!(self.phase, Phase::Begin) {
            self.phase = Phase::Short(node.model.lp.size() + node.model.lp.size() / 4 + FREE_SIZE);
        }
        let gap = likely_gap(now.objective, node, progress);
        let is_hard = progress.effort.total() >= HARD_WORK && self.nested_end.is_none();
        if let Some(last) = self.samples.last() {
            let is_costly = spent_share(*last, now) > COSTLY_SHARE;
            self.most_cuts = if is_costly {
                LEAST_CUTS.max(self.most_cuts / 2)
            } else {
                self.most_cuts.saturating_mul(2).min(now.size)
            };
        }
        self.samples.push(now);
        // Resumed rounds have no trial at their end, so they stop before their cuts grow too dense.
        let is_too_dense = matches!(self.phase, Phase::Resumed)
            && self.samples.len() > 2
            && !cuts_pay(self.samples[0], now, node, progress);
        if !std::mem::take(&mut self.has_failed)
            && !is_too_dense
            && self.is_worthwhile(gap, is_hard)
        {
            return Action::Separate;
        }
        self.samples = vec![now];
        let (action, paying);
        (self.phase, action, paying) = match self.phase {
            Phase::Short(size)
                if !cuts_pay(
                    Sample { objective: progress.first_bound, work, size },
                    now,
                    node,
                    progress,
                ) =>
            {
                (Phase::Done, Action::DropCuts(0), Some(Paying::Nothing).filter(|_| is_hard))
            }
            Phase::Short(_) if is_hard && self.paying.is_none() => {
                (Phase::Long(now), Action::Separate, None)
            }
            Phase::Long(before) if !cuts_pay(before, now, node, progress) => {
                self.samples.clear();
                (
                    Phase::Recovering,
                    Action::DropCuts(short_length(node.x.len())),
                    Some(Paying::Short),
                )
            }
            Phase::Long(_) => (Phase::Done, Action::Rest, Some(Paying::Long)),
            _ => (Phase::Done, Action::Rest, None),
        };
        (self.is_aggressive, self.paying) =
            (matches!(self.phase, Phase::Long(_)), paying.or(self.paying));
        action
    }

    /// Takes note that a round has found nothing.
    pub fn note_failure(&mut self) {
        (self.has_failed, self.success_objective) = (true, None);
    }

    /// Whether the latest rounds have closed enough of `gap` for their number and their work.
    fn is_worthwhile(&self, gap: f64, is_hard: bool) -> bool {
        let rounds = self.samples.len() - 1;
        if matches!(self.phase, Phase::Done)
            || self
                .nested_end
                .is_some_and(|end| rounds >= NESTED_ROUNDS || self.samples[rounds].work >= end)
        {
            return false;
        }
        let window = if is_hard && self.paying.is_none() { TRIAL_WINDOW } else { WINDOW };
        let (before, now) =
            (|window: usize| self.samples[rounds.saturating_sub(window)], self.samples[rounds]);
        let is_cheap = |&longer: &usize| is_hard && spent_share(before(longer), now) < CHEAP_SHARE;
        let window = (window..=LONGEST_WINDOW).rev().find(is_cheap).unwrap_or(window);
        let then = before(window);
        let spent = spent_share(then, now);
        let share = (WORTHWHILE_SHARE * spent).max(STALL_SHARE * window as f64);
        let least = share * gap + NEGLIGIBLE_GAIN * (1.0 + now.objective.abs());
        now.objective - then.objective > least || (rounds < window && spent < FIRST_WINDOW_SHARE)
    }

    fn is_due_in_tree(&mut self, node: &NodeLp, progress: Progress) -> bool {
        // If the search has moved on without asking again, the cuts have ended the node.
        let is_same_node = progress.nodes == self.last_node;
        let succeeded =
            self.success_objective.take().is_some_and(|g| !is_same_node || node.objective >= g);
        self.successes += u32::from(succeeded);
        let rate = f64::from(self.successes + 1) / f64::from(self.tree_rounds + 3);
        let share = (TREE_SHARE * rate.powi(3)).max(LEAST_TREE_SHARE);
        let earned = share * (progress.effort.nodes - self.last_effort) as f64;
        let gap = node.cutoff - node.objective;
        let is_due = !is_same_node
            && earned >= self.round_work as f64
            && gap.is_finite()
            && gap >= LEAST_GAP_SHARE * (node.cutoff - progress.bound)
            && self.nested_end.is_none();
        if is_due {
            self.success_objective = Some(node.objective + SUCCESS_SHARE * gap);
            (self.last_node, self.last_effort) = (progress.nodes, progress.effort.nodes);
            self.tree_rounds += 1;
        }
        is_due
    }
}

/// Whether the cuts that have taken the root from `before` to `now` are worth their nonzeros.
fn cuts_pay(before: Sample, now: Sample, node: &NodeLp, progress: Progress) -> bool {
    let gap = likely_gap(now.objective, node, progress) + now.objective - before.objective;
    let doublings = (now.size as f64 / before.size as f64).log2();
    doublings < 0.0 || now.objective - before.objective > GAIN_PER_DOUBLING * doublings * gap
}

/// A guess at how far the optimum lies above the root's `objective`.
fn likely_gap(objective: f64, node: &NodeLp, progress: Progress) -> f64 {
    let (gap, gained) = (node.cutoff - objective, objective - progress.first_bound);
    let least = (LEAST_TRUE_SHARE * gap).min(OBJECTIVE_SHARE * objective.abs());
    gap.min(least.max(GAP_PER_GAIN * gained))
}

/// The share of all work that has been done since the root was in the state `then`.
fn spent_share(then: Sample, now: Sample) -> f64 {
    (now.work - then.work) as f64 / (now.work + FREE_WORK) as f64
}
