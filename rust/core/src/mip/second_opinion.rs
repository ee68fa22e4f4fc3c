//! Plain branch and bound on relaxations that get all the checks of the LP driver, exact arithmetic
//! included. It is the first try at each independent part whose data are ill-conditioned: there, a
//! rounding error in a reduction or a cut can remove the only solution.

use super::goal::{DISAGREEMENT, Goal};
use super::{Incumbent, Mip, Side};
use crate::lp::exact;
use crate::lp::{self, BasisSource, Ending, Solver, Start};
use crate::model::{Basis, Bounds, Lp, Part};
use crate::runtime::{Silenced, Watch};
use crate::simplex::IterationCounter;

/// The nodes times the rows, columns and nonzeros that the searches may go through together.
const WORK: usize = 50_000;

/// A part is searched only if that work allows it this many nodes.
const LEAST_NODES: usize = 20;

/// Solves a relaxation as `glp_simplex` would. Its costs are in the caller's unit, in which they may be
/// the short decimals that exact arithmetic looks for.
pub(super) struct CheckedSolver {
    solver: Solver,
    unit: f64,
}

impl CheckedSolver {
    pub fn new(lp: &Lp, goal: Goal) -> Self {
        let unit = goal.unit();
        let (cost, offset) = (lp.cost.iter().map(|cost| cost * unit).collect(), lp.offset * unit);
        Self { solver: Solver::new(Lp { cost, offset, ..lp.clone() }), unit }
    }

    /// Solves from `basis`. Of the solution, the duals stay in the caller's unit.
    pub fn solve(&mut self, basis: &Basis, watch: &mut Watch) -> Option<lp::Report> {
        let start = Start { basis, source: BasisSource::Untouched, scaling: None };
        let report =
            self.solver.solve(start, &lp::Options::default(), &mut Silenced(watch)).ok()?;
        let mut report = exact::review(self.solver.lp(), report, u64::MAX, watch);
        report.solution.objective /= self.unit;
        Some(report)
    }
}

/// The independent parts of `mip` that such a search can afford, smallest first, of those that are
/// `wanted`.
pub(super) fn affordable_parts(mip: &Mip, wanted: impl Fn(&Mip) -> bool) -> Vec<Part> {
    let mut parts = Part::split(&mip.lp);
    parts.retain(|part| {
        part.has_nonzeros() && part.size(&mip.lp) * LEAST_NODES <= WORK && wanted(&mip.part(part))
    });
    parts.sort_by_cached_key(|part| part.size(&mip.lp));
    parts
}

/// Whether the data of `mip` call for this search. A "big M" does not: the main search knows it.
pub(super) fn is_ill_conditioned(mip: &Mip) -> bool {
    lp::is_ill_conditioned(&mip.lp, |j| !mip.is_binary(j))
}

/// What the search of one part has found, and whether it has come to its end.
#[derive(Default)]
pub(super) struct Finding {
    pub best: Option<Incumbent>,
    pub is_complete: bool,
}

/// Searches parts one after the other, on one budget.
pub(super) struct Searcher {
    goal: Goal,
    work_left: usize,
    node_limit: u64,
    pub nodes: u64,
}

impl Searcher {
    pub fn new(goal: Goal, node_limit: u64) -> Self {
        Self { goal, work_left: WORK, node_limit, nodes: 0 }
    }

    pub fn search(&mut self, mip: &Mip, counter: &mut IterationCounter) -> Finding {
        let (lp, mut finding) = (&mip.lp, Finding::default());
        let mut checked = CheckedSolver::new(lp, self.goal);
        let mut waiting = vec![(lp.cols.clone(), Basis::slack(lp))];
        while let Some((cols, basis)) = waiting.pop() {
            if self.work_left < lp.size() || self.nodes >= self.node_limit {
                return finding;
            }
            (self.work_left, self.nodes) = (self.work_left - lp.size(), self.nodes + 1);
            checked.solver.vectors_mut().cols.copy_from_slice(&cols);
            let solution = match checked.solve(&basis, &mut counter.watch) {
                Some(lp::Report { ending: Ending::Optimal, doubt: None, solution, .. }) => solution,
                Some(lp::Report { ending: Ending::Infeasible, doubt: None, .. }) => continue,
                _ => return finding,
            };
            let x = &solution.values.col_value;
            let distance = |j: usize| (x[j] - x[j].round()).abs();
            let open = (0..x.len()).filter(|&j| mip.integer[j] && !cols[j].is_fixed());
            let farthest = open.max_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            // Even a fixed column can miss its value by enough to open a switch with a "big M".
            let completed = || farthest.is_none().then(|| mip.complete_leaf(x, counter)).flatten();
            let to_beat = finding.best.as_ref().map_or(f64::INFINITY, |best| best.objective);
            let point = admitted(mip, &solution).or_else(completed);
            finding.best = point.filter(|point| point.objective < to_beat).or(finding.best);
            let is_as_good = |best: &Incumbent| {
                // These objectives are far more accurate than those of the main search.
                best.objective
                    <= solution.objective + self.goal.tolerance(lp, best, None) / DISAGREEMENT
            };
            let Some(j) = farthest.filter(|_| !finding.best.as_ref().is_some_and(is_as_good))
            else {
                continue;
            };
            let split = x[j].floor().min(cols[j].upper - 1.0).max(cols[j].lower);
            let nearer = if x[j] - split < 0.5 { Side::Down } else { Side::Up };
            for side in [nearer.other(), nearer] {
                let mut cols = cols.clone();
                cols[j] = cols[j].intersection(side.bounds(split));
                waiting.push((cols, solution.basis.clone()));
            }
        }
        Finding { is_complete: counter.watch.check().is_ok(), ..finding }
    }
}

/// The point of `solution`, if `mip` admits it. A sum over the rounded values of a vertex far out
/// would spoil its exact objective.
pub(super) fn admitted(mip: &Mip, solution: &lp::BasicSolution) -> Option<Incumbent> {
    let x = &solution.values.col_value;
    mip.admit(x).map(|point| match point.values == *x {
        true => Incumbent { objective: solution.objective, ..point },
        false => point,
    })
}

/// Fixes `part` of `mip` at `point`. Its rows go, and its objective becomes a constant.
pub(super) fn fix(mip: &mut Mip, part: &Part, point: &Incumbent) {
    part.rows.iter().for_each(|&i| mip.lp.rows[i] = Bounds::FREE);
    for (&j, &value) in part.cols.iter().zip(&point.values) {
        (mip.lp.cols[j], mip.lp.cost[j]) = (Bounds::new(value, value), 0.0);
    }
    mip.lp.offset += point.objective;
}
