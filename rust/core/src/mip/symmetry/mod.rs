//! Permutations of the columns that map solutions to solutions of the same objective, for orbital
//! branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011).
//!
//! The permutations that keep a node's branchings take a column through its *orbit*. If a solution
//! of the node has any column of the orbit above a value, another has the column itself above it.
//! So the child in which the column is at most that value can ask the same of the whole orbit.

mod generators;

use std::collections::HashSet;

use crate::mip::model::Model;
use crate::model::Bounds;
use crate::model::colouring::Graph;
use crate::runtime::Watch;
use crate::sparse::Lists;

/// Generators seldom keep a node's branchings, so their conjugates and products are listed too: up
/// to this many, and this many moves for each integer column.
const MAX_PERMUTATIONS: usize = 1500;
const MOVES_PER_COLUMN: usize = 150;

/// The most work that listing the conjugates and products may take.
const MAX_WORK: usize = 2_000_000;

/// The integer columns that a permutation moves, in ascending order, each with its image.
type Moves = Vec<(u32, u32)>;

#[derive(Default)]
pub(crate) struct Symmetry {
    permutations: Vec<Moves>,
    /// For each column, the permutations that move it, with its image.
    moving: Lists<(u32, u32)>,
}

/// A column of an orbit, with the place of an earlier one and the permutation that takes that one
/// to it.
struct OrbitStep {
    col: usize,
    reached_from: Option<(usize, usize)>,
}

fn image(moves: &Moves, j: u32) -> u32 {
    moves.binary_search_by_key(&j, |&(from, _)| from).map_or(j, |k| moves[k].1)
}

/// What `moves` becomes when the columns are renamed by `by`.
fn conjugate(moves: &Moves, by: &Moves) -> Moves {
    let mut renamed: Moves = moves.iter().map(|&(j, k)| (image(by, j), image(by, k))).collect();
    renamed.sort_unstable();
    renamed
}

/// The permutation that applies `first` and afterwards `then`.
fn product(first: &Moves, then: &Moves) -> Moves {
    let both = first.iter().chain(then).map(|&(j, _)| (j, image(then, image(first, j))));
    let mut both: Moves = both.filter(|(j, k)| j != k).collect();
    both.sort_unstable();
    both.dedup();
    both
}

impl Symmetry {
    pub fn detect(model: &Model, watch: &mut Watch) -> Self {
        if model.integers.len() < 2 {
            return Self::default();
        }
        let on_integers = |image: Vec<u32>| -> Moves {
            let integers = (0..model.lp.cols.len()).filter(|&j| model.is_integer(j));
            integers.map(|j| (j as u32, image[j])).filter(|(j, k)| j != k).collect()
        };
        let graph = Graph::new(&model.lp, &model.rows, |j| model.is_integer(j));
        let generators = generators::find(&graph, watch).into_iter().map(on_integers);
        let mut permutations: Vec<Moves> = generators.filter(|moves| !moves.is_empty()).collect();
        let mut known: HashSet<Moves> = permutations.iter().cloned().chain([vec![]]).collect();
        let (generators, mut work) = (permutations.len(), 0);
        let mut moves_left = MOVES_PER_COLUMN * model.integers.len();
        for combine in [conjugate, product] {
            let mut k = 0;
            while k < permutations.len() && permutations.len() < MAX_PERMUTATIONS && work < MAX_WORK
            {
                for g in 0..generators {
                    let new = combine(&permutations[k], &permutations[g]);
                    work += 10 * (1 + new.len());
                    if new.len() <= moves_left && !known.contains(&new) {
                        moves_left -= new.len();
                        known.insert(new.clone());
                        permutations.push(new);
                    }
                }
                k += 1;
            }
            // Among very many symmetries, the products that fit would be too few to matter.
            if permutations.len() > 10 * generators {
                break;
            }
        }
        watch.spend(work);
        let mut moving = Lists::default();
        moving.lay_out(model.lp.cols.iter().map(|_| 0));
        for (p, moves) in permutations.iter().enumerate() {
            moves.iter().for_each(|&(j, k)| moving.push(j as usize, (p as u32, k)));
        }
        Self { permutations, moving }
    }

    pub fn is_trivial(&self) -> bool {
        self.permutations.is_empty()
    }

    pub fn moves(&self, col: usize) -> bool {
        !self.is_trivial() && self.moving.len(col) > 0
    }

    /// The orbit of `col`, with `col` first, under the permutations that keep `bounds`.
    pub fn orbit(&self, col: usize, bounds: &[Bounds]) -> Vec<usize> {
        self.schreier_tree(col, bounds).into_iter().map(|step| step.col).collect()
    }

    /// The integer values of `x` after a permutation that keeps `bounds`, and brings the value of
    /// column `from` to `to`. The two must be in one orbit.
    pub fn carry(&self, x: &[f64], from: usize, to: usize, bounds: &[Bounds]) -> Vec<f64> {
        let (tree, mut x) = (self.schreier_tree(to, bounds), x.to_vec());
        let mut step =
            tree.iter().find(|step| step.col == from).expect("the columns are in one orbit");
        while let Some((parent, permutation)) = step.reached_from {
            let before = x.clone();
            self.permutations[permutation]
                .iter()
                .for_each(|&(j, k)| x[j as usize] = before[k as usize]);
            step = &tree[parent];
        }
        x
    }

    /// The orbit of `col` in breadth-first order, with the way to each of its columns.
    fn schreier_tree(&self, col: usize, bounds: &[Bounds]) -> Vec<OrbitStep> {
        let mut keeps = vec![None; self.permutations.len()];
        let (mut tree, mut next) = (vec![OrbitStep { col, reached_from: None }], 0);
        while let Some(j) = tree.get(next).map(|step| step.col) {
            for (p, k) in self.moving.get(j).iter().map(|&(p, k)| (p as usize, k as usize)) {
                let is_kept = |&(j, k): &(u32, u32)| bounds[j as usize] == bounds[k as usize];
                let check = || self.permutations[p].iter().all(is_kept);
                if tree.iter().all(|step| step.col != k) && *keeps[p].get_or_insert_with(check) {
                    tree.push(OrbitStep { col: k, reached_from: Some((next, p)) });
                }
            }
            next += 1;
        }
        tree
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{cycle, model, with_counter};

    #[test]
    fn a_cycle_has_one_orbit_until_a_branching_leaves_only_its_mirror() {
        let problem = cycle::<5>();
        let symmetry =
            with_counter(|counter| Symmetry::detect(&model(&problem), &mut counter.watch));
        let mut bounds = problem.lp.cols.clone();
        assert_eq!(symmetry.orbit(1, &bounds).len(), 5);
        for to in 0..5 {
            let moved = symmetry.carry(&[1.0, 0.0, 1.0, 0.0, 0.0], 2, to, &bounds);
            assert_eq!((moved[to], problem.check_feasible(&moved).unwrap().objective), (1.0, -2.0));
        }
        bounds[0] = Bounds::new(0.0, 0.0);
        assert_eq!(symmetry.orbit(1, &bounds), [1, 4]);
    }
}
