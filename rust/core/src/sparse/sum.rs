//! A sum of sparse vectors that costs only their nonzeros.

use super::Entry;

/// Dense values, with a list of the indices that have been touched.
#[derive(Clone, Debug)]
pub struct SparseSum {
    values: Vec<f64>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
}

impl SparseSum {
    /// A zero vector of length `width`.
    pub fn new(width: usize) -> Self {
        Self { values: vec![0.0; width], is_touched: vec![false; width], touched: Vec::new() }
    }

    /// Makes it zero again.
    pub fn clear(&mut self) {
        for k in self.touched.drain(..) {
            (self.values[k as usize], self.is_touched[k as usize]) = (0.0, false);
        }
    }

    /// Adds `value` at `index`.
    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        if !std::mem::replace(&mut self.is_touched[index], true) {
            self.touched.push(index as u32);
        }
    }

    /// Adds `factor` times `entries`.
    pub fn add_scaled(&mut self, factor: f64, entries: &[Entry]) {
        entries.iter().for_each(|e| self.add(e.index(), factor * e.value()));
    }

    /// The value at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    /// How many indices have been touched.
    pub fn touched(&self) -> usize {
        self.touched.len()
    }

    /// The index that was touched `place`-th, and its value.
    pub fn at(&self, place: usize) -> (usize, f64) {
        let index = self.touched[place] as usize;
        (index, self.values[index])
    }

    /// The touched indices with their values, which may be zero.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.touched.iter().map(|&k| Entry::new(k as usize, self.values[k as usize]))
    }
}
