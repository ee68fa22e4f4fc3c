//! The solve from scratch, in which the simplex method may make way for another.
//!
//! The simplex method starts, and the [`Race`] is asked now and then whether an alternative looks
//! cheaper than the work that is left. An alternative gives a nearly optimal point, from which a
//! crossover leads back to the simplex method. If it gives none, that method goes on from its
//! basis.

use super::race::{Handover, Race};
use super::{Options, Pricing, RatioTest, Strategy, concurrent, crossover, setup};
use crate::model::{Basis, Lp, Scaling, Solution};
use crate::runtime::{Method, Watch};
use crate::simplex::{IterationCounter, Outcome, Settings, Simplex};

/// A re-solve gets this much work for each row, column and nonzero before any alternative is
/// considered.
const HEAD_START: u64 = 500;

/// Other work that takes turns with a solve. It is told what the work clock is expected to read
/// before its next turn.
pub(crate) type Companion<'a> = &'a mut dyn FnMut(u64, &mut Watch);

/// Solves `lp`, which `engine` holds at the slack basis, beginning with `method`.
pub(crate) fn solve(
    lp: &Lp,
    engine: &mut Simplex,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    solve_beside(&mut |_, _| (), lp, engine, method, options, counter)
}

/// Like [`solve`], in turns with a `companion`.
pub(crate) fn solve_beside(
    companion: Companion,
    lp: &Lp,
    engine: &mut Simplex,
    method: Method,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    let race = Race::new(lp, counter.iterations(), counter.work());
    // The entrants of a concurrent solve begin no other.
    if counter.watch.threads().most != 1 && !counter.watch.has_synchronizer() && may_switch(options)
    {
        return concurrent::solve(race, companion, (lp, options), engine, method, counter);
    }
    run_race(
        Some(race),
        companion,
        lp,
        engine,
        (method, setup::settings(options)),
        options,
        counter,
    )
}

/// Solves `lp` from `point`, the optimum of a similar problem, which the basis of `engine` nearly
/// suits.
pub(crate) fn solve_near(
    lp: &Lp,
    engine: &mut Simplex,
    point: &Solution,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    engine.approach(point, &mut counter.watch);
    let first = (crossover::finishing_method(engine, options), setup::settings(options));
    run_race(None, &mut |_, _| (), lp, engine, first, options, counter)
}

/// Solves `lp` from the dual feasible basis of `engine`, with these `settings`.
pub(crate) fn resolve(
    lp: &Lp,
    engine: &mut Simplex,
    settings: Settings,
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    run_race(None, &mut |_, _| (), lp, engine, (Method::Dual, settings), options, counter)
}

/// Without a `race`, the basis is a good one, and the race begins only after a head start.
pub(super) fn run_race<'a>(
    mut race: Option<Race<'a>>,
    companion: Companion,
    lp: &'a Lp,
    engine: &mut Simplex,
    (mut method, settings): (Method, Settings),
    options: &Options,
    counter: &mut IterationCounter,
) -> Outcome {
    if !may_switch(options) {
        return engine.solve(method, settings, counter);
    }
    let (iterations, work) = (counter.iterations(), counter.work());
    let begins = if race.is_some() { 0 } else { work + HEAD_START * lp.size() as u64 };
    loop {
        let mut handover = None;
        let mut test = |effort, watch: &mut Watch| {
            if let Some(left @ 1..) = begins.checked_sub(watch.work().done()) {
                return Some(left);
            }
            companion(watch.work().done(), watch);
            let race = race.get_or_insert_with(|| Race::warm(lp, iterations, work));
            handover = race.run_alternatives(effort, watch);
            handover.is_none().then(|| race.forecast.pause())
        };
        let outcome = engine.solve_with_switch_test(method, settings, counter, Some(&mut test));
        let Some(handover) = handover else { return outcome };
        method = follow(handover, companion, (lp, options), engine, counter).unwrap_or(method);
        race.iter_mut().for_each(|race| race.restart(counter.iterations(), counter.work()));
    }
}

/// Moves `engine` to where `handover` goes. Returns the method to go on with, unless it goes
/// nowhere.
pub(super) fn follow(
    handover: Handover,
    companion: Companion,
    (lp, options): (&Lp, &Options),
    engine: &mut Simplex,
    counter: &mut IterationCounter,
) -> Option<Method> {
    let point = if let Handover::Interior(plan) = &handover {
        companion(counter.work() + plan.prediction.iterating as u64, &mut counter.watch);
        without_engine(lp, engine, options, || handover.into_point(lp, &mut |_, _| (), counter))
    } else {
        handover.into_point(lp, &mut |_, _| (), counter)
    };
    if point.is_none() {
        engine.recompute();
    }
    point.map(|point| crossover::to_basis(engine, &point, options, counter))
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
