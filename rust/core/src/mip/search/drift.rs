//! Branching on integer columns that lack a bound can follow a direction without cost, out to values
//! that have no digits after the point. The search does not go there.

use crate::mip::Model;
use crate::model::FAR;

/// A value is remote if it is far, and this many times the largest at the root.
const ROOT_FACTOR: f64 = 1e4;

pub(super) struct Drift {
    /// The integer columns that lack a bound.
    open: Vec<usize>,
    remote: f64,
    /// The least bound of a node that was given up.
    pub bound: f64,
}

impl Drift {
    pub fn new(model: &Model) -> Self {
        let is_open =
            |&j: &usize| model.is_integer(j) && !model.lp.cols[j].without_far(FAR).is_boxed();
        let open = (0..model.lp.cols.len()).filter(is_open).collect();
        Self { open, remote: f64::INFINITY, bound: f64::INFINITY }
    }

    /// Takes note of the root's solution.
    pub fn begin(&mut self, x: &[f64]) {
        self.remote = x.iter().fold(FAR, |remote, value| remote.max(ROOT_FACTOR * value.abs()));
    }

    pub fn is_remote(&self, x: &[f64]) -> bool {
        self.open.iter().any(|&j| x[j].abs() >= self.remote)
    }
}
