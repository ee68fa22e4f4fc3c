//! The solve from scratch, in which the interior-point method may overtake the simplex method.
//!
//! Either can be ten times as fast as the other, and the size of a problem does not tell which. But
//! the price of the interior-point method is known after its ordering, and the simplex method shows
//! its own as it goes. So the simplex method starts, and gives way to the other and a crossover once
//! what it has left looks dearer. Both prices count operations, so the choice repeats.

use super::{Options, Pricing, RatioTest, Strategy, crossover, setup};
use crate::ipm::CostEstimate;
use crate::model::Lp;
use crate::runtime::{Event, Method, Watch};
use crate::simplex::{Effort, IterationCounter, Outcome, Simplex};

/// What an iteration costs besides its solves and its pricing, in operations.
const ITERATION_WORK: f64 = 2500.0;

/// What is left is taken to be this many iterations for each infeasibility, and this share of what
/// has been spent.
const ITERATIONS_PER_INFEASIBILITY: f64 = 2.5;
const SPENT_SHARE: f64 = 0.5;

/// Early iterations say little, so no more is expected than this many times what has been spent.
const FORESIGHT: f64 = 50.0;

/// The switch must promise to save this many operations, as the guess is too high for short solves.
const MARGIN: f64 = 4e6;

/// Solves `lp`, which `engine` holds at the slack basis, beginning with `method`.
pub(super) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    let settings = setup::settings(options);
    if !is_open(options) {
        return engine.solve(method, settings, counter);
    }
    let (mut cost_estimate, mut earlier, mut point) =
        (CostEstimate::new(lp), Effort::default(), None);
    let mut switch_test = |now: Effort, watch: &mut Watch| {
        if cost_estimate.undercuts(work_left(std::mem::replace(&mut earlier, now), now), watch) {
            watch.report(Event::SwitchToInterior);
            point = cost_estimate.deliver(watch);
        }
        point.is_some()
    };
    let outcome = engine.solve_against(method, settings, counter, Some(&mut switch_test));
    let Some(point) = point else { return outcome };
    let method;
    (*engine, method) =
        crossover::engine_at(lp, engine.scaling().clone(), &point, options, &mut counter.watch);
    engine.solve(method, settings, counter)
}

/// Whether the caller has said nothing that only the simplex method could obey.
fn is_open(options: &Options) -> bool {
    options.strategy == Strategy::Auto
        && options.pricing == Pricing::SteepestEdge
        && options.ratio_test == RatioTest::LongStep
        && options.iteration_limit == u64::MAX
}

fn work_left(earlier: Effort, now: Effort) -> f64 {
    let iterations = (now.iterations - earlier.iterations).max(1);
    let per_iteration = ITERATION_WORK + (now.work - earlier.work) as f64 / iterations as f64;
    let spent = now.work as f64 + ITERATION_WORK * now.iterations as f64;
    let left = ITERATIONS_PER_INFEASIBILITY * now.infeasibilities as f64 * per_iteration;
    (left + SPENT_SHARE * spent).min(FORESIGHT * spent) - MARGIN
}
