//! The main loop, from the starting point until an answer passes its check or the iterates stall.

use super::form::StandardForm;
use super::method::Method;
use super::point::Point;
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

/// The method has stalled when no measure of the error has shrunk by this factor in this many
/// iterations.
const PROGRESS_FACTOR: f64 = 0.7;
const STALL_ITERATIONS: u64 = 15;

/// A solve that wants no certificate ends once this many iterations have not halved a primal
/// infeasibility that is still far from small.
const HALVING_ITERATIONS: usize = 10;

/// The caller's problem, and what presolve has made of it.
pub(super) struct Problems<'a> {
    pub original: &'a Lp,
    pub reduction: Option<(Lp, Postsolve)>,
    /// Whether a proof that there is no optimum is worth waiting for.
    pub wants_certificate: bool,
}

/// How and where the iterations ended.
pub(crate) struct Outcome {
    pub ending: Ending,
    /// The best point, in the original problem.
    pub solution: Option<Solution>,
    /// The greatest of that point's relative infeasibilities and gap.
    error: f64,
    pub iterations: u64,
}

impl Outcome {
    /// The outcome of a solve that reached no point.
    pub fn without_point(ending: Ending) -> Self {
        Self { ending, solution: None, error: f64::INFINITY, iterations: 0 }
    }

    /// Whether the point is worth a crossover.
    pub fn is_nearly_optimal(&self) -> bool {
        self.ending == Ending::Optimal || self.error <= NEARLY_OPTIMAL_ERROR
    }
}

/// The point with the least error so far, and the last solution that has passed the check.
struct Best {
    point: Point,
    error: f64,
    optimum: Option<Solution>,
}

impl Best {
    fn keep_if_better(&mut self, point: &Point, error: f64) {
        if error < self.error {
            self.error = error;
            self.point.x.copy_from_slice(&point.x);
            self.point.y.copy_from_slice(&point.y);
        }
    }
}

/// The history of the errors, which tells when the iterates have stopped making progress.
struct StallDetector {
    /// The least value that each measure of the error has had.
    least: [f64; 6],
    /// The last iteration in which a measure fell by much.
    last_progress: u64,
    /// The primal infeasibility of each iteration.
    infeasibilities: Vec<f64>,
}

impl StallDetector {
    fn new() -> Self {
        Self { least: [f64::INFINITY; 6], last_progress: 0, infeasibilities: Vec::new() }
    }

    /// Records an iteration whose `x` and `y` have these `sizes`.
    fn has_stalled(&mut self, progress: &InteriorProgress, mu: f64, sizes: [f64; 2]) -> bool {
        self.infeasibilities.push(progress.primal_infeasibility);
        let now = [progress.primal_infeasibility, progress.dual_infeasibility, progress.gap, mu];
        // Growing values are progress too, toward a certificate.
        let now = now.into_iter().chain(sizes.map(|size| (1.0 + size).recip()));
        for (least, now) in self.least.iter_mut().zip(now) {
            if now < PROGRESS_FACTOR * *least && *least > CONVERGED_ERROR {
                (*least, self.last_progress) = (now, progress.iteration);
            }
        }
        progress.iteration >= self.last_progress + STALL_ITERATIONS
            || sizes.iter().any(|&size| size > DIVERGED_ITERATE)
    }

    fn looks_infeasible(&self) -> bool {
        let mut recent = self.infeasibilities.iter().rev();
        let (now, then) = (recent.next(), recent.nth(HALVING_ITERATIONS - 1));
        now.zip(then).is_some_and(|(&now, then)| now > NEARLY_OPTIMAL_ERROR.max(0.5 * then))
    }
}

/// The greatest of the relative infeasibilities and the gap, unless one of them is not finite.
fn greatest_error(progress: &InteriorProgress) -> Option<f64> {
    let &InteriorProgress { primal_infeasibility: primal, dual_infeasibility: dual, gap, .. } =
        progress;
    (primal + dual + gap).is_finite().then(|| primal.max(dual).max(gap))
}

/// What an iteration costs for each nonzero and each row or column, in the units of
/// [`Layout::cost`].
const NONZERO_COST: usize = 20;
const LINE_COST: usize = 100;

/// The work clock's units for each of those, and the iterations that cost as much as the ordering
/// and the starting point.
const WORK_PER_COST: f64 = 0.6;
const SETUP_ITERATIONS: usize = 4;

/// The cost of an iteration on `lp` whose factorization has this cost.
pub(super) fn iteration_cost(lp: &Lp, factor_cost: f64) -> f64 {
    (NONZERO_COST * lp.matrix.entries().len() + LINE_COST * (lp.rows.len() + lp.cols.len())) as f64
        + factor_cost
}

impl Problems<'_> {
    pub fn solve(&self, options: &Options, watch: &mut Watch) -> Outcome {
        let form = StandardForm::new(self.working_lp());
        match Layout::choose(&form, options.ordering, watch) {
            Ok(Some(layout)) => self.solve_with(&form, layout, options, watch),
            Ok(None) => Outcome::without_point(Ending::TooLarge),
            Err(stop) => Outcome::without_point(Ending::Stopped(stop)),
        }
    }

    /// Solves with a `form` and a `layout` that have been computed already.
    pub fn solve_with(
        &self,
        form: &StandardForm,
        layout: Layout,
        options: &Options,
        watch: &mut Watch,
    ) -> Outcome {
        let work = (WORK_PER_COST * iteration_cost(self.working_lp(), layout.cost())) as usize;
        watch.spend(SETUP_ITERATIONS.saturating_mul(work));
        let system = System::new(form, layout, options.threads, watch);
        match system.map(|system| Method::new(form, system, watch)) {
            Some(Ok(method)) => self.iterate(form, method, options.iteration_limit, work, watch),
            Some(Err(stop)) => Outcome::without_point(Ending::Stopped(stop)),
            None => Outcome::without_point(Ending::TooLarge),
        }
    }

    /// Takes at most `limit` steps, each of which is so much `work`.
    fn iterate(
        &self,
        form: &StandardForm,
        mut method: Method,
        limit: u64,
        work: usize,
        watch: &mut Watch,
    ) -> Outcome {
        let mut best = Best { point: method.point.clone(), error: f64::INFINITY, optimum: None };
        let mut stall = StallDetector::new();
        let mut iterations = 0;
        let ending = loop {
            let progress = method.measure(iterations);
            let Some(error) = greatest_error(&progress) else { break Ending::Unstable };
            watch.report(Event::InteriorIteration(progress));
            best.keep_if_better(&method.point, error);
            if self.has_converged(form, &method.point, progress.gap, &mut best.optimum) {
                break Ending::Optimal;
            }
            if let Some(ending) = self.ending_without_optimum(form, &method, &progress, &mut stall)
            {
                break ending;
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
            watch.spend(work);
        };
        let Best { point, error, optimum } = best;
        let ending = if optimum.is_some() { Ending::Optimal } else { ending };
        let nearest = || error.is_finite().then(|| self.solution(form, &point.x, &point.y));
        Outcome { ending, solution: optimum.or_else(nearest), error, iterations }
    }

    /// Makes `point` the `optimum` if it passes the check in the caller's data. Returns whether to
    /// stop, which is one step after the first optimum unless its `gap` is already tiny.
    fn has_converged(
        &self,
        form: &StandardForm,
        point: &Point,
        gap: f64,
        optimum: &mut Option<Solution>,
    ) -> bool {
        let was_optimal = optimum.is_some();
        let candidate = (gap <= INTERIOR_GAP).then(|| self.solution(form, &point.x, &point.y));
        *optimum = candidate.filter(|s| check::is_optimal(self.original, s)).or(optimum.take());
        was_optimal || (optimum.is_some() && gap <= POLISHED_GAP)
    }

    /// The ending, if the iterates give a certificate or have stalled.
    fn ending_without_optimum(
        &self,
        form: &StandardForm,
        method: &Method,
        progress: &InteriorProgress,
        stall: &mut StallDetector,
    ) -> Option<Ending> {
        let point = &method.point;
        let sizes = [largest(&point.x), largest(&point.y)];
        let has_stalled = stall.has_stalled(progress, point.mu(), sizes);
        let suspects = sizes.map(|size| size > LARGE_ITERATE || has_stalled);
        let gives_up = has_stalled || (!self.wants_certificate && stall.looks_infeasible());
        self.proved_ending(form, method, suspects).or(gives_up.then_some(Ending::Stalled))
    }

    /// The ending that a diverging point or its last direction proves, if any. `suspects` says
    /// whether `x` may be a ray, and whether `y` may be Farkas multipliers.
    fn proved_ending(
        &self,
        form: &StandardForm,
        method: &Method,
        suspects: [bool; 2],
    ) -> Option<Ending> {
        let (point, change, lp) = (&method.point, &method.direction.unknowns, self.working_lp());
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

    /// The problem on which the method runs: the reduced one, if there is one.
    fn working_lp(&self) -> &Lp {
        self.reduction.as_ref().map_or(self.original, |(reduced, _)| reduced)
    }

    fn solution(&self, form: &StandardForm, x: &[f64], y: &[f64]) -> Solution {
        self.restore(form.solution(self.working_lp(), x, y))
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

    /// The ray of the original problem for one of the reduced problem. The ray is postsolved as a
    /// point so far out that all that postsolve adds from the bounds is lost in rounding.
    fn original_ray(&self, mut ray: Vec<f64>) -> Vec<f64> {
        const FAR_OUT: f64 = 1e60;
        ray.iter_mut().for_each(|change| *change *= FAR_OUT);
        let (row_dual, col_dual) = (vec![0.0; self.working_lp().rows.len()], vec![0.0; ray.len()]);
        self.restore(Solution { col_value: ray, row_dual, col_dual, row_value: Vec::new() })
            .col_value
    }
}
