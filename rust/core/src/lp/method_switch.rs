//! The solve from scratch, in which the simplex method may make way for another.
//!
//! The simplex method starts, and the [`Race`] is asked now and then whether a rival looks cheaper
//! than the work that is left. A rival gives a nearly optimal point, from which a crossover leads
//! back to the simplex method. If it gives none, that method goes on where it was.

use super::race::{Lead, Race};
use super::{Ending, Options, Pricing, RatioTest, Strategy, crossover, setup, solve_once};
use crate::model::{Basis, Lp, Scaling};
use crate::runtime::{Method, Watch};
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// Solves `lp`, which `engine` holds at the slack basis, beginning with `method`.
pub(super) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    mut method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    let settings = setup::settings(options);
    if !may_switch(options) {
        return engine.solve(method, settings, counter);
    }
    let mut race = Race::new(lp, counter.iterations(), counter.work());
    loop {
        let mut lead = None;
        let mut test = |effort, watch: &mut Watch| {
            lead = race.run_rivals(effort, watch);
            lead.is_none().then(|| race.pause())
        };
        let outcome = engine.solve_with_switch_test(method, settings, counter, Some(&mut test));
        let point = match lead {
            None => return outcome,
            Some(Lead::Point(point)) => Some(point),
            Some(Lead::Interior(plan)) => {
                without_engine(lp, engine, options, || plan.solve_for_crossover(&mut counter.watch))
            }
            Some(Lead::Folded(folded, folding)) => solve_once(folded, counter)
                .filter(|(ending, _)| *ending == Ending::Optimal)
                .map(|(_, found)| folding.solution(lp, &found.values)),
        };
        match point.filter(|_| counter.watch.check().is_ok()) {
            Some(point) => {
                method = crossover::to_basis(engine, &point, options, &mut counter.watch)
            }
            None => engine.recompute(),
        }
        race.restart(counter.iterations(), counter.work());
    }
}

/// Does `work` with the memory of `engine`, which then holds `lp` at the same basis again.
fn without_engine<T>(
    lp: &Lp,
    engine: &mut Simplex,
    options: &Options,
    work: impl FnOnce() -> T,
) -> T {
    let (scaling, basis, nothing) = (engine.scaling().clone(), engine.basis(), Lp::default());
    *engine = Simplex::new(&nothing, Scaling::identity(&nothing.matrix), &Basis::default()).0;
    let result = work();
    *engine = setup::engine(lp, scaling, &basis, options).0;
    result
}

/// Whether the caller has set no option that only the simplex method could obey.
fn may_switch(options: &Options) -> bool {
    options.strategy == Strategy::Auto
        && options.pricing == Pricing::SteepestEdge
        && options.ratio_test == RatioTest::LongStep
        && options.iteration_limit == u64::MAX
}
