//! One row or column, apart from its name and its nonzeros.

use std::num::NonZeroU32;

use super::{Axis, EditError};
use crate::model::{Bounds, Status};

/// Which bounds a row or column has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundType {
    /// None.
    Free,
    /// A lower bound.
    Lower,
    /// An upper bound.
    Upper,
    /// Both. A solve refuses them unless the lower one is less.
    Double,
    /// One value that is both.
    Fixed,
}

impl BoundType {
    /// The type that `bounds` have by their values.
    pub fn of(bounds: Bounds) -> Self {
        match (bounds.has_lower(), bounds.has_upper()) {
            (false, false) => Self::Free,
            (true, false) => Self::Lower,
            (false, true) => Self::Upper,
            (true, true) if bounds.is_fixed() => Self::Fixed,
            (true, true) => Self::Double,
        }
    }
}

/// The attributes of a row or column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// The bounds; a missing one is infinite.
    pub bounds: Bounds,
    /// Which bounds there are.
    pub bound_type: BoundType,
    /// The objective's coefficient; zero for a row.
    pub cost: f64,
    /// Whether the value must be whole; never for a row.
    pub integer: bool,
    /// The scale factor.
    pub scale: f64,
    /// The place in the basis. It always suits `bound_type`.
    pub status: Status,
    /// The value in the stored basic solution.
    pub value: f64,
    /// The dual value in the stored basic solution.
    pub dual: f64,
    /// The value in the stored interior solution.
    pub interior_value: f64,
    /// The dual value in the stored interior solution.
    pub interior_dual: f64,
    /// The value in the stored integer solution.
    pub integer_value: f64,
    /// The position at the last solve, if the line was there.
    pub(super) origin: Option<u32>,
    /// The place, from one, in the last exact solution, if the line was there.
    pub(super) exact: Option<NonZeroU32>,
}

impl Line {
    /// A new row is free and basic, and a new column is fixed at zero.
    pub(super) fn new(axis: Axis) -> Self {
        let (bounds, status) = match axis {
            Axis::Row => (Bounds::FREE, Status::Basic),
            Axis::Col => (Bounds::new(0.0, 0.0), Status::Fixed),
        };
        Self {
            bounds,
            bound_type: BoundType::of(bounds),
            cost: 0.0,
            integer: false,
            scale: 1.0,
            status,
            value: 0.0,
            dual: 0.0,
            interior_value: 0.0,
            interior_dual: 0.0,
            integer_value: 0.0,
            origin: None,
            exact: None,
        }
    }

    /// Whether this is an integer column between zero and one.
    pub fn is_binary(&self) -> bool {
        self.integer && self.bounds == Bounds::new(0.0, 1.0)
    }

    /// Whether a solve takes the bounds, and the finite `value` lies within them.
    pub(super) fn is_feasible_at(&self, value: f64) -> bool {
        let Bounds { lower, upper } = self.bounds;
        let is_refused = self.bound_type == BoundType::Double && lower >= upper;
        !is_refused && value.is_finite() && (lower..=upper).contains(&value)
    }

    pub(super) fn set_bounds(&mut self, asked: BoundType, given: Bounds) -> Result<(), EditError> {
        let Bounds { lower, upper } = match asked {
            BoundType::Free => Bounds::FREE,
            BoundType::Lower => Bounds::new(given.lower, f64::INFINITY),
            BoundType::Upper => Bounds::new(f64::NEG_INFINITY, given.upper),
            BoundType::Double if given.lower != given.upper => given,
            // Equal bounds are one number, even if they are zeros of either sign.
            BoundType::Double | BoundType::Fixed => Bounds::new(given.lower, given.lower),
        };
        let (lower, upper) = (widened(lower), widened(upper));
        if lower.is_nan() || lower == f64::INFINITY {
            return Err(EditError::LowerBound);
        }
        if upper.is_nan() || upper == f64::NEG_INFINITY {
            let from_lower = asked == BoundType::Fixed;
            return Err(if from_lower { EditError::LowerBound } else { EditError::UpperBound });
        }
        self.bounds = Bounds::new(lower, upper);
        self.bound_type = if self.bounds.is_boxed() { asked } else { BoundType::of(self.bounds) };
        self.status = self.fitted(self.status);
        Ok(())
    }

    /// `status` if the bounds allow it, otherwise the nonbasic status nearer to zero.
    pub(super) fn fitted(&self, status: Status) -> Status {
        match status.fitted(self.bounds) {
            Status::Fixed if self.bound_type == BoundType::Double => {
                if status == Status::Upper {
                    Status::Upper
                } else {
                    Status::Lower
                }
            }
            fitted => fitted,
        }
    }
}

/// GLPK's callers write a missing bound as the largest finite number.
fn widened(bound: f64) -> f64 {
    if bound.abs() == f64::MAX { bound * f64::INFINITY } else { bound }
}
