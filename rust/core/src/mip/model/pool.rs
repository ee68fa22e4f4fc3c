//! The best solutions that differ in an integer column.

use std::collections::{BTreeMap, HashMap};

use ordered_float::OrderedFloat;

use super::Incumbent;

/// Which solutions a caller wants besides the best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PoolRequest {
    /// The most to keep; at least one.
    pub size: usize,
    /// None is farther from the best than this, relative to the best.
    pub gap: f64,
    /// None is farther from the best than this.
    pub absolute_gap: f64,
    /// Whether to prove that they are the best such. Otherwise they are those met on the way.
    pub is_exhaustive: bool,
}

impl Default for PoolRequest {
    fn default() -> Self {
        Self { size: 10, gap: f64::INFINITY, absolute_gap: f64::INFINITY, is_exhaustive: false }
    }
}

impl PoolRequest {
    /// The worst objective that is wanted beside the `best` one.
    pub(crate) fn limit(self, best: f64) -> f64 {
        let relative = if self.gap.is_finite() { self.gap * best.abs() } else { self.gap };
        best + relative.min(self.absolute_gap)
    }
}

/// An objective, and how many points have come before.
type Rank = (OrderedFloat<f64>, u64);

#[derive(Clone)]
pub(crate) struct Pool {
    pub size: usize,
    /// The columns that tell solutions apart.
    pub cols: Vec<usize>,
    ranked: BTreeMap<Rank, Incumbent>,
    ranks: HashMap<Vec<u64>, Rank>,
    arrivals: u64,
}

impl Pool {
    /// An empty pool for so many solutions, which differ in one of the columns marked `integer`.
    pub fn new(size: usize, integer: &[bool]) -> Self {
        let cols = (0..integer.len()).filter(|&j| integer[j]).collect();
        Self { size, cols, ranked: BTreeMap::new(), ranks: HashMap::new(), arrivals: 0 }
    }

    fn key(&self, point: &Incumbent) -> Vec<u64> {
        self.cols.iter().map(|&j| (point.values[j] + 0.0).to_bits()).collect()
    }

    /// Takes `point` in, unless the pool has as good a one with its integer values, or is full of
    /// as good ones. Returns whether it did.
    pub fn insert(&mut self, point: Incumbent) -> bool {
        let (key, rank) = (self.key(&point), (OrderedFloat(point.objective), self.arrivals));
        let last = self.ranked.keys().next_back().filter(|_| self.ranked.len() >= self.size);
        if let Some(&loser) = self.ranks.get(&key).or(last) {
            if loser < rank {
                return false;
            }
            let old = self.ranked.remove(&loser).expect("each rank has its point");
            self.ranks.remove(&self.key(&old));
        }
        self.arrivals += 1;
        self.ranks.insert(key, rank);
        self.ranked.insert(rank, point);
        true
    }

    /// The solution that a new one must beat, if the pool is full.
    pub fn last_if_full(&self) -> Option<&Incumbent> {
        self.ranked.values().next_back().filter(|_| self.ranked.len() >= self.size)
    }

    /// The solutions, the best first.
    pub fn into_points(self) -> impl Iterator<Item = Incumbent> {
        self.ranked.into_values()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pool_keeps_the_best_point_of_each_of_the_best_integer_parts() {
        let mut pool = Pool::new(2, &[true, false]);
        let offers =
            [([0., 0.], 5.), ([0., 1.], 6.), ([0., 2.], 4.), ([1., 0.], 7.), ([2., 0.], 3.)];
        let taken =
            offers.map(|(x, objective)| pool.insert(Incumbent { values: x.into(), objective }));
        assert_eq!(taken, [true, false, true, true, true]);
        assert_eq!(Vec::from_iter(pool.into_points().map(|it| it.values)), [[2., 0.], [0., 2.]]);
    }
}
