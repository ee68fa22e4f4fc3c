//! The crossover from a nearly optimal point to a basis, and the simplex iterations that finish it.
//! It runs on the presolved problem, whose optimal basis is then postsolved.

use super::cleanup::Cleanup;
use super::ill_conditioning::Parts;
use super::{BasisSource, Options, Report, Solver, Start, certify, presolved, setup};
use crate::model::tolerances::FAR;
use crate::model::{Basis, Lp, Solution};
use crate::presolve::{Folding, Postsolve};
use crate::runtime::{Method, Monitor, Watch};
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// The smaller forms of a problem, with the ways back, and a point of the smallest.
pub(super) struct ReducedPoint {
    pub presolved: (Lp, Postsolve),
    pub folded: Option<(Lp, Folding)>,
    pub point: Solution,
}

/// Moves `engine` to a basis at the nearly optimal `point`. Returns the method
/// that should finish the solve.
pub(super) fn to_basis(
    engine: &mut Simplex,
    point: &Solution,
    options: &Options,
    counter: &mut IterationCounter,
) -> Method {
    counter.pushes += engine.cross_over(point, &mut counter.watch);
    finishing_method(engine, options)
}

/// The method that should go on from the basis that pushes have led to.
pub(super) fn finishing_method(engine: &Simplex, options: &Options) -> Method {
    if engine.is_primal_feasible(options.primal_tolerance) { Method::Primal } else { Method::Dual }
}

/// Solves `lp`, whose bounds must not cross, within `iteration_limit`: by a crossover from the
/// nearly optimal `point`, or from scratch if there is none. That point may be known in a `reduced`
/// problem too. Returns the count of the pushes as well.
pub(super) fn solve_from_point(
    lp: &Lp,
    point: Option<&Solution>,
    reduced: Option<ReducedPoint>,
    iteration_limit: u64,
    monitor: &mut dyn Monitor,
) -> (Report, u64) {
    let options = &Options { iteration_limit, ..Options::default() };
    let Some(point) = point else {
        let basis = Basis::slack(lp);
        let start = Start { basis: &basis, source: BasisSource::Untouched, scaling: None };
        let report = Solver::new(lp.clone()).solve(start, options, monitor);
        return (report.expect("the slack basis is valid"), 0);
    };
    let counter = &mut IterationCounter::new(Watch::new(monitor, None), iteration_limit, None);
    let found = reduced.and_then(|reduced| postsolved_basis(lp, reduced, options, counter));
    let needs_pushes = found.is_none();
    let basis = found.unwrap_or_else(|| Basis::slack(lp));
    let engine = &mut setup::engine(lp, setup::choose_scaling(lp), &basis, options).0;
    let first_method = if needs_pushes {
        to_basis(engine, point, options, counter)
    } else {
        setup::choose_method(engine, BasisSource::Solver, options)
    };
    let answer = certify::solve(lp, engine, first_method, options, counter);
    let (pushes, parts) = (counter.pushes, &mut Parts::default());
    (Cleanup { lp, engine, first_method, options, counter }.report(answer, parts), pushes)
}

/// The basis of `lp` that a crossover in its smaller forms leads to. There is none if it would rest
/// on a far bound, which those may have lacked.
fn postsolved_basis(
    lp: &Lp,
    ReducedPoint { presolved: (reduced, postsolve), folded, mut point }: ReducedPoint,
    options: &Options,
    counter: &mut IterationCounter,
) -> Option<Basis> {
    if let Some((folded, folding)) = folded {
        // A vertex of the folded problem leaves fewer variables to push in the unfolded one.
        let (mut engine, outcome) = solve_near(&folded, &point, options, counter);
        if outcome == Outcome::Optimal {
            point = certify::basic_solution(&folded, &mut engine, outcome, options).values;
        }
        point = folding.solution(&reduced, &point);
    }
    let (engine, outcome) = solve_near(&reduced, &point, options, counter);
    let basis = presolved::postsolved(lp, (&reduced, &postsolve), engine, outcome, options).basis;
    let mut all = basis.rows.iter().zip(&lp.rows).chain(basis.cols.iter().zip(&lp.cols));
    all.all(|(&status, bounds)| status.fitted(bounds.without_far(FAR)) == status).then_some(basis)
}

/// An engine for `lp`, after a crossover from `point` and a run of the simplex method.
fn solve_near(
    lp: &Lp,
    point: &Solution,
    options: &Options,
    counter: &mut IterationCounter,
) -> (Simplex, Outcome) {
    let (mut engine, _) = setup::engine(lp, setup::choose_scaling(lp), &Basis::slack(lp), options);
    let method = to_basis(&mut engine, point, options, counter);
    let outcome = engine.solve(method, setup::settings(options), counter);
    (engine, outcome)
}
