//! A problem with its smaller forms, for the methods that work without a basis.

use super::{Folding, Postsolve};
use crate::model::{Lp, Solution};

/// The caller's problem, what presolve has made of it, and what folding has made of that.
pub(crate) struct Reduction<'a> {
    pub original: &'a Lp,
    pub presolved: Option<(Lp, Postsolve)>,
    pub folded: Option<(Lp, Folding)>,
}

impl<'a> Reduction<'a> {
    /// `lp` as it is.
    pub fn none(lp: &'a Lp) -> Self {
        Self { original: lp, presolved: None, folded: None }
    }

    fn unfolded_lp(&self) -> &Lp {
        self.presolved.as_ref().map_or(self.original, |(lp, _)| lp)
    }

    /// The smallest form, on which a method runs.
    pub fn working_lp(&self) -> &Lp {
        self.folded.as_ref().map_or(self.unfolded_lp(), |(lp, _)| lp)
    }

    /// The solution of the presolved problem for one of the working problem.
    fn unfold(&self, solution: &Solution) -> Solution {
        match &self.folded {
            Some((_, folding)) => folding.solution(self.unfolded_lp(), solution),
            None => solution.clone(),
        }
    }

    /// The solution of the original problem for one of the working problem.
    pub fn restore(&self, solution: &Solution) -> Solution {
        match &self.presolved {
            Some((_, postsolve)) => postsolve.interior(self.original, &self.unfold(solution)),
            None => self.unfold(solution),
        }
    }

    /// The Farkas multipliers of the original problem for those of the working problem.
    pub fn multipliers(&self, mut y: Vec<f64>) -> Vec<f64> {
        if let Some((_, folding)) = &self.folded {
            y = folding.multipliers(&y);
        }
        match &self.presolved {
            Some((lp, postsolve)) => postsolve.multipliers(lp, &y),
            None => y,
        }
    }

    /// The ray of the original problem for one of the working problem. The ray is postsolved as a
    /// point so far out that all that postsolve adds from the bounds is lost in rounding.
    pub fn ray(&self, mut ray: Vec<f64>) -> Vec<f64> {
        const FAR_OUT: f64 = 1e60;
        ray.iter_mut().for_each(|change| *change *= FAR_OUT);
        if let Some((_, folding)) = &self.folded {
            ray = folding.point(&ray);
        }
        match &self.presolved {
            Some((_, postsolve)) => postsolve.point(&ray),
            None => ray,
        }
    }
}
