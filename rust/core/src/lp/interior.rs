//! The driver of the interior-point method. The simplex method comes in only for a crossover, or to
//! settle a problem on which the iterates diverge or stall.

use super::BasicSolution;
use super::crossover::solve_from_point;
use crate::ipm::{self, Ending, Found, Options};
use crate::lp;
use crate::model::{Lp, Solution};
use crate::monitor::{Event, Handover, Monitor, Watch};

/// The result of a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why it ended.
    pub ending: Ending,
    /// Whether `solution` is optimal, as it also is when only the crossover failed to finish.
    pub is_optimal: bool,
    /// The best point, if the solve came as far as having one.
    pub solution: Option<Solution>,
    /// The optimal basic solution, if a crossover was asked for and finished.
    pub basic: Option<BasicSolution>,
    /// The interior-point iterations.
    pub iterations: u64,
    /// The iterations of the simplex method, without the pushes of a crossover.
    pub simplex_iterations: u64,
}

/// Solves `lp`.
pub fn solve(lp: &Lp, options: &Options, monitor: &mut dyn Monitor) -> Report {
    let mut watch = Watch::new(monitor, options.time_limit);
    let found = ipm::find(lp, options, lp::Options::default().primal_tolerance, &mut watch);
    let is_near = found.is_nearly_optimal();
    let Found { ending, solution, iterations, .. } = found;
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
    let start = report.solution.as_ref().filter(|_| is_near);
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

/// Runs the simplex method, from the point `start` if there is one. Also returns its iterations.
fn settle(lp: &Lp, start: Option<&Solution>, watch: &mut Watch) -> (Ending, BasicSolution, u64) {
    let report = solve_from_point(lp, start, &mut Silenced(watch));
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
