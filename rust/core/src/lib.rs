//! The mathematics of glprs. Indices start at 0; nothing here prints or holds global state.
//!
//! Modules import only from those below them in this list:
//!
//! - [`problem`]: the problem as its user edits it, with its basis and solutions.
//! - [`mip`], [`interior`]: branch and cut, and the driver of the interior-point method.
//! - [`exact`]: proofs and pivots in rational arithmetic.
//! - [`lp`]: the drivers that presolve, run the methods below and check the answer.
//! - [`ipm`]: the interior-point method.
//! - [`presolve`], [`simplex`]: the reductions of a problem, and the two simplex methods.
//! - [`lu`]: the factorization of a basis.
//! - [`crash`], `frame`: starting bases, and the origin and units that a solver works in.
//! - [`model`], [`monitor`]: plain data that solvers exchange, and their link to the caller.
//! - [`sparse`], [`memory`]: sparse storage, and the test for room before a large allocation.

pub mod crash;
pub mod exact;
mod frame;
pub mod interior;
pub mod ipm;
pub mod lp;
pub mod lu;
pub mod memory;
pub mod mip;
pub mod model;
pub mod monitor;
pub mod presolve;
pub mod problem;
mod random;
pub mod simplex;
pub mod sparse;
#[cfg(test)]
mod tests;
