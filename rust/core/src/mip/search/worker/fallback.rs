//! A node whose relaxation the engine of the search cannot solve.

use super::Worker;
use super::callback::Exposure;
use super::node::Exit;
use crate::lp;
use crate::mip::branching::Choice;
use crate::mip::model::Ending;
use crate::mip::model::technique::{RELAXATION, SECOND_OPINION};
use crate::mip::relaxation::CheckedSolver;
use crate::mip::search::{Host, NodeId};
use crate::runtime::HasWatch;

impl Worker {
    /// Solves the relaxation anew with the LP driver. The engine is not at that solution, so
    /// there are no cuts from it, and a callback sees only the points that it is rounded to.
    pub(super) fn solve_by_fallback(
        &mut self,
        id: NodeId,
        host: &mut Host,
    ) -> Result<Choice, Exit> {
        let mut solver = CheckedSolver::new(self.node.relaxation.lp(), self.instance.limits.goal);
        let basis = self.node.relaxation.engine.basis();
        let answer =
            host.counter.watch.measure(SECOND_OPINION, |watch| solver.solve(&basis, watch));
        host.counter.watch.check()?;
        let is_first = self.is_before_first_optimum();
        self.node.fractional.clear();
        // With a callback only a certain optimum will do: a direction whose gain is within the
        // tolerance may lead far before a lazy row stops it.
        let is_sure = answer
            .as_ref()
            .is_some_and(|it| it.ending == lp::Ending::Optimal && it.pending_review.is_none());
        match answer.map(|report| (report.ending, report.solution)) {
            Some((lp::Ending::Infeasible, _)) => Err(Exit::Fathomed),
            Some((lp::Ending::Unbounded, _)) if is_first => Err(Ending::RelaxationUnbounded.into()),
            _ if self.node.has_callback && !is_sure => Err(Ending::Failed.into()),
            Some((lp::Ending::Optimal, solution)) => {
                self.node.x = solution.values.col_value;
                self.take_optimum(id, solution.objective)?;
                self.close_by_rounding(Exposure::Unseen, host)
            }
            _ if is_first => Err(Ending::Failed.into()),
            _ => self.branch_blindly(id, host),
        }
    }

    /// Splits a node whose relaxation cannot be solved, since those of its children may be
    /// solvable. Once all integer columns are fixed, their coefficients no longer matter.
    fn branch_blindly(&mut self, id: NodeId, host: &mut Host) -> Result<Choice, Exit> {
        self.node.objective = self.tree.node(id).bound;
        for (value, bounds) in self.node.x.iter_mut().zip(self.node.domain.bounds()) {
            *value = bounds.nearest(if bounds.is_boxed() {
                bounds.lower.midpoint(bounds.upper)
            } else {
                0.0
            });
        }
        if let Some(col) = self.most_harmful_col() {
            let is_finite = self.node.domain.bounds()[col].is_boxed();
            return if is_finite {
                Ok(Choice::by_value(&self.node, col))
            } else {
                Err(Ending::Failed.into())
            };
        }
        self.evaluate_candidate(&self.node.x.clone(), Exposure::Unseen, RELAXATION, host)?;
        Err(Exit::Fathomed)
    }
}
