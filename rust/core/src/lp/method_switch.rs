//! The solve from scratch, which may switch from the simplex method to the interior-point method.
//!
//! Either method can be ten times as fast as the other, and the size of a problem does not tell
//! which. But the cost of the interior-point method is known after its ordering, and the simplex
//! method can estimate its remaining work as it goes. So the simplex method starts, and the solve
//! switches to the interior-point method and a crossover once they look cheaper than that remaining
//! work. Both estimates count operations and not seconds, so every run makes the same choice.

use super::{Options, Pricing, RatioTest, Strategy, crossover, setup};
use crate::ipm::CostEstimate;
use crate::model::Lp;
use crate::runtime::{Event, Method, Watch};
use crate::simplex::{Effort, IterationCounter, Outcome, Simplex};

/// What a simplex iteration costs besides its solves and its pricing, in operations.
const ITERATION_WORK: f64 = 2500.0;

/// The remaining work is estimated as this many iterations for each infeasibility, plus this share
/// of the work done so far.
const ITERATIONS_PER_INFEASIBILITY: f64 = 2.5;
const SPENT_SHARE: f64 = 0.5;

/// Early iterations predict little, so the estimate is at most this many times the work done so
/// far.
const MAX_EXTRAPOLATION: f64 = 50.0;

/// The switch must promise to save this many operations, as the estimate is too high for short
/// solves.
const LEAST_SAVING: f64 = 4e6;

/// Solves `lp`, which `engine` holds at the slack basis, beginning with `method`.
pub(super) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    let settings = setup::settings(options);
    if !may_switch(options) {
        return engine.solve(method, settings, counter);
    }
    let mut interior = CostEstimate::new(lp);
    let (mut earlier, mut point) = (Effort::default(), None);
    let mut switch_test = |now: Effort, watch: &mut Watch| {
        let work = work_to_save(std::mem::replace(&mut earlier, now), now);
        if interior.is_cheaper_than(work, watch) {
            watch.report(Event::SwitchToInterior);
            point = interior.solve(watch);
        }
        point.is_some()
    };
    let outcome = engine.solve_with_switch_test(method, settings, counter, Some(&mut switch_test));
    let Some(point) = point else { return outcome };
    let method;
    (*engine, method) =
        crossover::engine_at(lp, engine.scaling().clone(), &point, options, &mut counter.watch);
    engine.solve(method, settings, counter)
}

/// Whether the caller has set no option that only the simplex method could obey.
fn may_switch(options: &Options) -> bool {
    options.strategy == Strategy::Auto
        && options.pricing == Pricing::SteepestEdge
        && options.ratio_test == RatioTest::LongStep
        && options.iteration_limit == u64::MAX
}

/// The operations that the simplex method is expected to need after `now`, less [`LEAST_SAVING`].
fn work_to_save(earlier: Effort, now: Effort) -> f64 {
    let iterations = (now.iterations - earlier.iterations).max(1);
    let per_iteration = ITERATION_WORK + (now.work - earlier.work) as f64 / iterations as f64;
    let spent = now.work as f64 + ITERATION_WORK * now.iterations as f64;
    let left = ITERATIONS_PER_INFEASIBILITY * now.infeasibilities as f64 * per_iteration;
    (left + SPENT_SHARE * spent).min(MAX_EXTRAPOLATION * spent) - LEAST_SAVING
}
