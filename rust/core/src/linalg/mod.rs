//! Linear algebra that knows no linear program.

pub(crate) mod ldl;
pub mod lu;
pub(crate) mod ordering;
pub(crate) mod vector;
