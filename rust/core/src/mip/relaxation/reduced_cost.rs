//! What the reduced cost of a column says of its values in a better solution (Crowder, Johnson and
//! Padberg, 1983).

use crate::model::Bounds;
use crate::model::tolerances::FAR;

/// A column's value and nonzero reduced cost at an optimum with this `objective`.
#[derive(Clone, Copy)]
pub(crate) struct ReducedCost {
    pub col: usize,
    pub value: f64,
    pub cost: f64,
    pub objective: f64,
}

impl ReducedCost {
    /// The values to which the column can move before the objective passes `cutoff`.
    pub fn bounds(self, cutoff: f64) -> Bounds {
        let limit = self.value + (cutoff - self.objective).max(0.0) / self.cost;
        if limit.abs() >= FAR {
            // The cost may be a rounding error, and the bound would draw the simplex method out
            // there.
            Bounds::FREE
        } else if self.cost > 0.0 {
            Bounds::new(f64::NEG_INFINITY, limit)
        } else {
            Bounds::new(limit, f64::INFINITY)
        }
    }
}
