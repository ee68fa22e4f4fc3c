//! A node whose relaxation the engine of the search cannot settle.

use super::Search;
use super::consult::Exposure;
use super::node::Exit;
use crate::lp;
use crate::mip::branching::Choice;
use crate::mip::second_opinion::CheckedSolver;
use crate::mip::{Ending, NodeId};

impl Search<'_, '_> {
    /// Solves the relaxation anew with the LP driver. The engine is not at that solution, so
    /// there are no cuts from it, and a callback sees only the points that it is rounded to.
    pub(super) fn rescue(&mut self, node: NodeId) -> Result<Choice, Exit> {
        let mut solver = CheckedSolver::new(self.relaxation.lp(), self.limits.goal);
        let basis = self.relaxation.engine.basis();
        let answer = solver.solve(&basis, &mut self.counter.watch);
        self.counter.watch.check().map_err(Ending::from)?;
        let is_first = self.is_before_first_optimum();
        self.fractional.clear();
        // A lazy row may lie far along a direction whose gain is within the tolerance.
        let is_sure = answer
            .as_ref()
            .is_some_and(|it| it.ending == lp::Ending::Optimal && it.doubt.is_none());
        match answer.map(|report| (report.ending, report.solution)) {
            Some((lp::Ending::Infeasible, _)) => Err(Exit::Fathomed),
            Some((lp::Ending::Unbounded, _)) if is_first => Err(Ending::RelaxationUnbounded.into()),
            _ if self.has_callback() && !is_sure => Err(Ending::Failed.into()),
            Some((lp::Ending::Optimal, solution)) => {
                self.x = solution.values.col_value;
                self.take_optimum(node, solution.objective)?;
                self.settle_by_rounding(Exposure::Unseen)
            }
            _ if is_first => Err(Ending::Failed.into()),
            _ => self.branch_blindly(node),
        }
    }

    /// Splits a node whose relaxation cannot be solved, as that of a part may be. Once all integer
    /// columns are fixed, their coefficients no longer matter.
    fn branch_blindly(&mut self, node: NodeId) -> Result<Choice, Exit> {
        self.objective = self.tree.node(node).bound;
        for (value, bounds) in self.x.iter_mut().zip(self.domain.bounds()) {
            *value = bounds.nearest(if bounds.is_boxed() {
                bounds.lower.midpoint(bounds.upper)
            } else {
                0.0
            });
        }
        if let Some(col) = self.most_harmful_col() {
            let is_finite = self.domain.bounds()[col].is_boxed();
            return if is_finite {
                Ok(Choice::by_value(self, col))
            } else {
                Err(Ending::Failed.into())
            };
        }
        self.judge(&self.x.clone(), Exposure::Unseen)?;
        Err(Exit::Fathomed)
    }
}
