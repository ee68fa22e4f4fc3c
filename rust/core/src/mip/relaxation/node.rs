//! The current node as heuristics, separators and branching rules see it: its bounds, its
//! relaxation and the solution of that. They may look ahead from it, and must return to where they
//! began.

use std::sync::Arc;

use super::{Limit, Relaxation, Verdict};
use crate::lp::method_switch::Companion;
use crate::mip::domain::{Conflict, Domain};
use crate::mip::model::technique::{CONFLICT_ANALYSIS, PROPAGATION};
use crate::mip::model::{Model, Options, Propagation};
use crate::model::Bounds;
use crate::runtime::{HasWatch, Stop, Watch};
use crate::simplex::{Checkpoint, IterationCounter};

/// The work of reading and checking the values after a solve: a fixed part, and a part for each
/// column.
const SOLVE_WORK: usize = 1000;
const COLUMN_WORK: usize = 5;

pub(crate) struct NodeLp {
    pub model: Arc<Model>,
    pub domain: Domain,
    pub relaxation: Relaxation,
    /// The relaxation's latest optimum, its objective, and its fractional integer columns.
    pub x: Vec<f64>,
    pub objective: f64,
    pub fractional: Vec<usize>,
    /// A node whose bound exceeds this is of no use.
    pub cutoff: f64,
    /// The node's distance from the root.
    pub level: u32,
    /// Whether a callback may add rows. They may hold in a subtree only, and reject a solution.
    pub has_callback: bool,
    propagation: Propagation,
    analyses_conflicts: bool,
    integer_tolerance: f64,
}

/// The state to return to after a look ahead.
pub(crate) struct Bookmark {
    mark: usize,
    checkpoint: Checkpoint,
}

impl NodeLp {
    /// The root of the problem of `relaxation`, before its first solve.
    pub fn new(
        relaxation: Relaxation,
        domain: Domain,
        options: &Options,
        has_callback: bool,
    ) -> Self {
        let model = Arc::clone(&relaxation.model);
        Self {
            domain,
            relaxation,
            x: vec![0.0; model.lp.cols.len()],
            objective: f64::NEG_INFINITY,
            fractional: Vec::new(),
            cutoff: f64::INFINITY,
            level: 0,
            has_callback,
            propagation: if options.allows(PROPAGATION) {
                options.propagation
            } else {
                Propagation::Never
            },
            // Clauses are of use only where they are propagated.
            analyses_conflicts: options.propagation == Propagation::Everywhere
                && options.allows(CONFLICT_ANALYSIS),
            integer_tolerance: options.integer_tolerance,
            model,
        }
    }

    /// From now on, a point counts only if its objective is at most `cutoff`.
    pub fn lower_cutoff(&mut self, cutoff: f64) {
        self.cutoff = self.cutoff.min(cutoff);
        self.domain.set_cutoff(self.cutoff);
    }

    /// Remembers the node's state before a look ahead.
    pub fn bookmark(&mut self) -> Bookmark {
        self.relaxation.follow(&mut self.domain);
        if self.level == 0 {
            self.domain.make_global();
        }
        Bookmark { mark: self.domain.mark(), checkpoint: self.relaxation.engine.checkpoint() }
    }

    /// How many bounds have changed since `bookmark`.
    pub fn inferences_since(&self, bookmark: &Bookmark) -> usize {
        self.domain.mark() - bookmark.mark
    }

    pub fn return_to(&mut self, bookmark: &Bookmark) {
        self.domain.backtrack(bookmark.mark);
        self.relaxation.return_to(&mut self.domain, &bookmark.checkpoint);
    }

    /// Propagates, if the options allow it at this level, and learns from a conflict.
    pub fn propagate(&mut self, watch: &mut Watch) -> Result<(), Conflict> {
        match self.propagation {
            Propagation::Everywhere => {}
            Propagation::Root if self.level == 0 => {}
            _ => return Ok(()),
        }
        let mark = self.domain.mark();
        let result = watch.measure(PROPAGATION, |watch| {
            let result = self.domain.propagate();
            self.domain.charge(watch);
            result
        });
        watch.count(PROPAGATION, |record| record.bounds += (self.domain.mark() - mark) as u64);
        if result.is_err() && self.wants_to_learn() {
            watch.measure(CONFLICT_ANALYSIS, |watch| {
                self.domain.learn_from_failure();
                self.domain.charge(watch);
            });
        }
        result
    }

    /// Prepares the first solve; see [`Relaxation::open`].
    pub fn open(&mut self, limit: Limit, companion: Companion, counter: &mut IterationCounter) {
        self.relaxation.follow(&mut self.domain);
        self.relaxation.open(self.cutoff, limit, companion, counter);
    }

    /// Solves the relaxation under the domain's bounds, within `limit`.
    pub fn solve(&mut self, limit: Limit, counter: &mut IterationCounter) -> Result<Verdict, Stop> {
        self.relaxation.follow(&mut self.domain);
        let verdict = self.relaxation.solve(self.cutoff, limit, counter)?;
        if verdict == Verdict::Cutoff && !self.has_callback && self.wants_to_learn() {
            let (entries, limit) = self.relaxation.proof(self.cutoff);
            self.domain.learn_from_proof(entries, limit);
            counter.watch.spend(self.model.pass_work());
        }
        self.domain.charge(&mut counter.watch);
        counter.watch.spend(SOLVE_WORK + COLUMN_WORK * self.x.len());
        Ok(verdict)
    }

    /// Restricts column `j` as part of a look ahead, propagates, and solves within `limit`.
    pub fn try_bounds(
        &mut self,
        j: usize,
        bounds: Bounds,
        limit: Limit,
        counter: &mut IterationCounter,
    ) -> Result<Verdict, Stop> {
        match self.domain.restrict(j, bounds).and_then(|()| self.propagate(&mut counter.watch)) {
            Ok(()) => self.solve(limit, counter),
            Err(Conflict) => Ok(Verdict::Cutoff),
        }
    }

    fn wants_to_learn(&mut self) -> bool {
        self.analyses_conflicts && self.domain.wants_to_learn()
    }

    /// Whether `value` is too far from an integer.
    #[inline]
    pub fn is_fractional(&self, value: f64) -> bool {
        // Adding and taking away this number rounds, without a call into the C library.
        const SHIFT: f64 = 1.5 / f64::EPSILON;
        let rounded =
            if value.abs() < SHIFT / 4.0 { (value + SHIFT) - SHIFT } else { value.round() };
        (value - rounded).abs() > self.integer_tolerance
    }

    /// The integer columns that are fractional in the engine's solution `x`, in ascending order.
    /// Implied integers count only if no other is.
    pub fn fractional_cols(&self, x: &[f64]) -> Vec<usize> {
        let lies_inside = |j: usize| self.relaxation.lp().cols[j].nearest(x[j]) == x[j];
        let basic = self.relaxation.engine.basic_cols().map(|(_, j)| j);
        let mut cols: Vec<_> = basic
            .filter(|&j| self.model.is_integer(j) && self.is_fractional(x[j]) && lies_inside(j))
            .collect();
        if cols.iter().any(|&j| !self.model.is_implied(j)) {
            cols.retain(|&j| !self.model.is_implied(j));
        }
        cols.sort_unstable();
        cols
    }

    /// The unfixed binary columns of the switches that the solution `x` violates, in ascending
    /// order.
    pub fn violated_switches(&self, x: &[f64]) -> Vec<usize> {
        let violated = self.model.switches.iter().filter(|it| {
            it.forbids(x[it.slack])
                && x[it.col].round() == it.value
                && !self.domain.bounds()[it.col].is_fixed()
        });
        let mut cols: Vec<_> = violated.map(|it| it.col).collect();
        cols.sort_unstable();
        cols.dedup();
        cols
    }

    /// The distance of column `j` from the nearest integer.
    pub fn fractionality(&self, j: usize) -> f64 {
        (self.x[j] - self.x[j].round()).abs()
    }
}

#[cfg(test)]
impl NodeLp {
    /// The root of `mip`, at the optimum of its relaxation.
    pub fn solved(mip: &crate::mip::model::Mip) -> Self {
        use crate::mip::model::{Goal, fixture};
        let options = Options::default();
        let goal = Goal::new(&mip.lp, Default::default(), &options);
        let model = fixture::model(mip);
        let mut node = Self::new(
            Relaxation::new(&model, None, &options, goal),
            Domain::of(&model),
            &options,
            false,
        );
        let verdict = fixture::with_counter(|counter| node.solve(Limit::None, counter));
        let Ok(Verdict::Optimal(objective)) = verdict else { panic!("the root is {verdict:?}") };
        node.objective = objective;
        node.relaxation.engine.write_values(&mut node.x);
        node.fractional = node.fractional_cols(&node.x);
        node
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{cycle, with_counter};

    #[test]
    fn a_look_ahead_leaves_the_node_as_it_was() {
        let mut node = NodeLp::solved(&cycle::<5>());
        let bookmark = node.bookmark();
        with_counter(|counter| {
            let verdict = node.try_bounds(0, Bounds::new(1.0, 1.0), Limit::None, counter);
            assert_eq!(verdict, Ok(Verdict::Optimal(-2.0)));
            node.return_to(&bookmark);
            let before = counter.iterations();
            assert_eq!(node.solve(Limit::None, counter), Ok(Verdict::Optimal(-2.5)));
            assert_eq!(counter.iterations(), before);
        });
    }

    #[test]
    fn a_solve_ends_at_its_reading_of_the_work_clock() {
        let mut node = NodeLp::solved(&cycle::<5>());
        let verdict = with_counter(|counter| {
            node.try_bounds(0, Bounds::new(0.0, 0.0), Limit::Until(0), counter)
        });
        assert!(matches!(verdict, Ok(Verdict::Unfinished(_))), "{verdict:?}");
    }
}
