//! The loop over the nodes, and the state that all parts of a search share.

mod bound;
mod consult;
mod incumbent;
mod node;
mod path;
mod recheck;
mod rescue;
mod restart;
mod root;
mod scout;
mod selection;
mod unbounded;
mod witness;

use std::time::Duration;

use super::branching::Pseudocosts;
use super::cuts::Separation;
use super::domain::Domain;
use super::goal::Goal;
use super::heuristics::Schedule;
use super::reduction::Reduction;
use super::relaxation::{Relaxation, Verdict};
use super::tree::Node;
use super::{Callback, Ending, Incumbent, Model, NodeId, Options, Propagation, Report, Tree};
use crate::model::Bounds;
use crate::runtime::random::Random;
use crate::runtime::{Event, SearchProgress, Stop};
use crate::simplex::{Checkpoint, IterationCounter};
use path::Path;
use recheck::Recheck;
use restart::Restart;
pub(super) use restart::{Legacy, Stage};
use root::RootState;
use scout::Scout;
use unbounded::Drift;

/// When a search ends. Only one that is a step of another has more than a goal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub goal: Goal,
    /// Only a solution below this is of use.
    pub cutoff: f64,
    pub nodes: u64,
    /// The count of iterations at which to end.
    pub iterations: u64,
    /// Whether it may start searches in another basis of the lattice.
    pub may_change_basis: bool,
}

impl Limits {
    pub fn of(goal: Goal) -> Self {
        Self {
            goal,
            cutoff: f64::INFINITY,
            nodes: u64::MAX,
            iterations: u64::MAX,
            may_change_basis: true,
        }
    }

    /// Whether the search is a step of another.
    pub fn is_inner(self) -> bool {
        self.nodes < u64::MAX
    }
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Self {
        if stop == Stop::Interrupted { Self::Interrupted } else { Self::TimeLimit }
    }
}

pub(super) struct Search<'a, 'w> {
    pub model: &'a Model<'a>,
    pub options: &'a Options,
    pub limits: Limits,
    pub counter: &'a mut IterationCounter<'w>,
    pub tree: Tree,
    pub domain: Domain<'a>,
    pub relaxation: Relaxation<'a>,
    pub pseudocosts: Pseudocosts,
    pub schedule: Schedule,
    pub random: Random,
    /// The current node's relaxed solution, its objective, and its fractional integer columns.
    pub x: Vec<f64>,
    pub objective: f64,
    pub fractional: Vec<usize>,
    /// The incumbent in the model's columns.
    pub best: Option<Vec<f64>>,
    /// A node whose bound exceeds this is of no use.
    pub cutoff: f64,
    /// No solution lies below this, whatever the nodes' bounds say.
    floor: f64,
    /// The least bound of a node that was given up.
    given_up: f64,
    pub nodes: u64,
    pub restarts: u32,
    pub stage: Stage,
    reduction: &'a Reduction<'a>,
    incumbent: Option<Incumbent>,
    callback: Option<&'a mut dyn Callback>,
    drift: Drift,
    path: Path,
    recheck: Recheck,
    root: RootState,
    separation: Option<Separation>,
    candidate: Option<Incumbent>,
    scout: Scout,
    witness: Option<Vec<f64>>,
    next_report: Duration,
    witness_lost_by: Option<&'static str>,
}

/// The state to return to after a look ahead.
pub(super) struct Bookmark {
    mark: usize,
    checkpoint: Checkpoint,
}

impl<'a, 'w> Search<'a, 'w> {
    pub fn new(
        model: &'a Model<'a>,
        reduction: &'a Reduction<'a>,
        legacy: Legacy,
        options: &'a Options,
        limits: Limits,
        counter: &'a mut IterationCounter<'w>,
        callback: Option<&'a mut dyn Callback>,
    ) -> Self {
        let cols = model.lp.cols.len();
        let mut search = Self {
            model,
            options,
            limits,
            counter,
            tree: Tree::default(),
            domain: Domain::new(model),
            relaxation: Relaxation::new(model, legacy.basis, options.long_steps, limits.goal),
            pseudocosts: legacy.pseudocosts.resized(cols),
            schedule: legacy.schedule,
            random: Random::default(),
            x: vec![0.0; cols],
            objective: f64::NEG_INFINITY,
            fractional: Vec::new(),
            best: legacy.incumbent.as_ref().map(|best| reduction.project(&best.values)),
            cutoff: limits.cutoff,
            floor: f64::NEG_INFINITY,
            given_up: f64::INFINITY,
            nodes: legacy.nodes,
            restarts: legacy.restarts,
            stage: legacy.stage,
            recheck: Recheck::new(callback.is_some()),
            reduction,
            incumbent: legacy.incumbent,
            callback,
            drift: Drift::new(model),
            path: Path::default(),
            root: RootState::default(),
            separation: None,
            candidate: legacy.candidate,
            scout: Scout::new(legacy.lazy_rows),
            witness: options.witness.as_ref().map(|witness| reduction.project(witness)),
            next_report: Duration::ZERO,
            witness_lost_by: legacy.witness_lost_by,
        };
        search.lower_cutoff();
        let bound = legacy.bound.unwrap_or(f64::NEG_INFINITY);
        search.tree.add(Node { bound, ..Node::default() });
        search
    }

    /// Searches to the end, unless it is better to start again.
    pub fn run(mut self) -> Result<Report, Box<Restart>> {
        let ending = match self.explore() {
            Ok(()) if self.tree.active_count() > 0 => return Err(Box::new(self.into_restart())),
            Ok(()) if self.has_promise() => Ending::Failed,
            Ok(()) => Ending::Complete,
            Err(ending) => ending,
        };
        self.report(false);
        let bound = self
            .incumbent
            .iter()
            .fold(self.rounded_bound(), |bound, best| bound.min(best.objective));
        Ok(Report {
            ending,
            scouted_rows: self.scout.found,
            incumbent: self.incumbent,
            bound,
            iterations: self.counter.iterations(),
            nodes: self.nodes,
            witness_lost_by: self.witness_lost_by,
        })
    }

    /// Processes nodes until none is left or a restart is due.
    fn explore(&mut self) -> Result<(), Ending> {
        let mut next = None;
        while self.tree.active_count() > 0 && !self.wants_restart() {
            self.check_progress()?;
            if self.nodes_left() == 0 || self.counter.iterations() >= self.limits.iterations {
                return Err(Ending::NodeLimit);
            }
            let node = match next.filter(|&child| self.tree.contains(child)) {
                Some(child) => child,
                None => self.select()?,
            };
            self.tree.enter(node);
            self.nodes += 1;
            next = self.process(node)?;
            self.tree.leave();
            self.revisit_root();
            self.tree.prune(if self.floor > self.cutoff { f64::NEG_INFINITY } else { self.cutoff });
        }
        Ok(())
    }

    /// Reports if that is due, and ends the search if the time is up or the gap is closed.
    fn check_progress(&mut self) -> Result<(), Ending> {
        if self.options.report_interval.is_some()
            && self.counter.watch.elapsed() >= self.next_report
        {
            self.report(false);
        }
        self.counter.watch.check()?;
        self.check_gap()
    }

    fn nodes_left(&self) -> u64 {
        self.limits.nodes.min(self.options.node_limit).saturating_sub(self.nodes)
    }

    /// The current node, while there is one.
    fn current(&self) -> NodeId {
        self.tree.current().expect("a node is being processed")
    }

    /// The current node's distance from the root.
    pub fn level(&self) -> u32 {
        self.tree.level(self.current())
    }

    /// Whether rows that the search does not know may make a point infeasible.
    pub fn has_callback(&self) -> bool {
        self.callback.is_some()
    }

    fn report(&mut self, improved: bool) {
        let Some(interval) = self.options.report_interval else { return };
        self.next_report = self.counter.watch.elapsed().saturating_add(interval);
        let progress = SearchProgress {
            iterations: self.counter.iterations(),
            incumbent: self.incumbent.as_ref().map(|best| best.objective),
            bound: self.rounded_bound(),
            active: self.tree.active_count(),
            fathomed: self.tree.created_count() - self.tree.node_count() as u64,
            improved,
        };
        self.counter.watch.report(Event::Search(progress));
    }

    /// Remembers the current node's state before a look ahead.
    pub fn bookmark(&mut self) -> Bookmark {
        self.relaxation.follow(&mut self.domain);
        if self.level() == 0 {
            self.domain.settle();
        }
        Bookmark { mark: self.domain.mark(), checkpoint: self.relaxation.engine.checkpoint() }
    }

    pub fn return_to(&mut self, bookmark: &Bookmark) {
        self.domain.backtrack(bookmark.mark);
        self.relaxation.return_to(&mut self.domain, &bookmark.checkpoint);
    }

    /// Solves the relaxation under the domain's bounds, within `iterations`.
    pub fn solve(&mut self, iterations: u64) -> Result<Verdict, Ending> {
        self.relaxation.follow(&mut self.domain);
        let verdict = self.relaxation.solve(self.cutoff, iterations, self.counter)?;
        // A callback's rows may hold in a subtree only.
        if verdict == Verdict::Hopeless && !self.has_callback() && self.wants_to_learn() {
            let (mut entries, limit) = self.relaxation.proof(self.cutoff);
            self.domain.learn_from_proof(&mut entries, limit);
        }
        Ok(verdict)
    }

    /// Clauses are of use only where they are propagated.
    fn wants_to_learn(&mut self) -> bool {
        self.options.propagation == Propagation::Everywhere && self.domain.wants_to_learn()
    }

    /// Restricts column `j` as part of a look ahead, and solves within `iterations`.
    pub fn try_bounds(
        &mut self,
        j: usize,
        bounds: Bounds,
        iterations: u64,
    ) -> Result<Verdict, Ending> {
        if self.domain.restrict(j, bounds).and_then(|()| self.propagate()).is_err() {
            return Ok(Verdict::Hopeless);
        }
        self.solve(iterations)
    }

    /// Whether `value` is too far from an integer.
    #[inline]
    pub fn is_fractional(&self, value: f64) -> bool {
        // Adding and taking away this number rounds, without a call into the C library.
        const SHIFT: f64 = 1.5 / f64::EPSILON;
        let rounded =
            if value.abs() < SHIFT / 4.0 { (value + SHIFT) - SHIFT } else { value.round() };
        (value - rounded).abs() > self.options.integer_tolerance
    }
}
