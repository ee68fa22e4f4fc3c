//! All that the method asks of the machine which holds its vectors.

use crate::runtime::ThreadPool;

/// The numbers that define one iteration.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The primal step size.
    pub tau: f64,
    /// The dual step size.
    pub sigma: f64,
    /// The share of the anchor in the next point.
    pub anchor_share: f64,
}

impl Step {
    /// Whether this is the first iteration after a restart.
    pub fn is_first(self) -> bool {
        self.anchor_share == 0.5
    }
}

/// The change `(dx, dy)` from a point to its image.
#[derive(Clone, Copy)]
pub(super) struct Movement {
    /// The squared norms of `dx` and of `dy`.
    pub squares: [f64; 2],
    /// `dy' A dx`.
    pub interaction: f64,
}

/// A scaled problem, a point, its anchor, and the last image that has been measured. All three
/// begin as the point nearest to zero.
pub(super) trait Kernels: Send {
    /// Takes one iteration.
    fn step(&mut self, step: Step, pool: &ThreadPool);

    /// Takes one iteration, keeps the image, and returns the change to it.
    fn measured_step(&mut self, step: Step, pool: &ThreadPool) -> Movement;

    /// Makes the image the point and its anchor. Returns how far `x` and `y` of the anchor move.
    fn restart(&mut self, pool: &ThreadPool) -> [f64; 2];

    /// `x` and `y` of the image.
    fn image(&self) -> [Vec<f64>; 2];
}
