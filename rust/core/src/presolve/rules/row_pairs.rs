//! Two rows that agree, up to a factor, on most of the shorter one (Achterberg and others, 2020,
//! sections 5.1 to 5.4). Their difference lacks the common part. It may show that the longer row is
//! redundant, or bound an integer column; and if the shorter row is an equation, it is a sparser
//! form of the longer one. Only rows of small whole numbers take part, so the difference is exact.

use crate::model::{Activity, Bounds};
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::runtime::Watch;
use crate::sparse::{Entry, SparseSum};

/// The search may visit this many entries for each nonzero, and this many more for each nonzero
/// that it removes.
const VISITS_PER_NONZERO: usize = 15;
const REWARD: usize = 500;
const VISIT_WORK: usize = 3;

/// The largest coefficient of a row that takes part.
const MAX_COEFFICIENT: f64 = 1e4;

/// A difference replaces a row only if it has so many fewer entries for each that it gains. Sparse
/// rows of ones are worth more to propagation than a slightly shorter row of mixed signs.
const SAVED_PER_NEW_ENTRY: usize = 4;

/// The candidates for a row are those that share one of this many of its shortest columns.
const KEY_COLS: usize = 2;

struct Search {
    /// For each row, a bit for each of its columns; zero if it takes no part.
    signatures: Vec<u128>,
    /// By column, the shorter row; zero elsewhere.
    short: Vec<f64>,
    difference: SparseSum,
    visits: usize,
    budget: usize,
}

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if !workspace.is_mixed_integer() {
        return Ok(());
    }
    let (matrix, mut rows) = (workspace.matrix(), workspace.remaining_rows());
    let mut search = Search {
        signatures: (0..matrix.num_rows()).map(|i| signature(workspace, i)).collect(),
        short: vec![0.0; matrix.num_cols()],
        difference: SparseSum::new(matrix.num_cols()),
        visits: 0,
        budget: VISITS_PER_NONZERO * matrix.nonzeros(),
    };
    rows.sort_by_key(|&i| (!workspace.row_bounds(i).is_fixed(), workspace.row(i).len()));
    for row in watch.paced(rows) {
        if search.visits > search.budget {
            break;
        }
        if search.signatures[row] != 0 && workspace.row(row).len() > 1 {
            search.compare_with_longer(workspace, row);
        }
    }
    watch.spend(VISIT_WORK * search.visits);
    Ok(())
}

fn signature(workspace: &Workspace, row: usize) -> u128 {
    let bits = workspace.row(row).iter().try_fold(0, |bits, e| {
        let is_plain =
            e.value().abs() <= MAX_COEFFICIENT && crate::model::floor(e.value()) == e.value();
        is_plain.then(|| bits | 1 << (crate::runtime::random::mix(e.index() as u64) % 128))
    });
    bits.filter(|_| workspace.accurate_activity(row).is_some()).unwrap_or(0)
}

impl Search {
    fn compare_with_longer(&mut self, workspace: &mut Workspace, short: usize) {
        let mut entries: Vec<Entry> = workspace.row(short).iter().map(|e| e.entry()).collect();
        entries.select_nth_unstable_by_key(KEY_COLS - 1, |e| workspace.col(e.index()).len());
        let (own, allowed) = (self.signatures[short], entries.len() / (SAVED_PER_NEW_ENTRY + 1));
        let mut candidates = Vec::new();
        for key in &entries[..KEY_COLS.min(allowed + 1)] {
            self.visits += workspace.col(key.index()).len();
            for e in workspace.col(key.index()).iter().filter(|e| e.index() != short) {
                let factor = e.value() / key.value();
                let is_near = (own & !self.signatures[e.index()]).count_ones() as usize <= allowed;
                if is_near
                    && factor.fract() == 0.0
                    && workspace.row(e.index()).len() >= entries.len()
                {
                    candidates.push((e.index(), factor));
                }
            }
        }
        candidates.sort_by_key(|candidate| candidate.0);
        candidates.dedup_by_key(|candidate| candidate.0);
        entries.iter().for_each(|e| self.short[e.index()] = e.value());
        for (long, factor) in candidates {
            if self.visits > self.budget || self.signatures[long] == 0 {
                continue;
            }
            let row = workspace.row(long);
            self.visits += 1 + row.len() / 2;
            let common = row.iter().filter(|e| e.value() == factor * self.short[e.index()]).count();
            if common + allowed >= entries.len() {
                self.use_pair(workspace, short, long, factor);
            }
        }
        entries.iter().for_each(|e| self.short[e.index()] = 0.0);
    }

    /// Row `long` agrees with `factor` times row `short` on most of that.
    fn use_pair(&mut self, workspace: &mut Workspace, short: usize, long: usize, factor: f64) {
        let (part, sides) = (workspace.row_bounds(short).times(factor), workspace.row_bounds(long));
        let (before, saved) = (workspace.row(long).len(), workspace.row(short).len());
        self.visits += 3 * before;
        if part.is_fixed() && part.lower.fract() == 0.0 {
            workspace.add_equation(long, -factor, short, usize::MAX);
            (self.signatures[long], self.budget) =
                (signature(workspace, long), self.budget + REWARD * saved);
            return;
        }
        self.difference.clear();
        workspace.row(long).iter().for_each(|e| self.difference.add(e.index(), e.value()));
        workspace
            .row(short)
            .iter()
            .for_each(|e| self.difference.add(e.index(), -factor * e.value()));
        let terms = || self.difference.entries().filter(|e| e.value() != 0.0);
        let rest = Activity::of(terms().map(|e| workspace.col_bounds(e.index()).times(e.value())));
        let reach = rest.range().plus(part);
        if at_most(sides.lower, reach.lower) && at_most(reach.upper, sides.upper) {
            workspace.remove_row(long);
            (self.signatures[long], self.budget) = (0, self.budget + REWARD * before);
            return;
        }
        let target =
            sides.plus(part.times(-1.0)).plus(Bounds::new(-2.0, 2.0).times(workspace.tolerance()));
        for e in terms().filter(|_| rest.implies_anything(target)) {
            let own = workspace.col_bounds(e.index());
            if workspace.is_integer(e.index()) && own.is_boxed() {
                let implied = rest.implied(target, e.value(), own);
                workspace.set_col_bounds(e.index(), own.intersection(implied));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presolve::rules::fixture::{BINARY, INF, after};

    const SHORT: [f64; 4] = [1.0, 2.0, 3.0, 0.0];
    const LONG: [f64; 4] = [2.0, 4.0, 6.0, 1.0];

    #[test]
    fn an_equation_is_taken_out_of_a_longer_row() {
        let (rows, _) = after(
            apply,
            &[(3.0, SHORT, 3.0), (-INF, LONG, 9.0)],
            [BINARY, BINARY, BINARY, (0.0, 9.0, true)],
        );
        assert_eq!(rows[1], (-INF, [0.0, 0.0, 0.0, 1.0], 3.0));
    }

    #[test]
    fn the_difference_of_two_rows_bounds_a_column_or_makes_a_row_redundant() {
        let cols = [BINARY, BINARY, BINARY, (0.0, 9.0, true)];
        assert_eq!(after(apply, &[(3.0, SHORT, INF), (-INF, LONG, 9.0)], cols).1[3], Some(3.0));
        assert_eq!(after(apply, &[(-INF, SHORT, 3.0), (-INF, LONG, 15.0)], cols).0.len(), 1);
    }
}
