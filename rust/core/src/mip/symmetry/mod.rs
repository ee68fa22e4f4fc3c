//! Permutations of the columns that map solutions to solutions of the same objective.
//!
//! Each node has a [`Group`] of them that keep its branchings; down a path, those form a chain of
//! stabilizers. The group takes a column through its *orbit*. A bound that the node's better
//! solutions meet in one column holds in its whole orbit, which is *orbital fixing*. And if a
//! solution has any column of the orbit above a value, another has a given one above it. So the
//! child in which that column is at most the value can ask the same of the whole orbit (Ostrowski,
//! Linderoth, Rossi and Smriglio, "Orbital branching", 2011).

mod generators;
mod group;
mod orbitope;
mod permutation;

use std::sync::Arc;

use crate::mip::model::Model;
use crate::model::Bounds;
use crate::model::colouring::Graph;
use crate::model::tolerances::AT_BOUND;
use crate::runtime::Watch;
pub(crate) use group::Group;
use orbitope::Orbitope;
use permutation::Permutation;

/// The work for each move of a permutation that is made or looked through.
const MOVE_WORK: usize = 30;

/// A new group costs at least this many passes over the generators of the old one.
const LEAST_PASSES: usize = 2;

/// The symmetries of `model` that move integer columns, as far as they are found.
pub(crate) fn detect(model: &Model, watch: &mut Watch) -> Option<Arc<Group>> {
    (model.integers.len() > 1).then_some(())?;
    let on_integers = |image: Vec<u32>| {
        let integers = (0..model.lp.cols.len()).filter(|&j| model.is_integer(j));
        Arc::new(Permutation::new(integers.map(|j| (j as u32, image[j]))))
    };
    watch.check().ok()?;
    let graph = Graph::new(&model.lp, &model.rows, |j| model.is_integer(j));
    watch.check().ok()?;
    // The graph lacks the switches, so only the permutations that leave them alone are symmetries.
    let keeps_switches = |image: &Vec<u32>| {
        model.switches.iter().flat_map(|it| [it.col, it.slack]).all(|j| image[j] as usize == j)
    };
    let generators = generators::find(&graph, watch).into_iter();
    let generators = generators.filter(keeps_switches).map(on_integers);
    Group::new(generators.filter(|it| !it.moves().is_empty()).collect())
}

/// The columns whose `bounds` are wider than those of another in their orbit, each with the bounds
/// that all of the orbit's have in common. Those may cross.
pub(crate) fn common_bounds(group: &Group, bounds: &[Bounds]) -> Vec<(usize, Bounds)> {
    let tighter = group.orbits().flat_map(|orbit| {
        let cols = orbit.iter().map(|&j| j as usize);
        let common = cols.clone().fold(Bounds::FREE, |common, j| common.intersection(bounds[j]));
        cols.filter(move |&j| bounds[j] != common).map(move |j| (j, common))
    });
    tighter.collect()
}

/// A branching on a whole orbit. The up child raises the columns up to a *pivot*, and the down
/// child lowers those from the pivot on.
pub(crate) struct OrbitalBranching {
    cols: Vec<u32>,
    pivot: usize,
    orbitope: Option<Orbitope>,
    /// The groups of the down and of the up child.
    pub groups: [Option<Arc<Group>>; 2],
}

impl OrbitalBranching {
    /// The branching on the orbit of `col`, if `group` moves that, for a node with these `bounds`
    /// and this optimum `x`. Finding the children's groups may take about so much `work`.
    pub fn new(
        group: &Arc<Group>,
        col: usize,
        (bounds, x): (&[Bounds], &[f64]),
        work: u64,
        watch: &mut Watch,
    ) -> Option<Self> {
        let mut cols = group.orbit(col as u32)?.to_vec();
        cols.sort_by(|&a, &b| x[b as usize].total_cmp(&x[a as usize]));
        let own = bounds[col];
        let is_binary =
            own.upper - own.lower == 1.0 && cols.iter().all(|&j| bounds[j as usize] == own);
        let count =
            (cols.iter().map(|&j| x[j as usize] - own.lower).sum::<f64>() - AT_BOUND).ceil();
        let (allowed, size) = (work as usize / MOVE_WORK, group.size());
        let is_affordable = allowed > LEAST_PASSES * size;
        watch.spend(if is_affordable { LEAST_PASSES * MOVE_WORK * size } else { 0 });
        if is_binary
            && count > 1.0
            && is_affordable
            && let Some(orbitope) = Orbitope::find(group, cols.clone())
        {
            let ones = cols.iter().filter(|&&j| x[j as usize] > own.upper - AT_BOUND).count();
            let pivot = (count as usize - 1).max(ones).min(cols.len() - 1);
            let groups = [pivot, pivot + 1].map(|count| orbitope.stabilizer(group, count));
            return Some(Self { cols, pivot, orbitope: Some(orbitope), groups });
        }
        cols.sort_by_key(|&j| j as usize != col);
        let mut left = allowed;
        let groups = [
            Some(Arc::clone(group)),
            is_affordable.then(|| group.stabilizer(col as u32, &mut left)).flatten(),
        ];
        watch.spend(MOVE_WORK * (allowed - left));
        Some(Self { cols, pivot: 0, orbitope: None, groups })
    }

    pub fn pivot(&self) -> usize {
        self.cols[self.pivot] as usize
    }

    /// The columns that the down child restricts, and those that the up child does.
    pub fn restricted(&self) -> [&[u32]; 2] {
        [&self.cols[self.pivot..], &self.cols[..=self.pivot]]
    }

    /// Permutes the integer values of `x`, a point of the node with this `group`, so that it lies
    /// in one of the children.
    pub fn arrange(&self, group: &Group, x: &mut [f64]) {
        if let Some(orbitope) = &self.orbitope {
            return orbitope.sort(x);
        }
        let ways = group.transversal(self.cols[0], usize::MAX).into_iter();
        let best =
            ways.reduce(
                |best, way| if x[way.0 as usize] > x[best.0 as usize] + 0.5 { way } else { best },
            );
        best.into_iter().for_each(|(_, way)| way.pull(x));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::Mip;
    use crate::mip::model::fixture::{BINARY, INF, cycle, mip, model, with_counter};

    fn branching(problem: &Mip, col: usize, x: &[f64]) -> (Arc<Group>, OrbitalBranching) {
        with_counter(|counter| {
            let group = detect(&model(problem), &mut counter.watch).unwrap();
            let node = (&problem.lp.cols[..], x);
            let branching = OrbitalBranching::new(&group, col, node, 1 << 30, &mut counter.watch);
            (group, branching.unwrap())
        })
    }

    #[test]
    fn a_cycle_has_one_orbit_until_a_branching_leaves_only_its_mirror() {
        let problem = cycle::<7>();
        for col in 0..7 {
            let (group, branching) = branching(&problem, col, &[0.5; 7]);
            assert_eq!(branching.restricted().map(<[u32]>::len), [7, 1]);
            let mut x = [1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0];
            branching.arrange(&group, &mut x);
            assert_eq!((x[col], problem.check_feasible(&x).unwrap().objective), (1.0, -2.0));
            let (next, mut mirror) = ((col as u32 + 1) % 7, [1, 6].map(|k| (col as u32 + k) % 7));
            mirror.sort_unstable();
            assert_eq!(branching.groups[1].as_ref().unwrap().orbit(next), Some(&mirror[..]));
        }
    }

    #[test]
    fn identical_items_are_branched_on_by_their_number() {
        let problem = mip([-1.0; 5], &[(-INF, [2.0; 5], 5.0)], [BINARY; 5]);
        let (group, branching) = branching(&problem, 1, &[0.0, 0.5, 1.0, 0.0, 1.0]);
        assert_eq!(branching.restricted(), [&[1, 0, 3][..], &[2, 4, 1]]);
        let orbits = |side: usize| {
            let mut orbits: Vec<_> = branching.groups[side].as_ref().unwrap().orbits().collect();
            orbits.sort_unstable();
            orbits
        };
        assert_eq!([orbits(0), orbits(1)], [[&[0, 1, 3][..], &[2, 4]], [&[0, 3], &[1, 2, 4]]]);
        let mut x = [1.0, 0.0, 0.0, 1.0, 0.0];
        branching.arrange(&group, &mut x);
        assert_eq!(x, [0.0, 0.0, 1.0, 0.0, 1.0]);
    }

    #[test]
    fn a_bound_spreads_over_its_orbit() {
        let (problem, fixed) = (cycle::<3>(), Bounds::new(0.0, 0.0));
        let bounds = [problem.lp.cols[0], fixed, problem.lp.cols[2]];
        assert_eq!(
            common_bounds(&branching(&problem, 0, &[0.5; 3]).0, &bounds),
            [(0, fixed), (2, fixed)]
        );
    }
}
