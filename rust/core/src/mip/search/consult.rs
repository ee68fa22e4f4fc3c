//! Calling the callback, and doing what it says.

use super::Search;
use super::node::Exit;
use crate::mip::cuts::efficacy;
use crate::mip::{Ending, NodeSolution, Origin, Reason, Reply, Row, Visit};
use crate::model::sum::Sum;
use crate::sparse::dot;

/// A row that the solution misses by no more than this, relative to one plus its activity, does not
/// cut it off. The relaxation would not move, and the callback would add the row for ever.
const VIOLATION: f64 = 1e-6;

/// A cut from the callback's pool must cut at least this deep.
const LEAST_EFFICACY: f64 = 1e-3;

fn cuts_off(row: &Row, x: &[f64]) -> bool {
    let activity = dot(&row.entries, x);
    row.bounds.violation(activity) > VIOLATION * (1.0 + activity.abs())
}

impl Search<'_, '_> {
    pub(super) fn consult(&mut self, reason: Reason) -> Result<Reply, Ending> {
        let has_solution =
            self.has_callback() && !matches!(reason, Reason::Select | Reason::Preprocess);
        let solution = has_solution.then(|| self.relaxation.solution());
        self.visit(reason, solution)
    }

    fn visit(&mut self, reason: Reason, solution: Option<NodeSolution>) -> Result<Reply, Ending> {
        let Some(callback) = &mut self.callback else { return Ok(Reply::default()) };
        self.relaxation.follow(&mut self.domain);
        let mut reply = callback.visit(Visit {
            reason,
            tree: &mut self.tree,
            cols: &self.relaxation.lp().cols,
            rows: self.relaxation.added(),
            fractional: if solution.is_some() { &self.fractional } else { &[] },
            solution,
            incumbent: self.incumbent.as_ref(),
        });
        if let Some(x) = reply.solution.take().filter(|_| reason == Reason::Heuristic) {
            self.judge(&x)?;
        }
        // A callback that keeps adding rows may cause no iteration, at which the clock would be read.
        self.pace.watch.check()?;
        if reply.terminate { Err(Ending::Terminated) } else { Ok(reply) }
    }

    /// Consults the callback about the current node. Returns whether its solution no longer holds.
    pub(super) fn apply_reply(&mut self, reason: Reason) -> Result<bool, Exit> {
        if !self.has_callback() {
            return Ok(false);
        }
        let Reply { bounds, mut rows, pool, .. } = self.consult(reason)?;
        for (col, bounds) in bounds.into_iter().filter(|_| reason == Reason::Preprocess) {
            self.restrict(col, bounds)?;
        }
        rows.extend(pool.into_iter().filter(|cut| efficacy(cut, &self.x) >= LEAST_EFFICACY));
        let is_cut_off = rows.iter().any(|row| cuts_off(row, &self.x));
        if !rows.is_empty() {
            self.change_rows(|_| true, rows);
        }
        Ok(is_cut_off)
    }

    /// Shows a point to the callback as if it were the relaxation's solution, since only
    /// the callback knows all the rows.
    pub(super) fn passes_lazy_rows(&mut self, x: &[f64]) -> Result<bool, Ending> {
        if !self.has_callback() {
            return Ok(true);
        }
        if self.relaxation.added().iter().any(|row| self.forbids(row, x)) {
            return Ok(false);
        }
        let mut solution = self.relaxation.solution();
        solution.values.row_value = self.relaxation.lp().activities(x);
        solution.values.col_value = x.to_vec();
        solution.objective = self.model.lp.objective(x);
        let rows = self.visit(Reason::LazyRows, Some(solution))?.rows;
        let passes = !rows.iter().any(|row| self.forbids(row, x));
        if !rows.is_empty() {
            self.change_rows(|_| true, rows);
        }
        Ok(passes)
    }

    /// Whether the relaxation's solution, which the callback has seen, still passes once it is rounded.
    pub(super) fn passes_when_rounded(&mut self) -> Result<bool, Ending> {
        if !self.has_callback() {
            return Ok(true);
        }
        let rounded = self.model.mip.rounded(&self.x);
        if rounded != self.x {
            return self.passes_lazy_rows(&rounded);
        }
        Ok(!self.relaxation.added().iter().any(|row| self.forbids(row, &rounded)))
    }

    /// Whether the relaxation misses a row that it has already, as next to a "big M" its tolerance
    /// allows. The callback would only add that row again.
    pub(super) fn misses_added_row(&self) -> bool {
        self.has_callback() && self.relaxation.added().iter().any(|row| cuts_off(row, &self.x))
    }

    /// Whether `row` keeps `x` from being a solution. Its integer values are exact, so in a lazy row
    /// their terms excuse no violation.
    fn forbids(&self, row: &Row, x: &[f64]) -> bool {
        let continuous = row.entries.iter().filter(|e| !self.model.is_integer(e.index()));
        let size = continuous.map(|e| e.value() * x[e.index()]).sum::<f64>().abs();
        let activity = Sum::of(&row.entries, x);
        let miss = activity.miss(row.bounds.nearest(activity.value));
        cuts_off(row, x) || (row.origin == Origin::Lazy && miss > VIOLATION * (1.0 + size))
    }
}
