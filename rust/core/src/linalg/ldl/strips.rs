//! The update of one panel by several threads. Each takes a strip of its columns.

use super::product::BUFFER_BYTES;
use super::structure::{PANEL_WIDTH, Update};
use super::update::{Finished, Scratch, Strip};
use crate::runtime::ThreadPool;

/// Fewer multiplications than this take less time than waking a thread.
const SHARED_WORK: usize = 1_000_000;

/// A narrower strip would not keep the dense product at full speed.
const LEAST_STRIP_WIDTH: usize = 12;

pub(super) struct Strips {
    /// One for each thread. The first is the caller's.
    pub scratches: Vec<Scratch>,
    thread_pool: ThreadPool,
}

impl Strips {
    pub fn new(threads: usize) -> Self {
        let threads = threads.clamp(1, PANEL_WIDTH / LEAST_STRIP_WIDTH);
        let bytes_each = if threads > 1 { *BUFFER_BYTES } else { 0 };
        let thread_pool = ThreadPool::new(threads, bytes_each);
        Self { scratches: vec![Scratch::default(); threads], thread_pool }
    }

    /// Applies `updates`, which take `work` multiplications, to the whole of `panel`.
    #[inline]
    pub fn apply(&mut self, done: Finished, updates: &[Update], work: usize, panel: &mut Strip) {
        let most = if work >= SHARED_WORK { panel.columns.len() / LEAST_STRIP_WIDTH } else { 1 };
        let strips = if most > 1 { most.min(self.thread_pool.start()) } else { 1 };
        if strips == 1 {
            return done.apply(updates, panel, &mut self.scratches[0]);
        }
        let (height, width) = (panel.height, panel.columns.len().div_ceil(strips));
        let firsts = panel.columns.clone().step_by(width);
        let parts = panel.values.chunks_mut(width * height).zip(firsts);
        self.thread_pool.run(parts.zip(&mut self.scratches).map(|((values, first), scratch)| {
            let columns = first..first + values.len() / height;
            move || done.apply(updates, &mut Strip { values, columns, height }, scratch)
        }));
    }
}
