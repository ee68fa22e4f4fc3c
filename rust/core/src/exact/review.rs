//! A second opinion on a floating-point answer that is in doubt.

use super::{Reached, Request, solve};
use crate::lp::{self, BasisSource, Ending, Report, Start};
use crate::model::{Basis, Lp};
use crate::monitor::{Silenced, Watch};

/// With more rows, columns and nonzeros than this, an exact solve can take minutes.
const MAX_SIZE: usize = 20_000;

/// The iterations that it may take for each row and column.
const PATIENCE: u64 = 200;

/// The exact solver's report in the place of a doubtful one, if it has one within `iteration_limit`,
/// which counts the iterations of both.
pub fn review(lp: &Lp, report: Report, iteration_limit: u64, watch: &mut Watch) -> Report {
    let variables = lp.rows.len() + lp.cols.len();
    if !report.is_doubtful || variables + lp.matrix.entries().len() > MAX_SIZE {
        return report;
    }
    let mut solve_from = |basis: &Basis| {
        let request = Request {
            start: Start { basis, source: BasisSource::Solver, scaling: None },
            claim: None,
            iteration_limit: (iteration_limit - report.iterations).min(PATIENCE * variables as u64),
            time_limit: None,
        };
        solve(lp, &request, &mut Silenced(watch))
    };
    // Rounding errors can hide that a basis is singular.
    let exact = solve_from(&report.solution.basis).or_else(|_| solve_from(&Basis::slack(lp)));
    let Ok(exact) = exact else { return report };
    let (ending, iterations) = (exact.ending, report.iterations + exact.iterations);
    // An optimum within the tolerances is what the caller has asked for.
    let was_optimal = report.ending == Ending::Optimal;
    let prevails = |solution: &lp::BasicSolution| match ending {
        Ending::Optimal => true,
        Ending::Infeasible => !was_optimal,
        Ending::Unbounded => {
            !was_optimal
                || lp::overturns(lp, solution, &report.solution)
                || !lp::has_bounding_duals(lp, &report.solution)
        }
        _ => false,
    };
    match exact.reached {
        Reached::Solution(solution, _) if prevails(&solution) => {
            Report { ending, iterations, solution: *solution, is_doubtful: false }
        }
        _ => {
            let stop = watch.check().err().filter(|_| report.ending == Ending::Failed);
            Report { iterations, ending: stop.map_or(report.ending, Ending::from), ..report }
        }
    }
}
