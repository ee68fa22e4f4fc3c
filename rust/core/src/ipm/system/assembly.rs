//! The entries of the system's matrix, arranged so that each column is formed in one pass.

use super::layout::Layout;
use crate::ipm::form::StandardForm;
use crate::linalg::ordering::group;
use crate::sparse::Entry;

/// The part of an eliminated column from one of its entries to its end.
#[derive(Clone, Copy, Default)]
struct Tail {
    column: u32,
    from: u32,
    to: u32,
}

/// All indices of nodes are places in the factorization.
pub(super) struct Assembly {
    /// The eliminated columns, each sorted by node.
    entries: Vec<Entry>,
    /// For each node, the tails that begin at it.
    tails: (Vec<u32>, Vec<Tail>),
    /// For each node, the entries of kept columns that join it to later nodes.
    links: (Vec<u32>, Vec<Entry>),
}

impl Assembly {
    pub fn new(form: &StandardForm, layout: &Layout) -> Self {
        let (row_places, kept_places) = layout.analysis.places.split_at(form.num_rows());
        let placed = |e: &Entry| Entry::new(row_places[e.index()] as usize, e.value());
        let mut entries = Vec::with_capacity(form.columns.entries().len());
        let mut tails = Vec::with_capacity(entries.capacity());
        let mut kept = layout.kept.iter().peekable();
        for (j, line) in form.columns.lines().enumerate() {
            if kept.next_if_eq(&&j).is_none() {
                let start = entries.len();
                entries.extend(line.iter().map(placed));
                entries[start..].sort_unstable_by_key(|e| e.index());
                let (column, to) = (j as u32, entries.len() as u32);
                tails.extend((start as u32..to).map(|from| Tail { column, from, to }));
            }
        }
        let nodes = layout.analysis.places.len();
        let tails =
            group(nodes, || entries.iter().zip(&tails).map(|(e, &t)| (e.index() as u32, t)));
        let links = group(nodes, || {
            layout.kept.iter().zip(kept_places).flat_map(|(&j, &own)| {
                form.columns.line(j).iter().map(placed).map(move |e| {
                    let other = e.index() as u32;
                    (own.min(other), Entry::new(own.max(other) as usize, e.value()))
                })
            })
        });
        Self { entries, tails, links }
    }

    /// Adds to `column[places[i]]` the entry between `node` and each node `i` that is not earlier.
    /// `weights` is the diagonal of `H^-1`.
    #[inline]
    pub fn form(&self, node: usize, weights: &[f64], column: &mut [f64], places: &[u32]) {
        fn of<T>((starts, items): &(Vec<u32>, Vec<T>), node: usize) -> &[T] {
            &items[starts[node] as usize..starts[node + 1] as usize]
        }
        let mut diagonal = 0.0;
        for tail in of(&self.tails, node) {
            let entries = &self.entries[tail.from as usize..tail.to as usize];
            let factor = weights[tail.column as usize] * entries[0].value();
            diagonal += factor * entries[0].value();
            for e in &entries[1..] {
                column[places[e.index()] as usize] += factor * e.value();
            }
        }
        column[places[node] as usize] += diagonal;
        for e in of(&self.links, node) {
            column[places[e.index()] as usize] += e.value();
        }
    }
}
