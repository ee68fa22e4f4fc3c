//! General integer columns written as sums of binary digits (Watters, 1967).

use crate::mip::model::Mip;
use crate::model::{Bounds, Lp};
use crate::presolve::Images;
use crate::sparse::{Entry, SparseMatrix};

/// A column with a wider range stays as it is: its top digit would be too heavy for the tolerances.
const MAX_RANGE: f64 = 4095.0;

/// For each original column its least value, and the new columns with their weights.
pub(super) struct Digits(Vec<(f64, Vec<Entry>)>);

impl Digits {
    pub fn point(&self, x: &[f64]) -> Vec<f64> {
        self.0.iter().map(|(least, digits)| least + crate::sparse::dot(digits, x)).collect()
    }

    /// Turns `images` of the new columns into those of the original ones.
    pub fn express(&self, images: &mut Images) {
        let (old, new) = (self.0.len(), self.0.iter().map(|it| it.1.len()).sum::<usize>());
        images.spread(old + new, old..old + new);
        for (j, (least, digits)) in self.0.iter().enumerate() {
            images.define(j, *least, digits.iter().map(|e| Entry::new(old + e.index(), e.value())));
        }
        images.truncate(old);
    }

    /// The digits of the original point `x`.
    pub fn digits_of(&self, x: &[f64]) -> Vec<f64> {
        let mut values = Vec::new();
        for ((least, digits), value) in self.0.iter().zip(x) {
            let mut left = value - least;
            let start = values.len();
            for digit in digits.iter().rev() {
                let is_set = f64::from(u8::from(left > digit.value() - 0.5));
                values.push(if digits.len() == 1 { left } else { is_set });
                left -= is_set * digit.value();
            }
            values[start..].reverse();
        }
        values
    }

    /// For each new column, the result of `of` for its original column and for whether that was
    /// left unchanged.
    pub fn spread<T>(&self, of: impl Fn(usize, bool) -> T) -> Vec<T> {
        let counts = self.0.iter().map(|(_, digits)| digits.len()).enumerate();
        let origins = counts.flat_map(|(j, count)| std::iter::repeat_n((j, count == 1), count));
        origins.map(|(j, is_same)| of(j, is_same)).collect()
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

/// Replaces each general integer column of a small range by binary digits. The `implied` integers
/// stay as they are.
pub(super) fn binarize(mip: &Mip, implied: &[bool]) -> (Mip, Digits) {
    let old = &mip.lp;
    let matrix = SparseMatrix::with_capacity(old.rows.len(), 0, 0);
    let mut new = Mip::new(Lp { matrix, ..Lp::default() }, Vec::new());
    let mut digits = Vec::new();
    for (j, &bounds) in old.cols.iter().enumerate() {
        let range = bounds.upper - bounds.lower;
        let (least, weights, bounds) =
            if mip.integer[j] && !implied[j] && range > 1.0 && range <= MAX_RANGE {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{mip, solutions};

    #[test]
    fn the_digits_give_each_value_of_the_range_and_no_other() {
        let (binary, digits) = binarize(&mip([2.0], &[], [(-3.0, 7.0, true)]), &[false]);
        let mut values: Vec<f64> =
            solutions(&binary).iter().map(|it| digits.point(&it.values)[0]).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        assert_eq!(values, (-3..=7).map(f64::from).collect::<Vec<_>>());
        assert!(values.iter().all(|&x| binary.lp.objective(&digits.digits_of(&[x])) == 2.0 * x));
    }
}
