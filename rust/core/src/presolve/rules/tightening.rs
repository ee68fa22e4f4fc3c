//! Bounds that one variable takes over from another, and the memory of which they were.

use crate::model::{Bounds, Status};
use crate::presolve::workspace::at_most;

/// Which of a variable's bounds came from elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Tightening {
    lower: bool,
    upper: bool,
}

impl Tightening {
    /// The intersection of `own` and `other`. If they miss each other narrowly, it is the nearest
    /// point of `own`.
    pub fn intersect(own: Bounds, other: Bounds) -> (Bounds, Self) {
        let taken = Self { lower: other.lower > own.lower, upper: other.upper < own.upper };
        let (lower, upper) = (own.nearest(other.lower), own.nearest(other.upper));
        let point = if taken.lower { upper } else { lower };
        (
            if at_most(upper, lower) {
                Bounds::new(point, point)
            } else {
                Bounds::new(lower, upper)
            },
            taken,
        )
    }

    /// Whether a variable with `status` rests on a bound that came from elsewhere.
    pub fn binds(self, status: Status) -> bool {
        (self.lower && status == Status::Lower) || (self.upper && status == Status::Upper)
    }
}
