//! A primal-dual point, or a direction from one.

use super::form::StandardForm;
use super::system::Unknowns;
use crate::linalg::vector::{add_multiple, greater, inner_product, reduce};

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
}

impl Direction {
    pub fn zeros(form: &StandardForm) -> Self {
        let zeros = vec![0.0; form.lower.len() + form.upper.len()];
        Self { unknowns: Unknowns::zeros(form), slack: zeros.clone(), dual: zeros }
    }
}

impl Point {
    /// The mean product of a slack and its dual.
    #[inline(always)]
    pub fn mu(&self) -> f64 {
        inner_product(&self.slack, &self.dual) / self.slack.len().max(1) as f64
    }

    /// [`Self::mu`] after `steps` along `direction`.
    #[inline(always)]
    pub fn mu_after(&self, direction: &Direction, steps: Steps) -> f64 {
        let change = steps.primal * inner_product(&direction.slack, &self.dual)
            + steps.dual * inner_product(&self.slack, &direction.dual)
            + steps.primal * steps.dual * inner_product(&direction.slack, &direction.dual);
        (self.mu() + change / self.slack.len().max(1) as f64).max(0.0)
    }

    /// The steps up to one at which the first slack and the first dual reach zero.
    #[inline(always)]
    pub fn longest_steps(&self, direction: &Direction) -> Steps {
        Steps {
            primal: reduce(&self.slack, &direction.slack, |v, d| -d / v, greater).max(1.0).recip(),
            dual: reduce(&self.dual, &direction.dual, |v, d| -d / v, greater).max(1.0).recip(),
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, direction: &Direction, steps: Steps) {
        add_multiple(&mut self.x, steps.primal, &direction.unknowns.dx);
        add_multiple(&mut self.slack, steps.primal, &direction.slack);
        add_multiple(&mut self.y, steps.dual, &direction.unknowns.dy);
        add_multiple(&mut self.dual, steps.dual, &direction.dual);
    }
}
