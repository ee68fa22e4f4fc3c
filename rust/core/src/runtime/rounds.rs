//! Threads that share what they find, and yet do the same on every run.
//!
//! The threads' work clocks stand in for time, which is cut into *rounds*. A member *posts* what it
//! has found, whenever it likes. Once every clock has passed the end of a round, the posts of that
//! round are merged in the order of the members, and the merge sends *briefings*. A briefing is
//! *due* some work after the end of its round, the *lag*. A member who *collects* gets exactly the
//! briefings that are due by its own clock, and waits for those that have yet to be made. So what a
//! member reads depends on counted work alone, as in a conservative parallel simulation (Chandy and
//! Misra, 1979).
//!
//! A member's clock goes on being published inside a long step, so such a step stalls nobody. The
//! lag lets a member run ahead of a slower one without waiting. There is no thread for the merges:
//! the last member to pass the end of a round does that.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Stop, Synchronizer, Watch};

/// A member who waits checks its watch this often, so that Ctrl-C and the time limit hold.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The length of a round and the lag of its briefings, in work.
#[derive(Clone, Copy)]
pub(crate) struct Tempo {
    pub round: u64,
    pub lag: u64,
}

/// The state that the members share.
pub(crate) trait Merge: Send + 'static {
    type Post: Send;
    type Briefing: Send;

    /// Takes in the `posts` of the round that has this `end`, each with its member, and `send`s
    /// briefings. Returns the tempo of the next round, or `None` if the work is over.
    fn merge(
        &mut self,
        end: u64,
        posts: Vec<(usize, Self::Post)>,
        send: impl FnMut(usize, Self::Briefing),
    ) -> Option<Tempo>;
}

struct Mailbox<M: Merge> {
    /// The posts that have not been merged, and the briefings that have not been read, each with a
    /// time: when the post was made, or when the briefing is due.
    posts: VecDeque<(u64, M::Post)>,
    briefings: VecDeque<(u64, M::Briefing)>,
    /// The time since which the member has been waiting for the end of a round.
    idle_since: Option<u64>,
    /// No further post of the member is from before this time.
    silent_until: u64,
}

struct State<M: Merge> {
    shared: M,
    /// The end of the first round that has not been merged, and the time at which its briefings
    /// will be due.
    end: u64,
    due: u64,
    mailboxes: Vec<Mailbox<M>>,
    sleepers: usize,
}

/// A member's clock, on a cache line of its own.
#[repr(align(128))]
#[derive(Default)]
struct Clock {
    work: AtomicU64,
    /// The end of the latest round that the member has tried to merge.
    passed: AtomicU64,
}

pub(crate) struct Rounds<M: Merge> {
    state: Mutex<State<M>>,
    has_merged: Condvar,
    clocks: Vec<Clock>,
    /// A copy of the state's `end`.
    end: AtomicU64,
    is_over: AtomicBool,
}

impl<M: Merge> Rounds<M> {
    /// The rounds of so many `members`, whose clocks all read `now`.
    pub fn new(shared: M, members: usize, now: u64, tempo: Tempo) -> Arc<Self> {
        let mailbox = |_| Mailbox {
            posts: VecDeque::new(),
            briefings: VecDeque::new(),
            idle_since: None,
            silent_until: now,
        };
        let (end, mailboxes) = (now + tempo.round, (0..members).map(mailbox).collect());
        Arc::new(Self {
            state: Mutex::new(State { shared, end, due: end + tempo.lag, mailboxes, sleepers: 0 }),
            has_merged: Condvar::new(),
            clocks: (0..members).map(|_| Clock::default()).collect(),
            end: AtomicU64::new(end),
            is_over: AtomicBool::new(false),
        })
    }

    /// The place of member `id`.
    pub fn seat(self: &Arc<Self>, id: usize) -> Arc<Seat<M>> {
        Arc::new(Seat { rounds: Arc::clone(self), id })
    }

    /// Ends the rounds without a further merge.
    pub fn call_off(&self) {
        let _state = self.lock();
        self.is_over.store(true, Release);
        self.has_merged.notify_all();
    }

    /// The shared state, the end of the latest merged round, and the posts that have not been
    /// merged. No seat may be left.
    pub fn into_remains(self: Arc<Self>) -> (M, u64, Vec<(usize, M::Post)>) {
        let state = Arc::into_inner(self).expect("no seat is left").state.into_inner();
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        let posts = state.take_posts(u64::MAX);
        (state.shared, state.end, posts)
    }

    /// After a panic in a merge, the rounds are called off as its thread unwinds.
    fn lock(&self) -> MutexGuard<'_, State<M>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Merges each round whose end all members have passed.
    fn advance(&self, state: &mut State<M>) {
        let first_end = state.end;
        while !self.is_over.load(Relaxed) && self.is_complete(state) {
            let (end, due, posts) = (state.end, state.due, state.take_posts(state.end));
            let send =
                |id: usize, briefing| state.mailboxes[id].briefings.push_back((due, briefing));
            let Some(tempo) = state.shared.merge(end, posts, send) else {
                self.is_over.store(true, Release);
                self.has_merged.notify_all();
                return;
            };
            for mailbox in &mut state.mailboxes {
                if mailbox.idle_since.take_if(|since| *since < end).is_some() {
                    mailbox.silent_until = end;
                }
            }
            state.end = end + tempo.round;
            state.due = due.max(state.end + tempo.lag);
        }
        if state.end > first_end {
            self.end.store(state.end, Relaxed);
            if state.sleepers > 0 {
                self.has_merged.notify_all();
            }
        }
    }

    /// Whether no further post can belong to the first round that has not been merged.
    fn is_complete(&self, state: &State<M>) -> bool {
        state.mailboxes.iter().zip(&self.clocks).all(|(mailbox, clock)| {
            mailbox.idle_since.is_some()
                || mailbox.silent_until.max(clock.work.load(Acquire)) >= state.end
        })
    }
}

impl<M: Merge> State<M> {
    /// The posts from before `end`, in the order of their members.
    fn take_posts(&mut self, end: u64) -> Vec<(usize, M::Post)> {
        let mut posts = Vec::new();
        for (id, mailbox) in self.mailboxes.iter_mut().enumerate() {
            let count = mailbox.posts.partition_point(|post| post.0 < end);
            posts.extend(mailbox.posts.drain(..count).map(|post| (id, post.1)));
        }
        posts
    }
}

/// One member's side of the rounds. It must be the synchronizer of that member's watch. The
/// methods that wait fail once the rounds are over, or the solve must stop.
pub(crate) struct Seat<M: Merge> {
    rounds: Arc<Rounds<M>>,
    id: usize,
}

impl<M: Merge> Seat<M> {
    pub fn rounds(&self) -> &Rounds<M> {
        &self.rounds
    }

    pub fn post(&self, post: M::Post, watch: &Watch) {
        self.rounds.lock().mailboxes[self.id].posts.push_back((watch.work().done(), post));
    }

    /// The briefings that are due and have not been read.
    pub fn collect(&self, watch: &mut Watch) -> Result<Vec<M::Briefing>, Stop> {
        let now = watch.work().done();
        watch.check()?;
        let mut state = self.wait_until(|state| state.due > now, watch)?;
        let briefings = &mut state.mailboxes[self.id].briefings;
        let count = briefings.partition_point(|briefing| briefing.0 <= now);
        Ok(briefings.drain(..count).map(|briefing| briefing.1).collect())
    }

    /// Does nothing until the present round has been merged, and moves the clock to its end.
    /// Returns all briefings up to that round's, due or not.
    pub fn sit_out(&self, watch: &mut Watch) -> Result<Vec<M::Briefing>, Stop> {
        self.rounds.lock().mailboxes[self.id].idle_since = Some(watch.work().done());
        let mut state = self.wait_until(|it| it.mailboxes[self.id].idle_since.is_none(), watch)?;
        let mailbox = &mut state.mailboxes[self.id];
        watch.set_work(mailbox.silent_until);
        Ok(mailbox.briefings.drain(..).map(|briefing| briefing.1).collect())
    }

    /// Lets the rounds go on without this member. Some member must be left, or a post must end
    /// them.
    pub fn leave(&self) {
        let mut state = self.rounds.lock();
        state.mailboxes[self.id].silent_until = u64::MAX;
        self.rounds.advance(&mut state);
    }

    /// Waits until the rounds are over, or the solve must stop.
    pub fn await_end(&self, watch: &mut Watch) {
        drop(self.wait_until(|_| false, watch));
    }

    fn wait_until(
        &self,
        is_ready: impl Fn(&State<M>) -> bool,
        watch: &mut Watch,
    ) -> Result<MutexGuard<'_, State<M>>, Stop> {
        let rounds = &*self.rounds;
        loop {
            let mut state = rounds.lock();
            rounds.advance(&mut state);
            if rounds.is_over.load(Relaxed) {
                return Err(Stop::Interrupted);
            } else if is_ready(&state) {
                return Ok(state);
            }
            state.sleepers += 1;
            let woken = rounds.has_merged.wait_timeout(state, POLL_INTERVAL);
            woken.unwrap_or_else(PoisonError::into_inner).0.sleepers -= 1;
            watch.check()?;
        }
    }
}

impl<M: Merge> Synchronizer for Seat<M> {
    fn is_called_off(&self, work: u64) -> bool {
        let (rounds, clock) = (&*self.rounds, &self.rounds.clocks[self.id]);
        clock.work.store(work, Release);
        let end = rounds.end.load(Relaxed);
        if work >= end && clock.passed.swap(end, Relaxed) != end {
            rounds.advance(&mut rounds.lock());
        }
        rounds.is_over.load(Acquire)
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;
    use crate::runtime::Unwatched;
    use crate::runtime::random::{Random, mix};

    const TEMPO: Tempo = Tempo { round: 10, lag: 25 };

    /// A hash of all posts in their order, which each merge sends to everybody.
    struct Chain {
        hash: u64,
        members: usize,
    }

    impl Merge for Chain {
        type Post = u64;
        type Briefing = u64;

        fn merge(
            &mut self,
            end: u64,
            posts: Vec<(usize, u64)>,
            mut send: impl FnMut(usize, u64),
        ) -> Option<Tempo> {
            self.hash = posts.iter().fold(self.hash, |hash, post| mix(hash ^ post.1));
            (0..self.members).for_each(|id| send(id, self.hash));
            (end < 3000).then_some(Tempo { lag: self.hash % 40, ..TEMPO })
        }
    }

    /// Each member's steps depend on all that it has read, and take a random real time.
    fn take_part(seat: Arc<Seat<Chain>>, mut delays: Random) -> Result<(), Stop> {
        let mut monitor = Unwatched;
        let (mut watch, mut known) = (Watch::new(&mut monitor, None), mix(seat.id as u64 + 1));
        watch.set_synchronizer(Some(Arc::clone(&seat) as _));
        loop {
            (0..delays.below(20)).for_each(|_| thread::yield_now());
            watch.spend((known % 30) as usize + 1);
            watch.check()?;
            seat.post(known, &watch);
            let briefings = match known % 4 {
                0 => seat.sit_out(&mut watch)?,
                _ => seat.collect(&mut watch)?,
            };
            known = briefings.iter().fold(mix(known), |known, briefing| mix(known ^ briefing));
        }
    }

    #[test]
    fn the_outcome_does_not_depend_on_how_fast_each_member_runs() {
        for members in [1, 2, 7] {
            let outcome = |run: u64| {
                let rounds = Rounds::new(Chain { hash: 0, members }, members, 0, TEMPO);
                thread::scope(|scope| {
                    for id in 0..members {
                        let (seat, delays) = (rounds.seat(id), Random::new(10 * run + id as u64));
                        scope.spawn(move || take_part(seat, delays));
                    }
                });
                let (chain, end, _) = rounds.into_remains();
                (chain.hash, end)
            };
            let first = outcome(0);
            assert!(first.0 != 0 && first.1 == 3000);
            assert!((1..10).all(|run| outcome(run) == first));
        }
    }

    #[test]
    fn a_member_who_waits_is_freed_when_the_rounds_are_called_off() {
        let rounds = Rounds::new(Chain { hash: 0, members: 2 }, 2, 0, TEMPO);
        let seat = rounds.seat(0);
        let waiter = thread::spawn(move || take_part(seat, Random::default()));
        rounds.call_off();
        assert_eq!(waiter.join().unwrap(), Err(Stop::Interrupted));
    }
}
