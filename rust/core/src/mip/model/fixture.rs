//! Small problems for the tests of the techniques, and their solution by enumeration.

use std::sync::Arc;

use super::{Incumbent, Mip, Model};
use crate::model::{Bounds, Lp};
use crate::runtime::random::Random;
use crate::runtime::{Unwatched, Watch};
use crate::simplex::IterationCounter;
use crate::sparse::{Entry, SparseMatrix};

pub const INF: f64 = f64::INFINITY;

/// A column's bounds, and whether it is integer.
pub type Col = (f64, f64, bool);
pub const BINARY: Col = (0.0, 1.0, true);

/// The minimization of `cost` over `rows`, each of which lies between its two sides.
pub fn mip<const N: usize>(cost: [f64; N], rows: &[(f64, [f64; N], f64)], cols: [Col; N]) -> Mip {
    let mut matrix = SparseMatrix::with_capacity(rows.len(), N, 0);
    for j in 0..N {
        let entries = rows.iter().enumerate().map(|(i, row)| Entry::new(i, row.1[j]));
        matrix.push_line(entries.filter(|e| e.value() != 0.0));
    }
    let lp = Lp {
        matrix,
        cost: cost.into(),
        offset: 0.0,
        rows: rows.iter().map(|row| Bounds::new(row.0, row.2)).collect(),
        cols: cols.map(|col| Bounds::new(col.0, col.1)).into(),
    };
    Mip::new(lp, cols.map(|col| col.2).into())
}

/// The largest stable set of a cycle of `N` vertices. If `N` is odd, the relaxation takes half of
/// each.
pub fn cycle<const N: usize>() -> Mip {
    let edge = |i: usize| std::array::from_fn(|j| f64::from(u8::from(j == i || j == (i + 1) % N)));
    mip([-1.0; N], &(0..N).map(|i| (-INF, edge(i), 1.0)).collect::<Vec<_>>(), [BINARY; N])
}

pub fn model(mip: &Mip) -> Arc<Model> {
    Arc::new(Model::new(Arc::new(mip.clone()), vec![false; mip.integer.len()]))
}

pub fn with_counter<T>(work: impl FnOnce(&mut IterationCounter) -> T) -> T {
    work(&mut IterationCounter::new(Watch::new(&mut Unwatched, None), u64::MAX, None))
}

/// For each feasible choice of the integer columns, which must have bounds, its best point.
pub fn solutions(mip: &Mip) -> Vec<Incumbent> {
    let mut points = vec![vec![]];
    for (bounds, &is_integer) in mip.lp.cols.iter().zip(&mip.integer) {
        let range = if is_integer { bounds.lower as i32..=bounds.upper as i32 } else { 0..=0 };
        let extend = |point: &Vec<f64>| {
            range.clone().map(|value| [&point[..], &[value.into()]].concat()).collect::<Vec<_>>()
        };
        points = points.iter().flat_map(extend).collect();
    }
    with_counter(|counter| points.iter().filter_map(|x| mip.complete(x, counter)).collect())
}

pub fn optimum(mip: &Mip) -> Option<Incumbent> {
    solutions(mip).into_iter().min_by(|a, b| a.objective.total_cmp(&b.objective))
}

/// Each of two binary columns has a target. Rounding down and up costs the first 1 and 1, and the
/// second 10 and 3.
pub fn targets() -> Mip {
    let rows = [
        (0.5, [1.0, 0.0, 1.0, -1.0, 0.0, 0.0], 0.5),
        (0.25, [0.0, 1.0, 0.0, 0.0, 1.0, -1.0], 0.25),
    ];
    let cols = std::array::from_fn(|j| if j < 2 { BINARY } else { (0.0, 9.0, false) });
    mip([0.0, 0.0, 2.0, 2.0, 40.0, 4.0], &rows, cols)
}

/// A feasible problem with rows of the kinds that models are made of: packings, knapsacks, switched
/// flows, balances and disjunctions. It has six binary columns, a general integer and two
/// continuous ones.
pub fn random(seed: u64) -> Mip {
    let mut random = Random::new(seed);
    let mut draw = |count: usize| random.below(count) as f64;
    let cols: [Col; 9] = std::array::from_fn(|j| match j {
        0..6 => BINARY,
        _ => (0.0, 2.0 + draw(if j == 6 { 2 } else { 9 }), j == 6),
    });
    let planted = cols.map(|col| draw(col.1 as usize + 1));
    let rows: Vec<_> = (0..3 + draw(5) as usize)
        .map(|_| {
            let (kind, flow, switch) = (draw(6) as usize, 7 + draw(2) as usize, draw(6) as usize);
            let mut has_one = false;
            let row: [f64; 9] = std::array::from_fn(|j| match kind {
                0 | 1 if j < 6 && draw(3) > 0.0 => {
                    f64::from(planted[j] == 0.0 || !std::mem::replace(&mut has_one, true))
                }
                2 if j < 7 => draw(10),
                3 if j == flow => 1.0,
                3 if j == switch => -2.0 - draw(12),
                4 if j >= 6 => draw(3) - 1.0,
                5 if draw(2) > 0.0 => draw(15) - 7.0,
                _ => 0.0,
            });
            let activity: f64 = row.iter().zip(planted).map(|(a, x)| a * x).sum();
            match kind {
                0 => (-INF, row, 1.0),
                1 | 4 => (activity, row, activity),
                3 => (-INF, row, activity.max(0.0)),
                _ => (-INF, row, activity + draw(8) / 2.0),
            }
        })
        .collect();
    mip(std::array::from_fn(|_| draw(13) - 8.0), &rows, cols)
}
