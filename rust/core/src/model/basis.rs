//! A simplex basis, as a status for each row and column.

use super::{Bounds, Lp};

/// Whether a variable is basic, and if not, where it rests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Determined by the constraints.
    Basic,
    /// On its lower bound.
    Lower,
    /// On its upper bound.
    Upper,
    /// At zero, having no bound.
    Free,
    /// On both bounds, which are equal.
    Fixed,
}

impl Status {
    /// The nonbasic status that rests on the bound nearer to zero.
    #[inline]
    pub fn resting(bounds: Bounds) -> Self {
        if bounds.is_fixed() {
            Self::Fixed
        } else if bounds.is_free() {
            Self::Free
        } else if bounds.lower.abs() <= bounds.upper.abs() {
            Self::Lower
        } else {
            Self::Upper
        }
    }

    /// This status if `bounds` allow it, otherwise [`Self::resting`].
    #[inline]
    pub fn fitted(self, bounds: Bounds) -> Self {
        match self {
            Self::Basic => self,
            Self::Lower if bounds.has_lower() && !bounds.is_fixed() => self,
            Self::Upper if bounds.has_upper() && !bounds.is_fixed() => self,
            _ => Self::resting(bounds),
        }
    }

    /// The value of a nonbasic variable with this status; zero for a basic one.
    #[inline]
    pub fn value(self, bounds: Bounds) -> f64 {
        match self {
            Self::Lower | Self::Fixed => bounds.lower,
            Self::Upper => bounds.upper,
            Self::Basic | Self::Free => 0.0,
        }
    }

    /// The status of the negated variable.
    #[inline]
    pub fn mirrored(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
            _ => self,
        }
    }

    /// By how much the reduced cost `dual` has the wrong sign for this status, when minimizing.
    #[inline]
    pub fn dual_violation(self, dual: f64) -> f64 {
        match self {
            Self::Lower => (-dual).max(0.0),
            Self::Upper => dual.max(0.0),
            Self::Basic | Self::Free => dual.abs(),
            Self::Fixed => 0.0,
        }
    }
}

/// The status of every row and column. It is valid if the basic columns of `[matrix I]` form a
/// square, nonsingular matrix.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Basis {
    /// The status of each row's activity.
    pub rows: Vec<Status>,
    /// The status of each column.
    pub cols: Vec<Status>,
}

impl Basis {
    /// The basis of all rows.
    pub fn slack(lp: &Lp) -> Self {
        Self {
            rows: vec![Status::Basic; lp.rows.len()],
            cols: lp.cols.iter().map(|&bounds| Status::resting(bounds)).collect(),
        }
    }

    /// This basis with every status one that the bounds of `lp` allow.
    pub fn fitted(mut self, lp: &Lp) -> Self {
        for (statuses, bounds) in [(&mut self.rows, &lp.rows), (&mut self.cols, &lp.cols)] {
            statuses.iter_mut().zip(bounds).for_each(|(status, &b)| *status = status.fitted(b));
        }
        self
    }

    /// Whether as many variables are basic as there are rows.
    pub fn is_square(&self) -> bool {
        let all = self.rows.iter().chain(&self.cols);
        all.filter(|&&status| status == Status::Basic).count() == self.rows.len()
    }
}
