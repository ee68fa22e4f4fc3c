//! The threads that share the large loops of one method.
//!
//! An iteration hands out a hundred jobs of some tens of microseconds each. So a thread without a
//! job spins for a moment before it sleeps, and the calling thread takes back each job that its
//! helper has not begun. On a loaded machine the method then falls back to the speed of one thread,
//! where a pool that waits for each helper would lose a time slice for each job.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::memory::has_room_for_threads;
use super::{MILLISECOND, Threads};

/// A method whose iteration takes less work than this starts no thread, since handing out its jobs
/// would cost more than it saves.
const LEAST_ITERATION_WORK: u64 = MILLISECOND / 2;

/// The part of an iteration that one thread has to do alone.
const SERIAL_SHARE: f64 = 0.25;

/// A job with less work than this takes less time than handing it to a thread.
const LEAST_JOB_WORK: usize = 8000;

/// A thread spins this long before it sleeps, unless there are more threads than cores.
const SPIN: Duration = Duration::from_micros(400);

/// A job that waits for another, and has spun in vain, sleeps this long between two looks.
const SLEEP: Duration = Duration::from_micros(20);

/// The work on the critical path of iterations that take so much `work` on one thread.
pub(crate) fn shared_work(work: f64, threads: usize) -> f64 {
    work * (SERIAL_SHARE + (1.0 - SERIAL_SHARE) / threads as f64)
}

type Job<'a> = Box<dyn FnOnce() + Send + 'a>;
type Panic = Box<dyn Any + Send>;

#[derive(Default)]
enum Order {
    #[default]
    Wait,
    Run(Job<'static>),
    /// The helper's answer to a job that has panicked.
    Resume(Panic),
    End,
}

/// Where a helper gets its orders. It holds the lock for as long as it runs a job.
#[repr(align(128))]
#[derive(Default)]
struct Slot {
    order: Mutex<Order>,
    is_new: AtomicBool,
}

impl Slot {
    fn lock(&self) -> MutexGuard<'_, Order> {
        self.order.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// All that a helper does.
    fn serve(&self, spin: Duration, has_panicked: &AtomicBool) {
        loop {
            spin_for(spin, || self.is_new.load(Relaxed).then_some(()));
            while !self.is_new.swap(false, Acquire) {
                thread::park();
            }
            let mut order = self.lock();
            *order = match std::mem::take(&mut *order) {
                Order::Run(job) => {
                    attempt(job, has_panicked).map_or_else(Order::Resume, |()| Order::Wait)
                }
                Order::End => return,
                other => other,
            };
        }
    }
}

/// The first result of `poll` within about this `time`.
#[inline]
fn spin_for<T>(time: Duration, mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    poll().or_else(|| {
        let start = Instant::now();
        std::iter::from_fn(|| (start.elapsed() < time).then(std::hint::spin_loop))
            .find_map(|()| poll())
    })
}

fn attempt<T>(work: impl FnOnce() -> T, has_panicked: &AtomicBool) -> Result<T, Panic> {
    catch_unwind(AssertUnwindSafe(work)).inspect_err(|_| has_panicked.store(true, Relaxed))
}

/// The calling thread and some helper threads. The helpers have ended once the pool is dropped, so
/// no `fork` after a solve misses them.
#[derive(Default)]
pub(crate) struct ThreadPool {
    helpers: Vec<(Arc<Slot>, JoinHandle<()>)>,
    spin: Duration,
    is_eager: bool,
    has_panicked: Arc<AtomicBool>,
}

impl ThreadPool {
    /// The pool for iterations of so much `work`, in which each thread maps `bytes_each` of address
    /// space. It has only the calling thread if there is no room for all `threads`.
    pub fn new(threads: Threads, work: u64, bytes_each: impl FnOnce() -> usize) -> Self {
        let mut pool = Self::default();
        let count =
            if threads.are_worthwhile(work, LEAST_ITERATION_WORK) { threads.count() } else { 1 };
        if count > 1 && has_room_for_threads(count, bytes_each()) {
            let spin = if count <= (Threads { most: 0, ..threads }).count() {
                SPIN
            } else {
                Duration::ZERO
            };
            let start = |_| {
                let (slot, has_panicked) = (Arc::<Slot>::default(), Arc::clone(&pool.has_panicked));
                let own = Arc::clone(&slot);
                Some((
                    slot,
                    thread::Builder::new().spawn(move || own.serve(spin, &has_panicked)).ok()?,
                ))
            };
            (pool.helpers, pool.spin, pool.is_eager) =
                ((1..count).map_while(start).collect(), spin, threads.is_eager);
        }
        pool
    }

    #[inline]
    pub fn threads(&self) -> usize {
        self.helpers.len() + 1
    }

    /// The least work that is worth a job, if `usual` is that for threads that are not eager.
    #[inline]
    pub fn least(&self, usual: usize) -> usize {
        if self.is_eager { 1 } else { usual }
    }

    /// Into how many jobs a loop with so much `work` should be split.
    #[inline]
    pub fn jobs(&self, work: usize) -> usize {
        if self.helpers.is_empty() {
            1
        } else {
            (work / self.least(LEAST_JOB_WORK)).clamp(1, self.threads())
        }
    }

    /// Runs all `jobs`, the first on the calling thread, and returns when they are done.
    pub fn run(&self, mut jobs: impl Iterator<Item = impl FnOnce() + Send>) {
        if let Some(own) = jobs.next() {
            self.run_beside(own, jobs);
        }
    }

    /// Does `own` on the calling thread and the `jobs` on any, and returns when all are done.
    pub fn run_beside<T>(
        &self,
        own: impl FnOnce() -> T,
        mut jobs: impl Iterator<Item = impl FnOnce() + Send>,
    ) -> T {
        let mut offered = 0;
        let mut result = attempt(
            || {
                for (helper, job) in self.helpers.iter().zip(&mut jobs) {
                    // SAFETY: the loop below runs even after a panic. It waits for each job that
                    // has begun and takes back all others, so none outlives what it borrows.
                    let job =
                        unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(Box::new(job)) };
                    offered += 1;
                    send(helper, Order::Run(job));
                }
                let result = own();
                jobs.for_each(|job| job());
                result
            },
            &self.has_panicked,
        );
        for (slot, _) in &self.helpers[..offered] {
            let lock = spin_for(self.spin, || slot.order.try_lock().ok());
            let order = std::mem::take(&mut *lock.unwrap_or_else(|| slot.lock()));
            let done = match order {
                Order::Run(job) => attempt(job, &self.has_panicked),
                Order::Resume(panic) => Err(panic),
                Order::Wait | Order::End => Ok(()),
            };
            result = done.and(result);
        }
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Inside a job, waits until `poll` has a result, which another running job must bring about.
    #[inline]
    pub fn wait_for<T>(&self, mut poll: impl FnMut() -> Option<T>) -> T {
        let mut result = spin_for(self.spin, &mut poll);
        loop {
            if let Some(result) = result {
                return result;
            } else if self.has_panicked.load(Relaxed) {
                resume_unwind(Box::new("another thread of the solve has panicked"));
            }
            thread::sleep(SLEEP);
            result = poll();
        }
    }
}

fn send((slot, thread): &(Arc<Slot>, JoinHandle<()>), order: Order) {
    *slot.lock() = order;
    slot.is_new.store(true, Release);
    thread.thread().unpark();
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.helpers.iter().for_each(|helper| send(helper, Order::End));
        self.helpers.drain(..).for_each(|(_, thread)| drop(thread.join()));
    }
}

#[cfg(test)]
impl ThreadPool {
    pub fn eager(threads: usize) -> Self {
        Self::new(Threads::eager(threads), 0, || 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_runs_once_however_many_there_are() {
        let (pool, mut runs) = (ThreadPool::eager(3), [0; 5]);
        assert_eq!(pool.threads(), 3);
        (0..1000).for_each(|_| pool.run(runs.iter_mut().map(|count| || *count += 1)));
        assert_eq!(runs, [1000; 5]);
    }

    #[test]
    fn a_helper_runs_a_job_that_the_calling_thread_waits_for() {
        let (pool, runner) = (ThreadPool::eager(2), std::sync::OnceLock::new());
        let job = || _ = runner.set(thread::current().id());
        let runner = pool.run_beside(|| pool.wait_for(|| runner.get().copied()), [job].into_iter());
        assert_ne!(runner, thread::current().id());
    }

    #[test]
    fn small_iterations_start_no_thread() {
        let threads = Threads { most: 4, ..Threads::ONE };
        assert_eq!(ThreadPool::new(threads, LEAST_ITERATION_WORK - 1, || 0).threads(), 1);
    }

    #[test]
    fn a_job_that_waits_for_one_that_panics_panics_too() {
        let pool = ThreadPool::eager(2);
        let run =
            || pool.run_beside(|| pool.wait_for(|| None::<()>), [|| panic!("test")].into_iter());
        assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
    }
}
