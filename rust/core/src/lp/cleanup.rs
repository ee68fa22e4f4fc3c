//! Making an answer that passes the checks as good as floating point allows.
//!
//! A tolerance permits an error, and does not ask for one. A reduced cost may have the wrong sign
//! within its tolerance, but its variable may be able to move so far that this hides a better vertex,
//! or a ray. A bound that is missed within its tolerance may have a huge price. So the solver goes on
//! with the least tolerances that rounding allows. It must not go so far as to take the rounding
//! errors of the data for constraints, which shows in a [fragile](Sensitivity::is_fragile) optimum.

use super::doubt::{assess, hides_gain};
use super::ill_conditioning::Parts;
use super::{
    Answer, BasicSolution, Ending, Options, Report, Sensitivity, certify, far_bounds, rays,
    refinement, setup, widening,
};
use crate::model::Lp;
use crate::runtime::Method;
use crate::simplex::{IterationCounter, Settings, Simplex};

/// The iterations for each step of the clean-up, besides one for each row.
const ITERATIONS: u64 = 1000;

/// A clean-up of the answer at which `engine` stands, to which the method `begun` has brought it.
pub(super) struct Cleanup<'a, 'w> {
    pub lp: &'a Lp,
    pub engine: &'a mut Simplex,
    pub begun: Method,
    pub options: &'a Options,
    pub counter: &'a mut IterationCounter<'w>,
}

impl Cleanup<'_, '_> {
    /// The report of the cleaned `answer`. `parts` are those of the problem. A limit of no iterations
    /// is how callers evaluate the basis that they have.
    pub fn report(mut self, mut answer: Answer, parts: &mut Parts) -> Report {
        let mut doubt = None;
        if self.options.iteration_limit > 0 {
            let is_suspect;
            (answer, is_suspect) = self.improve(answer);
            if self.options.wants_optimum() || answer.0 != Ending::Optimal {
                let iterations = self.counter.iterations();
                doubt = assess(self.lp, parts, self.engine, &answer, is_suspect, iterations);
            }
        }
        Report {
            ending: answer.0,
            iterations: self.counter.iterations(),
            solution: answer.1,
            doubt,
        }
    }

    /// The cleaned answer, and whether it is suspect: the data's last digit shows in it, or it took a
    /// step for a tiny gain. That leads far out, from where rounding errors can throw the method back.
    fn improve(&mut self, answer: Answer) -> (Answer, bool) {
        let Self { lp, begun, options, .. } = *self;
        let closer =
            far_bounds::come_closer(lp, self.engine, &answer, begun, options, self.counter);
        let (mut answer, mut has_chased_gain) = (closer.unwrap_or(answer), false);
        if answer.0 == Ending::Optimal {
            (answer, has_chased_gain) = self.sharpen(answer);
        }
        let mut sensitivity = Sensitivity::of(lp, &answer.1);
        if answer.0 == Ending::Failed || (answer.0 == Ending::Optimal && sensitivity.is_fragile()) {
            let widened = self.counter.within(iterations(lp), |counter| {
                widening::solve(lp, self.engine, &answer, begun, options, counter)
            });
            answer = widened.unwrap_or(answer);
            sensitivity = Sensitivity::of(lp, &answer.1);
        }
        if answer.0 == Ending::Optimal && sensitivity.shows_residuals() {
            answer.1 =
                self.refine(answer.1, sensitivity.magnifies_errors() && !lp.has_short_decimals());
        }
        (answer, has_chased_gain || sensitivity.magnifies_errors())
    }

    /// The optimal `solution` with more accurate values. If it `magnifies` the rounding errors of the
    /// data, they are those of the best point that the data may stand for.
    fn refine(&mut self, solution: BasicSolution, magnifies: bool) -> BasicSolution {
        let errors =
            magnifies.then(|| refinement::rounding_errors(self.lp, &solution.values.col_value));
        let leeways = errors.as_deref().map(Some).into_iter().chain([None]);
        let mut tries = leeways.map(|leeway| {
            refinement::refined(self.lp, self.engine, &solution, leeway, self.options)
        });
        tries.find(BasicSolution::is_optimal).unwrap_or(solution)
    }

    /// Goes on from an optimum until no bound is missed and no wrong sign matters. If no point is that
    /// feasible, the one within the tolerance stays. A caller who has loosened the dual tolerance has
    /// asked to stop short of the optimum.
    fn sharpen(&mut self, mut answer: Answer) -> (Answer, bool) {
        let mut settings = setup::settings(self.options);
        let noise = self.engine.primal_noise();
        if !self.engine.is_primal_feasible(noise) {
            answer =
                self.go_on(answer, Method::Dual, Settings { primal_tolerance: noise, ..settings });
        }
        if self.engine.is_primal_feasible(noise) {
            settings.primal_tolerance = noise.min(settings.primal_tolerance);
        }
        let hides_gain = answer.0 == Ending::Optimal
            && self.options.wants_optimum()
            && hides_gain(self.lp, self.engine, &answer.1);
        if hides_gain {
            settings.dual_tolerance = self.engine.dual_noise();
            answer = self.go_on(answer, Method::Primal, settings);
        }
        (answer, hides_gain)
    }

    /// The answer that the `suited` method reaches `from` an optimum, unless that one is sounder.
    fn go_on(&mut self, from: Answer, suited: Method, settings: Settings) -> Answer {
        let Self { lp, begun, options, .. } = *self;
        let (engine, method) = (&mut *self.engine, setup::method_to_go_on(suited, begun, options));
        let outcome =
            self.counter.within(iterations(lp), |counter| engine.solve(method, settings, counter));
        let mut solution = certify::basic_solution(lp, engine, outcome, options);
        let obeys_noise = |solution: &BasicSolution| {
            solution.loss(&from.1, lp) > 0.0 && Sensitivity::of(lp, solution).is_fragile()
        };
        let reached = match certify::accept(lp, engine, outcome, &mut solution, &settings) {
            Some(Ending::Optimal) => Some(solution).filter(|solution| !obeys_noise(solution)),
            Some(Ending::Unbounded) if rays::overturns(lp, &solution, &from.1) => {
                return (Ending::Unbounded, solution);
            }
            Some(Ending::Unbounded) => {
                rays::levelled(lp, &solution, options).filter(|it| it.loss(&from.1, lp) < 0.0)
            }
            _ => None,
        };
        if reached.is_none() {
            engine.load(lp, &from.1.basis);
        }
        reached.map_or(from, |solution| (Ending::Optimal, solution))
    }
}

fn iterations(lp: &Lp) -> u64 {
    lp.rows.len() as u64 + ITERATIONS
}
