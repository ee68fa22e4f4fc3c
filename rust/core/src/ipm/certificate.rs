//! The checks of a proof that a problem has no optimum.
//!
//! An iterate that diverges is a certificate plus something bounded, and so is one that runs along
//! an unbounded optimal face. Only small terms tell the two apart. So a sum may count as zero only
//! if it has cancelled, and even then the proof must hold with all that it could hide.

use crate::linalg::vector::largest;
use crate::model::sum::{Sum, activities};
use crate::model::tolerances::{INTERIOR_CERTIFICATE_RANGE, INTERIOR_PROOF_MARGIN};
use crate::model::{Bounds, Lp};

/// Entries below each of these shares of the largest are in turn taken for the bounded part.
const NEGLIGIBLE: [f64; 3] = [0.0, 1e-11, 1e-7];

/// An upper bound on a quantity that a proof needs to be negative.
#[derive(Default)]
struct Ceiling {
    value: f64,
    terms: f64,
}

impl Ceiling {
    /// Adds `sum` times `factor`. If that is infinite, the sum must have cancelled, and the factor
    /// is at present `near`.
    fn add(&mut self, sum: Sum, factor: f64, near: f64) {
        if factor.is_finite() {
            self.value += sum.value * factor;
            self.terms += sum.terms * factor.abs();
        } else if sum.unless_cancelled() == 0.0 {
            self.value += sum.value.abs() * INTERIOR_CERTIFICATE_RANGE * (1.0 + near.abs());
            self.terms += sum.terms * (1.0 + near.abs());
        } else {
            self.value = f64::INFINITY;
        }
    }

    fn is_negative(&self) -> bool {
        self.value < -INTERIOR_PROOF_MARGIN * self.terms
    }
}

/// The bound that a change of this sign moves toward.
fn ahead(change: f64, bounds: Bounds) -> f64 {
    if change > 0.0 { bounds.upper } else { bounds.lower }
}

/// The certificates that the diverging vector `iterate` may be approaching.
fn limits(iterate: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    let size = largest(iterate);
    NEGLIGIBLE.into_iter().map(move |share| {
        iterate.iter().map(|v| if v.abs() > share * size { v / size } else { 0.0 }).collect()
    })
}

/// Multipliers near to `iterate` for which `y' (A x - r)` is negative for all `x` and `r` within
/// their bounds, so that `lp` is infeasible (Farkas's lemma). `near` has the columns' values.
pub(super) fn farkas(lp: &Lp, iterate: &[f64], near: &[f64]) -> Option<Vec<f64>> {
    limits(iterate).find(|y| {
        let mut ceiling = Ceiling::default();
        for (&y, &bounds) in y.iter().zip(&lp.rows) {
            ceiling.add(Sum::default().plus(-y), ahead(-y, bounds), 0.0);
        }
        let mut columns = lp.matrix.lines().zip(&lp.cols).zip(near);
        columns.all(|((line, &bounds), &near)| {
            let sum = Sum::of(line, y);
            ceiling.add(sum, ahead(sum.value, bounds), near);
            ceiling.value.is_finite()
        }) && ceiling.is_negative()
    })
}

/// A change of the columns near to `iterate` along which the objective falls and no bound is in the
/// way, so that the dual of `lp` is infeasible. `near` has the rows' duals.
pub(super) fn ray(lp: &Lp, iterate: &[f64], near: &[f64]) -> Option<Vec<f64>> {
    let is_open = |change: f64, bounds: Bounds| ahead(change, bounds).is_infinite();
    let columns = iterate.iter().zip(&lp.cols);
    let open: Vec<f64> = columns.map(|(&dx, &b)| if is_open(dx, b) { dx } else { 0.0 }).collect();
    limits(&open).find(|ray| {
        let mut ceiling = Ceiling::default();
        for (&change, &cost) in ray.iter().zip(&lp.cost) {
            ceiling.add(Sum::default().plus(change), cost, 0.0);
        }
        if ceiling.is_negative() {
            for ((sum, &bounds), &near) in activities(lp, ray).into_iter().zip(&lp.rows).zip(near) {
                ceiling.add(
                    sum,
                    if is_open(sum.value, bounds) { 0.0 } else { f64::INFINITY },
                    near,
                );
            }
        }
        ceiling.is_negative()
    })
}
