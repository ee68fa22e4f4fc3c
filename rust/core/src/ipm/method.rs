//! One iteration: Mehrotra's predictor and corrector ("On the implementation of a primal-dual
//! interior point method", 1992), then Gondzio's correctors ("Multiple centrality corrections in a
//! primal-dual method for linear programming", 1996).

use std::mem::swap;

use super::form::StandardForm;
use super::newton::Newton;
use super::point::{Direction, Point, Steps};
use super::start::starting_point;
use super::system::System;
use crate::linalg::vector::{greater, parts, vectorized};
use crate::runtime::{InteriorProgress, Stop, ThreadPool, Watch};

/// The range of the centering parameter: the share of `mu` that a step aims at.
const CENTERING: (f64, f64) = (1e-6, 0.3);

/// The range of the limit on the centrality correctors of an iteration.
const LEAST_CORRECTORS: usize = 2;
const MAX_CORRECTORS: usize = 6;

/// A step of this length needs no corrector.
const LONG_STEP: f64 = 0.9;

/// A centrality corrector aims at this multiple of the present step length, plus this much.
const TRIAL_STEP: (f64, f64) = (1.5, 0.1);

/// A centrality corrector leaves those complementarity products alone that are within this factor
/// of the goal.
const PRODUCT_RANGE: f64 = 10.0;

/// A corrector that lengthens the steps by less than this factor is the last.
const WORTHWHILE_GAIN: f64 = 1.08;

/// The product that blocks a step is left at this share of the mean, as long as the step falls
/// short of the boundary by a share within this range.
const BLOCKING_SHARE: f64 = 0.03;
const SHORTFALL: (f64, f64) = (1e-8, 0.1);

pub(super) struct Method<'a> {
    pub newton: Newton<'a>,
    pub point: Point,
    /// The direction of the last step.
    pub direction: Direction,
    /// The change of each product of a slack and its dual that `direction` aims at.
    target: Vec<f64>,
    trial: Direction,
    trial_target: Vec<f64>,
    /// The most centrality correctors in an iteration.
    correctors: usize,
}

impl<'a> Method<'a> {
    /// The method at its starting point.
    pub fn new(
        form: &'a StandardForm,
        mut system: System,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let point = starting_point(form, &mut system, watch)?;
        // One more corrector for each doubling of what a factorization costs in solves.
        let doublings = system.solves_per_factorization.max(1.0).log2() as usize;
        let correctors = (LEAST_CORRECTORS + doublings).min(MAX_CORRECTORS);
        Ok(Self {
            newton: Newton::new(form, system),
            direction: Direction::zeros(form),
            target: vec![0.0; point.slack.len()],
            trial: Direction::zeros(form),
            trial_target: vec![0.0; point.slack.len()],
            correctors,
            point,
        })
    }

    pub fn pool(&self) -> &ThreadPool {
        &self.newton.system.pool
    }

    /// The infeasibilities, the objective and the gap at the present point.
    pub fn measure(&mut self, iteration: u64) -> InteriorProgress {
        vectorized(
            #[inline(always)]
            || self.newton.measure(&self.point, iteration),
        )
    }

    /// Makes later steps favour feasibility over the gap. A gap that shrinks much further would
    /// only make the system harder to solve.
    pub fn demand_feasibility(&mut self) {
        self.newton.needs_full_accuracy = true;
    }

    /// Takes one step from the present point, which has been measured.
    pub fn step(&mut self, watch: &mut Watch) -> Result<(), Stop> {
        vectorized(
            #[inline(always)]
            || {
                let mu = self.point.mu(self.pool());
                self.newton.factorize(&self.point, mu, watch)?;
                let goal = self.predict(mu);
                self.correct(goal);
                self.centre(goal, watch)?;
                self.newton.refine(&self.point, &self.target, &mut self.direction);
                self.point.advance(&self.direction, self.safe_steps(), &self.newton.system.pool);
                Ok(())
            },
        )
    }

    /// The predictor: finds the affine direction, toward complementarity products of zero, and
    /// returns the mean product to aim at.
    #[inline(always)]
    fn predict(&mut self, mu: f64) -> f64 {
        let Point { slack, dual, .. } = &self.point;
        self.newton.system.pool.each(
            slack.len(),
            [&mut self.target],
            #[inline(always)]
            |part, [target]| {
                let pairs = slack[part.clone()].iter().zip(&dual[part]);
                target.iter_mut().zip(pairs).for_each(|(target, (s, z))| *target = -s * z);
            },
        );
        self.newton.solve(&self.point, &self.target, &mut self.direction);
        let reached = self.point.mu_after(&self.direction, self.pool());
        let least = if self.newton.needs_full_accuracy { CENTERING.1 } else { CENTERING.0 };
        mu * (reached / mu).powi(3).clamp(least, CENTERING.1)
    }

    /// The corrector: adds the centering term for `goal`, and the second-order term that the
    /// predictor left out.
    #[inline(always)]
    fn correct(&mut self, goal: f64) {
        let Direction { slack, dual, .. } = &self.direction;
        self.newton.system.pool.each(
            slack.len(),
            [&mut self.target],
            #[inline(always)]
            |part, [target]| {
                let pairs = slack[part.clone()].iter().zip(&dual[part]);
                target
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(target, (ds, dz))| *target += goal - ds * dz);
            },
        );
        self.newton.solve(&self.point, &self.target, &mut self.direction);
    }

    /// Gondzio's correctors: they lengthen the step by moving the products that it would leave far
    /// from `goal` toward it.
    #[inline(always)]
    fn centre(&mut self, goal: f64, watch: &mut Watch) -> Result<(), Stop> {
        for _ in 0..self.correctors {
            let steps = self.direction.longest;
            if steps.primal.min(steps.dual) >= LONG_STEP {
                break;
            }
            watch.check()?;
            let aim = |step: f64| (TRIAL_STEP.0 * step + TRIAL_STEP.1).min(1.0);
            let (primal, dual) = (aim(steps.primal), aim(steps.dual));
            let (low, high) = (goal / PRODUCT_RANGE, goal * PRODUCT_RANGE);
            let (point, direction, target) = (&self.point, &self.direction, &self.target);
            self.newton.system.pool.each(
                target.len(),
                [&mut self.trial_target],
                #[inline(always)]
                |part, [trial]| {
                    let [s, z, ds, dz, target] = parts(
                        [&point.slack, &point.dual, &direction.slack, &direction.dual, target],
                        part.start,
                        trial.len(),
                    );
                    for (k, trial) in trial.iter_mut().enumerate() {
                        let product = (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
                        *trial = target[k] + (product.max(low).min(high) - product).max(-high);
                    }
                },
            );
            self.newton.solve(&self.point, &self.trial_target, &mut self.trial);
            let longer = self.trial.longest;
            let gain = (longer.primal + longer.dual) / (steps.primal + steps.dual);
            if gain > 1.0 {
                swap(&mut self.direction, &mut self.trial);
                swap(&mut self.target, &mut self.trial_target);
            }
            if gain < WORTHWHILE_GAIN {
                break;
            }
        }
        Ok(())
    }

    /// Steps that stop so far short of the boundary that the product which blocks them stays a fair
    /// share of the mean (Mehrotra, 1992, section 6).
    #[inline(always)]
    fn safe_steps(&self) -> Steps {
        let (point, direction) = (&self.point, &self.direction);
        let longest = direction.longest;
        let floor = BLOCKING_SHARE * point.mu_after(direction, self.pool());
        let primal = Side { values: &point.slack, changes: &direction.slack, step: longest.primal };
        let dual = Side { values: &point.dual, changes: &direction.dual, step: longest.dual };
        Steps { primal: primal.shortened(dual, floor), dual: dual.shortened(primal, floor) }
    }
}

/// The slacks or their duals, with the longest step that keeps them from turning negative.
#[derive(Clone, Copy)]
struct Side<'a> {
    values: &'a [f64],
    changes: &'a [f64],
    step: f64,
}

impl Side<'_> {
    #[inline(always)]
    fn after(self, k: usize) -> f64 {
        self.values[k] + self.step * self.changes[k]
    }

    /// The step at which the value that blocks it, times its `partner`, is down to `floor`.
    #[inline(always)]
    fn shortened(self, partner: Self, floor: f64) -> f64 {
        let blocks = |&k: &usize| self.after(k) <= SHORTFALL.0 * self.values[k];
        (0..self.values.len()).find(blocks).map_or(self.step, |k| {
            let shortfall = floor / (self.values[k] * partner.after(k)).abs();
            self.step * (1.0 - greater(shortfall, SHORTFALL.0).min(SHORTFALL.1))
        })
    }
}
