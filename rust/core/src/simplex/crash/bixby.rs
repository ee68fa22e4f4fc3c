//! The basis of Bixby, "Implementing the simplex method: the initial basis" (1992).
//!
//! Columns are tried in the order of their freedom: free ones, then those with one bound, then
//! those with two. One is taken if it has a large entry in a row that no chosen column touches, or
//! if its entries in the rows of earlier pivots are negligible. So the basis is nearly triangular.

use super::{core_magnitudes, exchanged};
use crate::model::{Basis, Lp};
use crate::sparse::Entry;

/// An entry of this size is as good as the greatest of its column, which is one.
const LARGE_ENTRY: f64 = 0.99;

/// An entry is negligible beside a pivot if it is at most this share of it.
const NEGLIGIBLE_SHARE: f64 = 0.01;

/// Costs only break ties: the greatest counts this much beside the bounds.
const COST_WEIGHT: f64 = 1e-3;

/// Bixby's basis, with every row that is not fixed.
pub fn bixby(lp: &Lp) -> Basis {
    let core = core_magnitudes(lp);
    let mut touched = vec![false; lp.rows.len()];
    let mut pivot_sizes: Vec<Option<f64>> = vec![None; lp.rows.len()];
    let mut pivots = Vec::new();
    for j in by_preference(lp) {
        let column = core.line(j);
        let pivot =
            greatest(column, |i| !touched[i]).filter(|e| e.value() >= LARGE_ENTRY).or_else(|| {
                let pivot = greatest(column, |i| pivot_sizes[i].is_none())?;
                // The paper compares each entry with its row's pivot only. That lets in a column
                // that is a small multiple of an earlier one, so they must also be small beside its
                // own.
                let overlap: f64 =
                    column.iter().filter_map(|e| Some(e.value() / pivot_sizes[e.index()]?)).sum();
                (overlap <= NEGLIGIBLE_SHARE * pivot.value()).then_some(pivot)
            });
        if let Some(pivot) = pivot {
            pivots.push((pivot.index(), j));
            pivot_sizes[pivot.index()] = Some(pivot.value());
            for e in column {
                touched[e.index()] = true;
            }
        }
    }
    exchanged(lp, pivots)
}

fn greatest(column: &[Entry], eligible: impl Fn(usize) -> bool) -> Option<Entry> {
    let entries = column.iter().copied().filter(|e| eligible(e.index()));
    entries.max_by(|a, b| a.value().total_cmp(&b.value()))
}

/// The columns, first those that are most likely to be basic at the optimum.
fn by_preference(lp: &Lp) -> Vec<usize> {
    let greatest_cost = lp.cost.iter().fold(f64::MIN_POSITIVE, |most, cost| most.max(cost.abs()));
    let key = |j: usize| {
        let bounds = lp.cols[j];
        let lower = if bounds.has_lower() { bounds.lower } else { 0.0 };
        let upper = if bounds.has_upper() { bounds.upper } else { 0.0 };
        let num_bounds = u8::from(bounds.has_lower()) + u8::from(bounds.has_upper());
        (num_bounds, lower - upper + COST_WEIGHT * (lp.cost[j] / greatest_cost))
    };
    let mut keyed: Vec<_> = (0..lp.cols.len()).map(|j| (key(j), j)).collect();
    keyed.sort_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    keyed.into_iter().map(|(_, j)| j).collect()
}
