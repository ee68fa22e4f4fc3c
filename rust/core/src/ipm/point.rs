//! A primal-dual point, or a direction from one.

use super::form::StandardForm;
use super::system::Unknowns;
use crate::linalg::vector::reduce;
use crate::runtime::ThreadPool;

/// So many values stay in the nearest cache from one loop over them to the next.
pub(super) const BATCH: usize = 256;

/// A step's length on the primal and on the dual side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub primal: f64,
    pub dual: f64,
}

/// Each finite bound has a slack and a dual. The lower bounds come first, then the upper ones.
#[derive(Clone)]
pub(super) struct Point {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub slack: Vec<f64>,
    pub dual: Vec<f64>,
}

/// The change of each part of a [`Point`].
#[derive(Clone)]
pub(super) struct Direction {
    pub unknowns: Unknowns,
    pub slack: Vec<f64>,
    pub dual: Vec<f64>,
    /// The steps up to one at which the first slack and the first dual reach zero.
    pub longest: Steps,
}

impl Direction {
    pub fn zeros(form: &StandardForm) -> Self {
        let zeros = vec![0.0; form.lower.len() + form.upper.len()];
        let longest = Steps { primal: 1.0, dual: 1.0 };
        Self { unknowns: Unknowns::zeros(form), slack: zeros.clone(), dual: zeros, longest }
    }
}

impl Point {
    /// The mean product of a slack and its dual.
    pub fn mu(&self, pool: &ThreadPool) -> f64 {
        pool.inner_product(&self.slack, &self.dual) / self.slack.len().max(1) as f64
    }

    /// [`Self::mu`] after the longest steps along `direction`.
    pub fn mu_after(&self, direction: &Direction, pool: &ThreadPool) -> f64 {
        let (Steps { primal, dual }, count) = (direction.longest, self.slack.len());
        let sum = pool.fold(
            count,
            [],
            #[inline(always)]
            |part, []| {
                let (mut sum, mut moved) = (0.0, [0.0; BATCH]);
                for start in part.clone().step_by(BATCH) {
                    let len = BATCH.min(part.end - start);
                    let (s, ds) = (&self.slack[start..][..len], &direction.slack[start..][..len]);
                    let (z, dz) = (&self.dual[start..][..len], &direction.dual[start..][..len]);
                    for (k, product) in moved[..len].iter_mut().enumerate() {
                        *product = (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
                    }
                    sum += reduce(&moved[..len], &moved[..len], |product, _| product, |a, b| a + b);
                }
                sum
            },
            |a, b| a + b,
        );
        (sum / count.max(1) as f64).max(0.0)
    }

    pub fn advance(&mut self, direction: &Direction, steps: Steps, pool: &ThreadPool) {
        pool.add_multiple(&mut self.x, steps.primal, &direction.unknowns.dx);
        pool.add_multiple(&mut self.slack, steps.primal, &direction.slack);
        pool.add_multiple(&mut self.y, steps.dual, &direction.unknowns.dy);
        pool.add_multiple(&mut self.dual, steps.dual, &direction.dual);
    }
}
