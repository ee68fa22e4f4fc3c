//! The mathematics of glprs. Indices start at 0; nothing here prints or holds global state.
//!
//! A folder imports only from those above it in this list:
//!
//! - [`runtime`]: the stop token, the clocks, memory, random numbers, statistics and threads.
//! - [`sparse`]: sparse storage.
//! - [`model`]: the plain data that solvers exchange, and the tolerances.
//! - [`linalg`]: the LU and LDL' factorizations, and orderings.
//! - [`presolve`], [`simplex`], [`ipm`], `pdhg`, [`exact`]: the engines.
//! - [`lp`]: the drivers that presolve a linear program, run the engines and check the answer.
//! - [`mip`]: branch and cut.
//! - [`problem`]: the problem as its user edits it, with its basis and solutions.

pub mod exact;
pub mod ipm;
pub mod linalg;
pub mod lp;
pub mod mip;
pub mod model;
mod pdhg;
pub mod presolve;
pub mod problem;
pub mod runtime;
pub mod simplex;
pub mod sparse;
#[cfg(test)]
mod tests;
