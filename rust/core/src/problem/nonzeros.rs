//! A problem's matrix, indexed by slots.
//!
//! Single edits need each nonzero linked to its twin in the crossing line. An edit of much of the
//! matrix would spend most of its time on those links, and a solve needs only the columns. So such
//! an edit leaves the columns *loose*, and the rows are made again when they are next needed.

use std::collections::TryReserveError;
use std::sync::{Mutex, OnceLock};

use super::Axis;
use crate::sparse::{CrossMatrix, Entry, Link, Lists};

pub(super) enum Nonzeros {
    Linked(CrossMatrix),
    Loose(Loose),
}

pub(super) struct Loose {
    cols: Lists<Link>,
    rows: usize,
    count: usize,
    /// The linked form, once somebody has read a row.
    linked: OnceLock<CrossMatrix>,
    /// Untouched memory, which is given up for that form. Reading a row cannot be refused.
    spare: Mutex<Vec<Link>>,
}

impl Default for Nonzeros {
    fn default() -> Self {
        Self::Linked(CrossMatrix::default())
    }
}

impl Clone for Nonzeros {
    fn clone(&self) -> Self {
        match self {
            Self::Linked(matrix) => Self::Linked(matrix.clone()),
            Self::Loose(loose) => Self::Linked(loose.link()),
        }
    }
}

impl Loose {
    fn link(&self) -> CrossMatrix {
        let columns =
            (0..self.cols.num_lists()).map(|j| self.cols.get(j).iter().map(|it| it.entry()));
        CrossMatrix::from_entries(self.rows, self.count, columns)
    }

    fn linked(&self) -> &CrossMatrix {
        self.linked.get_or_init(|| {
            drop(self.spare.lock().map(|mut spare| std::mem::take(&mut *spare)));
            self.link()
        })
    }
}

impl Nonzeros {
    pub fn count(&self) -> usize {
        match self {
            Self::Linked(matrix) => matrix.nonzeros(),
            Self::Loose(loose) => loose.count,
        }
    }

    /// The nonzeros of the row or column in `slot`.
    #[inline]
    pub fn line(&self, axis: Axis, slot: usize) -> &[Link] {
        match (self, axis) {
            (Self::Linked(matrix), Axis::Row) => matrix.row(slot),
            (Self::Linked(matrix), Axis::Col) => matrix.col(slot),
            (Self::Loose(loose), Axis::Row) => loose.linked().row(slot),
            (Self::Loose(loose), Axis::Col) => loose.cols.get(slot),
        }
    }

    /// The matrix, for single edits.
    #[inline]
    pub fn linked(&mut self) -> &mut CrossMatrix {
        if let Self::Loose(loose) = self {
            loose.linked();
            *self = Self::Linked(loose.linked.take().expect("it has just been made"));
        }
        let Self::Linked(matrix) = self else { unreachable!("it has been linked") };
        matrix
    }

    /// Appends so many empty rows or columns.
    pub fn try_append(&mut self, axis: Axis, count: usize) -> Result<(), TryReserveError> {
        match (self, axis) {
            (Self::Loose(loose), Axis::Row) if loose.linked.get().is_none() => loose.rows += count,
            (Self::Loose(loose), Axis::Col) if loose.linked.get().is_none() => {
                loose.cols.try_push_empty(count)?;
            }
            (nonzeros, _) => nonzeros.linked().try_push_empty(axis == Axis::Row, count)?,
        }
        Ok(())
    }

    /// Lets `change` edit the loose columns. It gets their number of nonzeros, and returns the new
    /// number.
    fn edit_loose(&mut self, change: impl FnOnce(&mut Lists<Link>, usize) -> usize) {
        let count = self.count();
        let (rows, mut cols) = match std::mem::take(self) {
            Self::Linked(matrix) => (matrix.num_rows(), matrix.into_columns()),
            Self::Loose(loose) => (loose.rows, loose.cols),
        };
        let count = change(&mut cols, count);
        let spare = Mutex::new(Vec::with_capacity(2 * (count + rows + cols.num_lists())));
        *self = Self::Loose(Loose { cols, rows, count, linked: OnceLock::new(), spare });
    }

    /// Drops the rows, ahead of an edit of much of the matrix.
    pub fn loosen(&mut self) {
        self.edit_loose(|_, count| count);
    }

    /// Removes the nonzeros of the many lines in `slots`, of which the `axis` has `width`.
    pub fn clear_many(&mut self, axis: Axis, slots: impl Iterator<Item = usize>, width: usize) {
        self.edit_loose(|cols, mut count| {
            if axis == Axis::Col {
                for j in slots {
                    count -= cols.len(j);
                    cols.clear(j);
                }
                return count;
            }
            let mut stays = vec![true; width];
            slots.for_each(|i| stays[i] = false);
            (0..cols.num_lists()).map(|j| cols.retain(j, |link| stays[link.index()])).sum()
        });
    }

    /// Gives many empty `lines`, each in its slot, their entries. At most `most` are not zero.
    pub fn fill_many<L: Iterator<Item = Entry>>(
        &mut self,
        axis: Axis,
        lines: impl Iterator<Item = (usize, L)> + Clone,
        most: usize,
    ) {
        let lines = lines.map(|(slot, entries)| (slot, entries.filter(|e| e.value() != 0.0)));
        self.edit_loose(|cols, mut count| {
            if axis == Axis::Col {
                cols.reserve_pool(most);
                for (j, entries) in lines {
                    cols.replace_list(j, entries.map(Link::from));
                    count += cols.len(j);
                }
                return count;
            }
            let mut ends = vec![0; cols.num_lists()];
            lines.clone().flat_map(|it| it.1).for_each(|e| ends[e.index()] += 1);
            cols.lengthen(&mut ends);
            for (i, entries) in lines {
                for e in entries {
                    let end = &mut ends[e.index()];
                    cols.pool_mut()[*end as usize] = Entry::new(i, e.value()).into();
                    *end += 1;
                }
            }
            cols.pool().len()
        });
    }
}
