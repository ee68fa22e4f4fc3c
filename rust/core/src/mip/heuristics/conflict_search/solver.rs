//! The loop of deciding, propagating, learning and jumping back.

use std::sync::Arc;

use super::order::Order;
use crate::mip::domain::{Domain, Lesson};
use crate::mip::model::Model;
use crate::model::Bounds;
use crate::runtime::random::Random;
use crate::runtime::{Stop, Watch};
use crate::sparse::Entry;

/// The search restarts once the mean glue of its recent clauses exceeds the long-term mean by this
/// factor (Audemard and Simon, 2012), and no sooner than after so many conflicts.
const RESTART_MARGIN: f64 = 1.1;
const LEAST_CONFLICTS: u64 = 30;
const RECENT_WEIGHT: f64 = 0.03;
const LONG_TERM_WEIGHT: f64 = 2e-4;

/// The search keeps to one [`Strategy`] for this many visits of the domain.
const STRATEGY_VISITS: usize = 3_000_000;

/// The visits that a step in the order costs as much as.
const ORDER_VISITS: usize = 8;

/// The clock is looked at after so many visits.
const VISITS_PER_CHECK: usize = 15_000;

/// The relaxation's values are raised by this much before they are rounded for the first guide, as
/// raising a column decides more.
const UP_BIAS: f64 = 0.3;

/// Which value a column is given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    /// The guide's value at first, and then the column's last value (Pipatsrisawat and
    /// Darwiche, 2007).
    Saved,
    /// The value in the *guide*: the incumbent, or else the relaxation's optimum.
    Guided,
    /// The columns with costs come first: each at its cheapest value, or, without an incumbent, at
    /// a bound where it violates no row.
    Priced,
    /// A binary column goes to its upper bound, which as a rule fixes more others.
    Upward,
}

const STRATEGIES: [Strategy; 6] = {
    use Strategy::*;
    [Guided, Priced, Saved, Upward, Saved, Priced]
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// All integer columns are fixed without a conflict.
    Leaf,
    /// No point beats the cutoff.
    Refuted,
    Unfinished,
}

pub(super) struct Solver {
    pub model: Arc<Model>,
    pub domain: Domain,
    order: Order,
    /// The integer columns with a cost, and how many of them are known to be fixed.
    priced: Vec<usize>,
    fixed_priced: usize,
    guide: Vec<f64>,
    has_incumbent: bool,
    saved: Vec<f64>,
    /// The mark of the trail before each decision.
    decisions: Vec<usize>,
    /// The conflicts in all, and at the last restart.
    pub conflicts: u64,
    restarted_at: u64,
    /// The recent and the long-term mean of the glue.
    pub glue: [f64; 2],
    /// How often the strategy has changed, and the domain's visits at which it next does.
    turns: usize,
    next_turn: usize,
}

impl Solver {
    /// A search of `model`, whose relaxation has the optimum `x`.
    pub fn new(model: &Arc<Model>, x: &[f64], random: &mut Random, watch: &mut Watch) -> Self {
        let mut domain = Domain::new(model, watch);
        domain.learn_exhaustively();
        let activity = |j: usize| match model.is_implied(j) {
            true => 0.0,
            false => 0.5 * (x[j] - model.lp.cols[j].lower).min(1.0) + 0.01 * random.unit(),
        };
        let mut order = Order::new((0..x.len()).map(activity).collect());
        let integers = || (0..x.len()).filter(|&j| model.is_integer(j));
        integers().for_each(|j| order.insert(j));
        let mut priced: Vec<usize> = integers().filter(|&j| model.lp.cost[j] != 0.0).collect();
        priced.sort_by(|&a, &b| model.lp.cost[b].abs().total_cmp(&model.lp.cost[a].abs()));
        let guide: Vec<f64> = x.iter().map(|value| (value + UP_BIAS).round()).collect();
        Self {
            model: Arc::clone(model),
            next_turn: domain.visits + STRATEGY_VISITS,
            domain,
            order,
            priced,
            fixed_priced: 0,
            saved: guide.clone(),
            guide,
            has_incumbent: false,
            decisions: Vec::new(),
            conflicts: 0,
            restarted_at: 0,
            glue: [0.0; 2],
            turns: 0,
        }
    }

    /// From now on the search stays near to `point`.
    pub fn follow(&mut self, point: &[f64]) {
        self.guide.iter_mut().zip(point).for_each(|(own, value)| *own = value.round());
        self.has_incumbent = true;
        self.saved.copy_from_slice(&self.guide);
    }

    /// Goes back to the root, and on to another way of choosing values.
    pub fn change_strategy(&mut self) {
        self.jump_back(0);
        (self.turns, self.next_turn) = (self.turns + 1, self.domain.visits + STRATEGY_VISITS);
        if self.strategy() == Strategy::Guided {
            self.saved.copy_from_slice(&self.guide);
        }
    }

    fn strategy(&self) -> Strategy {
        STRATEGIES[self.turns % STRATEGIES.len()]
    }

    /// Searches until the work clock reads `end`.
    pub fn search(&mut self, end: u64, watch: &mut Watch) -> Result<Outcome, Stop> {
        let mut next_check = 0;
        loop {
            if self.domain.visits >= next_check {
                self.domain.charge(watch);
                watch.check()?;
                if watch.work().done() >= end {
                    return Ok(Outcome::Unfinished);
                }
                next_check = self.domain.visits + VISITS_PER_CHECK;
            }
            if self.domain.propagate().is_err() {
                if self.decisions.is_empty() {
                    return Ok(Outcome::Refuted);
                }
                let Some(lesson) = self.domain.learn_from_failure() else {
                    self.change_strategy();
                    return Ok(Outcome::Unfinished);
                };
                self.apply_lesson(lesson);
                continue;
            }
            if self.decisions.is_empty() {
                self.domain.make_global();
                if self.domain.propagate().is_err() {
                    return Ok(Outcome::Refuted);
                }
            }
            let Some((j, bounds)) = self.decide() else { return Ok(Outcome::Leaf) };
            self.decisions.push(self.domain.mark());
            self.domain.restrict(j, bounds).expect("a decision leaves its column a value");
        }
    }

    /// Leaves a leaf that violates `entries <= limit`, which every solution meets.
    pub fn reject_leaf(&mut self, entries: Vec<Entry>, limit: f64) {
        match self.domain.learn_from_proof(entries, limit) {
            Some(lesson) => self.apply_lesson(lesson),
            None => self.change_strategy(),
        }
    }

    /// Jumps back to where the new clause applies, or restarts.
    fn apply_lesson(&mut self, lesson: Lesson) {
        self.conflicts += 1;
        for (mean, weight) in self.glue.iter_mut().zip([RECENT_WEIGHT, LONG_TERM_WEIGHT]) {
            *mean += weight.max(1.0 / self.conflicts as f64) * (f64::from(lesson.glue) - *mean);
        }
        self.order.bump(self.domain.conflict_cols());
        let is_old = self.conflicts >= self.restarted_at + LEAST_CONFLICTS;
        if is_old && self.domain.visits >= self.next_turn {
            self.change_strategy();
        } else if is_old
            && (self.glue[0] > RESTART_MARGIN * self.glue[1] || self.domain.needs_root_visit())
        {
            self.jump_back(0);
        } else {
            self.jump_back(lesson.mark);
        }
        for j in self.domain.conflict_cols() {
            if !self.domain.bounds()[j].is_fixed() {
                self.order.insert(j);
            }
        }
    }

    /// Takes back the decisions that were made once the trail had the length `mark`.
    pub fn jump_back(&mut self, mark: usize) {
        let level = self.decisions.partition_point(|&decision| decision < mark);
        let Some(&mark) = self.decisions.get(level) else { return };
        for j in self.domain.changed_since(mark).filter(|&j| self.model.is_integer(j)) {
            self.saved[j] = self.domain.bounds()[j].nearest(self.saved[j]);
            self.order.insert(j);
        }
        self.domain.backtrack(mark);
        self.decisions.truncate(level);
        self.fixed_priced = 0;
        if level == 0 {
            self.restarted_at = self.conflicts;
        }
    }

    /// An open column, and bounds that take it toward its value.
    fn decide(&mut self) -> Option<(usize, Bounds)> {
        let strategy = self.strategy();
        let (j, target) = self.priced_value().or_else(|| {
            loop {
                self.domain.visits += ORDER_VISITS;
                let j = self.order.pop()?;
                let bounds = self.domain.bounds()[j];
                if !bounds.is_fixed() {
                    self.order.insert(j);
                    return Some(match strategy {
                        Strategy::Guided => (j, self.guide[j]),
                        Strategy::Upward if self.model.is_binary(j, bounds) => (j, bounds.upper),
                        _ => (j, self.saved[j]),
                    });
                }
            }
        })?;
        let bounds = self.domain.bounds()[j];
        let target = bounds.nearest(target);
        let is_above = target > bounds.lower;
        Some((
            j,
            if is_above {
                Bounds::new(target, f64::INFINITY)
            } else {
                Bounds::new(f64::NEG_INFINITY, target)
            },
        ))
    }

    /// The next column and value of the strategy `Priced`, if that is in force.
    fn priced_value(&mut self) -> Option<(usize, f64)> {
        (self.strategy() == Strategy::Priced).then_some(())?;
        loop {
            let j = *self.priced.get(self.fixed_priced)?;
            let bounds = self.domain.bounds()[j];
            let goes_up = (self.model.lp.cost[j] < 0.0) == self.has_incumbent;
            let value = if goes_up { bounds.upper } else { bounds.lower };
            let is_harmless = self.has_incumbent || self.model.locks[j][usize::from(goes_up)] == 0;
            if !bounds.is_fixed() && value.is_finite() && is_harmless {
                return Some((j, value));
            }
            (self.fixed_priced, self.domain.visits) =
                (self.fixed_priced + 1, self.domain.visits + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{model, optimum, random, with_counter};

    #[test]
    fn finds_the_optimum_of_a_pure_integer_problem_and_refutes_anything_better() {
        for seed in 0..100 {
            let mut problem = random(seed);
            problem.integer.fill(true);
            (7..9).for_each(|j| problem.lp.cols[j].upper = 2.0);
            let best = optimum(&problem).map(|best| best.objective);
            let outcome = |cutoff: f64| {
                with_counter(|counter| {
                    let (random, watch) = (&mut Random::new(seed), &mut counter.watch);
                    let mut solver = Solver::new(&model(&problem), &[0.0; 9], random, watch);
                    solver.domain.set_cutoff(cutoff);
                    solver.search(u64::MAX, watch).unwrap()
                })
            };
            assert!(
                outcome(best.map_or(f64::INFINITY, |best| best - 0.5)) == Outcome::Refuted,
                "seed {seed}"
            );
            assert!(best.is_none_or(|best| outcome(best + 0.5) == Outcome::Leaf), "seed {seed}");
        }
    }
}
