//! The iterations, from the starting point until an answer passes its check or none is in sight.

use super::form::Form;
use super::method::Method;
use super::system::{Layout, System};
use super::{Ending, Options, certificate, check};
use crate::linalg::vector::largest;
use crate::model::tolerances::{
    CONVERGED_ERROR, DIVERGED_ITERATE, INTERIOR_GAP, LARGE_ITERATE, NEARLY_OPTIMAL_ERROR,
    POLISHED_GAP,
};
use crate::model::{Lp, Solution};
use crate::presolve::Postsolve;
use crate::runtime::{Event, InteriorProgress, Stop, Watch};

/// The search has stalled when no measure of the error has shrunk by this factor in this many
/// iterations.
const PROGRESS: f64 = 0.7;
const PATIENCE: u64 = 15;

/// A search for an optimum alone ends once this many iterations have not halved a primal
/// infeasibility that is still far from small.
const HALVING_ITERATIONS: usize = 10;

/// The caller's problem, and what presolve has made of it.
pub(super) struct Problems<'a> {
    pub original: &'a Lp,
    pub reduction: Option<(Lp, Postsolve)>,
    /// Whether a proof that there is no optimum is worth waiting for.
    pub wants_proof: bool,
}

/// Where a search ended.
pub(crate) struct Found {
    pub ending: Ending,
    /// The best point, in the original problem.
    pub solution: Option<Solution>,
    /// The greatest of that point's relative infeasibilities and gap.
    error: f64,
    pub iterations: u64,
}

impl Found {
    /// The end of a search that reached no point.
    pub fn nothing(ending: Ending) -> Self {
        Self { ending, solution: None, error: f64::INFINITY, iterations: 0 }
    }

    /// Whether the point is worth a crossover.
    pub fn is_nearly_optimal(&self) -> bool {
        self.ending == Ending::Optimal || self.error <= NEARLY_OPTIMAL_ERROR
    }
}

/// The least value that each measure of the error has had, and when one last fell by much.
struct Record {
    least: [f64; 6],
    iteration: u64,
}

impl Record {
    fn is_stale(&mut self, progress: &InteriorProgress, mu: f64, sizes: [f64; 2]) -> bool {
        let now = [progress.primal_infeasibility, progress.dual_infeasibility, progress.gap, mu];
        // Growing values are progress too, toward a certificate.
        let now = now.into_iter().chain(sizes.map(|size| (1.0 + size).recip()));
        for (least, now) in self.least.iter_mut().zip(now) {
            if now < PROGRESS * *least && *least > CONVERGED_ERROR {
                (*least, self.iteration) = (now, progress.iteration);
            }
        }
        progress.iteration >= self.iteration + PATIENCE
    }
}

fn looks_infeasible(infeasibilities: &[f64]) -> bool {
    let mut recent = infeasibilities.iter().rev();
    let (now, then) = (recent.next(), recent.nth(HALVING_ITERATIONS - 1));
    now.zip(then).is_some_and(|(&now, then)| now > NEARLY_OPTIMAL_ERROR.max(0.5 * then))
}

impl Problems<'_> {
    pub fn search(&self, options: &Options, watch: &mut Watch) -> Found {
        let form = Form::new(self.working());
        match Layout::choose(&form, options.ordering, watch) {
            Ok(Some(layout)) => self.search_in(&form, layout, options, watch),
            Ok(None) => Found::nothing(Ending::TooLarge),
            Err(stop) => Found::nothing(Ending::Stopped(stop)),
        }
    }

    /// The search once the symbolic work is done.
    pub fn search_in(
        &self,
        form: &Form,
        layout: Layout,
        options: &Options,
        watch: &mut Watch,
    ) -> Found {
        let system = System::new(form, layout, options.threads, watch);
        match system.map(|system| Method::new(form, system, watch)) {
            Some(Ok(method)) => self.iterate(form, method, options.iteration_limit, watch),
            Some(Err(stop)) => Found::nothing(Ending::Stopped(stop)),
            None => Found::nothing(Ending::TooLarge),
        }
    }

    fn iterate(&self, form: &Form, mut method: Method, limit: u64, watch: &mut Watch) -> Found {
        let mut record = Record { least: [f64::INFINITY; 6], iteration: 0 };
        let (mut best, mut least_error) = (method.point.clone(), f64::INFINITY);
        let (mut optimum, mut infeasibilities) = (None, Vec::new());
        let mut iterations = 0;
        let ending = loop {
            let progress = method.measure(iterations);
            let InteriorProgress { primal_infeasibility, dual_infeasibility, gap, .. } = progress;
            if !(primal_infeasibility + dual_infeasibility + gap).is_finite() {
                break Ending::Unstable;
            }
            watch.report(Event::InteriorIteration(progress));
            let point = &method.point;
            let error = primal_infeasibility.max(dual_infeasibility).max(gap);
            if error < least_error {
                least_error = error;
                best.x.copy_from_slice(&point.x);
                best.y.copy_from_slice(&point.y);
            }
            let was_optimal = optimum.is_some();
            let candidate = (gap <= INTERIOR_GAP).then(|| self.solution(form, &point.x, &point.y));
            optimum = candidate.filter(|s| check::is_optimal(self.original, s)).or(optimum);
            if was_optimal || (optimum.is_some() && gap <= POLISHED_GAP) {
                break Ending::Optimal;
            }
            let sizes = [largest(&point.x), largest(&point.y)];
            let has_stalled = record.is_stale(&progress, point.mu(), sizes)
                || sizes.iter().any(|&size| size > DIVERGED_ITERATE);
            let suspects = sizes.map(|size| size > LARGE_ITERATE || has_stalled);
            if let Some(ending) = self.refute(form, &method, suspects) {
                break ending;
            }
            infeasibilities.push(primal_infeasibility);
            if has_stalled || (!self.wants_proof && looks_infeasible(&infeasibilities)) {
                break Ending::Stalled;
            }
            if iterations >= limit {
                break Ending::Stopped(Stop::IterationLimit);
            }
            if error <= POLISHED_GAP {
                // Residuals that are small here are too large in the caller's units.
                method.demand_feasibility();
            }
            if let Err(stop) = watch.check().and_then(|()| method.step(watch)) {
                break Ending::Stopped(stop);
            }
            iterations += 1;
        };
        let ending = if optimum.is_some() { Ending::Optimal } else { ending };
        let best = || least_error.is_finite().then(|| self.solution(form, &best.x, &best.y));
        Found { ending, solution: optimum.or_else(best), error: least_error, iterations }
    }

    /// The ending that a diverging point or its last direction proves, if any. `suspects` says
    /// whether to try `x`, and whether `y`.
    fn refute(&self, form: &Form, method: &Method, suspects: [bool; 2]) -> Option<Ending> {
        let (point, change, lp) = (&method.point, &method.direction.unknowns, self.working());
        let (x, y) = (|x| form.column_changes(lp, x), |y| form.row_duals(lp, y));
        let present = || self.solution(form, &point.x, &point.y);
        let is_farkas = |iterate| {
            certificate::farkas(lp, &y(iterate), &x(&point.x)).is_some_and(|proof| {
                let proof = self.original_multipliers(proof);
                certificate::farkas(self.original, &proof, &present().col_value).is_some()
            })
        };
        let is_ray = |iterate| {
            certificate::ray(lp, &x(iterate), &y(&point.y)).is_some_and(|ray| {
                let ray = self.original_ray(ray);
                certificate::ray(self.original, &ray, &present().row_dual).is_some()
            })
        };
        if suspects[1] && (is_farkas(&change.dy) || is_farkas(&point.y)) {
            return Some(Ending::Infeasible);
        }
        (suspects[0] && is_ray(&change.dx)).then_some(Ending::DualInfeasible)
    }

    fn working(&self) -> &Lp {
        self.reduction.as_ref().map_or(self.original, |(reduced, _)| reduced)
    }

    fn solution(&self, form: &Form, x: &[f64], y: &[f64]) -> Solution {
        self.restore(form.solution(self.working(), x, y))
    }

    fn restore(&self, solution: Solution) -> Solution {
        match &self.reduction {
            Some((_, postsolve)) => postsolve.interior(self.original, &solution),
            None => solution,
        }
    }

    fn original_multipliers(&self, y: Vec<f64>) -> Vec<f64> {
        match &self.reduction {
            Some((reduced, postsolve)) => postsolve.multipliers(reduced, &y),
            None => y,
        }
    }

    /// Far out along a ray, all that postsolve adds from the bounds is lost in rounding.
    fn original_ray(&self, mut ray: Vec<f64>) -> Vec<f64> {
        const FAR_OUT: f64 = 1e60;
        ray.iter_mut().for_each(|change| *change *= FAR_OUT);
        let (row_dual, col_dual) = (vec![0.0; self.working().rows.len()], vec![0.0; ray.len()]);
        self.restore(Solution { col_value: ray, row_dual, col_dual, row_value: Vec::new() })
            .col_value
    }
}
