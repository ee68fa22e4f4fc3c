//! Leaving a vertex that lies needlessly far out.
//!
//! Where 1e30 stands for "no bound", the simplex method can end with a variable on that bound. The
//! values then have no correct digits, though the duals are right. So the far bounds whose duals
//! are zero are removed, the problem is reoptimized, and a crossover pushes the variables that are
//! left between their bounds into the basis.

use super::{Answer, BasicSolution, Ending, Options, certify, setup};
use crate::model::sum::largest;
use crate::model::tolerances::FAR;
use crate::model::{Bounds, Lp, Status};
use crate::runtime::Method;
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// A new answer, if the given one, at whose basis `engine` stands, has a nonbasic variable on a far
/// bound that it does not need.
pub(super) fn leave_far_bounds(
    lp: &Lp,
    engine: &mut Simplex,
    &(ending, ref solution): &Answer,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Option<Answer> {
    let BasicSolution { basis, values, .. } = solution;
    if !matches!(ending, Ending::Optimal | Ending::Unbounded | Ending::Failed)
        || largest(&values.row_value).max(largest(&values.col_value)) < FAR
    {
        return None;
    }
    let least_dual = options.dual_tolerance * engine.cost_unit();
    let is_binding = |dual: f64| ending == Ending::Optimal && dual.abs() > least_dual;
    let statuses = basis.rows.iter().chain(&basis.cols);
    let duals = values.row_dual.iter().chain(&values.col_dual);
    let variables = || lp.rows.iter().chain(&lp.cols).zip(statuses.clone().zip(duals.clone()));
    let is_on_far_bound =
        |bounds: Bounds, status: Status| status.fitted(bounds.without_far(FAR)) != status;
    if !variables()
        .any(|(&bounds, (&status, &dual))| is_on_far_bound(bounds, status) && !is_binding(dual))
    {
        return None;
    }
    let mut near = lp.without_far_bounds(FAR)?;
    for (near, (&bounds, (&status, &dual))) in
        near.rows.iter_mut().chain(&mut near.cols).zip(variables())
    {
        if is_on_far_bound(bounds, status) && is_binding(dual) {
            *near = bounds;
        }
    }
    engine.load(&near, basis);
    let method = setup::method_to_continue(Method::Dual, method, options);
    let outcome = engine.solve(method, setup::settings(options), counter);
    let found = certify::basic_solution(&near, engine, outcome, options);
    if let Outcome::Stopped(_) = outcome {
        engine.load(lp, basis);
        return None;
    }
    engine.load(lp, &found.basis);
    if matches!(outcome, Outcome::Optimal | Outcome::Unbounded(_)) {
        engine.push_to_vertex(&found.values, &mut counter.watch);
    }
    Some(certify::solve(lp, engine, method, options, counter))
}
