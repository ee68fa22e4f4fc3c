//! From an optimal point to an optimal basis (Megiddo, "On finding primal- and dual-optimal bases",
//! 1991; Bixby and Saltzman, "Recovering an optimal LP basis from an interior point solution",
//! 1994).
//!
//! Each variable is first taken to be *held* on a bound, or to be *loose* with a reduced cost of
//! zero. The first basis is a triangular part of the loose variables, completed by slacks. The
//! primal pushes move every loose nonbasic variable to a bound or into the basis, and keep the held
//! ones in place. The dual pushes then bring the reduced cost of every held basic variable to zero
//! or take it out of the basis. Neither changes the objective. What the point's own errors leave is
//! for the simplex method to clean up.

use super::Simplex;
use super::crash::triangle;
use super::tableau::{Basic, Exchange, Tableau};
use crate::linalg::lu::{Keep, Lanes};
use crate::model::tolerances::{
    DUAL_TOLERANCE, INACCURATE_PIVOT, LEAST_PUSH_PIVOT, PRIMAL_TOLERANCE, PUSH_TOLERANCE,
};
use crate::model::{Bounds, Solution, Status};
use crate::runtime::Watch;
use crate::runtime::random::Random;
use crate::sparse::{Entry, Packed, SparseMatrix};

/// A longer push costs digits, so it is worth a look in the other direction.
const LONG_PUSH: f64 = 1e6;

/// The passes over the variables that cost as much as the search for the first basis.
const CRASH_PASSES: u64 = 20;

/// A row of the inverse that is this long is worth an exchange whose pivot, the factor by which the
/// basis's determinant grows, is at least so large. The search ends after so many rows without one.
const HUGE_INVERSE: f64 = 1e8;
const LEAST_GAIN: f64 = 1e3;
const MAX_MISSES: usize = 10;

struct Pushes<'a> {
    tableau: &'a mut Tableau,
    /// The value of every nonbasic variable. The tableau has those of the basic ones, each with its
    /// range in the place of its bounds.
    values: Vec<f64>,
    /// The reduced cost of every variable; zero for a loose one.
    duals: Vec<f64>,
    /// The bounds within which each variable may move: one point for a held one.
    ranges: Vec<Bounds>,
    column: Packed<Lanes<1>>,
    row_duals: Packed<Lanes<1>>,
    obstacles: Vec<Obstacle>,
    count: u64,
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
/// pivot among those that are first within [`PUSH_TOLERANCE`] (Harris, 1973). `near` is work space.
#[inline]
fn first_obstacle(
    obstacles: impl Iterator<Item = Obstacle>,
    length: f64,
    near: &mut Vec<Obstacle>,
) -> Option<(Obstacle, f64)> {
    let step = |o: &Obstacle, slack: f64| (o.slack.max(0.0) + slack) / o.rate.abs();
    let mut reach = length;
    near.clear();
    for o in obstacles {
        if (o.slack <= reach * o.rate.abs()) & (o.rate.abs() > LEAST_PUSH_PIVOT) {
            reach = reach.min(step(&o, PUSH_TOLERANCE));
            near.push(o);
        }
    }
    let first = near.iter().filter(|o| reach < length && step(o, 0.0) <= reach);
    first.max_by(|a, b| a.rate.abs().total_cmp(&b.rate.abs())).map(|o| (*o, step(o, 0.0)))
}

impl Simplex {
    /// Moves to a basis at which the nearly optimal `point` has become a vertex. If `watch` stops
    /// it, the basis is valid, and the next run stops at once. Returns the count of the pushes.
    pub fn cross_over(&mut self, point: &Solution, watch: &mut Watch) -> u64 {
        let mut pushes = Pushes::new(&mut self.tableau, point);
        pushes.crash();
        let count = pushes.run(watch);
        self.prepare_cleanup();
        count
    }

    /// Like [`Self::cross_over`], from the present basis. Only the duals of `point` need be nearly
    /// feasible.
    pub fn approach(&mut self, point: &Solution, watch: &mut Watch) {
        Pushes::new(&mut self.tableau, point).run(watch);
        self.prepare_cleanup();
    }

    fn prepare_cleanup(&mut self) {
        (self.dual.stall, self.primal.stall, self.stale) = Default::default();
        self.recompute();
        // The dual method's first phase, or a flip, would lead far away for a small error.
        if !self.is_primal_feasible(PRIMAL_TOLERANCE) {
            self.dual.shift_costs(&mut self.tableau, DUAL_TOLERANCE);
        }
    }

    /// Like [`Self::cross_over`], from the present basis, which nearly suits `point`.
    pub fn push_to_vertex(&mut self, point: &Solution, watch: &mut Watch) {
        Pushes::new(&mut self.tableau, point).run(watch);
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
            let (value, dual) = (bounds.nearest(value), dual * lp.cost_scale);
            let bound = if dual > 0.0 { bounds.lower } else { bounds.upper };
            let is_held = bounds.is_fixed() || (value - bound).abs() < dual.abs();
            values.push(if is_held { bound } else { value });
            duals.push(if is_held { dual } else { 0.0 });
            ranges.push(if is_held { Bounds::new(bound, bound) } else { bounds });
        }
        let (column, row_duals, obstacles) = Default::default();
        Self { tableau, values, duals, ranges, column, row_duals, obstacles, count: 0 }
    }

    /// Replaces the basis by one that has many loose variables, first those far from their bounds.
    fn crash(&mut self) {
        let is_loose = |j: &usize| !self.ranges[*j].is_fixed();
        let depth = |j: usize| {
            let Bounds { lower, upper } = self.ranges[j];
            (self.values[j] - lower).min(upper - self.values[j])
        };
        let mut loose: Vec<_> =
            (0..self.values.len()).filter(is_loose).map(|j| (depth(j), j)).collect();
        loose.sort_by(|a, b| b.0.total_cmp(&a.0));
        let tableau = &mut *self.tableau;
        let mut columns = SparseMatrix::with_capacity(tableau.head.len(), loose.len(), 0);
        loose
            .iter()
            .for_each(|&(_, j)| columns.push_line(tableau.lp.columns.line(j).iter().copied()));
        let mut head: Vec<u32> = (tableau.lp.num_cols() as u32..self.values.len() as u32).collect();
        let pivots = triangle::pivots(&columns);
        pivots.into_iter().for_each(|(row, k)| head[row] = loose[k].1 as u32);
        tableau.other_work += CRASH_PASSES * tableau.pass_work();
        tableau.replace_basis(head);
    }

    fn run(mut self, watch: &mut Watch) -> u64 {
        (0..self.tableau.head.len()).for_each(|position| self.place_basic(position));
        self.push_values(watch);
        self.push_duals(watch);
        self.shorten_inverse(watch);
        if self.tableau.lu.updates() > 0 {
            self.tableau.factorize_and_repair();
        }
        self.tableau.charge(watch);
        self.count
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
            self.count += 1;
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
            let by_row = self.tableau.lu.prepare_leaving(position);
            if self.refactorize_if_inaccurate(by_row, pivot) {
                return false;
            }
        }
        self.values[j] += change;
        for e in self.column.iter() {
            self.tableau.basics[e.index].value -= change * e.values[0];
        }
        if let Some((position, pivot)) = pivot {
            self.exchange(position, j, pivot);
        }
        true
    }

    /// What ends a push along the last column that was solved, before it has gone `distance`.
    fn obstacle(&mut self, distance: f64) -> Option<(Obstacle, f64)> {
        let (basics, sign) = (&self.tableau.basics[..], -distance.signum());
        let obstacles = self.column.iter().map(|e| {
            let (rate, Basic { value, bounds }) = (sign * e.values[0], basics[e.index]);
            let slack = [value - bounds.lower, bounds.upper - value][usize::from(rate > 0.0)];
            Obstacle { index: e.index, rate, slack }
        });
        first_obstacle(obstacles, distance.abs(), &mut self.obstacles)
    }

    fn push_duals(&mut self, watch: &mut Watch) {
        let size = |pushes: &Self, position: usize| {
            pushes.duals[pushes.tableau.head[position] as usize].abs()
        };
        let mut waiting: Vec<usize> =
            (0..self.tableau.head.len()).filter(|&k| size(self, k) > PUSH_TOLERANCE).collect();
        // A short push is the least likely to be blocked.
        waiting.sort_by(|&a, &b| size(self, a).total_cmp(&size(self, b)));
        let mut row = Packed::default();
        for position in waiting {
            while size(self, position) > PUSH_TOLERANCE && watch.check().is_ok() {
                self.solve_row(position);
                self.tableau.rows.price(self.row_duals.iter().map(|y| y.entry(0)), &mut row);
                self.push_dual(position, &row);
                self.count += 1;
            }
        }
    }

    /// Brings the reduced cost of the variable at `position`, whose tableau row is `row`, to zero,
    /// or takes the variable out of the basis, or refactorizes.
    fn push_dual(&mut self, position: usize, row: &[Entry]) {
        let dual = self.duals[self.tableau.head[position] as usize];
        let blocked = self.dual_obstacle(row, dual);
        self.take_dual_step(position, row, dual, blocked);
    }

    /// What ends a push along `row` before its basic variable's reduced cost has lost `change`.
    fn dual_obstacle(&mut self, row: &[Entry], change: f64) -> Option<(Obstacle, f64)> {
        let obstacles = row.iter().filter_map(|e| {
            let (index, rate) = (e.index(), -change.signum() * e.value());
            let direction = self.tableau.reduced[index].direction;
            let slack = direction * self.duals[index];
            (direction * rate <= 0.0).then_some(Obstacle { index, rate, slack })
        });
        first_obstacle(obstacles, change.abs(), &mut self.obstacles)
    }

    fn take_dual_step(
        &mut self,
        position: usize,
        row: &[Entry],
        change: f64,
        blocked: Option<(Obstacle, f64)>,
    ) {
        let (leaving, mut pivot) = (self.tableau.head[position] as usize, 0.0);
        if let Some((entering, _)) = blocked {
            let Tableau { lu, lp, .. } = &mut *self.tableau;
            pivot = lu.prepare_entering(lp.columns.line(entering.index));
            if self.refactorize_if_inaccurate(-change.signum() * entering.rate, pivot) {
                return;
            }
        }
        let change = blocked.map_or(change, |(_, step)| step.copysign(change));
        row.iter().for_each(|e| self.duals[e.index()] -= change * e.value());
        self.duals[leaving] -= change;
        match blocked {
            Some((entering, _)) if pivot.abs() > 0.5 * LEAST_PUSH_PIVOT => {
                self.duals[entering.index] = 0.0;
                self.ranges[entering.index] = self.tableau.bounds[entering.index];
                self.exchange(position, entering.index, pivot);
            }
            _ => self.duals[leaving] = 0.0,
        }
    }

    /// Takes variables out of the basis while their rows of the inverse are huge. A reduced cost
    /// within the tolerance then stands for large ones of other variables, so a dual push of that
    /// length reaches a basis that magnifies errors far less.
    fn shorten_inverse(&mut self, watch: &mut Watch) {
        let (mut row, mut tried, mut misses) =
            (Packed::default(), vec![false; self.values.len()], 0);
        let mut random = Random::new(0);
        let probe: Vec<_> =
            (0..self.tableau.head.len()).map(|i| Entry::new(i, random.unit() - 0.5)).collect();
        while misses < MAX_MISSES && watch.check().is_ok() {
            let Tableau { lu, head, .. } = &mut *self.tableau;
            lu.load_rows::<1>(0, probe.iter().copied());
            lu.ftran(Keep::Nothing, &mut self.column);
            let sizes = self.column.iter().map(|e| (e.values[0].abs(), e.index));
            let huge = sizes.filter(|&(size, k)| size > HUGE_INVERSE && !tried[head[k] as usize]);
            let Some((_, position)) = huge.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let leaving = head[position] as usize;
            self.solve_row(position);
            self.tableau.rows.price(self.row_duals.iter().map(|y| y.entry(0)), &mut row);
            let ways = [PUSH_TOLERANCE, -PUSH_TOLERANCE]
                .map(|change| Some((change, self.dual_obstacle(&row, change)?)));
            let best = ways
                .into_iter()
                .flatten()
                .max_by(|a, b| a.1.0.rate.abs().total_cmp(&b.1.0.rate.abs()));
            if let Some((change, blocked)) = best.filter(|(_, (o, _))| o.rate.abs() > LEAST_GAIN) {
                self.take_dual_step(position, &row, change, Some(blocked));
                while self.tableau.status[leaving] != Status::Basic && !self.push_value(leaving) {}
            }
            if self.tableau.status[leaving] == Status::Basic {
                (tried[leaving], misses) = (true, misses + 1);
            }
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

    /// Factorizes again if updated factors give another `pivot` by row than by column.
    fn refactorize_if_inaccurate(&mut self, by_row: f64, pivot: f64) -> bool {
        let is_stale = self.tableau.lu.updates() > 0
            && (by_row - pivot).abs() > INACCURATE_PIVOT * pivot.abs();
        if is_stale {
            self.tableau.note_inaccuracy();
            self.refactorize();
        }
        is_stale
    }

    fn exchange(&mut self, position: usize, entering: usize, pivot: f64) {
        let leaving = self.tableau.head[position] as usize;
        self.values[leaving] = self.tableau.basics[position].value;
        let to_upper = self.nearest_side(leaving) == Status::Upper;
        self.tableau.exchange(Exchange { position, entering, pivot, step: 0.0, to_upper });
        self.place_basic(position);
        if self.tableau.needs_refactorization() {
            self.refactorize();
        }
    }

    /// Hands the value and the range of the variable at `position` to the tableau.
    fn place_basic(&mut self, position: usize) {
        let j = self.tableau.head[position] as usize;
        self.tableau.basics[position] = Basic { value: self.values[j], bounds: self.ranges[j] };
    }

    fn refactorize(&mut self) {
        let head = self.tableau.head.clone();
        if self.tableau.factorize_and_repair() > 0 {
            for (position, j) in head.into_iter().enumerate() {
                self.values[j as usize] = self.tableau.basics[position].value;
                self.place_basic(position);
            }
        }
    }
}
