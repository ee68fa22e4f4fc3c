//! The kinds of constraint besides rows and bounds. Each is one file.
//!
//! A kind says what it asks of a point, and states that in a [`Formulation`]: as binary columns,
//! and rows that must hold while such a column has a certain value. The formulation makes a row
//! with a "big M" of each that has a modest one, and a [`Switch`](crate::mip::model::Switch) of the
//! others. So the locks, the propagation and the branching of all kinds are those of rows and
//! switches, and every technique of the search serves them all.

mod formulation;
mod implied_bounds;
mod indicator;
mod semi;
mod sos;

use crate::mip::model::Mip;
use crate::model::Constraints;
use crate::model::tolerances::PRIMAL_TOLERANCE;
use formulation::Builder;
pub(crate) use formulation::Formulation;

trait Constraint {
    /// Whether the point `x`, whose integer columns are whole, meets the constraint.
    fn holds(&self, x: &[f64]) -> bool;

    fn formulate(&self, builder: &mut Builder);
}

fn each(constraints: &Constraints) -> impl Iterator<Item = &dyn Constraint> {
    let Constraints { sets, indicators, semis } = constraints;
    let sets = sets.iter().map(|it| it as &dyn Constraint);
    sets.chain(indicators.iter().map(|it| it as _)).chain(semis.iter().map(|it| it as _))
}

fn is_nonzero(value: f64) -> bool {
    value.abs() > PRIMAL_TOLERANCE
}

/// Whether the point `x`, whose integer columns are whole, meets all the `constraints`.
pub fn hold(constraints: &Constraints, x: &[f64]) -> bool {
    each(constraints).all(|it| it.holds(x))
}

/// `mip` with its `constraints`. It may lack the solutions whose objective exceeds `cutoff`.
pub(crate) fn formulate(mip: &Mip, constraints: &Constraints, cutoff: f64) -> Formulation {
    let mut builder = Builder::new(mip, cutoff);
    each(constraints).for_each(|it| it.formulate(&mut builder));
    builder.finish()
}

#[cfg(test)]
mod tests;
