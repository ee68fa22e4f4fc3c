//! What a heuristic may use, and what it gives back.

use crate::mip::model::{Effort, Mip, Pseudocosts, Report};
use crate::mip::relaxation::{NodeLp, WarmStart};
use crate::runtime::random::Random;
use crate::runtime::{HasWatch, Stop, Watch};
use crate::simplex::IterationCounter;

pub(crate) struct Context<'a, 'w> {
    /// The current node, whose relaxation has a fractional optimum unless it is yet to be solved.
    pub node: &'a mut NodeLp,
    /// The latest solutions in the model's columns, the best first.
    pub solutions: &'a [&'a [f64]],
    /// The least bound of an open node.
    pub bound: f64,
    /// The objective of the first relaxation, and the nodes so far.
    pub first_bound: f64,
    pub nodes: u64,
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
    pub warm_start: WarmStart,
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

impl<'a> Context<'a, '_> {
    pub(super) fn incumbent(&self) -> Option<&'a [f64]> {
        self.solutions.first().copied()
    }

    /// Searches a [`SubMip`] from the basis of the node.
    pub(super) fn solve_sub_mip(
        &mut self,
        mip: Mip,
        cutoff: Option<f64>,
        work: u64,
    ) -> Result<Report, Stop> {
        let mut warm_start = self.node.relaxation.warm_start(&self.node.x);
        warm_start.add_rows(mip.lp.rows.len());
        if cutoff.is_none() {
            warm_start.forget_point();
        }
        let report = (self.sub_mip_solver)(SubMip { mip, cutoff, warm_start, work }, self.counter);
        self.counter.watch.check().map(|()| report)
    }
}
