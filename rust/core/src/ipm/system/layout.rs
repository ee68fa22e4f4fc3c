//! The choice of the columns that stay in the system, and of the order of its nodes.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::ipm::form::Form;
use crate::ipm::ldl::Structure;
use crate::ipm::ordering::Graph;
use crate::model::Ordering;
use crate::monitor::{Stop, Watch};

/// A column is dense if it is longer than this, and this many times as long as most.
const DENSE_LENGTH: usize = 30;
const DENSE_RATIO: usize = 8;

/// The share of the columns that counts as most of them.
const MOST: f64 = 0.9;

/// A factorization's multiplication costs this much, and a nonzero of the factor this much over
/// all solves of an iteration, both relative to a multiplication in forming the matrix.
const PRODUCT_COST: f64 = 0.1;
const NONZERO_COST: f64 = 8.0;

/// Pivots on kept columns lose more digits than the normal equations do, so keeping columns must
/// save this factor.
const KEEPING_PENALTY: f64 = 2.0;

/// Above this many entries, the graph would overflow its indices in the ordering.
const MAX_EDGES: usize = 400_000_000;

/// A graph with more edges is analysed in a thread of its own, since that cannot be interrupted.
const BRIEF_EDGES: usize = 50_000;
const WAIT: Duration = Duration::from_millis(10);

/// The nodes of the system are the rows and then the kept columns.
pub(super) struct Layout {
    /// The columns that stay in the system, in ascending order.
    pub kept: Vec<usize>,
    /// The place of each node in the factorization.
    pub places: Vec<u32>,
    pub structure: Structure,
    /// The multiplications that form the matrix.
    pub forming: f64,
}

impl Layout {
    /// The cheapest of the layouts that seem worth analysing, or `None` if all are too large.
    pub fn choose(
        form: &Form,
        ordering: Ordering,
        watch: &mut Watch,
    ) -> Result<Option<Self>, Stop> {
        let mut best: Option<Self> = None;
        for longest in candidates(form) {
            let eliminated = || form.columns.lines().map(<[_]>::len).filter(|&len| len <= longest);
            // The longest column alone makes a dense block of its own length.
            let block = eliminated().max().unwrap_or(0) as f64;
            let forming = eliminated().map(|len| (len * (len + 1) / 2) as f64).sum();
            let least = cost(forming, block.powi(3) / 6.0, block.powi(2) / 2.0);
            if best.as_ref().is_some_and(|best| best.penalized_cost() <= least) {
                continue;
            }
            let is_kept = |j: &usize| form.columns.line(*j).len() > longest;
            let kept: Vec<usize> = (0..form.num_cols()).filter(is_kept).collect();
            let Some(graph) = graph(form, &kept, watch)? else { continue };
            let Some((places, structure)) = analyse(graph, ordering, watch)? else { continue };
            let layout = Self { kept, places, structure, forming };
            if best.as_ref().is_none_or(|best| layout.penalized_cost() < best.penalized_cost()) {
                best = Some(layout);
            }
        }
        Ok(best)
    }

    /// The cost of forming and factorizing the matrix over that of a solve.
    pub fn solves_per_factorization(&self, form: &Form) -> f64 {
        let nonzeros = self.structure.nonzeros as f64;
        let solve = nonzeros + (3 * form.columns.entries().len() + 8 * form.num_cols()) as f64;
        (self.forming + PRODUCT_COST * self.structure.products + 3.0 * nonzeros) / solve.max(1.0)
    }

    fn penalized_cost(&self) -> f64 {
        let penalty = if self.kept.is_empty() { 1.0 } else { KEEPING_PENALTY };
        penalty * cost(self.forming, self.structure.products, self.structure.nonzeros as f64)
    }
}

fn cost(forming: f64, products: f64, nonzeros: f64) -> f64 {
    forming + PRODUCT_COST * products + NONZERO_COST * nonzeros
}

/// The lengths up to which columns might be eliminated, in ascending order. The last takes all.
fn candidates(form: &Form) -> Vec<usize> {
    let mut lengths: Vec<usize> = form.columns.lines().map(<[_]>::len).collect();
    let Some(&longest) = lengths.iter().max() else { return vec![0] };
    let place = (MOST * lengths.len() as f64) as usize;
    let usual = *lengths.select_nth_unstable(place).1;
    let dense = DENSE_LENGTH.max(DENSE_RATIO * usual);
    // With few columns besides the slacks, it pays to eliminate the rows instead.
    let is_tall = 2 * lengths.iter().filter(|&&len| len > 1).count() < form.num_rows();
    let shorter = [is_tall.then_some(1), Some(dense)].into_iter().flatten();
    shorter.filter(|&len| len < longest).chain([longest]).collect()
}

/// The pattern of the system that keeps the columns `kept`, unless it is too large.
fn graph(form: &Form, kept: &[usize], watch: &mut Watch) -> Result<Option<Graph>, Stop> {
    /// Looking at the clock costs about as much as a short row.
    const ROWS_PER_CHECK: usize = 64;
    let mut is_kept = vec![false; form.num_cols()];
    kept.iter().for_each(|&j| is_kept[j] = true);
    let (mut graph, mut seen) = (Graph::default(), vec![usize::MAX; form.num_rows()]);
    for (i, row) in form.rows.lines().enumerate() {
        for j in row.iter().map(|e| e.index()).filter(|&j| !is_kept[j]) {
            for other in form.columns.line(j).iter().map(|e| e.index()).take_while(|&k| k < i) {
                if std::mem::replace(&mut seen[other], i) != i {
                    graph.link(other);
                }
            }
        }
        graph.close_node();
        if graph.num_edges() > MAX_EDGES {
            return Ok(None);
        }
        if i % ROWS_PER_CHECK == 0 {
            watch.check()?;
        }
    }
    for &j in kept {
        form.columns.line(j).iter().for_each(|e| graph.link(e.index()));
        graph.close_node();
    }
    Ok(Some(graph))
}

type Analysis = Option<(Vec<u32>, Structure)>;

/// Orders `graph` and finds its factor's pattern. After a stop, the thread that does so for a large
/// graph is left to finish alone.
fn analyse(graph: Graph, ordering: Ordering, watch: &mut Watch) -> Result<Analysis, Stop> {
    let is_brief = graph.num_edges() <= BRIEF_EDGES;
    let work = move || {
        let places = ordering.places(&graph)?;
        let structure = Structure::new(&graph.renamed(&places))?;
        Some((places, structure))
    };
    if is_brief {
        return Ok(work());
    }
    let (sender, receiver) = mpsc::channel();
    // If no thread can be had, the sender is dropped, and the analysis counts as too large.
    drop(thread::Builder::new().spawn(move || drop(sender.send(work()))));
    loop {
        match receiver.recv_timeout(WAIT) {
            Ok(analysis) => return Ok(analysis),
            Err(RecvTimeoutError::Timeout) => watch.check()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
        }
    }
}
