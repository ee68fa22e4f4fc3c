//! A unit triangular matrix, stored by column and by row, that can grow and shrink.

use crate::sparse::{Entry, Lists, for_each_bit};

/// The off-diagonal entries of a triangle, in one of the two orders.
#[derive(Clone, Debug, Default)]
pub(super) struct Lines {
    pub lists: Lists<Entry>,
    /// One bit for each line, clear only if the line is empty. Sweeps pass over those unseen.
    pub occupied: Vec<u64>,
}

impl Lines {
    fn push_line(&mut self, line: impl IntoIterator<Item = Entry>) {
        let k = self.lists.num_lists();
        self.lists.push_list(line);
        if k.is_multiple_of(64) {
            self.occupied.push(0);
        }
        self.occupied[k / 64] |= u64::from(self.lists.len(k) > 0) << (k % 64);
    }

    /// Appends a line here, and its entries to the lines of `crossing`.
    fn push_crossing(&mut self, crossing: &mut Self, line: impl IntoIterator<Item = Entry>) {
        let k = self.lists.num_lists();
        self.push_line(line);
        crossing.push_line([]);
        for e in self.lists.get(k) {
            crossing.lists.push(e.index(), Entry::new(k, e.value()));
            crossing.occupied[e.index() / 64] |= 1 << (e.index() % 64);
        }
    }

    /// Empties line `k`, and takes its entries out of the lines of `crossing`.
    fn remove_line(&mut self, crossing: &mut Self, k: usize) {
        for e in self.lists.get(k) {
            // The columns that leave the basis are often recent ones, which stand last.
            let place = crossing.lists.get(e.index()).iter().rposition(|e| e.index() == k);
            crossing.lists.swap_remove(e.index(), place.expect("both orders hold each entry"));
        }
        self.lists.clear(k);
        self.occupied[k / 64] &= !(1 << (k % 64));
    }
}

/// A unit triangle, lower or upper, indexed by step.
#[derive(Clone, Debug, Default)]
pub(super) struct Triangle {
    pub by_col: Lines,
    pub by_row: Lines,
    row_counts: Vec<u32>,
}

impl Triangle {
    /// Starts a new triangle, to be given through [`Self::fill_col`] and [`Self::finish`].
    pub fn reset(&mut self) {
        self.by_col.lists.reset();
        self.by_col.occupied.clear();
    }

    /// Gives the next column of a new triangle.
    #[inline]
    pub fn fill_col(&mut self, col: impl IntoIterator<Item = Entry>) {
        self.by_col.push_line(col);
    }

    /// Derives the rows of a new triangle, leaving `room` in each for later entries.
    pub fn finish(&mut self, room: u32) {
        let (cols, rows) = (&self.by_col.lists, &mut self.by_row);
        let size = cols.num_lists();
        self.row_counts.clear();
        self.row_counts.resize(size, 0);
        for e in cols.pool() {
            self.row_counts[e.index()] += 1;
        }
        rows.lists.lay_out(self.row_counts.iter().map(|count| count + room));
        for (w, &word) in self.by_col.occupied.iter().enumerate() {
            for_each_bit(w, word, |k| {
                for e in cols.get(k) {
                    rows.lists.push(e.index(), Entry::new(k, e.value()));
                }
            });
        }
        rows.occupied.clear();
        rows.occupied.extend(self.row_counts.chunks(64).map(|counts| {
            counts.iter().enumerate().fold(0, |word, (bit, &n)| word | u64::from(n > 0) << bit)
        }));
    }

    /// The entries off the diagonal of a triangle that has not been updated.
    pub fn nonzeros(&self) -> usize {
        self.by_col.lists.pool().len()
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        for (lines, source) in
            [(&mut self.by_col, &other.by_col), (&mut self.by_row, &other.by_row)]
        {
            lines.lists.copy_from(&source.lists);
            lines.occupied.clone_from(&source.occupied);
        }
    }

    /// Appends a step to a lower triangle.
    pub fn push_row(&mut self, row: impl IntoIterator<Item = Entry>) {
        self.by_row.push_crossing(&mut self.by_col, row);
    }

    /// Appends a step to an upper triangle.
    pub fn push_col(&mut self, col: impl IntoIterator<Item = Entry>) {
        self.by_col.push_crossing(&mut self.by_row, col);
    }

    /// Empties the row and the column of `step`.
    pub fn remove_step(&mut self, step: usize) {
        self.by_col.remove_line(&mut self.by_row, step);
        self.by_row.remove_line(&mut self.by_col, step);
    }
}
