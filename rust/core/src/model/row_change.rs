//! Some rows of a problem leave, and others are appended.

use super::Bounds;
use crate::sparse::{Entry, SparseMatrix};

pub(crate) struct RowChange {
    /// The new index of each old row that stays.
    pub successor: Vec<Option<u32>>,
    /// The new rows, one line each, and their bounds.
    pub new: SparseMatrix,
    pub new_bounds: Vec<Bounds>,
    /// The entries of the new rows, one line for each column.
    pub border: SparseMatrix,
}

impl RowChange {
    /// For a problem of so many `cols`, whose old rows each are `kept` or not.
    pub fn new<'a>(
        cols: usize,
        kept: impl Iterator<Item = bool>,
        rows: impl Iterator<Item = (&'a [Entry], Bounds)>,
    ) -> Self {
        let mut indices = 0..;
        let successor = kept.map(|is_kept| is_kept.then(|| indices.next())?).collect();
        let (mut new, mut new_bounds) = (SparseMatrix::with_capacity(cols, 0, 0), Vec::new());
        for (entries, bounds) in rows {
            new.push_line(entries.iter().copied().filter(|e| e.value() != 0.0));
            new_bounds.push(bounds);
        }
        Self { successor, border: new.transpose(), new, new_bounds }
    }

    /// The rows before the first that leaves.
    pub fn unmoved(&self) -> usize {
        self.successor.iter().take_while(|row| row.is_some()).count()
    }

    /// Changes `items`, whose last ones belong to the old rows. The new rows get the items `new`.
    pub fn apply<T>(&self, items: &mut Vec<T>, new: impl IntoIterator<Item = T>) {
        let others = std::iter::repeat_n(true, items.len() - self.successor.len());
        let mut kept = others.chain(self.successor.iter().map(Option::is_some));
        items.retain(|_| kept.next() == Some(true));
        items.extend(new);
    }
}
