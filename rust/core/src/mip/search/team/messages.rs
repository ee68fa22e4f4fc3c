//! What the workers of a team and its dispatcher tell each other.

use std::sync::Arc;

use crate::mip::domain::BoundLiteral;
use crate::mip::model::{Effort, Observation, Row};
use crate::mip::search::shared::{Outbox, RootFindings, Solution};
use crate::mip::search::status::Status;
use crate::mip::search::tree::{Restriction, Subtree, TreeSummary};
use crate::runtime::{Record, Tempo};

/// What a worker has learned that the others can use.
#[derive(Default)]
pub(in crate::mip::search) struct Lessons {
    pub observations: Vec<Observation>,
    /// Cuts that have entered a relaxation, apart from the first worker's at the root.
    pub cuts: Vec<Arc<Row>>,
    /// Short clauses.
    pub conflicts: Vec<Box<[BoundLiteral]>>,
}

/// A message from a worker. Each count covers the time since its previous post.
#[derive(Default)]
pub(in crate::mip::search) struct Post {
    pub outbox: Outbox,
    pub lessons: Lessons,
    /// The nodes that it gives up, and the number of those that it has taken over.
    pub released: Vec<Subtree>,
    pub received: usize,
    /// The part of its quota of nodes that it gives back.
    pub unused_quota: u64,
    /// Whether it now waits for nodes.
    pub is_waiting: bool,
    pub iterations: u64,
    pub records: Vec<Record>,
}

/// The state of the search after a round, and what that round has brought.
pub(in crate::mip::search) struct News {
    pub status: Status,
    pub incumbent: Option<Arc<Solution>>,
    pub root: RootFindings,
    pub iterations: u64,
    pub tempo: Tempo,
    /// How many nodes each worker who has some should release, for those who have none.
    pub wanted: usize,
    /// Whether the first worker should end this tree, so that the search begins again.
    pub is_restart_due: bool,
    /// The global bounds that have changed.
    pub bounds: Vec<Restriction>,
    /// The new lessons, each with its worker.
    pub lessons: Vec<(usize, Lessons)>,
}

/// A message to a worker.
pub(in crate::mip::search) struct Briefing {
    pub news: Arc<News>,
    /// The nodes that it takes over, and how many more nodes it may process.
    pub subtrees: Vec<Subtree>,
    pub quota: u64,
    /// The other workers' part of the tree, of the effort and of the processed nodes.
    pub elsewhere: TreeSummary,
    pub effort: Effort,
    pub nodes: u64,
}
