//! Random LPs built around a certificate, so that their answers are known beforehand.
//!
//! The data are small integers: ties, degeneracy and every kind of reduction are common.

use crate::model::{Bounds, Lp};
use crate::sparse::{Entry, SparseMatrix, dot};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub struct Dice(TestRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        let bytes: Vec<u8> = seed.to_le_bytes().repeat(4);
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    /// An integer from `-most` to `most`.
    pub fn integer(&mut self, most: usize) -> f64 {
        self.below(2 * most + 1) as f64 - most as f64
    }

    pub fn nonzero(&mut self) -> f64 {
        [1.0, 1.0, 1.0, 2.0, 3.0, 7.0][self.below(6)] * [-1.0, 1.0][self.below(2)]
    }

    /// Bounds that `value` satisfies, and on which a dual of this sign is right.
    fn bounds(&mut self, value: f64, dual: f64) -> Bounds {
        let mut gap = |binds: bool| {
            if binds { 0.0 } else { [0.0, 1.0, 5.0, f64::INFINITY, f64::INFINITY][self.below(5)] }
        };
        Bounds::new(value - gap(dual > 0.0), value + gap(dual < 0.0))
    }

    /// Integers, of which about half are zero.
    fn sparse_vector(&mut self, len: usize) -> Vec<f64> {
        (0..len).map(|_| self.integer(3) * self.below(2) as f64).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Optimum(f64),
    Infeasible,
    Unbounded,
}

fn matrix(dice: &mut Dice, size: usize) -> SparseMatrix {
    let (rows, cols) = (dice.below(size + 1), dice.below(size + size / 2 + 1));
    let per_col = 1 + dice.below(5);
    let mut dense = vec![vec![0.0; rows]; cols];
    for value in dense.iter_mut().flatten() {
        if dice.below(rows) < per_col {
            *value = dice.nonzero();
        }
    }
    for _ in 0..dice.below(3) * rows.min(cols).min(1) {
        let (factor, from, to) = (dice.nonzero(), dice.below(cols), dice.below(cols));
        dense[to] = dense[from].iter().map(|value| factor * value).collect();
        let (factor, from, to) = (dice.nonzero(), dice.below(rows), dice.below(rows));
        dense.iter_mut().for_each(|col| col[to] = factor * col[from]);
    }
    let mut matrix = SparseMatrix::with_capacity(rows, cols, 0);
    for col in dense {
        let entries = col.into_iter().enumerate().map(|(i, value)| Entry::new(i, value));
        matrix.push_line(entries.filter(|e| e.value() != 0.0));
    }
    matrix
}

/// A problem of up to `size` rows in which `x` is feasible and, with `y` and `d`, optimal.
fn around(dice: &mut Dice, matrix: SparseMatrix, x: &[f64], y: &[f64], d: &[f64]) -> Lp {
    let cost = matrix.lines().zip(d).map(|(line, d)| d + dot(line, y)).collect();
    let mut lp = Lp {
        matrix,
        cost,
        offset: dice.integer(5),
        rows: vec![Bounds::FREE; y.len()],
        cols: vec![],
    };
    lp.rows = lp.activities(x).iter().zip(y).map(|(&value, &y)| dice.bounds(value, y)).collect();
    lp.cols = x.iter().zip(d).map(|(&value, &d)| dice.bounds(value, d)).collect();
    lp
}

/// A problem of up to `size` rows with an optimum.
pub fn optimal(dice: &mut Dice, size: usize) -> (Lp, Answer) {
    let matrix = matrix(dice, size);
    let (rows, cols) = (matrix.width(), matrix.num_lines());
    let (x, y, d) = (dice.sparse_vector(cols), dice.sparse_vector(rows), dice.sparse_vector(cols));
    let lp = around(dice, matrix, &x, &y, &d);
    let optimum = lp.objective(&x);
    (lp, Answer::Optimum(optimum))
}

/// With `d = -A' y`, the bounds that bind allow no slack; then one of them moves inward.
fn infeasible(dice: &mut Dice, size: usize) -> Option<(Lp, Answer)> {
    let matrix = matrix(dice, size);
    let (x, y) = (dice.sparse_vector(matrix.num_lines()), dice.sparse_vector(matrix.width()));
    let d: Vec<f64> = matrix.lines().map(|line| -dot(line, &y)).collect();
    let mut lp = around(dice, matrix, &x, &y, &d);
    let i = y.iter().position(|&y| y != 0.0)?;
    lp.rows[i] = lp.rows[i].plus(Bounds::new(y[i].signum(), y[i].signum()));
    lp.cost = dice.sparse_vector(x.len());
    Some((lp, Answer::Infeasible))
}

/// Every bound in the way of a ray is dropped, and the costs are made to fall along it.
fn unbounded(dice: &mut Dice, size: usize) -> Option<(Lp, Answer)> {
    let (mut lp, _) = optimal(dice, size);
    let ray = dice.sparse_vector(lp.cols.len());
    let j = ray.iter().position(|&change| change != 0.0)?;
    let changes = lp.activities(&ray);
    for (bounds, &change) in lp.rows.iter_mut().chain(&mut lp.cols).zip(changes.iter().chain(&ray))
    {
        if change != 0.0 {
            *bounds = bounds.plus(Bounds::new(0.0, f64::INFINITY).times(change));
        }
    }
    lp.cost[j] -= (1.0 + (lp.objective(&ray) - lp.offset).abs()) * ray[j].signum();
    Some((lp, Answer::Unbounded))
}

/// A problem of up to `size` rows, with any of the three answers.
pub fn any(dice: &mut Dice, size: usize) -> (Lp, Answer) {
    let special = match dice.below(4) {
        0 => infeasible(dice, size),
        1 => unbounded(dice, size),
        _ => None,
    };
    special.unwrap_or_else(|| optimal(dice, size))
}

/// The same problem with each row and column in units of up to `10^digits` times the old ones.
pub fn in_odd_units(dice: &mut Dice, lp: &Lp, digits: usize) -> Lp {
    let mut units = |len| (0..len).map(|_| 10f64.powf(dice.integer(digits))).collect::<Vec<_>>();
    let (rows, cols) = (units(lp.rows.len()), units(lp.cols.len()));
    let mut matrix = SparseMatrix::with_capacity(rows.len(), cols.len(), 0);
    for (line, unit) in lp.matrix.lines().zip(&cols) {
        matrix.push_line(
            line.iter().map(|e| Entry::new(e.index(), e.value() * rows[e.index()] * unit)),
        );
    }
    Lp {
        matrix,
        cost: lp.cost.iter().zip(&cols).map(|(cost, unit)| cost * unit).collect(),
        offset: lp.offset,
        rows: lp.rows.iter().zip(&rows).map(|(bounds, &unit)| bounds.times(unit)).collect(),
        cols: lp.cols.iter().zip(&cols).map(|(bounds, &unit)| bounds.over(unit)).collect(),
    }
}
