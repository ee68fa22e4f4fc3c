//! Random problems that are small enough to enumerate.

use crate::lp::{BasisSource, Ending, Options, Solver, Start};
use crate::mip::Mip;
use crate::model::{Basis, Bounds, Lp};
use crate::runtime::Unwatched;
use crate::sparse::{Entry, SparseMatrix, dot};

use super::planted::Dice;

const INF: f64 = f64::INFINITY;

fn assemble(
    cols: Vec<Bounds>,
    cost: Vec<f64>,
    integer: Vec<bool>,
    rows: &[(Vec<Entry>, Bounds)],
) -> Mip {
    let lp = Lp { cost, offset: 1.5, cols, ..Lp::default() }.without_rows();
    Mip::new(lp.with_rows(rows.iter().map(|(entries, bounds)| (&entries[..], *bounds))), integer)
}

/// Rows of every type around a point, which some of them miss.
fn around_a_point(dice: &mut Dice, integers: usize, continuous: usize) -> Mip {
    let count = integers + continuous;
    let point: Vec<f64> = (0..count).map(|_| dice.integer(2)).collect();
    let cols = (0..count).map(|j| {
        let above = if j >= integers && dice.below(3) == 0 { INF } else { dice.below(3) as f64 };
        Bounds::new(point[j] - dice.below(3) as f64, point[j] + above)
    });
    let cols: Vec<_> = cols.collect();
    let unit = [1.0, 0.25, 0.37][dice.below(3)];
    let cost = cols
        .iter()
        .map(|b| if b.has_upper() { dice.integer(9) } else { dice.below(9) as f64 } * unit)
        .collect();
    let rows: Vec<_> = (0..dice.below(6))
        .map(|_| {
            let picked: Vec<_> = (0..count).filter(|_| dice.below(3) > 0).collect();
            let entries: Vec<_> = picked
                .into_iter()
                .map(|j| Entry::new(j, dice.nonzero() * [1.0, 1.0, 1.5][dice.below(3)]))
                .collect();
            let value = dot(&entries, &point) + [0.0, 0.0, 0.0, 0.5, 2.0][dice.below(5)];
            let mut gap = || [0.0, 0.0, 1.3, 4.0, INF, INF][dice.below(6)];
            (entries, Bounds::new(value - gap(), value + gap()))
        })
        .collect();
    assemble(cols, cost, (0..count).map(|j| j < integers).collect(), &rows)
}

pub fn general(dice: &mut Dice) -> Mip {
    let integers = 1 + dice.below(7);
    around_a_point(dice, integers, 0)
}

pub fn mixed(dice: &mut Dice) -> Mip {
    let (integers, continuous) = (1 + dice.below(4), 1 + dice.below(4));
    around_a_point(dice, integers, continuous)
}

pub fn binary(dice: &mut Dice) -> Mip {
    let count = 6 + dice.below(7);
    let rows: Vec<_> = (0..2 + dice.below(12))
        .map(|_| {
            let (kind, share) = (dice.below(8), [4, 2][dice.below(2)]);
            let picked: Vec<_> = (0..count).filter(|_| dice.below(share) == 0).collect();
            let mut weight = || {
                if kind < 3 {
                    (1 + dice.below(30)) as f64 * [1.0, 1.0, 1.0, -1.0][dice.below(4)]
                } else {
                    1.0
                }
            };
            let entries: Vec<_> = picked.into_iter().map(|j| Entry::new(j, weight())).collect();
            let half = (entries.iter().map(|e| e.value()).sum::<f64>() / 2.0).floor();
            let bounds = match kind {
                0..3 => Bounds::new(-INF, half),
                3 => Bounds::new(1.0, INF),
                _ => Bounds::new(-INF, 1.0),
            };
            (entries, bounds)
        })
        .collect();
    let cost = (0..count).map(|_| dice.integer(10) - 8.0).collect();
    assemble(vec![Bounds::new(0.0, 1.0); count], cost, vec![true; count], &rows)
}

/// Demands that are met by flows, each of which needs its binary switch.
pub fn fixed_charge(dice: &mut Dice) -> Mip {
    let count = 2 + dice.below(5);
    let mut rows = Vec::new();
    for j in 0..count {
        let capacity = [7.0, 20.0, 1e4, 1e6, 1e9, 1e12][dice.below(6)];
        rows.push((
            vec![Entry::new(count + j, 1.0), Entry::new(j, -capacity)],
            Bounds::new(-INF, 0.0),
        ));
    }
    for _ in 0..=dice.below(3) {
        let picked: Vec<_> = (0..count).filter(|_| dice.below(3) > 0).collect();
        let demand = 1.0 + dice.below(25) as f64;
        let entries =
            picked.into_iter().map(|j| Entry::new(count + j, 1.0 + dice.below(2) as f64)).collect();
        rows.push((entries, Bounds::new(demand, [demand, INF][dice.below(2)])));
    }
    let cols =
        (0..2 * count).map(|j| Bounds::new(0.0, if j < count { 1.0 } else { INF })).collect();
    let cost =
        (0..2 * count).map(|j| 1.0 + dice.below(if j < count { 100 } else { 5 }) as f64).collect();
    assemble(cols, cost, (0..2 * count).map(|j| j < count).collect(), &rows)
}

/// One product over a few periods, with set-ups, stock that may spoil, and sometimes late delivery.
pub fn lot_sizing(dice: &mut Dice) -> Mip {
    let periods = 3 + dice.below(4);
    let [make, stock, late] = [1, 2, 3].map(|part| part * periods);
    let (kept, unit) = ([1.0, 1.0, 0.9][dice.below(3)], [1.0, 0.35][dice.below(2)]);
    let mut rows = Vec::new();
    for t in 0..periods {
        let mut flows = vec![(make + t, 1.0), (stock + t, -1.0)];
        flows.extend(
            (t > 0).then(|| [(stock + t - 1, kept), (late + t - 1, -1.0)]).into_iter().flatten(),
        );
        flows.extend((t + 1 < periods).then_some((late + t, 1.0)));
        let demand = unit * dice.below(30) as f64;
        let entries = flows.into_iter().map(|(j, value)| Entry::new(j, value)).collect();
        rows.push((entries, Bounds::new(demand, [demand, demand, INF][dice.below(3)])));
        let capacity = [25.0, 60.0, 500.0][dice.below(3)];
        rows.push((
            vec![Entry::new(make + t, 1.0), Entry::new(t, -capacity)],
            Bounds::new(-INF, 0.0),
        ));
    }
    let uppers = [1.0, INF, [15.0, INF][dice.below(2)], [0.0, INF][dice.below(2)]];
    let cols = (0..4 * periods).map(|j| Bounds::new(0.0, uppers[j / periods])).collect();
    let cost = (0..4 * periods).map(|j| 1.0 + dice.below(if j < make { 200 } else { 4 }) as f64);
    assemble(cols, cost.collect(), (0..4 * periods).map(|j| j < make).collect(), &rows)
}

/// Equal blocks of integer columns, tied by rows that treat them alike: all at once, or each with
/// the next in a ring.
pub fn symmetric(dice: &mut Dice) -> Mip {
    let (blocks, size) = (2 + dice.below(3), 2 + dice.below(2));
    let mut rows = Vec::new();
    for _ in 0..2 + dice.below(4) {
        let spanned = [1, 2, blocks][dice.below(3)];
        let mut pattern = || (0..size).map(|_| dice.below(4) as f64).collect::<Vec<_>>();
        let (first, rest) = (pattern(), pattern());
        let patterns = [if spanned == blocks { &rest } else { &first }, &rest];
        let total =
            patterns[0].iter().sum::<f64>() + (spanned - 1) as f64 * rest.iter().sum::<f64>();
        let limit = (total * [0.3, 0.5, 0.7][dice.below(3)]).round();
        let bounds = [Bounds::new(-INF, limit), Bounds::new(0.5 * limit, INF)][dice.below(4) / 3];
        for start in 0..if spanned == blocks { 1 } else { blocks } {
            let col = |k: usize| (start + k / size) % blocks * size + k % size;
            let entry = |k: usize| Entry::new(col(k), patterns[(k / size).min(1)][k % size]);
            rows.push(((0..spanned * size).map(entry).collect(), bounds));
        }
    }
    let cost: Vec<f64> = (0..size).map(|_| dice.integer(4) - 4.0).collect();
    let mut cols = vec![Bounds::new(0.0, 1.0); size];
    cols[0].upper += dice.below(2) as f64;
    assemble(cols.repeat(blocks), cost.repeat(blocks), vec![true; blocks * size], &rows)
}

/// Continuous columns with entries of one and minus one in integral rows, so that they are often
/// integral of themselves, and often nearly so.
pub fn network_like(dice: &mut Dice) -> Mip {
    let (integers, continuous) = (1 + dice.below(4), 2 + dice.below(4));
    let count = integers + continuous;
    let rows: Vec<_> = (0..2 + dice.below(5))
        .map(|_| {
            let mut entries = vec![Entry::new(dice.below(integers), dice.nonzero())];
            let (first, length) = (dice.below(continuous), [1, 2, 2, 2, 3][dice.below(5)]);
            for k in 0..length.min(continuous) {
                entries.push(Entry::new(
                    integers + (first + k) % continuous,
                    [1.0, -1.0][dice.below(2)],
                ));
            }
            let value = dice.integer(3) + 0.5 * f64::from(dice.below(10) == 0);
            (entries, Bounds::new(value, [value, INF, INF, INF][dice.below(4)]))
        })
        .collect();
    let cols = (0..count).map(|j| Bounds::new(0.0, if j < integers { 2.0 } else { 6.0 })).collect();
    let cost = (0..count).map(|_| dice.integer(3)).collect();
    assemble(cols, cost, (0..count).map(|j| j < integers).collect(), &rows)
}

/// Two problems side by side.
pub fn separable(dice: &mut Dice) -> Mip {
    let [a, b] = [(); 2].map(|()| around_a_point(dice, 4, 0).lp);
    let mut rows = Vec::new();
    for (lp, first) in [(&a, 0), (&b, a.cols.len())] {
        for (line, &bounds) in lp.matrix.transpose().lines().zip(&lp.rows) {
            rows.push((
                line.iter().map(|e| Entry::new(first + e.index(), e.value())).collect(),
                bounds,
            ));
        }
    }
    assemble([a.cols, b.cols].concat(), [a.cost, b.cost].concat(), vec![true; 8], &rows)
}

/// Knapsack and covering rows on too many columns to enumerate. Such a problem takes a tree of
/// hundreds of nodes, with conflicts, restarts and cuts in the tree.
pub fn deep(dice: &mut Dice) -> Mip {
    let (integers, continuous) = (20 + dice.below(10), 2 * dice.below(3));
    let count = integers + continuous;
    let rows: Vec<_> = (0..6 + dice.below(12))
        .map(|_| {
            let picked: Vec<_> = (0..count).filter(|_| dice.below(3) == 0).collect();
            let entries: Vec<_> =
                picked.into_iter().map(|j| Entry::new(j, 5.0 + dice.below(30) as f64)).collect();
            let half = (entries.iter().map(|e| e.value()).sum::<f64>() / 2.0).floor();
            let kinds = [
                Bounds::new(-INF, half),
                Bounds::new(0.7 * half, INF),
                Bounds::new(half - 9.0, half),
            ];
            (entries, kinds[[0, 0, 0, 1, 2][dice.below(5)]])
        })
        .collect();
    let cols = (0..count).map(|_| Bounds::new(0.0, [1.0, 1.0, 1.0, 3.0][dice.below(4)])).collect();
    let cost = (0..count).map(|_| dice.integer(15) - 25.0).collect();
    assemble(cols, cost, (0..count).map(|j| j < integers).collect(), &rows)
}

/// The best point, by trying every value of the integer columns, which come first.
pub fn enumerate(mip: &Mip) -> Option<Vec<f64>> {
    let integers = mip.integer.iter().filter(|&&integer| integer).count();
    let mut x: Vec<f64> = mip.lp.cols.iter().map(|bounds| bounds.lower).collect();
    let mut best: Option<Vec<f64>> = None;
    loop {
        let point =
            if integers < x.len() { complete(&mip.lp, &x[..integers]) } else { Some(x.clone()) };
        let is_feasible = |x: &Vec<f64>| {
            integers < x.len()
                || mip
                    .lp
                    .activities(x)
                    .iter()
                    .zip(&mip.lp.rows)
                    .all(|(&a, b)| b.violation(a) < 1e-9)
        };
        best = best
            .into_iter()
            .chain(point.filter(is_feasible))
            .min_by(|a, b| mip.lp.objective(a).total_cmp(&mip.lp.objective(b)));
        let Some(j) = (0..integers).find(|&j| x[j] < mip.lp.cols[j].upper) else { return best };
        x[j] += 1.0;
        (0..j).for_each(|k| x[k] = mip.lp.cols[k].lower);
    }
}

/// The best point that begins with `fixed`.
fn complete(lp: &Lp, fixed: &[f64]) -> Option<Vec<f64>> {
    let mut matrix = SparseMatrix::with_capacity(lp.rows.len(), 0, 0);
    lp.matrix.lines().skip(fixed.len()).for_each(|line| matrix.push_line(line.iter().copied()));
    let rows =
        lp.rows.iter().zip(lp.activities(fixed)).map(|(b, used)| b.plus(Bounds::new(-used, -used)));
    let (cost, cols) = (lp.cost[fixed.len()..].to_vec(), lp.cols[fixed.len()..].to_vec());
    let rest = Lp { matrix, cost, offset: 0.0, rows: rows.collect(), cols };
    let basis = Basis::slack(&rest);
    let start = Start { basis: &basis, source: BasisSource::Untouched, scaling: None };
    let report = Solver::new(rest).solve(start, &Options::default(), &mut Unwatched).unwrap();
    (report.ending == Ending::Optimal).then(|| [fixed, &report.solution.values.col_value].concat())
}
