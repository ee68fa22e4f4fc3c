//! The extension module `glprs._core`: conversion, locking and releasing the GIL.
//!
//! The functions that serve one `glp_*` routine take GLPK's ordinals and integer codes and check
//! them here, where that costs a few nanoseconds. Those of [`bulk`], [`solutions`] and [`extras`]
//! take 0-based NumPy arrays.

#![deny(unsafe_code)]

mod analysis;
mod arguments;
mod arrays;
mod batch;
mod buffers;
mod bulk;
mod call_lock;
mod callback;
mod codes;
mod decoding;
mod error;
mod exact;
mod export;
mod extras;
mod factors;
mod features;
mod handle;
mod interior;
mod intopt;
mod lines;
mod mathprog;
mod matrix;
mod memory;
mod pool;
mod settings;
mod simplex;
mod snapshot;
mod solutions;
mod tableau;
mod text;
mod tree;
mod watcher;
mod whole;

use glprs_core::problem::{MAX_LINES, MAX_NAME_CHARS, MAX_NONZEROS};
use pyo3::prelude::*;

/// The compiled part of glprs. It is private: use the names of the package.
#[pymodule(gil_used = false)]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    memory::initialize();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_LINES", MAX_LINES)?;
    module.add("MAX_NAME_CHARS", MAX_NAME_CHARS)?;
    module.add("MAX_NONZEROS", MAX_NONZEROS)?;
    module.add("GlpError", module.py().get_type::<error::GlpError>())?;
    module.add_class::<handle::Handle>()?;
    module.add_class::<arrays::IntArray>()?;
    module.add_class::<arrays::DoubleArray>()?;
    module.add_class::<mathprog::Translator>()?;
    module.add_class::<snapshot::Snapshot>()?;
    module.add_class::<text::Vocabulary>()?;
    module.add_class::<tree::TreeHandle>()?;
    analysis::register(module)?;
    batch::register(module)?;
    buffers::register(module)?;
    bulk::register(module)?;
    decoding::register(module)?;
    error::register(module)?;
    exact::register(module)?;
    extras::register(module)?;
    factors::register(module)?;
    features::register(module)?;
    interior::register(module)?;
    intopt::register(module)?;
    lines::register(module)?;
    matrix::register(module)?;
    memory::register(module)?;
    pool::register(module)?;
    settings::register(module)?;
    simplex::register(module)?;
    solutions::register(module)?;
    tableau::register(module)?;
    tree::register(module)?;
    whole::register(module)
}

/// Defines `register`, which adds the listed functions to the module.
macro_rules! exports {
    ($($function:ident),+ $(,)?) => {
        pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $(module.add_function(wrap_pyfunction!($function, module)?)?;)+
            Ok(())
        }
    };
}
use exports;
