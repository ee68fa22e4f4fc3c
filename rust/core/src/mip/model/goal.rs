//! How good a solution must be for a search to end: the optimality tolerance, and the gaps.

use super::{Incumbent, Options, relative_gap};
use crate::model::Lp;
use crate::model::frame::ObjectiveUnit;
use crate::model::tolerances::{
    CANCELLED_TERM_SHARE, GRID_RELATIVE_ERROR, GRID_SOLUTION_ERROR, GRID_STEP_ERROR,
    OBJECTIVE_NOISE, OBJECTIVE_TOLERANCE, OPTIMALITY_RANGE, OPTIMALITY_SHARE,
    ROUNDED_OBJECTIVE_FACTOR,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// The least difference between two costs.
    resolution: f64,
    /// The caller's objective, to which the gaps and a requested tolerance refer.
    unit: ObjectiveUnit,
    requested: f64,
    gap: f64,
    absolute_gap: f64,
    /// The bound of the outer search, if this search is one of its heuristics.
    outer_bound: Option<f64>,
}

impl Goal {
    /// The goal that `options` set for `lp`, whose objective is the caller's in this `unit`.
    pub fn new(lp: &Lp, unit: ObjectiveUnit, options: &Options) -> Self {
        Self {
            resolution: lp.cost_resolution().unwrap_or(1.0),
            unit,
            requested: options.objective_tolerance,
            gap: options.gap,
            absolute_gap: options.absolute_gap,
            outer_bound: None,
        }
    }

    /// The goal for each of so many `parts` whose optima add up, and whose errors do too.
    pub fn for_parts(self, parts: usize) -> Self {
        Self {
            resolution: self.resolution / parts as f64,
            requested: OBJECTIVE_TOLERANCE,
            gap: 0.0,
            absolute_gap: 0.0,
            ..self
        }
    }

    /// The goal for a heuristic's search, which may end once it closes the gap to `bound`.
    pub fn for_heuristic(self, bound: f64) -> Self {
        Self { outer_bound: Some(bound), ..self }
    }

    /// The goal of a search that ends at its first solution.
    pub fn for_any_solution(self) -> Self {
        Self { absolute_gap: f64::INFINITY, ..self.for_parts(1) }
    }

    /// What one unit of the objective is to the caller.
    pub fn unit(&self) -> f64 {
        self.unit.unit
    }

    /// The solver's own tolerance for an objective whose terms have this total magnitude. It scales
    /// with the costs, and does not depend on the objective's constant.
    pub fn own_tolerance(&self, terms: f64) -> f64 {
        let (least, most) = OPTIMALITY_RANGE;
        let share = (OPTIMALITY_SHARE * terms).min(most * self.resolution);
        share.max(least * self.resolution).max(OBJECTIVE_NOISE * terms)
    }

    /// By how much the objective of `point` may exceed that of a point which it has been rounded or
    /// solved anew from, and which may have gained by the feasibility tolerance.
    pub fn leeway(&self, lp: &Lp, point: &Incumbent) -> f64 {
        let size = (point.objective - lp.offset).abs();
        self.own_tolerance_at(lp, point).max(ROUNDED_OBJECTIVE_FACTOR * self.own_tolerance(size))
    }

    /// The solver's own tolerance at `point`. Terms that cancel count only in part.
    fn own_tolerance_at(&self, lp: &Lp, point: &Incumbent) -> f64 {
        let terms = lp.objective_terms(&point.values);
        let size = (point.objective - lp.offset).abs().max(CANCELLED_TERM_SHARE * terms);
        self.own_tolerance(size).max(OBJECTIVE_NOISE * terms)
    }

    /// The solver's own tolerance at `best`, if terms that cancel have made it large enough to show
    /// in the objective; otherwise zero.
    pub fn visible_tolerance(&self, lp: &Lp, best: &Incumbent) -> f64 {
        let own = self.own_tolerance_at(lp, best);
        if own > OPTIMALITY_SHARE * (best.objective - lp.offset).abs().max(1.0) { own } else { 0.0 }
    }

    /// By how much a point of `lp` must beat `best` to count. The solver's own tolerance takes no
    /// more than half of the objective's `step`, if it has one.
    pub fn tolerance(&self, lp: &Lp, best: &Incumbent, step: Option<f64>) -> f64 {
        let own = self.own_tolerance_at(lp, best);
        let own = step.map_or(own, |step| own.min(0.5 * step));
        if self.requested < OBJECTIVE_TOLERANCE {
            own.min(self.requested_at(best.objective))
        } else {
            own.max(self.concession(best.objective))
        }
    }

    /// The tolerance that the caller has asked for at this `objective`, if it is looser than the
    /// default; otherwise zero.
    pub fn concession(&self, objective: f64) -> f64 {
        let is_loosened = self.requested > OBJECTIVE_TOLERANCE;
        if is_loosened { self.requested_at(objective) } else { 0.0 }
    }

    /// How far below `best` a solution in a pruned node may lie, because of a loosened tolerance or
    /// of the rounding errors of terms that cancel. Errors too small to show in the objective count
    /// as zero.
    pub fn uncertainty(&self, lp: &Lp, best: &Incumbent) -> f64 {
        let noise = OBJECTIVE_NOISE * lp.objective_terms(&best.values);
        let reported = self.unit.to_caller(best.objective).abs() / self.unit.unit;
        let shows = noise > OPTIMALITY_SHARE * best.objective.abs().min(reported).max(1.0);
        self.concession(best.objective).max(if shows {
            ROUNDED_OBJECTIVE_FACTOR * noise
        } else {
            0.0
        })
    }

    fn requested_at(&self, objective: f64) -> f64 {
        self.requested * (1.0 + self.unit.to_caller(objective).abs()) / self.unit.unit
    }

    /// Whether a solution with this `objective` is near enough to the `bound` of its search.
    pub fn closes_gap(&self, objective: f64, bound: f64) -> bool {
        let [objective, bound] =
            [objective, self.outer_bound.unwrap_or(bound)].map(|value| self.unit.to_caller(value));
        (self.gap > 0.0 && relative_gap(objective, bound) <= self.gap)
            || (self.absolute_gap > 0.0 && objective - bound <= self.absolute_gap)
    }
}

/// The values that an objective can take, if they are `offset` plus the multiples of a `step`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub step: f64,
    offset: f64,
}

impl Grid {
    /// The grid of the objective of `lp`, if only `integer` columns have costs.
    pub fn of(lp: &Lp, integer: &[bool]) -> Option<Self> {
        let mut costs = lp.cost.iter().zip(integer);
        costs.all(|(&cost, &is_integer)| is_integer || cost == 0.0).then_some(())?;
        let step = crate::model::common_step(lp.cost.iter().copied())?;
        // Next to a larger constant, the sums have no digits for the step.
        (lp.offset.abs() * f64::EPSILON < GRID_STEP_ERROR * step)
            .then_some(Self { step, offset: lp.offset })
    }

    /// The error that a bound near `value` may have without changing its place in the grid.
    pub fn slack(self, value: f64) -> f64 {
        (GRID_STEP_ERROR * self.step + GRID_RELATIVE_ERROR * value.abs()).min(0.5 * self.step)
    }

    /// The least value of the grid that `bound` allows.
    pub fn round_up(self, bound: f64) -> f64 {
        self.offset + ((bound - self.slack(bound) - self.offset) / self.step).ceil() * self.step
    }

    /// The greatest bound that leaves room for a value of the grid below `limit`.
    pub fn cutoff_below(self, limit: f64) -> f64 {
        let steps = ((limit - self.offset) / self.step - GRID_SOLUTION_ERROR).floor();
        limit.min(self.offset + steps * self.step + self.slack(limit))
    }
}
