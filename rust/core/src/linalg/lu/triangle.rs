//! A unit triangular matrix, stored by column and by row, that can grow and shrink, and take
//! those changes back.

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
        if k / 64 == self.occupied.len() {
            self.occupied.push(0);
        }
        self.occupied[k / 64] |= u64::from(self.lists.len(k) > 0) << (k % 64);
    }

    /// Appends a line here, and its entries to the lines of `crossing`.
    fn push_crossing(&mut self, crossing: &mut Self, line: impl IntoIterator<Item = Entry>) {
        let k = self.lists.num_lists();
        self.push_line(line);
        if crossing.lists.num_lists() == k {
            crossing.push_line([]);
        }
        for e in self.lists.get(k) {
            crossing.lists.push(e.index(), Entry::new(k, e.value()));
            crossing.occupied[e.index() / 64] |= 1 << (e.index() % 64);
        }
    }

    /// Takes back [`Self::push_crossing`]. The empty last line of `crossing` stays, so that its
    /// place serves again.
    fn pop_crossing(&mut self, crossing: &mut Self) {
        let k = self.lists.num_lists() - 1;
        for e in self.lists.get(k) {
            let len = crossing.lists.len(e.index()) - 1;
            crossing.lists.set_len(e.index(), len);
            crossing.occupied[e.index() / 64] &= !(u64::from(len == 0) << (e.index() % 64));
        }
        self.lists.pop_list();
        self.occupied[k / 64] &= !(1 << (k % 64));
    }

    /// Empties line `k`, and takes its entries out of the lines of `crossing`. `removals` gets the
    /// place that each has had there, and then their number.
    fn remove_line(&mut self, crossing: &mut Self, k: usize, removals: &mut Vec<u32>) {
        for e in self.lists.get(k) {
            // The columns that leave the basis are often recent ones, which stand last.
            let place = crossing.lists.get(e.index()).iter().rposition(|e| e.index() == k);
            let place = place.expect("both orders hold each entry");
            crossing.lists.swap_remove(e.index(), place);
            removals.push(place as u32);
        }
        removals.push(self.lists.len(k) as u32);
        self.lists.clear(k);
        self.occupied[k / 64] &= !(1 << (k % 64));
    }

    /// Takes back [`Self::remove_line`].
    fn restore_line(&mut self, crossing: &mut Self, k: usize, removals: &mut Vec<u32>) {
        let len = removals.pop().expect("a line has been removed") as usize;
        self.lists.set_len(k, len);
        self.occupied[k / 64] |= u64::from(len > 0) << (k % 64);
        for (e, place) in self.lists.get(k).iter().zip(removals.drain(removals.len() - len..)) {
            crossing.lists.push(e.index(), Entry::new(k, e.value()));
            let line = crossing.lists.get_mut(e.index());
            line.swap(place as usize, line.len() - 1);
            crossing.occupied[e.index() / 64] |= 1 << (e.index() % 64);
        }
    }
}

/// A unit triangle, lower or upper, indexed by step.
#[derive(Clone, Debug, Default)]
pub(super) struct Triangle {
    pub by_col: Lines,
    pub by_row: Lines,
    row_counts: Vec<u32>,
    /// What [`Lines::restore_line`] needs for each removed line.
    removals: Vec<u32>,
}

impl Triangle {
    /// Starts a new triangle, to be given through [`Self::fill_col`] and [`Self::finish`].
    pub fn reset(&mut self) {
        self.by_col.lists.reset();
        self.by_col.occupied.clear();
        self.removals.clear();
    }

    /// Gives the next column of a new triangle.
    #[inline]
    pub fn fill_col(&mut self, col: impl IntoIterator<Item = Entry>) {
        self.by_col.push_line(col);
    }

    /// Derives the rows of a new triangle, with the capacity for `spare` later entries in each.
    pub fn finish(&mut self, spare: u32) {
        let (cols, rows) = (&self.by_col.lists, &mut self.by_row);
        let size = cols.num_lists();
        self.row_counts.clear();
        self.row_counts.resize(size, 0);
        for e in cols.pool() {
            self.row_counts[e.index()] += 1;
        }
        rows.lists.lay_out(self.row_counts.iter().map(|count| count + spare));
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

    /// Appends a step to a lower triangle.
    pub fn push_row(&mut self, row: impl IntoIterator<Item = Entry>) {
        self.by_row.push_crossing(&mut self.by_col, row);
    }

    /// Appends a step to an upper triangle.
    pub fn push_col(&mut self, col: impl IntoIterator<Item = Entry>) {
        self.by_col.push_crossing(&mut self.by_row, col);
    }

    /// Takes back [`Self::push_row`].
    pub fn pop_row(&mut self) {
        self.by_row.pop_crossing(&mut self.by_col);
    }

    /// Takes back [`Self::push_col`].
    pub fn pop_col(&mut self) {
        self.by_col.pop_crossing(&mut self.by_row);
    }

    /// Empties the row and the column of `step`.
    pub fn remove_step(&mut self, step: usize) {
        self.by_col.remove_line(&mut self.by_row, step, &mut self.removals);
        self.by_row.remove_line(&mut self.by_col, step, &mut self.removals);
    }

    /// Takes back [`Self::remove_step`].
    pub fn restore_step(&mut self, step: usize) {
        self.by_row.restore_line(&mut self.by_col, step, &mut self.removals);
        self.by_col.restore_line(&mut self.by_row, step, &mut self.removals);
    }
}
