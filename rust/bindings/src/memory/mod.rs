//! The memory budget of the solves, and the routines that limit and report the use of memory.
//!
//! An allocation that fails ends the process, and the solvers do not check theirs. Instead a solve
//! passes a check of its `Watch` only while there is room for the step up to the next one, and for
//! the way out. So any loop that keeps the time limit also keeps the budget.
//!
//! - [`allocator`] counts in [`usage`] what is allocated, and answers the core's questions.
//! - [`reserve`] holds that room as untouched address space, which the allocator gives up when the
//!   system refuses it.
//! - [`budget`] sizes a solve's share of the reserve, and stops the solve if the reserve cannot be
//!   had again, or if the limit of `glp_mem_limit` or of the [`container`] comes near.

#[allow(unsafe_code)]
mod allocator;
mod budget;
mod container;
#[allow(unsafe_code)]
mod lock;
mod reserve;
#[allow(unsafe_code)]
mod system;
mod usage;

use std::path::PathBuf;

use pyo3::prelude::*;

pub use budget::{Budget, Shortage};
pub use usage::was_refused;

crate::exports!(memory_usage, memory_limit, set_memory_limit, set_system_root);

#[global_allocator]
static ALLOCATOR: allocator::Counting = allocator::Counting;

/// Prepares for `fork`, and for a shortage outside a solve. This comes before any other call.
pub fn initialize() {
    reserve::stand_by();
    system::after_fork(reserve::forget_other_threads);
}

/// The blocks that are allocated, their peak, their bytes and the peak of those.
#[pyfunction]
fn memory_usage() -> (usize, usize, usize, usize) {
    usage::report().into()
}

#[pyfunction]
fn memory_limit() -> usize {
    budget::limit()
}

/// Limits the bytes that may be allocated during a solve. `None` lifts the limit.
#[pyfunction]
fn set_memory_limit(bytes: Option<u64>) {
    budget::set_limit(bytes.and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX));
}

/// Looks for `/proc` and `/sys` in `folder` from now on. This is for tests.
#[pyfunction]
fn set_system_root(folder: PathBuf) {
    container::set_root(folder);
}
