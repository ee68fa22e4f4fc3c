//! The residuals at a point, and the Newton directions that remove them.
//!
//! With the slacks `s` of the bounds and their duals `z`, a direction solves
//!
//! ```text
//! A dx = b - A x                    ds = dx + (x - l - s)   for a lower bound
//! A' dy + dz_l - dz_u = c - A' y - z_l + z_u
//! z ds + s dz = target              ds = -dx + (u - x - s)  for an upper bound
//! ```

use super::form::StandardForm;
use super::point::{BATCH, Direction, Point, Steps};
use super::system::System;
use crate::linalg::vector::{greater, norm, parts, reduce};
use crate::model::tolerances::{
    HARMLESS_NEWTON_RESIDUAL, LEAST_NEWTON_RESIDUAL, MISLEADING_RESIDUAL_RATIO,
};
use crate::runtime::{InteriorProgress, Stop, Watch};

/// Added to `H`. It keeps `H^-1` finite, and is too small to hold back a large value.
const PRIMAL_REGULARIZATION: f64 = 1e-16;

/// A free variable has no entry in `H` of its own. It gets this share of what a bound would give
/// it, up to a limit. That acts as a proximal term, which vanishes with `mu`.
const FREE_SHARE: f64 = 0.1;
const MAX_FREE_WEIGHT: f64 = 1e-4;

/// A solve may leave this share of the primal residual, or a residual that adds this share of `mu`
/// to the gap.
const RESIDUAL_SHARE: f64 = 0.05;
const MU_SHARE: f64 = 0.03;

pub(super) struct Newton<'a> {
    form: &'a StandardForm,
    pub system: System,
    /// The residuals of the equations, of the bounds and of the dual equations.
    primal: Vec<f64>,
    bound: Vec<f64>,
    dual: Vec<f64>,
    /// The reciprocal of each slack.
    inverse: Vec<f64>,
    /// The system's `H` while it is factorized, and its `g` afterward.
    by_variable: Vec<f64>,
    /// The residual that a solve may leave.
    tolerance: f64,
    /// Whether the residuals must fall as far as rounding allows.
    pub needs_full_accuracy: bool,
    /// Whether a direction had a misleading residual in the last iteration, so that each solve is
    /// refined at once.
    refines_each_solve: bool,
    /// Whether a direction has had a misleading residual in this iteration.
    had_large_residual: bool,
    /// One plus the norms of the right-hand side and of the costs.
    sizes: (f64, f64),
}

impl<'a> Newton<'a> {
    pub fn new(form: &'a StandardForm, system: System) -> Self {
        let bounds = form.lower.len() + form.upper.len();
        Self {
            form,
            system,
            primal: vec![0.0; form.num_rows()],
            bound: vec![0.0; bounds],
            dual: vec![0.0; form.num_cols()],
            inverse: vec![0.0; bounds],
            by_variable: vec![0.0; form.num_cols()],
            tolerance: 0.0,
            needs_full_accuracy: false,
            refines_each_solve: false,
            had_large_residual: false,
            sizes: (1.0 + norm(&form.rhs), 1.0 + norm(&form.cost)),
        }
    }

    /// Computes the residuals at `point`, and returns their sizes.
    #[inline(always)]
    pub fn measure(&mut self, point: &Point, iteration: u64) -> InteriorProgress {
        let (form, lowers, pool) = (self.form, self.form.lower.len(), &self.system.pool);
        self.system.multiply(&point.x, &mut self.primal);
        self.system.multiply_transposed(&point.y, &mut self.dual);
        self.primal.iter_mut().zip(&form.rhs).for_each(|(sum, rhs)| *sum = rhs - *sum);
        self.dual.iter_mut().zip(&form.cost).for_each(|(sum, cost)| *sum = cost - *sum);
        let mut dual_objective = pool.inner_product(&form.rhs, &point.y);
        for (first, bounds, sign) in [(0, &form.lower, 1.0), (lowers, &form.upper, -1.0)] {
            let own = first..first + bounds.len();
            let sides = point.x.iter().zip(bounds).zip(&point.slack[own.clone()]);
            for (residual, ((x, bound), slack)) in self.bound[own.clone()].iter_mut().zip(sides) {
                let difference = sign * (x - bound) - slack;
                // What is left beside a far bound is rounding error, and would never shrink.
                let is_noise = difference.abs() <= 4.0 * f64::EPSILON * slack;
                *residual = if is_noise { 0.0 } else { difference };
            }
            pool.add_multiple(&mut self.dual, -sign, &point.dual[own.clone()]);
            dual_objective += sign * pool.inner_product(bounds, &point.dual[own]);
        }
        let true_value = |objective: f64| form.offset + form.objective_unit * objective;
        let objective = true_value(pool.inner_product(&form.cost, &point.x));
        InteriorProgress {
            iteration,
            objective,
            primal_infeasibility: pool.norm(&self.primal).hypot(pool.norm(&self.bound))
                / self.sizes.0,
            dual_infeasibility: pool.norm(&self.dual) / self.sizes.1,
            gap: (objective - true_value(dual_objective)).abs() / (1.0 + objective.abs()),
        }
    }

    /// Factorizes the system at `point`, which has been measured.
    #[inline(always)]
    pub fn factorize(&mut self, point: &Point, mu: f64, watch: &mut Watch) -> Result<(), Stop> {
        let (lowers, pool, sides) = (self.form.lower.len(), &self.system.pool, self.sides());
        let h = &mut self.by_variable;
        h.fill(PRIMAL_REGULARIZATION);
        for (side, _) in sides {
            pool.each(
                side.len(),
                [h, &mut self.inverse[side.clone()]],
                #[inline(always)]
                |part, [h, inverse]| {
                    let [s, z] =
                        parts([&point.slack, &point.dual], side.start + part.start, h.len());
                    for (k, (h, inverse)) in h.iter_mut().zip(inverse).enumerate() {
                        *inverse = s[k].recip();
                        *h += z[k] * *inverse;
                    }
                },
            );
        }
        // A free variable gets the weight of one that is about its own size away from a bound.
        for (h, x) in h[lowers..].iter_mut().zip(&point.x[lowers..]) {
            *h += (FREE_SHARE * mu / (1.0 + x * x)).min(MAX_FREE_WEIGHT);
        }
        // The residual's share in the gap is up to its norm times that of `y`.
        let harmless = (MU_SHARE * mu / (1.0 + pool.norm(&point.y))).min(HARMLESS_NEWTON_RESIDUAL);
        let least = if self.needs_full_accuracy { f64::EPSILON } else { LEAST_NEWTON_RESIDUAL };
        self.tolerance = (RESIDUAL_SHARE * pool.norm(&self.primal)).max(harmless).max(least);
        self.system.factorize(h, watch)
    }

    /// Sets `direction` to that which changes each product of a slack and its dual by `target`,
    /// accurately enough to choose a step length along it.
    #[inline(always)]
    pub fn solve(&mut self, point: &Point, target: &[f64], direction: &mut Direction) {
        self.find_right_side(point, target);
        let (g, r, unknowns) = (&self.by_variable, &self.primal, &mut direction.unknowns);
        self.system.solve(g, r, unknowns);
        if self.refines_each_solve {
            let tolerance = MISLEADING_RESIDUAL_RATIO * self.tolerance;
            self.had_large_residual |= self.system.refine(g, r, unknowns, tolerance) > tolerance;
        }
        self.complete(point, target, direction);
    }

    /// Makes the `direction` for `target` accurate enough to take a step along it.
    #[inline(always)]
    pub fn refine(&mut self, point: &Point, target: &[f64], direction: &mut Direction) {
        self.find_right_side(point, target);
        let (g, r) = (&self.by_variable, &self.primal);
        let error = self.system.refine(g, r, &mut direction.unknowns, self.tolerance);
        self.refines_each_solve = std::mem::take(&mut self.had_large_residual)
            || error > MISLEADING_RESIDUAL_RATIO * self.tolerance;
        if error > self.tolerance {
            self.complete(point, target, direction);
        }
    }

    /// The places of the lower and of the upper bounds, each with the sign of a variable in its
    /// slack.
    #[inline(always)]
    fn sides(&self) -> [(std::ops::Range<usize>, f64); 2] {
        let lowers = self.form.lower.len();
        [(0..lowers, 1.0), (lowers..self.bound.len(), -1.0)]
    }

    fn find_right_side(&mut self, point: &Point, target: &[f64]) {
        let (sides, vectors) = (self.sides(), [target, &point.dual, &self.bound, &self.inverse]);
        self.system.pool.each(
            self.dual.len(),
            [&mut self.by_variable],
            #[inline(always)]
            |part, [g]| {
                g.copy_from_slice(&self.dual[part.clone()]);
                for (side, sign) in &sides {
                    let start = side.end.min(side.start + part.start);
                    let len = g.len().min(side.end - start);
                    let [target, z, residual, inverse] = parts(vectors, start, len);
                    for (k, g) in g[..len].iter_mut().enumerate() {
                        *g -= sign * (target[k] - z[k] * residual[k]) * inverse[k];
                    }
                }
            },
        );
    }

    /// Works out the changes of the slacks and their duals from `dx`, and the longest steps.
    fn complete(&self, point: &Point, target: &[f64], direction: &mut Direction) {
        let (dx, vectors) =
            (&direction.unknowns.dx, [target, &point.dual, &self.bound, &self.inverse]);
        let greatest = |a: [f64; 2], b: [f64; 2]| [greater(a[0], b[0]), greater(a[1], b[1])];
        let mut rates = [1.0; 2];
        for (side, sign) in self.sides() {
            let own = self.system.pool.fold(
                side.len(),
                [&mut direction.slack[side.clone()], &mut direction.dual[side.clone()]],
                #[inline(always)]
                |part, [ds, dz]| {
                    let batches = ds.chunks_mut(BATCH).zip(dz.chunks_mut(BATCH));
                    let mut rates = [1.0; 2];
                    for ((ds, dz), start) in batches.zip(part.step_by(BATCH)) {
                        let len = ds.len();
                        let [target, z, residual, inverse] =
                            parts(vectors, side.start + start, len);
                        let (dx, dz) = (&dx[start..][..len], &mut dz[..len]);
                        for k in 0..len {
                            ds[k] = sign * dx[k] + residual[k];
                            dz[k] = (target[k] - z[k] * ds[k]) * inverse[k];
                        }
                        let primal = reduce(ds, inverse, |ds, inverse| -ds * inverse, greater);
                        rates = greatest([primal, reduce(dz, z, |dz, z| -dz / z, greater)], rates);
                    }
                    rates
                },
                greatest,
            );
            rates = greatest(own, rates);
        }
        direction.longest = Steps { primal: rates[0].recip(), dual: rates[1].recip() };
    }
}
