//! The work at one node.

use std::sync::Arc;

use super::Search;
use super::consult::Exposure;
use crate::mip::branching::{self, Choice, Decision};
use crate::mip::domain::Conflict;
use crate::mip::relaxation::Verdict;
use crate::mip::tree::{Branch, Node, Restriction};
use crate::mip::{Ending, NodeId, Reason, Side, heuristics};
use crate::model::Bounds;
use crate::model::tolerances::FAR;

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
        self.watch_node(node, result.is_ok());
        match result {
            Ok(choice) => Ok(self.branch(node, choice)),
            Err(Exit::Fathomed) => {
                self.recheck().and_then(|()| self.search_given_up()).map(|()| None)
            }
            Err(Exit::End(ending)) => Err(ending),
        }
    }

    fn work_on(&mut self, node: NodeId) -> Result<Choice, Exit> {
        self.move_to(node).inspect_err(|_| self.record_cutoff(node))?;
        if self.level() == 0 {
            self.prepare_root()?;
        }
        self.apply_reply(Reason::Preprocess)?;
        loop {
            if !self.solve_node(node)? {
                return self.rescue(node);
            }
            let is_stuck = self.misses_added_row();
            if !is_stuck && self.apply_reply(Reason::LazyRows)? {
                continue;
            }
            self.scout()?;
            if let Some(candidate) = self.candidate.take() {
                self.offer(&candidate.values)?;
                continue;
            }
            if self.fractional.is_empty() {
                return self.settle_by_rounding(Exposure::Seen);
            }
            if self.model.is_implied(self.fractional[0]) {
                self.judge(&self.x.clone(), Exposure::Seen)?;
            }
            self.check_gap()?;
            self.apply_reply(Reason::Heuristic)?;
            heuristics::run_cheap(self)?;
            self.require_promise()?;
            // The points that heuristics show to the callback may bring lazy rows.
            if (!is_stuck && (self.misses_added_row() || self.apply_reply(Reason::Cuts)?))
                || self.cut()?
            {
                continue;
            }
            heuristics::run_due(self)?;
            self.search_lattice()?;
            self.require_promise()?;
            if !is_stuck && self.misses_added_row() {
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
                // One node must not follow a column outward for ever.
                Decision::Restrict(col, bounds)
                    if self.remoteness(node, col, bounds) > self.tree.node(node).remoteness =>
                {
                    return Ok(Choice::by_value(self, col));
                }
                Decision::Restrict(col, bounds) => self.restrict(col, bounds)?,
            }
        }
    }

    /// Changes the cuts, if that is due. Returns whether the relaxation must be solved again.
    fn cut(&mut self) -> Result<bool, Exit> {
        let Some(mut separation) = self.separation.take() else { return Ok(false) };
        if self.level() == 0 {
            self.domain.settle();
        }
        let change = separation.next(self);
        self.separation = Some(separation);
        let Some((cuts, is_dropped)) = change else { return Ok(false) };
        cuts.iter().for_each(|cut| self.watch_cut(cut));
        self.change_rows(|k| !is_dropped[k], cuts);
        self.check_progress()?;
        Ok(true)
    }

    /// Blames the branching that has led to `node`, unless it has been judged already.
    fn record_cutoff(&mut self, node: NodeId) {
        if let Some(branch) = self.tree.node_mut(node).branch.take() {
            self.pseudocosts.record_cutoff(branch.col, branch.side);
        }
    }

    /// Gives up on the node if an incumbent has overtaken it.
    fn require_promise(&self) -> Result<(), Exit> {
        if self.objective.max(self.floor) > self.cutoff { Err(Exit::Fathomed) } else { Ok(()) }
    }

    /// Solves the relaxation, and takes its solution and its bound. Returns false if the engine
    /// finds no optimum, and cannot prove the node hopeless.
    fn solve_node(&mut self, node: NodeId) -> Result<bool, Exit> {
        self.propagate()?;
        let before = self.counter.iterations();
        let is_first = self.is_before_first_optimum();
        self.counter.set_reporting(self.options.relaxation_reporting.filter(|_| is_first));
        let verdict = self.solve(u64::MAX);
        self.counter.set_reporting(None);
        self.schedule.node_iterations += self.counter.iterations() - before;
        if is_first {
            self.schedule.begin(self.counter.iterations() - before, self.model.lp.rows.len());
        }
        let objective = match verdict? {
            Verdict::Optimal(objective) => objective,
            Verdict::Hopeless => {
                self.record_cutoff(node);
                return Err(Exit::Fathomed);
            }
            _ => return Ok(false),
        };
        self.relaxation.engine.write_values(&mut self.x);
        self.take_optimum(node, objective)?;
        self.fractional = self.fractional_cols(&self.x);
        Ok(true)
    }

    /// Takes note that the relaxation of `node` has its optimum at `x`, with this `objective`.
    pub(super) fn take_optimum(&mut self, node: NodeId, objective: f64) -> Result<(), Exit> {
        // Lazy rows may take the root far from its first optimum.
        if self.is_before_first_optimum() || (self.has_callback() && self.level() == 0) {
            self.drift.begin(&self.x);
        }
        self.objective = objective;
        self.require_digits()?;
        let branch = self.tree.node_mut(node).branch.take();
        if let Some(Branch { col, side, distance, parent_objective }) = branch {
            self.pseudocosts.record(col, side, self.objective - parent_objective, distance);
        }
        let bound = &mut self.tree.node_mut(node).bound;
        *bound = bound.max(self.objective);
        if let Some(col) = self.drift.remote_col(&self.x) {
            self.given_up = self.given_up.min(self.tree.node(node).bound);
            self.drift.note(col);
            return Err(Exit::Fathomed);
        }
        Ok(())
    }

    /// Whether no relaxation has had an optimum yet.
    pub(super) fn is_before_first_optimum(&self) -> bool {
        self.objective == f64::NEG_INFINITY
    }

    /// The integer columns that are fractional in the engine's solution `x`, in ascending order.
    /// Implied integers count only if no other is.
    pub fn fractional_cols(&self, x: &[f64]) -> Vec<usize> {
        let lies_inside = |j: usize| self.relaxation.lp().cols[j].nearest(x[j]) == x[j];
        let basic = self.relaxation.engine.basic_cols().map(|(_, j)| j);
        let mut cols: Vec<_> = basic
            .filter(|&j| self.model.is_integer(j) && self.is_fractional(x[j]) && lies_inside(j))
            .collect();
        if cols.iter().any(|&j| !self.model.is_implied(j)) {
            cols.retain(|&j| !self.model.is_implied(j));
        }
        cols.sort_unstable();
        cols
    }

    /// Even a solution that is integral within the tolerance settles the node only if rounding it
    /// leaves it feasible and as good. Otherwise the search branches on the column whose deviation
    /// does the most, until all are fixed.
    pub(super) fn settle_by_rounding(&mut self, exposure: Exposure) -> Result<Choice, Exit> {
        if self.judge(&self.x.clone(), exposure)? {
            return Err(Exit::Fathomed);
        }
        self.require_promise()?;
        self.most_harmful_col().map(|col| Choice::by_value(self, col)).ok_or(Exit::Fathomed)
    }

    /// The integer column that is not fixed whose rounding changes the most.
    pub(super) fn most_harmful_col(&self) -> Option<usize> {
        let effect = |j: usize| {
            let entries = self.model.lp.matrix.line(j).iter().map(|e| e.value().abs());
            let weight = entries.fold(self.model.lp.cost[j].abs(), f64::max);
            (weight * (self.x[j] - self.x[j].round()).abs(), weight)
        };
        let open = (0..self.x.len())
            .filter(|&j| self.model.is_integer(j) && !self.domain.bounds()[j].is_fixed());
        open.max_by(|&a, &b| effect(a).partial_cmp(&effect(b)).unwrap_or(std::cmp::Ordering::Equal))
    }

    /// A column cannot move so far that its reduced cost alone takes the objective past the cutoff.
    fn fix_by_reduced_costs(&mut self) -> Result<(), Conflict> {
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

    /// `col`, and the columns that a symmetry of `node` takes it to.
    fn orbit(&self, node: NodeId, col: usize) -> Vec<usize> {
        if !self.reduction.symmetry.moves(col) {
            return vec![col];
        }
        let mut bounds = self.model.lp.cols.clone();
        for r in self.tree.branchings(node) {
            bounds[r.col] = bounds[r.col].intersection(r.bounds);
        }
        self.reduction.symmetry.orbit(col, &bounds)
    }

    /// Makes the two children, and returns the one to go on with.
    fn branch(&mut self, node: NodeId, choice: Choice) -> Option<NodeId> {
        let Choice { col, split, .. } = choice;
        let basis = Arc::new(self.relaxation.save_basis());
        if self.level() == 0 {
            self.remember_root(Arc::clone(&basis));
        }
        let orbit = self.orbit(node, col);
        let children = [Side::Down, Side::Up].map(|side| {
            let distance =
                if side == Side::Down { self.x[col] - split } else { split + 1.0 - self.x[col] };
            let bound = self.tree.node(node).bound.max(choice.bounds[side as usize]);
            let cols = if side == Side::Down { &orbit[..] } else { &orbit[..1] };
            let bounds = side.bounds(split);
            let remoteness = self.remoteness(node, col, bounds);
            if remoteness > 0 {
                self.drift.note(col);
            }
            self.tree.add(Node {
                remoteness: remoteness.max(self.tree.node(node).remoteness),
                restrictions: cols.iter().map(|&col| Restriction { col, bounds }).collect(),
                branchings: cols.len() as u32,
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
    if limit.abs() >= FAR {
        // The cost may be a rounding error, and the bound would draw the simplex method out there.
        Bounds::FREE
    } else if cost > 0.0 {
        Bounds::new(f64::NEG_INFINITY, limit)
    } else {
        Bounds::new(limit, f64::INFINITY)
    }
}
