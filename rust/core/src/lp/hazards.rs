//! Data on which floating point can go wrong without a sign of it. They are held against a problem only
//! if it is small, where exact arithmetic is cheap.

use crate::model::Lp;
use crate::model::sum::ROUNDING;
use crate::random::Random;
use crate::sparse::{Entry, SparseMatrix};

const CHEAP_NONZEROS: usize = 2000;

/// If the coefficients differ by this factor, a reduced cost that matters can lie below the last digit
/// of its terms.
pub(super) const WILD_RANGE: f64 = 1e9;

/// Two lines whose proportions differ by less than this meet at a point that the last digit of the data
/// moves by more than the tolerances.
const SLIGHT_TILT: f64 = 1e-7;

/// Whether a second opinion on `lp` costs next to nothing.
pub(crate) fn is_small(lp: &Lp) -> bool {
    lp.matrix.entries().len() <= CHEAP_NONZEROS
}

/// Whether `lp` is small, and the coefficients of the columns that `count` differ wildly.
pub(crate) fn is_small_and_wild(lp: &Lp, count: impl Fn(usize) -> bool) -> bool {
    is_small(lp) && {
        let lines = lp.matrix.lines().enumerate().filter(|&(j, _)| count(j));
        let sizes = lines.flat_map(|(_, line)| line).map(|e| e.value().abs());
        let (least, greatest) = sizes.fold((f64::INFINITY, 0.0), |(least, greatest), size| {
            (size.min(least), size.max(greatest))
        });
        greatest >= WILD_RANGE * least
    }
}

/// Whether `lp` is small, and two of its rows or two of its columns are parallel but for a slight tilt.
pub(crate) fn is_small_and_nearly_parallel(lp: &Lp) -> bool {
    is_small(lp) && {
        let rows = lp.matrix.transpose();
        has_nearly_parallel_lines(&rows) || has_nearly_parallel_lines(&rows.transpose())
    }
}

/// The entries of each line must be in order. Lines of nearly one direction have nearly the same product
/// with a random vector, so sorting by that makes them neighbours.
fn has_nearly_parallel_lines(matrix: &SparseMatrix) -> bool {
    let product = |line: &[Entry]| {
        let terms = line.iter().map(|e| Random(e.index() as u64).unit() * e.value());
        terms.sum::<f64>() / line[0].value()
    };
    let long = matrix.lines().filter(|line| line.len() > 1);
    let mut lines: Vec<_> = long.map(|line| (product(line), line)).collect();
    lines.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    lines.windows(2).any(|pair| (ROUNDING..SLIGHT_TILT).contains(&tilt(pair[0].1, pair[1].1)))
}

/// The largest relative difference between the proportions of two lines.
fn tilt(a: &[Entry], b: &[Entry]) -> f64 {
    if !a.iter().map(|e| e.index()).eq(b.iter().map(|e| e.index())) {
        return f64::INFINITY;
    }
    let ratio = a[0].value() / b[0].value();
    a.iter().zip(b).map(|(a, b)| (ratio * b.value() / a.value() - 1.0).abs()).fold(0.0, f64::max)
}
