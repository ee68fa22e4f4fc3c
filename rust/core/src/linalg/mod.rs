//! Linear algebra that knows no linear program.

pub(crate) mod ldl;
pub mod lu;
pub(crate) mod ordering;
mod shared_loops;
pub(crate) mod vector;
