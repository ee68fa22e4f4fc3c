//! The reductions, one file each, and the order in which they are tried.

mod aggregation;
mod coefficients;
mod dominated_col;
mod dominated_pairs;
mod doubleton;
mod dual_bounding;
mod dual_bounds;
mod fixed_col;
#[cfg(test)]
mod fixture;
mod forcing_row;
mod implied_bounds;
mod packings;
mod parallel;
mod parallel_cols;
mod parallel_rows;
pub(super) mod propagation;
mod redundant_row;
mod row_pairs;
mod singleton_col;
mod singleton_row;
mod stuffing;
mod substitution;
mod tightening;
mod whole_row;

use super::workspace::{Contradiction, Workspace};
use crate::runtime::Watch;

type RowRule = fn(&mut Workspace, usize) -> Result<(), Contradiction>;
type ColRule = fn(&mut Workspace, usize);
type GlobalRule = fn(&mut Workspace, &mut Watch) -> Result<(), Contradiction>;

/// The rules for a row that has changed. The first finds the contradictions, so the rest meet none.
pub(super) const ROW: [RowRule; 4] =
    [redundant_row::apply, singleton_row::apply, forcing_row::apply, doubleton::apply];

/// The rules for a column that has changed.
pub(super) const COL: [ColRule; 3] =
    [fixed_col::apply, dominated_col::apply, singleton_col::apply_free];

/// The rules that pass over the whole problem.
pub(super) const GLOBAL: [GlobalRule; 13] = [
    aggregation::apply,
    dual_bounds::apply,
    parallel_rows::apply,
    parallel_cols::apply,
    dominated_pairs::apply,
    singleton_col::apply_slacks,
    implied_bounds::apply,
    whole_row::apply,
    dual_bounding::apply,
    coefficients::apply,
    packings::apply,
    stuffing::apply,
    row_pairs::apply,
];
