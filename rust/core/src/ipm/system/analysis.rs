//! The symbolic work on one graph: its ordering, and the pattern of its factor.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::linalg::ldl::Structure;
use crate::linalg::ordering::Graph;
use crate::runtime::Ordering;
use crate::runtime::memory::{has_room, has_room_for_threads};
use crate::runtime::{Stop, Watch};

/// A graph with more edges is analysed in a thread of its own, since an ordering cannot be
/// interrupted.
const MAX_UNTHREADED_EDGES: usize = 50_000;

/// While that thread runs, the watch is checked this often.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The memory that an ordering takes, in vectors that may have just doubled.
const BYTES_FOR_AN_EDGE: usize = 24;
const BYTES_FOR_A_NODE: usize = 250;

/// A node is dense if its degree is `DENSE_RATIO` times the square root of the number of nodes. The
/// long lists of kept columns slow an ordering down most, so with them a node is also dense at
/// `DENSE_RATIO` times the mean degree, but not below `LEAST_DENSE_DEGREE`.
const DENSE_RATIO: usize = 10;
const LEAST_DENSE_DEGREE: usize = 200;

pub(super) struct Analysis {
    pub ordering: Ordering,
    /// The place of each node in the factorization.
    pub places: Vec<u32>,
    pub structure: Structure,
}

impl Analysis {
    fn new(graph: &Graph, ordering: Ordering, dense: usize) -> Option<Self> {
        let places = ordering.places(graph, dense)?;
        let structure = Structure::new(&graph.renamed(&places))?;
        Some(Self { ordering, structure, places })
    }
}

/// About the work of analysing a graph with so many `nodes` and `edges` by `ordering`.
pub(super) fn analysis_work(ordering: Ordering, nodes: usize, edges: usize) -> f64 {
    let (by_node, by_edge) = match ordering {
        Ordering::NestedDissection => (2500.0, 230.0),
        Ordering::ApproximateMinimumFill | Ordering::QuotientMinimumDegree => (500.0, 200.0),
        _ => (300.0, 100.0),
    };
    by_node * nodes as f64 + by_edge * edges as f64
}

/// The memory that the analysis of `graph` takes, without the pattern of the factor.
pub(super) fn bytes_to_analyse(graph: &Graph) -> usize {
    let edges = graph.num_edges().saturating_mul(BYTES_FOR_AN_EDGE);
    edges.saturating_add(graph.num_nodes().saturating_mul(BYTES_FOR_A_NODE))
}

/// Analyses `graph`, unless it is too large. After a stop, the thread that does so for a large
/// graph is left to finish alone.
pub(super) fn analyse(
    graph: Graph,
    ordering: Ordering,
    has_kept_columns: bool,
    watch: &mut Watch,
) -> Result<Option<Analysis>, Stop> {
    let (nodes, edges) = (graph.num_nodes(), graph.num_edges());
    let bytes = bytes_to_analyse(&graph);
    if !has_room(1, bytes) {
        return Ok(None);
    }
    let mut dense = DENSE_RATIO * nodes.isqrt();
    if has_kept_columns {
        dense = dense.min(LEAST_DENSE_DEGREE.max(DENSE_RATIO * 2 * edges / nodes));
    }
    watch.spend(analysis_work(ordering, nodes, edges) as usize);
    let work = move || Analysis::new(&graph, ordering, dense);
    if edges <= MAX_UNTHREADED_EDGES || !has_room_for_threads(1, bytes) {
        return Ok(work());
    }
    let (sender, receiver) = mpsc::channel();
    // If no thread can be had, the graph counts as too large.
    let Ok(worker) = thread::Builder::new().spawn(move || drop(sender.send(work()))) else {
        return Ok(None);
    };
    loop {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(analysis) => return Ok(analysis),
            Err(RecvTimeoutError::Timeout) => watch.check()?,
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}
