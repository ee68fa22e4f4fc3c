//! From an optimal point to an optimal basis (Megiddo, "On finding primal- and dual-optimal bases",
//! 1991; Bixby and Saltzman, "Recovering an optimal LP basis from an interior point solution",
//! 1994).
//!
//! Each variable is first taken to be *held* on a bound, or to be *loose* with a reduced cost of
//! zero. The primal pushes move every loose nonbasic variable to a bound or into the basis, and
//! keep the held ones in place. The dual pushes then bring the reduced cost of every held basic
//! variable to zero or take it out of the basis. Neither changes the objective. What the point's
//! own errors leave is for the simplex method to clean up.

use super::Simplex;
use super::tableau::{Exchange, Tableau};
use crate::linalg::lu::{Keep, Lanes};
use crate::model::tolerances::{INACCURATE_PIVOT, LEAST_PUSH_PIVOT, PUSH_TOLERANCE};
use crate::model::{Bounds, Solution, Status};
use crate::runtime::Watch;
use crate::sparse::{Entry, Packed};

/// A longer push costs digits, so it is worth a look in the other direction.
const LONG_PUSH: f64 = 1e6;

struct Pushes<'a> {
    tableau: &'a mut Tableau,
    /// The value of every variable.
    values: Vec<f64>,
    /// The reduced cost of every variable; zero for a loose one.
    duals: Vec<f64>,
    /// The bounds within which each variable may move: one point for a held one.
    ranges: Vec<Bounds>,
    column: Packed<Lanes<1>>,
    row_duals: Packed<Lanes<1>>,
    /// A dense work vector with one value for each row. It is zero between uses.
    spread: Vec<f64>,
}

/// A variable that changes by `rate` for each unit of a push, and can change by at most its
/// `slack`.
#[derive(Clone, Copy)]
struct Obstacle {
    index: usize,
    rate: f64,
    slack: f64,
}

/// The obstacle that ends a push before it has gone `length`, and the step to it: the largest
/// pivot among those that are first within [`PUSH_TOLERANCE`] (Harris, 1973).
fn first_obstacle(
    obstacles: impl Iterator<Item = Obstacle> + Clone,
    length: f64,
) -> Option<(Obstacle, f64)> {
    let obstacles = obstacles.filter(|o| o.rate.abs() > LEAST_PUSH_PIVOT);
    let step = |o: &Obstacle, slack: f64| (o.slack.max(0.0) + slack) / o.rate.abs();
    let reach = obstacles.clone().map(|o| step(&o, PUSH_TOLERANCE)).fold(f64::INFINITY, f64::min);
    let first = obstacles.filter(|o| reach < length && step(o, 0.0) <= reach);
    first.max_by(|a, b| a.rate.abs().total_cmp(&b.rate.abs())).map(|o| (o, step(&o, 0.0)))
}

impl Simplex {
    /// Moves from the present basis to one at which the nearly optimal `point` has become a vertex.
    /// If `watch` stops it, the basis is valid, and the next run stops at once.
    pub fn cross_over(&mut self, point: &Solution, watch: &mut Watch) {
        let mut pushes = Pushes::new(&mut self.tableau, point);
        pushes.push_values(watch);
        pushes.push_duals(watch);
        self.tableau.charge(watch);
        self.tableau.factorize_and_repair();
        self.recompute();
    }
}

impl<'a> Pushes<'a> {
    fn new(tableau: &'a mut Tableau, point: &Solution) -> Self {
        let (lp, scaling) = (&tableau.lp, &tableau.lp.scaling);
        let cols = (0..lp.num_cols())
            .map(|j| (point.col_value[j] / scaling.cols[j], point.col_dual[j] * scaling.cols[j]));
        let slacks = (0..lp.num_rows())
            .map(|i| (-point.row_value[i] * scaling.rows[i], -point.row_dual[i] / scaling.rows[i]));
        let (mut values, mut duals, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for ((value, dual), &bounds) in cols.chain(slacks).zip(&lp.bounds) {
            let (value, dual) = (value.clamp(bounds.lower, bounds.upper), dual * lp.cost_scale);
            let bound = if dual > 0.0 { bounds.lower } else { bounds.upper };
            let is_held = bounds.is_fixed() || (value - bound).abs() < dual.abs();
            values.push(if is_held { bound } else { value });
            duals.push(if is_held { dual } else { 0.0 });
            ranges.push(if is_held { Bounds::new(bound, bound) } else { bounds });
        }
        let (column, row_duals) = Default::default();
        let spread = vec![0.0; lp.num_rows()];
        Self { tableau, values, duals, ranges, column, row_duals, spread }
    }

    /// The status of the bound that variable `j` is nearest to.
    fn nearest_side(&self, j: usize) -> Status {
        let (bounds, value) = (self.tableau.bounds[j], self.values[j]);
        let is_upper = bounds.upper - value < value - bounds.lower;
        if is_upper { Status::Upper } else { Status::Lower }.fitted(bounds)
    }

    fn push_values(&mut self, watch: &mut Watch) {
        let mut waiting = Vec::new();
        for j in 0..self.values.len() {
            if self.tableau.status[j] != Status::Basic {
                self.tableau.set_status(j, self.nearest_side(j));
                if self.values[j] != self.tableau.resting_value(j) {
                    waiting.push(j);
                }
            }
        }
        // Short columns first, since they keep the factors sparse for longest.
        waiting.sort_by_key(|&j| self.tableau.lp.columns.line(j).len());
        for j in waiting.into_iter().take_while(|_| watch.check().is_ok()) {
            while self.tableau.status[j] != Status::Basic && !self.push_value(j) {}
        }
    }

    /// Moves the nonbasic variable `j` to its nonbasic value, or into the basis. Returns false if
    /// it has refactorized instead.
    fn push_value(&mut self, j: usize) -> bool {
        let mut distance = self.tableau.resting_value(j) - self.values[j];
        self.solve_column(j);
        let mut blocked = self.obstacle(distance);
        let length = blocked.map_or(distance.abs(), |(_, step)| step);
        // The other way may end at a vertex that is not so far out.
        if length > LONG_PUSH
            && let Some(nearer) = self.obstacle(-length.copysign(distance))
        {
            let bounds = self.tableau.bounds[j];
            if bounds.violation(self.values[j] - nearer.1.copysign(distance)) == 0.0 {
                (distance, blocked) = (-distance, Some(nearer));
            }
        }
        let change = blocked.map_or(distance, |(_, step)| step.copysign(distance));
        let pivot = blocked.map(|(o, _)| (o.index, -distance.signum() * o.rate));
        if let Some((position, pivot)) = pivot {
            self.solve_row(position);
            if self.refactorize_if_inaccurate(j, pivot) {
                return false;
            }
        }
        self.values[j] += change;
        for e in self.column.iter() {
            self.values[self.tableau.head[e.index] as usize] -= change * e.values[0];
        }
        if let Some((position, pivot)) = pivot {
            self.exchange(position, j, pivot);
        }
        true
    }

    /// What ends a push along the last column that was solved, before it has gone `distance`.
    fn obstacle(&self, distance: f64) -> Option<(Obstacle, f64)> {
        let obstacles = self.column.iter().map(|e| {
            let basic = self.tableau.head[e.index] as usize;
            let (rate, range) = (-distance.signum() * e.values[0], self.ranges[basic]);
            let bound = if rate > 0.0 { range.upper } else { range.lower };
            Obstacle { index: e.index, rate, slack: rate.signum() * (bound - self.values[basic]) }
        });
        first_obstacle(obstacles, distance.abs())
    }

    fn push_duals(&mut self, watch: &mut Watch) {
        let (mut sums, mut row) = (vec![0.0; self.values.len()], Vec::new());
        for position in 0..self.tableau.head.len() {
            while self.duals[self.tableau.head[position] as usize].abs() > PUSH_TOLERANCE
                && watch.check().is_ok()
            {
                self.solve_row(position);
                self.price(&mut sums, &mut row);
                self.push_dual(position, &row);
            }
        }
    }

    /// Sets `row` to the tableau's row for the last solve. `sums` is zero before and after.
    fn price(&self, sums: &mut [f64], row: &mut Vec<Entry>) {
        row.clear();
        for y in self.row_duals.iter() {
            for e in self.tableau.rows.active_row(y.index) {
                if sums[e.index()] == 0.0 {
                    row.push(*e);
                }
                sums[e.index()] += y.values[0] * e.value();
            }
        }
        for e in row {
            *e = Entry::new(e.index(), std::mem::take(&mut sums[e.index()]));
        }
    }

    /// Brings the reduced cost of the variable at `position`, whose tableau row is `row`, to zero,
    /// or takes the variable out of the basis, or refactorizes.
    fn push_dual(&mut self, position: usize, row: &[Entry]) {
        let leaving = self.tableau.head[position] as usize;
        let dual = self.duals[leaving];
        let obstacles = row.iter().filter_map(|e| {
            let (index, rate) = (e.index(), -dual.signum() * e.value());
            let direction = self.tableau.reduced[index].direction;
            let slack = direction * self.duals[index];
            (direction * rate <= 0.0).then_some(Obstacle { index, rate, slack })
        });
        let blocked = first_obstacle(obstacles, dual.abs());
        let mut pivot = 0.0;
        if let Some((entering, _)) = blocked {
            self.solve_column(entering.index);
            pivot = self.column.iter().find(|e| e.index == position).map_or(0.0, |e| e.values[0]);
            if self.refactorize_if_inaccurate(entering.index, pivot) {
                return;
            }
        }
        let change = blocked.map_or(dual, |(_, step)| step.copysign(dual));
        row.iter().for_each(|e| self.duals[e.index()] -= change * e.value());
        self.duals[leaving] -= change;
        match blocked {
            Some((entering, _)) if pivot.abs() > 0.5 * LEAST_PUSH_PIVOT => {
                self.duals[entering.index] = 0.0;
                self.exchange(position, entering.index, pivot);
            }
            _ => self.duals[leaving] = 0.0,
        }
    }

    fn solve_column(&mut self, j: usize) {
        let tableau = &mut *self.tableau;
        tableau.lu.load_rows::<1>(0, tableau.lp.columns.line(j).iter().copied());
        tableau.lu.ftran(Keep::ForUpdate, &mut self.column);
    }

    fn solve_row(&mut self, position: usize) {
        self.tableau.lu.load_positions::<1>(0, [Entry::new(position, 1.0)]);
        self.tableau.lu.btran(Keep::ForUpdate, &mut self.row_duals);
    }

    /// Factorizes again if updated factors give `entering` another `pivot` by row than by column.
    fn refactorize_if_inaccurate(&mut self, entering: usize, pivot: f64) -> bool {
        let column = self.tableau.lp.columns.line(entering);
        column.iter().for_each(|e| self.spread[e.index()] = e.value());
        let by_row: f64 = self.row_duals.iter().map(|y| y.values[0] * self.spread[y.index]).sum();
        column.iter().for_each(|e| self.spread[e.index()] = 0.0);
        let is_stale = self.tableau.lu.updates() > 0
            && (by_row - pivot).abs() > INACCURATE_PIVOT * pivot.abs();
        if is_stale {
            self.tableau.note_inaccuracy();
            self.tableau.factorize_and_repair();
        }
        is_stale
    }

    fn exchange(&mut self, position: usize, entering: usize, pivot: f64) {
        let to_upper = self.nearest_side(self.tableau.head[position] as usize) == Status::Upper;
        self.tableau.exchange(Exchange { position, entering, pivot, step: 0.0, to_upper });
        if self.tableau.needs_refactorization() {
            self.tableau.factorize_and_repair();
        }
    }
}
