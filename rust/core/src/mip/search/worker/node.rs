//! The steps at one node.

use ordered_float::OrderedFloat;

use super::Worker;
use super::callback::Exposure;
use crate::mip::branching::Choice;
use crate::mip::cuts::HARD_WORK;
use crate::mip::domain::Conflict;
use crate::mip::heuristics::{BesideRoot, Moment};
use crate::mip::model::Ending;
use crate::mip::model::technique::{REDUCED_COST_FIXING, RELAXATION, START};
use crate::mip::relaxation::{Limit, NodeLp, Verdict};
use crate::mip::search::tree::Branch;
use crate::mip::search::{Host, NodeId, Reason};
use crate::model::tolerances::PRIMAL_TOLERANCE;
use crate::runtime::{HasWatch, Stop, Watch};
use crate::simplex::IterationCounter;

/// The share of the gap whose closing makes the root's solution a new one for the heuristics.
const RENEWING_SHARE: f64 = 0.2;

/// After this much work, the costly heuristics also run between the root's rounds of cuts.
const EARLY_HEURISTICS_WORK: u64 = HARD_WORK / 4;

/// Why the work at a node ends without a branching.
pub(super) enum Exit {
    /// The node holds no better solution than the incumbent, or it has been abandoned.
    Fathomed,
    /// The node is left without a proof, and its bound is kept.
    Abandoned,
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

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Self {
        Self::End(stop.into())
    }
}

impl Worker {
    /// Processes the current node. Returns the child to go on with, if any.
    pub(super) fn process(
        &mut self,
        id: NodeId,
        host: &mut Host,
    ) -> Result<Option<NodeId>, Ending> {
        let result = self.solve_and_cut(id, host);
        if let Some(debug) = self
            .instance
            .debug_solution
            .as_ref()
            .filter(|_| matches!(result, Ok(_) | Err(Exit::Fathomed)))
        {
            let bounds = result.is_ok().then(|| self.node.domain.bounds());
            debug.check_node(self.known.best(), self.tree.branchings(id), bounds);
        }
        match result {
            Ok(choice) => Ok(self.branch(id, choice, &mut host.counter.watch)),
            Err(Exit::Fathomed | Exit::Abandoned) => {
                self.ask_second_opinion(host)?;
                self.search_abandoned(host)?;
                Ok(None)
            }
            Err(Exit::End(ending)) => Err(ending),
        }
    }

    /// Solves the node again after each change, until it is fathomed or must branch.
    fn solve_and_cut(&mut self, id: NodeId, host: &mut Host) -> Result<Choice, Exit> {
        self.prepare(id, host)?;
        loop {
            if !self.solve_relaxation(id, host)? {
                return self.solve_by_fallback(id, host);
            }
            // The callback would only add a row again that the solve has left violated.
            let may_add_rows = !self.misses_added_row();
            if may_add_rows
                && (self.add_missed_tree_rows() || self.apply_reply(Reason::LazyRows, host)?)
            {
                continue;
            }
            self.collect_rows_at_far_root()?;
            if self.submit_start(host)? {
                continue;
            }
            if self.node.fractional.is_empty() {
                if self.node.violated_switches(&self.node.x).is_empty() {
                    return self.close_by_rounding(Exposure::Seen, host);
                }
                match self.choose_branching(id, host)? {
                    Some(choice) => return Ok(choice),
                    None => continue,
                }
            }
            if self.node.level == 0 && self.confer_at_root(host)? {
                continue;
            }
            self.run_quick_heuristics(host)?;
            let fixes = self.node.level == 0 && self.instance.options.allows(REDUCED_COST_FIXING);
            if fixes && self.use_root_costs(&mut host.counter.watch)? {
                continue;
            }
            if (may_add_rows && self.add_callback_cuts(host)?) || self.separate(host)? {
                continue;
            }
            self.renew_heuristics();
            self.run_heuristics(Moment::BeforeBranching, host)?;
            self.search_lattice(host)?;
            self.search_known_rows(host)?;
            self.fathom_if_cut_off()?;
            // The points that heuristics show to the callback may bring lazy rows.
            if may_add_rows && self.misses_added_row() {
                continue;
            }
            if let Some(choice) = self.choose_branching(id, host)? {
                return Ok(choice);
            }
        }
    }

    fn prepare(&mut self, id: NodeId, host: &mut Host) -> Result<(), Exit> {
        self.move_to(id, &mut host.counter.watch).inspect_err(|_| self.record_cutoff(id))?;
        if self.node.level == 0 {
            self.prepare_root(&mut host.counter.watch)?;
            host.counter.watch.check()?;
            self.run_first_heuristics(host)?;
        }
        self.apply_reply(Reason::Preprocess, host).map(|_| ())
    }

    /// Solves the relaxation, and takes its solution and its bound. Returns false if the engine
    /// finds no usable optimum, and cannot prove the node cut off.
    fn solve_relaxation(&mut self, id: NodeId, host: &mut Host) -> Result<bool, Exit> {
        let counter = &mut *host.counter;
        let (work, iterations) = (counter.work(), counter.iterations());
        self.node.propagate(&mut counter.watch)?;
        self.fix_orbits(id, &mut counter.watch)?;
        let is_first = self.is_before_first_optimum();
        counter.set_reporting(self.instance.options.relaxation_reporting.filter(|_| is_first));
        let limit = self.instance.limits.of_solve();
        let mut found = None;
        let verdict = counter.measure(RELAXATION, |counter| {
            if is_first {
                found = self.open_root(limit, counter);
            }
            self.node.solve(limit, counter)
        });
        counter.set_reporting(None);
        self.effort.nodes += counter.work() - work;
        self.effort.node_iterations += counter.iterations() - iterations;
        if is_first {
            // The solve may have had a good basis to start from.
            self.effort.root = (counter.work() - work).max(self.instance.model.cold_start_work());
        }
        // The point counts even if a limit has ended the solve. With several threads it counts only
        // then, since how far its search has come depends on their speed.
        let counts = verdict.is_err() || host.counter.watch.threads().most == 1;
        found.filter(|_| counts).map(|x| self.submit(&x, BesideRoot::NAME, host)).transpose()?;
        let objective = match verdict? {
            Verdict::Optimal(objective) => objective,
            Verdict::Cutoff => {
                self.record_cutoff(id);
                return Err(Exit::Fathomed);
            }
            Verdict::Unfinished(_) => return Err(Ending::NodeLimit.into()),
            _ => return Ok(false),
        };
        self.node.relaxation.engine.write_values(&mut self.node.x);
        // The LP driver leaves the far bounds that the optimum does not need.
        if self.lacks_digits(objective) {
            return Ok(false);
        }
        self.take_optimum(id, objective)?;
        self.node.fractional = self.node.fractional_cols(&self.node.x);
        Ok(true)
    }

    /// Prepares the first solve, and returns any point that was found beside it.
    fn open_root(&mut self, limit: Limit, counter: &mut IterationCounter) -> Option<Vec<f64>> {
        // A shorter solve would give the heuristic less work than it has had before the solve.
        let delay = HARD_WORK.max(2 * self.effort.root);
        let mut beside = BesideRoot::new(&self.node, &self.instance.options, counter.work(), delay);
        let mut companion =
            |then, watch: &mut Watch| beside.iter_mut().for_each(|it| it.keep_up(then, watch));
        self.node.open(limit, &mut companion, counter);
        beside?.found
    }

    /// Takes note that the node's relaxation has its optimum at `x`, with this `objective`.
    pub(super) fn take_optimum(&mut self, id: NodeId, objective: f64) -> Result<(), Exit> {
        // Lazy rows may take the root far from its first optimum.
        if self.is_before_first_optimum() || (self.node.has_callback && self.node.level == 0) {
            self.safeguards.drift.begin(&self.node.x);
        }
        self.node.objective = objective;
        self.known.first_bound = self.known.first_bound.min(objective);
        self.require_digits()?;
        let node = self.tree.node_mut(id);
        if let Some(Branch { col, side, distance, parent_objective }) = node.branch.take() {
            self.known.pseudocosts.record(col, side, objective - parent_objective, distance);
        }
        node.bound = node.bound.max(objective);
        self.abandon_if_remote(id)
    }

    /// Whether no relaxation has had an optimum yet.
    pub(super) fn is_before_first_optimum(&self) -> bool {
        self.node.objective == f64::NEG_INFINITY
    }

    /// Records in the pseudocosts that the node is cut off, unless its branching has been recorded
    /// already.
    fn record_cutoff(&mut self, id: NodeId) {
        if let Some(branch) = self.tree.node_mut(id).branch.take() {
            self.known.pseudocosts.record_cutoff(branch.col, branch.side);
        }
    }

    /// Fathoms the node if a new incumbent has cut it off.
    fn fathom_if_cut_off(&self) -> Result<(), Exit> {
        let bound = self.node.objective.max(self.known.extra_bounds.floor);
        if bound > self.node.cutoff { Err(Exit::Fathomed) } else { Ok(()) }
    }

    /// Submits the caller's starting point, unless that has been done. Returns whether it did so
    /// now.
    fn submit_start(&mut self, host: &mut Host) -> Result<bool, Ending> {
        let Some(candidate) = self.safeguards.candidate.take() else { return Ok(false) };
        self.submit(&candidate.values, START, host).map(|()| true)
    }

    /// Looks for a solution before a first relaxation that is likely to take long.
    fn run_first_heuristics(&mut self, host: &mut Host) -> Result<(), Ending> {
        let NodeLp { model, relaxation, domain, x, has_callback, .. } = &mut self.node;
        let work = model.cold_start_work();
        if work >= HARD_WORK && relaxation.engine.is_slack_basis() && !*has_callback {
            x.iter_mut().zip(domain.bounds()).for_each(|(x, bounds)| *x = bounds.nearest(0.0));
            self.effort.root = work;
            self.run_heuristics(Moment::BeforeRelaxation, host)?;
        }
        Ok(())
    }

    /// Lets the heuristics try again if the root's cuts have closed much of the gap since they last
    /// got that chance.
    pub(super) fn renew_heuristics(&mut self) {
        let (before, now) =
            (self.known.renewed_at.max(self.known.first_bound), self.node.objective);
        let gap = (self.node.cutoff - before).min(now.abs().max(before.abs()));
        if self.node.level == 0 && now - before > RENEWING_SHARE * gap {
            self.known.renewed_at = now;
            self.techniques.heuristics.renew();
        }
    }

    /// Looks for solutions in the ways that are cheap enough to come before the cuts.
    fn run_quick_heuristics(&mut self, host: &mut Host) -> Result<(), Exit> {
        if self.instance.model.is_implied(self.node.fractional[0]) {
            self.evaluate_candidate(&self.node.x.clone(), Exposure::Seen, RELAXATION, host)?;
        }
        self.check_gap(host)?;
        self.apply_reply(Reason::Heuristic, host)?;
        self.run_heuristics(Moment::AfterSolve, host)?;
        if self.node.level == 0 && self.effort.total() >= EARLY_HEURISTICS_WORK {
            self.run_heuristics(Moment::BeforeBranching, host)?;
        } else if self.node.level == 0 && self.known.incumbent.is_none() {
            self.run_heuristics(Moment::BeforeCuts, host)?;
        }
        self.fathom_if_cut_off()
    }

    /// A solution that is integral within the tolerance closes the node only if rounding leaves it
    /// feasible and as good. Otherwise the search branches on the column whose rounding changes the
    /// most, until all integer columns are fixed.
    pub(super) fn close_by_rounding(
        &mut self,
        exposure: Exposure,
        host: &mut Host,
    ) -> Result<Choice, Exit> {
        let is_solved =
            self.evaluate_candidate(&self.node.x.clone(), exposure, RELAXATION, host)?;
        self.fathom_if_cut_off()?;
        // What the rounding itself has lost, the children may win back.
        let has_moved = |&j: &usize| {
            let value = self.node.domain.bounds()[j].nearest(self.node.x[j]);
            (value - value.round()).abs() > PRIMAL_TOLERANCE
        };
        let harmful = self.most_harmful_col();
        let col = match is_solved {
            true => harmful.filter(has_moved).or_else(|| self.open_pool_col()),
            false => harmful,
        };
        col.map(|col| Choice::by_value(&self.node, col)).ok_or(Exit::Fathomed)
    }

    /// The unfixed integer column whose rounding changes a row or the objective the most.
    pub(super) fn most_harmful_col(&self) -> Option<usize> {
        let (model, bounds) = (&self.instance.model, self.node.domain.bounds());
        let effect = |&j: &usize| {
            let entries = model.lp.matrix.line(j).iter().map(|e| e.value().abs());
            let weight = entries.fold(model.lp.cost[j].abs(), f64::max);
            [weight * self.node.fractionality(j), weight].map(OrderedFloat)
        };
        (0..bounds.len())
            .filter(|&j| model.is_integer(j) && !bounds[j].is_fixed())
            .max_by_key(effect)
    }
}
