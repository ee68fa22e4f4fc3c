//! Calling the callback, and doing what it says.

use super::Search;
use super::node::Exit;
use crate::mip::cuts::efficacy;
use crate::mip::{Ending, NodeSolution, Origin, Reason, Reply, Row, Visit};
use crate::model::sum::Sum;
use crate::model::tolerances::FAR;
use crate::sparse::dot;

/// A row that the solution misses by no more than this, relative to one plus its activity, does not
/// cut it off. The relaxation would not move, and the callback would add the row for ever.
const VIOLATION: f64 = 1e-6;

/// A cut from the callback's pool must cut at least this deep.
const LEAST_EFFICACY: f64 = 1e-3;

/// What the callback has had to do with a point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exposure {
    Unseen,
    /// It has seen the point, and added the rows that it wanted to.
    Seen,
    /// It has offered the point, and answers for the lazy rows.
    Offered,
}

fn cuts_off(row: &Row, x: &[f64]) -> bool {
    let activity = dot(&row.entries, x);
    row.bounds.violation(activity) > VIOLATION * (1.0 + activity.abs())
}

/// A far side would draw the simplex method out there. Should a later point miss it, the callback
/// adds the row again.
fn drop_idle_far_side(row: &mut Row, x: &[f64]) {
    let (near, activity) = (row.bounds.without_far(FAR), dot(&row.entries, x));
    if near.nearest(activity) == row.bounds.nearest(activity) {
        row.bounds = near;
    }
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
        let shown = solution.as_ref().filter(|_| reason == Reason::LazyRows);
        let shown = shown.map(|solution| solution.values.col_value.clone());
        let mut reply = callback.visit(Visit {
            reason,
            tree: &mut self.tree,
            cols: &self.relaxation.lp().cols,
            rows: self.relaxation.added(),
            fractional: if solution.is_some() { &self.fractional } else { &[] },
            solution,
            incumbent: self.incumbent.as_ref(),
        });
        if let Some(x) = shown {
            reply.rows.iter_mut().for_each(|row| drop_idle_far_side(row, &x));
        }
        if let Some(x) = reply.solution.take().filter(|_| reason == Reason::Heuristic) {
            self.judge(&x, Exposure::Offered)?;
        }
        // A callback that keeps adding rows may cause no iteration, at which the clock would be read.
        self.counter.watch.check()?;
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

    /// Only the callback knows all the rows, so it is shown an unseen point as if that were the
    /// relaxation's solution.
    pub(super) fn passes_lazy_rows(
        &mut self,
        x: &[f64],
        exposure: Exposure,
    ) -> Result<bool, Ending> {
        if !self.has_callback() || exposure == Exposure::Offered {
            return Ok(true);
        }
        if self.relaxation.added().iter().any(|row| self.forbids(row, x)) {
            return Ok(false);
        }
        if exposure == Exposure::Seen {
            return Ok(true);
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

    /// The lazy rows of the current node.
    pub(super) fn lazy_rows(&self) -> impl Iterator<Item = &Row> {
        self.relaxation.added().iter().map(|row| &**row).filter(|row| row.origin == Origin::Lazy)
    }

    /// Whether the relaxation's solution misses an added row. Next to a "big M" its tolerance allows
    /// that even after a solve, and the callback would only add the row again.
    pub(super) fn misses_added_row(&self) -> bool {
        self.has_callback() && self.relaxation.added().iter().any(|row| cuts_off(row, &self.x))
    }

    /// Whether `row` keeps `x` from being a solution. Its integer values are exact, so in a lazy row
    /// their terms excuse no violation.
    fn forbids(&self, row: &Row, x: &[f64]) -> bool {
        let misses = || {
            let activity = Sum::of(&row.entries, x);
            let continuous = row.entries.iter().filter(|e| !self.model.is_integer(e.index()));
            let size = continuous.map(|e| e.value() * x[e.index()]).sum::<f64>().abs();
            activity.miss(row.bounds.nearest(activity.value)) > VIOLATION * (1.0 + size)
        };
        cuts_off(row, x) || (row.origin == Origin::Lazy && misses())
    }
}
