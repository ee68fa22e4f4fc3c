//! How many threads a solve may use, and how a helper thread joins a solve.

use std::num::NonZero;
use std::sync::Arc;
use std::thread;

use super::memory::{has_room, has_room_for_threads};
use super::{HelperMonitor, StopToken, Watch};

/// A larger number of threads counts as this, so that a mistyped number cannot exhaust the system.
const MAX_THREADS: usize = 1024;

/// The threads of a solve, of which the calling one is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threads {
    /// Their greatest number; zero stands for every core that the process may use.
    pub most: usize,
    /// For tests: whether they start even for work that is too small to gain from them.
    pub is_eager: bool,
}

impl Threads {
    /// The calling thread alone.
    pub const ONE: Self = Self { most: 1, is_eager: false };

    /// So many threads, which start however small the work.
    #[cfg(test)]
    pub(crate) const fn eager(most: usize) -> Self {
        Self { most, is_eager: true }
    }

    /// Whether there may be several threads for `work`, which repays them from `least` on.
    #[inline]
    pub(crate) fn are_worthwhile(self, work: u64, least: u64) -> bool {
        self.most != 1 && (self.is_eager || work >= least)
    }

    /// Their number. Counting the cores takes a look at the affinity and at the files of the
    /// process's cgroup, so a solve asks only once it has work for several threads.
    pub fn count(self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        if self.most == 0 { cores() } else { self.most }.min(MAX_THREADS)
    }

    /// Their number, as far as there is memory for each helper to take `bytes_each`.
    pub(crate) fn affordable(self, bytes_each: usize) -> usize {
        let fits = |&helpers: &usize| {
            has_room(helpers, bytes_each) && has_room_for_threads(helpers, bytes_each)
        };
        let halves = std::iter::successors(Some(self.count() - 1), |&it| Some(it / 2));
        1 + halves.take_while(|&helpers| helpers > 0).find(fits).unwrap_or(0)
    }
}

/// Ties a thread's work clock to those of other threads.
pub(crate) trait Synchronizer: Send + Sync {
    /// Takes note that the thread's clock reads `work`. Returns whether the thread's work is no
    /// longer of use, which then stays so.
    fn is_called_off(&self, work: u64) -> bool;
}

/// All that a new thread needs to take part in a solve.
pub(crate) struct Helper {
    pub(super) token: StopToken,
    pub(super) monitor: HelperMonitor,
    pub(super) work: u64,
    pub(super) synchronizer: Arc<dyn Synchronizer>,
}

impl Helper {
    /// Does `work` with a watch for the present thread. Its clock goes on from the reading of the
    /// watch that has made this helper.
    pub fn run<T>(self, work: impl FnOnce(Watch) -> T) -> T {
        let mut monitor = (self.monitor)();
        let mut watch = Watch::joining(&mut *monitor, self.token);
        watch.set_work(self.work);
        watch.set_synchronizer(Some(self.synchronizer));
        work(watch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_work_gets_one_thread_unless_the_threads_are_eager() {
        let four = Threads { most: 4, ..Threads::ONE };
        assert!(
            !four.are_worthwhile(9, 10)
                && four.are_worthwhile(10, 10)
                && Threads::eager(4).are_worthwhile(0, 10)
        );
        assert!(!Threads::eager(1).are_worthwhile(10, 10));
    }

    #[test]
    fn zero_stands_for_the_cores_and_no_count_is_beyond_reason() {
        assert_eq!(Threads::eager(0).count(), thread::available_parallelism().unwrap().get());
        assert_eq!(Threads::eager(usize::MAX).count(), MAX_THREADS);
        assert_eq!(Threads::eager(4).affordable(usize::MAX / 2), 1);
    }
}
