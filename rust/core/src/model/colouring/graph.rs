//! A problem as a coloured graph whose automorphisms are its symmetries.

use crate::model::Lp;
use crate::runtime::random::mix;
use crate::sparse::{Entry, SparseMatrix};

/// The vertices are the columns and then the rows, and each nonzero is an edge with its value.
pub(crate) struct Graph {
    pub edges: SparseMatrix,
    /// What a symmetry must keep of each vertex, and a hash of that.
    labels: Vec<[f64; 4]>,
    pub colours: Vec<u64>,
}

impl Graph {
    /// The graph of `lp`, whose matrix by row is `rows`.
    pub fn new(lp: &Lp, rows: &SparseMatrix, is_integer: impl Fn(usize) -> bool) -> Self {
        let (cols, count) = (lp.cols.len(), lp.cols.len() + lp.rows.len());
        let mut edges = SparseMatrix::with_capacity(count, count, 2 * lp.matrix.entries().len());
        for line in lp.matrix.lines() {
            edges.push_line(line.iter().map(|e| Entry::new(cols + e.index(), e.value())));
        }
        rows.lines().for_each(|line| edges.push_line(line.iter().copied()));
        let col_labels = lp.cols.iter().zip(&lp.cost).enumerate().map(|(j, (bounds, &cost))| {
            [bounds.lower, bounds.upper, cost, f64::from(u8::from(is_integer(j)))]
        });
        let row_labels = lp.rows.iter().map(|bounds| [bounds.lower, bounds.upper, 0.0, -1.0]);
        let labels: Vec<_> = col_labels.chain(row_labels).collect();
        let hash = |label: &[f64; 4]| label.iter().fold(1, |h, x| mix(h ^ (x + 0.0).to_bits()));
        Self { edges, colours: labels.iter().map(hash).collect(), labels }
    }

    /// Whether the permutation `image` is a symmetry. This is exact, so a collision of hashes can
    /// lose a symmetry but not make one up.
    pub fn is_kept_by(&self, image: &[u32]) -> bool {
        let mut values = vec![0.0; image.len()];
        image.iter().enumerate().filter(|&(v, &w)| v != w as usize).all(|(v, &w)| {
            let (from, to) = (self.edges.line(v), self.edges.line(w as usize));
            to.iter().for_each(|e| values[e.index()] = e.value());
            let agrees = from.iter().all(|e| values[image[e.index()] as usize] == e.value());
            to.iter().for_each(|e| values[e.index()] = 0.0);
            agrees && from.len() == to.len() && self.labels[v] == self.labels[w as usize]
        })
    }
}
