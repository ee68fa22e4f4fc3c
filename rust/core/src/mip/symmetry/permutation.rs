//! A permutation of the integer columns, stored by the columns that it moves.

/// Each moved column with its image, in ascending order.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Permutation(Vec<(u32, u32)>);

impl Permutation {
    /// The permutation with these `moves`. They may come in any order, twice, or move nothing.
    pub fn new(moves: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut moves: Vec<_> = moves.filter(|(j, k)| j != k).collect();
        moves.sort_unstable();
        moves.dedup();
        Self(moves)
    }

    pub fn moves(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn image(&self, j: u32) -> u32 {
        self.0.binary_search_by_key(&j, |&(from, _)| from).map_or(j, |k| self.0[k].1)
    }

    pub fn inverse(&self) -> Self {
        Self::new(self.0.iter().map(|&(j, k)| (k, j)))
    }

    /// The permutation that applies this one and afterwards `next`.
    pub fn then(&self, next: &Self) -> Self {
        let own = self.0.iter().map(|&(j, k)| (j, next.image(k)));
        Self::new(own.chain(next.0.iter().copied().filter(|&(j, _)| self.image(j) == j)))
    }

    /// What this one becomes when the columns are renamed `by` another.
    pub fn renamed(&self, by: &Self) -> Self {
        Self::new(self.0.iter().map(|&(j, k)| (by.image(j), by.image(k))))
    }

    /// Gives each column the value that its image has in `x`.
    pub fn pull(&self, x: &mut [f64]) {
        let values: Vec<f64> = self.0.iter().map(|&(_, k)| x[k as usize]).collect();
        self.0.iter().zip(values).for_each(|(&(j, _), value)| x[j as usize] = value);
    }
}
