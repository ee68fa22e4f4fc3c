//! The work at one node.

use std::sync::Arc;

use super::Search;
use crate::mip::branching::{self, Choice, Decision};
use crate::mip::domain::Conflict;
use crate::mip::relaxation::Verdict;
use crate::mip::tree::{Branch, Node, Restriction};
use crate::mip::{Ending, NodeId, Reason, Side, heuristics};
use crate::model::Bounds;

/// Why the work at a node ends without a branching.
pub(in crate::mip) enum Exit {
    /// It holds no better solution than the incumbent.
    Fathomed,
    /// The whole search ends.
    End(Ending),
}

impl From<Conflict> for Exit {
    fn from(_: Conflict) -> Self {
        Self::Fathomed
    }
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Self {
        Self::End(ending)
    }
}

impl Search<'_, '_> {
    /// Processes the current node. Returns the child to go on with, if any.
    pub(super) fn process(&mut self, node: NodeId) -> Result<Option<NodeId>, Ending> {
        let result = self.work_on(node);
        self.watch_witness(node, result.is_ok());
        match result {
            Ok(choice) => Ok(self.branch(node, choice)),
            Err(Exit::Fathomed) => Ok(None),
            Err(Exit::End(ending)) => Err(ending),
        }
    }

    fn work_on(&mut self, node: NodeId) -> Result<Choice, Exit> {
        self.move_to(node)?;
        let mut rounds = (self.level() == 0).then(|| self.prepare_root()).transpose()?;
        self.apply_reply(Reason::Preprocess)?;
        loop {
            self.solve_node(node)?;
            if self.apply_reply(Reason::LazyRows)? {
                continue;
            }
            if self.fractional.is_empty() {
                return self.settle_integral();
            }
            self.apply_reply(Reason::Heuristic)?;
            let rows = self.relaxation.added().len();
            heuristics::run_cheap(self)?;
            self.require_promise()?;
            if self.relaxation.added().len() > rows
                || self.apply_reply(Reason::Cuts)?
                || self.cut_root(&mut rounds)?
            {
                continue;
            }
            heuristics::run_due(self)?;
            self.require_promise()?;
            if self.relaxation.added().len() > rows {
                continue;
            }
            if let Some((col, side)) = self.consult(Reason::Branch)?.branch {
                return Ok(Choice {
                    is_callbacks: side.is_some(),
                    side: side.unwrap_or(Side::Up),
                    ..Choice::by_value(self, col)
                });
            }
            match branching::decide(self)? {
                Decision::Branch(choice) => {
                    self.fix_by_reduced_costs()?;
                    return Ok(choice);
                }
                Decision::Restrict(col, bounds) => self.restrict(col, bounds)?,
            }
        }
    }

    /// Gives up on the node if an incumbent has overtaken it.
    fn require_promise(&self) -> Result<(), Exit> {
        if self.objective > self.cutoff { Err(Exit::Fathomed) } else { Ok(()) }
    }

    /// Solves the relaxation, and takes its solution and its bound.
    fn solve_node(&mut self, node: NodeId) -> Result<(), Exit> {
        self.propagate()?;
        let before = self.pace.iterations();
        let is_first = self.objective == f64::NEG_INFINITY;
        self.pace.set_reporting(self.options.relaxation_reporting.filter(|_| is_first));
        let verdict = self.solve(u64::MAX);
        self.pace.set_reporting(None);
        self.node_iterations += self.pace.iterations() - before;
        if is_first {
            self.root_iterations = self.node_iterations;
        }
        let branch = self.tree.node_mut(node).branch.take();
        self.objective = match verdict? {
            Verdict::Optimal(objective) => objective,
            Verdict::Hopeless => {
                branch
                    .iter()
                    .for_each(|branch| self.pseudocosts.record_cutoff(branch.col, branch.side));
                return Err(Exit::Fathomed);
            }
            Verdict::Unbounded if is_first => return Err(Ending::RelaxationUnbounded.into()),
            _ => return Err(Ending::Failed.into()),
        };
        if let Some(Branch { col, side, distance, parent_objective }) = branch {
            self.pseudocosts.record(col, side, self.objective - parent_objective, distance);
        }
        let bound = &mut self.tree.node_mut(node).bound;
        *bound = bound.max(self.objective);
        self.relaxation.engine.write_values(&mut self.x);
        self.fractional = self.fractional_cols(&self.x);
        Ok(())
    }

    /// The integer columns that are fractional in the engine's solution `x`, in ascending order.
    pub fn fractional_cols(&self, x: &[f64]) -> Vec<usize> {
        let lies_inside = |j: usize| self.relaxation.lp().cols[j].nearest(x[j]) == x[j];
        let basic = self.relaxation.engine.basic_cols().map(|(_, j)| j);
        let mut cols: Vec<_> = basic
            .filter(|&j| self.model.is_integer(j) && self.is_fractional(x[j]) && lies_inside(j))
            .collect();
        cols.sort_unstable();
        cols
    }

    /// The solution is integral within the tolerance. That settles the node only if rounding it
    /// leaves it feasible and as good; otherwise the search branches on the column whose small
    /// deviation does the most, until all are fixed.
    fn settle_integral(&mut self) -> Result<Choice, Exit> {
        let objective = self.judge(&self.x.clone())?;
        if objective.is_some_and(|objective| {
            objective <= self.objective + self.options.tolerance_at(objective)
        }) {
            return Err(Exit::Fathomed);
        }
        self.require_promise()?;
        let effect = |j: usize| {
            let entries = self.model.lp.matrix.line(j).iter().map(|e| e.value().abs());
            let weight = entries.fold(self.model.lp.cost[j].abs(), f64::max);
            (weight * (self.x[j] - self.x[j].round()).abs(), weight)
        };
        let open =
            self.model.integers.iter().copied().filter(|&j| !self.domain.bounds()[j].is_fixed());
        let col = open.max_by(|&a, &b| {
            effect(a).partial_cmp(&effect(b)).unwrap_or(std::cmp::Ordering::Equal)
        });
        col.map(|col| Choice::by_value(self, col)).ok_or(Exit::Fathomed)
    }

    /// A column cannot move so far that its reduced cost alone takes the objective past the cutoff.
    fn fix_by_reduced_costs(&mut self) -> Result<(), Conflict> {
        if self.level() == 0 {
            self.remember_root();
        }
        let room = self.cutoff - self.objective;
        if room < f64::INFINITY {
            for &j in &self.model.integers {
                let (cost, bounds) =
                    (self.relaxation.engine.reduced_cost(j), self.domain.bounds()[j]);
                if cost.abs() * (bounds.upper - bounds.lower) > room {
                    self.restrict(j, within_reach(self.x[j], cost, room))?;
                }
            }
        }
        self.propagate()
    }

    /// Makes the two children, and returns the one to go on with.
    fn branch(&mut self, node: NodeId, choice: Choice) -> Option<NodeId> {
        let Choice { col, split, .. } = choice;
        let basis = Arc::new(self.relaxation.engine.basis());
        let children = [Side::Down, Side::Up].map(|side| {
            let distance =
                if side == Side::Down { self.x[col] - split } else { split + 1.0 - self.x[col] };
            let bound = self.tree.bound(node).max(choice.bounds[side as usize]);
            self.tree.add(Node {
                restrictions: vec![Restriction { col, bounds: side.bounds(split) }],
                basis: Some(Arc::clone(&basis)),
                branch: Some(Branch { col, side, distance, parent_objective: self.objective }),
                bound,
                estimate: self.estimate(bound, col, side),
                infeasibility: self.infeasibility(),
                parent: Some(node),
                ..Node::default()
            })
        });
        self.path.last_branched = Some(self.tree.node(node).serial);
        self.plunge_into(children, choice)
    }
}

/// The values to which a column at `value` with the reduced cost `cost` can move for at most `room`.
pub(super) fn within_reach(value: f64, cost: f64, room: f64) -> Bounds {
    let limit = value + room.max(0.0) / cost;
    if cost > 0.0 {
        Bounds::new(f64::NEG_INFINITY, limit)
    } else {
        Bounds::new(limit, f64::INFINITY)
    }
}
