//! The rows that a search adds to its relaxation.

use super::CutKind;
use crate::model::Bounds;
use crate::sparse::Entry;

/// Who has added a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The callback, as a constraint.
    Lazy,
    /// The callback, as a cut of a class of its own.
    UserCut(u8),
    /// The solver.
    Cut(CutKind),
}

/// A row that the problem did not have. It holds in the subtree of the node where it was added.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The nonzeros, by column, with no column twice.
    pub entries: Vec<Entry>,
    /// The bounds of its activity.
    pub bounds: Bounds,
    /// Who has added it.
    pub origin: Origin,
    /// The level of the node where the row was added. The search sets this.
    pub level: u32,
    /// The callback's name for it.
    pub name: Option<Box<str>>,
}
