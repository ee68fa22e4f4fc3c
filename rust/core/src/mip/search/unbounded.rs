//! Integer columns with a wide range, or none. Branching on them can follow a direction without cost
//! for ever. So the search takes the nodes near the root's solution first, stops at values that have
//! no digits after the point, and, once it drifts, tries the problem in a better basis of the lattice.

use super::{Legacy, Limits, Search};
use crate::mip::lattice::{Lattice, is_wide};
use crate::mip::reduction::Reduction;
use crate::mip::{Ending, Mip, Model, NodeId, Options, Origin, Report, Selection, driver};
use crate::model::Bounds;
use crate::model::tolerances::FAR;

/// A value is remote if it is far, and this many times the largest at the root.
const ROOT_FACTOR: f64 = 1e4;

/// A node is one step more remote for every so many times that its path has restricted one column and
/// left it wide.
const PATIENCE: usize = 8;

/// A search in a new basis may take as many nodes as the tree has, and at least so many. The next one
/// waits until the nodes have grown by this factor.
const LEAST_NODES: u64 = 200;
const GROWTH: u64 = 4;

/// The operations for finding that basis, for each of those nodes.
const WORK_PER_NODE: u64 = 10_000;

pub(super) struct Drift {
    /// The integer columns that lack a bound.
    open: Vec<usize>,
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
        let is_open =
            |&j: &usize| model.is_integer(j) && !model.lp.cols[j].without_far(FAR).is_boxed();
        let open = (0..model.lp.cols.len()).filter(is_open).collect();
        Self { open, remote: f64::INFINITY, root: Vec::new(), followed: Vec::new(), next_try: 0 }
    }

    /// Takes note of the root's solution.
    pub fn begin(&mut self, x: &[f64]) {
        self.root = x.to_vec();
        self.remote = x.iter().fold(FAR, |remote, value| remote.max(ROOT_FACTOR * value.abs()));
    }

    /// A column that lacks a bound and has a remote value in `x`, if there is one.
    pub fn remote_col(&self, x: &[f64]) -> Option<usize> {
        self.open.iter().copied().find(|&j| x[j].abs() >= self.remote)
    }

    /// Takes note that the branchings have followed `col` outward.
    pub fn note(&mut self, col: usize) {
        if !self.followed.contains(&col) {
            self.followed.push(col);
        }
    }
}

impl Search<'_, '_> {
    /// How remote restricting `col` to `bounds` would make the current `node`.
    pub(super) fn remoteness(&self, node: NodeId, col: usize, bounds: Bounds) -> u32 {
        let stays_wide = is_wide(self.domain.bounds()[col].intersection(bounds));
        if stays_wide { (self.tree.restrictions_on(node, col) / PATIENCE) as u32 } else { 0 }
    }

    /// If the search drifts and that is due, tries the problem in a new basis.
    pub(super) fn search_lattice(&mut self) -> Result<(), Ending> {
        if !self.drift.followed.is_empty() && self.nodes >= self.drift.next_try {
            self.search_in_new_basis()?;
        }
        Ok(())
    }

    /// Before the last node goes, searches what the given-up ones hold, for as long as that gets on.
    pub(super) fn search_given_up(&mut self) -> Result<(), Ending> {
        let is_promising = |search: &Self| search.given_up.max(search.floor) <= search.cutoff;
        if self.tree.active_count() == 1 && self.given_up < f64::INFINITY {
            while is_promising(self) && self.search_in_new_basis()? {
                if self.nodes_left() == 0 {
                    return Err(Ending::NodeLimit);
                }
            }
        }
        Ok(())
    }

    /// Solves the problem in a basis in which the tree is finite. That gives a bound for all nodes, and
    /// as a rule a solution which meets it. Returns whether more nodes would get further.
    fn search_in_new_basis(&mut self) -> Result<bool, Ending> {
        if !self.limits.may_change_basis {
            return Ok(false);
        }
        let (nodes, mut is_cut_short) = (self.nodes.max(LEAST_NODES), false);
        // Only the lazy rows of the root are known to hold at every node.
        let added = self.relaxation.added().iter();
        let lazy = added.filter(|row| row.origin == Origin::Lazy && row.level == 0);
        let mut mip = self.model.plain();
        mip.lp = mip.lp.with_rows(lazy.map(|row| (&row.entries[..], row.bounds)));
        let Drift { root, followed, .. } = &self.drift;
        if let Some(lattice) =
            Lattice::find(&mip, root, followed, WORK_PER_NODE * nodes, self.counter)
        {
            let relaxation = lattice.relaxation();
            let report = self.search_part(&relaxation, nodes)?;
            is_cut_short = report.ending == Ending::NodeLimit;
            if lattice.is_accurate && (is_cut_short || report.ending == Ending::Complete) {
                let goal = self.limits.goal.for_parts(1);
                let noise =
                    report.incumbent.as_ref().map(|best| goal.uncertainty(&relaxation.lp, best));
                self.raise_floor(report.bound - noise.unwrap_or(0.0));
            }
            if let Some(relaxed) = report.incumbent {
                let report = self.search_part(&lattice.around(&relaxed.values), nodes)?;
                is_cut_short |= report.ending == Ending::NodeLimit;
                report
                    .incumbent
                    .map(|whole| self.offer(&lattice.point(&whole.values)))
                    .transpose()?;
            }
        }
        self.drift.next_try = GROWTH * self.nodes.max(nodes);
        self.check_gap().map(|()| is_cut_short)
    }

    /// Searches `mip` for a point below the cutoff, within `nodes`, which count as this search's own.
    fn search_part(&mut self, mip: &Mip, nodes: u64) -> Result<Report, Ending> {
        let limits = Limits {
            cutoff: self.cutoff,
            nodes: nodes.min(self.nodes_left()),
            may_change_basis: false,
            ..Limits::of(self.limits.goal.for_parts(1))
        };
        // The order of the nodes is what makes this search end.
        let options =
            Options { selection: Selection::BestEstimate, ..self.options.for_subproblem() };
        let report = driver::run(
            Reduction::none(mip),
            Legacy::default(),
            &options,
            limits,
            self.counter,
            None,
        );
        self.nodes += report.nodes;
        self.counter.watch.check()?;
        Ok(report)
    }
}
