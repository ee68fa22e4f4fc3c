//! The signal that ends a solve, on all of its threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::{Duration, Instant};

/// Why a solver must stop before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The solver has done all the iterations, or all the work, that it may.
    IterationLimit,
    /// The time limit has been reached.
    TimeLimit,
    /// The caller has asked the solver to stop, or memory is short.
    Interrupted,
}

const REASONS: [Stop; 3] = [Stop::IterationLimit, Stop::TimeLimit, Stop::Interrupted];

/// The state of a token that has not been raised. Any other is an index into [`REASONS`].
const RUNNING: u8 = u8::MAX;

/// The start and the time limit of a solve, and whether it must stop. Clones share one signal, so
/// any thread can raise it for all.
#[derive(Clone, Debug)]
pub struct StopToken {
    state: Arc<AtomicU8>,
    started: Instant,
    time_limit: Duration,
}

impl StopToken {
    /// The token of a solve that starts now.
    pub fn new(time_limit: Option<Duration>) -> Self {
        let time_limit = time_limit.unwrap_or(Duration::MAX);
        Self { state: Arc::new(AtomicU8::new(RUNNING)), started: Instant::now(), time_limit }
    }

    /// The time since the start.
    #[inline]
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The time after which the solve must stop.
    #[inline]
    pub(super) fn time_limit(&self) -> Duration {
        self.time_limit
    }

    /// Tells the solve to stop. The first reason stays.
    pub fn raise(&self, stop: Stop) {
        _ = self.state.compare_exchange(RUNNING, stop as u8, Ordering::Relaxed, Ordering::Relaxed);
    }

    /// The reason to stop, once the token has been raised.
    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        REASONS
            .get(usize::from(self.state.load(Ordering::Relaxed)))
            .map_or(Ok(()), |&stop| Err(stop))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_thread_raises_the_token_and_the_first_reason_stays() {
        for reason in REASONS {
            let token = StopToken::new(None);
            assert_eq!(token.check(), Ok(()));
            let other = token.clone();
            std::thread::spawn(move || other.raise(reason)).join().unwrap();
            token.raise(Stop::TimeLimit);
            assert_eq!(token.check(), Err(reason));
        }
    }
}
