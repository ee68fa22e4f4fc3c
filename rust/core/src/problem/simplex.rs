//! Solving the linear relaxation with the simplex method.
//!
//! A solve has three steps: [`Problem::begin_simplex`], [`SimplexRun::run`] and
//! [`Problem::finish_simplex`]. The long one does not borrow the problem, so the caller can unlock
//! it and read it meanwhile. The problem must not be edited between the first and the last.

use super::{Axis, BasicSummary, BoundType, Problem, Sense};
use crate::lp::exact;
use crate::lp::{
    BasicSolution, BasisSource, Choice, Ending, Options, Origins, Refusal, Report, Solver, Start,
};
use crate::model::{Basis, Bounds, Lp, Scaling, Solution, Variable};
use crate::runtime::{Event, HelperMonitor, Monitor, StopToken, Watch};

/// A solver, and the edits that it has yet to be given.
pub(super) enum Engine {
    Current(Solver),
    Outdated(Solver, Lp, Origins),
    Missing(Lp),
}

impl Engine {
    pub(super) fn into_solver(self) -> Solver {
        match self {
            Self::Current(solver) => solver,
            Self::Outdated(mut solver, lp, origins) => {
                solver.replace(lp, &origins);
                solver
            }
            Self::Missing(lp) => Solver::new(lp),
        }
    }
}

/// A solve that is ready to run.
pub struct SimplexRun {
    engine: Engine,
    basis: Basis,
    source: BasisSource,
    /// Whether the basis is known to be nonsingular, if only in exact arithmetic.
    is_regular: bool,
    /// Whether a basis that is of no use as it stands is repaired, and not refused.
    repairs_basis: bool,
    /// The point of a basis that has been repaired.
    point: Option<Solution>,
    scaling: Option<Scaling>,
    options: Options,
    sense: Sense,
}

/// A solve that has run, and whose result is not yet stored.
pub struct SimplexResult {
    solver: Solver,
    report: Result<Report, Refusal>,
    /// Whether only an optimal solution is to be stored, as is promised when presolve is forced.
    optimum_only: bool,
    tolerances: [f64; 2],
}

impl Problem {
    /// Prepares a solve from the present basis. The dual method stops once the objective has left
    /// `objective_range` for good; that replaces [`Options::objective_limit`]. With
    /// `repairs_basis`, the solve starts from a basis near the present one where that is invalid.
    pub fn begin_simplex(
        &mut self,
        mut options: Options,
        objective_range: Bounds,
        repairs_basis: bool,
    ) -> Result<SimplexRun, Refusal> {
        self.basic = BasicSummary::default();
        if let Some(variable) = self.first_empty_interval() {
            return Err(Refusal::CrossedBounds(variable));
        }
        options.objective_limit = match self.sense {
            Sense::Minimize => objective_range.upper,
            Sense::Maximize => -objective_range.lower,
        };
        options.factorization = self.factor_plan.controls();
        let point = repairs_basis.then(|| self.repair_basis_size()).flatten();
        Ok(SimplexRun {
            point,
            repairs_basis,
            engine: self.take_engine(),
            basis: self.basis(),
            source: self.basis_source,
            is_regular: self.factorized && self.basis_source == BasisSource::Solver,
            scaling: self.scaling(),
            options,
            sense: self.sense,
        })
    }

    /// Stores the basis and the solution that a solve has left, and says why it ended.
    pub fn finish_simplex(&mut self, result: SimplexResult) -> Result<Ending, Refusal> {
        self.solver = Some(result.solver);
        let report = result.report?;
        self.iterations += report.iterations;
        if report.ending == Ending::Optimal || !result.optimum_only {
            self.store(&report.solution);
            if report.ending == Ending::Optimal {
                self.note_optimum(result.tolerances);
            }
        } else {
            self.keep_certificate(report.solution.certificate);
        }
        Ok(report.ending)
    }

    /// The first variable with two bounds of which the lower is not the lesser.
    pub(super) fn first_empty_interval(&self) -> Option<Variable> {
        let find = |axis| {
            self.lines(axis).position(|line| {
                line.bound_type == BoundType::Double && line.bounds.lower >= line.bounds.upper
            })
        };
        find(Axis::Row).map(Variable::Row).or_else(|| find(Axis::Col).map(Variable::Col))
    }

    pub(super) fn take_engine(&mut self) -> Engine {
        self.header = None;
        self.close_gaps();
        let engine = match self.solver.take() {
            Some(mut solver) if !self.reshaped => {
                self.refresh_vectors(&mut solver);
                return Engine::Current(solver);
            }
            Some(solver) => {
                let origins = |axis| self.gather(axis, |line| line.origin);
                let origins = Origins { rows: origins(Axis::Row), cols: origins(Axis::Col) };
                Engine::Outdated(solver, self.lp(), origins)
            }
            None => Engine::Missing(self.lp()),
        };
        for lines in &mut self.lines {
            lines.update(|position, line| line.origin = Some(position as u32));
        }
        self.reshaped = false;
        engine
    }

    fn refresh_vectors(&self, solver: &mut Solver) {
        let vectors = solver.vectors_mut();
        *vectors.offset = self.sense.orient(self.constant);
        for (i, row) in self.lines(Axis::Row).enumerate() {
            vectors.rows[i] = row.bounds;
        }
        for (j, col) in self.lines(Axis::Col).enumerate() {
            vectors.cols[j] = col.bounds;
            vectors.cost[j] = self.sense.orient(col.cost);
        }
    }

    pub(super) fn store(&mut self, solution: &BasicSolution) {
        let BasicSolution { basis, values, .. } = solution;
        let sense = self.sense;
        let sides = [
            (&basis.rows, &values.row_value, &values.row_dual),
            (&basis.cols, &values.col_value, &values.col_dual),
        ];
        for (lines, (statuses, values, duals)) in self.lines.iter_mut().zip(sides) {
            // Adding zero turns a negative zero, which would be printed with its sign, into zero.
            lines.update(|k, line| {
                line.status = line.fitted(statuses[k]);
                line.value = values[k] + 0.0;
                line.dual = sense.orient(duals[k]) + 0.0;
            });
        }
        self.store_provenance(BasisSource::Solver, true);
        self.keep_certificate(solution.certificate.clone());
        self.exact = None;
        self.basic = BasicSummary {
            primal: Some(solution.primal),
            dual: Some(solution.dual),
            objective: sense.orient(solution.objective),
            ray: solution.ray,
        };
    }
}

impl SimplexRun {
    /// Solves. `monitor` gets the objective with the sign that it has in the problem.
    pub fn run(self, monitor: &mut dyn Monitor) -> SimplexResult {
        let mut solver = self.engine.into_solver();
        let mut start =
            Start { basis: &self.basis, source: self.source, scaling: self.scaling.as_ref() };
        let mut monitor = Oriented { monitor, sense: self.sense };
        let token = StopToken::new(self.options.time_limit);
        let nearer = self.point.and_then(|point| {
            let mut watch = Watch::joining(&mut monitor, token.clone());
            solver.basis_near(start, &point, &self.options, &mut watch)
        });
        if let Some(basis) = &nearer {
            start = Start { basis, source: BasisSource::Solver, ..start };
        }
        // Each solve starts a clock of its own, so it gets only the time that is left.
        let remaining = || Options {
            time_limit: self.options.time_limit.map(|limit| limit.saturating_sub(token.elapsed())),
            ..self.options.clone()
        };
        let mut report = solver.solve(start, &remaining(), &mut monitor);
        let is_repairable = match report {
            Err(Refusal::SingularBasis) => self.is_regular || self.repairs_basis,
            Err(Refusal::IllConditionedBasis) => self.repairs_basis,
            _ => false,
        };
        if is_repairable {
            let repairable = Start { source: BasisSource::Untouched, ..start };
            report = solver.solve(repairable, &remaining(), &mut monitor);
        }
        let report = report.map(|report| {
            let mut watch = Watch::joining(&mut monitor, token);
            exact::review(solver.lp(), report, self.options.iteration_limit, &mut watch)
        });
        let tolerances = [self.options.primal_tolerance, self.options.dual_tolerance];
        SimplexResult {
            solver,
            report,
            optimum_only: self.options.presolve == Choice::On,
            tolerances,
        }
    }
}

/// Turns the objective of the solver's minimization back into the problem's.
pub(super) struct Oriented<'a> {
    pub monitor: &'a mut dyn Monitor,
    pub sense: Sense,
}

impl Monitor for Oriented<'_> {
    fn should_stop(&mut self) -> bool {
        self.monitor.should_stop()
    }

    fn lacks_memory(&mut self) -> bool {
        self.monitor.lacks_memory()
    }

    fn for_helper(&self) -> HelperMonitor {
        self.monitor.for_helper()
    }

    fn found(&mut self, values: &[f64]) {
        self.monitor.found(values);
    }

    fn report(&mut self, mut event: Event) {
        if let Event::Iteration(progress) = &mut event {
            progress.objective = progress.objective.map(|objective| self.sense.orient(objective));
        }
        if let Event::Search(progress) = &mut event {
            progress.incumbent = progress.incumbent.map(|objective| self.sense.orient(objective));
            progress.bound = self.sense.orient(progress.bound);
        }
        self.monitor.report(event);
    }
}
