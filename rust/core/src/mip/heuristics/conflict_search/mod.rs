//! A search by propagation and learning alone, as in a satisfiability solver (Eén and Sörensson,
//! "An extensible SAT-solver", 2003; Ohrimenko, Stuckey and Codish, "Propagation via lazy clause
//! generation", 2009). A conflict costs it about as much as one simplex iteration, so it suits
//! problems whose relaxation says little.
//!
//! It goes on from run to run, on a domain of its own, since most of its clauses would only slow
//! the tree down. The tree gets the bounds that it proves, and the empty clause once it has refuted
//! the cutoff.

mod leaves;
mod order;
mod solver;

use std::sync::Arc;

use super::{Candidate, Context, Feedback, Heuristic};
use crate::mip::domain::{BoundLiteral, Domain};
use crate::mip::relaxation::Relaxation;
use crate::runtime::Stop;
use solver::{Outcome, Solver};

/// The least factor on the search's share, and the most that is added to it while the tree has
/// closed no more than `STUCK_SHARE` of the gap. Less is added if the mean glue of the clauses
/// exceeds `GOOD_GLUE`, or if a node costs less than `CHEAP_CONFLICTS` conflicts.
const SHARE_FACTOR: (f64, f64) = (0.2, 10.0);
const STUCK_SHARE: f64 = 0.02;
const GOOD_GLUE: f64 = 15.0;
const CHEAP_CONFLICTS: f64 = 50.0;

/// Those two numbers without an incumbent, when all shares are larger anyway.
const FIRST_SHARE_FACTOR: (f64, f64) = (1.0, 3.0);

#[derive(Default)]
pub(super) struct ConflictSearch {
    solver: Option<Solver>,
    /// The cutoff that the solver knows.
    cutoff: f64,
    /// Whether the latest run has ended before its work did, at a leaf or with a proof.
    has_ended: bool,
    /// Whether a leaf has been no solution, and the relaxation that checks the later ones.
    has_missed: bool,
    uncut: Option<Relaxation>,
}

impl Heuristic for ConflictSearch {
    fn applies(&self, context: &Context) -> bool {
        context.incumbent().is_none() || is_pure_integer(context)
    }

    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let (incumbent, end) = (context.incumbent(), context.counter.work() + work);
        let node = &mut *context.node;
        if !self.solver.as_ref().is_some_and(|solver| Arc::ptr_eq(&solver.model, &node.model)) {
            (self.solver, self.cutoff) = (None, f64::INFINITY);
        }
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver =
                Solver::new(&node.model, &node.x, context.random, &mut context.counter.watch);
            node.domain.learned_clauses().for_each(|clause| solver.domain.add_clause(clause));
            solver
        });
        solver.jump_back(0);
        if std::mem::replace(&mut self.cutoff, node.cutoff) != node.cutoff {
            solver.domain.set_cutoff(node.cutoff);
            incumbent.into_iter().for_each(|best| solver.follow(best));
        }
        pass_bounds(&node.domain, &mut solver.domain);
        let checks = self.has_missed && node.model.has_continuous() && !node.has_callback;
        self.uncut = checks.then(|| node.relaxation.without_cuts(self.uncut.take()));
        let outcome = match &mut self.uncut {
            Some(uncut) => leaves::search_checked(solver, uncut, end, context.counter),
            None => solver.search(end, &mut context.counter.watch),
        };
        pass_bounds(&solver.domain, &mut node.domain);
        solver.domain.visits += 2 * node.x.len();
        solver.domain.charge(&mut context.counter.watch);
        let outcome = outcome?;
        self.has_ended = outcome != Outcome::Unfinished;
        if outcome == Outcome::Refuted {
            node.domain.add_clause(&[]);
        }
        let values =
            solver.domain.bounds().iter().zip(&node.x).map(|(bounds, &x)| bounds.nearest(x));
        Ok((outcome == Outcome::Leaf).then(|| Candidate::to_complete(values.collect())))
    }

    fn note_result(&mut self, feedback: Feedback) -> bool {
        if self.has_ended && !feedback.has_improved {
            self.has_missed = true;
            self.solver.iter_mut().for_each(Solver::change_strategy);
        }
        feedback.has_improved || !self.has_ended
    }

    fn note_first_solution(&mut self) {
        self.uncut = None;
    }

    fn share_factor(&self, context: &Context) -> f64 {
        let Some(solver) = &self.solver else { return 1.0 };
        let node_work = context.effort.total() as f64 / context.nodes.max(1) as f64;
        let conflict_work = solver.domain.work() as f64 / solver.conflicts.max(1) as f64;
        let cheapness = (node_work / (CHEAP_CONFLICTS * conflict_work)).min(1.0);
        let focus = (GOOD_GLUE / solver.glue[1].max(1.0)).powi(2).min(1.0);
        let gap = (context.node.cutoff - context.first_bound).min(1.0 + context.first_bound.abs());
        let is_stuck = context.bound - context.first_bound <= STUCK_SHARE * gap;

        let (least, bonus) =
            if context.incumbent().is_none() { FIRST_SHARE_FACTOR } else { SHARE_FACTOR };
        least + if is_stuck && is_pure_integer(context) { bonus * focus * cheapness } else { 0.0 }
    }
}

/// Whether every column is an integer, implied or not.
fn is_pure_integer(context: &Context) -> bool {
    !context.node.model.integer.contains(&false)
}

/// Gives the domain `to` the global bounds of the integer columns of `from`, as unit clauses.
fn pass_bounds(from: &Domain, to: &mut Domain) {
    for (j, new) in from.global().iter().enumerate().filter(|&(j, _)| from.is_integer(j)) {
        let old = to.global()[j];
        if new.lower > old.lower {
            to.add_clause(&[BoundLiteral::on_col(j, false, new.lower - 1.0)]);
        }
        if new.upper < old.upper {
            to.add_clause(&[BoundLiteral::on_col(j, true, new.upper + 1.0)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::{BINARY, mip};

    #[test]
    fn finds_the_only_solution_of_an_equation_unless_there_is_an_incumbent() {
        let sum = mip(
            [9.0, 1.0, 8.0, 1.0, 7.0],
            &[(41.0, [10.0, 11.0, 13.0, 16.0, 18.0], 41.0)],
            [BINARY; 5],
        );
        let only = [1.0, 0.0, 1.0, 0.0, 1.0];
        assert_eq!(proposal(&mut ConflictSearch::default(), &sum, None), Some(only.into()));
        assert_eq!(proposal(&mut ConflictSearch::default(), &sum, Some(&only)), None);
    }
}
