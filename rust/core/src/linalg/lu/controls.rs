//! The rules of factorizing and updating that a caller may change.

use crate::model::tolerances::SOLVE_NOISE;

/// What steers the choice of pivots, and when the factors are computed again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controls {
    /// Each pivot is at least this share of the largest entry of its column.
    pub threshold: f64,
    /// The lines that the search for a pivot looks at, once it has a candidate.
    pub searched_lines: usize,
    /// Elimination sets an entry up to this size to zero.
    pub drop_tolerance: f64,
    /// An update whose pivot is below this share of its spike calls for a new factorization.
    pub update_tolerance: f64,
    /// This many updates call for a new factorization, unless the choice is left to the factors.
    pub max_updates: Option<usize>,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            threshold: 0.1,
            searched_lines: 4,
            drop_tolerance: SOLVE_NOISE,
            update_tolerance: 0.0,
            max_updates: None,
        }
    }
}
