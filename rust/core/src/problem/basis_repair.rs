//! The repair of a basis that edits have left with too few or too many basic variables.

use ordered_float::OrderedFloat;

use super::{Axis, Line, Problem};
use crate::lp::BasisSource;
use crate::model::{Bounds, Solution, Status};

impl Problem {
    /// Makes the basic variables as many as the rows, by the changes that the last solution is
    /// likely to notice least. The next solve replaces any that are dependent. Returns the
    /// point that the old basis stood for, if the new one should be brought nearer to it.
    pub(super) fn repair_basis_size(&mut self) -> Option<Solution> {
        let (rows, cols) = (self.count(Axis::Row), self.count(Axis::Col));
        let is_basic = |line: &Line| line.status == Status::Basic;
        let basics = self.lines(Axis::Row).chain(self.lines(Axis::Col)).filter(|it| is_basic(it));
        let basics = basics.count();
        if basics == rows {
            return None;
        }
        let is_solvers = self.basis_source == BasisSource::Solver;
        let mut changes: Vec<(f64, usize, Status)> = if basics < rows {
            let has_basic =
                |i| self.entries(Axis::Row, i).any(|e| is_basic(self.line(Axis::Col, e.index())));
            let loss = |i, row: &Line| if has_basic(i) { row.dual.abs() } else { -1.0 };
            let binding = self.lines(Axis::Row).enumerate().filter(|it| !is_basic(it.1));
            binding.map(|(i, row)| (loss(i, row), i, Status::Basic)).collect()
        } else {
            let has_binding =
                |j| self.entries(Axis::Col, j).any(|e| !is_basic(self.line(Axis::Row, e.index())));
            let rest = |j| {
                let Line { value, bounds: Bounds { lower, upper }, .. } = *self.line(Axis::Col, j);
                let side =
                    if upper - value < value - lower { Status::Upper } else { Status::Lower };
                (if has_binding(j) { (upper - value).min(value - lower) } else { -1.0 }, j, side)
            };
            (0..cols).filter(|&j| is_basic(self.line(Axis::Col, j))).map(rest).collect()
        };
        changes.sort_by_key(|it| OrderedFloat(it.0));
        let axis = if basics < rows { Axis::Row } else { Axis::Col };
        for &(_, position, status) in &changes[..basics.abs_diff(rows)] {
            self.set_status(axis, position, status);
        }
        self.basis_source = BasisSource::Untouched;
        // Deleting columns leaves the duals feasible, and deleting rows the values.
        let dual: fn(&Line) -> f64 = if basics < rows { |line| line.dual } else { |_| 0.0 };
        is_solvers.then(|| self.solution(|line| line.value, dual))
    }
}
