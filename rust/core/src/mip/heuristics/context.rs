//! What a heuristic may use, and what it gives back.

use crate::mip::model::{Effort, Mip, Pseudocosts, Report};
use crate::mip::relaxation::NodeLp;
use crate::model::{Basis, Status};
use crate::runtime::random::Random;
use crate::runtime::{HasWatch, Stop, Watch};
use crate::simplex::IterationCounter;

pub(crate) struct Context<'a, 'w> {
    /// The current node, whose relaxation has a fractional optimum.
    pub node: &'a mut NodeLp,
    /// The best solution so far, in the model's columns.
    pub incumbent: Option<&'a [f64]>,
    /// The least bound of an open node.
    pub bound: f64,
    pub pseudocosts: &'a Pseudocosts,
    pub effort: Effort,
    pub random: &'a mut Random,
    pub counter: &'a mut IterationCounter<'w>,
    pub sub_mip_solver: &'a dyn Fn(SubMip, &mut IterationCounter) -> Report,
}

/// A smaller problem with the model's columns, and at least its rows.
pub(crate) struct SubMip {
    pub mip: Mip,
    /// The value that a solution must beat; `None` if the objective is not the model's.
    pub cutoff: Option<f64>,
    pub basis: Basis,
    pub work: u64,
}

/// A point that may be a solution once its integer columns are rounded.
pub(crate) struct Candidate {
    pub values: Vec<f64>,
    /// Whether its continuous columns should first be solved for the objective.
    pub needs_completion: bool,
}

impl Candidate {
    pub(super) fn as_it_is(values: Vec<f64>) -> Self {
        Self { values, needs_completion: false }
    }

    pub(super) fn to_complete(values: Vec<f64>) -> Self {
        Self { values, needs_completion: true }
    }
}

impl<'w> HasWatch<'w> for Context<'_, 'w> {
    fn watch(&mut self) -> &mut Watch<'w> {
        &mut self.counter.watch
    }
}

impl Context<'_, '_> {
    /// Searches a [`SubMip`] from the basis of the node.
    pub(super) fn solve_sub_mip(
        &mut self,
        mip: Mip,
        cutoff: Option<f64>,
        work: u64,
    ) -> Result<Report, Stop> {
        let mut basis = self.node.relaxation.engine.basis();
        basis.rows.truncate(self.node.model.lp.rows.len());
        basis.rows.resize(mip.lp.rows.len(), Status::Basic);
        let report = (self.sub_mip_solver)(SubMip { mip, cutoff, basis, work }, self.counter);
        self.counter.watch.check().map(|()| report)
    }
}
