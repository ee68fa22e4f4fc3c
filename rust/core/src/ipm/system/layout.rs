//! The choice of the columns that stay in the system.

use super::analysis::{Analysis, analyse, analysis_work, bytes_to_analyse};
use crate::ipm::form::StandardForm;
use crate::linalg::ordering::Graph;
use crate::runtime::Ordering;
use crate::runtime::memory::has_room;
use crate::runtime::{Stop, Watch};

/// A column is dense if it is longer than `DENSE_LENGTH`, and `DENSE_RATIO` times as long as the
/// column at `LENGTH_QUANTILE`.
const DENSE_LENGTH: usize = 30;
const DENSE_RATIO: usize = 8;

/// The share of the columns that are no longer than the one by which density is measured.
const LENGTH_QUANTILE: f64 = 0.9;

/// A factorization's multiplication costs this much, and a nonzero of the factor this much over
/// all solves of an iteration, both relative to a multiplication in forming the matrix.
const PRODUCT_COST: f64 = 0.1;
const NONZERO_COST: f64 = 8.0;

/// Pivots on kept columns lose more digits than the normal equations do, so keeping columns must
/// save this factor, and this cost besides, which is a fraction of a millisecond.
const KEEPING_PENALTY: (f64, f64) = (2.0, 3e5);

/// A factor seldom has fewer than this many nonzeros for each edge of a large graph.
const USUAL_FILL: f64 = 2.5;

/// Above this many entries, the graph would overflow its indices in the ordering.
const MAX_EDGES: usize = 400_000_000;

/// Columns that cost no more than this for each nonzero of the problem are not worth keeping.
const HARMLESS_COST: f64 = 30.0;

/// The nodes of the system are the rows and then the kept columns.
pub(in crate::ipm) struct Layout {
    /// The columns that stay in the system, in ascending order.
    pub kept: Vec<usize>,
    pub(super) analysis: Analysis,
    /// The multiplications that form the matrix.
    pub forming: f64,
    /// The entries below the matrix's diagonal.
    edges: usize,
}

impl Layout {
    /// The cheapest of the layouts that seem worth analysing, or `None` if all are too large.
    pub fn choose(
        form: &StandardForm,
        ordering: Ordering,
        watch: &mut Watch,
    ) -> Result<Option<Self>, Stop> {
        let mut best: Option<Self> = None;
        for longest in keeping_length(form).into_iter().chain([usize::MAX]) {
            let (forming, least_cost) = elimination_costs(form, longest);
            let to_beat = best.as_ref().map_or(f64::INFINITY, Self::penalized_cost);
            if to_beat <= least_cost {
                continue;
            }
            let is_kept = |j: &usize| form.columns.line(*j).len() > longest;
            let kept: Vec<usize> = (0..form.num_cols()).filter(is_kept).collect();
            let is_too_large = |edges: usize| {
                let nonzeros = USUAL_FILL * edges as f64;
                // The products grow with the square of the nonzeros, least so in a band.
                let by_best =
                    best.as_ref().map(Self::size).map_or(0.0, |(n, p)| p / (n * n).max(1.0));
                let products = nonzeros.powi(2) * by_best.max(0.5 / form.num_rows().max(1) as f64);
                edges > MAX_EDGES || cost(forming, products, nonzeros) > to_beat
            };
            let Some(graph) = graph(form, &kept, is_too_large, watch)? else { continue };
            let edges = graph.num_edges();
            let Some(analysis) = analyse(graph, ordering, !kept.is_empty(), watch)? else {
                continue;
            };
            let layout = Self { kept, analysis, forming, edges };
            if best.as_ref().is_none_or(|best| layout.penalized_cost() < best.penalized_cost()) {
                best = Some(layout);
            }
        }
        Ok(best)
    }

    /// About the work of [`Self::reorder`].
    pub fn work_to_reorder(&self, ordering: Ordering) -> f64 {
        analysis_work(ordering, self.analysis.places.len(), self.edges)
    }

    /// Takes the factor that `ordering` gives, if that is cheaper.
    pub fn reorder(
        &mut self,
        form: &StandardForm,
        ordering: Ordering,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let Some(graph) = graph(form, &self.kept, |_| false, watch)? else { return Ok(()) };
        let found = analyse(graph, ordering, !self.kept.is_empty(), watch)?;
        let cost_of =
            |it: &Analysis| cost(0.0, it.structure.products, it.structure.nonzeros as f64);
        if let Some(better) = found.filter(|it| cost_of(it) < cost_of(&self.analysis)) {
            self.analysis = better;
        }
        Ok(())
    }

    /// The cost of forming and factorizing the matrix over that of a solve.
    pub fn solves_per_factorization(&self, form: &StandardForm) -> f64 {
        let (nonzeros, products) = self.size();
        let solve = nonzeros + (3 * form.columns.entries().len() + 8 * form.num_cols()) as f64;
        (self.forming + PRODUCT_COST * products + 3.0 * nonzeros) / solve.max(1.0)
    }

    /// What the matrix and its factor cost in an iteration, in multiplications.
    pub fn cost(&self) -> f64 {
        let (nonzeros, products) = self.size();
        cost(self.forming, products, nonzeros)
    }

    /// The part of [`Self::cost`] that goes into the multiplications of the factorization.
    pub fn product_cost(&self) -> f64 {
        PRODUCT_COST * self.size().1
    }

    /// A lower bound on [`Self::cost`] that needs no ordering.
    pub fn least_cost(form: &StandardForm) -> f64 {
        elimination_costs(form, keeping_length(form).unwrap_or(usize::MAX)).1
    }

    /// About the work of [`Self::choose`].
    pub fn work_to_choose(form: &StandardForm) -> f64 {
        let forming = elimination_costs(form, keeping_length(form).unwrap_or(usize::MAX)).0;
        let most = (forming as usize / 2).max(form.columns.entries().len());
        let edges = most.min(form.num_rows().pow(2) / 4);
        forming + analysis_work(Ordering::ApproximateMinimumDegree, form.num_rows(), edges)
    }

    fn penalized_cost(&self) -> f64 {
        let (factor, extra) = if self.kept.is_empty() { (1.0, 0.0) } else { KEEPING_PENALTY };
        factor * self.cost() + extra
    }

    /// The nonzeros of the factor, and the multiplications of a factorization.
    pub fn size(&self) -> (f64, f64) {
        (self.analysis.structure.nonzeros as f64, self.analysis.structure.products)
    }
}

fn cost(forming: f64, products: f64, nonzeros: f64) -> f64 {
    forming + PRODUCT_COST * products + NONZERO_COST * nonzeros
}

/// The multiplications that eliminate the columns up to the length `longest`, and a lower bound on
/// the cost of an iteration.
fn elimination_costs(form: &StandardForm, longest: usize) -> (f64, f64) {
    let lengths = || form.columns.lines().map(<[_]>::len).filter(|&len| len <= longest);
    let forming = lengths().map(|len| (len * (len + 1) / 2) as f64).sum();
    // The longest column alone makes a dense block of its own length.
    let block = lengths().max().unwrap_or(0) as f64;
    (forming, cost(forming, block.powi(3) / 6.0, block.powi(2) / 2.0))
}

/// The length beyond which it may pay to keep columns, if there is one.
fn keeping_length(form: &StandardForm) -> Option<usize> {
    let mut lengths: Vec<usize> = form.columns.lines().map(<[_]>::len).collect();
    let longest = *lengths.iter().max()?;
    // With few columns besides the slacks, it pays to eliminate the rows instead.
    if 2 * lengths.iter().filter(|&&len| len > 1).count() < form.num_rows() {
        return (longest > 1).then_some(1);
    }
    let place = (LENGTH_QUANTILE * lengths.len() as f64) as usize;
    let dense = DENSE_LENGTH.max(DENSE_RATIO * *lengths.select_nth_unstable(place).1);
    let harmless = HARMLESS_COST * form.columns.entries().len() as f64;
    (dense < longest && elimination_costs(form, longest).1 > harmless).then_some(dense)
}

/// The pattern of the system that keeps the columns `kept`, unless there is too little memory, or
/// `is_too_large` holds for its number of edges.
fn graph(
    form: &StandardForm,
    kept: &[usize],
    is_too_large: impl Fn(usize) -> bool,
    watch: &mut Watch,
) -> Result<Option<Graph>, Stop> {
    /// Looking at the clock costs about as much as a short row.
    const ROWS_PER_CHECK: usize = 64;
    /// Memory is checked only for a graph with more edges than this and than the problem has
    /// nonzeros.
    const FEW_EDGES: usize = 1 << 16;
    let mut is_kept = vec![false; form.num_cols()];
    kept.iter().for_each(|&j| is_kept[j] = true);
    let (mut graph, mut seen) = (Graph::default(), vec![usize::MAX; form.num_rows()]);
    let mut affordable_edges = form.columns.entries().len().max(FEW_EDGES);
    for (i, row) in form.columns.transpose().lines().enumerate() {
        for j in row.iter().map(|e| e.index()).filter(|&j| !is_kept[j]) {
            for other in form.columns.line(j).iter().map(|e| e.index()).take_while(|&k| k < i) {
                if std::mem::replace(&mut seen[other], i) != i {
                    graph.link(other);
                }
            }
        }
        graph.close_node();
        if is_too_large(graph.num_edges()) {
            return Ok(None);
        }
        if graph.num_edges() > affordable_edges {
            if !has_room(1, bytes_to_analyse(&graph)) {
                return Ok(None);
            }
            affordable_edges = graph.num_edges() + graph.num_edges() / 2;
        }
        if i % ROWS_PER_CHECK == 0 {
            watch.check()?;
        }
    }
    for &j in kept {
        form.columns.line(j).iter().for_each(|e| graph.link(e.index()));
        graph.close_node();
    }
    Ok((graph.num_edges() <= MAX_EDGES).then_some(graph))
}
