//! A linear program together with the engine that last solved it.

use super::cleanup::Cleanup;
use super::ill_conditioning::Parts;
use super::{
    Answer, BasicSolution, BasisSource, Choice, Ending, Options, Refusal, Report, Start, Strategy,
    certify, method_switch, presolved, setup,
};
use crate::model::tolerances::MAX_CONDITION;
use crate::model::{Basis, Bounds, Lp, Origins, Scaling, Solution, Status};
use crate::runtime::{Method, Monitor, Watch};
use crate::simplex::{IterationCounter, Outcome, Simplex};

/// Solves one problem again and again while it is edited.
#[derive(Clone, Debug)]
pub struct Solver {
    lp: Lp,
    engine: Option<Simplex>,
    /// Whether the engine's scale factors are the solver's own choice.
    is_auto_scaled: bool,
    parts: Parts,
}

/// The data of a problem that can change without touching its factors.
#[derive(Debug)]
pub struct Vectors<'a> {
    /// The objective's coefficients.
    pub cost: &'a mut [f64],
    /// The objective's constant.
    pub offset: &'a mut f64,
    /// The rows' bounds.
    pub rows: &'a mut [Bounds],
    /// The columns' bounds.
    pub cols: &'a mut [Bounds],
}

/// How a solve goes on once the engine holds the original problem.
struct Plan {
    /// The method to begin with.
    method: Method,
    has_presolved: bool,
    /// Whether presolve has given no basis, so that the interior-point method may still pay.
    is_from_scratch: bool,
    /// Multipliers from presolve that should prove the problem infeasible.
    multipliers: Option<Vec<f64>>,
}

impl Solver {
    /// A solver for `lp`.
    pub fn new(lp: Lp) -> Self {
        Self { lp, engine: None, is_auto_scaled: false, parts: Parts::default() }
    }

    /// The problem.
    pub fn lp(&self) -> &Lp {
        &self.lp
    }

    /// The costs and bounds, to change in place.
    pub fn vectors_mut(&mut self) -> Vectors<'_> {
        let Lp { cost, offset, rows, cols, .. } = &mut self.lp;
        Vectors { cost, offset, rows, cols }
    }

    /// Moves on to an edited problem, and keeps the factors and weights where they still hold.
    pub fn replace(&mut self, lp: Lp, origins: &Origins) {
        self.engine = self.engine.take().and_then(|engine| {
            let scaling = if self.is_auto_scaled {
                engine.scaling().carried_over(&lp.matrix, origins)
            } else {
                engine.scaling().renumbered(origins)
            };
            engine.reshape(&lp, scaling, origins)
        });
        (self.lp, self.parts) = (lp, Parts::default());
    }

    /// Solves the problem from `start`.
    pub fn solve(
        &mut self,
        start: Start<'_>,
        options: &Options,
        monitor: &mut dyn Monitor,
    ) -> Result<Report, Refusal> {
        let watch = Watch::new(monitor, options.time_limit).with_threads(options.threads);
        let mut counter = IterationCounter::new(watch, options.iteration_limit, options.reporting);
        self.solve_at(start, options, &mut counter)
    }

    /// Moves to the basis of `start` without solving. Factors that still hold are kept, unless they
    /// are to be computed `afresh`.
    pub fn factorize(
        &mut self,
        start: Start<'_>,
        options: &Options,
        afresh: bool,
    ) -> Result<(), Refusal> {
        if !start.basis.is_square() {
            return Err(Refusal::BasisNotSquare);
        }
        // Scale factors of one are the caller's own only if a solve has said so.
        let auto_scale = self.is_auto_scaled || self.engine.is_none();
        let mut engine = self.take_engine(start, &Options { auto_scale, ..options.clone() })?;
        if afresh {
            let replaced = engine.refactorize();
            engine = check_basis(engine, start.source, Some(replaced))?;
        }
        self.engine = Some(engine);
        Ok(())
    }

    /// The basis of a vertex near `point`, which pushes lead to from that of `start`.
    pub fn basis_near(
        &mut self,
        start: Start<'_>,
        point: &Solution,
        options: &Options,
        watch: &mut Watch,
    ) -> Option<Basis> {
        self.check_start(start, options).ok()?;
        let mut engine = self.take_engine(start, options).ok()?;
        engine.push_to_vertex(point, watch);
        Some(self.engine.insert(engine).basis())
    }

    /// The engine that the last solve or [`Self::factorize`] has left.
    pub fn engine_mut(&mut self) -> Option<&mut Simplex> {
        self.engine.as_mut()
    }

    /// The basic solution after [`Self::factorize`], checked with the default tolerances.
    pub fn evaluate(&mut self) -> BasicSolution {
        let engine = self.engine.as_mut().expect("the basis is factorized");
        certify::basic_solution(&self.lp, engine, Outcome::Optimal, &Options::default())
    }

    fn solve_at(
        &mut self,
        start: Start<'_>,
        options: &Options,
        counter: &mut IterationCounter,
    ) -> Result<Report, Refusal> {
        self.check_start(start, options)?;
        let (mut engine, plan) = self.prepare(start, options, counter)?;
        let method = plan.method;
        let mut answer = self.run(&mut engine, plan, options, counter);
        // Scale factors that suit the matrix can still push an entry of the tableau that matters
        // below the noise. The caller's own units are the next best guess.
        if answer.0 == Ending::Failed && self.is_auto_scaled {
            let unscaled = Scaling::identity(&self.lp.matrix);
            engine = setup::engine(&self.lp, unscaled, &answer.1.basis, options).0;
            answer = certify::solve(&self.lp, &mut engine, method, options, counter);
        }
        let cleanup =
            Cleanup { lp: &self.lp, engine: &mut engine, first_method: method, options, counter };
        let report = cleanup.report(answer, &mut self.parts);
        self.engine = Some(engine);
        Ok(report)
    }

    /// Refuses crossed bounds, and a basis of the wrong size unless it is to be ignored.
    fn check_start(&self, start: Start<'_>, options: &Options) -> Result<(), Refusal> {
        if let Some(variable) = self.lp.first_crossed_bounds() {
            return Err(Refusal::CrossedBounds(variable));
        }
        if options.presolve != Choice::On && !start.basis.is_square() {
            return Err(Refusal::BasisNotSquare);
        }
        Ok(())
    }

    /// Presolves and solves the reduced problem if there is no basis to lose. Returns an engine for
    /// the original problem at the best basis known, and the plan for going on from there.
    fn prepare(
        &mut self,
        start: Start<'_>,
        options: &Options,
        counter: &mut IterationCounter,
    ) -> Result<(Simplex, Plan), Refusal> {
        let ignores_basis = options.presolve == Choice::On;
        let is_slack_basis = start.basis.rows.iter().all(|&status| status == Status::Basic);
        let is_cold = ignores_basis || (start.source != BasisSource::Caller && is_slack_basis);
        let presolves = ignores_basis || (is_cold && setup::chooses_presolve(&self.lp, options));
        let postsolved = presolves.then(|| presolved::solve(&self.lp, options, counter)).flatten();
        let slack = ignores_basis.then(|| Basis::slack(&self.lp));
        let basis = postsolved.as_ref().map(|s| &s.basis).or(slack.as_ref()).unwrap_or(start.basis);
        let source = if is_cold { BasisSource::Untouched } else { start.source };
        let engine = self.take_engine(Start { source, basis, ..start }, options)?;

        let source = if postsolved.is_some() { BasisSource::Solver } else { source };
        let method = setup::choose_method(&engine, source, options);
        if postsolved.is_none() {
            if self.is_auto_scaled && is_cold {
                setup::report_scaling(&self.lp, engine.scaling(), &mut counter.watch);
            }
            setup::report_method(method, options, &mut counter.watch);
        }
        let is_from_scratch = presolves && postsolved.is_none();
        // A caller who asks for the dual method must get the basic variable whose row proves
        // infeasibility, and presolve's multipliers name none.
        let needs_row =
            !ignores_basis && matches!(options.strategy, Strategy::Dual | Strategy::DualThenPrimal);
        let multipliers = postsolved.filter(|_| !needs_row).and_then(|found| found.multipliers);
        Ok((engine, Plan { method, has_presolved: presolves, is_from_scratch, multipliers }))
    }

    /// Follows `plan` on the original problem, until an answer passes the checks or the solve
    /// stops.
    fn run(
        &self,
        engine: &mut Simplex,
        plan: Plan,
        options: &Options,
        counter: &mut IterationCounter,
    ) -> Answer {
        let (lp, method) = (&self.lp, plan.method);
        let infeasible =
            plan.multipliers.and_then(|y| certify::infeasible_solution(lp, engine, y, options));
        let stop = counter.watch.check().err().filter(|_| plan.has_presolved);
        match (infeasible, stop) {
            (Some(solution), _) => (Ending::Infeasible, solution),
            (None, Some(stop)) => {
                (stop.into(), certify::basic_solution(lp, engine, Outcome::Stopped(stop), options))
            }
            _ if plan.is_from_scratch => {
                let outcome = method_switch::solve(lp, engine, method, options, counter);
                certify::verify_outcome(lp, engine, method, outcome, options, counter)
            }
            _ => certify::solve(lp, engine, method, options, counter),
        }
    }

    /// The engine at the starting basis: the last one if its scale factors are still the right
    /// ones. An untouched basis is repaired; any other must be nonsingular.
    fn take_engine(&mut self, start: Start<'_>, options: &Options) -> Result<Simplex, Refusal> {
        let is_auto_scaled = start.scaling.is_none() && options.auto_scale;
        let kept = self.engine.take().filter(|engine| match start.scaling {
            Some(scaling) => scaling == engine.scaling(),
            None if is_auto_scaled => self.is_auto_scaled,
            None => engine.scaling().is_identity(),
        });
        self.is_auto_scaled = is_auto_scaled;
        let (engine, replaced) = if let Some(mut engine) = kept {
            engine.set_controls(options.factorization);
            let replaced = engine.load(&self.lp, start.basis);
            (engine, replaced)
        } else {
            let scaling = match start.scaling {
                Some(scaling) => scaling.clone(),
                None if is_auto_scaled => setup::choose_scaling(&self.lp),
                None => Scaling::identity(&self.lp.matrix),
            };
            let (engine, replaced) = setup::engine(&self.lp, scaling, start.basis, options);
            (engine, Some(replaced))
        };
        check_basis(engine, start.source, replaced)
    }
}

/// `engine`, unless its basis must be refused as singular or ill-conditioned. `replaced` counts the
/// dependent columns that a new factorization has met.
fn check_basis(
    mut engine: Simplex,
    source: BasisSource,
    replaced: Option<usize>,
) -> Result<Simplex, Refusal> {
    match (source, replaced) {
        (BasisSource::Untouched, _) | (_, None) => Ok(engine),
        (_, Some(1..)) => Err(Refusal::SingularBasis),
        (BasisSource::Caller, _) if engine.condition() > MAX_CONDITION => {
            Err(Refusal::IllConditionedBasis)
        }
        _ => Ok(engine),
    }
}

/// Solves `lp` from scratch as a silent step of another solver. Crossed bounds give `None`.
pub(crate) fn solve_once(lp: Lp, counter: &mut IterationCounter) -> Option<Answer> {
    let basis = Basis::slack(&lp);
    let start = Start { basis: &basis, source: BasisSource::Untouched, scaling: None };
    let was_muted = counter.watch.set_muted(true);
    let report = Solver::new(lp).solve_at(start, &Options::default(), counter);
    counter.watch.set_muted(was_muted);
    report.ok().map(|report| (report.ending, report.solution))
}
