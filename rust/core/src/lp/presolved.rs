//! The first part of a solve without a starting basis: presolve, and the simplex method on the
//! reduced problem.

use super::{BasisSource, Options, certify, method_switch, setup};
use crate::model::{Basis, Lp};
use crate::presolve::{Infeasible, Postsolve, presolve};
use crate::runtime::Event;
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// The result for the reduced problem, postsolved to the original one. None of it has been checked.
pub(super) struct Postsolved {
    /// The basis from which to solve the original problem. Usually it is optimal.
    pub basis: Basis,
    /// Multipliers that should prove the problem infeasible.
    pub multipliers: Option<Vec<f64>>,
}

/// Presolves `lp` and solves the reduced problem. Returns `None` if presolve finds nothing, or is
/// stopped.
pub(super) fn solve(
    lp: &Lp,
    options: &Options,
    counter: &mut IterationCounter,
) -> Option<Postsolved> {
    counter.watch.check().ok()?;
    let (reduced, postsolve) = match presolve(lp, options.primal_tolerance, &mut counter.watch) {
        Ok(reduction) => reduction,
        Err(Infeasible(y)) => {
            return Some(Postsolved { basis: Basis::slack(lp), multipliers: Some(y) });
        }
    };
    let (rows, cols) = (reduced.rows.len(), reduced.cols.len());
    counter.watch.report(Event::Presolved(reduced.dimensions()));
    if (rows, cols) == (lp.rows.len(), lp.cols.len()) || counter.watch.check().is_err() {
        return None;
    }
    let scaling = setup::choose_scaling(&reduced);
    setup::report_scaling(&reduced, &scaling, &mut counter.watch);
    let (mut engine, _) = setup::engine(&reduced, scaling, &Basis::slack(&reduced), options);
    let method = setup::choose_method(&engine, BasisSource::Untouched, options);
    setup::report_method(method, options, &mut counter.watch);
    let outcome = method_switch::solve(&reduced, &mut engine, method, options, counter);
    Some(postsolved(lp, (&reduced, &postsolve), engine, outcome, options))
}

/// The result for `lp` after `engine` has ended with `outcome` on its reduced form.
pub(super) fn postsolved(
    lp: &Lp,
    (reduced, postsolve): (&Lp, &Postsolve),
    mut engine: Simplex,
    outcome: Outcome,
    options: &Options,
) -> Postsolved {
    let found = certify::basic_solution(reduced, &mut engine, outcome, options);
    let multipliers = match outcome {
        Outcome::Infeasible(position) => {
            let y = engine.farkas_multipliers(position, options.primal_tolerance);
            Some(postsolve.multipliers(reduced, &y))
        }
        _ => None,
    };
    drop(engine);
    let (basis, _) = postsolve.solution(lp, &found.basis, &found.values);
    Postsolved { basis, multipliers }
}
