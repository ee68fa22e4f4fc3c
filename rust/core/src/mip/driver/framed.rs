//! The caller's problem, options and callback as a search sees them, in a [`Frame`] of its own.

use std::sync::Arc;

use crate::mip::model::{Incumbent, Mip, Options, Report, Root, Row};
use crate::mip::search::{Callback, Reply, Visit};
use crate::model::frame::{Frame, RowShift};
use crate::model::sum::is_exact;
use crate::model::tolerances::{DATA_ERROR, FAR, MAX_COVERED_COEFFICIENT};
use crate::model::{Bounds, Lp};
use crate::sparse::{Entry, SparseMatrix, dot};

/// A point near which the solutions are likely to lie. Lazy rows may well take a column away from a
/// far bound on which `root` has it.
pub(super) fn likely_point(mip: &Mip, root: &Root, has_lazy_rows: bool) -> Vec<f64> {
    let value = |(&value, bounds): (&f64, &Bounds)| {
        let is_far_bound = value.abs() >= FAR && (value == bounds.lower || value == bounds.upper);
        if has_lazy_rows && is_far_bound { 0.0 } else { value }
    };
    root.values.iter().zip(&mip.lp.cols).map(value).collect()
}

/// `mip` in `frame`, relaxed so that it keeps every point that is feasible but for the rounding
/// errors of large numbers. The search treats the resulting data as exact.
pub(super) fn problem(mip: &Mip, frame: &Frame) -> Mip {
    let mut lp = frame.problem();
    if lp.matrix.entries().iter().any(|e| is_rounded(e.value())) {
        lp.matrix = with_relaxed_coefficients(&lp);
    }
    let switches = mip.switches.iter().map(|it| it.seen_from(frame.origin())).collect();
    Mip { switches, ..Mip::new(lp, mip.integer.clone()) }
}

fn is_rounded(coefficient: f64) -> bool {
    coefficient.abs() > MAX_COVERED_COEFFICIENT && !is_exact(coefficient)
}

/// The matrix of `lp`, where a large coefficient of an inequality is relaxed by its rounding error.
/// Two such terms may cancel, and leave the error beside a small side.
fn with_relaxed_coefficients(lp: &Lp) -> SparseMatrix {
    let sign = |b: Bounds| f64::from(i8::from(b.lower >= 0.0) - i8::from(b.upper <= 0.0));
    let mut matrix = SparseMatrix::with_capacity(lp.rows.len(), lp.cols.len(), 0);
    for (line, &bounds) in lp.matrix.lines().zip(&lp.cols) {
        matrix.push_line(line.iter().map(|e| {
            let row = lp.rows[e.index()];
            let toward = f64::from(i8::from(row.has_lower()) - i8::from(row.has_upper()));
            let error = if is_rounded(e.value()) { DATA_ERROR * e.value().abs() } else { 0.0 };
            Entry::new(e.index(), e.value() + toward * sign(bounds) * error)
        }));
    }
    matrix
}

/// `options` with their points in `frame`.
pub(super) fn options(options: &Options, frame: &Frame) -> Options {
    let start = options.start.as_ref().map(|start| {
        start.iter().zip(frame.origin()).map(|(value, at)| value.map(|value| value - at)).collect()
    });
    let debug_solution = options.debug_solution.as_ref().map(|x| frame.enter(x));
    let cutoff = (options.cutoff - frame.objective.constant) / frame.objective.unit;
    Options { start, debug_solution, cutoff, ..options.clone() }
}

/// `report` with its incumbent and its bound in the caller's terms.
pub(super) fn leave_report(report: Report, frame: &Frame) -> Report {
    let incumbent = report.incumbent.as_ref().map(|point| leave(point, frame));
    let bound = frame.objective.to_caller(report.bound);
    let is_met = report.incumbent.as_ref().is_some_and(|point| point.objective == report.bound);
    let bound = incumbent
        .as_ref()
        .map_or(bound, |point| if is_met { point.objective } else { bound.min(point.objective) });
    Report { incumbent, bound, ..report }
}

/// The caller's point for `point` of `frame`. Its objective comes from whichever origin is nearer,
/// as lazy rows can take it far from the frame's.
fn leave(point: &Incumbent, frame: &Frame) -> Incumbent {
    let (lp, values) = (frame.original, frame.leave(&point.values));
    let objective = match lp.objective_terms(&values) < lp.objective_terms(&point.values) {
        true => lp.objective(&values),
        false => frame.objective.to_caller(point.objective),
    };
    Incumbent { values, objective }
}

/// Shows a search in `frame` to a callback that knows only the caller's problem.
pub(super) struct FramedCallback<'a> {
    callback: &'a mut dyn Callback,
    frame: &'a Frame<'a>,
    /// The bounds of the caller's columns.
    cols: &'a [Bounds],
    /// The added rows of the latest visit, as the search has them and as the callback sees them.
    rows: (Vec<Arc<Row>>, Vec<Arc<Row>>),
    pub has_added_tree_rows: bool,
}

impl<'a> FramedCallback<'a> {
    pub fn new(callback: &'a mut dyn Callback, frame: &'a Frame, mip: &'a Mip) -> Self {
        Self {
            callback,
            frame,
            cols: &mip.lp.cols,
            rows: Default::default(),
            has_added_tree_rows: false,
        }
    }

    fn follow_rows(&mut self, rows: &[Arc<Row>]) {
        let (own, shown) = &mut self.rows;
        let kept = own.iter().zip(rows).take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
        own.splice(kept.., rows[kept..].iter().cloned());
        let new = rows[kept..].iter().map(|row| {
            let bounds = row.bounds.shifted(dot(&row.entries, self.frame.origin()));
            Arc::new(Row { bounds, ..Row::clone(row) })
        });
        shown.splice(kept.., new);
    }

    fn enter_row(&self, row: &mut Row) {
        let mut shift = RowShift::default();
        for e in &row.entries {
            shift.add(e.value(), self.cols[e.index()], self.frame.origin()[e.index()]);
        }
        row.bounds = shift.apply(row.bounds);
    }
}

impl Callback for FramedCallback<'_> {
    fn visit(&mut self, visit: Visit<'_>) -> Reply {
        let Visit { reason, tree, cols, rows, mut solution, fractional, incumbent } = visit;
        self.follow_rows(rows);
        let (frame, origin) = (self.frame, self.frame.origin());
        if let Some(solution) = &mut solution {
            frame.leave_solution(&mut solution.values);
            let added = solution.values.row_value.iter_mut().rev().zip(rows.iter().rev());
            added.for_each(|(value, row)| *value += dot(&row.entries, origin));
            solution.objective = frame.objective.to_caller(solution.objective);
        }
        tree.unit = frame.objective;
        let mut reply = self.callback.visit(Visit {
            reason,
            tree,
            cols: &cols.iter().zip(origin).map(|(b, &at)| b.shifted(at)).collect::<Vec<_>>(),
            rows: &self.rows.1,
            solution,
            fractional,
            incumbent: incumbent.map(|point| leave(point, frame)).as_ref(),
        });
        self.has_added_tree_rows |= !reply.tree_rows.is_empty();
        reply.bounds.iter_mut().for_each(|(j, bounds)| *bounds = bounds.shifted(-origin[*j]));
        let rows = reply.rows.iter_mut().chain(&mut reply.tree_rows).chain(&mut reply.pool);
        rows.for_each(|row| self.enter_row(row));
        reply.solution = reply.solution.map(|x| frame.enter(&x));
        reply
    }
}
