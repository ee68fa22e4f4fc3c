//! A relaxation that gets all the checks of the LP driver, exact arithmetic included.

use crate::lp::exact;
use crate::lp::{self, BasisSource, Solver, Start};
use crate::mip::model::Goal;
use crate::model::sum::is_exact;
use crate::model::tolerances::ROW_DATA_ERROR;
use crate::model::{Basis, Bounds, Lp, Solution};
use crate::runtime::{Silenced, Watch};
use crate::sparse::Entry;

/// The work of the checks for each row, column and nonzero. An iteration adds about one to that.
const SETUP_WORK: usize = 100;

/// Solves a relaxation as `glp_simplex` would. Its costs are in the caller's unit, in which they
/// may be the short decimals that exact arithmetic looks for.
pub(crate) struct CheckedSolver {
    solver: Solver,
    unit: f64,
}

impl CheckedSolver {
    pub fn new(lp: &Lp, goal: Goal) -> Self {
        let unit = goal.unit();
        let (cost, offset) = (lp.cost.iter().map(|cost| cost * unit).collect(), lp.offset * unit);
        Self { solver: Solver::new(Lp { cost, offset, ..lp.clone() }), unit }
    }

    pub fn set_col_bounds(&mut self, cols: &[Bounds]) {
        self.solver.vectors_mut().cols.copy_from_slice(cols);
    }

    /// Solves from `basis`. Of the solution, the duals stay in the caller's unit.
    pub fn solve(&mut self, basis: &Basis, watch: &mut Watch) -> Option<lp::Report> {
        let start = Start { basis, source: BasisSource::Untouched, scaling: None };
        let report =
            self.solver.solve(start, &lp::Options::default(), &mut Silenced(watch)).ok()?;
        let mut report = exact::review(self.solver.lp(), report, u64::MAX, watch);
        // Those solves have clocks of their own.
        watch.spend((SETUP_WORK + report.iterations as usize) * self.solver.lp().size());
        report.solution.objective /= self.unit;
        Some(report)
    }

    /// The least objective of a point near the optimal `solution` that is feasible but for rounding
    /// errors. A whole coefficient of a column that is `integer` has no such error.
    pub fn least_objective(&self, solution: &lp::BasicSolution, integer: &[bool]) -> f64 {
        let Solution { col_value, row_dual, .. } = &solution.values;
        let weight = |(j, line): (usize, &[Entry])| {
            let rounded = line.iter().filter(|e| !(integer[j] && is_exact(e.value())));
            rounded.map(|e| (row_dual[e.index()] * e.value() * col_value[j]).abs()).sum::<f64>()
        };
        let terms: f64 = self.solver.lp().matrix.lines().enumerate().map(weight).sum();
        solution.objective - ROW_DATA_ERROR * terms / self.unit
    }
}
