//! Edits of many rows, columns or nonzeros in one step, at the cost of what they touch.

use super::matrix::{check_positions, first_repeat};
use super::room::check_room_to_build;
use super::{Axis, Columns, EditError, Line, MAX_NONZEROS, Name, Problem, Rejection, Revision};
use crate::sparse::Entry;

impl Problem {
    /// Appends the lines of `matrix`, with the values of `revision`. There may be fewer `names`.
    pub fn extend<Index: Copy + Into<i64>>(
        &mut self,
        axis: Axis,
        matrix: Columns<'_, Index>,
        revision: Revision<'_>,
        names: Vec<Option<Name>>,
    ) -> Result<(), Rejection> {
        let (first, count) = (self.count(axis), matrix.starts.len().saturating_sub(1));
        let refuse = |error| Rejection { axis, position: None, error };
        self.check_lines(axis, matrix, count).map_err(refuse)?;
        revision.check(axis, count)?;
        let (nonzeros, is_bulk_edit) =
            (matrix.values.len(), self.is_bulk_edit(matrix.values.len()));
        if is_bulk_edit {
            self.close_gaps();
            self.matrix.loosen();
        }
        self.append(axis, count).map_err(refuse)?;
        for k in 0..count {
            revision
                .apply(k, self.along_mut(axis).get_mut(first + k))
                .expect("it has been checked");
        }
        for (position, name) in (first..first + count).zip(names) {
            self.set_line_name(axis, position, name);
        }

        let (own, crossing) = (&self.lines[axis as usize], &self.lines[axis.crossing() as usize]);
        let slot = |k: usize| crossing.slot(matrix.indices[k].into() as usize);
        let lines = matrix.starts.windows(2).zip(first..).map(|(ends, position)| {
            (own.slot(position), (ends[0]..ends[1]).map(|k| Entry::new(slot(k), matrix.values[k])))
        });
        if is_bulk_edit {
            self.matrix.fill_many(axis, lines, nonzeros);
        } else {
            let linked = self.matrix.linked();
            for (own, e) in lines.flat_map(|(own, entries)| entries.map(move |e| (own, e))) {
                match axis {
                    _ if e.value() == 0.0 => {}
                    Axis::Row => linked.insert(own, e.index(), e.value()),
                    Axis::Col => linked.insert(e.index(), own, e.value()),
                }
            }
        }
        self.inserted += nonzeros;
        Ok(())
    }

    /// Fails unless `matrix` has `count` lines that the problem can take.
    fn check_lines<Index: Copy + Into<i64>>(
        &self,
        axis: Axis,
        matrix: Columns<'_, Index>,
        count: usize,
    ) -> Result<(), EditError> {
        matrix.check(count, self.count(axis.crossing()))?;
        for ends in matrix.starts.windows(2) {
            let line = &matrix.indices[ends[0]..ends[1]];
            if !line.is_sorted_by(|&a, &b| a.into() < b.into()) {
                let indices: Vec<i64> = line.iter().map(|&it| it.into()).collect();
                first_repeat(&indices)
                    .map_or(Ok(()), |k| Err(EditError::Duplicate(ends[0] + k)))?;
            }
        }
        self.check_room_for(matrix.values.len())?;
        check_room_to_build(count, matrix.values.len(), size_of::<Line>())
    }

    fn check_room_for(&self, nonzeros: usize) -> Result<(), EditError> {
        if self.nonzeros() + nonzeros > MAX_NONZEROS {
            return Err(EditError::TooManyNonzeros);
        }
        self.check_room_to_insert(nonzeros)
    }

    /// Gives the lines at `positions` the values of `revision`.
    pub fn revise_at(
        &mut self,
        axis: Axis,
        positions: &[usize],
        revision: Revision<'_>,
    ) -> Result<(), Rejection> {
        check_positions(positions, self.count(axis)).map_err(|error| Rejection {
            axis,
            position: None,
            error,
        })?;
        revision.check(axis, positions.len())?;
        for (k, &position) in positions.iter().enumerate() {
            revision.apply(k, self.along_mut(axis).get_mut(position)).expect("it has been checked");
        }
        self.note_revision(&revision);
        Ok(())
    }

    /// Puts `values[k]` into row `rows[k]` and column `cols[k]`. A zero removes a nonzero.
    pub fn set_coefficients(
        &mut self,
        rows: &[usize],
        cols: &[usize],
        values: &[f64],
    ) -> Result<(), EditError> {
        self.check_triplets(rows, cols, values)?;
        self.check_room_for(values.len())?;
        let pairs: Vec<_> =
            rows.iter().zip(cols).map(|(&i, &j)| (i as u64) << 32 | j as u64).collect();
        first_repeat(&pairs).map_or(Ok(()), |place| Err(EditError::Duplicate(place)))?;
        for ((&i, &j), &value) in rows.iter().zip(cols).zip(values) {
            let (row, col) = (self.along(Axis::Row).slot(i), self.along(Axis::Col).slot(j));
            let linked = self.matrix.linked();
            match linked.find(row, col) {
                Some(place) if value != 0.0 => linked.replace(row, place, value),
                Some(place) => {
                    linked.remove(row, place);
                    self.discarded += 1;
                }
                None => {
                    self.insert(i, j, value);
                    self.inserted += 1;
                }
            }
            if self.optimum.is_some() {
                let (axis, position) = if self.allows_new_entries(Axis::Row, i) {
                    (Axis::Row, i)
                } else {
                    (Axis::Col, j)
                };
                self.note_entries(axis, position);
            }
            self.note_reshape(self.meets_basis(Axis::Col, j));
        }
        self.pack_if_wasteful();
        Ok(())
    }
}
