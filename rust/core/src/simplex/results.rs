//! What the engine has found, in the unscaled rows and columns.

use super::Simplex;
use crate::linalg::lu::{Keep, Lanes};
use crate::model::tolerances::SOLUTION_NOISE;
use crate::model::{Basis, Scaling, Status, Variable};
use crate::sparse::{Entry, Packed, dot};

impl Simplex {
    /// The present basis.
    pub fn basis(&self) -> Basis {
        let (cols, slacks) = self.tableau.status.split_at(self.tableau.lp.num_cols());
        Basis { rows: slacks.iter().map(|status| status.mirrored()).collect(), cols: cols.to_vec() }
    }

    /// The basic columns with their values.
    pub fn basic_values(&self) -> impl Iterator<Item = (usize, f64)> {
        let basics = self.tableau.head.iter().zip(&self.tableau.basics);
        basics.filter_map(|(&j, basic)| {
            Some((j as usize, basic.value * self.scaling().cols.get(j as usize)?))
        })
    }

    /// The dual value of each row. With `refine`, one more solve corrects its residual.
    pub fn row_duals(&mut self, refine: bool) -> Vec<f64> {
        let mut duals = self.scaled_duals(refine);
        let (lp, slacks) = (&self.tableau.lp, &self.tableau.status[self.tableau.lp.num_cols()..]);
        for ((dual, factor), &status) in duals.iter_mut().zip(&lp.scaling.rows).zip(slacks) {
            *dual = if status == Status::Basic { 0.0 } else { *dual * factor / lp.cost_scale };
        }
        duals
    }

    fn scaled_duals(&mut self, refine: bool) -> Vec<f64> {
        let tableau = &mut self.tableau;
        let mut duals = vec![0.0; tableau.head.len()];
        for y in tableau.row_duals.iter() {
            duals[y.index] = y.values[0];
        }
        if refine {
            let residual = |j: usize| tableau.cost[j] - dot(tableau.lp.columns.line(j), &duals);
            let residuals: Vec<_> = tableau.head.iter().map(|&j| residual(j as usize)).collect();
            for y in self.solve_transposed(residuals.into_iter()).iter() {
                duals[y.index] += y.values[0];
            }
        }
        duals
    }

    /// The distance from its bounds up to which a scaled value may be a rounding error.
    pub fn primal_noise(&self) -> f64 {
        let values = self.tableau.basics.iter().map(|basic| basic.value.abs());
        SOLUTION_NOISE * values.fold(1.0, f64::max)
    }

    /// The cost that counts as one under the dual tolerance.
    pub fn cost_unit(&self) -> f64 {
        self.tableau.lp.cost_scale.recip()
    }

    /// The size up to which a scaled reduced cost may be a rounding error.
    pub fn dual_noise(&self) -> f64 {
        let duals = self.tableau.row_duals.iter().map(|y| y.values[0].abs());
        SOLUTION_NOISE * duals.fold(1.0, f64::max)
    }

    /// The most that the objective can fall because of reduced costs that have the wrong sign.
    pub fn hidden_gain(&mut self) -> f64 {
        let noise = self.dual_noise();
        if self.tableau.dual_infeasibilities(noise).next().is_none() {
            return 0.0;
        }
        // A sign that refined duals put right was an error of the factors.
        let duals = self.scaled_duals(true);
        let tableau = &self.tableau;
        let gains = tableau.dual_infeasibilities(noise).filter_map(|(j, _)| {
            let refined = tableau.cost[j] - dot(tableau.lp.columns.line(j), &duals);
            let gain = refined * tableau.reduced[j].cost.signum();
            (gain > noise).then(|| gain * (tableau.bounds[j].upper - tableau.bounds[j].lower))
        });
        gains.sum::<f64>() / tableau.lp.cost_scale
    }

    /// The row or column that has the engine's index `j`.
    pub fn variable(&self, j: usize) -> Variable {
        self.tableau.lp.variable(j)
    }

    /// The row or column at `position` of the basis.
    pub fn basic_variable(&self, position: usize) -> Variable {
        self.variable(self.tableau.head[position] as usize)
    }

    /// Multipliers `y` of the rows such that `y' (A x - r)` is negative for all `x` and `r` within
    /// their bounds, after the outcome `Infeasible(position)`.
    pub fn farkas_multipliers(&mut self, position: Option<usize>, tolerance: f64) -> Vec<f64> {
        let signs = self.tableau.basics.iter().enumerate().map(|(k, basic)| {
            let counts = position.map_or(basic.excess() > tolerance, |position| position == k);
            f64::from(u8::from(counts)) * (basic.value - basic.bounds.upper).signum()
        });
        let signs: Vec<f64> = signs.collect();
        let mut multipliers = vec![0.0; signs.len()];
        for y in self.solve_transposed(signs.into_iter()).iter() {
            multipliers[y.index] = y.values[0] * self.scaling().rows[y.index];
        }
        multipliers
    }

    /// The change of each column along the improving edge of the nonbasic variable `j`.
    pub fn edge(&mut self, j: usize) -> Vec<f64> {
        let tableau = &mut self.tableau;
        let mut column = Packed::<Lanes<1>>::default();
        tableau.lu.load_rows::<1>(0, tableau.lp.columns.line(j).iter().copied());
        tableau.lu.ftran(Keep::Nothing, &mut column);
        let direction = -tableau.reduced[j].cost.signum();
        let mut edge = vec![0.0; tableau.status.len()];
        edge[j] = direction;
        for e in column.iter() {
            edge[tableau.head[e.index] as usize] = -direction * e.values[0];
        }
        edge.iter().zip(&tableau.lp.scaling.cols).map(|(change, factor)| change * factor).collect()
    }

    /// The changes of the basic columns that raise the activity of each nonbasic row by its
    /// `residuals`.
    pub fn corrections(&mut self, residuals: &[f64]) -> Vec<Entry> {
        let tableau = &mut self.tableau;
        let Scaling { rows, cols } = &tableau.lp.scaling;
        // A solve drops tiny values, so the residuals are scaled up first.
        let unit = residuals
            .iter()
            .zip(rows)
            .fold(f64::MIN_POSITIVE, |unit, (r, f)| unit.max((r * f).abs()));
        let scaled =
            residuals.iter().zip(rows).enumerate().map(|(i, (r, f))| Entry::new(i, r * f / unit));
        let mut solved = Packed::<Lanes<1>>::default();
        tableau.lu.load_rows::<1>(0, scaled.filter(|e| e.value() != 0.0));
        tableau.lu.ftran(Keep::Nothing, &mut solved);
        let change = |e: &Lanes<1>| {
            let j = tableau.head[e.index] as usize;
            Some(Entry::new(j, e.values[0] * unit * cols.get(j)?))
        };
        solved.iter().filter_map(change).collect()
    }

    /// A lower estimate of the scaled basis's condition number in the 1-norm, by one step of
    /// Hager's method (1984).
    pub fn condition(&mut self) -> f64 {
        let size = self.tableau.head.len();
        // Unequal entries, since a matrix of ones and minus ones often cancels equal ones.
        let start = (0..size).map(|k| 1.0 - 0.5 * k as f64 / size as f64);
        let backward = self.solve_transposed(start);
        let magnitude = |e: &Lanes<1>| e.values[0].abs();
        let Some(largest) = backward.iter().max_by(|a, b| magnitude(a).total_cmp(&magnitude(b)))
        else {
            return 1.0;
        };
        let (tableau, mut forward) = (&mut self.tableau, Packed::default());
        tableau.lu.load_rows::<1>(0, [Entry::new(largest.index, 1.0)]);
        tableau.lu.ftran(Keep::Nothing, &mut forward);
        let columns = tableau.head.iter().map(|&j| tableau.lp.columns.line(j as usize));
        let norm = columns.map(|col| col.iter().map(|e| e.value().abs()).sum()).fold(0.0, f64::max);
        norm * forward.iter().map(magnitude).sum::<f64>()
    }

    /// `B^-T` times a dense vector.
    fn solve_transposed(&mut self, by_position: impl Iterator<Item = f64>) -> Packed<Lanes<1>> {
        let entries = by_position.enumerate().map(|(k, value)| Entry::new(k, value));
        let mut solved = Packed::default();
        self.tableau.lu.load_positions::<1>(0, entries.filter(|e| e.value() != 0.0));
        self.tableau.lu.btran(Keep::Nothing, &mut solved);
        solved
    }
}
