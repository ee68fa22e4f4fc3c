//! The primal-dual interior-point method for linear programs.
//!
//! [`solve`] presolves, and `search` iterates on what is left until an answer holds in the caller's
//! own data. `method` takes one step, from directions that `newton` gets out of `system`, which
//! `ldl` factorizes in an order from `ordering`. The simplex method comes in only for a crossover,
//! or to settle a problem on which the iterates diverge or stall.

mod certificate;
mod check;
mod form;
mod ldl;
mod method;
mod newton;
mod ordering;
mod point;
mod request;
mod search;
mod start;
mod system;
mod vector;

use crate::lp::{self, BasicSolution};
use crate::model::{Lp, Solution};
use crate::monitor::{Event, Handover, Monitor, Watch};
use crate::presolve::{Infeasible, presolve};
pub use request::{Ending, Options, Report};
use search::{Found, Problems};

/// A point with no greater error is a better start for the simplex method than none.
const NEARLY_OPTIMAL: f64 = 1e-3;

/// Solves `lp`.
pub fn solve(lp: &Lp, options: &Options, monitor: &mut dyn Monitor) -> Report {
    let mut watch = Watch::new(monitor, options.time_limit);
    let Found { ending, solution, error, iterations } = find(lp, options, &mut watch);
    let is_optimal = ending == Ending::Optimal;
    let mut report =
        Report { ending, is_optimal, solution, basic: None, iterations, simplex_iterations: 0 };
    let handover = match ending {
        Ending::Optimal if options.crossover => Handover::Crossover,
        Ending::Stalled | Ending::Unstable if options.fallback => Handover::NoProgress,
        Ending::TooLarge if options.fallback => Handover::TooLarge,
        _ => return report,
    };
    watch.report(Event::HandedOver(handover));
    let start = report.solution.as_ref().filter(|_| is_optimal || error <= NEARLY_OPTIMAL);
    let (settled, basic, simplex_iterations) = settle(lp, start, &mut watch);
    report.simplex_iterations = simplex_iterations;
    report.ending = match settled {
        // Two verified answers that disagree: the problem lies within the tolerances of both.
        Ending::Infeasible | Ending::DualInfeasible if is_optimal => Ending::Unstable,
        Ending::Unstable if !is_optimal => ending,
        settled => settled,
    };
    if report.ending == Ending::Optimal {
        if !is_optimal {
            (report.solution, report.is_optimal) = (Some(basic.values.clone()), true);
        }
        report.basic = options.crossover.then_some(basic);
    }
    report
}

fn find(lp: &Lp, options: &Options, watch: &mut Watch) -> Found {
    if lp.rows.iter().chain(&lp.cols).any(|bounds| bounds.lower > bounds.upper) {
        return Found::nothing(Ending::Infeasible);
    }
    let tolerance = lp::Options::default().primal_tolerance;
    let origin = vec![0.0; lp.cols.len()];
    let reduction = match options.presolve.then(|| presolve(lp, tolerance, watch)) {
        Some(Err(Infeasible(y))) if certificate::farkas(lp, &y, &origin).is_some() => {
            return Found::nothing(Ending::Infeasible);
        }
        result => result.and_then(Result::ok),
    };
    if let Some((reduced, _)) = &reduction {
        let (rows, cols) = (reduced.rows.len(), reduced.cols.len());
        watch.report(Event::Presolved { rows, cols, nonzeros: reduced.matrix.entries().len() });
    }
    match watch.check() {
        Ok(()) => Problems { original: lp, reduction }.search(options, watch),
        Err(stop) => Found::nothing(Ending::Stopped(stop)),
    }
}

/// Runs the simplex method, from the point `start` if there is one. Also returns its iterations.
fn settle(lp: &Lp, start: Option<&Solution>, watch: &mut Watch) -> (Ending, BasicSolution, u64) {
    let report = lp::solve_from_point(lp, start, &mut Silenced(watch));
    let ending = match report.ending {
        lp::Ending::Optimal => Ending::Optimal,
        lp::Ending::Infeasible => Ending::Infeasible,
        lp::Ending::Unbounded => Ending::DualInfeasible,
        _ => watch.check().map_or_else(Ending::Stopped, |()| Ending::Unstable),
    };
    (ending, report.solution, report.iterations)
}

/// Lets another solver run on this one's clock, without a log of its own.
struct Silenced<'a, 'w>(&'a mut Watch<'w>);

impl Monitor for Silenced<'_, '_> {
    fn should_stop(&mut self) -> bool {
        self.0.check().is_err()
    }

    fn report(&mut self, _: Event) {}
}
