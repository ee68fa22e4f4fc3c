//! Greedy orderings on the quotient graph (George and Liu, "The evolution of the minimum degree
//! ordering algorithm", 1989).
//!
//! An eliminated node becomes an *element*, which stands for the clique of its neighbours and
//! absorbs the elements that it touched. Nodes with the same neighbours are merged and leave
//! together. A node's degree is the number of other nodes that it reaches, directly or through an
//! element.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::{replace, take};

use super::Graph;

/// The measure that is least for the next node to be eliminated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Score {
    /// The exact degree.
    Degree,
    /// The edges that its elimination would add beyond the newest clique that it is in, by the
    /// approximate degree, over the root of the number of nodes that leave with it (Rothberg and
    /// Eisenstat, "Node selection strategies for bottom-up sparse matrix ordering", 1998).
    Fill,
}

#[derive(Clone, Default)]
struct Lists {
    /// The neighbours that no element covers, in ascending order; for an element, its clique.
    neighbours: Vec<u32>,
    /// In the order of their elimination.
    elements: Vec<u32>,
    /// The other nodes that this one stands for.
    twins: Vec<u32>,
}

struct Quotient {
    lists: Vec<Lists>,
    /// How many nodes each one stands for. Zero once it is eliminated or merged.
    weights: Vec<u32>,
    /// The weight of each element's clique, and of its part outside the newest clique.
    sizes: Vec<(u32, u32)>,
    /// The stamp of the last search that reached each node.
    seen: Vec<u64>,
    stamp: u64,
}

/// The nodes in the order of their elimination. Those with more than `dense` neighbours come last.
pub(super) fn order(graph: &Graph, score: Score, dense: usize) -> Vec<u32> {
    let size = graph.num_nodes();
    let mut quotient = Quotient::new(graph, dense);
    let (sparse, last): (Vec<u32>, _) =
        (0..size as u32).partition(|&k| quotient.weights[k as usize] > 0);
    let first_key = |lists: &Lists| key(score, lists.neighbours.len(), 0, 1);
    let mut keys: Vec<u32> = quotient.lists.iter().map(first_key).collect();
    let mut queue: BinaryHeap<_> = sparse.iter().map(|&k| Reverse((keys[k as usize], k))).collect();
    let mut order = Vec::with_capacity(size);
    while let Some(Reverse((least, pivot))) = queue.pop() {
        if quotient.weights[pivot as usize] == 0 || keys[pivot as usize] != least {
            continue;
        }
        order.push(pivot);
        order.append(&mut quotient.lists[pivot as usize].twins);
        for (k, outside) in quotient.eliminate(pivot) {
            let weight = quotient.weights[k as usize];
            let inside = (quotient.sizes[pivot as usize].0 - weight) as usize;
            let degree = match score {
                Score::Degree => quotient.degree(k),
                Score::Fill => (inside + outside).min(sparse.len() - order.len() - weight as usize),
            };
            let key = key(score, degree, inside, weight);
            if replace(&mut keys[k as usize], key) != key {
                queue.push(Reverse((key, k)));
            }
        }
    }
    order.extend(last);
    order
}

/// The score of a node that stands for `weight` nodes, and has `joined` neighbours in one clique.
fn key(score: Score, degree: usize, joined: usize, weight: u32) -> u32 {
    let pairs = |count: usize| count * count.saturating_sub(1) / 2;
    match score {
        Score::Degree => degree as u32,
        // The bits of floats that are not negative have the order of their values.
        Score::Fill => ((pairs(degree) - pairs(joined)) as f32 / (weight as f32).sqrt()).to_bits(),
    }
}

impl Quotient {
    fn new(graph: &Graph, dense: usize) -> Self {
        let size = graph.num_nodes();
        let degrees = graph.degrees();
        let weights: Vec<u32> = degrees.iter().map(|&degree| u32::from(degree <= dense)).collect();
        let room = |degree| Lists { neighbours: Vec::with_capacity(degree), ..Lists::default() };
        let mut lists: Vec<Lists> = degrees.into_iter().map(room).collect();
        for (a, b) in graph.edges().filter(|&(a, b)| weights[a as usize] * weights[b as usize] > 0)
        {
            lists[a as usize].neighbours.push(b);
            lists[b as usize].neighbours.push(a);
        }
        lists.iter_mut().for_each(|lists| lists.neighbours.sort_unstable());
        Self { lists, weights, sizes: vec![(0, 0); size], seen: vec![0; size], stamp: 0 }
    }

    /// Visits each remaining node that `from` reaches, once, with its weight.
    fn reach(&mut self, from: u32, mut visit: impl FnMut(u32, u32)) {
        self.stamp += 1;
        self.seen[from as usize] = self.stamp;
        for &list in self.lists[from as usize].elements.iter().chain([&from]) {
            for &k in &self.lists[list as usize].neighbours {
                let weight = self.weights[k as usize];
                if weight > 0 && replace(&mut self.seen[k as usize], self.stamp) != self.stamp {
                    visit(k, weight);
                }
            }
        }
    }

    fn degree(&mut self, node: u32) -> usize {
        let mut degree = 0;
        self.reach(node, |_, weight| degree += weight as usize);
        degree
    }

    /// Turns `pivot` into an element. Returns each node of its clique, with an upper bound on the
    /// neighbours that it has outside the clique.
    fn eliminate(&mut self, pivot: u32) -> Vec<(u32, usize)> {
        let (mut clique, mut size) = (Vec::new(), 0);
        self.reach(pivot, |k, weight| {
            clique.push((k, 0));
            size += weight;
        });
        self.weights[pivot as usize] = 0;
        for absorbed in take(&mut self.lists[pivot as usize].elements) {
            (self.lists[absorbed as usize], self.sizes[absorbed as usize]) = Default::default();
        }
        self.measure_elements(&clique);
        for (k, outside) in &mut clique {
            *outside = self.prune(*k);
            self.lists[*k as usize].elements.push(pivot);
        }
        self.merge_twins(&mut clique);
        self.lists[pivot as usize].neighbours = clique.iter().map(|&(k, _)| k).collect();
        self.sizes[pivot as usize].0 = size;
        clique
    }

    /// Finds how much of each element that touches `clique` lies outside it.
    fn measure_elements(&mut self, clique: &[(u32, usize)]) {
        for &(k, _) in clique {
            for &element in &self.lists[k as usize].elements {
                let (size, outside) = &mut self.sizes[element as usize];
                if replace(&mut self.seen[element as usize], self.stamp) != self.stamp {
                    *outside = *size;
                }
                *outside = outside.saturating_sub(self.weights[k as usize]);
            }
        }
    }

    /// Drops from the lists of `node` what the newest clique covers, and sums up the rest.
    fn prune(&mut self, node: u32) -> usize {
        let (lists, mut sum) = (&mut self.lists[node as usize], 0);
        let mut counts = |weight: u32| {
            sum += weight as usize;
            weight > 0
        };
        lists.elements.retain(|&element| counts(self.sizes[element as usize].1));
        let is_outside = |k: u32| self.seen[k as usize] != self.stamp;
        lists.neighbours.retain(|&k| counts(u32::from(is_outside(k)) * self.weights[k as usize]));
        sum
    }

    /// Merges the nodes of `clique` that have the same neighbours and elements.
    fn merge_twins(&mut self, clique: &mut Vec<(u32, usize)>) {
        fn both(lists: &Lists) -> (&[u32], &[u32]) {
            (&lists.elements, &lists.neighbours)
        }
        clique.sort_unstable_by(|a, b| {
            let lists = |k: u32| both(&self.lists[k as usize]);
            a.1.cmp(&b.1).then_with(|| (lists(a.0), a.0).cmp(&(lists(b.0), b.0)))
        });
        clique.dedup_by(|twin, kept| {
            let (same_sum, twin, kept) = (twin.1 == kept.1, twin.0 as usize, kept.0 as usize);
            let same = same_sum && both(&self.lists[twin]) == both(&self.lists[kept]);
            if same {
                let twins = take(&mut self.lists[twin]).twins;
                self.lists[kept].twins.extend(twins.into_iter().chain([twin as u32]));
                self.weights[kept] += take(&mut self.weights[twin]);
            }
            same
        });
    }
}
