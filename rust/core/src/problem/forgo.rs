//! What a problem stores after a solve that had no memory to begin.

use super::{Axis, BasicSummary, IntegerStatus, InteriorSummary, Line, Problem};

impl Problem {
    /// Takes note of a simplex or exact solve that had no memory to begin. The basis stays.
    pub fn forgo_basic_solve(&mut self) {
        (self.basic, self.exact) = (BasicSummary::default(), None);
    }

    /// Takes note of an interior-point solve that had no memory to begin.
    pub fn forgo_interior_solve(&mut self) {
        self.interior = InteriorSummary::default();
    }

    /// Takes note of a search that had no memory to begin. The stored solution stays if it was to
    /// be the start, and is still feasible within `tolerance`.
    pub fn forgo_search(&mut self, uses_solution: bool, tolerance: f64) {
        let had_one = self.integer.has_solution();
        (self.integer, self.pool) = Default::default();
        self.statistics.clear();
        self.update_integer_activities(0);
        let is_feasible = |line: &Line| {
            let (value, slack) = (line.integer_value, tolerance * (1.0 + line.integer_value.abs()));
            (line.bounds.lower - slack..=line.bounds.upper + slack).contains(&value)
                && (!line.integer || value == value.round())
        };
        let mut lines = self.lines(Axis::Row).chain(self.lines(Axis::Col));
        let is_kept = uses_solution && had_one && !self.has_constraints() && lines.all(is_feasible);
        drop(lines);
        if is_kept {
            let terms = self.lines(Axis::Col).map(|col| col.cost * col.integer_value);
            self.integer.objective = terms.fold(self.constant, |sum, term| sum + term);
            self.integer.status = IntegerStatus::Feasible;
        } else {
            for lines in &mut self.lines {
                lines.update(|_, line| line.integer_value = 0.0);
            }
        }
    }
}
