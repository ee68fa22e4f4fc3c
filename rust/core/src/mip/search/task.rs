//! The work that the coordinator hands out. A task stays with its worker for as many rounds as it
//! takes.

use super::tree::Subtree;
use crate::mip::model::{Incumbent, Row};

pub(super) enum Task {
    /// The root, and the tree below it.
    Root(RootTask),
    /// A node that another worker has made, and the tree below it.
    Subtree(Subtree),
}

pub(super) struct RootTask {
    /// What an earlier search has proved.
    pub bound: f64,
    /// Lazy rows that the callback has added at an earlier root.
    pub lazy_rows: Vec<Row>,
    /// A point that the callback has yet to check.
    pub candidate: Option<Incumbent>,
}

impl Task {
    /// No solution of the task has a lower objective.
    pub fn bound(&self) -> f64 {
        match self {
            Self::Root(root) => root.bound,
            Self::Subtree(subtree) => subtree.bound(),
        }
    }
}
