//! Leaving a vertex that lies needlessly far out.
//!
//! Where 1e30 stands for "no bound", the simplex method can end with a variable on that bound. The
//! values then have no digits left, though the duals are right. So the bounds that have no price are
//! taken away, the method goes on, and the variables that are left between their bounds are pushed
//! into the basis.

use super::{Answer, BasicSolution, Ending, Options, certify, setup};
use crate::model::tolerances::FAR;
use crate::model::{Bounds, Lp, Status};
use crate::runtime::Method;
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// A new ending and solution, if `ending` and `solution`, at which `engine` stands, rest on far bounds.
pub(super) fn come_closer(
    lp: &Lp,
    engine: &mut Simplex,
    &(ending, ref solution): &Answer,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Option<Answer> {
    if !matches!(ending, Ending::Optimal | Ending::Unbounded | Ending::Failed) {
        return None;
    }
    let BasicSolution { basis, values, .. } = solution;
    let least_price = options.dual_tolerance * engine.cost_unit();
    let is_priced = |dual: f64| ending == Ending::Optimal && dual.abs() > least_price;
    let statuses = basis.rows.iter().chain(&basis.cols);
    let duals = values.row_dual.iter().chain(&values.col_dual);
    let variables = || lp.rows.iter().chain(&lp.cols).zip(statuses.clone().zip(duals.clone()));
    let rests_far =
        |bounds: Bounds, status: Status| status.fitted(bounds.without_far(FAR)) != status;
    if !variables().any(|(&bounds, (&status, &dual))| rests_far(bounds, status) && !is_priced(dual))
    {
        return None;
    }
    let mut near = lp.without_far_bounds(FAR)?;
    for (near, (&bounds, (&status, &dual))) in
        near.rows.iter_mut().chain(&mut near.cols).zip(variables())
    {
        if rests_far(bounds, status) && is_priced(dual) {
            *near = bounds;
        }
    }
    engine.load(&near, basis);
    let method = setup::method_to_go_on(Method::Dual, method, options);
    let outcome = engine.solve(method, setup::settings(options), counter);
    let found = certify::basic_solution(&near, engine, outcome, options);
    if let Outcome::Stopped(_) = outcome {
        engine.load(lp, basis);
        return None;
    }
    engine.load(lp, &found.basis);
    if matches!(outcome, Outcome::Optimal | Outcome::Unbounded(_)) {
        engine.cross_over(&found.values, &mut counter.watch);
    }
    Some(certify::solve(lp, engine, method, options, counter))
}
