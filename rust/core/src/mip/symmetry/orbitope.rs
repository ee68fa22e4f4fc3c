//! An orbit whose columns the group can put in any order, as those of identical machines. Then only
//! the number of them that are one matters, and a branching on that number can fix the first few up
//! or the last few down (Ostrowski, Anjos and Vannelli, "Modified orbital branching", 2015).

use std::sync::Arc;

use super::Group;
use super::permutation::Permutation;

pub(super) struct Orbitope {
    /// The columns in some order, and for each a symmetry that swaps it with the first and moves no
    /// other of them.
    cols: Vec<u32>,
    swaps: Vec<Permutation>,
}

impl Orbitope {
    /// The orbitope on `cols`, an orbit of `group`, if the generators that swap just two of them
    /// connect them all.
    pub fn find(group: &Group, cols: Vec<u32>) -> Option<Self> {
        let mut neighbours = vec![Vec::new(); cols.len()];
        for generator in &group.generators {
            let mut moved = (0..cols.len()).filter(|&k| generator.image(cols[k]) != cols[k]);
            if let (Some(a), Some(b), None) = (moved.next(), moved.next(), moved.next()) {
                neighbours[a].push((b, generator));
                neighbours[b].push((a, generator));
            }
        }
        let (mut swaps, mut waiting) = (vec![None; cols.len()], vec![0]);
        swaps[0] = Some(Permutation::default());
        while let Some(a) = waiting.pop() {
            for &(b, generator) in &neighbours[a] {
                if swaps[b].is_none() {
                    let renamed =
                        swaps[a].as_ref().filter(|_| a > 0).map(|it| it.renamed(generator));
                    swaps[b] = Some(renamed.unwrap_or_else(|| Permutation::clone(generator)));
                    waiting.push(b);
                }
            }
        }
        Some(Self { swaps: swaps.into_iter().collect::<Option<_>>()?, cols })
    }

    /// A symmetry that swaps the columns at the places `a < b`.
    fn swap(&self, a: usize, b: usize) -> Permutation {
        self.swaps[b].renamed(&self.swaps[a])
    }

    /// The symmetries of `group` that keep the first `count` columns apart from the others.
    pub fn stabilizer(&self, group: &Arc<Group>, count: usize) -> Option<Arc<Group>> {
        if count == 0 || count == self.cols.len() {
            return Some(Arc::clone(group));
        }
        let mut generators = group.generators.clone();
        generators.retain(|generator| self.cols.iter().all(|&col| generator.image(col) == col));
        let places = (1..self.cols.len()).filter(|&k| k != count);
        generators.extend(places.map(|k| Arc::new(self.swap(k - 1, k))));
        Group::new(generators)
    }

    /// Permutes `x` so that its values of the columns fall.
    pub fn sort(&self, x: &mut [f64]) {
        for a in 0..self.cols.len() {
            let is_greater = |&b: &usize| x[self.cols[b] as usize] > x[self.cols[a] as usize] + 0.5;
            if let Some(b) = (a + 1..self.cols.len()).find(is_greater) {
                self.swap(a, b).pull(x);
            }
        }
    }
}
