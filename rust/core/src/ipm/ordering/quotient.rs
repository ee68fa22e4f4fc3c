//! Minimum degree on the quotient graph (George and Liu, "The evolution of the minimum degree
//! ordering algorithm", 1989).
//!
//! An eliminated node becomes an *element*, which stands for the clique of its neighbours and
//! absorbs the elements that it touched. Nodes with the same neighbours are merged and leave
//! together. A node's degree is the exact number of other nodes that it reaches, directly or
//! through an element.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use super::Graph;

#[derive(Clone, Default)]
struct Node {
    /// The neighbours that no element covers; for an element, its clique.
    neighbours: Vec<u32>,
    elements: Vec<u32>,
    /// The nodes that this one stands for. Empty once it is eliminated or merged.
    members: Vec<u32>,
    degree: usize,
}

struct Quotient {
    nodes: Vec<Node>,
    /// The stamp of the last search that reached each node.
    seen: Vec<u64>,
    stamp: u64,
}

/// The nodes in the order of their elimination.
pub(super) fn minimum_degree(graph: &Graph) -> Vec<u32> {
    let size = graph.num_nodes();
    let mut nodes: Vec<Node> =
        (0..size as u32).map(|k| Node { members: vec![k], ..Node::default() }).collect();
    for (a, b) in graph.edges() {
        for (from, to) in [(a, b), (b, a)] {
            nodes[from as usize].neighbours.push(to);
            nodes[from as usize].degree += 1;
        }
    }
    let mut queue: BinaryHeap<_> =
        nodes.iter().zip(0u32..).map(|(node, k)| Reverse((node.degree, k))).collect();
    let mut quotient = Quotient { nodes, seen: vec![0; size], stamp: 0 };
    let mut order = Vec::with_capacity(size);
    while let Some(Reverse((degree, pivot))) = queue.pop() {
        let node = &mut quotient.nodes[pivot as usize];
        if node.members.is_empty() || node.degree != degree {
            continue;
        }
        order.append(&mut node.members);
        let mut clique = quotient.eliminate(pivot);
        quotient.merge_twins(&mut clique);
        quotient.nodes[pivot as usize].neighbours.clone_from(&clique);
        for k in clique {
            let mut degree = 0;
            quotient.reach(k, |_, weight| degree += weight);
            quotient.nodes[k as usize].degree = degree;
            queue.push(Reverse((degree, k)));
        }
    }
    order
}

impl Quotient {
    /// Visits each remaining node that `from` reaches, once, with the number of its members.
    fn reach(&mut self, from: u32, mut visit: impl FnMut(u32, usize)) {
        self.stamp += 1;
        self.seen[from as usize] = self.stamp;
        for &list in self.nodes[from as usize].elements.iter().chain([&from]) {
            for &k in &self.nodes[list as usize].neighbours {
                if std::mem::replace(&mut self.seen[k as usize], self.stamp) != self.stamp {
                    let weight = self.nodes[k as usize].members.len();
                    if weight > 0 {
                        visit(k, weight);
                    }
                }
            }
        }
    }

    /// Turns `pivot` into an element, and returns its clique.
    fn eliminate(&mut self, pivot: u32) -> Vec<u32> {
        let mut clique = Vec::new();
        self.reach(pivot, |k, _| clique.push(k));
        for absorbed in take(&mut self.nodes[pivot as usize].elements) {
            self.seen[absorbed as usize] = self.stamp;
            self.nodes[absorbed as usize].neighbours = Vec::new();
        }
        for &k in &clique {
            let node = &mut self.nodes[k as usize];
            let is_apart = |other: &u32| self.seen[*other as usize] != self.stamp;
            node.neighbours.retain(is_apart);
            node.elements.retain(is_apart);
            node.elements.push(pivot);
        }
        clique
    }

    /// Merges the nodes of `clique` that have the same neighbours and elements.
    fn merge_twins(&mut self, clique: &mut Vec<u32>) {
        // Both lists of every node keep one common order, so equal sets are equal lists.
        fn lists(node: &Node) -> (&[u32], &[u32]) {
            (&node.elements, &node.neighbours)
        }
        clique.iter().for_each(|&k| self.nodes[k as usize].neighbours.sort_unstable());
        clique.sort_by_key(|&k| lists(&self.nodes[k as usize]));
        clique.dedup_by(|&mut twin, &mut kept| {
            let same = lists(&self.nodes[twin as usize]) == lists(&self.nodes[kept as usize]);
            if same {
                let members = take(&mut self.nodes[twin as usize]).members;
                self.nodes[kept as usize].members.extend(members);
            }
            same
        });
    }
}
