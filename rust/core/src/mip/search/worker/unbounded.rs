//! Integer columns with a wide or unbounded range. Branching on them can follow a direction without
//! cost for ever, which is called *drifting* here. So the search takes the nodes near the root's
//! solution first, and abandons a node whose values are *remote*: so large that they have no digits
//! after the point. Once it drifts, it tries the problem in a better basis of the lattice.

use super::Worker;
use super::node::Exit;
use crate::mip::lattice::{Lattice, is_wide};
use crate::mip::model::technique::LATTICE;
use crate::mip::model::{Ending, Mip, Model, Options, Report, Selection};
use crate::mip::search::{Host, Limits, NodeId, RestartState, run_nested};
use crate::model::Bounds;
use crate::model::tolerances::FAR;
use crate::runtime::HasWatch;

/// A value is remote if it is at least `FAR`, and this many times the largest value at the root.
const ROOT_FACTOR: f64 = 1e4;

/// The *remoteness* of a node rises by one for every so many times that its path has restricted one
/// column and left its range wide.
const RESTRICTIONS_PER_REMOTENESS: usize = 8;

/// A search in a new basis may take as many nodes as the main search has processed, and at least
/// `LEAST_NODES`. The next one waits until the nodes have grown by the factor `GROWTH`.
const LEAST_NODES: u64 = 200;
const GROWTH: u64 = 4;

/// The arithmetic operations that finding the new basis may take, for each node that the search in
/// it may take.
const OPERATIONS_PER_NODE: u64 = 10_000;

pub(super) struct Drift {
    /// The integer columns that lack a bound.
    unbounded_cols: Vec<usize>,
    remote: f64,
    /// The root's solution.
    root: Vec<f64>,
    /// The columns that the branchings have followed outward.
    followed: Vec<usize>,
    /// The count of nodes from which a search in a new basis is due.
    next_try: u64,
}

impl Drift {
    pub fn new(model: &Model) -> Self {
        let lacks_bound =
            |&j: &usize| model.is_integer(j) && !model.lp.cols[j].without_far(FAR).is_boxed();
        let unbounded_cols = (0..model.lp.cols.len()).filter(lacks_bound).collect();
        Self {
            unbounded_cols,
            remote: f64::INFINITY,
            root: Vec::new(),
            followed: Vec::new(),
            next_try: 0,
        }
    }

    /// Takes note of the root's solution.
    pub fn begin(&mut self, x: &[f64]) {
        self.root = x.to_vec();
        self.remote = x.iter().fold(FAR, |remote, value| remote.max(ROOT_FACTOR * value.abs()));
    }

    /// A column that lacks a bound and has a remote value in `x`, if there is one.
    pub fn remote_col(&self, x: &[f64]) -> Option<usize> {
        self.unbounded_cols.iter().copied().find(|&j| x[j].abs() >= self.remote)
    }

    /// Takes note that the branchings have followed `col` outward.
    pub fn note(&mut self, col: usize) {
        if !self.followed.contains(&col) {
            self.followed.push(col);
        }
    }
}

impl Worker {
    /// The remoteness that the current node `id` would get from restricting `col` to `bounds`.
    pub(super) fn remoteness(&self, id: NodeId, col: usize, bounds: Bounds) -> u32 {
        let stays_wide = is_wide(self.node.domain.bounds()[col].intersection(bounds));
        if stays_wide {
            (self.tree.restrictions_on(id, col) / RESTRICTIONS_PER_REMOTENESS) as u32
        } else {
            0
        }
    }

    /// Abandons the current node if its solution is remote.
    pub(super) fn abandon_if_remote(&mut self, id: NodeId) -> Result<(), Exit> {
        let Some(col) = self.safeguards.drift.remote_col(&self.node.x) else { return Ok(()) };
        let abandoned = &mut self.known.extra_bounds.abandoned;
        *abandoned = abandoned.min(self.tree.node(id).bound);
        self.safeguards.drift.note(col);
        Err(Exit::Abandoned)
    }

    /// Tries the problem in a new basis, if the search has drifted and the next try is due.
    pub(super) fn search_lattice(&mut self, host: &mut Host) -> Result<(), Ending> {
        let drift = &self.safeguards.drift;
        if !drift.followed.is_empty() && self.known.nodes >= drift.next_try {
            self.search_in_new_basis(host)?;
        }
        Ok(())
    }

    /// Before the worker's last node is left, searches in a new basis for what the abandoned nodes
    /// may hold. It tries again with more nodes as long as the node limit is what ends a try.
    pub(super) fn search_abandoned(&mut self, host: &mut Host) -> Result<(), Ending> {
        // Only a worker that has followed columns outward knows which of them to change.
        let is_due = self.tree.active_count() == 1 && !self.safeguards.drift.followed.is_empty();
        while is_due
            && self.known.quota > 0
            && self.known.extra_bounds.has_abandoned_below(self.node.cutoff)
            && self.known.extra_bounds.abandoned < f64::INFINITY
            && self.search_in_new_basis(host)?
        {}
        Ok(())
    }

    /// Solves the problem in a basis in which the tree is finite. That gives a bound for all nodes,
    /// and as a rule a solution which meets it. Returns whether a node limit has cut the search
    /// short.
    fn search_in_new_basis(&mut self, host: &mut Host) -> Result<bool, Ending> {
        if !self.instance.limits.may_change_basis || !self.instance.options.allows(LATTICE) {
            return Ok(false);
        }
        let (nodes, mut is_cut_short) = (self.known.nodes.max(LEAST_NODES), false);
        if let Some(lattice) = host.measure(LATTICE, |host| self.find_lattice(nodes, host)) {
            let relaxation = lattice.relaxation();
            let report = self.search_nested(relaxation.clone(), nodes, host)?;
            is_cut_short = report.ending == Ending::NodeLimit;
            if lattice.is_accurate && (is_cut_short || report.ending == Ending::Complete) {
                let goal = self.instance.limits.goal.for_parts(1);
                let noise =
                    report.incumbent.as_ref().map(|best| goal.uncertainty(&relaxation.lp, best));
                self.raise_floor(report.bound - noise.unwrap_or(0.0));
            }
            if let Some(relaxed) = report.incumbent {
                let report = self.search_nested(lattice.around(&relaxed.values), nodes, host)?;
                is_cut_short |= report.ending == Ending::NodeLimit;
                if let Some(whole) = report.incumbent {
                    self.submit(&lattice.point(&whole.values), LATTICE, host)?;
                }
            }
        }
        self.safeguards.drift.next_try = GROWTH * self.known.nodes.max(nodes);
        self.check_gap(host).map(|()| is_cut_short)
    }

    /// A new basis for the columns that the branchings have followed outward, if finding it is
    /// cheap enough for a search of so many `nodes`.
    fn find_lattice(&self, nodes: u64, host: &mut Host) -> Option<Lattice> {
        // Only the lazy rows of level zero are known to hold at every node. The new basis has no
        // switches, which makes it a relaxation.
        let lazy = self.lazy_rows().filter(|row| row.level == 0);
        let mut mip = self.instance.model.plain();
        mip.lp = mip.lp.with_rows(lazy.map(|row| (&row.entries[..], row.bounds)));
        let Drift { root, followed, .. } = &self.safeguards.drift;
        Lattice::find(&mip, root, followed, OPERATIONS_PER_NODE * nodes, host.counter)
    }

    /// Takes note that no solution below the cutoff lies below `floor`.
    pub(super) fn raise_floor(&mut self, floor: f64) {
        self.known.extra_bounds.floor = self.known.extra_bounds.floor.max(floor);
        if floor == f64::INFINITY {
            self.node.cutoff = f64::NEG_INFINITY;
        }
    }

    /// Searches `mip` for a point below the cutoff, within `nodes`, which count as this search's
    /// own.
    fn search_nested(&mut self, mip: Mip, nodes: u64, host: &mut Host) -> Result<Report, Ending> {
        self.search_as(LATTICE, mip, (nodes, u64::MAX), host)
    }

    /// The same for any `technique`, and until the work clock reads `work`.
    pub(super) fn search_as(
        &mut self,
        technique: &'static str,
        mip: Mip,
        (nodes, work): (u64, u64),
        host: &mut Host,
    ) -> Result<Report, Ending> {
        let limits = Limits {
            work,
            cutoff: self.node.cutoff,
            nodes: nodes.min(self.known.quota),
            may_change_basis: false,
            ..Limits::of(self.instance.limits.goal.for_parts(1))
        };
        // This rule takes the nodes of least remoteness first, without which the search might not
        // end.
        let options = Options {
            selection: Selection::BestEstimate,
            ..self.instance.options.for_subproblem()
        };
        let report = host.counter.measure(technique, |counter| {
            run_nested(mip, RestartState::default(), &options, limits, counter)
        });
        self.count_nodes(report.nodes);
        host.counter.watch.check()?;
        Ok(report)
    }
}
