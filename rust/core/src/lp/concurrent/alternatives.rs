//! What the alternatives of a concurrent solve know of the simplex method beside them, and when
//! they take its threads.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::runtime::{Contest, Stop, Threads, Watch, shared_work};

/// An alternative retires the others if it then needs at most this share of the simplex method's
/// work, and at most that share of its own work beside them.
const RETIRING_SHARES: (f64, f64) = (0.8, 0.87);

/// A thread that waits for another looks at its watch this often.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The next message, or `None` once all senders are gone.
pub(super) fn receive<T>(
    receiver: &Receiver<T>,
    mut check: impl FnMut() -> Result<(), Stop>,
) -> Result<Option<T>, Stop> {
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Err(RecvTimeoutError::Timeout) => check()?,
            message => return Ok(message.ok()),
        }
    }
}

/// The work that the first entrant expects to need still.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub work_left: f64,
    /// The reading of its clock, and the least reading at its next estimate.
    pub made_at: u64,
    pub next_at: u64,
}

/// The estimates as the alternatives read them: each only once their own clock has come to it.
pub(super) struct Estimates {
    receiver: Receiver<Estimate>,
    latest: Estimate,
    early: Option<Estimate>,
}

impl Estimates {
    /// The latest estimate that is not ahead of `watch`; `None` after a stop.
    pub fn at_present(&mut self, watch: &mut Watch) -> Option<f64> {
        let now = watch.work().done();
        while self.latest.next_at <= now {
            self.peek(watch).ok()?;
            let Some(next) = self.early.take_if(|next| next.made_at <= now) else { break };
            self.latest = next;
        }
        Some(self.latest.work_left)
    }

    /// Waits for a new estimate, and moves the clock on to it; `None` if none comes.
    pub fn await_next(&mut self, watch: &mut Watch) -> Option<()> {
        self.peek(watch).ok()?;
        self.latest = self.early.take()?;
        watch.set_work(watch.work().done().max(self.latest.made_at));
        watch.check().ok()
    }

    fn peek(&mut self, watch: &mut Watch) -> Result<(), Stop> {
        if self.early.is_none() {
            self.early = receive(&self.receiver, || watch.check())?;
        }
        Ok(())
    }
}

pub(super) struct Alternatives {
    contest: Arc<Contest>,
    /// Their threads beside the other entrants, and those in all.
    pub threads: [Threads; 2],
    pub estimates: Estimates,
    /// Whether they have retired the others.
    pub are_alone: bool,
}

impl Alternatives {
    pub fn new(contest: Arc<Contest>, threads: [Threads; 2], receiver: Receiver<Estimate>) -> Self {
        let estimates = Estimates { receiver, latest: Estimate::default(), early: None };
        Self { contest, threads, estimates, are_alone: false }
    }

    /// Retires the others if that pays for an alternative that has so much `work` left on one
    /// thread.
    pub fn consider(&mut self, work: f64, watch: &mut Watch) {
        let [beside, alone] = self.threads.map(|it| shared_work(work, it.most));
        if !self.are_alone
            && alone < RETIRING_SHARES.1 * beside
            && self.estimates.at_present(watch).is_some_and(|left| alone < RETIRING_SHARES.0 * left)
        {
            self.contest.retire_others(watch.work().done());
            watch.set_threads(self.threads[1]);
            self.are_alone = true;
        }
    }
}
