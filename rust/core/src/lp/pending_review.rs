//! Deciding which parts of an answer need a *review* in exact arithmetic, and how much work that
//! may take.
//!
//! The decision is made for each independent part of the problem, so an unrelated block changes no
//! result. The need is *evident* if the answer itself shows it: a failure, a certificate that needs
//! a missing bound, or a gain that the simplex method could not take. It is only *suspected* if the
//! data are ill-conditioned and the answer has a place where an error could hide.

use super::ill_conditioning::Parts;
use super::{Answer, BasicSolution, Certificate, Ending, PendingReview, Sensitivity, check};
use crate::model::sum::{Sum, largest};
use crate::model::tolerances::{AMBIGUOUS_DUAL, FAR, ROUNDING, WIDE_COEFFICIENT_RANGE};
use crate::model::{Lp, Status};
use crate::simplex::Simplex;

/// The work that a review may always take, in operations on machine words: some milliseconds if the
/// need is suspected, and some tenths of a second if it is evident.
const WORK_FOR_SUSPICION: u64 = 5_000_000;
const WORK_FOR_EVIDENCE: u64 = 100_000_000;

/// The work that each simplex iteration adds to the review's budget. It is a fraction of what the
/// iteration has cost.
const WORK_PER_ITERATION: u64 = 1000;

/// The least that an exact solve costs for each row, column and nonzero.
const WORK_PER_ENTRY: u64 = 2000;

/// The review that an answer needs, if any. `engine` stands at its basis after so many
/// `iterations`, and `parts` are those of `lp`. If the clean-up has found that the answer
/// `is_suspect`, all parts are reviewed, and not only the ill-conditioned ones.
pub(super) fn needed_review(
    lp: &Lp,
    parts: &mut Parts,
    engine: &mut Simplex,
    &(ending, ref solution): &Answer,
    is_suspect: bool,
    iterations: u64,
) -> Option<PendingReview> {
    let is_evident = match ending {
        Ending::Failed => true,
        Ending::Optimal => {
            hides_gain(lp, engine, solution)
                || (has_overlooked_wrong_sign(lp, solution, &solution.values.row_dual)
                    && has_overlooked_wrong_sign(lp, solution, &engine.row_duals(true)))
        }
        Ending::Infeasible | Ending::Unbounded if !has_strict_certificate(lp, solution) => true,
        _ => return None,
    };
    let allowance = if is_evident { WORK_FOR_EVIDENCE } else { WORK_FOR_SUSPICION };
    let work = allowance + WORK_PER_ITERATION * iterations;
    let size = (work / WORK_PER_ENTRY) as usize;
    let mut selected = if is_evident || is_suspect {
        parts.up_to(lp, size)
    } else {
        // Of the two tests, the parts' is the cheaper only once they are known.
        (parts.are_known() || can_hide_error(lp, solution)).then_some(())?;
        let suspects = parts.ill_conditioned_up_to(lp, size);
        (!suspects.is_empty() && can_hide_error(lp, solution)).then_some(suspects)?
    };
    match &solution.certificate {
        Some(Certificate::Farkas(y)) => selected.retain(|p| p.rows.iter().any(|&i| y[i] != 0.0)),
        Some(Certificate::Ray(ray)) => selected.retain(|p| p.cols.iter().any(|&j| ray[j] != 0.0)),
        None => {}
    }
    (!selected.is_empty()).then_some(PendingReview { parts: selected, work })
}

/// Whether reduced costs of the wrong sign promise more than the rounding error of the objective.
pub(super) fn hides_gain(lp: &Lp, engine: &mut Simplex, solution: &BasicSolution) -> bool {
    let gain = engine.hidden_gain();
    gain > 0.0 && gain > ROUNDING * lp.objective_terms(&solution.values.col_value)
}

/// Whether the certificate of `solution` holds however far out the points lie.
pub(crate) fn has_strict_certificate(lp: &Lp, solution: &BasicSolution) -> bool {
    solution.certificate.as_ref().is_some_and(|certificate| match certificate {
        Certificate::Ray(ray) => check::is_strict_ray(lp, ray),
        Certificate::Farkas(y) => check::is_strict_proof(lp, y),
    })
}

/// Whether the objective has lost digits, or a variable that can move far has a dual so small that
/// its sign may be wrong.
fn can_hide_error(lp: &Lp, solution: &BasicSolution) -> bool {
    let (basis, values) = (&solution.basis, &solution.values);
    let tie = AMBIGUOUS_DUAL * largest(&values.row_dual).max(largest(&lp.cost));
    let rows = basis.rows.iter().zip(&values.row_dual).zip(&lp.rows);
    let cols = basis.cols.iter().zip(&values.col_dual).zip(&lp.cols);
    let sensitivity = Sensitivity::of(lp, solution);
    sensitivity.has_lost_digits()
        || sensitivity.has_visible_residuals()
        || rows.chain(cols).any(|((&status, &dual), bounds)| {
            status != Status::Basic && dual.abs() < tie && bounds.upper - bounds.lower >= FAR
        })
}

/// Whether a column that can move far has a reduced cost of the wrong sign that is large beside its
/// own terms under these `duals`. The engine compares it with the largest dual, and so overlooks
/// it.
fn has_overlooked_wrong_sign(lp: &Lp, solution: &BasicSolution, duals: &[f64]) -> bool {
    let BasicSolution { basis, values, .. } = solution;
    let least_terms = largest(duals) / WIDE_COEFFICIENT_RANGE;
    let is_wrong = |&j: &usize| {
        values.col_dual[j] != 0.0 && basis.cols[j].dual_violation(values.col_dual[j]) > 0.0
    };
    (0..lp.cols.len()).filter(is_wrong).any(|j| {
        let sum = Sum::of(lp.matrix.line(j), duals).plus(-lp.cost[j]);
        // Terms that are too small are themselves rounding errors.
        basis.cols[j].dual_violation(-sum.value) > ROUNDING * sum.terms
            && sum.terms > least_terms
            && lp.cols[j].upper - lp.cols[j].lower >= FAR
    })
}
