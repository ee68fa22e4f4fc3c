//! The engine inside a search tree: many short solves that differ in a few bounds.

use super::Simplex;
use super::dual::Weights;
use super::tableau::{Basic, Reduced, Tableau};
use crate::linalg::lu::{Keep, Lanes, Mark};
use crate::model::tolerances::{SOLVE_NOISE, TABLEAU_NOISE};
use crate::model::{Basis, Bounds, Status, Variable};
use crate::sparse::{Entry, Packed};

/// The parts of the state that changes of bounds have left out of date.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stale {
    values: bool,
    duals: bool,
}

/// The state of the engine, to return to after strong branching or a dive.
pub struct Checkpoint {
    status: Vec<Status>,
    head: Vec<u32>,
    basics: Vec<Basic>,
    reduced: Vec<Reduced>,
    lu: Mark,
    weights: Weights,
    version: u64,
    stale: Stale,
}

impl Simplex {
    /// Changes the bounds of column `j`, for the next [`Self::refresh`].
    #[inline]
    pub fn set_col_bounds(&mut self, j: usize, bounds: Bounds) {
        let tableau = &mut self.tableau;
        let bounds = bounds.over(tableau.lp.scaling.cols[j]);
        let (status, value) = (tableau.status[j], tableau.resting_value(j));
        (tableau.lp.bounds[j], tableau.bounds[j]) = (bounds, bounds);
        // A column that is set free again stays where it is, if that is one of its bounds.
        let side = if value == bounds.upper { Status::Upper } else { Status::Lower };
        tableau.set_status(j, if status == Status::Fixed { side } else { status }.fitted(bounds));
        self.stale.values |= tableau.resting_value(j) != value;
        self.stale.duals |= status == Status::Fixed;
    }

    /// Moves to the square `basis`, for the next [`Self::refresh`]. Its first basic variables get
    /// the `weights` that [`Self::compressed_weights`] gave for them.
    pub fn set_basis(&mut self, basis: &Basis, weights: &[u16]) {
        let (head, version) = (self.tableau.head.clone(), self.tableau.version);
        if self.adopt(basis).is_some() {
            self.dual.weights.guess_from(&head, version, &self.tableau);
            self.dual.weights.expand(weights);
        }
        self.stale = Stale { values: true, duals: true };
    }

    /// The pricing weights of the basic columns and then rows, roughly; none if they are guesses.
    pub fn compressed_weights(&self) -> Vec<u16> {
        self.dual.weights.compressed(&self.tableau)
    }

    /// Prepares a solve by the dual method after changes of bounds or of the basis.
    pub fn refresh(&mut self) {
        let (tableau, stale) = (&mut self.tableau, std::mem::take(&mut self.stale));
        if stale.duals {
            tableau.compute_duals();
        }
        if stale.values {
            tableau.compute_values();
        } else {
            for (basic, &j) in tableau.basics.iter_mut().zip(&tableau.head) {
                basic.bounds = tableau.bounds[j as usize];
            }
        }
        self.stopped_in_primal = None;
    }

    /// The present state.
    pub fn checkpoint(&mut self) -> Checkpoint {
        let tableau = &mut self.tableau;
        Checkpoint {
            status: tableau.status.clone(),
            head: tableau.head.clone(),
            basics: tableau.basics.clone(),
            reduced: tableau.reduced.clone(),
            lu: tableau.lu.mark(),
            weights: self.dual.weights.clone(),
            version: tableau.version,
            stale: self.stale,
        }
    }

    /// Goes back to `checkpoint`. The bounds must be what they were then. Later checkpoints become
    /// void.
    pub fn return_to(&mut self, checkpoint: &Checkpoint) {
        let tableau = &mut self.tableau;
        for (j, &status) in checkpoint.status.iter().enumerate() {
            if tableau.status[j] != status {
                tableau.set_status(j, status);
            }
        }
        tableau.basics.copy_from_slice(&checkpoint.basics);
        tableau.reduced.copy_from_slice(&checkpoint.reduced);
        tableau.head.copy_from_slice(&checkpoint.head);
        tableau.lu.return_to(&checkpoint.lu);
        tableau.version += 1;
        tableau.other_work += tableau.pass_work();
        self.dual.weights.restore(&checkpoint.weights, checkpoint.version, tableau.version);
        self.stale = checkpoint.stale;
    }

    /// The objective, with its constant.
    pub fn objective(&self) -> f64 {
        self.tableau.lp.unscaled_objective(self.tableau.objective(&self.tableau.lp.cost))
    }

    /// Each variable whose reduced cost has the wrong sign, as the tolerance allows, with its size.
    pub fn wrong_signs(&self) -> impl Iterator<Item = (Variable, f64)> {
        let lp = &self.tableau.lp;
        self.tableau.dual_infeasibilities(SOLVE_NOISE).map(|(j, gain)| match lp.variable(j) {
            Variable::Col(j) => (Variable::Col(j), gain / lp.scaling.cols[j] / lp.cost_scale),
            Variable::Row(i) => (Variable::Row(i), gain * lp.scaling.rows[i] / lp.cost_scale),
        })
    }

    /// Writes the value of each column into `x`.
    pub fn write_values(&self, x: &mut [f64]) {
        let factors = &self.scaling().cols;
        x.fill(0.0);
        let resting = self.tableau.resting_values().take_while(|&(j, _)| j < factors.len());
        resting.for_each(|(j, value)| x[j] = value * factors[j]);
        self.basic_values().for_each(|(j, value)| x[j] = value);
    }

    /// The reduced cost of column `j` if it is on one of two different bounds, and otherwise zero.
    #[inline]
    pub fn reduced_cost(&self, j: usize) -> f64 {
        let (Reduced { cost, direction }, lp) = (self.tableau.reduced[j], &self.tableau.lp);
        if direction * cost > 0.0 { cost / (lp.cost_scale * lp.scaling.cols[j]) } else { 0.0 }
    }

    /// The columns that are neither basic nor fixed, in ascending order.
    pub fn movable_cols(&self) -> impl Iterator<Item = usize> {
        self.tableau.rows.active().take_while(|&j| j < self.tableau.lp.num_cols())
    }

    /// Whether the activity of row `i` is basic.
    #[inline]
    pub fn is_row_basic(&self, i: usize) -> bool {
        self.tableau.status[self.tableau.lp.num_cols() + i] == Status::Basic
    }

    /// Whether the activity of row `i` is basic, or else may leave its bound the way of `change`.
    #[inline]
    pub fn has_room(&self, i: usize, change: f64) -> bool {
        match self.tableau.status[self.tableau.lp.num_cols() + i] {
            Status::Basic | Status::Free => true,
            Status::Fixed => false,
            // A slack is minus the activity.
            status => (status == Status::Upper) == (change > 0.0),
        }
    }

    /// The activity of each row.
    pub fn row_activities(&self) -> Vec<f64> {
        let (tableau, cols) = (&self.tableau, self.tableau.lp.num_cols());
        let mut slacks: Vec<f64> =
            (cols..tableau.status.len()).map(|j| tableau.resting_value(j)).collect();
        for (&j, basic) in
            tableau.head.iter().zip(&tableau.basics).filter(|it| *it.0 as usize >= cols)
        {
            slacks[j as usize - cols] = basic.value;
        }
        slacks.iter_mut().zip(&self.scaling().rows).for_each(|(slack, factor)| *slack /= -factor);
        slacks
    }

    /// The basic columns, each after its position.
    pub fn basic_cols(&self) -> impl Iterator<Item = (usize, usize)> {
        let basics = self.tableau.head.iter().map(|&j| j as usize).enumerate();
        basics.filter(|&(_, j)| j < self.tableau.lp.num_cols())
    }

    /// About the squared length of the row of the basis's inverse at `position`.
    pub fn inverse_row_weight(&self, position: usize) -> f64 {
        self.dual.weights.values.get(position).copied().unwrap_or(1.0)
    }

    /// The multipliers of the rows that give the basic column at `position` the coefficient one,
    /// and all other basic variables zero.
    pub fn row_multipliers(&mut self, position: usize) -> Vec<Entry> {
        let row = self.inverse_row(position);
        let scaling = self.scaling();
        let factor = scaling.cols[self.tableau.head[position] as usize];
        row.iter()
            .map(|y| Entry::new(y.index, y.values[0] * scaling.rows[y.index] * factor))
            .collect()
    }

    /// Multipliers of the rows that prove the basic variable at `position` infeasible, or, without
    /// a position, that prove the objective's bound.
    pub fn proof_multipliers(&mut self, position: Option<usize>) -> Vec<Entry> {
        let (solved, factor) = if let Some(position) = position {
            let basic = self.tableau.basics[position];
            (self.inverse_row(position), (basic.value - basic.bounds.upper).signum())
        } else {
            let Tableau { lu, lp, head, .. } = &mut self.tableau;
            let costs = head.iter().enumerate().map(|(k, &j)| Entry::new(k, lp.cost[j as usize]));
            let mut duals = Packed::default();
            lu.load_positions::<1>(0, costs.filter(|e| e.value() != 0.0));
            lu.btran(Keep::Nothing, &mut duals);
            (duals, lp.cost_scale.recip())
        };
        let rows = &self.scaling().rows;
        solved.iter().map(|y| Entry::new(y.index, y.values[0] * rows[y.index] * factor)).collect()
    }

    /// The least that the objective loses if the basic column at `position` falls, and if it rises,
    /// by its `distances` (Driebeek, 1966). An integer column that enters moves by at least one
    /// (Tomlin, 1971).
    pub fn penalties(
        &mut self,
        position: usize,
        distances: [f64; 2],
        integer: &[bool],
    ) -> [f64; 2] {
        let (inverse_row, mut row) = (self.inverse_row(position), Packed::default());
        let tableau = &mut self.tableau;
        tableau.rows.price(inverse_row.iter().map(|e| e.entry(0)), &mut row);
        let factors = &tableau.lp.scaling.cols;
        let distances =
            distances.map(|distance| distance / factors[tableau.head[position] as usize]);
        let mut penalties = [f64::INFINITY; 2];
        for e in row.iter().filter(|e| e.value().abs() > TABLEAU_NOISE) {
            let Reduced { cost, direction } = tableau.reduced[e.index()];
            let least_move = if integer.get(e.index()) == Some(&true) {
                factors[e.index()].recip()
            } else {
                0.0
            };
            for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
                if sign * direction * e.value() >= 0.0 {
                    let loss = cost.abs() * least_move.max(distances[side] / e.value().abs());
                    penalties[side] = penalties[side].min(loss / tableau.lp.cost_scale);
                }
            }
        }
        penalties
    }

    fn inverse_row(&mut self, position: usize) -> Packed<Lanes<1>> {
        let mut row = Packed::default();
        self.tableau.lu.load_positions::<1>(0, [Entry::new(position, 1.0)]);
        self.tableau.lu.btran(Keep::Nothing, &mut row);
        row
    }
}
