//! The *second opinion*: plain branch and bound on relaxations that get all the checks of the LP
//! driver, exact arithmetic included. It is the first try at each independent part whose data are
//! ill-conditioned: there, a rounding error in a reduction or a cut can remove the only solution.

use crate::lp::{self, Ending};
use crate::mip::model::{Goal, Incumbent, Mip, Side};
use crate::mip::relaxation::CheckedSolver;
use crate::model::tolerances::ROUNDED_OBJECTIVE_FACTOR;
use crate::model::{Basis, Bounds, Part};
use crate::simplex::IterationCounter;

/// The budget of all searches together. Each node costs the number of its rows, columns and
/// nonzeros.
const BUDGET: usize = 50_000;

/// A part is searched only if the budget allows it this many nodes.
const LEAST_NODES: usize = 20;

/// The independent parts of `mip` that are `wanted` and small enough for the budget, smallest
/// first.
pub(crate) fn affordable_parts(mip: &Mip, wanted: impl Fn(&Mip) -> bool) -> Vec<Part> {
    let mut parts = mip.independent_parts();
    parts.retain(|part| {
        part.has_nonzeros() && part.size(&mip.lp) * LEAST_NODES <= BUDGET && wanted(&mip.part(part))
    });
    parts.sort_by_cached_key(|part| part.size(&mip.lp));
    parts
}

/// What the search of one part has found, and whether it has come to its end.
pub(crate) struct Finding {
    pub best: Option<Incumbent>,
    /// No closed node has a better point, even if the rounding errors of the data are allowed for.
    pub bound: f64,
    pub is_complete: bool,
}

/// Searches parts one after the other, on one budget.
pub(crate) struct Searcher {
    goal: Goal,
    budget_left: usize,
    node_limit: u64,
    pub nodes: u64,
}

impl Searcher {
    pub fn new(goal: Goal, node_limit: u64) -> Self {
        Self { goal, budget_left: BUDGET, node_limit, nodes: 0 }
    }

    pub fn search(&mut self, mip: &Mip, counter: &mut IterationCounter) -> Finding {
        let lp = &mip.lp;
        let mut finding = Finding { best: None, bound: f64::INFINITY, is_complete: false };
        let mut checked = CheckedSolver::new(lp, self.goal);
        let mut waiting = vec![(lp.cols.clone(), Basis::slack(lp))];
        while let Some((cols, basis)) = waiting.pop() {
            if self.budget_left < lp.size() || self.nodes >= self.node_limit {
                return finding;
            }
            (self.budget_left, self.nodes) = (self.budget_left - lp.size(), self.nodes + 1);
            checked.set_col_bounds(&cols);
            let solution = match checked.solve(&basis, &mut counter.watch) {
                Some(lp::Report {
                    ending: Ending::Optimal,
                    pending_review: None,
                    solution,
                    ..
                }) => solution,
                Some(lp::Report { ending: Ending::Infeasible, pending_review: None, .. }) => {
                    continue;
                }
                _ => return finding,
            };
            let x = &solution.values.col_value;
            let distance = |j: usize| (x[j] - x[j].round()).abs();
            let open = (0..x.len()).filter(|&j| mip.integer[j] && !cols[j].is_fixed());
            let farthest = open.max_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let rounded = feasible_point(mip, &solution);
            let point = match (&rounded, farthest) {
                (Some(point), _) if point.values == *x => rounded,
                (Some(point), _) => {
                    mip.complete(x, counter).filter(|it| it.objective < point.objective).or(rounded)
                }
                // Even a fixed column can miss its value by enough to open a switch with a "big M".
                (None, None) => mip.complete_leaf(x, counter),
                (None, Some(_)) => None,
            };
            let to_beat = finding.best.as_ref().map_or(f64::INFINITY, |best| best.objective);
            finding.best = point.filter(|point| point.objective < to_beat).or(finding.best);
            let is_as_good = |best: &Incumbent| {
                // These objectives are far more accurate than those of the main search.
                best.objective
                    <= solution.objective
                        + self.goal.tolerance(lp, best, None) / ROUNDED_OBJECTIVE_FACTOR
            };
            let Some(j) = farthest.filter(|_| !finding.best.as_ref().is_some_and(is_as_good))
            else {
                finding.bound = finding.bound.min(checked.least_objective(&solution, &mip.integer));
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

/// The point of `solution`, if it is feasible in `mip`. An unchanged point keeps the objective of
/// `solution`, which is more accurate than a sum over huge rounded values.
pub(crate) fn feasible_point(mip: &Mip, solution: &lp::BasicSolution) -> Option<Incumbent> {
    let x = &solution.values.col_value;
    mip.check_feasible(x).map(|point| match point.values == *x {
        true => Incumbent { objective: solution.objective, ..point },
        false => point,
    })
}

/// Fixes `part` of `mip` at `point`. Its rows become free, and its objective becomes a constant.
pub(crate) fn fix(mip: &mut Mip, part: &Part, point: &Incumbent) {
    part.rows.iter().for_each(|&i| mip.lp.rows[i] = Bounds::FREE);
    for (&j, &value) in part.cols.iter().zip(&point.values) {
        (mip.lp.cols[j], mip.lp.cost[j]) = (Bounds::new(value, value), 0.0);
    }
    mip.lp.offset += point.objective;
}
