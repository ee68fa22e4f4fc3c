//! A whole problem made from arrays, and whole vectors of it replaced, each in one step.

use super::lines::Lines;
use super::matrix::{check_coefficients, collect_columns};
use super::nonzeros::Nonzeros;
use super::room::check_room_to_build;
use super::{Axis, BoundType, EditError, Line, MAX_LINES, Name, Problem, finite};
use crate::model::Bounds;
use crate::sparse::Entry;

/// New values for some rows or some columns. What is `None` stays as it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Revision<'a> {
    /// The lower bounds. The type of a row or column follows from its new bounds.
    pub lower: Option<&'a [f64]>,
    /// The upper bounds.
    pub upper: Option<&'a [f64]>,
    /// The objective's coefficients; for columns only.
    pub cost: Option<&'a [f64]>,
    /// Whether each must take whole values; for columns only.
    pub integer: Option<&'a [bool]>,
}

/// A refused [`Revision`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// Whether it is that of the rows or of the columns.
    pub axis: Axis,
    /// The position of the first wrong value; `None` if a length is wrong.
    pub position: Option<usize>,
    /// What is wrong.
    pub error: EditError,
}

/// A matrix by column, as yet unchecked. New rows come as the columns of its transpose.
#[derive(Clone, Copy, Debug)]
pub struct Columns<'a, Index> {
    /// Where each column begins in `indices` and `values`, and where the last one ends.
    pub starts: &'a [usize],
    /// The row of each coefficient.
    pub indices: &'a [Index],
    /// The coefficients. Zeros are not stored.
    pub values: &'a [f64],
}

impl<Index: Copy + Into<i64>> Columns<'_, Index> {
    /// Fails unless these are so many `lines` of finite numbers, with indices below `width`.
    pub(super) fn check(&self, lines: usize, width: usize) -> Result<(), EditError> {
        let Self { starts, indices, values } = *self;
        if starts.len() != lines + 1
            || !starts.is_sorted()
            || (starts[0], starts[lines]) != (0, indices.len())
        {
            return Err(EditError::Shape);
        }
        check_coefficients(values, indices.len())?;
        let outside = indices.iter().position(|&i| !(0..width as i64).contains(&i.into()));
        outside.map_or(Ok(()), |place| Err(EditError::OutOfRange(place)))
    }
}

impl Problem {
    /// A minimization with this matrix and one row and one column for each of `names`. They are as
    /// [`Self::append`] makes them.
    pub fn with_matrix<Index: Copy + Into<i64>>(
        names: [Vec<Option<Name>>; 2],
        columns: Columns<'_, Index>,
    ) -> Result<Self, EditError> {
        let [rows, cols] = names.each_ref().map(Vec::len);
        if rows.max(cols) > MAX_LINES {
            return Err(EditError::TooManyLines);
        }
        columns.check(cols, rows)?;
        let Columns { starts, indices, values } = columns;
        check_room_to_build(rows + cols, values.len(), size_of::<Line>())?;
        let entry = |k: usize| Entry::new(indices[k].into() as usize, values[k]);
        let matrix = collect_columns(rows, starts, entry).map_err(EditError::Duplicate)?;
        let [row_names, col_names] = names;
        let lines = [
            Lines::new(vec![Line::new(Axis::Row); rows], row_names),
            Lines::new(vec![Line::new(Axis::Col); cols], col_names),
        ];
        Ok(Self { lines, matrix: Nonzeros::Linked(matrix), ..Self::default() })
    }

    /// Applies the revisions of the rows and of the columns. As after single edits, the next solve
    /// keeps the basis and its factors.
    pub fn revise(&mut self, revisions: [Revision<'_>; 2]) -> Result<(), Rejection> {
        for (axis, revision) in [Axis::Row, Axis::Col].into_iter().zip(&revisions) {
            revision.check(axis, self.count(axis))?;
        }
        for (lines, revision) in self.lines.iter_mut().zip(&revisions) {
            lines.update(|k, line| revision.apply(k, line).expect("it has been checked"));
        }
        revisions.iter().for_each(|revision| self.note_revision(revision));
        Ok(())
    }

    pub(super) fn note_revision(&mut self, revision: &Revision<'_>) {
        if revision.lower.or(revision.upper).is_some() {
            self.certificate = None;
        } else if revision.cost.is_some() {
            self.drop_ray();
        }
    }
}

impl Revision<'_> {
    /// Fails unless there is one valid value for each of so many `lines`.
    pub(super) fn check(&self, axis: Axis, lines: usize) -> Result<(), Rejection> {
        let lengths = [self.lower, self.upper, self.cost].map(|all| all.map(<[f64]>::len));
        let mut lengths = lengths.into_iter().chain([self.integer.map(<[bool]>::len)]).flatten();
        if lengths.any(|length| length != lines) {
            return Err(Rejection { axis, position: None, error: EditError::Shape });
        }
        fn first_wrong(all: Option<&[f64]>, is_valid: impl Fn(f64) -> bool) -> Option<usize> {
            all?.iter().position(|&value| !is_valid(value))
        }
        let faults = [
            (first_wrong(self.lower, |bound| bound < f64::MAX), EditError::LowerBound),
            (first_wrong(self.upper, |bound| bound > f64::MIN), EditError::UpperBound),
            (first_wrong(self.cost, f64::is_finite), EditError::NotFinite),
        ];
        let fault = faults.into_iter().find(|it| it.0.is_some());
        fault.map_or(Ok(()), |(position, error)| Err(Rejection { axis, position, error }))
    }

    #[inline]
    pub(super) fn apply(&self, k: usize, line: &mut Line) -> Result<(), EditError> {
        if self.lower.or(self.upper).is_some() {
            let lower = self.lower.map_or(line.bounds.lower, |all| all[k]);
            let bounds = Bounds::new(lower, self.upper.map_or(line.bounds.upper, |all| all[k]));
            let bound_type = if bounds.is_fixed() { BoundType::Fixed } else { BoundType::Double };
            line.set_bounds(bound_type, bounds)?;
        }
        line.cost = self.cost.map_or(Ok(line.cost), |all| finite(all[k]))?;
        line.integer = self.integer.map_or(line.integer, |all| all[k]);
        Ok(())
    }
}
