//! The dense part of the factorization: one panel.

use faer::{Accum, MatMut, MatRef};

use super::product::Multiplier;
use crate::linalg::vector::{add_multiple, vectorized};

/// Up to this width a block is factorized column by column.
const UNBLOCKED_WIDTH: usize = 8;

/// A panel that has had all updates from earlier ones.
pub(super) struct Block<'a> {
    pub values: &'a mut [f64],
    pub height: usize,
    /// For each column, a number with the sign that its pivot must have and the size that the pivot
    /// must exceed. The factorization puts the pivot in its place, or zero for one that fails.
    pub pivots: &'a mut [f64],
    pub multiplier: &'a mut Multiplier,
}

impl Block<'_> {
    /// Factorizes the columns `from..to`, which have had the updates from those before them.
    #[inline]
    pub fn factorize(&mut self, from: usize, to: usize) {
        match to - from {
            1 => self.divide(from),
            ..=UNBLOCKED_WIDTH => vectorized(
                #[inline(always)]
                || self.factorize_unblocked(from, to),
            ),
            _ => self.factorize_halves(from, to),
        }
    }

    fn factorize_halves(&mut self, from: usize, to: usize) {
        let (height, middle) = (self.height, from + ((to - from) / 2).next_multiple_of(4));
        self.factorize(from, middle);
        let (left, right) = self.values[..to * height].split_at_mut(middle * height);
        let left = MatRef::from_column_major_slice(left, height, middle).get(middle.., from..);
        let right = MatMut::from_column_major_slice_mut(right, height, to - middle);
        let pivots = &self.pivots[from..middle];
        self.multiplier.schur_product(right.get_mut(middle.., ..), Accum::Add, left, pivots);
        self.factorize(middle, to);
    }

    #[inline(always)]
    fn factorize_unblocked(&mut self, from: usize, to: usize) {
        let height = self.height;
        for j in from..to {
            let (left, right) = self.values.split_at_mut(j * height);
            for k in from..j {
                let source = &left[k * height + j..(k + 1) * height];
                add_multiple(&mut right[j..height], -source[0] * self.pivots[k], source);
            }
            self.divide(j);
        }
    }

    /// Divides column `j` by its pivot, and leaves the reciprocal on the diagonal.
    #[inline(always)]
    fn divide(&mut self, j: usize) {
        let column = &mut self.values[j * self.height + j..(j + 1) * self.height];
        let (pivot, floor) = (column[0], self.pivots[j]);
        let is_sound = pivot * floor.signum() > floor.abs();
        let reciprocal = if is_sound { pivot.recip() } else { 0.0 };
        self.pivots[j] = if is_sound { pivot } else { 0.0 };
        column[0] = reciprocal;
        column[1..].iter_mut().for_each(|l| *l *= reciprocal);
    }
}
