//! The solve from scratch on several threads: the methods run side by side, in a [`Contest`] that
//! counted work decides.
//!
//! The simplex method starts alone, in the usual [`Race`]. If that lasts, it goes on as the first
//! entrant, and more join as far as there are threads:
//!
//! 2. The alternatives of the race, the cheapest first, on all threads that are left. The first
//!    entrant sends them its estimates of its remaining work. They run even if they look some times
//!    slower, and if they look faster and would gain much from more threads, they retire the
//!    others.
//! 3. The other simplex method.
//! 4. The first-order method.

mod alternatives;

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Scope, ScopedJoinHandle};

use super::method_switch::{Companion, follow, run_race};
use super::race::{Forecast, Race};
use super::{Options, crossover, setup};
use crate::model::{Basis, Lp, Scaling, Solution};
use crate::runtime::{
    Contest, Entrant, Event, MILLISECOND, Method, Stop, Threads, Watch, shared_work,
};
use crate::simplex::{Effort, IterationCounter, Outcome, Simplex};
use alternatives::{Alternatives, Estimate, receive};

/// The simplex method has the solve to itself for this much work.
const HEAD_START: u64 = 20 * MILLISECOND;

/// The number of entrants, and the place of the alternatives among them.
const MAX_ENTRANTS: usize = 4;
const ALTERNATIVES: usize = 1;

/// About the memory of an entrant, for each row, column and nonzero.
const BYTES_FOR_AN_ENTRY: usize = 150;

/// An alternative runs if it looks at most this many times as costly as the simplex method.
const SPECULATION: f64 = 4.0;

/// Solves `lp`, which `engine` holds at the slack basis, beginning with `method` in this `race`.
pub(super) fn solve<'a>(
    race: Race<'a>,
    companion: Companion,
    (lp, options): (&'a Lp, &'a Options),
    engine: &mut Simplex,
    method: Method,
    counter: &mut IterationCounter,
) -> Outcome {
    let task = &Task { lp, options, method, scaling: engine.scaling().clone() };
    let (settings, start) = (setup::settings(options), counter.work());
    thread::scope(|scope| {
        let (mut alone, mut handover, mut first_entrant, mut may_start) =
            (Some(race), None, None, true);
        let mut test = |effort: Effort, watch: &mut Watch| {
            companion(watch.work().done(), watch);
            if may_start && watch.threads().are_worthwhile(watch.work().done() - start, HEAD_START)
            {
                let threads = watch.threads().affordable(BYTES_FOR_AN_ENTRY * lp.size());
                let race = alone.take_if(|_| threads > 1);
                first_entrant = race
                    .map(|race| FirstEntrant::start(scope, task, race, (threads, effort), watch));
                may_start = false;
            }
            let Some(race) = &mut alone else {
                return first_entrant.as_mut().map(|it| it.report(effort, watch));
            };
            handover = race.run_alternatives(effort, watch);
            handover.is_none().then(|| race.forecast.pause())
        };
        let outcome = engine.solve_with_switch_test(method, settings, counter, Some(&mut test));
        match (first_entrant, alone.zip(handover)) {
            (Some(first_entrant), _) => first_entrant.decide(outcome, method, engine, counter),
            (None, None) => outcome,
            (None, Some((mut race, handover))) => {
                let method =
                    follow(handover, companion, (lp, options), engine, counter).unwrap_or(method);
                race.restart(counter.iterations(), counter.work());
                run_race(Some(race), companion, lp, engine, (method, settings), options, counter)
            }
        }
    })
}

/// What an entrant on a helper thread has come to.
struct Finish {
    entrant: Entrant,
    engine: Simplex,
    outcome: Outcome,
    iterations: u64,
}

/// What all entrants share.
struct Task<'a> {
    lp: &'a Lp,
    options: &'a Options,
    /// The method of the first entrant, and its scale factors.
    method: Method,
    scaling: Scaling,
}

impl Task<'_> {
    fn engine(&self) -> Simplex {
        setup::engine(self.lp, self.scaling.clone(), &Basis::slack(self.lp), self.options).0
    }

    fn by_other_simplex(&self, counter: &mut IterationCounter) -> Option<Finish> {
        let method = if self.method == Method::Dual { Method::Primal } else { Method::Dual };
        let mut engine = self.engine();
        let outcome = engine.solve(method, setup::settings(self.options), counter);
        let (entrant, iterations) = (Entrant::Simplex(method), counter.iterations());
        (outcome != Outcome::Failed).then_some(Finish { entrant, engine, outcome, iterations })
    }

    fn by_first_order(&self, counter: &mut IterationCounter) -> Option<Finish> {
        let mut race = Race::of_first_order(self.lp);
        let handover = race.handover_within(f64::MAX, &mut |_, _| (), &mut counter.watch)?;
        let found =
            Some(handover.entrant()).zip(handover.into_point(self.lp, &mut |_, _| (), counter));
        self.go_on(race, found, counter).filter(|it| it.outcome != Outcome::Failed)
    }

    fn by_alternatives(
        &self,
        mut race: Race,
        mut alternatives: Alternatives,
        counter: &mut IterationCounter,
    ) -> Option<Finish> {
        let (watch, beside) = (&mut counter.watch, alternatives.threads[0]);
        watch.set_threads(beside);
        let handover = loop {
            let budget = SPECULATION * alternatives.estimates.at_present(watch)?
                / shared_work(1.0, beside.most);
            let handover = race.handover_within(
                budget,
                &mut |work, watch| alternatives.consider(work, watch),
                watch,
            );
            if handover.is_some() || alternatives.are_alone {
                break handover;
            }
            alternatives.estimates.await_next(watch)?;
        };
        let before_stretch = &mut |work, watch: &mut Watch| alternatives.consider(work, watch);
        let found = handover
            .and_then(|it| Some(it.entrant()).zip(it.into_point(self.lp, before_stretch, counter)));
        self.go_on(race, found, counter)
            .filter(|it| it.outcome != Outcome::Failed || alternatives.are_alone)
    }

    /// Goes on from the point that an entrant has `found`, as a solve on one thread would.
    fn go_on(
        &self,
        mut race: Race,
        found: Option<(Entrant, Solution)>,
        counter: &mut IterationCounter,
    ) -> Option<Finish> {
        let (lp, options) = (self.lp, self.options);
        counter.watch.check().ok()?;
        let mut engine = self.engine();
        let (entrant, method) =
            found.map_or((Entrant::Simplex(self.method), self.method), |(entrant, point)| {
                (entrant, crossover::to_basis(&mut engine, &point, options, counter))
            });
        race.restart(counter.iterations(), counter.work());
        let first = (method, setup::settings(options));
        let outcome =
            run_race(Some(race), &mut |_, _| (), lp, &mut engine, first, options, counter);
        Some(Finish { entrant, engine, outcome, iterations: counter.iterations() })
    }
}

/// Ends a contest if the first entrant panics, so that the scope of the threads can end.
struct PanicGuard(Arc<Contest>);

impl Drop for PanicGuard {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.finish(0, 0);
        }
    }
}

/// The first entrant's hold on the contest.
struct FirstEntrant<'scope> {
    contest: PanicGuard,
    forecast: Forecast,
    estimates: Sender<Estimate>,
    /// Nothing is sent, but each helper holds a sender while it runs.
    presence: Receiver<()>,
    helpers: Vec<ScopedJoinHandle<'scope, Option<Finish>>>,
    /// The threads of the solve, and its iterations before the contest.
    threads: Threads,
    iterations: u64,
}

impl<'scope> FirstEntrant<'scope> {
    /// Starts the other entrants on so many `threads` in all, when the first has come to `effort`.
    fn start(
        scope: &'scope Scope<'scope, '_>,
        task: &'scope Task,
        race: Race<'scope>,
        (threads, effort): (usize, Effort),
        watch: &mut Watch,
    ) -> Self {
        let entrants = threads.min(MAX_ENTRANTS);
        let (contest, forecast) = (Contest::new(entrants, ALTERNATIVES), race.forecast);
        let ((estimates, receiver), (present, presence)) = (channel(), channel());
        let shares =
            [threads + 1 - entrants, threads].map(|most| Threads { most, ..watch.threads() });
        let mut alternatives =
            Some((race, Alternatives::new(Arc::clone(&contest), shares, receiver)));
        let spawn = |id: usize| {
            let (helper, guard) =
                (watch.helper(contest.synchronizer(id)), PanicGuard(Arc::clone(&contest)));
            let (present, alternatives) = (present.clone(), alternatives.take());
            let enter = move |watch: Watch| {
                let (_present, contest) = (present, &guard.0);
                let counter = &mut IterationCounter::new(watch, u64::MAX, None);
                let finish = match alternatives {
                    Some((race, alternatives)) => task.by_alternatives(race, alternatives, counter),
                    None if id == ALTERNATIVES + 1 => task.by_other_simplex(counter),
                    None => task.by_first_order(counter),
                };
                finish.filter(|it| note_finish(contest, id, it.outcome, &mut counter.watch))
            };
            thread::Builder::new().spawn_scoped(scope, || helper.run(enter)).ok()
        };
        let helpers = Vec::from_iter((ALTERNATIVES..entrants).map_while(spawn));
        watch.report(Event::Concurrent(entrants));
        watch.set_synchronizer(Some(contest.synchronizer(0)));
        let (threads, iterations) = (watch.set_threads(Threads::ONE), effort.iterations);
        Self {
            contest: PanicGuard(contest),
            forecast,
            estimates,
            presence,
            helpers,
            threads,
            iterations,
        }
    }

    /// Tells the alternatives how far the first entrant has come. Returns the work until the next
    /// call.
    fn report(&mut self, effort: Effort, watch: &Watch) -> u64 {
        let made_at = watch.work().done();
        let (work_left, pause) = (self.forecast.work_left(effort, made_at), self.forecast.pause());
        // The alternatives may have ended.
        _ = self.estimates.send(Estimate { work_left, made_at, next_at: made_at + pause });
        pause
    }

    /// Waits for the others after the first entrant has ended with `outcome` by `method`. Then
    /// `engine` and `counter` are the winner's.
    fn decide(
        self,
        outcome: Outcome,
        method: Method,
        engine: &mut Simplex,
        counter: &mut IterationCounter,
    ) -> Outcome {
        let (contest, watch) = (&self.contest.0, &mut counter.watch);
        note_finish(contest, 0, outcome, watch);
        drop(self.estimates);
        watch.set_synchronizer(None);
        watch.set_threads(self.threads);
        // After a stop, the helpers end by themselves.
        _ = receive(&self.presence, || watch.check());
        let join = |helper: ScopedJoinHandle<_>| {
            helper.join().unwrap_or_else(|panic| resume_unwind(panic))
        };
        let mut finishes: Vec<Option<Finish>> = self.helpers.into_iter().map(join).collect();
        let Some((work, winner)) = contest.best() else {
            return Outcome::Stopped(watch.check().err().unwrap_or(Stop::Interrupted));
        };
        watch.set_work(work);
        let finish = winner.checked_sub(ALTERNATIVES).and_then(|place| finishes.swap_remove(place));
        watch.report(Event::Won(finish.as_ref().map_or(Entrant::Simplex(method), |it| it.entrant)));
        let Some(finish) = finish else { return outcome };
        counter.set_iterations(self.iterations + finish.iterations);
        *engine = finish.engine;
        finish.outcome
    }
}

/// Tells the contest that entrant `id` has come to `outcome`, unless it was stopped. Returns
/// whether it has.
fn note_finish(contest: &Contest, id: usize, outcome: Outcome, watch: &mut Watch) -> bool {
    let is_finish = !matches!(outcome, Outcome::Stopped(_)) && watch.check().is_ok();
    if is_finish {
        contest.finish(id, watch.work().done());
    }
    is_finish
}
