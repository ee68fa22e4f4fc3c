//! The factorization `L D U` of a sparse matrix modulo a prime.
//!
//! Nothing is rounded, so any nonzero is a good pivot and only sparsity chooses: singletons first,
//! then Markowitz's rule (1957) over a few of the shortest lines.

use super::field::{Cell, Field};
use crate::linalg::lu::Buckets;
use crate::runtime::{Stop, Watch};

/// The lines that the search for a pivot looks at.
const CANDIDATES: usize = 4;

/// The pivots, and the unit triangles without their diagonals, in the order of elimination.
pub(super) struct Factors {
    pub field: Field,
    /// The row of each pivot. There are fewer than the matrix has rows if it is singular.
    pub rows: Vec<usize>,
    /// The column of each pivot.
    pub cols: Vec<usize>,
    inverse_pivots: Vec<u64>,
    lower_by_col: Vec<Vec<Cell>>,
    upper_by_row: Vec<Vec<Cell>>,
}

/// The factors of a nonsingular matrix or of its transpose, by row and numbered by pivot.
pub(super) struct Sweeps {
    pub field: Field,
    lower: Vec<Vec<Cell>>,
    inverse_pivots: Vec<u64>,
    upper: Vec<Vec<Cell>>,
}

impl Sweeps {
    /// Overwrites a right-hand side with the solution.
    pub fn solve(&self, x: &mut [u64]) {
        let field = self.field;
        for (k, line) in self.lower.iter().enumerate() {
            x[k] = field.sub(x[k], field.dot(line, x));
        }
        for (k, line) in self.upper.iter().enumerate().rev() {
            x[k] = field.sub(field.mul(x[k], self.inverse_pivots[k]), field.dot(line, x));
        }
    }
}

impl Factors {
    /// Factorizes the square matrix with these `rows`.
    pub fn new(field: Field, rows: Vec<Vec<Cell>>, watch: &mut Watch) -> Result<Self, Stop> {
        let mut active = Active::new(rows);
        let mut factors = Self {
            field,
            rows: Vec::new(),
            cols: Vec::new(),
            inverse_pivots: Vec::new(),
            lower_by_col: Vec::new(),
            upper_by_row: Vec::new(),
        };
        while let Some((i, j)) = active.choose_pivot() {
            watch.check()?;
            active.eliminate(i, j, &mut factors);
        }
        Ok(factors)
    }

    /// The sweeps for a nonsingular matrix and those for its transpose.
    pub fn into_sweeps(self, watch: &mut Watch) -> Result<[Sweeps; 2], Stop> {
        let Self { field, inverse_pivots, .. } = self;
        let [lower_by_col, lower] = both_ways(self.lower_by_col, &self.rows, watch)?;
        let [upper, upper_by_col] = both_ways(self.upper_by_row, &self.cols, watch)?;
        Ok([
            Sweeps { field, lower, inverse_pivots: inverse_pivots.clone(), upper },
            Sweeps { field, lower: upper_by_col, inverse_pivots, upper: lower_by_col },
        ])
    }
}

/// A triangle with its indices replaced by their places in `order`, and its transpose.
fn both_ways(
    mut lines: Vec<Vec<Cell>>,
    order: &[usize],
    watch: &mut Watch,
) -> Result<[Vec<Vec<Cell>>; 2], Stop> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &index)| places[index] = place);
    let mut crossing = vec![Vec::new(); order.len()];
    for (k, line) in (0..).zip(&mut lines) {
        watch.check()?;
        for (index, value) in line {
            *index = places[*index as usize];
            crossing[*index as usize].push((k, *value));
        }
    }
    Ok([lines, crossing])
}

/// The part of the matrix that is not yet eliminated.
struct Active {
    /// The rows, without zeros. An eliminated row is empty.
    rows: Vec<Vec<Cell>>,
    /// The rows that each column meets, eliminated ones among them.
    cols: Vec<Vec<u32>>,
    col_counts: Vec<usize>,
    row_buckets: Buckets,
    col_buckets: Buckets,
    /// The pivot row over its pivot, written densely. An entry is zero while it is spent.
    spread: Vec<u64>,
}

impl Active {
    fn new(rows: Vec<Vec<Cell>>) -> Self {
        let size = rows.len();
        let mut cols = vec![Vec::new(); size];
        for (i, row) in (0..).zip(&rows) {
            row.iter().for_each(|&(j, _)| cols[j as usize].push(i));
        }
        let col_counts: Vec<_> = cols.iter().map(Vec::len).collect();
        let (mut row_buckets, mut col_buckets) = (Buckets::default(), Buckets::default());
        row_buckets.reset(size);
        col_buckets.reset(size);
        for k in 0..size {
            row_buckets.insert(k, rows[k].len());
            col_buckets.insert(k, col_counts[k]);
        }
        Self { rows, cols, col_counts, row_buckets, col_buckets, spread: vec![0; size] }
    }

    /// The row and the column of the next pivot, unless only zeros are left.
    fn choose_pivot(&self) -> Option<(usize, usize)> {
        let best_in_col = |j: usize| {
            let rows = self.cols[j].iter().map(|&i| i as usize);
            let live = rows.filter(|&i| !self.rows[i].is_empty());
            Some((live.min_by_key(|&i| self.rows[i].len())?, j))
        };
        let best_in_row = |i: usize| {
            let cols = self.rows[i].iter().map(|&(j, _)| j as usize);
            Some((i, cols.min_by_key(|&j| self.col_counts[j])?))
        };
        let with_count = |count| {
            let by_col = self.col_buckets.with_count(count).filter_map(best_in_col);
            by_col.chain(self.row_buckets.with_count(count).filter_map(best_in_row))
        };
        let fill = |&(i, j): &(usize, usize)| (self.rows[i].len() - 1) * (self.col_counts[j] - 1);
        let counts = 1..=self.rows.len();
        let singleton = counts.clone().take(1).flat_map(with_count).next();
        singleton.or_else(|| counts.flat_map(with_count).take(CANDIDATES).min_by_key(fill))
    }

    fn eliminate(&mut self, i: usize, j: usize, factors: &mut Factors) {
        let field = factors.field;
        self.row_buckets.remove(i);
        self.col_buckets.remove(j);
        let mut upper = std::mem::take(&mut self.rows[i]);
        let inverse = field.inverse(field.reduce(take_cell(&mut upper, j).into()));
        for (col, value) in &mut upper {
            *value = field.mul(*value, inverse);
            self.spread[*col as usize] = *value;
        }
        let mut lower = Vec::with_capacity(self.col_counts[j] - 1);
        for other in std::mem::take(&mut self.cols[j]) {
            if !self.rows[other as usize].is_empty() {
                let multiplier = take_cell(&mut self.rows[other as usize], j);
                self.subtract(other, multiplier, &upper, field);
                lower.push((other, field.mul(multiplier, inverse)));
            }
        }
        for col in upper.iter().map(|&(col, _)| col as usize) {
            self.spread[col] = 0;
            self.col_counts[col] -= 1;
            self.col_buckets.remove(col);
            self.col_buckets.insert(col, self.col_counts[col]);
        }
        factors.rows.push(i);
        factors.cols.push(j);
        factors.inverse_pivots.push(inverse);
        factors.lower_by_col.push(lower);
        factors.upper_by_row.push(upper);
    }

    /// Takes `multiplier` times `upper`, which is also in `spread`, from row `i`.
    fn subtract(&mut self, i: u32, multiplier: u64, upper: &[Cell], field: Field) {
        let row = &mut self.rows[i as usize];
        row.retain_mut(|(j, value)| {
            let j = *j as usize;
            *value = field.sub(*value, field.mul(multiplier, std::mem::take(&mut self.spread[j])));
            if *value == 0 {
                self.cols[j].retain(|&other| other != i);
                self.col_counts[j] -= 1;
            }
            *value != 0
        });
        for &(j, value) in upper {
            if std::mem::replace(&mut self.spread[j as usize], value) != 0 {
                row.push((j, field.sub(0, field.mul(multiplier, value))));
                self.cols[j as usize].push(i);
                self.col_counts[j as usize] += 1;
            }
        }
        self.row_buckets.remove(i as usize);
        self.row_buckets.insert(i as usize, row.len());
    }
}

fn take_cell(row: &mut Vec<Cell>, col: usize) -> u64 {
    let place = row.iter().position(|&(j, _)| j as usize == col).expect("the column meets the row");
    row.swap_remove(place).1
}
