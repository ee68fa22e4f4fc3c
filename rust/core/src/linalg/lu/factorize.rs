//! Factorization from scratch, after Suhl and Suhl, "Computing sparse LU factorizations for
//! large-scale linear programming bases" (1990).
//!
//! Most of a basis is triangular. Column singletons come first and go to `U` as they are; row
//! singletons follow and go to `L`. Only the *nucleus* that remains needs arithmetic.

use super::markowitz::{Elimination, Markowitz};
use super::{Controls, Factors};
use crate::model::tolerances::LU_ZERO_PIVOT;
use crate::sparse::{Entry, Lists, SparseMatrix};

/// The step of a row or position that has no pivot yet.
const OPEN: u32 = u32::MAX;

/// The spare capacity in each row of `U` for the entries of spikes.
const SPARE_FOR_SPIKES: u32 = 4;

/// What a step and a nonzero cost in a factorization, in operations of a solve.
const STEP_WORK: usize = 20;
const NONZERO_WORK: usize = 10;

/// A position whose column depends on the others, and a row whose unit column can replace it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deficiency {
    /// The position to replace.
    pub position: usize,
    /// The row that no pivot covers.
    pub row: usize,
}

/// The work space of a factorization.
#[derive(Clone, Debug, Default)]
pub(super) struct Factorizer {
    /// For each row that no unit column covers, the positions that have an entry in it.
    pattern: Lists<u32>,
    /// For each row and position, its entries in open positions and rows.
    row_count: Vec<u32>,
    col_count: Vec<u32>,
    singletons: Vec<u32>,
    /// The rows and positions of the nucleus, and each row's index among them.
    nucleus_rows: Vec<u32>,
    nucleus_positions: Vec<u32>,
    nucleus_index: Vec<u32>,
    markowitz: Markowitz,
}

/// The columns of the basis.
#[derive(Clone, Copy)]
struct BasisMatrix<'a> {
    columns: &'a SparseMatrix,
    head: &'a [u32],
}

impl<'a> BasisMatrix<'a> {
    #[inline]
    fn col(self, position: usize) -> &'a [Entry] {
        self.columns.line(self.head[position] as usize)
    }
}

impl Factors {
    fn reset(&mut self, size: usize) {
        for steps in [&mut self.step_of_row, &mut self.step_of_position] {
            steps.clear();
            steps.resize(size, OPEN);
        }
        self.row_of_step.clear();
        self.position_of_step.clear();
        self.lower.reset();
        self.upper.reset();
    }

    #[inline]
    fn push_pivot(&mut self, row: usize, position: usize, pivot: f64) {
        let step = self.row_of_step.len() as u32;
        self.step_of_row[row] = step;
        self.step_of_position[position] = step;
        self.row_of_step.push(Entry::new(row, 1.0));
        self.position_of_step.push(Entry::new(position, pivot.recip()));
    }

    fn deficiencies(&self) -> Vec<Deficiency> {
        let pairs = open(&self.step_of_position).zip(open(&self.step_of_row));
        pairs.map(|(position, row)| Deficiency { position, row }).collect()
    }
}

fn open(steps: &[u32]) -> impl Iterator<Item = usize> {
    (0..steps.len()).filter(|&k| steps[k] == OPEN)
}

impl Factorizer {
    /// Fills `factors`, and returns the work that it took.
    pub fn run(
        &mut self,
        columns: &SparseMatrix,
        head: &[u32],
        controls: Controls,
        factors: &mut Factors,
    ) -> Result<usize, Vec<Deficiency>> {
        let basis = BasisMatrix { columns, head };
        factors.reset(head.len());
        self.take_unit_columns(basis, factors);
        self.take_column_singletons(basis, factors);
        let upper_steps = factors.row_of_step.len();
        self.take_row_singletons(basis, factors);
        let singleton_steps = factors.row_of_step.len();
        let work = self.eliminate_nucleus(basis, controls, factors);
        if factors.row_of_step.len() < head.len() {
            return Err(factors.deficiencies());
        }
        self.assemble(basis, upper_steps, singleton_steps, factors);
        let nonzeros = factors.lower.nonzeros() + factors.upper.nonzeros();
        Ok(work + STEP_WORK * head.len() + NONZERO_WORK * nonzeros)
    }

    /// Pivots on the columns with one entry, and records the pattern of the rest.
    fn take_unit_columns(&mut self, basis: BasisMatrix, factors: &mut Factors) {
        let size = basis.head.len();
        self.nucleus_positions.clear();
        for position in 0..size {
            match basis.col(position) {
                [e] if factors.step_of_row[e.index()] == OPEN
                    && e.value().abs() > LU_ZERO_PIVOT =>
                {
                    factors.push_pivot(e.index(), position, e.value());
                }
                _ => self.nucleus_positions.push(position as u32),
            }
        }
        self.row_count.clear();
        self.row_count.resize(size, 0);
        self.col_count.resize(size, 0);
        for &position in &self.nucleus_positions {
            for e in basis.col(position as usize) {
                self.row_count[e.index()] += u32::from(factors.step_of_row[e.index()] == OPEN);
            }
        }
        self.pattern.lay_out(self.row_count.iter().copied());
        for &position in &self.nucleus_positions {
            let mut count = 0;
            for e in basis.col(position as usize) {
                if factors.step_of_row[e.index()] == OPEN {
                    self.pattern.push(e.index(), position);
                    count += 1;
                }
            }
            self.col_count[position as usize] = count;
        }
    }

    fn take_column_singletons(&mut self, basis: BasisMatrix, factors: &mut Factors) {
        self.singletons.clear();
        self.singletons
            .extend(self.nucleus_positions.iter().filter(|&&p| self.col_count[p as usize] == 1));
        let mut next = 0;
        while let Some(&position) = self.singletons.get(next) {
            next += 1;
            let col = basis.col(position as usize);
            let pivot = col.iter().find(|e| factors.step_of_row[e.index()] == OPEN);
            let Some(pivot) = pivot.filter(|e| e.value().abs() > LU_ZERO_PIVOT) else { continue };
            factors.push_pivot(pivot.index(), position as usize, pivot.value());
            for &other in self.pattern.get(pivot.index()) {
                self.col_count[other as usize] -= 1;
                if self.col_count[other as usize] == 1 {
                    self.singletons.push(other);
                }
            }
        }
    }

    /// A column singleton has no entry in an open row, so the rows' counts still hold here.
    fn take_row_singletons(&mut self, basis: BasisMatrix, factors: &mut Factors) {
        self.nucleus_rows.clear();
        self.nucleus_rows.extend(open(&factors.step_of_row).map(|row| row as u32));
        self.singletons.clear();
        self.singletons
            .extend(self.nucleus_rows.iter().filter(|&&i| self.row_count[i as usize] == 1));
        while let Some(row) = self.singletons.pop() {
            let mut positions = self.pattern.get(row as usize).iter().map(|&p| p as usize);
            let Some(position) = positions.find(|&p| factors.step_of_position[p] == OPEN) else {
                continue;
            };
            let col = basis.col(position);
            let pivot = col.iter().find(|e| e.index() == row as usize);
            let Some(pivot) = pivot.filter(|e| e.value().abs() > LU_ZERO_PIVOT) else { continue };
            factors.push_pivot(row as usize, position, pivot.value());
            for e in col.iter().filter(|e| factors.step_of_row[e.index()] == OPEN) {
                self.row_count[e.index()] -= 1;
                if self.row_count[e.index()] == 1 {
                    self.singletons.push(e.index() as u32);
                }
            }
        }
    }

    fn eliminate_nucleus(
        &mut self,
        basis: BasisMatrix,
        controls: Controls,
        factors: &mut Factors,
    ) -> usize {
        self.nucleus_rows.retain(|&i| factors.step_of_row[i as usize] == OPEN);
        self.nucleus_positions.retain(|&p| factors.step_of_position[p as usize] == OPEN);
        self.nucleus_index.resize(basis.head.len(), 0);
        for (index, &row) in self.nucleus_rows.iter().enumerate() {
            self.nucleus_index[row as usize] = index as u32;
        }
        let columns = self.nucleus_positions.iter().map(|&position| {
            let entries = basis.col(position as usize).iter();
            let open = entries.filter(|e| factors.step_of_row[e.index()] == OPEN);
            open.map(|e| Entry::new(self.nucleus_index[e.index()] as usize, e.value()))
        });
        let row_counts = self.nucleus_rows.iter().map(|&i| self.row_count[i as usize]);
        let col_counts = self.nucleus_positions.iter().map(|&p| self.col_count[p as usize]);
        self.markowitz.load(row_counts, col_counts, columns);
        let work = self.markowitz.run(controls);
        for pivot in &self.markowitz.result().pivots {
            let (row, position) = (self.nucleus_rows[pivot.row], self.nucleus_positions[pivot.col]);
            factors.push_pivot(row as usize, position as usize, pivot.value);
        }
        work
    }

    /// Writes the triangles. The first `upper_steps` steps are column singletons, and the nucleus
    /// begins at `singleton_steps`.
    fn assemble(
        &self,
        basis: BasisMatrix,
        upper_steps: usize,
        singleton_steps: usize,
        factors: &mut Factors,
    ) {
        let Elimination { pivots, lower, upper } = self.markowitz.result();
        let step_of_row = &factors.step_of_row;
        for (step, exit) in factors.position_of_step.iter().enumerate() {
            let scaled =
                |e: &Entry| Entry::new(step_of_row[e.index()] as usize, e.value() * exit.value());
            let from_nucleus =
                |e: &Entry| scaled(&Entry::new(self.nucleus_rows[e.index()] as usize, e.value()));
            let original = basis.col(exit.index()).iter().map(scaled);
            let above = original.clone().filter(|e| e.index() < step.min(upper_steps));
            if step < upper_steps {
                factors.upper.fill_col(above);
                factors.lower.fill_col([]);
            } else if step < singleton_steps {
                factors.upper.fill_col(above);
                factors.lower.fill_col(original.filter(|e| e.index() > step));
            } else {
                let k = step - singleton_steps;
                factors
                    .upper
                    .fill_col(above.chain(upper.get(pivots[k].col).iter().map(from_nucleus)));
                factors.lower.fill_col(lower.get(k).iter().map(from_nucleus));
            }
        }
        factors.lower.finish(0);
        factors.upper.finish(SPARE_FOR_SPIKES);
    }
}
