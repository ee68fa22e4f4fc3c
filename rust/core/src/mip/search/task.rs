//! The work that the coordinator hands out. A task stays with its worker for as many rounds as it takes.

use crate::mip::model::{Incumbent, Row};

pub(super) enum Task {
    /// The root, and the tree below it.
    Root(RootTask),
}

pub(super) struct RootTask {
    /// What an earlier search has proved.
    pub bound: f64,
    /// Lazy rows that the callback has added at an earlier root.
    pub lazy_rows: Vec<Row>,
    /// A point that the callback has yet to check.
    pub candidate: Option<Incumbent>,
}
