//! The simplex method as the last stage of another solver.

use super::{BasisSource, Options, Report, Solver, Start, certify, doubt, setup};
use crate::model::{Basis, Lp, Solution};
use crate::monitor::{Monitor, Watch};
use crate::simplex::{Pace, Simplex};

/// Solves `lp`, whose bounds must not cross, with the default options: by a crossover from the
/// nearly optimal `point`, or from scratch if there is none.
pub(crate) fn solve_from_point(
    lp: &Lp,
    point: Option<&Solution>,
    monitor: &mut dyn Monitor,
) -> Report {
    let (options, basis) = (Options::default(), Basis::slack(lp));
    let Some(point) = point else {
        let start = Start { basis: &basis, source: BasisSource::Untouched, scaling: None };
        let report = Solver::new(lp.clone()).solve(start, &options, monitor);
        return report.expect("the slack basis is valid");
    };
    let mut pace = Pace::new(Watch::new(monitor, None), options.iteration_limit, None);
    let (mut engine, _) = Simplex::new(lp, setup::choose_scaling(lp), &basis);
    engine.cross_over(point, &mut pace.watch);
    let method = setup::choose_method(lp, &engine, BasisSource::Solver, &options);
    let answer = certify::solve(lp, &mut engine, method, &options, &mut pace);
    doubt::report(lp, &mut engine, answer, method, &options, &mut pace)
}
