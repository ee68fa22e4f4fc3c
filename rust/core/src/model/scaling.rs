//! Scale factors: the scaled matrix has the entries `rows[i] * a[i][j] * cols[j]`.
//!
//! The methods are those surveyed by Tomlin, "On scaling linear programming problems" (1975).
//! Each starts from the present factors, so they can be chained.

use super::Origins;
use super::tolerances::NEGLIGIBLE_SCALED_ENTRY;
use crate::sparse::{Entry, SparseMatrix};

/// Factors stay within this and its reciprocal, so that scaling never overflows ordinary data.
const MAX_FACTOR: f64 = 1e60;

/// Geometric-mean passes end when one leaves more than this share of the spread of magnitudes.
const STALLED_SHARE: f64 = 0.9;

/// The entries that matter are at least this share of the greatest in their row or in their column.
const LEADING_SHARE: f64 = 1e-2;

/// A positive factor for each row and column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scaling {
    /// The factor of each row.
    pub rows: Vec<f64>,
    /// The factor of each column.
    pub cols: Vec<f64>,
}

/// The least and the greatest of some magnitudes.
#[derive(Clone, Copy)]
struct Extent {
    least: f64,
    greatest: f64,
}

impl Extent {
    const EMPTY: Self = Self { least: f64::INFINITY, greatest: 0.0 };

    #[inline]
    fn with(self, magnitude: f64) -> Self {
        Self {
            least: if magnitude < self.least { magnitude } else { self.least },
            greatest: if magnitude > self.greatest { magnitude } else { self.greatest },
        }
    }

    fn geometric_mean(self) -> f64 {
        self.least.sqrt() * self.greatest.sqrt()
    }
}

impl Scaling {
    /// Factors of one for `matrix`, which is ordered by column here and in every other method.
    pub fn identity(matrix: &SparseMatrix) -> Self {
        Self { rows: vec![1.0; matrix.width()], cols: vec![1.0; matrix.num_lines()] }
    }

    /// Powers of two that bring the magnitudes in `matrix` near to one, after at most so many
    /// `passes` of geometric means.
    ///
    /// Some entries, such as the probabilities in a tail, are tiny under any factors. Aiming at
    /// them would only pull the others apart, so then the factors are those of the entries that
    /// matter.
    pub fn balancing(matrix: &SparseMatrix, passes: usize) -> Self {
        let fit = |matrix: &SparseMatrix| {
            let mut scaling = Self::identity(matrix);
            scaling.geometric_mean(matrix, passes);
            scaling.equilibrate(matrix);
            scaling.round_to_powers_of_two();
            scaling
        };
        let scaling = fit(matrix);
        if scaling.magnitudes(matrix).0 >= NEGLIGIBLE_SCALED_ENTRY {
            scaling
        } else {
            fit(&leading_entries(matrix))
        }
    }

    /// The least and the greatest magnitude in the scaled matrix; ones if it is empty.
    pub fn magnitudes(&self, matrix: &SparseMatrix) -> (f64, f64) {
        let mut all = Extent::EMPTY;
        for (line, factor) in matrix.lines().zip(&self.cols) {
            for e in line {
                all = all.with(e.value().abs() * self.rows[e.index()] * factor);
            }
        }
        if all.greatest > 0.0 { (all.least, all.greatest) } else { (1.0, 1.0) }
    }

    /// Divides rows and columns in turn by the geometric mean of their extreme magnitudes, for at
    /// most `passes` rounds.
    pub fn geometric_mean(&mut self, matrix: &SparseMatrix, passes: usize) {
        let mut spread = f64::INFINITY;
        for _ in 0..passes {
            self.divide_rows(matrix, Extent::geometric_mean);
            let widest = self.divide_cols(matrix, Extent::geometric_mean);
            if widest > STALLED_SHARE * spread {
                break;
            }
            spread = widest;
        }
    }

    /// Makes the greatest magnitude of every row and every column one.
    pub fn equilibrate(&mut self, matrix: &SparseMatrix) {
        self.divide_rows(matrix, |extent| extent.greatest);
        self.divide_cols(matrix, |extent| extent.greatest);
    }

    /// Whether every factor is one.
    pub fn is_identity(&self) -> bool {
        self.rows.iter().chain(&self.cols).all(|&factor| factor == 1.0)
    }

    /// The factors for an edited problem: the present ones for what remains, and one for the rest.
    pub fn renumbered(&self, origins: &Origins) -> Self {
        let carry = |factors: &[f64], origins: &[Option<u32>]| -> Vec<f64> {
            origins.iter().map(|origin| origin.map_or(1.0, |k| factors[k as usize])).collect()
        };
        Self { rows: carry(&self.rows, &origins.rows), cols: carry(&self.cols, &origins.cols) }
    }

    /// Like [`Self::renumbered`], but each new row and column of `matrix` gets the power of two
    /// that makes its greatest magnitude about one.
    pub fn carried_over(&self, matrix: &SparseMatrix, origins: &Origins) -> Self {
        let adopt = |factors: &mut [f64], fitted: &[f64], origins: &[Option<u32>]| {
            for k in (0..factors.len()).filter(|&k| origins[k].is_none()) {
                factors[k] = nearest_power_of_two(fitted[k]);
            }
        };
        let mut kept = self.renumbered(origins);
        let mut fitted = kept.clone();
        fitted.divide_rows(matrix, |extent| extent.greatest);
        adopt(&mut kept.rows, &fitted.rows, &origins.rows);
        fitted.rows.clone_from(&kept.rows);
        fitted.divide_cols(matrix, |extent| extent.greatest);
        adopt(&mut kept.cols, &fitted.cols, &origins.cols);
        kept
    }

    /// The power of two that makes the greatest magnitude in a new `row` about one.
    pub(crate) fn row_factor(&self, row: &[Entry]) -> f64 {
        let sizes = row.iter().map(|e| e.value().abs() * self.cols[e.index()]);
        let greatest = sizes.fold(0.0, f64::max);
        if greatest > 0.0 { nearest_power_of_two(bounded_reciprocal(greatest)) } else { 1.0 }
    }

    /// Rounds each factor to the nearest power of two, which scales without rounding error.
    pub fn round_to_powers_of_two(&mut self) {
        for factor in self.rows.iter_mut().chain(&mut self.cols) {
            *factor = nearest_power_of_two(*factor);
        }
    }

    fn divide_rows(&mut self, matrix: &SparseMatrix, size: impl Fn(Extent) -> f64) {
        let mut extents = vec![Extent::EMPTY; self.rows.len()];
        for (line, factor) in matrix.lines().zip(&self.cols) {
            for e in line {
                extents[e.index()] = extents[e.index()].with(e.value().abs() * factor);
            }
        }
        for (factor, extent) in self.rows.iter_mut().zip(extents) {
            if extent.greatest > 0.0 {
                *factor = bounded_reciprocal(size(extent));
            }
        }
    }

    /// Returns the widest ratio of magnitudes within a column.
    fn divide_cols(&mut self, matrix: &SparseMatrix, size: impl Fn(Extent) -> f64) -> f64 {
        let mut widest: f64 = 1.0;
        for (line, factor) in matrix.lines().zip(&mut self.cols) {
            let magnitudes = line.iter().map(|e| e.value().abs() * self.rows[e.index()]);
            let extent = magnitudes.fold(Extent::EMPTY, Extent::with);
            if extent.greatest > 0.0 {
                *factor = bounded_reciprocal(size(extent));
                widest = widest.max(extent.greatest / extent.least);
            }
        }
        widest
    }
}

/// `matrix` without the entries that are small beside the greatest of both their row and their
/// column.
fn leading_entries(matrix: &SparseMatrix) -> SparseMatrix {
    let mut in_rows = vec![0.0; matrix.width()];
    for e in matrix.entries() {
        in_rows[e.index()] = e.value().abs().max(in_rows[e.index()]);
    }
    let mut leading = SparseMatrix::with_capacity(matrix.width(), matrix.num_lines(), 0);
    for line in matrix.lines() {
        let in_col = line.iter().fold(0.0, |greatest, e| e.value().abs().max(greatest));
        let leads = |e: &&Entry| e.value().abs() >= LEADING_SHARE * in_col.min(in_rows[e.index()]);
        leading.push_line(line.iter().filter(leads).copied());
    }
    leading
}

fn bounded_reciprocal(size: f64) -> f64 {
    size.recip().clamp(MAX_FACTOR.recip(), MAX_FACTOR)
}

/// The power of two whose logarithm is nearest to that of the positive, normal number `x`.
pub(crate) fn nearest_power_of_two(x: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits((x * std::f64::consts::SQRT_2).to_bits() & EXPONENT_BITS)
}
