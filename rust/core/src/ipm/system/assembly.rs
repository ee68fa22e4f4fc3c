//! The entries below the diagonal of the system's matrix, arranged so that each column is formed in
//! one pass.

use super::Kept;
use crate::linalg::ordering::group;
use crate::sparse::{Entry, SparseMatrix};

/// An eliminated column's entry `value`, and where its entries at later nodes are.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Tail {
    value: f64,
    column: u32,
    from: u32,
    to: u32,
}

/// All indices of nodes are places in the factorization.
pub(super) struct Assembly {
    /// The eliminated columns without their first entries, each sorted by node.
    entries: Vec<Entry>,
    /// For each node, the tails that begin at it.
    tails: (Vec<u32>, Vec<Tail>),
    /// For each node, the entries of kept columns that join it to later nodes.
    links: (Vec<u32>, Vec<Entry>),
}

impl Assembly {
    /// The rows of the sorted `columns` have the ascending `places`.
    pub fn new(columns: &SparseMatrix, places: &[u32], eliminated: &[u32], kept: &[Kept]) -> Self {
        let placed = |e: &Entry| Entry::new(places[e.index()] as usize, e.value());
        let lines = || eliminated.iter().map(|&j| (j, columns.line(j as usize)));
        let rests = || lines().map(|(_, line)| line.get(1..).unwrap_or_default());
        let mut entries = Vec::with_capacity(rests().map(<[_]>::len).sum());
        rests().for_each(|rest| entries.extend(rest.iter().map(placed)));
        let nodes = places.len() + kept.len();
        let tails = group(nodes, || {
            let mut to = 0;
            lines().flat_map(move |(column, line)| {
                let start = to;
                to += line.len().saturating_sub(1) as u32;
                line.iter().zip(start..to).map(move |(e, from)| {
                    (places[e.index()], Tail { value: e.value(), column, from, to })
                })
            })
        });
        let links = group(nodes, || {
            kept.iter().flat_map(|&Kept { column, place }| {
                columns.line(column as usize).iter().map(placed).map(move |e| {
                    let other = e.index() as u32;
                    (place.min(other), Entry::new(place.max(other) as usize, e.value()))
                })
            })
        });
        Self { entries, tails, links }
    }

    /// Adds to `column[places[i]]` the entry between `node` and each later node `i`. `weights` is
    /// the diagonal of `H^-1`.
    #[inline]
    pub fn form(&self, node: usize, weights: &[f64], column: &mut [f64], places: &[u32]) {
        fn of<T>((starts, items): &(Vec<u32>, Vec<T>), node: usize) -> &[T] {
            &items[starts[node] as usize..starts[node + 1] as usize]
        }
        for tail in of(&self.tails, node) {
            let factor = weights[tail.column as usize] * tail.value;
            for e in &self.entries[tail.from as usize..tail.to as usize] {
                column[places[e.index()] as usize] += factor * e.value();
            }
        }
        for e in of(&self.links, node) {
            column[places[e.index()] as usize] += e.value();
        }
    }
}
