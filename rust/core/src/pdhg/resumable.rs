//! The method in stretches, which give the simplex method starts for a crossover.
//!
//! Its iterations cannot be predicted, so it runs in stretches that double, and after each it
//! extrapolates the fall of its error. If the simplex method finds a point hard to finish from, the
//! next one has a digit more.

use super::{Iterations, iteration_work};
use crate::ipm::{Ending, Options, Outcome};
use crate::model::tolerances::{FIRST_ORDER_TRIAL, INTERIOR_GAP};
use crate::model::{Lp, Solution};
use crate::presolve::Reduction;
use crate::runtime::{Event, Watch};

/// The usual iterations to a first point, and those of the first stretch.
const USUAL_ITERATIONS: f64 = 2000.0;
const FIRST_STRETCH: u64 = 500;

/// The iterations still needed are taken to be within these multiples of those so far.
const EXTRAPOLATION: (f64, f64) = (0.5, 6.0);

/// How far the method has come.
pub(crate) enum Resumable {
    Unstarted,
    Paused {
        method: Box<Iterations>,
        tolerance: f64,
        error: f64,
    },
    /// It has failed, or has nothing more to give.
    Finished,
}

impl Resumable {
    /// The work that the next point of `lp` is expected to take.
    pub fn work(&self, lp: &Lp) -> f64 {
        let iterations = match self {
            Self::Unstarted => USUAL_ITERATIONS,
            Self::Paused { method, tolerance, error } => {
                // The error sets out at about one, and falls by a steady factor.
                let digits = (-error.log10()).max(f64::MIN_POSITIVE);
                let multiple = -tolerance.log10() / digits - 1.0;
                method.count as f64 * multiple.clamp(EXTRAPOLATION.0, EXTRAPOLATION.1)
            }
            Self::Finished => f64::INFINITY,
        };
        iterations * iteration_work(lp) as f64
    }

    /// Runs one stretch, and returns the next point if it gets there.
    pub fn advance(&mut self, lp: &Lp, watch: &mut Watch) -> Option<Solution> {
        let (mut method, tolerance) = match std::mem::replace(self, Self::Finished) {
            Self::Paused { method, tolerance, .. } => (method, tolerance),
            _ => {
                watch.report(Event::SwitchToFirstOrder);
                (Box::new(Iterations::new(lp, watch).ok()?), FIRST_ORDER_TRIAL)
            }
        };
        let iteration_limit = FIRST_STRETCH.max(2 * method.count);
        let options = Options { tolerance: Some(tolerance), iteration_limit, ..Options::default() };
        let was_muted = watch.set_muted(true);
        let Outcome { ending, solution, error, .. } =
            method.run(&Reduction::none(lp), &options, watch);
        watch.set_muted(was_muted);
        match ending {
            Ending::Optimal if tolerance > INTERIOR_GAP => {
                *self = Self::Paused {
                    method,
                    tolerance: 0.1 * tolerance.min(error.max(INTERIOR_GAP)),
                    error,
                };
            }
            Ending::Stopped(_) => *self = Self::Paused { method, tolerance, error },
            _ => {}
        }
        solution.filter(|_| ending == Ending::Optimal)
    }
}
