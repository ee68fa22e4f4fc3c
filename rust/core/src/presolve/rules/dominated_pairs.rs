//! A column is fixed at zero if another can take over its work: one that has no upper bound, costs no
//! more, and serves every row at least as well. Signatures rule out most pairs unseen (Gamrath,
//! Koch, Martin, Miltenberger and Weninger, "Progress in presolving for mixed integer programming",
//! 2015).

use super::fixed_col;
use crate::model::Status;
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::runtime::random::mix;
use crate::sparse::Link;

/// With fewer columns than this for each row, such pairs are rare.
const COLS_PER_ROW: usize = 3;

/// The search may look at one candidate for each nonzero, and at this many more for each nonzero
/// that it removes. That is a part of what such a nonzero would cost a solve.
const REWARD: usize = 200;

/// One bit for each row in which a column helps, and one for each in which it harms. In a row with
/// two sides it does both.
#[derive(Clone, Copy, Default)]
struct Signature {
    helps: u64,
    harms: u64,
    /// The cost; infinite if the column has an upper bound, and so can take over nothing.
    cost: f64,
}

struct Search {
    /// For each row, the sign of the entries that help to meet it; zero if it has two sides.
    signs: Vec<f64>,
    signatures: Vec<Signature>,
    /// By row, the column that is being examined; zero elsewhere.
    examined: Vec<f64>,
    /// The steps that are left.
    budget: usize,
}

pub(super) fn apply(workspace: &mut Workspace) -> Result<(), Contradiction> {
    let cols = workspace.remaining_cols();
    if workspace.is_mixed_integer() || cols.len() < COLS_PER_ROW * (workspace.size() - cols.len()) {
        return Ok(());
    }
    let mut search = Search::new(workspace, &cols);
    for col in cols {
        if search.budget == 0 {
            break;
        }
        if workspace.col_bounds(col).lower == 0.0 && search.is_dominated(workspace, col) {
            search.budget += REWARD * workspace.col(col).len();
            fixed_col::fix(workspace, col, Status::Lower);
        }
    }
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
            let is_limited = workspace.col_bounds(j).has_upper();
            signature.cost = if is_limited { f64::INFINITY } else { workspace.cost(j) };
        }
        Self { examined: vec![0.0; signs.len()], signs, signatures, budget: matrix.nonzeros() }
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
            }
        });
        entries.iter().for_each(|e| self.examined[e.index()] = 0.0);
        self.budget = self.budget.saturating_sub(steps);
        is_dominated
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
