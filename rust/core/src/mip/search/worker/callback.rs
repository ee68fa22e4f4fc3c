//! Calling the callback, and doing what it says.

use std::sync::Arc;

use super::Worker;
use super::node::Exit;
use crate::mip::cuts::efficacy;
use crate::mip::model::technique::CALLBACK;
use crate::mip::model::{Ending, Origin, Row};
use crate::mip::search::{Host, NodeSolution, Reason, Reply, Visit};
use crate::model::sum::Sum;
use crate::model::tolerances::{
    CONTINUOUS_TERM_ERROR, FAR, LAZY_ROW_TOLERANCE, LEAST_POOL_EFFICACY,
};
use crate::sparse::dot;

/// Whether the callback has seen a point, and so has had the chance to add lazy rows against it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exposure {
    Unseen,
    /// The callback has seen the point, and added the rows that it wanted to.
    Seen,
    /// The callback has offered the point, and answers for the lazy rows.
    Offered,
}

pub(super) fn cuts_off(row: &Row, x: &[f64]) -> bool {
    let activity = dot(&row.entries, x);
    row.bounds.violation(activity) > tolerance(row, activity)
}

/// By how much a point may miss `row` where its terms have this `sum`. A sum that is far larger
/// than the coefficients is mostly a constant, which depends on the origin and excuses little.
fn tolerance(row: &Row, sum: f64) -> f64 {
    let largest = row.entries.iter().fold(0.0, |largest: f64, e| largest.max(e.value().abs()));
    LAZY_ROW_TOLERANCE * (1.0 + sum.abs().min(largest)) + CONTINUOUS_TERM_ERROR * sum.abs()
}

/// Removes a far side of the lazy `row` if the point `x` meets it. Such a side would draw the
/// simplex method out there. Should a later point miss it, the callback adds the row again.
fn drop_idle_far_side(row: &mut Row, x: &[f64]) {
    let (near, activity) = (row.bounds.without_far(FAR), dot(&row.entries, x));
    if near.nearest(activity) == row.bounds.nearest(activity) {
        row.bounds = near;
    }
}

impl Worker {
    pub(super) fn consult(&mut self, reason: Reason, host: &mut Host) -> Result<Reply, Ending> {
        let has_solution =
            self.node.has_callback && !matches!(reason, Reason::Select | Reason::Preprocess);
        let solution = has_solution.then(|| self.node_solution());
        self.visit(reason, solution, host)
    }

    fn visit(
        &mut self,
        reason: Reason,
        solution: Option<NodeSolution>,
        host: &mut Host,
    ) -> Result<Reply, Ending> {
        let Some(callback) = &mut host.callback else { return Ok(Reply::default()) };
        self.node.relaxation.follow(&mut self.node.domain);
        let shown = solution.as_ref().filter(|_| reason == Reason::LazyRows);
        let shown = shown.map(|solution| solution.values.col_value.clone());
        let mut reply = callback.visit(Visit {
            reason,
            tree: &mut self.tree,
            cols: &self.node.relaxation.lp().cols,
            rows: self.node.relaxation.added(),
            fractional: if solution.is_some() { &self.node.fractional } else { &[] },
            solution,
            incumbent: self.known.best(),
        });
        self.safeguards.known_rows.extend(std::mem::take(&mut reply.tree_rows));
        if let Some(x) = shown {
            reply.rows.iter_mut().for_each(|row| drop_idle_far_side(row, &x));
        }
        if let Some(x) = reply.solution.take().filter(|_| reason == Reason::Heuristic) {
            self.evaluate_candidate(&x, Exposure::Offered, CALLBACK, host)?;
        }
        // The time limit is checked here, since a callback that keeps adding rows may cause no
        // simplex iteration that would check it.
        host.counter.watch.check()?;
        if reply.terminate { Err(Ending::Terminated) } else { Ok(reply) }
    }

    /// Consults the callback about the current node, and applies its bounds and rows. Returns
    /// whether a new row cuts off the node's solution.
    pub(super) fn apply_reply(&mut self, reason: Reason, host: &mut Host) -> Result<bool, Exit> {
        if !self.node.has_callback {
            return Ok(false);
        }
        let Reply { bounds, mut rows, pool, .. } = self.consult(reason, host)?;
        for (col, bounds) in bounds.into_iter().filter(|_| reason == Reason::Preprocess) {
            if self.node.level == 0 {
                self.safeguards.known_rows.root_bounds.push((col, bounds));
            }
            self.restrict(col, bounds)?;
        }
        rows.extend(
            pool.into_iter().filter(|cut| efficacy(cut, &self.node.x) >= LEAST_POOL_EFFICACY),
        );
        let is_cut_off = rows.iter().any(|row| cuts_off(row, &self.node.x));
        self.add_rows(rows);
        Ok(is_cut_off || (reason == Reason::LazyRows && self.add_missed_tree_rows()))
    }

    /// Lets the callback cut off the fractional solution. Returns whether that solution is cut off,
    /// by those cuts or by lazy rows that a heuristic's point has brought.
    pub(super) fn add_callback_cuts(&mut self, host: &mut Host) -> Result<bool, Exit> {
        Ok(self.misses_added_row() || self.apply_reply(Reason::Cuts, host)?)
    }

    fn node_solution(&mut self) -> NodeSolution {
        let found = self.node.relaxation.solution();
        NodeSolution { basis: found.basis, values: found.values, objective: found.objective }
    }

    /// Whether `x` meets the lazy rows. Only the callback knows them all, so it is shown an unseen
    /// point as if that were the relaxation's solution.
    pub(super) fn passes_lazy_rows(
        &mut self,
        x: &[f64],
        exposure: Exposure,
        host: &mut Host,
    ) -> Result<bool, Ending> {
        if !self.node.has_callback || exposure == Exposure::Offered {
            return Ok(true);
        }
        let known = &self.safeguards.known_rows;
        let mut rows = self.node.relaxation.added().iter().chain(&known.rows);
        if rows.any(|row| self.forbids(row, x)) || !known.are_root_bounds_met(x) {
            return Ok(false);
        }
        if exposure == Exposure::Seen {
            return Ok(true);
        }
        let mut solution = self.node_solution();
        solution.values.row_value = self.node.relaxation.lp().activities(x);
        solution.values.col_value = x.to_vec();
        solution.objective = self.instance.model.lp.objective(x);
        let first = self.safeguards.known_rows.rows.len();
        let rows = self.visit(Reason::LazyRows, Some(solution), host)?.rows;
        let for_tree = self.safeguards.known_rows.rows[first..].iter().map(|row| &**row);
        let passes = !rows.iter().chain(for_tree).any(|row| self.forbids(row, x));
        self.add_rows(rows);
        Ok(passes)
    }

    /// The lazy rows that hold at the current node: those of its path, and those of the whole tree.
    pub(super) fn lazy_rows(&self) -> impl Iterator<Item = &Arc<Row>> {
        let added = if self.node.has_callback { self.node.relaxation.added() } else { &[] };
        let known = &self.safeguards.known_rows;
        added.iter().filter(|row| row.origin == Origin::Lazy && !known.has(row)).chain(&known.rows)
    }

    /// Whether the relaxation's solution misses an added row. Next to a "big M" its tolerance
    /// allows that even after a solve, and the callback would only add the row again.
    pub(super) fn misses_added_row(&self) -> bool {
        self.node.has_callback
            && self.node.relaxation.added().iter().any(|row| cuts_off(row, &self.node.x))
    }

    /// Whether `row` keeps `x` from being a solution. Its integer values are exact, so in a lazy
    /// row their terms excuse no violation.
    fn forbids(&self, row: &Row, x: &[f64]) -> bool {
        let misses = || {
            let activity = Sum::of(&row.entries, x);
            let continuous =
                row.entries.iter().filter(|e| !self.instance.model.is_integer(e.index()));
            let sum = continuous.map(|e| e.value() * x[e.index()]).sum();
            activity.miss(row.bounds.nearest(activity.value)) > tolerance(row, sum)
        };
        cuts_off(row, x) || (row.origin == Origin::Lazy && misses())
    }
}
