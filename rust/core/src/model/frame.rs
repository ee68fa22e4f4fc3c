//! A change of the origin and of the objective's unit that leaves a problem with modest numbers.
//!
//! Tolerances that are relative to a value mean nothing if most of that value is a constant, and
//! absolute ones mean nothing if the objective is tiny or huge. So a solver that relies on either
//! works in a *frame*: its objective has no constant and a mean cost near one, and its columns are
//! measured from where they lie.

use crate::model::sum::{Compensated, is_exact, largest};
use crate::model::tolerances::{
    COVERED_SIDE_SHARE, DATA_ERROR, MAX_COVERED_SIDE_ERROR, MAX_COVERING_NUMBER, MAX_ROUNDED_TERM,
    MAX_SHIFT, MAX_SHIFTED_SIDE, SHIFTED_COST_TERM, SHIFTED_ROW_TERM, SHIFTED_VALUE,
    UNSHIFTED_VALUE,
};
use crate::model::{Bounds, Lp, Solution, nearest_power_of_two};
use crate::runtime::{Event, HelperMonitor, Monitor};
use crate::sparse::{Entry, dot};

/// An objective whose mean cost lies within this range keeps its unit.
const COST_RANGE: (f64, f64) = (1e-3, 1e6);

/// A frame makes no cost and no term larger than this, so that their sums do not overflow.
const GREATEST_TERM: f64 = 1e290;

/// The caller's objective as a function of that in a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ObjectiveUnit {
    /// A power of two.
    pub unit: f64,
    pub constant: f64,
}

impl Default for ObjectiveUnit {
    fn default() -> Self {
        Self { unit: 1.0, constant: 0.0 }
    }
}

impl ObjectiveUnit {
    pub fn to_caller(self, objective: f64) -> f64 {
        self.constant + self.unit * objective
    }
}

/// The way from a caller's problem to the one that a solver works on, and back.
pub(crate) struct Frame<'a> {
    pub original: &'a Lp,
    /// The caller's point that is the frame's zero. Its values are whole.
    origin: Vec<f64>,
    pub objective: ObjectiveUnit,
}

impl<'a> Frame<'a> {
    /// A frame for `lp`. With a point `near` its solutions, columns that have zero within their
    /// bounds can be shifted too.
    pub fn choose(lp: &'a Lp, near: Option<&[f64]>) -> Self {
        let unit = objective_unit(lp);
        // Huge costs may differ by little, and it is their difference that a large term hides.
        let resolution = (unit > 1.0).then(|| lp.cost_resolution()).flatten();
        let grain = resolution.map_or(unit, |resolution| resolution.clamp(1.0, unit));
        // Where zero is out of bounds, a shift loses no digits, and even a short one can take a
        // "big M" out of a side.
        let nearest_bound = |j: usize| shift(lp, grain, j, lp.cols[j].nearest(0.0));
        let mut origin: Vec<f64> = (0..lp.cols.len()).map(nearest_bound).collect();
        if let Some(x) = near {
            follow_point(lp, grain, x, &mut origin);
        }
        Self::new(lp, origin, unit)
    }

    /// The frame for `lp` whose origin is its solution `x`, as far as that can be an origin.
    pub fn around(lp: &'a Lp, x: &[f64]) -> Self {
        let origin = |j: usize| if can_be_origin(lp, j, x[j]) { x[j].trunc() } else { 0.0 };
        Self::new(lp, (0..x.len()).map(origin).collect(), objective_unit(lp))
    }

    fn new(lp: &'a Lp, origin: Vec<f64>, unit: f64) -> Self {
        let rests =
            lp.cols.iter().zip(&origin).map(|(b, &t)| if b.is_fixed() { b.lower } else { t });
        let constant = lp.objective(&rests.collect::<Vec<_>>());
        Self { original: lp, origin, objective: ObjectiveUnit { unit, constant } }
    }

    /// The caller's own frame.
    pub fn identity(lp: &'a Lp) -> Self {
        Self { original: lp, origin: vec![0.0; lp.cols.len()], objective: ObjectiveUnit::default() }
    }

    /// Whether points and objectives in this frame are the caller's.
    pub fn is_identity(&self) -> bool {
        self.objective == ObjectiveUnit::default() && self.origin.iter().all(|&at| at == 0.0)
    }

    /// The problem in this frame. The cost of a fixed column has gone into the constant.
    pub fn problem(&self) -> Lp {
        let mut lp = self.original.seen_from(&self.origin);
        for (cost, bounds) in lp.cost.iter_mut().zip(&self.original.cols) {
            *cost = if bounds.is_fixed() { 0.0 } else { *cost / self.objective.unit };
        }
        lp
    }

    /// The caller's point that is the frame's zero.
    pub fn origin(&self) -> &[f64] {
        &self.origin
    }

    /// The caller's point `x` in this frame.
    pub fn enter(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.origin).map(|(value, origin)| value - origin).collect()
    }

    /// The caller's point for the point `x` of this frame.
    pub fn leave(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.origin).map(|(value, origin)| value + origin).collect()
    }

    /// Makes `solution` the caller's, but for the values of any rows that follow the problem's own.
    pub fn leave_solution(&self, solution: &mut Solution) {
        let Solution { row_value, col_value, row_dual, col_dual } = solution;
        let lp = self.original;
        *col_value = self.leave(col_value);
        row_value.iter_mut().zip(lp.activities(&self.origin)).for_each(|(value, by)| *value += by);
        row_dual.iter_mut().chain(col_dual.iter_mut()).for_each(|y| *y *= self.objective.unit);
        for j in (0..lp.cols.len()).filter(|&j| lp.cols[j].is_fixed()) {
            col_dual[j] += lp.cost[j];
        }
    }
}

/// The power of two that brings the mean cost near one, unless it is modest already.
fn objective_unit(lp: &Lp) -> f64 {
    let costs = lp.cost.iter().zip(&lp.cols).filter(|(cost, b)| **cost != 0.0 && !b.is_fixed());
    let (logs, count) =
        costs.fold((0.0, 0.0), |(logs, count), (cost, _)| (logs + cost.abs().ln(), count + 1.0));
    let mean = (logs / count).exp();
    let keeps_unit = !mean.is_normal() || (COST_RANGE.0..COST_RANGE.1).contains(&mean);
    let least = (largest(&lp.cost) / GREATEST_TERM).clamp(1e-100, 1.0);
    if keeps_unit { 1.0 } else { nearest_power_of_two(mean.clamp(least, 1e100)) }
}

/// The origin of column `j`, if it lies near `value` and costs count in this `grain`. The cost of a
/// fixed column goes into the constant anyway.
fn shift(lp: &Lp, grain: f64, j: usize, value: f64) -> f64 {
    let size = value.abs();
    let is_large = size >= 1.0
        && (size >= SHIFTED_VALUE
            || (size * lp.cost[j].abs() >= SHIFTED_COST_TERM * grain && !lp.cols[j].is_fixed())
            || lp.matrix.line(j).iter().any(|e| size * e.value().abs() >= SHIFTED_ROW_TERM));
    if is_large && is_within_reach(lp, j, value) { value.trunc() } else { 0.0 }
}

/// Whether column `j` can be shifted by `value` at all.
fn is_within_reach(lp: &Lp, j: usize, value: f64) -> bool {
    value.abs() < MAX_SHIFT
        && lp.matrix.line(j).iter().all(|e| (e.value() * value).abs() < GREATEST_TERM)
}

/// Whether column `j` can be measured from the `value` that it has at one point.
fn can_be_origin(lp: &Lp, j: usize, value: f64) -> bool {
    let has_large_error =
        |e: &Entry| (e.value() * value).abs() > MAX_ROUNDED_TERM && !is_exact(e.value());
    value.abs() > UNSHIFTED_VALUE
        && is_within_reach(lp, j, value)
        && !lp.matrix.line(j).iter().any(has_large_error)
}

/// Moves `origin` to the far values of `x`, unless that makes a row's side large. Such a column
/// lies far out only for now, like a flow at its "big M", and would lose its digits near zero.
fn follow_point(lp: &Lp, grain: f64, x: &[f64], origin: &mut [f64]) {
    let mut is_moved = vec![false; x.len()];
    for j in 0..x.len() {
        if origin[j] == 0.0 && can_be_origin(lp, j, x[j]) {
            origin[j] = shift(lp, grain, j, x[j]);
            is_moved[j] = origin[j] != 0.0;
        }
    }
    if !is_moved.contains(&true) {
        return;
    }
    let rows = lp.matrix.transpose();
    let mut waiting: Vec<usize> = (0..lp.rows.len()).collect();
    let mut is_waiting = vec![true; lp.rows.len()];
    while let Some(i) = waiting.pop() {
        is_waiting[i] = false;
        let distance = |at: f64| (lp.rows[i].lower - at).abs().min((lp.rows[i].upper - at).abs());
        if distance(dot(rows.line(i), origin)) > distance(0.0).max(MAX_SHIFTED_SIDE) {
            for j in rows.line(i).iter().map(|e| e.index()) {
                if std::mem::take(&mut is_moved[j]) {
                    origin[j] = 0.0;
                    let touched = lp.matrix.line(j).iter().map(|e| e.index());
                    waiting
                        .extend(touched.filter(|&k| !std::mem::replace(&mut is_waiting[k], true)));
                }
            }
        }
    }
}

/// What the origin contributes to a row.
#[derive(Clone, Copy, Default)]
pub(crate) struct RowShift {
    activity: Compensated,
    terms: f64,
    largest: f64,
    /// Whether a number in the row, or a bound of a shifted column, may have been rounded.
    is_rounded: bool,
}

impl RowShift {
    /// Takes in a column with this `coefficient`, which has the `bounds` and is measured from
    /// `origin`.
    pub fn add(&mut self, coefficient: f64, bounds: Bounds, origin: f64) {
        self.is_rounded = self.is_rounded || !is_exact(coefficient);
        self.largest = self.largest.max(coefficient.abs());
        if origin != 0.0 {
            self.activity = self.activity.plus_product(-coefficient, origin);
            self.terms += (coefficient * origin).abs();
            self.is_rounded |= ![origin, bounds.lower, bounds.upper].into_iter().all(is_exact);
        }
    }

    /// The row's `sides` as seen from the origin. The rounding errors of large numbers would be
    /// taken for data there, so the sides are relaxed by as much.
    pub fn apply(self, sides: Bounds) -> Bounds {
        let shifted = |side: f64, outward: f64| {
            let new = self.activity.plus(side).value();
            if !new.is_finite() {
                // There is no such side, or the terms have overflowed.
                return outward * f64::INFINITY;
            }
            let error = DATA_ERROR * (side.abs() + self.terms);
            let size = (self.largest + new.abs()).min(MAX_COVERING_NUMBER);
            let covered = if self.terms > 0.0 { COVERED_SIDE_SHARE * size } else { f64::MAX };
            let is_rounded = self.is_rounded || !is_exact(side) || !is_exact(new);
            match is_rounded {
                true if error > covered.min(MAX_COVERED_SIDE_ERROR) => new + outward * error,
                // The terms have cancelled the side, and left only their error.
                true if new.abs() <= error => 0.0,
                _ => new,
            }
        };
        Bounds::new(shifted(sides.lower, -1.0), shifted(sides.upper, 1.0))
    }
}

impl Lp {
    /// This problem in the distances of the columns from `origin`, without a constant. It has every
    /// point that is feasible here but for the rounding errors of large sides.
    pub(crate) fn seen_from(&self, origin: &[f64]) -> Self {
        let mut shifts = vec![RowShift::default(); self.rows.len()];
        for ((line, &bounds), &at) in self.matrix.lines().zip(&self.cols).zip(origin) {
            line.iter().for_each(|e| shifts[e.index()].add(e.value(), bounds, at));
        }
        Self {
            matrix: self.matrix.clone(),
            cost: self.cost.clone(),
            offset: 0.0,
            rows: self.rows.iter().zip(shifts).map(|(&sides, shift)| shift.apply(sides)).collect(),
            cols: self.cols.iter().zip(origin).map(|(b, &at)| b.shifted(-at)).collect(),
        }
    }
}

/// Tells `monitor` of a solve in `frame` in the caller's terms.
pub(crate) struct FramedMonitor<'a> {
    pub monitor: &'a mut dyn Monitor,
    pub frame: &'a Frame<'a>,
}

impl Monitor for FramedMonitor<'_> {
    fn should_stop(&mut self) -> bool {
        self.monitor.should_stop()
    }

    fn lacks_memory(&mut self) -> bool {
        self.monitor.lacks_memory()
    }

    fn for_helper(&self) -> HelperMonitor {
        self.monitor.for_helper()
    }

    fn found(&mut self, values: &[f64]) {
        self.monitor.found(&self.frame.leave(values));
    }

    fn report(&mut self, mut event: Event) {
        let to_caller = |objective| self.frame.objective.to_caller(objective);
        match &mut event {
            Event::Iteration(now) => now.objective = now.objective.map(to_caller),
            Event::InteriorIteration(now) => now.objective = to_caller(now.objective),
            Event::Search(now) => {
                (now.incumbent, now.bound) = (now.incumbent.map(to_caller), to_caller(now.bound));
            }
            _ => {}
        }
        self.monitor.report(event);
    }
}
