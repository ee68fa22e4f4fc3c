//! The problem as the method sees it: minimize `c' x` with `A x = b` and bounds on `x`, scaled.
//!
//! An inequality has a slack column. Fixed columns and free rows are left out, and a variable with
//! only an upper bound is negated. The variables with two bounds come first and the free ones last,
//! so each kind of bound belongs to a leading range of them.

use crate::linalg::ordering::inverse;
use crate::model::{Bounds, Lp, Scaling, Solution, Variable, nearest_power_of_two};
use crate::sparse::{Entry, SparseMatrix};

/// Newton's method does not depend on the scaling. Only the starting point and the regularization
/// do, and they gain nothing from more passes.
const SCALING_PASSES: usize = 2;

pub(super) struct StandardForm {
    /// `A` by column, each sorted, until [`Self::renumber`] hands it over.
    pub columns: SparseMatrix,
    pub rhs: Vec<f64>,
    pub cost: Vec<f64>,
    /// The lower bounds of the first variables.
    pub lower: Vec<f64>,
    /// The upper bounds of the first variables, which are no more than have lower ones.
    pub upper: Vec<f64>,
    /// The true objective is `offset + objective_unit * c' x`.
    pub offset: f64,
    pub objective_unit: f64,
    /// What each variable stands for, and the true value of its unit.
    variables: Vec<(Variable, f64)>,
    /// The row that each equation stands for, and the true value of its dual's unit.
    equations: Vec<(usize, f64)>,
}

impl StandardForm {
    pub fn new(lp: &Lp) -> Self {
        let scaling = Scaling::balancing(&lp.matrix, SCALING_PASSES);
        let variables = arrange(lp, &scaling);
        let equations: Vec<(usize, f64)> =
            scaling.rows.into_iter().enumerate().filter(|&(i, _)| !lp.rows[i].is_free()).collect();
        let mut numbers = vec![None; lp.rows.len()];
        equations.iter().enumerate().for_each(|(k, &(i, factor))| numbers[i] = Some((k, factor)));

        let nonzeros = lp.matrix.entries().len() + equations.len();
        let mut columns = SparseMatrix::with_capacity(equations.len(), variables.len(), nonzeros);
        let (mut cost, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for &(variable, unit) in &variables {
            let (line, own_cost, bounds) = match variable {
                Variable::Col(j) => (lp.matrix.line(j), lp.cost[j], lp.cols[j]),
                Variable::Row(i) => (&[Entry::new(i, -1.0)][..], 0.0, lp.rows[i]),
            };
            columns.push_line(line.iter().filter_map(|e| {
                numbers[e.index()].map(|(k, factor)| Entry::new(k, factor * e.value() * unit))
            }));
            columns.line_mut(cost.len()).sort_unstable_by_key(|e| e.index());
            let bounds = bounds.over(unit);
            cost.push(own_cost * unit);
            lower.extend(bounds.has_lower().then_some(bounds.lower));
            upper.extend(bounds.has_upper().then_some(bounds.upper));
        }

        let fixed: Vec<f64> = lp.cols.iter().map(|&bounds| fixed_value(bounds)).collect();
        let taken = lp.activities(&fixed);
        let rhs =
            equations.iter().map(|&(i, factor)| factor * (fixed_value(lp.rows[i]) - taken[i]));
        let mut form = Self {
            columns,
            rhs: rhs.collect(),
            cost,
            lower,
            upper,
            offset: lp.objective(&fixed),
            objective_unit: 1.0,
            variables,
            equations,
        };
        form.normalize();
        form
    }

    /// Picks the units in which values and costs are about one, as the regularization assumes.
    fn normalize(&mut self) {
        let value_unit = typical_size(self.rhs.iter().chain(&self.lower).chain(&self.upper));
        let cost_unit = typical_size(self.cost.iter());
        for values in [&mut self.rhs, &mut self.lower, &mut self.upper] {
            values.iter_mut().for_each(|value| *value /= value_unit);
        }
        self.cost.iter_mut().for_each(|cost| *cost /= cost_unit);
        self.variables.iter_mut().for_each(|(_, unit)| *unit *= value_unit);
        self.equations.iter_mut().for_each(|(_, unit)| *unit *= cost_unit);
        self.objective_unit = value_unit * cost_unit;
    }

    /// Puts the equations in the order `rows`, and the variables of each kind in the order of their
    /// first equations. What is used together then lies together, however the caller has numbered
    /// it. Returns `A` with sorted columns, and the new index of each variable.
    pub fn renumber(&mut self, rows: &[u32]) -> (SparseMatrix, Vec<u32>) {
        let (old, new_rows) = (std::mem::take(&mut self.columns), inverse(rows));
        let first_row = |j| old.line(j).iter().map(|e| new_rows[e.index()]).min().unwrap_or(0);
        let mut keyed: Vec<_> = (0..self.num_cols()).map(|j| (first_row(j), j as u32)).collect();
        let (uppers, lowers) = (self.upper.len(), self.lower.len());
        for kind in [0..uppers, uppers..lowers, lowers..keyed.len()] {
            keyed[kind].sort_unstable();
        }
        let cols: Vec<u32> = keyed.into_iter().map(|(_, j)| j).collect();
        let mut columns = SparseMatrix::with_capacity(rows.len(), cols.len(), old.entries().len());
        for (k, &j) in cols.iter().enumerate() {
            let renumbered = |e: &Entry| Entry::new(new_rows[e.index()] as usize, e.value());
            columns.push_line(old.line(j as usize).iter().map(renumbered));
            columns.line_mut(k).sort_unstable_by_key(|e| e.index());
        }
        rearrange(&mut self.rhs, rows);
        rearrange(&mut self.equations, rows);
        rearrange(&mut self.variables, &cols);
        for values in [&mut self.cost, &mut self.lower, &mut self.upper] {
            rearrange(values, &cols);
        }
        (columns, inverse(&cols))
    }

    pub fn num_rows(&self) -> usize {
        self.rhs.len()
    }

    pub fn num_cols(&self) -> usize {
        self.cost.len()
    }

    /// The change of each column of `lp` that the change `dx` of the variables stands for.
    pub fn column_changes(&self, lp: &Lp, dx: &[f64]) -> Vec<f64> {
        let mut changes = vec![0.0; lp.cols.len()];
        for (&(variable, unit), value) in self.variables.iter().zip(dx) {
            if let Variable::Col(j) = variable {
                changes[j] = unit * value;
            }
        }
        changes
    }

    /// The dual of each row of `lp` that `y` stands for; zero where that needs a missing bound.
    pub fn row_duals(&self, lp: &Lp, y: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; lp.rows.len()];
        for (&(i, unit), &y) in self.equations.iter().zip(y) {
            duals[i] = lp.rows[i].backed(unit * y);
        }
        duals
    }

    /// The solution of `lp` that `x` and `y` stand for, with each column within its bounds.
    pub fn solution(&self, lp: &Lp, x: &[f64], y: &[f64]) -> Solution {
        let mut col_value = self.column_changes(lp, x);
        col_value.iter_mut().zip(&lp.cols).for_each(|(x, b)| *x = x.clamp(b.lower, b.upper));
        Solution::of(lp, col_value, self.row_duals(lp, y))
    }
}

/// The variables in their order, each with its unit.
fn arrange(lp: &Lp, scaling: &Scaling) -> Vec<(Variable, f64)> {
    let cols = (0..lp.cols.len()).map(|j| (Variable::Col(j), lp.cols[j], scaling.cols[j]));
    let rows = (0..lp.rows.len()).map(|i| (Variable::Row(i), lp.rows[i], scaling.rows[i].recip()));
    let mut by_missing_bounds: [Vec<_>; 3] = Default::default();
    for (variable, bounds, unit) in cols.chain(rows.filter(|row| !row.1.is_free())) {
        if !bounds.is_fixed() {
            let missing = usize::from(!bounds.has_lower()) + usize::from(!bounds.has_upper());
            let unit = if bounds.has_lower() { unit } else { -unit };
            by_missing_bounds[missing].push((variable, unit));
        }
    }
    by_missing_bounds.concat()
}

/// Puts `items` in the order that the first members of `order` give.
fn rearrange<T: Copy>(items: &mut Vec<T>, order: &[u32]) {
    *items = order[..items.len()].iter().map(|&k| items[k as usize]).collect();
}

fn fixed_value(bounds: Bounds) -> f64 {
    if bounds.is_fixed() { bounds.lower } else { 0.0 }
}

/// The power of two nearest to the median of the nonzero magnitudes; one if there is none.
fn typical_size<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    let mut sizes: Vec<f64> = values.map(|value| value.abs()).filter(|v| v.is_normal()).collect();
    if sizes.is_empty() {
        return 1.0;
    }
    let middle = sizes.len() / 2;
    nearest_power_of_two(*sizes.select_nth_unstable_by(middle, f64::total_cmp).1)
}
