//! The crossover from an interior point to a basis, and the simplex iterations that finish it.

use super::cleanup::Cleanup;
use super::ill_conditioning::Parts;
use super::{BasisSource, Options, Report, Solver, Start, certify, setup};
use crate::model::{Basis, Lp, Scaling, Solution};
use crate::runtime::{Method, Monitor, Watch};
use crate::simplex::{IterationCounter, Simplex};

/// Solves `lp`, whose bounds must not cross, within `iteration_limit`: by a crossover from the
/// nearly optimal `point`, or from scratch if there is none.
pub(crate) fn solve_from_point(
    lp: &Lp,
    point: Option<&Solution>,
    iteration_limit: u64,
    monitor: &mut dyn Monitor,
) -> Report {
    let options = Options { iteration_limit, ..Options::default() };
    let Some(point) = point else {
        let basis = Basis::slack(lp);
        let start = Start { basis: &basis, source: BasisSource::Untouched, scaling: None };
        let report = Solver::new(lp.clone()).solve(start, &options, monitor);
        return report.expect("the slack basis is valid");
    };
    let mut counter =
        IterationCounter::new(Watch::new(monitor, None), options.iteration_limit, None);
    let (mut engine, method) =
        engine_at(lp, setup::choose_scaling(lp), point, &options, &mut counter.watch);
    let answer = certify::solve(lp, &mut engine, method, &options, &mut counter);
    let cleanup = Cleanup {
        lp,
        engine: &mut engine,
        first_method: method,
        options: &options,
        counter: &mut counter,
    };
    cleanup.report(answer, &mut Parts::default())
}

/// An engine at the basis that `point` leads to, and the method to go on with.
pub(super) fn engine_at(
    lp: &Lp,
    scaling: Scaling,
    point: &Solution,
    options: &Options,
    watch: &mut Watch,
) -> (Simplex, Method) {
    let (mut engine, _) = setup::engine(lp, scaling, &Basis::slack(lp), options);
    engine.cross_over(point, watch);
    let method = setup::choose_method(lp, &engine, BasisSource::Solver, options);
    (engine, method)
}
