//! The threads of a factorization. Each takes a strip of the columns of one panel.

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::product::BUFFER_BYTES;
use super::structure::Update;
use super::update::{Finished, Scratch, Strip};
use crate::memory::has_room_for_threads;

/// Fewer multiplications than this take less time than waking a thread.
const SHARED_WORK: usize = 1_000_000;

/// A narrower strip would not keep the dense product at full speed.
const LEAST_STRIP_WIDTH: usize = 12;

pub(super) struct Crew {
    /// One for each thread. The first is the caller's.
    pub scratches: Vec<Scratch>,
    threads: usize,
    /// Started at the first large panel, and ended with the solve, so no `fork` inherits it.
    pool: Option<ThreadPool>,
}

impl Crew {
    pub fn new(threads: usize) -> Self {
        let threads = threads.clamp(1, super::structure::PANEL_WIDTH / LEAST_STRIP_WIDTH);
        Self { scratches: vec![Scratch::default(); threads], threads, pool: None }
    }

    /// Starts the threads, or settles for the caller's if there is no room for them.
    #[cold]
    fn start(&mut self) {
        if has_room_for_threads(self.threads, *BUFFER_BYTES) {
            self.pool = ThreadPoolBuilder::new().num_threads(self.threads - 1).build().ok();
        }
        if self.pool.is_none() {
            self.threads = 1;
        }
    }

    /// Applies `updates`, which take `work` multiplications, to the whole of `panel`.
    #[inline]
    pub fn apply(&mut self, done: Finished, updates: &[Update], work: usize, panel: &mut Strip) {
        let strips = self.threads.min(panel.columns.len() / LEAST_STRIP_WIDTH);
        let is_shared = strips > 1 && work >= SHARED_WORK;
        if is_shared && self.pool.is_none() {
            self.start();
        }
        let Some(pool) = self.pool.as_ref().filter(|_| is_shared) else {
            return done.apply(updates, panel, &mut self.scratches[0]);
        };
        let (height, width) = (panel.height, panel.columns.len().div_ceil(strips));
        let firsts = panel.columns.clone().step_by(width);
        let parts = panel.values.chunks_mut(width * height).zip(firsts);
        let mut jobs = parts.zip(&mut self.scratches).map(|((values, first), scratch)| {
            let columns = first..first + values.len() / height;
            move || done.apply(updates, &mut Strip { values, columns, height }, scratch)
        });
        pool.in_place_scope(|scope| {
            let own = jobs.next();
            jobs.for_each(|job| scope.spawn(|_| job()));
            own.into_iter().for_each(|job| job());
        });
    }
}
