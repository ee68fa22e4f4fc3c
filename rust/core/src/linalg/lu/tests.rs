//! Solves are checked by multiplying them back.

use super::*;
use crate::runtime::random::Random;

/// `size` unit columns, then as many random ones with a diagonal and `density` elsewhere.
fn columns(size: usize, density: f64, random: &mut Random) -> SparseMatrix {
    let mut matrix = SparseMatrix::with_capacity(size, 0, 0);
    for i in 0..size {
        matrix.push_line([Entry::new(i, 1.0)]);
    }
    for j in 0..size {
        let rows: Vec<_> = (0..size).filter(|&i| i == j || random.unit() < density).collect();
        let entries = rows.into_iter().map(|i| Entry::new(i, 4.0 * random.unit() - 2.0));
        matrix.push_line(entries);
    }
    matrix
}

fn dense<const N: usize>(packed: &[Lanes<N>], lane: usize, size: usize) -> Vec<f64> {
    let mut values = vec![0.0; size];
    for e in packed {
        values[e.index] = e.values[lane];
    }
    values
}

fn assert_solves(lu: &mut Lu, matrix: &SparseMatrix, head: &[u32], random: &mut Random) {
    let size = head.len();
    let mut unit = vec![0.0; size];
    unit[(random.unit() * size as f64) as usize] = 1.0;
    let sides = [unit, (0..size).map(|_| random.unit()).collect()];
    let entries = |lane: usize| sides[lane].iter().enumerate().map(|(i, &v)| Entry::new(i, v));
    let (mut forward, mut backward) = (Packed::default(), Packed::default());
    (0..2).for_each(|lane| lu.load_rows::<2>(lane, entries(lane)));
    lu.ftran::<2>(Keep::Nothing, &mut forward);
    (0..2).for_each(|lane| lu.load_positions::<2>(lane, entries(lane)));
    lu.btran::<2>(Keep::Nothing, &mut backward);
    for (lane, side) in sides.iter().enumerate() {
        let (x, y) = (dense(&forward, lane, size), dense(&backward, lane, size));
        let tolerance = 1e-9 * x.iter().chain(&y).fold(1.0, |most: f64, v| most.max(v.abs()));
        let mut residual = side.clone();
        for (position, &j) in head.iter().enumerate() {
            let col = matrix.line(j as usize);
            crate::sparse::add_scaled(&mut residual, -x[position], col);
            assert!((crate::sparse::dot(col, &y) - side[position]).abs() < tolerance);
        }
        assert!(residual.iter().all(|r| r.abs() < tolerance));
    }
}

/// Brings a random column into the basis, at its largest pivot.
fn exchange(lu: &mut Lu, matrix: &SparseMatrix, head: &mut [u32], random: &mut Random) {
    let entering = (random.unit() * matrix.num_lines() as f64) as usize;
    let mut solved = Packed::<Lanes<1>>::default();
    lu.load_rows::<1>(0, matrix.line(entering).iter().copied());
    lu.ftran(Keep::ForUpdate, &mut solved);
    let size_of = |e: &Lanes<1>| e.values[0].abs();
    let pivot = *solved.iter().max_by(|a, b| size_of(a).total_cmp(&size_of(b))).unwrap();
    lu.load_positions::<1>(0, [Entry::new(pivot.index, 1.0)]);
    lu.btran(Keep::ForUpdate, &mut solved);
    lu.update(pivot.index, pivot.values[0]);
    head[pivot.index] = entering as u32;
}

#[test]
fn solves_hold_after_factorization_and_after_each_update() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let size = 1 + 3 * seed as usize;
        let matrix = columns(size, [0.01, 0.05, 0.6][seed as usize % 3], &mut random);
        let mut head: Vec<u32> =
            (0..size).map(|k| (k + usize::from(k % 4 > 0) * size) as u32).collect();
        let mut lu = Lu::default();
        lu.factorize(&matrix, &head, 0.1).unwrap();
        for _ in 0..30 {
            assert_solves(&mut lu, &matrix, &head, &mut random);
            exchange(&mut lu, &matrix, &mut head, &mut random);
        }
    }
}

#[test]
fn solves_hold_after_returning_to_nested_marks_across_factorizations() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let size = 2 + 4 * seed as usize;
        let matrix = columns(size, [0.05, 0.5][seed as usize % 2], &mut random);
        let (mut head, mut lu) = (Vec::from_iter(0..size as u32), Lu::default());
        lu.factorize(&matrix, &head, 0.1).unwrap();
        let mut marks = vec![(lu.mark(), head.clone())];
        for _ in 0..120 {
            match random.below(20) {
                0 => lu.factorize(&matrix, &head, 0.1).unwrap(),
                1 | 2 => marks.push((lu.mark(), head.clone())),
                3 => {
                    marks.truncate(1 + random.below(marks.len()));
                    let (mark, marked_head) = marks.last().unwrap();
                    lu.return_to(mark);
                    head.clone_from(marked_head);
                    assert_solves(&mut lu, &matrix, &head, &mut random);
                }
                _ => exchange(&mut lu, &matrix, &mut head, &mut random),
            }
        }
    }
}

#[test]
fn an_appended_row_gives_the_factors_of_the_bordered_basis() {
    let mut random = Random::new(7);
    let size = 40;
    let bordered = columns(size + 1, 0.2, &mut random);
    let mut head: Vec<u32> = (0..size).map(|k| (size + 1 + k) as u32).collect();
    let mut inner = SparseMatrix::with_capacity(size, 0, 0);
    for line in bordered.lines() {
        inner.push_line(line.iter().copied().filter(|e| e.index() < size));
    }
    let mut lu = Lu::default();
    lu.factorize(&inner, &head, 0.1).unwrap();
    lu.append_row(head.iter().enumerate().filter_map(|(position, &j)| {
        let last = bordered.line(j as usize).iter().find(|e| e.index() == size)?;
        Some(Entry::new(position, last.value()))
    }));
    head.push(size as u32);
    assert_solves(&mut lu, &bordered, &head, &mut random);
}

#[test]
fn the_named_unit_columns_repair_a_singular_basis() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let size = 6 + seed as usize;
        let matrix = columns(size, [0.1, 0.7][seed as usize % 2], &mut random);
        let mut head: Vec<u32> = (size as u32..2 * size as u32).collect();
        (head[1], head[4]) = (head[0], head[3]);
        let mut lu = Lu::default();
        let deficiencies = lu.factorize(&matrix, &head, 0.1).unwrap_err();
        assert!(deficiencies.len() >= 2);
        for Deficiency { position, row } in deficiencies {
            head[position] = row as u32;
        }
        lu.factorize(&matrix, &head, 0.1).unwrap();
        assert_solves(&mut lu, &matrix, &head, &mut random);
    }
}

/// The basis is larger than one word of the upper level of marks, and has long columns and rows
/// whose entries are all too small for pivots.
#[test]
fn solves_hold_for_a_large_cycle_with_long_columns_and_tiny_rows() {
    let (size, mut random) = (9000, Random::new(1));
    let mut matrix = SparseMatrix::with_capacity(size, size, 0);
    for j in 0..size {
        let rows: Vec<_> = if j % 3000 == 7 {
            (0..size).collect()
        } else {
            vec![j, (j + 1) % size, (j + 5) % size]
        };
        let scale = |i: usize| if i.is_multiple_of(50) { 1e-3 } else { 1.0 };
        let value = |i: usize, unit: f64| scale(i) * if i == j { 3.0 } else { unit };
        matrix.push_line(rows.into_iter().map(|i| Entry::new(i, value(i, random.unit()))));
    }
    let (head, mut lu): (Vec<_>, _) = ((0..size as u32).collect(), Lu::default());
    lu.factorize(&matrix, &head, 0.1).unwrap();
    (0..5).for_each(|_| assert_solves(&mut lu, &matrix, &head, &mut random));
}
