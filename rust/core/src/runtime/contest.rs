//! Threads that try the same task in different ways. Whoever finishes with the least counted work
//! wins, however fast each really runs: an entrant is called off only once its own clock has passed
//! the work of a finisher.
//!
//! One entrant, the *favourite*, may also *retire* all others from some reading of the clocks on,
//! to get their cores. A later finish of theirs is void.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use super::Synchronizer;

pub(crate) struct Contest {
    /// For each entrant, the work at which it has finished, if it has.
    finishes: Vec<AtomicU64>,
    favourite: usize,
    retirement: AtomicU64,
}

impl Contest {
    pub fn new(entrants: usize, favourite: usize) -> Arc<Self> {
        let finishes = (0..entrants).map(|_| AtomicU64::new(u64::MAX)).collect();
        Arc::new(Self { finishes, favourite, retirement: AtomicU64::new(u64::MAX) })
    }

    /// The synchronizer for the watch of entrant `id`.
    pub fn synchronizer(self: &Arc<Self>, id: usize) -> Arc<dyn Synchronizer> {
        Arc::new(Place { contest: Arc::clone(self), id })
    }

    pub fn finish(&self, id: usize, work: u64) {
        self.finishes[id].fetch_min(work, SeqCst);
    }

    /// Retires all but the favourite, whose clock reads `work`.
    pub fn retire_others(&self, work: u64) {
        self.retirement.fetch_min(work, SeqCst);
    }

    /// The least work of a finish that counts so far, and its entrant.
    pub fn best(&self) -> Option<(u64, usize)> {
        let finishes = self.finishes.iter().map(|work| work.load(SeqCst)).zip(0..);
        finishes.filter(|&(work, id)| work < u64::MAX && !self.is_retired(id, work)).min()
    }

    fn is_retired(&self, id: usize, work: u64) -> bool {
        id != self.favourite && work > self.retirement.load(SeqCst)
    }
}

struct Place {
    contest: Arc<Contest>,
    id: usize,
}

impl Synchronizer for Place {
    fn is_called_off(&self, work: u64) -> bool {
        self.contest.is_retired(self.id, work) || self.contest.best().is_some_and(|it| work > it.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_work_wins_whoever_comes_first() {
        let contest = Contest::new(3, 1);
        contest.finish(2, 50);
        assert!(
            !contest.synchronizer(0).is_called_off(50) && contest.synchronizer(0).is_called_off(51)
        );
        contest.finish(0, 50);
        assert_eq!(contest.best(), Some((50, 0)));
    }

    #[test]
    fn a_finish_after_the_retirement_is_void_even_if_it_was_known_first() {
        let contest = Contest::new(2, 1);
        contest.finish(0, 50);
        contest.retire_others(40);
        assert!(contest.best().is_none() && !contest.synchronizer(1).is_called_off(90));
        assert!(contest.synchronizer(0).is_called_off(41));
    }
}
