//! The simplex tableau, which gives each basic variable as a linear form in the nonbasic ones, and
//! the textbook ratio tests on its rows and columns.

use super::{Axis, BasisError, Problem};
use crate::lp::Feasibility;
use crate::model::sum::Sum;
use crate::model::{Status, Variable};
use crate::sparse::Entry;

/// A nonzero of a row or a column of the tableau.
pub type Term = (Variable, f64);

/// The term that wins a ratio test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pivot {
    /// Its place among the terms.
    pub place: usize,
    /// The ratio, which rounding errors may have made slightly negative.
    pub step: f64,
}

impl Problem {
    /// The row of a basic variable.
    pub fn tableau_row(&mut self, basic: Variable) -> Result<Vec<Term>, BasisError> {
        self.header()?;
        if self.variable(basic).status != Status::Basic {
            return Err(BasisError::NotBasic(0));
        }
        let multipliers = self.engine()?.btran(|variable| f64::from(variable == basic));
        Ok(self.nonbasic_form(&multipliers, &[]))
    }

    /// The column of a nonbasic variable.
    pub fn tableau_col(&mut self, nonbasic: Variable) -> Result<Vec<Term>, BasisError> {
        self.header()?;
        if self.variable(nonbasic).status == Status::Basic {
            return Err(BasisError::NotNonbasic(0));
        }
        match nonbasic {
            Variable::Row(i) => self.transform_col(&[Entry::new(i, -1.0)]),
            Variable::Col(j) => self.transform_col(&self.entries(Axis::Col, j).collect::<Vec<_>>()),
        }
    }

    /// The row that a new, basic row with these `entries` would have.
    pub fn transform_row(&mut self, entries: &[Entry]) -> Result<Vec<Term>, BasisError> {
        let mut dense = vec![0.0; self.count(Axis::Col)];
        entries.iter().for_each(|e| dense[e.index()] = e.value());
        let multipliers = self.engine()?.btran(|variable| match variable {
            Variable::Row(_) => 0.0,
            Variable::Col(j) => dense[j],
        });
        Ok(self.nonbasic_form(&multipliers, entries))
    }

    /// The column that a new, nonbasic column with these `entries` would have.
    pub fn transform_col(&mut self, entries: &[Entry]) -> Result<Vec<Term>, BasisError> {
        let mut terms = self.engine()?.ftran(entries.iter().copied());
        terms.sort_unstable_by_key(|&(variable, _)| variable);
        Ok(terms)
    }

    /// The nonbasic terms of `form' x + multipliers' (A x - r)`.
    fn nonbasic_form(&self, multipliers: &[Entry], form: &[Entry]) -> Vec<Term> {
        let mut sums = vec![Sum::default(); self.count(Axis::Col)];
        form.iter().for_each(|e| sums[e.index()] = Sum::default().plus(e.value()));
        for y in multipliers {
            for e in self.entries(Axis::Row, y.index()) {
                sums[e.index()] = sums[e.index()].plus(y.value() * e.value());
            }
        }
        let rows = multipliers.iter().map(|y| (Variable::Row(y.index()), -y.value()));
        let cols = sums.iter().enumerate().filter(|(_, sum)| sum.miss(0.0) > 0.0);
        let all = rows.chain(cols.map(|(j, sum)| (Variable::Col(j), sum.value)));
        let mut terms: Vec<Term> =
            all.filter(|&(variable, _)| self.variable(variable).status != Status::Basic).collect();
        terms.sort_unstable_by_key(|&(variable, _)| variable);
        terms
    }

    /// The basic variable of `column` that first reaches a bound when the column's own variable
    /// moves in `direction`, which is 1 or -1. Terms below `tolerance` in size have no say.
    pub fn primal_ratio_test(
        &self,
        column: &[Term],
        direction: f64,
        tolerance: f64,
    ) -> Result<Option<Pivot>, BasisError> {
        if self.basic.primal != Some(Feasibility::Feasible) {
            return Err(BasisError::NotPrimalFeasible);
        }
        if let Some(place) = column.iter().position(|term| !self.is_basic(term.0)) {
            return Err(BasisError::NotBasic(place));
        }
        Ok(least_ratio(column, tolerance, |&(variable, coefficient)| {
            let (line, rate) = (self.variable(variable), direction * coefficient);
            let bound = if rate > 0.0 { line.bounds.upper } else { line.bounds.lower };
            let gap = if line.bounds.is_fixed() { 0.0 } else { bound - line.value };
            bound.is_finite().then(|| gap / rate)
        }))
    }

    /// The nonbasic variable of `row` whose reduced cost first reaches zero when the row's own
    /// variable leaves for its lower bound (`direction` is 1) or its upper one (-1).
    pub fn dual_ratio_test(
        &self,
        row: &[Term],
        direction: f64,
        tolerance: f64,
    ) -> Result<Option<Pivot>, BasisError> {
        if self.basic.dual != Some(Feasibility::Feasible) {
            return Err(BasisError::NotDualFeasible);
        }
        if let Some(place) = row.iter().position(|term| self.is_basic(term.0)) {
            return Err(BasisError::NotNonbasic(place));
        }
        Ok(least_ratio(row, tolerance, |&(variable, coefficient)| {
            let (line, rate) = (self.variable(variable), direction * coefficient);
            let dual = if line.status == Status::Free { 0.0 } else { self.sense.orient(line.dual) };
            (line.status.dual_violation(-rate) > 0.0).then(|| dual / rate)
        }))
    }

    fn is_basic(&self, variable: Variable) -> bool {
        self.variable(variable).status == Status::Basic
    }
}

/// The term with the least `ratio`. Of equal ones the largest term wins, and then the first.
fn least_ratio(
    terms: &[Term],
    tolerance: f64,
    ratio: impl Fn(&Term) -> Option<f64>,
) -> Option<Pivot> {
    let large = terms.iter().enumerate().filter(|(_, term)| term.1.abs() >= tolerance);
    let pivots = large.filter_map(|(place, term)| Some(Pivot { place, step: ratio(term)? }));
    let rank = |pivot: &Pivot| (pivot.step.max(0.0), -terms[pivot.place].1.abs());
    pivots.reduce(|best, next| if rank(&next) < rank(&best) { next } else { best })
}
