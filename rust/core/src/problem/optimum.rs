//! Confirming that the last optimum has outlasted the edits since, at the cost of what they touch.
//!
//! A basic row has no dual value, so its nonzeros and bounds matter only to its own feasibility. A
//! nonbasic column's cost matters only to its own reduced cost, and so do its nonzeros if it rests
//! at zero. A basic column's bounds matter only to its own value. Any other edit needs a solve.

use std::sync::Arc;

use super::{Axis, Line, Problem, Sense, Snapshot};
use crate::lp::{Choice, Feasibility, Options};
use crate::model::{Bounds, Status};

/// The circumstances in which the stored basic solution was found to be optimal.
pub(super) struct Optimum {
    sense: Sense,
    constant: f64,
    tolerances: [f64; 2],
    has_integers: bool,
    /// That of the solution, once somebody has asked for it.
    pub snapshot: Option<Arc<Snapshot>>,
}

impl Problem {
    /// Takes note that the basic solution is optimal within these `tolerances`.
    pub(super) fn note_optimum(&mut self, tolerances: [f64; 2]) {
        let (sense, constant) = (self.sense, self.constant);
        let has_integers = self.lines(Axis::Col).any(|col| col.integer);
        self.optimum = Some(Optimum { sense, constant, tolerances, has_integers, snapshot: None });
        self.lines.iter_mut().for_each(|lines| lines.journal = Some(Vec::new()));
    }

    /// Whether a column is integer. After a solve, that takes no pass over the columns.
    pub(super) fn has_integers(&self) -> bool {
        let is_integer = |j: usize| self.line(Axis::Col, j).integer;
        match (&self.optimum, &self.along(Axis::Col).journal) {
            (Some(optimum), Some(journal)) if !optimum.has_integers => {
                journal.iter().any(|&(j, _)| is_integer(j))
            }
            _ => self.lines(Axis::Col).any(|col| col.integer),
        }
    }

    /// Whether the optimum allows a change to the nonzeros of this line.
    pub(super) fn allows_new_entries(&self, axis: Axis, position: usize) -> bool {
        let line = self.line(axis, position);
        match axis {
            Axis::Row => line.status == Status::Basic,
            Axis::Col => line.status != Status::Basic && line.value == 0.0,
        }
    }

    /// Takes note of a change to the nonzeros of a line.
    pub(super) fn note_entries(&mut self, axis: Axis, position: usize) {
        if self.optimum.is_some() && self.allows_new_entries(axis, position) {
            self.along_mut(axis).note(position);
        } else {
            self.optimum = None;
        }
    }

    /// Brings the basic solution up to date and returns true, if it is still the optimum that a
    /// solve with these `options` and this `objective_range` would end at.
    pub fn confirm_optimum(&mut self, options: &Options, objective_range: Bounds) -> bool {
        let is_plain = options.presolve != Choice::On
            && options.reporting.is_none()
            && options.iteration_limit > 0
            && options.time_limit.is_none_or(|limit| !limit.is_zero())
            && objective_range.is_free();
        let holds = |it: &Optimum| {
            (it.sense, it.constant) == (self.sense, self.constant)
                && it.tolerances == [options.primal_tolerance, options.dual_tolerance]
                && [self.basic.primal, self.basic.dual] == [Some(Feasibility::Feasible); 2]
        };
        if !is_plain || !self.optimum.as_ref().is_some_and(holds) {
            return false;
        }
        let [Some(rows), Some(cols)] = [Axis::Row, Axis::Col].map(|axis| self.revised(axis)) else {
            return false;
        };
        let touched = [&rows, &cols].map(|lines| lines.iter().map(|it| it.0).collect::<Vec<_>>());
        for (lines, revised) in self.lines.iter_mut().zip([rows, cols]) {
            for (position, line, gain) in revised {
                *lines.get_mut(position) = line;
                self.basic.objective += gain;
            }
            lines.journal = Some(Vec::new());
        }
        let has_integers = touched[1].iter().any(|&j| self.line(Axis::Col, j).integer);
        let mut optimum = self.optimum.take().expect("it holds");
        optimum.has_integers |= has_integers;
        optimum.snapshot = optimum.snapshot.and_then(|old| self.amended(old, touched));
        (self.optimum, self.factorized, self.exact) = (Some(optimum), true, None);
        true
    }

    /// Each line of the journal with its new results, and what it adds to the objective. There are
    /// none if a line is no longer optimal.
    fn revised(&self, axis: Axis) -> Option<Vec<(usize, Line, f64)>> {
        let mut journal: Vec<_> = self.along(axis).journal.as_ref()?.iter().collect();
        // The sort is stable, so the first entry of a line is what the solve has seen.
        journal.sort_by_key(|it| it.0);
        journal.dedup_by_key(|it| it.0);
        let revise = |&(position, ref old): &(usize, Line)| {
            let line = match axis {
                Axis::Row => self.revised_row(position, old),
                Axis::Col => self.revised_col(position, old),
            }?;
            Some((position, line, (line.cost - old.cost) * line.value))
        };
        journal.into_iter().map(revise).collect()
    }

    fn revised_row(&self, i: usize, old: &Line) -> Option<Line> {
        let row = *self.line(Axis::Row, i);
        if row.status != Status::Basic {
            return ((row.bounds, row.bound_type) == (old.bounds, old.bound_type)
                && row.status == old.status)
                .then_some(row);
        }
        let value = self.product(Axis::Row, i, |col| col.value);
        row.is_feasible_at(value).then_some(Line { value, ..row })
    }

    fn revised_col(&self, j: usize, old: &Line) -> Option<Line> {
        let col = *self.line(Axis::Col, j);
        if col.status == Status::Basic {
            return (col.cost == old.cost && col.is_feasible_at(col.value)).then_some(col);
        }
        let dual = col.cost - self.product(Axis::Col, j, |row| row.dual) + 0.0;
        let is_optimal = dual.is_finite()
            && col.status.dual_violation(self.sense.orient(dual)) == 0.0
            && col.status.value(col.bounds) == col.value
            && col.is_feasible_at(col.value);
        is_optimal.then_some(Line { dual, ..col })
    }

    /// The sum of the nonzeros of a line, each times the `factor` of the line that crosses there.
    fn product(&self, axis: Axis, position: usize, factor: fn(&Line) -> f64) -> f64 {
        let entries = self.entries(axis, position);
        entries.fold(0.0, |sum, e| sum + e.value() * factor(self.line(axis.crossing(), e.index())))
    }
}
