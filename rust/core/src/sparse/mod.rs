//! Sparse storage. A *line* is a row or a column, whichever the container is ordered by.

mod bit_set;
mod classes;
mod cross;
mod lists;
mod matrix;
mod packed;
mod sliced;
mod sum;

pub(crate) use bit_set::BitSet;
pub use bit_set::for_each_bit;
pub(crate) use classes::Classes;
pub use cross::{CrossMatrix, Link};
pub use lists::Lists;
pub use matrix::SparseMatrix;
pub use packed::Packed;
pub(crate) use sliced::SlicedMatrix;
pub use sum::SparseSum;

/// One nonzero of a sparse vector. Packed into 12 bytes, because the solvers are bound by memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, packed(4))]
pub struct Entry {
    value: f64,
    index: u32,
}

impl Entry {
    /// The nonzero `value` at `index`, which must fit in 32 bits.
    #[inline]
    pub fn new(index: usize, value: f64) -> Self {
        debug_assert!(u32::try_from(index).is_ok());
        Self { value, index: index as u32 }
    }

    /// Where the nonzero stands in its vector.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The nonzero itself.
    #[inline]
    pub fn value(self) -> f64 {
        self.value
    }
}

/// The inner product of a sparse and a dense vector.
#[inline]
pub fn dot(sparse: &[Entry], dense: &[f64]) -> f64 {
    sparse.iter().fold(0.0, |sum, e| sum + e.value() * dense[e.index()])
}

/// The Euclidean norm of a sparse vector.
pub(crate) fn norm(sparse: &[Entry]) -> f64 {
    sparse.iter().map(|e| e.value() * e.value()).sum::<f64>().sqrt()
}

/// The greatest magnitude in a sparse vector; zero if the vector is empty.
#[inline]
pub(crate) fn max_norm(sparse: &[Entry]) -> f64 {
    sparse.iter().fold(0.0, |largest, e| largest.max(e.value().abs()))
}

/// One entry for each value of `dense`, also for the zeros.
pub(crate) fn entries_of(dense: &[f64]) -> Vec<Entry> {
    dense.iter().enumerate().map(|(j, &value)| Entry::new(j, value)).collect()
}

/// `dense += factor * sparse`.
#[inline]
pub fn add_scaled(dense: &mut [f64], factor: f64, sparse: &[Entry]) {
    for e in sparse {
        dense[e.index()] += factor * e.value();
    }
}
