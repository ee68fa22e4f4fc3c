//! The bounds that rows imply, followed from row to row, may show that no point is feasible
//! (Brearley, Mitra and Williams, 1975).
//!
//! The problem keeps its own bounds. For the proof, the derived ones are taken back in reverse
//! order: each that the proof uses is replaced by a multiple of the row that it came from.

use std::collections::VecDeque;

use crate::model::tolerances::{HUGE_BOUND, PRESOLVE_PROOF_MARGIN};
use crate::model::{Activity, Bounds};
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::sparse::Entry;

/// The search looks at each nonzero this many times on average, at most.
const PASSES: usize = 2;

/// A bound moves only by this share of its size, or chains of rows would creep on for ever.
const WORTHWHILE_SHARE: f64 = 0.05;

/// A bound of `col` that `row` implies.
struct Deduction {
    row: usize,
    col: usize,
    coefficient: f64,
    is_upper: bool,
}

pub(in crate::presolve) fn find_contradiction(workspace: &Workspace) -> Result<(), Contradiction> {
    let matrix = workspace.matrix();
    let mut bounds: Vec<Bounds> = (0..matrix.num_cols()).map(|j| workspace.col_bounds(j)).collect();
    let mut queue = VecDeque::from(workspace.remaining_rows());
    let mut is_queued = vec![true; matrix.num_rows()];
    let (mut deductions, mut work) = (Vec::new(), 0);
    while let Some(row) = queue.pop_front().filter(|_| work < PASSES * matrix.nonzeros()) {
        let (entries, target) = (workspace.row(row), workspace.row_bounds(row));
        work += entries.len();
        let activity = Activity::of(entries.iter().map(|e| bounds[e.index()].times(e.value())));
        let range = activity.range();
        for (sign, low, high) in
            [(1.0, target.lower, range.upper), (-1.0, range.lower, target.upper)]
        {
            if low > high {
                let proof = prove(workspace, Entry::new(row, sign), &deductions);
                let weight: f64 = proof.iter().map(|y| y.value().abs()).sum();
                let holds = workspace
                    .clearly_exceeds(high + (low - high) / (PRESOLVE_PROOF_MARGIN * weight), high);
                return if holds { Err(Contradiction(proof)) } else { Ok(()) };
            }
        }
        for e in entries.iter().take_while(|_| activity.implies_anything(target)) {
            let (col, coefficient, known) = (e.index(), e.value(), deductions.len());
            let own = &mut bounds[col];
            let implied = activity.implied(target, coefficient, *own);
            let gains = |new: f64, gain: f64| {
                gain > WORTHWHILE_SHARE * (1.0 + new.abs()) && new.abs() < HUGE_BOUND
            };
            if gains(implied.upper, own.upper - implied.upper) {
                own.upper = implied.upper.max(own.lower);
                deductions.push(Deduction { row, col, coefficient, is_upper: true });
            }
            if gains(implied.lower, implied.lower - own.lower) {
                own.lower = implied.lower.min(own.upper);
                deductions.push(Deduction { row, col, coefficient, is_upper: false });
            }
            if deductions.len() > known {
                work += workspace.col(col).len();
                let rows = workspace.col(col).iter().map(|e| e.index());
                queue.extend(rows.filter(|&i| !std::mem::replace(&mut is_queued[i], true)));
            }
        }
        is_queued[row] = false;
    }
    Ok(())
}

/// Multipliers of rows that are as impossible under the problem's own bounds as the multiple
/// `violated` of one row is under the derived ones.
fn prove(workspace: &Workspace, violated: Entry, deductions: &[Deduction]) -> Vec<Entry> {
    let mut combination = vec![0.0; workspace.matrix().num_cols()];
    let add = |combination: &mut [f64], y: Entry| {
        workspace
            .row(y.index())
            .iter()
            .for_each(|e| combination[e.index()] += y.value() * e.value());
        y
    };
    let mut proof = vec![add(&mut combination, violated)];
    for &Deduction { row, col, coefficient, is_upper } in deductions.iter().rev() {
        let weight = combination[col];
        if weight != 0.0 && (weight > 0.0) == is_upper {
            proof.push(add(&mut combination, Entry::new(row, -weight / coefficient)));
            combination[col] = 0.0;
        }
    }
    proof
}
