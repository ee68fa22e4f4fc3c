//! Exact arithmetic on the bases of a linear program. [`crate::lp::exact`] is its driver.
//!
//! - `number`, `data`: the rational that each double stands for, and the problem in rationals.
//! - `vertex`: the exact solution of a basis, its reduced costs and its ratio test.
//! - `kernel`, `order`, `sum`: exact solves with a basis, as far as substitution goes.
//! - `nucleus`, `lifting`, `reconstruct`, `factors`, `field`: the rest of a solve, modulo a prime.

mod data;
mod factors;
mod field;
mod kernel;
mod lifting;
mod nucleus;
mod number;
mod order;
mod reconstruct;
mod sum;
#[cfg(test)]
mod tests;
mod vertex;

/// A rational that need not be in lowest terms. Reducing all of a solution would often take longer
/// than finding it.
pub use dashu_ratio::Relaxed as Fraction;
pub(crate) use data::Data;
pub(crate) use number::{exponent, in_units};
pub use number::{nearest_double, rational};
pub(crate) use vertex::{Vertex, Violation};

/// The exact values of a basic solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    /// The objective, with its constant.
    pub objective: Fraction,
    /// The activity of each row, and then the value of each column.
    pub primal: Vec<Fraction>,
    /// The dual value of each row, and then the reduced cost of each column.
    pub dual: Vec<Fraction>,
}
