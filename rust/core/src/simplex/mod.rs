//! The simplex engine: a scaled problem with a basis, its factors and its pricing weights, all of
//! which last from one solve to the next.
//!
//! [`Simplex`] takes and returns unscaled rows and columns. Inside, a `Tableau` holds the state,
//! and the `dual` and `primal` methods work on it. Each may perturb the problem to keep moving;
//! [`Simplex::solve`] takes that back and cleans up until the true problem is solved.

mod breakpoints;
mod counter;
pub mod crash;
mod crossover;
mod dual;
mod edit;
mod inverse;
mod node;
mod primal;
mod queue;
mod results;
mod row_matrix;
mod run;
mod scaled;
mod settings;
mod stall;
mod tableau;
#[cfg(test)]
mod tests;

use crate::model::Scaling;
use crate::runtime::Method;
use crate::runtime::random::Random;
pub use counter::IterationCounter;
use dual::Dual;
pub use node::Checkpoint;
use primal::Primal;
use run::Run;
pub use settings::{Effort, Outcome, Pricing, RatioTest, Reporting, Settings, SwitchTest};
use tableau::Tableau;

/// A solve has at most this many runs. Each run after the first removes the infeasibilities that
/// taking back a perturbation has left, with a perturbation that is smaller by this factor.
const MAX_RUNS: i32 = 12;
const PERTURBATION_DECAY: f64 = 0.3;

/// From this run on, the infeasibilities go to the method that suits them, whatever the settings
/// say.
const RUNS_BEFORE_MIXING: i32 = 4;

/// With more columns than this for each that has a cost, as in a metabolic model, nearly all steps
/// of the dual method can be ties, and it stalls.
const COLS_PER_COST: usize = 400;

/// A linear program with the state of its solution.
#[derive(Clone, Debug)]
pub struct Simplex {
    tableau: Tableau,
    dual: Dual,
    primal: Primal,
    /// The version of the basis at which a solve was stopped after it had had to leave the dual
    /// method for the primal one. Going back would undo the primal iterations.
    stopped_in_primal: Option<u64>,
    stale: node::Stale,
    /// The seed from which the two methods draw their random numbers.
    seed: u64,
}

impl Simplex {
    /// The scale factors in use.
    pub fn scaling(&self) -> &Scaling {
        &self.tableau.lp.scaling
    }

    /// Whether all basic values lie within `tolerance` of their bounds.
    pub fn is_primal_feasible(&self, tolerance: f64) -> bool {
        self.tableau.primal_infeasibilities(tolerance).next().is_none()
    }

    /// Whether no reduced cost has the wrong sign by more than `tolerance`.
    pub fn is_dual_feasible(&self, tolerance: f64) -> bool {
        self.tableau.dual_infeasibilities(tolerance).next().is_none()
    }

    /// Whether so few columns have a cost that the primal method suits even a dual feasible basis.
    pub fn has_few_costs(&self) -> bool {
        let lp = &self.tableau.lp;
        let costs = lp.cost.iter().filter(|&&cost| cost != 0.0).count();
        costs > 0 && costs * COLS_PER_COST < lp.num_cols()
    }

    /// Solves from the present basis, beginning with `first`.
    pub fn solve(
        &mut self,
        first: Method,
        settings: Settings,
        counter: &mut IterationCounter,
    ) -> Outcome {
        self.solve_with_switch_test(first, settings, counter, None)
    }

    /// Like [`Self::solve`], but ends as if interrupted once `switch_test` says so.
    pub fn solve_with_switch_test(
        &mut self,
        first: Method,
        settings: Settings,
        counter: &mut IterationCounter,
        mut switch_test: Option<SwitchTest>,
    ) -> Outcome {
        if std::mem::replace(&mut self.seed, settings.seed) != settings.seed {
            (self.dual.random, self.primal.random) =
                (Random::new(self.seed), Random::new(self.seed));
        }
        let resumes_primal = self.stopped_in_primal.take() == Some(self.tableau.version);
        let mut method = if resumes_primal { Method::Primal } else { first };
        for round in 0..MAX_RUNS {
            let perturbation = PERTURBATION_DECAY.powi(round);
            let from_scratch = round == 0 && self.is_slack_basis();
            let version = self.tableau.version;
            let mut run = Run::new(&mut self.tableau, settings, counter);
            run.switch_test = switch_test.as_mut().map(|test| &mut **test as SwitchTest);
            let outcome = match method {
                Method::Dual => self.dual.solve(&mut run, perturbation, from_scratch),
                Method::Primal => Some(self.primal.solve(&mut run, perturbation)),
            };
            if settings.keeps_perturbation && method == Method::Primal && round > 0 {
                self.dual.weights.keep_as_guesses(version, &self.tableau);
            }
            let was_changed = self.restore();
            let is_feasible = || self.is_primal_feasible(settings.primal_tolerance);
            let suited = match outcome {
                // Only the primal method can tell an unbounded problem from an infeasible one.
                None => {
                    method = Method::Primal;
                    continue;
                }
                Some(Outcome::Optimal | Outcome::Unbounded(_)) if was_changed && !is_feasible() => {
                    Method::Dual
                }
                Some(Outcome::Optimal)
                    if was_changed && !self.is_dual_feasible(settings.dual_tolerance) =>
                {
                    Method::Primal
                }
                Some(outcome @ Outcome::Stopped(_))
                    if method != first && method == Method::Primal =>
                {
                    self.stopped_in_primal = Some(self.tableau.version);
                    return outcome;
                }
                Some(outcome) => return outcome,
            };
            let mixes = settings.mix_methods && !(first == Method::Primal && self.has_few_costs());
            method = if mixes || round >= RUNS_BEFORE_MIXING { suited } else { first };
        }
        Outcome::Failed
    }

    /// Whether iterations have changed the factors since they were computed.
    pub fn has_updates(&self) -> bool {
        self.tableau.lu.updates() > 0
    }

    /// Whether every slack is basic.
    pub fn is_slack_basis(&self) -> bool {
        self.tableau.head.iter().all(|&j| j as usize >= self.tableau.lp.num_cols())
    }

    /// Takes back all perturbations and shifts. Returns whether there were any.
    fn restore(&mut self) -> bool {
        let tableau = &mut self.tableau;
        let was_changed = tableau.bounds_differ || tableau.costs_differ;
        if tableau.bounds_differ {
            tableau.restore_bounds();
            tableau.compute_values();
        }
        if was_changed {
            tableau.restore_costs();
            tableau.compute_duals();
        }
        was_changed
    }

    /// Computes the values from the factors, since a run that was cut short leaves them out of
    /// date.
    pub fn recompute(&mut self) {
        self.tableau.compute_values();
        self.tableau.compute_duals();
    }

    /// Computes the values again as accurately as the basis allows, and makes later factorizations
    /// favour accuracy.
    pub fn refactorize_and_refine(&mut self) {
        let tableau = &mut self.tableau;
        tableau.raise_pivot_threshold();
        tableau.factorize_and_repair();
        tableau.compute_values();
        tableau.refine_values();
        tableau.compute_duals();
    }
}
