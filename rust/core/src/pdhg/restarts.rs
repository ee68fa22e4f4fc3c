//! When to restart, and the step sizes, which change only then.
//!
//! The *primal weight* `w` splits the step size `eta` into `tau = eta / w` and `sigma = eta w`. It
//! is steered toward the ratio of the distances that `y` and `x` travel between two restarts.

use super::kernels::{Movement, Step};

/// The step size: just below the reciprocal of the scaled matrix's norm, which is at most one.
const STEP_SIZE: f64 = 0.998;

/// A restart is due when the fixed-point error has fallen to the first share of what it was at the
/// last restart, or to the second share and is rising again.
const SUFFICIENT_DECAY: f64 = 0.2;
const NECESSARY_DECAY: f64 = 0.5;

/// A restart is also due when this share of all iterations has passed since the last.
const LONGEST_SHARE: f64 = 0.36;

/// The logarithm of the primal weight moves by this share of its distance from the measured ratio.
const WEIGHT_GAIN: f64 = 0.99;

/// A distance outside this range says nothing of the right weight.
const RELIABLE_DISTANCES: std::ops::Range<f64> = 1e-14..1e12;

pub(super) struct Restarts {
    weight: f64,
    /// The iterations since the last restart.
    iterations: u64,
    /// The fixed-point error after that restart, at the look before the last, and at the last.
    first_error: f64,
    earlier_error: f64,
    error: f64,
}

impl Restarts {
    pub fn new() -> Self {
        Self::with_weight(1.0)
    }

    fn with_weight(weight: f64) -> Self {
        Self { weight, iterations: 0, first_error: 0.0, earlier_error: 0.0, error: 0.0 }
    }

    /// Counts an iteration, and returns its numbers.
    pub fn next_step(&mut self) -> Step {
        self.iterations += 1;
        let anchor_share = (self.iterations as f64 + 1.0).recip();
        Step { tau: STEP_SIZE / self.weight, sigma: STEP_SIZE * self.weight, anchor_share }
    }

    /// Takes the fixed-point error from the last iteration's movement, in the norm in which a step
    /// does not expand.
    pub fn observe(&mut self, Movement { squares: [dx, dy], interaction }: Movement) {
        let square = self.weight * dx + dy / self.weight + 2.0 * STEP_SIZE * interaction;
        self.earlier_error = std::mem::replace(&mut self.error, square.max(0.0).sqrt());
        if self.iterations == 1 {
            self.first_error = self.error;
        }
    }

    /// Whether to restart after so many iterations in all.
    pub fn is_due(&self, total: u64) -> bool {
        self.error <= SUFFICIENT_DECAY * self.first_error
            || (self.error <= NECESSARY_DECAY * self.first_error && self.error > self.earlier_error)
            || self.iterations as f64 >= LONGEST_SHARE * total as f64
    }

    /// Starts anew, after `x` and `y` have travelled these distances.
    pub fn restart(&mut self, [primal, dual]: [f64; 2]) {
        let is_reliable =
            RELIABLE_DISTANCES.contains(&primal) && RELIABLE_DISTANCES.contains(&dual);
        let factor =
            if is_reliable { (dual / primal / self.weight).powf(WEIGHT_GAIN) } else { 1.0 };
        *self = Self::with_weight(self.weight * factor);
    }
}
