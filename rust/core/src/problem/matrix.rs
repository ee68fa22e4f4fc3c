//! Edits of the matrix and of its dimensions.

use super::lines::Lines;
use super::nonzeros::Nonzeros;
use super::room::{check_room_to_build, require};
use super::{Axis, EditError, Line, MAX_LINES, MAX_NONZEROS, Problem};
use crate::model::Status;
use crate::sparse::{CrossMatrix, Entry, Link, SparseMatrix};

/// A line keeps the room of nonzeros that it has lost. The matrix is packed once it has lost this
/// many times its size, which bounds the waste and costs a constant for each nonzero removed.
const CHURN_BEFORE_PACKING: usize = 4;

/// An edit pays for making the rows again if it has `LEAST_BULK_NONZEROS` nonzeros, plus the
/// matrix's size divided by `BULK_DIVISOR`.
const BULK_DIVISOR: usize = 8;
const LEAST_BULK_NONZEROS: usize = 1000;

impl Problem {
    /// The number of nonzeros in the matrix.
    pub fn nonzeros(&self) -> usize {
        self.matrix.count()
    }

    /// Appends `count` empty rows, which are free, or columns, which are fixed at zero.
    pub fn append(&mut self, axis: Axis, count: usize) -> Result<(), EditError> {
        if count > MAX_LINES - self.count(axis) {
            return Err(EditError::TooManyLines);
        }
        let reserved = self.along_mut(axis).try_reserve(count);
        if reserved.and_then(|fresh| self.matrix.try_append(axis, fresh)).is_err() {
            self.along_mut(axis).shrink_to_fit();
            return Err(EditError::OutOfMemory);
        }
        self.along_mut(axis).append(count, Line::new(axis));
        self.note_reshape(axis == Axis::Row && count > 0);
        Ok(())
    }

    /// Deletes the rows or columns at `positions`. The others keep their order.
    pub fn remove(&mut self, axis: Axis, positions: &[usize]) -> Result<(), EditError> {
        check_positions(positions, self.count(axis))?;
        self.forget_lines(axis, positions);
        if !positions.is_empty() {
            self.note_reshape(
                axis == Axis::Row || positions.iter().any(|&j| self.meets_basis(axis, j)),
            );
        }
        let before = self.nonzeros();
        if self.is_bulk_edit(before / self.count(axis).max(1) * positions.len()) {
            let lines = &self.lines[axis as usize];
            self.matrix.clear_many(
                axis,
                positions.iter().map(|&k| lines.slot(k)),
                lines.num_slots(),
            );
            self.discarded += before - self.nonzeros();
        } else {
            positions.iter().for_each(|&position| self.clear(axis, position));
        }
        self.along_mut(axis).remove(positions);
        self.basic.ray = None;
        self.pack_if_wasteful();
        Ok(())
    }

    /// Whether an edit of so many `nonzeros` is quicker without the rows, and there is memory to
    /// make them again.
    pub(super) fn is_bulk_edit(&self, nonzeros: usize) -> bool {
        nonzeros >= LEAST_BULK_NONZEROS + (self.nonzeros() + self.slots()) / BULK_DIVISOR
            && check_room_to_build(self.slots(), self.nonzeros() + nonzeros, 0).is_ok()
    }

    /// The nonzeros of a row or column, indexed by the positions of the lines that cross it.
    pub fn entries(&self, axis: Axis, position: usize) -> impl ExactSizeIterator<Item = Entry> {
        let crossing = self.along(axis.crossing());
        let links = self.links(axis, position).iter();
        links.map(|link| Entry::new(crossing.position(link.index()), link.value()))
    }

    /// Replaces the nonzeros of a row or column. Zeros among `values` are not stored.
    pub fn set_entries(
        &mut self,
        axis: Axis,
        position: usize,
        indices: &[usize],
        values: &[f64],
    ) -> Result<(), EditError> {
        check_coefficients(values, indices.len())?;
        check_positions(indices, self.count(axis.crossing()))?;
        if self.nonzeros() - self.links(axis, position).len() + values.len() > MAX_NONZEROS {
            return Err(EditError::TooManyNonzeros);
        }
        self.check_room_to_insert(values.len())?;
        let met_basis = self.meets_basis(axis, position);
        self.note_entries(axis, position);
        self.clear(axis, position);
        for (&index, &value) in indices.iter().zip(values) {
            match axis {
                Axis::Row => self.insert(position, index, value),
                Axis::Col => self.insert(index, position, value),
            }
        }
        self.inserted += values.len();
        self.note_reshape(met_basis || self.meets_basis(axis, position));
        self.pack_if_wasteful();
        Ok(())
    }

    /// The nonzeros that a row or column with `values` at `indices` would have.
    pub fn checked_entries(
        &self,
        axis: Axis,
        indices: &[usize],
        values: &[f64],
    ) -> Result<Vec<Entry>, EditError> {
        check_coefficients(values, indices.len())?;
        check_positions(indices, self.count(axis.crossing()))?;
        let entries = indices.iter().zip(values).map(|(&k, &value)| Entry::new(k, value));
        Ok(entries.filter(|e| e.value() != 0.0).collect())
    }

    pub(super) fn check_triplets(
        &self,
        rows: &[usize],
        cols: &[usize],
        values: &[f64],
    ) -> Result<(), EditError> {
        check_coefficients(values, rows.len())?;
        if cols.len() != rows.len() {
            return Err(EditError::Shape);
        }
        check_range(rows, self.count(Axis::Row))?;
        check_range(cols, self.count(Axis::Col))
    }

    /// Replaces the matrix by the one with `values[k]` in row `rows[k]` and column `cols[k]`.
    pub fn set_triplets(
        &mut self,
        rows: &[usize],
        cols: &[usize],
        values: &[f64],
    ) -> Result<(), EditError> {
        self.check_triplets(rows, cols, values)?;
        check_room_to_build(self.slots(), values.len(), 0)?;
        self.close_gaps();
        let [row_lines, col_lines] = &self.lines;

        let mut starts = vec![0; col_lines.num_slots() + 1];
        for &j in cols {
            starts[col_lines.slot(j) + 1] += 1;
        }
        for slot in 1..starts.len() {
            starts[slot] += starts[slot - 1];
        }
        let mut next = starts.clone();
        let mut places = vec![0_u32; values.len()];
        for (place, &j) in cols.iter().enumerate() {
            let next = &mut next[col_lines.slot(j)];
            places[*next] = place as u32;
            *next += 1;
        }

        let matrix = collect_columns(row_lines.num_slots(), &starts, |k| {
            let place = places[k] as usize;
            Entry::new(row_lines.slot(rows[place]), values[place])
        })
        .map_err(|k| EditError::Duplicate(places[k] as usize))?;
        (self.matrix, self.inserted, self.discarded) = (Nonzeros::Linked(matrix), 0, 0);
        self.optimum = None;
        let has_basic_col = self.lines(Axis::Col).any(|col| col.status == Status::Basic);
        self.note_reshape(has_basic_col);
        Ok(())
    }

    /// Orders the nonzeros of every row and every column by position.
    pub fn sort_matrix(&mut self) {
        let rows = self.columns().transpose();
        for slot in 0..self.along(Axis::Row).num_slots() {
            self.matrix.linked().clear_row(slot);
        }
        for (i, row) in rows.lines().enumerate() {
            for e in row {
                self.insert(i, e.index(), e.value());
            }
        }
    }

    /// The matrix by column, indexed by positions.
    pub fn columns(&self) -> SparseMatrix {
        let (rows, cols) = (self.count(Axis::Row), self.count(Axis::Col));
        let mut columns = SparseMatrix::with_capacity(rows, cols, self.nonzeros());
        for j in 0..cols {
            columns.push_line(self.entries(Axis::Col, j));
        }
        columns
    }

    /// Prepares for a pass over the whole matrix, which asks for many positions.
    pub(super) fn close_gaps(&mut self) {
        self.lines.iter_mut().for_each(Lines::close_gaps);
    }

    fn links(&self, axis: Axis, position: usize) -> &[Link] {
        self.matrix.line(axis, self.along(axis).slot(position))
    }

    pub(super) fn insert(&mut self, i: usize, j: usize, value: f64) {
        if value != 0.0 {
            let [rows, cols] = &self.lines;
            self.matrix.linked().insert(rows.slot(i), cols.slot(j), value);
        }
    }

    fn clear(&mut self, axis: Axis, position: usize) {
        self.discarded += self.links(axis, position).len();
        let slot = self.along(axis).slot(position);
        match axis {
            Axis::Row => self.matrix.linked().clear_row(slot),
            Axis::Col => self.matrix.linked().clear_col(slot),
        }
    }

    /// Whether this is a basic column, or a row with a nonzero in one, of a factorized basis.
    pub(super) fn meets_basis(&self, axis: Axis, position: usize) -> bool {
        let is_basic = |j| self.line(Axis::Col, j).status == Status::Basic;
        self.factorized
            && match axis {
                Axis::Row => self.entries(axis, position).any(|e| is_basic(e.index())),
                Axis::Col => is_basic(position),
            }
    }

    /// Takes note of a change to the matrix or to a dimension.
    pub(super) fn note_reshape(&mut self, changes_basis: bool) {
        (self.reshaped, self.header, self.certificate) = (true, None, None);
        self.factorized &= !changes_basis;
        self.scaled = None;
    }

    pub(super) fn pack_if_wasteful(&mut self) {
        let [rows, cols] = self.lines.each_ref().map(Lines::num_slots);
        if self.discarded > CHURN_BEFORE_PACKING * (self.nonzeros() + rows + cols)
            && check_room_to_build(rows + cols, self.nonzeros(), 0).is_ok()
        {
            let columns = (0..cols)
                .map(|slot| self.matrix.line(Axis::Col, slot).iter().map(|link| link.entry()));
            self.matrix =
                Nonzeros::Linked(CrossMatrix::from_entries(rows, self.nonzeros(), columns));
            (self.inserted, self.discarded) = (0, 0);
        }
    }
}

/// The matrix whose column `j` has the nonzeros among `entry(k)` for `k` from `starts[j]` up to
/// `starts[j + 1]`. Fails with the first `k` that repeats a row of its column.
pub(super) fn collect_columns(
    rows: usize,
    starts: &[usize],
    entry: impl Fn(usize) -> Entry,
) -> Result<CrossMatrix, usize> {
    let ranges = starts.windows(2).map(|ends| ends[0]..ends[1]);
    let mut last_seen_in = vec![u32::MAX; rows];
    for (mut range, j) in ranges.clone().zip(0..) {
        let repeat =
            range.find(|&k| std::mem::replace(&mut last_seen_in[entry(k).index()], j) == j);
        repeat.map_or(Ok(()), Err)?;
    }
    let columns = ranges.map(|range| range.map(&entry).filter(|e| e.value() != 0.0));
    Ok(CrossMatrix::from_entries(rows, starts[starts.len() - 1], columns))
}

/// The place of the first key that equals an earlier one.
pub fn first_repeat<K: Copy + Ord>(keys: &[K]) -> Option<usize> {
    if keys.is_sorted_by(|a, b| a < b) {
        return None;
    }
    let mut sorted: Vec<(K, usize)> = keys.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min()
}

pub(super) fn check_range(positions: &[usize], count: usize) -> Result<(), EditError> {
    let outside = positions.iter().position(|&position| position >= count);
    outside.map_or(Ok(()), |place| Err(EditError::OutOfRange(place)))
}

pub(super) fn check_positions(positions: &[usize], count: usize) -> Result<(), EditError> {
    check_range(positions, count)?;
    // Each position is sorted with its place.
    require(positions.len(), 2 * size_of::<usize>())?;
    first_repeat(positions).map_or(Ok(()), |place| Err(EditError::Duplicate(place)))
}

pub(super) fn check_coefficients(values: &[f64], expected: usize) -> Result<(), EditError> {
    if values.len() != expected {
        return Err(EditError::Shape);
    }
    if values.len() > MAX_NONZEROS {
        return Err(EditError::TooManyNonzeros);
    }
    let bad = values.iter().position(|value| !value.is_finite());
    bad.map_or(Ok(()), |place| Err(EditError::Coefficient(place)))
}
