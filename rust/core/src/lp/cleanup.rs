//! Making an answer that passes the checks as good as floating point allows.
//!
//! An answer within the tolerances can still be visibly wrong. A reduced cost may have the wrong
//! sign within its tolerance while its variable can move so far that this hides a better vertex or
//! a ray. A bound that is violated within its tolerance may have a huge dual. So the solver
//! reoptimizes with the least tolerances that rounding allows. It must not go so far as to take the
//! rounding errors of the data for constraints, which shows in a [fragile](Sensitivity::is_fragile)
//! optimum.

use super::ill_conditioning::Parts;
use super::pending_review::{hides_gain, needed_review};
use super::{
    Answer, BasicSolution, Ending, Options, Report, Sensitivity, certify, far_bounds, rays,
    refinement, setup, widening,
};
use crate::model::Lp;
use crate::runtime::Method;
use crate::simplex::{IterationCounter, Settings, Simplex};

/// The iteration limit of each step of the clean-up is this plus the number of rows.
const EXTRA_ITERATIONS: u64 = 1000;

/// A step that begins at an optimum may take this work, about a tenth of a second, and one more
/// unit for so many that the solve has taken.
const LEAST_WORK: u64 = 50_000_000;
const WORK_PER_CLEANING: u64 = 50;

/// The clean-up of the answer at whose basis `engine` stands. The solve began with `first_method`.
pub(super) struct Cleanup<'a, 'w> {
    pub lp: &'a Lp,
    pub engine: &'a mut Simplex,
    pub first_method: Method,
    pub options: &'a Options,
    pub counter: &'a mut IterationCounter<'w>,
}

impl Cleanup<'_, '_> {
    /// Improves `answer`, and reports it with the `parts` of the problem that need an exact review.
    /// A caller who allows no iteration only wants its basis evaluated, and gets neither.
    pub fn report(mut self, mut answer: Answer, parts: &mut Parts) -> Report {
        let mut pending_review = None;
        if self.options.iteration_limit > 0 {
            let is_suspect;
            (answer, is_suspect) = self.improve(answer);
            if self.options.wants_optimum() || answer.0 != Ending::Optimal {
                let iterations = self.counter.iterations();
                pending_review =
                    needed_review(self.lp, parts, self.engine, &answer, is_suspect, iterations);
            }
        }
        rays::clean_ray(self.lp, &mut answer.1);
        Report {
            ending: answer.0,
            iterations: self.counter.iterations(),
            solution: answer.1,
            pending_review,
        }
    }

    /// The improved answer, and whether it is suspect. It is suspect if the last digit of the data
    /// shows in its objective, or if it has followed a tiny reduced cost: such a step is long, and
    /// the rounding errors at its end can undo the gain.
    fn improve(&mut self, answer: Answer) -> (Answer, bool) {
        let Self { lp, first_method, options, .. } = *self;
        let closer = far_bounds::leave_far_bounds(
            lp,
            self.engine,
            &answer,
            first_method,
            options,
            self.counter,
        );
        let (mut answer, mut has_followed_tiny_gain) = (closer.unwrap_or(answer), false);
        if answer.0 == Ending::Optimal {
            (answer, has_followed_tiny_gain) = self.tighten_optimum(answer);
        }
        let mut sensitivity = Sensitivity::of(lp, &answer.1);
        if answer.0 == Ending::Failed || (answer.0 == Ending::Optimal && sensitivity.is_fragile()) {
            let widened = within_limits(lp, answer.0, self.counter, |counter| {
                widening::solve(lp, self.engine, &answer, first_method, options, counter)
            });
            answer = widened.unwrap_or(answer);
            sensitivity = Sensitivity::of(lp, &answer.1);
        }
        if answer.0 == Ending::Optimal && sensitivity.has_visible_residuals() {
            answer.1 =
                self.refine(answer.1, sensitivity.magnifies_errors() && !lp.has_short_decimals());
        }
        (answer, has_followed_tiny_gain || sensitivity.magnifies_errors())
    }

    /// The optimal `solution` with more accurate values. If it `magnifies` the rounding errors of
    /// the data, they are those of the best point that the data may stand for.
    fn refine(&mut self, solution: BasicSolution, magnifies: bool) -> BasicSolution {
        let errors =
            magnifies.then(|| refinement::rounding_errors(self.lp, &solution.values.col_value));
        let relaxations = errors.as_deref().map(Some).into_iter().chain([None]);
        let mut tries = relaxations.map(|relaxation| {
            refinement::refined(self.lp, self.engine, &solution, relaxation, self.options)
        });
        tries.find(BasicSolution::is_optimal).unwrap_or(solution)
    }

    /// Reoptimizes until no bound is violated and no reduced cost of the wrong sign matters. If no
    /// point is that feasible, the one within the tolerance stays. Also returns whether it has
    /// followed a tiny reduced cost, which it does not for a caller who has loosened the dual
    /// tolerance.
    fn tighten_optimum(&mut self, mut answer: Answer) -> (Answer, bool) {
        let mut settings = setup::settings(self.options);
        let noise = self.engine.primal_noise();
        if !self.engine.is_primal_feasible(noise) {
            answer = self.reoptimize(
                answer,
                setup::mending_method(self.engine, self.options),
                Settings { primal_tolerance: noise, ..settings },
            );
        }
        if self.engine.is_primal_feasible(noise) {
            settings.primal_tolerance = noise.min(settings.primal_tolerance);
        }
        let hides_gain = answer.0 == Ending::Optimal
            && self.options.wants_optimum()
            && hides_gain(self.lp, self.engine, &answer.1);
        if hides_gain {
            settings.dual_tolerance = self.engine.dual_noise();
            answer = self.reoptimize(answer, Method::Primal, settings);
        }
        (answer, hides_gain)
    }

    /// The answer that the `suited` method reaches `from` an optimum under `settings`. The optimum
    /// stays if the method fails, or if its result is due to rounding errors of the data.
    fn reoptimize(&mut self, from: Answer, suited: Method, settings: Settings) -> Answer {
        let Self { lp, first_method, options, .. } = *self;
        let (engine, method) =
            (&mut *self.engine, setup::method_to_continue(suited, first_method, options));
        let outcome = within_limits(lp, from.0, self.counter, |counter| {
            engine.solve(method, settings, counter)
        });
        let mut solution = certify::basic_solution(lp, engine, outcome, options);
        let is_due_to_rounding = |solution: &BasicSolution| {
            solution.loss(&from.1, lp) > 0.0 && Sensitivity::of(lp, solution).is_fragile()
        };
        let reached = match certify::verified_ending(lp, engine, outcome, &mut solution, &settings)
        {
            Some(Ending::Optimal) => {
                Some(solution).filter(|solution| !is_due_to_rounding(solution))
            }
            Some(Ending::Unbounded) if rays::ray_disproves_optimum(lp, &solution, &from.1) => {
                return (Ending::Unbounded, solution);
            }
            Some(Ending::Unbounded) => rays::optimum_ignoring_ray(lp, &solution, options)
                .filter(|it| it.loss(&from.1, lp) < 0.0),
            _ => None,
        };
        if reached.is_none() {
            engine.load(lp, &from.1.basis);
        }
        reached.map_or(from, |solution| (Ending::Optimal, solution))
    }
}

/// Does a `step` of the clean-up of an answer with this `ending`.
fn within_limits<T>(
    lp: &Lp,
    ending: Ending,
    counter: &mut IterationCounter,
    step: impl FnOnce(&mut IterationCounter) -> T,
) -> T {
    let allowed = LEAST_WORK + counter.work() / WORK_PER_CLEANING;
    let end = if ending == Ending::Optimal { counter.work() + allowed } else { u64::MAX };
    counter.until(end, |counter| counter.within(lp.rows.len() as u64 + EXTRA_ITERATIONS, step))
}
