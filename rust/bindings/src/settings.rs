//! Reading the parameters of a solve, which Python has checked.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use glprs_core::runtime::Threads;
use pyo3::prelude::*;

crate::exports!(cores, set_eager_threads);

static HAS_EAGER_THREADS: AtomicBool = AtomicBool::new(false);

/// The cores that the process may use, by its affinity and the quota of its cgroup.
#[pyfunction]
fn cores() -> usize {
    threads(0).count()
}

/// Makes later solves start their threads however small the work. This is for tests.
#[pyfunction]
fn set_eager_threads(is_eager: bool) {
    HAS_EAGER_THREADS.store(is_eager, Relaxed);
}

/// The threads for a field `threads` with the value `most`.
pub fn threads(most: usize) -> Threads {
    Threads { most, is_eager: HAS_EAGER_THREADS.load(Relaxed) }
}

/// The field `name` of a `glprs._params.fields.Settings`, as the type that the caller expects.
/// `None` leaves a choice to the solver, or means no limit.
///
/// `setting!(settings.name)` returns early with the error if the field is missing.
macro_rules! setting {
    ($settings:ident.$name:ident $(as $kind:ty)?) => {
        $settings.getattr(pyo3::intern!($settings.py(), stringify!($name)))?.extract$(::<$kind>)?()?
    };
}

pub(crate) use setting;
