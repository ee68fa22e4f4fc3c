//! The first-order method: restarted, reflected Halpern PDHG (Lu and Yang, "Restarted Halpern PDHG
//! for linear programming", 2024; Lu, Peng and Yang, "cuPDLPx: a further enhanced GPU-based
//! first-order solver for linear programming", 2025).
//!
//! One step `T` of the primal-dual hybrid gradient method takes `z = (x, y)` to its *image*:
//!
//! ```text
//! x+ = the point within the columns' bounds nearest to  x - tau (c - A' y)
//! y+ = sigma (v+ - v),  where  v = A (2 x+ - x) - y / sigma,  and v+ is v within the rows' bounds
//! ```
//!
//! The optima are the fixed points of `T`. Iteration `k` after a restart moves to the mean of the
//! reflection `2 T(z) - z` and the *anchor*, where that restart was, with the weights `k + 1` and
//! 1.
//!
//! Each variable has its own share of `tau` or `sigma`. At a restart the shares move toward the
//! variables that have travelled far, within the rule of Pock and Chambolle (2011) that keeps a
//! step from expanding.

mod cpu;
mod form;
mod kernels;
mod restarts;
mod resumable;

use crate::ipm::{Ending, Options, Outcome, greatest_error, passes, relative_errors};
use crate::model::Lp;
use crate::model::tolerances::INTERIOR_GAP;
use crate::presolve::Reduction;
use crate::runtime::{Event, Stop, ThreadPool, Watch, shared_work};
use cpu::Cpu;
use form::{ScaledLp, Units};
use kernels::Kernels;
use restarts::Restarts;
pub(crate) use resumable::Resumable;

/// The iterations between two looks at the fixed-point error, which cost about two more.
const ROUND: u64 = 40;

/// Measuring the errors in the caller's units costs several iterations, so it waits until the
/// iterations have grown by this share.
const MEASURING_SHARE: f64 = 0.04;

/// A point goes to the check in the original problem if its errors in the working problem, which
/// has other norms, are within this factor of the tolerance.
const CHECKED_RANGE: f64 = 10.0;

/// The method has stalled if, after so many iterations, the least error has not halved while they
/// have grown by this factor. So it ends on a problem without an optimum.
const STALL_ITERATIONS: u64 = 50_000;
const STALL_FACTOR: u64 = 10;

/// The work of an iteration for each nonzero and for each row or column, and the iterations that
/// cost as much as the scaling.
const NONZERO_WORK: f64 = 0.8;
const LINE_WORK: f64 = 1.2;
const SETUP_ITERATIONS: usize = 40;

/// An iteration hands work to other threads far less often than one of the interior-point method,
/// and so repays them if it is shorter by this factor.
const SHARING_ADVANTAGE: u64 = 5;

/// The work of one iteration on `lp`.
fn iteration_work(lp: &Lp) -> usize {
    let lines = (lp.rows.len() + lp.cols.len()) as f64;
    (NONZERO_WORK * lp.matrix.entries().len() as f64 + LINE_WORK * lines) as usize + 1
}

/// Solves the working problem of `reduction`, without help from the simplex method.
pub(crate) fn solve(reduction: &Reduction, options: &Options, watch: &mut Watch) -> Outcome {
    match Iterations::new(reduction.working_lp(), watch) {
        Ok(mut iterations) => iterations.run(reduction, options, watch),
        Err(stop) => Outcome::without_point(Ending::Stopped(stop)),
    }
}

/// The state of the method, from which it can go on to a tighter tolerance.
pub(crate) struct Iterations {
    units: Units,
    kernels: Box<dyn Kernels>,
    restarts: Restarts,
    /// The work of one iteration.
    work: usize,
    /// The iterations so far.
    count: u64,
    /// The least error when it last halved, and the iteration then.
    halving: (f64, u64),
}

impl Iterations {
    /// The method at its start on `lp`.
    fn new(lp: &Lp, watch: &mut Watch) -> Result<Self, Stop> {
        let (scaled, units) = ScaledLp::new(lp, watch)?;
        let (kernels, work) = (Box::new(Cpu::new(scaled)), iteration_work(lp));
        watch.spend(SETUP_ITERATIONS * work);
        let restarts = Restarts::new();
        Ok(Self { units, kernels, restarts, work, count: 0, halving: (f64::INFINITY, 0) })
    }

    /// Iterates on the working problem of `reduction` until a point passes the check.
    fn run(&mut self, reduction: &Reduction, options: &Options, watch: &mut Watch) -> Outcome {
        let (mut best, mut next_measure) = (Outcome::without_point(Ending::Stalled), 0);
        let pool = &ThreadPool::new(watch.threads(), SHARING_ADVANTAGE * self.work as u64, || 0);
        let ending = loop {
            if self.count > 0 && self.restarts.is_due(self.count) {
                self.restarts.restart(self.kernels.restart(pool));
            }
            let stop = self.round(options.iteration_limit, pool, watch).err().map(Ending::Stopped);
            if self.count >= next_measure || stop.is_some() {
                next_measure = self.count + (MEASURING_SHARE * self.count as f64) as u64;
                let ending = self.measure(reduction, options.tolerance, &mut best, watch);
                if let Some(ending) = ending.or(stop) {
                    break ending;
                }
            }
        };
        Outcome { ending, iterations: self.count, ..best }
    }

    /// Iterates until the next look at the fixed-point error, which leaves an image.
    fn round(&mut self, limit: u64, pool: &ThreadPool, watch: &mut Watch) -> Result<(), Stop> {
        let left = limit.saturating_sub(self.count);
        for k in (0..ROUND.min(left)).rev() {
            watch.check()?;
            let step = self.restarts.next_step();
            if k == 0 || step.is_first() {
                self.restarts.observe(self.kernels.measured_step(step, pool));
            } else {
                self.kernels.step(step, pool);
            }
            self.count += 1;
            watch.spend(shared_work(self.work as f64, pool.threads()) as usize);
        }
        if left <= ROUND { Err(Stop::IterationLimit) } else { Ok(()) }
    }

    /// Keeps the last image if it is the `best` so far. Returns the ending that it gives, if any.
    fn measure(
        &mut self,
        reduction: &Reduction,
        tolerance: Option<f64>,
        best: &mut Outcome,
        watch: &mut Watch,
    ) -> Option<Ending> {
        let lp = reduction.working_lp();
        let point = self.units.solution(lp, self.kernels.image());
        let progress = relative_errors(lp, &point, reduction.original.offset, self.count);
        let Some(error) = greatest_error(&progress) else { return Some(Ending::Unstable) };
        watch.report(Event::InteriorIteration(progress));
        let is_optimal = error <= CHECKED_RANGE * tolerance.unwrap_or(INTERIOR_GAP)
            && passes(reduction.original, &reduction.restore(&point), tolerance);
        if is_optimal || error < best.error {
            (best.solution, best.error) = (Some(point), error);
        }
        if error < 0.5 * self.halving.0 {
            self.halving = (error, self.count);
        }
        let has_stalled = self.count >= STALL_ITERATIONS.max(STALL_FACTOR * self.halving.1);
        is_optimal.then_some(Ending::Optimal).or(has_stalled.then_some(Ending::Stalled))
    }
}
