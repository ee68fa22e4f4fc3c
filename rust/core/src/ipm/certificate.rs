//! The checks of a proof that a problem has no optimum.
//!
//! An iterate that diverges is a certificate plus a bounded part. An iterate that runs along an
//! unbounded optimal face looks the same, and only small terms tell the two apart. So a sum may
//! count as zero only if it has cancelled, and even then the proof must hold for the largest error
//! that the sum could hide.

use crate::linalg::vector::largest;
use crate::model::sum::{Sum, activities};
use crate::model::tolerances::{
    BOUNDED_PART_SHARES, INTERIOR_CERTIFICATE_RANGE, INTERIOR_PROOF_MARGIN,
};
use crate::model::{Bounds, Lp};

/// An upper bound on a quantity that a proof needs to be negative.
#[derive(Default)]
struct UpperBound {
    value: f64,
    terms: f64,
}

impl UpperBound {
    /// Adds `sum` times `factor`. If the factor is infinite, the sum must have cancelled, and the
    /// factor's present value `near` is used instead.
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
    BOUNDED_PART_SHARES.into_iter().map(move |share| {
        iterate.iter().map(|v| if v.abs() > share * size { v / size } else { 0.0 }).collect()
    })
}

/// Multipliers near to `iterate` for which `y' (A x - r)` is negative for all `x` and `r` within
/// their bounds, so that `lp` is infeasible (Farkas's lemma). `near` has the columns' values.
pub(crate) fn farkas(lp: &Lp, iterate: &[f64], near: &[f64]) -> Option<Vec<f64>> {
    limits(iterate).find(|y| {
        let mut upper_bound = UpperBound::default();
        for (&y, &bounds) in y.iter().zip(&lp.rows) {
            upper_bound.add(Sum::default().plus(-y), ahead(-y, bounds), 0.0);
        }
        let mut columns = lp.matrix.lines().zip(&lp.cols).zip(near);
        columns.all(|((line, &bounds), &near)| {
            let sum = Sum::of(line, y);
            upper_bound.add(sum, ahead(sum.value, bounds), near);
            upper_bound.value.is_finite()
        }) && upper_bound.is_negative()
    })
}

/// A change of the columns near to `iterate` along which the objective falls and no bound is in the
/// way, so that the dual of `lp` is infeasible. `near` has the rows' duals.
pub(super) fn ray(lp: &Lp, iterate: &[f64], near: &[f64]) -> Option<Vec<f64>> {
    let is_open = |change: f64, bounds: Bounds| ahead(change, bounds).is_infinite();
    let columns = iterate.iter().zip(&lp.cols);
    let open: Vec<f64> = columns.map(|(&dx, &b)| if is_open(dx, b) { dx } else { 0.0 }).collect();
    limits(&open).find(|ray| {
        let mut upper_bound = UpperBound::default();
        for (&change, &cost) in ray.iter().zip(&lp.cost) {
            upper_bound.add(Sum::default().plus(change), cost, 0.0);
        }
        if upper_bound.is_negative() {
            for ((sum, &bounds), &near) in activities(lp, ray).into_iter().zip(&lp.rows).zip(near) {
                upper_bound.add(
                    sum,
                    if is_open(sum.value, bounds) { 0.0 } else { f64::INFINITY },
                    near,
                );
            }
        }
        upper_bound.is_negative()
    })
}
