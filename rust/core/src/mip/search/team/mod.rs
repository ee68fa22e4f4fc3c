//! Several workers on one tree, each on a thread of its own.
//!
//! The calling thread is the first worker. It begins alone, and starts the *helpers* once the
//! search has proved large enough. From then on all talk through [`Rounds`], so the search repeats
//! for a given number of workers. What a worker has done after the last merged round does not
//! count, unless a limit or the caller has stopped the solve.

mod dispatcher;
mod messages;

use std::panic::resume_unwind;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use super::coordinator::{Coordinator, Verdict};
use crate::mip::model::technique::WAITING;
use crate::runtime::{HasWatch, Rounds, Seat, Stop, Tempo, Threads, Watch};
use crate::simplex::IterationCounter;
pub(super) use dispatcher::Dispatcher;
pub(super) use messages::{Briefing, Lessons, News, Post};

/// A worker's link to its team.
pub(super) struct Member {
    seat: Arc<Seat<Dispatcher>>,
    /// The worker's iterations up to its latest post.
    posted_iterations: u64,
    /// The tempo, and the iterations of all workers, in the latest news.
    pub tempo: Tempo,
    pub iterations: u64,
}

impl Member {
    fn new(seat: Arc<Seat<Dispatcher>>, tempo: Tempo) -> Self {
        Self { seat, posted_iterations: 0, tempo, iterations: 0 }
    }

    /// Sends `post`, with the figures that `counter` has gathered since the previous one.
    pub fn post(&mut self, post: Post, counter: &mut IterationCounter) {
        let before = std::mem::replace(&mut self.posted_iterations, counter.iterations());
        let records = counter.watch.replace_records(Vec::new());
        let post = Post { iterations: counter.iterations() - before, records, ..post };
        self.seat.post(post, &counter.watch);
    }

    /// The briefings that are due, or else, if the worker `is_waiting`, all up to the end of the
    /// present round.
    pub fn receive(&mut self, is_waiting: bool, watch: &mut Watch) -> Result<Vec<Briefing>, Stop> {
        let briefings = watch.measure(WAITING, |watch| match is_waiting {
            true => self.seat.sit_out(watch),
            false => self.seat.collect(watch),
        })?;
        if let Some(Briefing { news, .. }) = briefings.last() {
            (self.tempo, self.iterations) = (news.tempo, news.iterations);
        }
        Ok(briefings)
    }

    /// Sends the worker's last `post`, whose verdict ends the rounds unless they are over.
    pub fn leave(&mut self, post: Post, counter: &mut IterationCounter) {
        if counter.watch.check_solve().is_err() {
            self.seat.rounds().call_off();
        }
        self.post(post, counter);
        self.seat.leave();
    }
}

/// Calls the rounds off if its thread panics, so that nobody waits for that thread.
struct PanicGuard(Arc<Rounds<Dispatcher>>);

impl Drop for PanicGuard {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.call_off();
        }
    }
}

/// The helper threads. None outlives this.
struct Helpers {
    guard: PanicGuard,
    threads: Vec<JoinHandle<()>>,
}

impl Helpers {
    /// Waits for the threads, and goes on with the panic of any.
    fn join(&mut self) {
        self.guard.0.call_off();
        let results = Vec::from_iter(self.threads.drain(..).map(JoinHandle::join));
        if let Some(panic) =
            results.into_iter().find_map(Result::err).filter(|_| !thread::panicking())
        {
            resume_unwind(panic);
        }
    }
}

impl Drop for Helpers {
    fn drop(&mut self) {
        self.join();
    }
}

/// The first worker's hold on the team.
pub(super) struct Team {
    helpers: Helpers,
    /// The threads of the solve, of which each worker has only its own.
    threads: Threads,
}

impl Team {
    /// Starts a thread for each of the `workers` but the first, on which it does `work`. Returns
    /// also the link of the first worker, which has this `watch`.
    pub fn start(
        dispatcher: Dispatcher,
        workers: usize,
        work: impl Fn(usize, Member, &mut IterationCounter) + Send + Sync + 'static,
        watch: &mut Watch,
    ) -> (Self, Member) {
        let (now, work) = (watch.work().done(), Arc::new(work));
        let tempo = dispatcher.tempo(now);
        let rounds = Rounds::new(dispatcher, workers, now, tempo);
        let mut helpers = Helpers { guard: PanicGuard(Arc::clone(&rounds)), threads: Vec::new() };
        for id in 1..workers {
            let (seat, guard) = (rounds.seat(id), PanicGuard(Arc::clone(&rounds)));
            let (helper, work) = (watch.helper(Arc::clone(&seat) as _), Arc::clone(&work));
            let spawned = thread::Builder::new().spawn(move || {
                let _guard = guard;
                helper.run(|watch| {
                    let counter = &mut IterationCounter::new(watch, u64::MAX, None);
                    work(id, Member::new(seat, tempo), counter);
                });
            });
            match spawned {
                Ok(thread) => helpers.threads.push(thread),
                Err(_) => rounds.seat(id).leave(),
            }
        }
        let seat = rounds.seat(0);
        watch.set_synchronizer(Some(Arc::clone(&seat) as _));
        (Self { helpers, threads: watch.set_threads(Threads::ONE) }, Member::new(seat, tempo))
    }

    /// Waits for the verdict after the first worker, with this link, has left. Then `counter` has
    /// the figures of all workers, and its clock the length of the critical path.
    pub fn finish(
        mut self,
        first: Member,
        counter: &mut IterationCounter,
    ) -> (Coordinator, Verdict) {
        first.seat.await_end(&mut counter.watch);
        self.helpers.join();
        counter.watch.set_synchronizer(None);
        counter.watch.set_threads(self.threads);
        let rounds = Arc::clone(&self.helpers.guard.0);
        drop((self.helpers, first));
        let (mut dispatcher, end, unmerged) = rounds.into_remains();
        let verdict = dispatcher.verdict.unwrap_or_else(|| {
            dispatcher.merge_posts(unmerged);
            counter.watch.check().err().unwrap_or(Stop::Interrupted).into()
        });
        counter.watch.set_work(end);
        counter.watch.replace_records(dispatcher.statistics.records);
        counter.set_iterations(dispatcher.iterations);
        (dispatcher.coordinator, verdict)
    }
}
