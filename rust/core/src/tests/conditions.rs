//! The optimality conditions, written out apart from the solver's own checks.

use crate::lp::{Ending, Report};
use crate::model::{Basis, Lp, Solution, Status};
use crate::sparse::dot;

use super::planted::Answer;

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + b.abs())
}

/// The first condition of an optimal basic solution that fails, if any does.
pub fn flaw(lp: &Lp, basis: &Basis, solution: &Solution) -> Option<String> {
    let Solution { row_value, col_value, row_dual, col_dual } = solution;
    let activities = lp.activities(col_value);
    if let Some(i) = (0..lp.rows.len()).find(|&i| !is_near(activities[i], row_value[i])) {
        return Some(format!("row {i} is {}, not {}", activities[i], row_value[i]));
    }
    let cost = |j: usize| col_dual[j] + dot(lp.matrix.line(j), row_dual);
    if let Some(j) = (0..lp.cols.len()).find(|&j| !is_near(cost(j), lp.cost[j])) {
        return Some(format!("the duals give column {j} the cost {}", cost(j)));
    }
    let states = basis.rows.iter().chain(&basis.cols).zip(lp.rows.iter().chain(&lp.cols));
    let values = row_value.iter().chain(col_value).zip(row_dual.iter().chain(col_dual));
    for (k, ((&status, &bounds), (&value, &dual))) in states.zip(values).enumerate() {
        let place = if status == Status::Basic {
            value.clamp(bounds.lower, bounds.upper)
        } else {
            status.value(bounds)
        };
        if !is_near(value, place)
            || status.dual_violation(dual) > 1e-6
            || status.fitted(bounds) != status
        {
            return Some(format!(
                "variable {k} is {status:?} in {bounds:?} at {value}, with dual {dual}"
            ));
        }
    }
    (!basis.is_square()).then(|| "the basis is not square".to_owned())
}

/// How `report` differs from the planted `answer`, if it does.
pub fn mismatch(report: &Report, answer: Answer) -> Option<String> {
    let agrees = match answer {
        Answer::Optimum(optimum) => {
            report.ending == Ending::Optimal && is_near(report.solution.objective, optimum)
        }
        Answer::Infeasible => report.ending == Ending::Infeasible,
        Answer::Unbounded => report.ending == Ending::Unbounded && report.solution.ray.is_some(),
    };
    let found = || format!("{:?} at {} for {answer:?}", report.ending, report.solution.objective);
    (!agrees || !report.solution.basis.is_square()).then(found)
}

/// Fails with the first few of the `faults` that the seeds give.
pub fn assert_none(seeds: std::ops::Range<u64>, fault: impl Fn(u64) -> Option<String>) {
    let faults: Vec<_> =
        seeds.filter_map(|seed| Some(format!("seed {seed}: {}", fault(seed)?))).collect();
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
}
