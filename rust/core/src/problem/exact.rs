//! Solving the linear relaxation exactly, in the same three steps as a simplex solve.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use super::simplex::Oriented;
use super::{Axis, BasicSummary, Problem, Sense};
use crate::exact::{Fraction, Values};
use crate::lp::exact::{self, Claim, Reached, Report, Request};
use crate::lp::{BasisSource, Ending, Feasibility, Refusal, Start};
use crate::model::{Basis, Lp, Scaling};
use crate::runtime::Monitor;

/// An exact solve that is ready to run.
pub struct ExactRun {
    lp: Lp,
    basis: Basis,
    source: BasisSource,
    scaling: Option<Scaling>,
    claim: Option<Claim>,
    sense: Sense,
}

/// The exact form of the stored basic solution.
#[derive(Clone, Copy)]
pub struct ExactSolution<'a> {
    problem: &'a Problem,
    values: &'a Values,
}

impl Problem {
    /// Prepares an exact solve from the present basis. There is none to do, and the result is
    /// `None`, if the problem has no rows or no columns; the basic solution then stays.
    pub fn begin_exact(&mut self) -> Option<Result<ExactRun, Refusal>> {
        if self.count(Axis::Row) == 0 || self.count(Axis::Col) == 0 {
            return None;
        }
        let claim = match std::mem::take(&mut self.basic) {
            BasicSummary { primal: Some(Feasibility::Impossible), ray, .. } => {
                Some(Claim::Infeasible(ray))
            }
            BasicSummary { ray, .. } => ray.map(Claim::Unbounded),
        };
        Some(match self.first_empty_interval() {
            Some(variable) => Err(Refusal::CrossedBounds(variable)),
            None => Ok(ExactRun {
                lp: self.lp(),
                basis: self.basis(),
                source: self.basis_source,
                scaling: self.scaling(),
                claim,
                sense: self.sense,
            }),
        })
    }

    /// Stores what an exact solve has reached, and says why it ended.
    pub fn finish_exact(&mut self, report: Report) -> Ending {
        self.iterations += report.iterations;
        match report.reached {
            Reached::Basis(basis) if basis == self.basis() => {}
            Reached::Basis(basis) => {
                self.set_basis(&basis);
                self.basis_source = BasisSource::Solver;
            }
            Reached::Solution(rounded, mut values) => {
                self.store(&rounded);
                if self.sense == Sense::Maximize {
                    for value in values.dual.iter_mut().chain([&mut values.objective]) {
                        *value = -std::mem::take(value);
                    }
                }
                self.keep_exact(values);
            }
        }
        report.ending
    }

    pub(super) fn keep_exact(&mut self, values: Values) {
        let mut numbers = 1..;
        for lines in &mut self.lines {
            lines.update(|_, line| line.exact = numbers.next().and_then(NonZeroU32::new));
        }
        self.exact = Some(Arc::new(values));
    }

    /// The exact values, if the stored basic solution comes from an exact solve.
    pub fn exact(&self) -> Option<ExactSolution<'_>> {
        let values = self.basic.primal.and(self.exact.as_deref())?;
        Some(ExactSolution { problem: self, values })
    }
}

impl ExactRun {
    /// Solves. `monitor` gets the objective with the sign that it has in the problem.
    pub fn run(
        self,
        iteration_limit: u64,
        time_limit: Option<Duration>,
        monitor: &mut dyn Monitor,
    ) -> Result<Report, Refusal> {
        let start =
            Start { basis: &self.basis, source: self.source, scaling: self.scaling.as_ref() };
        let request = Request { start, claim: self.claim, iteration_limit, time_limit };
        exact::solve(&self.lp, &request, &mut Oriented { monitor, sense: self.sense })
    }
}

impl<'a> ExactSolution<'a> {
    /// The objective, with its constant.
    pub fn objective(self) -> &'a Fraction {
        &self.values.objective
    }

    /// The objective, then the value of every variable, and then its dual value.
    pub fn numbers(self) -> impl Iterator<Item = &'a Fraction> {
        let side = move |side: usize| {
            [Axis::Row, Axis::Col].into_iter().flat_map(move |axis| {
                (0..self.problem.count(axis)).map(move |k| self.line(axis, k)[side])
            })
        };
        [self.objective()].into_iter().chain(side(0)).chain(side(1))
    }

    /// The value and the dual value of a row or column. Both are zero for one added since.
    pub fn line(self, axis: Axis, position: usize) -> [&'a Fraction; 2] {
        static ZERO: Fraction = Fraction::ZERO;
        self.problem.line(axis, position).exact.map_or([&ZERO; 2], |number| {
            let k = number.get() as usize - 1;
            [&self.values.primal[k], &self.values.dual[k]]
        })
    }
}
