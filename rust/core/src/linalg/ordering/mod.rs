//! The orders in which a factorization may eliminate the nodes of a symmetric matrix.

mod graph;
mod quotient;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::{amd, colamd};

use crate::runtime::Ordering;
pub(crate) use graph::{Graph, group};
use quotient::Score;

impl Ordering {
    /// The place of each node of `graph`, or `None` if the graph is too large for 32-bit indices.
    /// A node with more than `dense` neighbours may be put last without a closer look.
    pub(crate) fn places(self, graph: &Graph, dense: usize) -> Option<Vec<u32>> {
        let order = match self {
            _ if graph.num_edges() == 0 => (0..graph.num_nodes() as u32).collect(),
            Self::Natural => (0..graph.num_nodes() as u32).collect(),
            Self::QuotientMinimumDegree => quotient::order(graph, Score::Degree, usize::MAX),
            Self::ApproximateMinimumFill => quotient::order(graph, Score::Fill, dense),
            Self::ApproximateMinimumDegree => approximate_minimum_degree(graph, dense)?,
            Self::NestedDissection => nested_dissection(graph, dense)?,
            Self::SymmetricColumnMinimumDegree => column_minimum_degree(graph)?,
        };
        Some(inverse(&order))
    }
}

/// The place that each index has in the permutation `order`.
pub(crate) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&index, place)| places[index as usize] = place);
    places
}

/// Nodes with more than `dense` neighbours would be in every separator, so they just come last.
fn nested_dissection(graph: &Graph, dense: usize) -> Option<Vec<u32>> {
    let degrees = graph.degrees();
    let (sparse, last): (Vec<u32>, Vec<u32>) =
        (0..graph.num_nodes() as u32).partition(|&k| degrees[k as usize] <= dense);
    let mut names = vec![None; graph.num_nodes()];
    sparse.iter().zip(0..).for_each(|(&k, name)| names[k as usize] = Some(name));
    let (starts, mut neighbours) = group(sparse.len(), || {
        let edges = graph.edges().filter_map(|(a, b)| names[a as usize].zip(names[b as usize]));
        edges.flat_map(|(a, b)| [(a, b as i32), (b, a as i32)])
    });
    starts.windows(2).for_each(|w| neighbours[w[0] as usize..w[1] as usize].sort_unstable());
    let starts: Vec<i32> = starts.into_iter().map(|start| start as i32).collect();
    let pattern = feral_metis::CscPattern::new(sparse.len(), &starts, &neighbours)?;
    let order = feral_metis::metis_order(&pattern).ok()?;
    Some(order.into_iter().map(|k| sparse[k as usize]).chain(last).collect())
}

fn approximate_minimum_degree(graph: &Graph, dense: usize) -> Option<Vec<u32>> {
    let size = graph.num_nodes();
    let (mut order, mut inverse) = (vec![0; size], vec![0; size]);
    let need = amd::order_maybe_unsorted_scratch::<u32>(size, graph.num_edges());
    let mut memory = MemBuffer::try_new(need).ok()?;
    let (pattern, stack) = (graph.upper_triangle(), MemStack::new(&mut memory));
    let control = amd::Control { dense: dense as f64 / (size as f64).sqrt(), aggressive: true };
    amd::order_maybe_unsorted(&mut order, &mut inverse, pattern, control, stack).ok()?;
    Some(order)
}

/// `M` has a row for each edge, with entries at its two nodes.
fn column_minimum_degree(graph: &Graph) -> Option<Vec<u32>> {
    let (size, edges) = (graph.num_nodes(), graph.num_edges());
    let (starts, rows) =
        group(size, || graph.edges().zip(0..).flat_map(|((a, b), edge)| [(a, edge), (b, edge)]));
    let incidence = SymbolicSparseColMatRef::<u32>::new_checked(edges, size, &starts, None, &rows);
    let (mut order, mut inverse) = (vec![0; size], vec![0; size]);
    let need = colamd::order_scratch::<u32>(edges, size, rows.len());
    let mut memory = MemBuffer::try_new(need).ok()?;
    let stack = MemStack::new(&mut memory);
    colamd::order(&mut order, &mut inverse, incidence, Default::default(), stack).ok()?;
    Some(order)
}
