//! Folding a symmetric LP (Grohe, Kersting, Mladenov and Selman, "Dimension reduction via colour
//! refinement", 2014).
//!
//! If the rows and columns fall into classes whose members look alike, averaging a solution over
//! each class keeps it feasible and keeps its objective. So one column can stand for the common
//! value of a class of columns, and one row for a class of rows. The unfolded solution is optimal,
//! but as a rule no vertex.

use crate::model::colouring::{Graph, Partition};
use crate::model::sum::Sum;
use crate::model::{Lp, Solution};
use crate::runtime::Watch;
use crate::sparse::{Entry, SparseMatrix};

/// A folded problem with more than this share of the rows and columns does not repay a crossover.
const MAX_KEPT_SHARE: f64 = 0.6;

/// The work for each row, column and nonzero that making the graph takes, and for each step of the
/// refinement.
const SETUP_WORK: usize = 12;
const STEP_WORK: usize = 4;

/// The refinement may take this many steps for each row, column and nonzero.
const MAX_STEPS: usize = 30;

/// The class of each row and column, and the way back from the folded problem.
pub(crate) struct Folding {
    rows: Classes,
    cols: Classes,
}

#[derive(Default)]
struct Classes {
    of: Vec<u32>,
    /// The first member and the size of each class.
    members: Vec<(usize, f64)>,
}

impl Classes {
    /// Numbers the cells of these `vertices` in the order in which they occur.
    fn new(partition: &Partition, vertices: std::ops::Range<usize>) -> Self {
        let (mut classes, mut numbers) = (Self::default(), vec![None; partition.order.len()]);
        for (member, vertex) in vertices.enumerate() {
            let cell = partition.cell_of(vertex as u32);
            classes.of.push(*numbers[cell as usize].get_or_insert_with(|| {
                classes.members.push((member, partition.members(cell).len() as f64));
                classes.members.len() as u32 - 1
            }));
        }
        classes
    }
}

/// About the work that it takes to find that `lp` cannot be folded.
pub(crate) fn folding_work(lp: &Lp) -> u64 {
    (2 * SETUP_WORK * lp.size()) as u64
}

/// The folded form of `lp` and the way back, if that is much smaller.
pub(crate) fn fold(lp: &Lp, watch: &mut Watch) -> Option<(Lp, Folding)> {
    // A split can be so quick that looking at the watch after each would show.
    const SPLITS_PER_CHECK: usize = 64;
    if lp.matrix.entries().is_empty() || watch.check().is_err() {
        return None;
    }
    let (rows, vertices) = (lp.matrix.transpose(), lp.cols.len() + lp.rows.len());
    let graph = Graph::new(lp, &rows, |_| false);
    let mut partition = Partition::by_colour(&graph);
    let is_hopeless = |partition: &Partition| {
        partition.num_cells() as f64 > MAX_KEPT_SHARE * vertices as f64
            || partition.work > MAX_STEPS * lp.size()
    };
    let mut is_refined = false;
    while !is_refined && !is_hopeless(&partition) && watch.check().is_ok() {
        is_refined = (0..SPLITS_PER_CHECK).any(|_| partition.refine_once().is_none());
    }
    watch.spend(SETUP_WORK * lp.size() + STEP_WORK * partition.work);
    (is_refined && !is_hopeless(&partition)).then(|| {
        let cols = Classes::new(&partition, 0..lp.cols.len());
        let folding = Folding { rows: Classes::new(&partition, lp.cols.len()..vertices), cols };
        (folding.problem(lp, &rows), folding)
    })
}

impl Folding {
    /// The folded form of `lp`, whose matrix by row is `rows`.
    fn problem(&self, lp: &Lp, rows: &SparseMatrix) -> Lp {
        let mut folded = SparseMatrix::with_capacity(self.cols.members.len(), 0, 0);
        let mut terms = Vec::new();
        for &(i, _) in &self.rows.members {
            terms.clear();
            terms.extend(rows.line(i).iter().map(|e| (self.cols.of[e.index()], e.value())));
            terms.sort_by_key(|&(class, _)| class);
            folded.push_line(terms.chunk_by(|a, b| a.0 == b.0).filter_map(|run| {
                let sum = run.iter().fold(Sum::default(), |sum, &(_, value)| sum.plus(value));
                (sum.miss(0.0) > 0.0).then(|| Entry::new(run[0].0 as usize, sum.value))
            }));
        }
        Lp {
            matrix: folded.transpose(),
            cost: self.cols.members.iter().map(|&(j, size)| size * lp.cost[j]).collect(),
            offset: lp.offset,
            rows: self.rows.members.iter().map(|&(i, _)| lp.rows[i]).collect(),
            cols: self.cols.members.iter().map(|&(j, _)| lp.cols[j]).collect(),
        }
    }

    /// The value of each column for these `values` of the folded ones.
    pub fn point(&self, values: &[f64]) -> Vec<f64> {
        self.cols.of.iter().map(|&class| values[class as usize]).collect()
    }

    /// The dual of each row for these `duals` of the folded ones.
    pub fn multipliers(&self, duals: &[f64]) -> Vec<f64> {
        let share = |&class: &u32| duals[class as usize] / self.rows.members[class as usize].1;
        self.rows.of.iter().map(share).collect()
    }

    /// The solution of `lp` that belongs to one of its folded form.
    pub fn solution(&self, lp: &Lp, folded: &Solution) -> Solution {
        Solution::of(lp, self.point(&folded.col_value), self.multipliers(&folded.row_dual))
    }
}
