//! A column is fixed at its lower bound if another can take over its work: one that costs no more,
//! serves every row at least as well, and has no upper bound that could stop it. Signatures rule
//! out most pairs unseen (Gamrath, Koch, Martin, Miltenberger and Weninger, "Progress in presolving
//! for mixed integer programming", 2015).
//!
//! With integer columns an upper bound does no harm if, with the other column there, the first must
//! lie at its lower bound or is not needed.

use super::fixed_col;
use crate::model::Status;
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::runtime::Watch;
use crate::runtime::random::mix;
use crate::sparse::Link;

/// In a linear program with fewer columns than this for each row, such pairs are rare.
const COLS_PER_ROW: usize = 3;

/// The search may look at one candidate for each nonzero, and at this many more for each nonzero
/// that it removes. That is a part of what such a nonzero would cost a solve.
const REWARD: usize = 200;

/// A search tree gains this many times as much from a smaller problem as one solve does.
const TREE_FACTOR: usize = 10;

/// One bit for each row in which a column helps, and one for each in which it harms. In a row with
/// two sides it does both.
#[derive(Clone, Copy, Default)]
struct Signature {
    helps: u64,
    harms: u64,
    /// The cost; infinite if an upper bound keeps the column from taking over anything.
    cost: f64,
}

struct Search {
    /// For each row, the sign of the entries that help to meet it; zero if it has two sides.
    signs: Vec<f64>,
    signatures: Vec<Signature>,
    /// By row, the column that is being examined; zero elsewhere.
    examined: Vec<f64>,
    steps: usize,
}

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    let cols = workspace.unpinned_cols();
    let is_narrow = cols.len() < COLS_PER_ROW * (workspace.size() - cols.len());
    if is_narrow && !workspace.is_mixed_integer() {
        return Ok(());
    }
    let factor = if workspace.is_mixed_integer() { TREE_FACTOR } else { 1 };
    let mut search = Search::new(workspace, &cols);
    let mut budget = factor * workspace.matrix().nonzeros();
    for col in watch.paced(cols) {
        if search.steps >= budget {
            break;
        }
        let bounds = workspace.col_bounds(col);
        let can_rest = bounds.lower == 0.0 || (workspace.is_mixed_integer() && bounds.has_lower());
        if can_rest && search.is_dominated(workspace, col) {
            budget += factor * REWARD * workspace.col(col).len();
            fixed_col::fix(workspace, col, Status::Lower);
        }
    }
    watch.spend(search.steps);
    Ok(())
}

impl Search {
    fn new(workspace: &Workspace, cols: &[usize]) -> Self {
        let matrix = workspace.matrix();
        let sign = |i| {
            let bounds = workspace.row_bounds(i);
            f64::from(i8::from(bounds.has_lower()) - i8::from(bounds.has_upper()))
        };
        let signs: Vec<f64> = (0..matrix.num_rows()).map(sign).collect();
        let mut signatures = vec![Signature::default(); matrix.num_cols()];
        for &j in cols {
            let signature = &mut signatures[j];
            for e in workspace.col(j) {
                let (help, place) = (signs[e.index()] * e.value(), mix(e.index() as u64) % 64);
                signature.helps |= u64::from(help >= 0.0) << place;
                signature.harms |= u64::from(help <= 0.0) << place;
            }
            let is_limited = workspace.col_bounds(j).has_upper() && !workspace.is_mixed_integer();
            signature.cost = if is_limited { f64::INFINITY } else { workspace.cost(j) };
        }
        Self { examined: vec![0.0; signs.len()], signs, signatures, steps: 0 }
    }

    /// Whether only a column with an entry in the row of `e` can take over from that of `e`.
    fn is_needed(&self, e: &Link) -> bool {
        self.signs[e.index()] * e.value() >= 0.0
    }

    fn is_dominated(&mut self, workspace: &Workspace, col: usize) -> bool {
        let (entries, own, cost) = (workspace.col(col), self.signatures[col], workspace.cost(col));
        let needed = || entries.iter().filter(|e| self.is_needed(e));
        let Some(row) = needed().map(|e| workspace.row(e.index())).min_by_key(|row| row.len())
        else {
            return false;
        };
        let needs = needed().count();
        entries.iter().for_each(|e| self.examined[e.index()] = e.value());
        let mut steps = 0;
        let is_dominated = row.iter().map(|e| e.index()).any(|other| {
            let Signature { helps, harms, cost: other_cost } = self.signatures[other];
            let is_candidate =
                ((own.helps & !helps | harms & !own.harms) == 0) & (other_cost <= cost);
            steps += 1;
            is_candidate && other != col && {
                steps += workspace.col(other).len();
                self.serves_as_well(workspace.col(other), needs)
                    && self.can_take_over(workspace, other, col)
            }
        });
        entries.iter().for_each(|e| self.examined[e.index()] = 0.0);
        self.steps += steps;
        is_dominated
    }

    /// Whether neither the kind nor the upper bound of `other` keeps it from replacing `col`.
    fn can_take_over(&self, workspace: &Workspace, other: usize, col: usize) -> bool {
        let (bounds, is_integer) = (workspace.col_bounds(other), workspace.is_integer(other));
        if workspace.is_pinned(other) || (is_integer && !workspace.is_integer(col)) {
            return false;
        } else if !bounds.is_boxed() {
            return !bounds.has_upper();
        }
        let (mut needs, mut excludes) =
            (workspace.col(col).iter().filter(|e| self.is_needed(e)).count(), false);
        for e in workspace.col(other).iter().filter(|e| self.examined[e.index()] != 0.0) {
            let Some(activity) = workspace.accurate_activity(e.index()) else { continue };
            let sign = e.value().signum();
            let (sides, own) =
                (workspace.row_bounds(e.index()).times(sign), sign * self.examined[e.index()]);
            let least = activity.range().times(sign).lower
                + e.value().abs() * (bounds.upper - bounds.lower);
            needs -= usize::from(own > 0.0 && !sides.has_upper() && at_most(sides.lower, least));
            excludes |= own > 0.0
                && is_integer
                && workspace.clearly_exceeds(least + own, sides.upper + workspace.tolerance());
        }
        excludes || (needs == 0 && workspace.cost(col) >= 0.0)
    }

    /// Whether a column with `entries` serves as well as the examined one, which `needs` so many
    /// rows.
    fn serves_as_well(&self, entries: &[Link], needs: usize) -> bool {
        let mut met = 0;
        entries.iter().all(|e| {
            let (sign, own) = (self.signs[e.index()], self.examined[e.index()]);
            met += usize::from(own != 0.0 && sign * own >= 0.0);
            if sign == 0.0 { e.value() == own } else { sign * e.value() >= sign * own }
        }) && met == needs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presolve::rules::fixture::{INF, after};

    /// The first column covers both rows, and costs less than the second, but more than the third.
    #[test]
    fn a_set_that_a_cheaper_one_contains_is_never_chosen() {
        let rows = [(1.0, [1.0, 1.0, 0.0], INF), (1.0, [1.0, 0.0, 1.0], INF)];
        let cols = [2.0, 3.0, 1.0].map(|cost| (cost, 1.0, true));
        assert_eq!(after(apply, &rows, cols).1, [Some(1.0), None, Some(1.0)]);
    }
}
