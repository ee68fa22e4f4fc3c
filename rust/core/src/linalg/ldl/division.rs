//! The division of a factor's panels among threads.
//!
//! A panel's *parent* is the first panel that it updates, and it updates only its ancestors. So
//! subtrees that do not overlap, the *branches*, are independent. The panels above them are the
//! *trunk* (Geist and Ng, "Task scheduling for parallel sparse Cholesky factorization", 1989).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Structure;

/// The search for smaller branches ends once the largest is this part of a thread's work.
const FINEST_PART: usize = 8;

/// Branches below this part of a group's work are not spread one by one, but in their order, so
/// that neighbours in memory stay together.
const SMALL_PART: usize = 16;

pub(super) struct Division {
    pub parents: Vec<Option<u32>>,
    /// The panels of each group of branches, and those of the trunk, as ascending ranges.
    pub groups: Vec<Vec<Range<usize>>>,
    pub trunk: Vec<Range<usize>>,
}

impl Division {
    /// So many `groups` of about equal work for so many `threads`. The panels have these `works`.
    /// Threads can share a panel of the trunk that has more work than `large`.
    pub fn new(
        structure: &Structure,
        works: &[usize],
        large: usize,
        (threads, groups): (usize, usize),
    ) -> Self {
        let (mut parents, mut below) = (vec![None; works.len()], works.to_vec());
        for k in 0..works.len() {
            for source in structure.updates(k).iter().map(|update| update.source as usize) {
                if parents[source].is_none() {
                    (parents[source], below[k]) = (Some(k as u32), below[k] + below[source]);
                }
            }
        }
        let tree = Tree { structure, parents: &parents, works, below: &below };
        let is_trunk = tree.trunk(large, threads);
        let group_of = tree.groups(&is_trunk, groups);
        let (mut groups, mut trunk, mut start) = (vec![Vec::new(); groups], Vec::new(), 0);
        for run in group_of.chunk_by(|a, b| a == b) {
            run[0].map_or(&mut trunk, |group| &mut groups[group]).push(start..start + run.len());
            start += run.len();
        }
        Self { parents, groups, trunk }
    }
}

struct Tree<'a> {
    structure: &'a Structure,
    parents: &'a [Option<u32>],
    /// The work of each panel, and that of its subtree.
    works: &'a [usize],
    below: &'a [usize],
}

impl Tree<'_> {
    /// Whether each panel belongs to the trunk. The root of the largest branch goes there again and
    /// again, and the state that promises the least time is kept.
    fn trunk(&self, large: usize, threads: usize) -> Vec<bool> {
        let roots = (0..self.works.len()).filter(|&k| self.parents[k].is_none());
        let mut branches = BinaryHeap::from_iter(roots.map(|k| (self.below[k], k)));
        let (mut left, mut trunk_time) = (self.works.iter().sum::<usize>(), 0);
        let (mut order, mut best) = (Vec::new(), (usize::MAX, 0));
        loop {
            let (largest, k) = branches.pop().unwrap_or_default();
            let time = trunk_time + largest.max(left / threads + largest / 4);
            best = best.min((time, order.len()));
            if largest * threads * FINEST_PART <= left {
                break;
            }
            let sources = self.structure.updates(k).iter().map(|update| update.source as usize);
            let children = sources.filter(|&source| self.parents[source] == Some(k as u32));
            branches.extend(children.map(|child| (self.below[child], child)));
            trunk_time += self.works[k].min(large + self.works[k] / threads);
            left -= self.works[k];
            order.push(k);
        }
        let mut is_trunk = vec![false; self.works.len()];
        order[..best.1].iter().for_each(|&k| is_trunk[k] = true);
        is_trunk
    }

    /// The group of each panel that is not in the trunk.
    fn groups(&self, is_trunk: &[bool], groups: usize) -> Vec<Option<usize>> {
        let is_root =
            |&k: &usize| !is_trunk[k] && self.parents[k].is_none_or(|it| is_trunk[it as usize]);
        let roots = || (0..is_trunk.len()).filter(is_root);
        let goal = roots().map(|k| self.below[k]).sum::<usize>() / groups;
        let (mut large, small): (Vec<_>, Vec<_>) =
            roots().partition(|&k| self.below[k] * SMALL_PART > goal);
        large.sort_by_key(|&k| Reverse(self.below[k]));
        let (mut group_of, mut loads, mut group) = (vec![None; is_trunk.len()], vec![0; groups], 0);
        for k in large {
            let lightest = (0..groups).min_by_key(|&group| loads[group]).expect("there is a group");
            (group_of[k], loads[lightest]) = (Some(lightest), loads[lightest] + self.below[k]);
        }
        for k in small {
            group = (group..groups).find(|&group| loads[group] <= goal).unwrap_or(groups - 1);
            (group_of[k], loads[group]) = (Some(group), loads[group] + self.below[k]);
        }
        for k in (0..is_trunk.len()).rev() {
            group_of[k] = group_of[k].or_else(|| group_of[self.parents[k]? as usize]);
        }
        group_of
    }
}
