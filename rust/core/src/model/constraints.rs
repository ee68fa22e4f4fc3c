//! The constraints that are neither linear rows nor bounds. A linear relaxation leaves them out.

use super::Bounds;
use crate::sparse::Entry;

/// A special ordered set (Beale and Tomlin, 1970): its nonzero members lie within one *window* of
/// neighbours.
#[derive(Clone, Debug, PartialEq)]
pub struct Sos {
    /// The members in a window, which is the set's type: 1 or 2.
    pub width: u8,
    /// Each member's column and weight, by ascending weight.
    pub members: Vec<Entry>,
}

/// A row that must hold only while a binary column has a certain value.
#[derive(Clone, Debug, PartialEq)]
pub struct Indicator {
    /// The binary column.
    pub col: usize,
    /// Whether the row holds at one, and not at zero.
    pub value: bool,
    /// The row's nonzeros.
    pub entries: Vec<Entry>,
    /// The bounds of the row's activity.
    pub bounds: Bounds,
}

/// A semi-continuous column, or a semi-integer one if it is integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Semi {
    /// The column.
    pub col: usize,
    /// The column is zero, or at least this far from zero.
    pub threshold: f64,
}

/// All such constraints of a problem.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constraints {
    /// The special ordered sets.
    pub sets: Vec<Sos>,
    /// The indicator constraints.
    pub indicators: Vec<Indicator>,
    /// The semi-continuous and semi-integer columns.
    pub semis: Vec<Semi>,
}

impl Constraints {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.sets.is_empty() && self.indicators.is_empty() && self.semis.is_empty()
    }
}
