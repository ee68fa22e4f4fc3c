//! What a worker of a team does while it has no node. It takes up the latest optimum of the root,
//! and runs a short *errand* there. All that it finds holds for the whole tree.

use std::sync::Arc;

use super::Worker;
use crate::mip::branching::Decision;
use crate::mip::domain::Conflict;
use crate::mip::heuristics::Moment;
use crate::mip::model::technique::{PROBING, RELAXATION};
use crate::mip::model::{Effort, Ending, Propagation};
use crate::mip::presolve::probing::{self, Plan};
use crate::mip::relaxation::{Limit, Verdict};
use crate::mip::search::Host;
use crate::mip::search::shared::RootPoint;
use crate::runtime::{HasWatch, MILLISECOND};

/// Once the root has branched, a node may come at any time. So a worker then waits for this much
/// work, and one part in so many of the first relaxation's, before it leaves for an errand.
const PATIENCE: (u64, u64) = (2 * MILLISECOND, 10);

/// The rounds of cuts in one errand.
const CUT_ROUNDS: usize = 3;

/// An errand returns whether it had anything to do.
type Errand = fn(&mut Worker, &mut Host) -> Result<bool, Ending>;

/// The errands for when no heuristic is due, each with its share of the work.
const ERRANDS: [(Errand, f64); 4] = [
    (Worker::try_heuristic, 0.55),
    (Worker::try_branchings, 0.25),
    (Worker::try_cuts, 0.1),
    (Worker::try_probing, 0.1),
];

#[derive(Default)]
pub(super) struct Errands {
    /// The reading of the clock since which the worker has had no node.
    hungry_since: Option<u64>,
    /// The optimum that the relaxation was last loaded with, unless it has left that.
    loaded: Option<Arc<RootPoint>>,
    /// Whether the relaxation has had the rows with which the root has branched.
    has_root_rows: bool,
    /// The work that each errand has had.
    work: [u64; ERRANDS.len()],
    /// The objective of the root at the latest errand for cuts.
    cut_at: Option<f64>,
    /// For each column, how often it has been probed; at first one for those of other workers.
    probings: Vec<u8>,
}

impl Worker {
    /// Runs one errand, if any is worthwhile.
    pub(super) fn run_errand(&mut self, host: &mut Host) -> Result<(), Ending> {
        self.errands.hungry_since.get_or_insert(host.counter.work());
        let is_open = self.node.cutoff > f64::NEG_INFINITY;
        let Some(point) = self.known.root.latest.clone().filter(|_| is_open) else { return Ok(()) };
        if !self.may_be_away(PATIENCE.0 + self.effort.root / PATIENCE.1, host) {
            return Ok(());
        }
        self.load_root(&point);
        if !self.solve_for_errand(host)? {
            return Ok(());
        }
        self.renew_heuristics();
        self.run_heuristics(Moment::AfterSolve, host)?;
        if !self.run_due_heuristic(host)? {
            let mut order = Vec::from_iter(
                (0..ERRANDS.len())
                    .map(|k| (k + self.id - usize::from(self.id > 0)) % ERRANDS.len()),
            );
            let had = |k: usize| self.errands.work[k] as f64 / ERRANDS[k].1;
            order.sort_by(|&a, &b| had(a).total_cmp(&had(b)));
            for k in order {
                let start = host.counter.work();
                if ERRANDS[k].0(self, host)? {
                    self.errands.work[k] += host.counter.work() - start;
                    break;
                }
            }
        }
        self.known.is_tightening_due |= self.node.domain.mark() > 0;
        self.tighten_global_bounds(&mut host.counter.watch);
        Ok(())
    }

    /// Prepares the relaxation for a node that the worker has been given.
    pub(super) fn return_from_errands(&mut self) {
        if let Some(root) =
            self.known.root.branched.clone().filter(|_| self.id > 0 && !self.errands.has_root_rows)
        {
            self.load_root(&root.point);
        }
        (self.errands.hungry_since, self.errands.loaded) = (None, None);
    }

    /// Whether the worker can spare so much `work`. Once the root has branched, that is no more
    /// than it has been hungry for, so that a node never waits longer for it than it for the node.
    pub(super) fn may_be_away(&self, work: u64, host: &Host) -> bool {
        let hunger = self.errands.hungry_since.map_or(0, |since| host.counter.work() - since);
        self.known.root.branched.is_none() || work <= hunger
    }

    /// Takes the domain to the root, and the relaxation to the rows and the basis of `point`.
    fn load_root(&mut self, point: &Arc<RootPoint>) {
        if self.errands.loaded.as_ref().is_some_and(|loaded| Arc::ptr_eq(loaded, point)) {
            return;
        }
        self.leave_path();
        self.node.relaxation.follow(&mut self.node.domain);
        self.node.relaxation.load_with_rows(&point.basis);
        (self.node.level, self.node.objective) = (0, point.objective);
        self.safeguards.drift.begin(&point.x);
        self.path.last_branched = None;
        self.errands.loaded = Some(Arc::clone(point));
        self.errands.has_root_rows = self.known.root.branched.is_some();
    }

    /// Solves the relaxation. Returns whether it has a fractional optimum; any other outcome is for
    /// the workers with nodes to deal with.
    fn solve_for_errand(&mut self, host: &mut Host) -> Result<bool, Ending> {
        let limit = Limit::Until(host.counter.work() + MILLISECOND + 2 * self.effort.root);
        let verdict = host.counter.measure(RELAXATION, |it| self.node.solve(limit, it))?;
        let Verdict::Optimal(objective) = verdict else { return Ok(false) };
        self.node.objective = objective;
        self.node.relaxation.engine.write_values(&mut self.node.x);
        self.node.fractional = self.node.fractional_cols(&self.node.x);
        if self.node.fractional.is_empty() {
            self.submit(&self.node.x.clone(), RELAXATION, host)?;
        }
        Ok(!self.node.fractional.is_empty())
    }

    /// Whether column `j` is this worker's to look at, when all helpers divide the columns.
    fn is_own_col(&self, j: usize) -> bool {
        let helpers = self.mail.workers - 1;
        j % helpers == self.id % helpers
    }

    /// Strong branching on the worker's own fractional columns that have no pseudocosts yet.
    fn try_branchings(&mut self, host: &mut Host) -> Result<bool, Ending> {
        let is_new = |&j: &usize| self.is_own_col(j) && self.known.pseudocosts.observations(j) == 0;
        let new = Vec::from_iter(self.node.fractional.iter().copied().filter(is_new));
        if new.len() < 2 {
            return Ok(false);
        }
        // The trials come out of no budget, and count toward none.
        let (effort, observations) = (self.effort, self.known.pseudocosts.unshared.len());
        self.effort = Effort { strong_branching: 0, ..effort };
        let all = std::mem::replace(&mut self.node.fractional, new);
        let decision = self.ask_branching_rule(host);
        (self.effort, self.node.fractional) = (effort, all);
        match decision? {
            Decision::Restrict(col, bounds) => {
                let result = self.node.domain.restrict(col, bounds);
                self.note_global_result(result);
            }
            Decision::Solution(_, x) => self.submit(&x, self.techniques.branching.name, host)?,
            Decision::Branch(_) => return Ok(self.known.pseudocosts.unshared.len() > observations),
        }
        Ok(true)
    }

    /// Rounds of cuts with the worker's own seed, which leads to other optima and other cuts
    /// (Fischetti, Lodi, Monaci, Salvagnin and Tramontani, "Improving branch-and-cut performance by
    /// random sampling", 2016). Those that are binding in the end go to the other workers.
    fn try_cuts(&mut self, host: &mut Host) -> Result<bool, Ending> {
        let objective = self.known.root.latest.as_ref().map(|point| point.objective);
        if self.known.root.branched.is_some()
            || std::mem::replace(&mut self.errands.cut_at, objective) == objective
        {
            return Ok(false);
        }
        let first = self.node.relaxation.added().len();
        self.errands.loaded = None;
        for _ in 0..CUT_ROUNDS {
            let cuts = self.separate_now(&mut host.counter.watch);
            if cuts.is_empty() {
                break;
            }
            self.node.relaxation.change_rows(|_| true, cuts, None);
            if !self.solve_for_errand(host)? {
                return Ok(true);
            }
        }
        let (relaxation, own) = (&self.node.relaxation, self.instance.model.lp.rows.len());
        let added = relaxation.added().iter().enumerate().skip(first);
        let binding = added.filter(|&(k, _)| !relaxation.engine.is_row_basic(own + k));
        self.mail.post.lessons.cuts.extend(binding.map(|(_, cut)| Arc::clone(cut)));
        Ok(true)
    }

    /// Probing of the worker's own columns, which has the cutoff and the clauses that presolve had
    /// not.
    fn try_probing(&mut self, host: &mut Host) -> Result<bool, Ending> {
        let (model, options) = (&self.instance.model, &self.instance.options);
        if self.errands.probings.is_empty() {
            let cols = 0..model.lp.cols.len();
            self.errands.probings = cols.map(|j| u8::from(!self.is_own_col(j))).collect();
        }
        let (counts, domain) = (&mut self.errands.probings, &mut self.node.domain);
        let is_new = |&j: &usize| counts[j] == 0 && model.is_binary(j, domain.bounds()[j]);
        let new = model.integers.iter().filter(|j| is_new(j)).count();
        let is_allowed = options.propagation != Propagation::Never && options.allows(PROBING);
        if new == 0 || !is_allowed || self.known.root.branched.is_some() {
            return Ok(false);
        }
        let (stake, watch) = (model.expected_work(self.effort.total()), &mut host.counter.watch);
        let end = watch.work().done() + MILLISECOND + self.effort.root;
        let result = probing::probe(model, domain, Plan { stake, end, counts }, watch);
        watch.check()?;
        self.note_global_result(result.map(drop));
        Ok(true)
    }

    /// Takes note of an attempt to tighten the global bounds. A conflict ends the whole search.
    fn note_global_result(&mut self, result: Result<(), Conflict>) {
        self.known.is_tightening_due = true;
        if result.is_err() {
            self.node.cutoff = f64::NEG_INFINITY;
        }
    }
}
