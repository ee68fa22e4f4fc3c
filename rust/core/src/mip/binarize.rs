//! General integer columns written as sums of binary digits.

use super::Mip;
use crate::model::{Bounds, Lp};
use crate::sparse::{Entry, SparseMatrix};

/// A column with a wider range stays as it is: its top digit would be too heavy for the tolerances.
const MAX_RANGE: f64 = 4095.0;

/// For each original column its least value, and the new columns with their weights.
pub(super) struct Digits(Vec<(f64, Vec<Entry>)>);

impl Digits {
    pub fn point(&self, x: &[f64]) -> Vec<f64> {
        self.0.iter().map(|(least, digits)| least + crate::sparse::dot(digits, x)).collect()
    }
}

/// Weights 1, 2, 4, ... and a last one that makes them add up to `range`. Their subsets give each
/// integer up to `range` and no other, so no row is needed.
fn weights(range: f64) -> Vec<f64> {
    let (mut weights, mut left) = (Vec::new(), range);
    while left > 0.0 {
        weights.push(left.min(range - left + 1.0));
        left -= weights[weights.len() - 1];
    }
    weights
}

pub(super) fn binarize(mip: &Mip) -> (Mip, Digits) {
    let old = &mip.lp;
    let mut new = Mip {
        lp: Lp { matrix: SparseMatrix::with_capacity(old.rows.len(), 0, 0), ..Lp::default() },
        integer: Vec::new(),
    };
    let mut digits = Vec::new();
    for (j, &bounds) in old.cols.iter().enumerate() {
        let range = bounds.upper - bounds.lower;
        let (least, weights, bounds) = if mip.integer[j] && range > 1.0 && range <= MAX_RANGE {
            (bounds.lower, weights(range), Bounds::new(0.0, 1.0))
        } else {
            (0.0, vec![1.0], bounds)
        };
        let first = new.integer.len();
        digits.push((
            least,
            weights.iter().enumerate().map(|(k, &weight)| Entry::new(first + k, weight)).collect(),
        ));
        for weight in weights {
            new.lp.matrix.push_line(
                old.matrix.line(j).iter().map(|e| Entry::new(e.index(), weight * e.value())),
            );
            new.lp.cost.push(weight * old.cost[j]);
            new.lp.cols.push(bounds);
            new.integer.push(mip.integer[j]);
        }
    }
    let least: Vec<f64> = digits.iter().map(|digits| digits.0).collect();
    new.lp.offset = old.objective(&least);
    new.lp.rows = old
        .rows
        .iter()
        .zip(old.activities(&least))
        .map(|(bounds, used)| bounds.plus(Bounds::new(-used, -used)))
        .collect();
    (new, Digits(digits))
}
