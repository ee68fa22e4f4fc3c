//! The loop over the nodes, and the state that all parts of a search share.

mod consult;
mod incumbent;
mod node;
mod path;
mod root;
mod selection;
mod witness;

use std::time::Duration;

use super::branching::Pseudocosts;
use super::domain::Domain;
use super::heuristics::Schedule;
use super::relaxation::{Relaxation, Verdict};
use super::tree::Node;
use super::{
    Callback, Ending, Incumbent, Model, NodeId, Options, Reduction, Report, Tree, relative_gap,
};
use crate::model::{Basis, Bounds};
use crate::monitor::{Event, SearchProgress, Stop};
use crate::random::Random;
use crate::simplex::{Checkpoint, Pace};
use path::Path;
use root::RootDuals;

/// What bounds the search of a smaller problem for a heuristic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    /// Only a solution below this is of use.
    pub cutoff: f64,
    pub nodes: u64,
    /// The count of iterations at which to end.
    pub iterations: u64,
}

impl Limits {
    pub const NONE: Self = Self { cutoff: f64::INFINITY, nodes: u64::MAX, iterations: u64::MAX };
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
    pub pace: &'a mut Pace<'w>,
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
    pub nodes: u64,
    /// The iterations spent on the nodes' own relaxations, which other budgets follow.
    pub node_iterations: u64,
    /// The iterations of the first relaxation.
    pub root_iterations: u64,
    reduction: &'a Reduction<'a>,
    incumbent: Option<Incumbent>,
    callback: Option<&'a mut dyn Callback>,
    path: Path,
    root: RootDuals,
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
        basis: Option<&Basis>,
        options: &'a Options,
        limits: Limits,
        pace: &'a mut Pace<'w>,
        callback: Option<&'a mut dyn Callback>,
    ) -> Self {
        let cols = model.lp.cols.len();
        Self {
            model,
            options,
            limits,
            pace,
            tree: Tree::default(),
            domain: Domain::new(model),
            relaxation: Relaxation::new(model, basis),
            pseudocosts: Pseudocosts::new(cols),
            schedule: Schedule::default(),
            random: Random::default(),
            x: vec![0.0; cols],
            objective: f64::NEG_INFINITY,
            fractional: Vec::new(),
            best: None,
            cutoff: limits.cutoff,
            nodes: 0,
            node_iterations: 0,
            root_iterations: 0,
            reduction,
            incumbent: None,
            callback,
            path: Path::default(),
            root: RootDuals::default(),
            next_report: Duration::ZERO,
            witness_lost_by: None,
        }
    }

    pub fn run(mut self) -> Report {
        self.tree.add(Node { bound: f64::NEG_INFINITY, ..Node::default() });
        let ending = self.explore().err().unwrap_or(Ending::Complete);
        self.report(false);
        let bound =
            self.incumbent.iter().fold(self.bound(), |bound, best| bound.min(best.objective));
        let (iterations, nodes) = (self.pace.iterations(), self.nodes);
        Report {
            ending,
            incumbent: self.incumbent,
            bound,
            iterations,
            nodes,
            witness_lost_by: self.witness_lost_by,
        }
    }

    fn explore(&mut self) -> Result<(), Ending> {
        let mut next = None;
        while self.tree.active_count() > 0 {
            self.check_progress()?;
            if self.nodes >= self.limits.nodes || self.pace.iterations() >= self.limits.iterations {
                return Err(Ending::Terminated);
            }
            let node = match next.filter(|&child| self.tree.contains(child)) {
                Some(child) => child,
                None => self.select()?,
            };
            self.tree.enter(node);
            self.nodes += 1;
            next = self.process(node)?;
            self.tree.leave();
            self.tree.prune(self.cutoff);
        }
        Ok(())
    }

    /// Reports if that is due, and ends the search if the time is up or the gap is closed.
    fn check_progress(&mut self) -> Result<(), Ending> {
        if self.options.report_interval.is_some() && self.pace.watch.elapsed() >= self.next_report {
            self.report(false);
        }
        self.pace.watch.check()?;
        let gap = |best: &Incumbent| relative_gap(best.objective, self.bound());
        if self.options.gap > 0.0
            && self.incumbent.as_ref().is_some_and(|best| gap(best) <= self.options.gap)
        {
            return Err(Ending::GapReached);
        }
        Ok(())
    }

    /// The least bound of an active node.
    pub fn bound(&self) -> f64 {
        self.tree.best().map_or(f64::INFINITY, |node| self.tree.bound(node))
    }

    /// The current node, while there is one.
    fn current(&self) -> NodeId {
        self.tree.current().expect("a node is being processed")
    }

    /// The current node's distance from the root.
    pub fn level(&self) -> u32 {
        self.tree.level(self.current())
    }

    /// Whether this is a heuristic's search of a smaller problem.
    pub fn is_inner(&self) -> bool {
        self.limits.nodes < u64::MAX
    }

    /// Whether rows that the search does not know may make a point infeasible.
    pub fn has_callback(&self) -> bool {
        self.callback.is_some()
    }

    fn report(&mut self, improved: bool) {
        let Some(interval) = self.options.report_interval else { return };
        self.next_report = self.pace.watch.elapsed().saturating_add(interval);
        let progress = SearchProgress {
            iterations: self.pace.iterations(),
            incumbent: self.incumbent.as_ref().map(|best| best.objective),
            bound: self.bound(),
            active: self.tree.active_count(),
            fathomed: self.tree.created_count() - self.tree.node_count() as u64,
            improved,
        };
        self.pace.watch.report(Event::Search(progress));
    }

    /// Remembers the current node's state before a look ahead.
    pub fn bookmark(&mut self) -> Bookmark {
        self.relaxation.follow(&mut self.domain);
        Bookmark { mark: self.domain.mark(), checkpoint: self.relaxation.engine.checkpoint() }
    }

    pub fn return_to(&mut self, bookmark: &Bookmark) {
        self.domain.backtrack(bookmark.mark);
        self.relaxation.return_to(&mut self.domain, &bookmark.checkpoint);
    }

    /// Solves the relaxation under the domain's bounds, within `iterations`.
    pub fn solve(&mut self, iterations: u64) -> Result<Verdict, Ending> {
        self.relaxation.follow(&mut self.domain);
        Ok(self.relaxation.solve(self.cutoff, iterations, self.pace)?)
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
        (value - value.round_ties_even()).abs() > self.options.integer_tolerance
    }
}
