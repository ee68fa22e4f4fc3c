//! The main loop, from the starting point until an answer passes its check or the iterates stall.

use super::check::greatest_error;
use super::form::StandardForm;
use super::method::Method;
use super::point::Point;
use super::system::{Layout, System};
use super::{Ending, Options, Outcome, certificate, check};
use crate::linalg::ldl::Ldl;
use crate::linalg::vector::largest;
use crate::model::tolerances::{
    CONVERGED_ERROR, CROSSOVER_ERROR, DIVERGED_ITERATE, INTERIOR_GAP, LARGE_ITERATE,
    NEARLY_OPTIMAL_ERROR, POLISHED_GAP,
};
use crate::model::{Lp, Solution};
use crate::presolve::Reduction;
use crate::runtime::{Event, InteriorProgress, Stop, ThreadPool, Watch, shared_work};

/// The method has stalled when no measure of the error has shrunk by this factor in this many
/// iterations.
const PROGRESS_FACTOR: f64 = 0.7;
const STALL_ITERATIONS: u64 = 15;

/// A solve that wants no certificate ends once this many iterations have not halved a primal
/// infeasibility that is still far from small.
const HALVING_ITERATIONS: usize = 10;

/// A point that is near enough for a crossover goes there once this many iterations have not halved
/// its error.
const CREEPING_ITERATIONS: u64 = 3;

/// A problem to solve, and what counts as an answer.
pub(super) struct Task<'a> {
    pub reduction: &'a Reduction<'a>,
    pub options: &'a Options,
    /// Whether the point is only the start of a crossover. It then need not pass the check, and no
    /// proof that there is no optimum is worth waiting for.
    pub is_for_crossover: bool,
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

/// What an iteration costs for each nonzero and each row or column, in the units of
/// [`Layout::cost`].
const NONZERO_COST: usize = 10;
const LINE_COST: usize = 85;

/// The work clock's units for each unit of cost, and the iterations that cost as much as the
/// starting point.
const WORK_PER_COST: f64 = 0.6;
const SETUP_ITERATIONS: usize = 2;

/// The work of an iteration on `lp` whose factor has this cost.
pub(super) fn iteration_work(lp: &Lp, factor_cost: f64) -> f64 {
    let own =
        NONZERO_COST * lp.matrix.entries().len() + LINE_COST * (lp.rows.len() + lp.cols.len());
    WORK_PER_COST * (own as f64 + factor_cost)
}

/// The threads of `watch`, for iterations of so much `work`.
fn new_pool(work: f64, watch: &Watch) -> ThreadPool {
    ThreadPool::new(watch.threads(), work as u64, Ldl::bytes_for_a_thread)
}

impl Task<'_> {
    /// Solves with the `form` of the working problem and a `layout` for it.
    /// `before_step` may change the threads of the watch.
    pub fn solve(
        &self,
        mut form: StandardForm,
        layout: Layout,
        before_step: &mut dyn FnMut(&mut Watch),
        watch: &mut Watch,
    ) -> Outcome {
        let work = iteration_work(self.reduction.working_lp(), layout.cost());
        watch.spend(SETUP_ITERATIONS.saturating_mul(work as usize));
        let system = System::new(&mut form, layout, new_pool(work, watch), watch);
        let form = &form;
        match system.map(|system| Method::new(form, system, watch)) {
            Some(Ok(method)) => self.iterate(form, method, work, before_step, watch),
            Some(Err(stop)) => Outcome::without_point(Ending::Stopped(stop)),
            None => Outcome::without_point(Ending::TooLarge),
        }
    }

    /// Takes steps, each of which is so much `work` on one thread.
    fn iterate(
        &self,
        form: &StandardForm,
        mut method: Method,
        work: f64,
        before_step: &mut dyn FnMut(&mut Watch),
        watch: &mut Watch,
    ) -> Outcome {
        let mut best = Best { point: method.point.clone(), error: f64::INFINITY, optimum: None };
        let mut stall = StallDetector::new();
        let (mut iterations, mut last_halving) = (0, (f64::INFINITY, 0));
        let ending = loop {
            let progress = method.measure(iterations);
            let Some(error) = greatest_error(&progress) else { break Ending::Unstable };
            watch.report(Event::InteriorIteration(progress));
            best.keep_if_better(&method.point, error);
            if self.has_converged(form, &method.point, &progress, &mut best.optimum) {
                break Ending::Optimal;
            }
            if let Some(ending) = self.ending_without_optimum(form, &method, &progress, &mut stall)
            {
                break ending;
            }
            if error < 0.5 * last_halving.0 {
                last_halving = (error, iterations);
            } else if self.is_for_crossover
                && best.error <= CROSSOVER_ERROR
                && iterations >= last_halving.1 + CREEPING_ITERATIONS
            {
                break Ending::Stalled;
            }
            if iterations >= self.options.iteration_limit {
                break Ending::Stopped(Stop::IterationLimit);
            }
            if error <= POLISHED_GAP {
                // Residuals that are small here are too large in the caller's units.
                method.demand_feasibility();
            }
            let threads = watch.threads();
            before_step(watch);
            if watch.threads() != threads {
                method.newton.system.use_pool(new_pool(work, watch));
            }
            if let Err(stop) = watch.check().and_then(|()| method.step(watch)) {
                break Ending::Stopped(stop);
            }
            iterations += 1;
            watch.spend(shared_work(work, method.pool().threads()) as usize);
        };
        let (Best { point, error, optimum }, lp) = (best, self.reduction.working_lp());
        let ending = if optimum.is_some() { Ending::Optimal } else { ending };
        let nearest = || error.is_finite().then(|| form.solution(lp, &point.x, &point.y));
        Outcome { ending, solution: optimum.or_else(nearest), error, iterations }
    }

    /// Makes `point` the `optimum` if it passes the check in the caller's data. Returns whether to
    /// stop. For the optimum itself, that is one step later unless the gap is already tiny.
    fn has_converged(
        &self,
        form: &StandardForm,
        point: &Point,
        progress: &InteriorProgress,
        optimum: &mut Option<Solution>,
    ) -> bool {
        let (reduction, tolerance, gap) = (self.reduction, self.options.tolerance, progress.gap);
        let solution = || form.solution(reduction.working_lp(), &point.x, &point.y);
        let was_optimal = optimum.is_some();
        let candidate = (gap <= tolerance.unwrap_or(INTERIOR_GAP)).then(solution);
        let passes =
            |s: &Solution| check::passes(reduction.original, &reduction.restore(s), tolerance);
        *optimum = candidate.filter(passes).or(optimum.take());
        was_optimal || (optimum.is_some() && (gap <= POLISHED_GAP || tolerance.is_some()))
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
        let has_stalled = stall.has_stalled(progress, point.mu(method.pool()), sizes);
        let suspects = sizes.map(|size| size > LARGE_ITERATE || has_stalled);
        let gives_up = has_stalled || (self.is_for_crossover && stall.looks_infeasible());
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
        let (point, change, lp) =
            (&method.point, &method.direction.unknowns, self.reduction.working_lp());
        let (x, y) = (|x| form.column_changes(lp, x), |y| form.row_duals(lp, y));
        let present = || self.reduction.restore(&form.solution(lp, &point.x, &point.y));
        let is_farkas = |iterate| {
            certificate::farkas(lp, &y(iterate), &x(&point.x)).is_some_and(|proof| {
                let proof = self.reduction.multipliers(proof);
                certificate::farkas(self.reduction.original, &proof, &present().col_value).is_some()
            })
        };
        let is_ray = |iterate| {
            certificate::ray(lp, &x(iterate), &y(&point.y)).is_some_and(|ray| {
                let ray = self.reduction.ray(ray);
                certificate::ray(self.reduction.original, &ray, &present().row_dual).is_some()
            })
        };
        if suspects[1] && (is_farkas(&change.dy) || is_farkas(&point.y)) {
            return Some(Ending::Infeasible);
        }
        (suspects[0] && is_ray(&change.dx)).then_some(Ending::DualInfeasible)
    }
}
