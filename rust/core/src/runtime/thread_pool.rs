//! The threads of one solve.

use rayon::ThreadPoolBuilder;

use super::memory::has_room_for_threads;

/// The calling thread and the helper threads of one solve. The helpers begin at [`Self::start`] and
/// end with the solve, so no `fork` inherits them.
pub(crate) struct ThreadPool {
    threads: usize,
    /// The address space that each thread maps for its jobs.
    bytes_each: usize,
    helpers: Option<rayon::ThreadPool>,
}

impl ThreadPool {
    /// A pool of so many `threads`, of which the caller's is one.
    pub fn new(threads: usize, bytes_each: usize) -> Self {
        Self { threads: threads.max(1), bytes_each, helpers: None }
    }

    /// Starts the helpers if they have not started, and returns the number of threads. That is one
    /// if there is no room for more.
    pub fn start(&mut self) -> usize {
        if self.threads > 1 && self.helpers.is_none() {
            if has_room_for_threads(self.threads, self.bytes_each) {
                self.helpers = ThreadPoolBuilder::new().num_threads(self.threads - 1).build().ok();
            }
            self.threads = if self.helpers.is_some() { self.threads } else { 1 };
        }
        self.threads
    }

    /// Runs all `jobs`, the first on the calling thread, and returns when they are done.
    pub fn run(&self, mut jobs: impl Iterator<Item = impl FnOnce() + Send>) {
        let Some(helpers) = &self.helpers else { return jobs.for_each(|job| job()) };
        helpers.in_place_scope(|scope| {
            let own = jobs.next();
            jobs.for_each(|job| scope.spawn(|_| job()));
            own.into_iter().for_each(|job| job());
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_runs_and_only_the_first_on_the_calling_thread() {
        let (mut pool, mut threads) = (ThreadPool::new(3, 0), [None; 5]);
        assert_eq!(pool.start(), 3);
        pool.run(threads.iter_mut().map(|id| || *id = Some(std::thread::current().id())));
        let is_caller = threads.map(|id| id.unwrap() == std::thread::current().id());
        assert_eq!(is_caller, [true, false, false, false, false]);
    }
}
