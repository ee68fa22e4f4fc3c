//! The two directions of a branching.

use crate::model::Bounds;

/// One of the two children of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The column is at most its value rounded down.
    Down,
    /// The column is at least its value rounded up.
    Up,
}

impl Side {
    /// The bounds of this child, if the down child's upper bound is `split`.
    pub(crate) fn bounds(self, split: f64) -> Bounds {
        match self {
            Self::Down => Bounds::new(f64::NEG_INFINITY, split),
            Self::Up => Bounds::new(split + 1.0, f64::INFINITY),
        }
    }

    pub(crate) fn other(self) -> Self {
        if self == Self::Down { Self::Up } else { Self::Down }
    }
}
