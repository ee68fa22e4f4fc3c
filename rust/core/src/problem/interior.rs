//! Solving the linear relaxation with the interior-point method, in the three steps of a simplex
//! solve: [`Problem::begin_interior`], [`interior::solve`] and [`Problem::finish_interior`].

use super::Problem;
use crate::ipm::Ending;
use crate::lp::interior;
use crate::model::{Lp, Solution};

/// What is known of the stored interior solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InteriorStatus {
    /// There is no stored solution.
    #[default]
    Undefined,
    /// The solution is the best point of a solve that did not finish.
    Unfinished,
    /// The problem or its dual has no feasible point.
    Impossible,
    /// The solution is optimal.
    Optimal,
}

/// The stored interior solution as a whole. Its values are in each [`super::Line`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InteriorSummary {
    /// What is known of the solution.
    pub status: InteriorStatus,
    /// The objective, with its constant.
    pub objective: f64,
    /// The iterations of the solve that found it.
    pub iterations: u64,
    /// The pushes of the crossover, if this problem's latest interior-point solve has had one.
    pub pushes: u64,
}

impl Problem {
    /// The state of the stored interior solution.
    pub fn interior(&self) -> &InteriorSummary {
        &self.interior
    }

    /// Drops the interior solution, and returns what to solve, unless rows or columns are lacking.
    pub fn begin_interior(&mut self) -> Option<Lp> {
        self.interior = InteriorSummary::default();
        for lines in &mut self.lines {
            lines.update(|_, line| (line.interior_value, line.interior_dual) = (0.0, 0.0));
        }
        self.lines.iter().all(|lines| lines.len() > 0).then(|| self.lp())
    }

    /// Stores what a solve has found. Only a crossover changes the basic solution.
    pub fn finish_interior(&mut self, report: &interior::Report) {
        let sense = self.sense;
        (self.interior.iterations, self.interior.pushes) = (report.iterations, report.pushes);
        self.interior.status = match report.ending {
            _ if report.is_optimal => InteriorStatus::Optimal,
            Ending::Infeasible | Ending::DualInfeasible => InteriorStatus::Impossible,
            _ if report.solution.is_some() => InteriorStatus::Unfinished,
            _ => InteriorStatus::Undefined,
        };
        if let Some(solution) = &report.solution {
            self.interior.objective = sense.orient(report.objective);
            let Solution { row_value, col_value, row_dual, col_dual } = solution;
            let sides = [(row_value, row_dual), (col_value, col_dual)];
            for (lines, (values, duals)) in self.lines.iter_mut().zip(sides) {
                // Adding zero turns a negative zero into zero.
                lines.update(|k, line| {
                    line.interior_value = values[k] + 0.0;
                    line.interior_dual = sense.orient(duals[k]) + 0.0;
                });
            }
        }
        if let Some(basic) = &report.basic {
            self.iterations += report.simplex_iterations;
            self.store(basic);
        }
    }
}
