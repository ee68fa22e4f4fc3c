use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{bixby, triangular};
use crate::model::{Basis, Bounds, Lp, Status};
use crate::sparse::{Entry, SparseMatrix};

const FIXED: Bounds = Bounds::new(1.0, 1.0);
const POSITIVE: Bounds = Bounds::new(0.0, f64::INFINITY);
const BOXED: Bounds = Bounds::new(0.0, 1.0);

fn lp(columns: &[Vec<f64>], rows: Vec<Bounds>, cols: Vec<Bounds>) -> Lp {
    let mut matrix = SparseMatrix::with_capacity(rows.len(), cols.len(), 0);
    for column in columns {
        let entries = column.iter().enumerate().map(|(i, &value)| Entry::new(i, value));
        matrix.push_line(entries.filter(|e| e.value() != 0.0));
    }
    Lp { matrix, cost: vec![0.0; cols.len()], offset: 0.0, rows, cols }
}

fn basic(statuses: &[Status]) -> Vec<usize> {
    (0..statuses.len()).filter(|&k| statuses[k] == Status::Basic).collect()
}

/// The basic columns in the nonbasic rows, densely.
fn kernel(columns: &[Vec<f64>], basis: &Basis) -> Vec<Vec<f64>> {
    let rows: Vec<_> = (0..basis.rows.len()).filter(|&i| basis.rows[i] != Status::Basic).collect();
    basic(&basis.cols).iter().map(|&j| rows.iter().map(|&i| columns[j][i]).collect()).collect()
}

fn peels_to_nothing(mut lines: Vec<Vec<f64>>) -> bool {
    let nonzeros = |line: &Vec<f64>| line.iter().filter(|&&value| value != 0.0).count();
    while let Some(k) = lines.iter().position(|line| nonzeros(line) == 1) {
        let pivot = lines.swap_remove(k).iter().position(|&value| value != 0.0).unwrap();
        lines.iter_mut().for_each(|line| line[pivot] = 0.0);
    }
    lines.is_empty()
}

fn is_regular(mut lines: Vec<Vec<f64>>) -> bool {
    while let Some(line) = lines.pop() {
        let k = (0..line.len()).max_by(|&a, &b| line[a].abs().total_cmp(&line[b].abs())).unwrap();
        if line[k].abs() < 1e-11 {
            return false;
        }
        for other in &mut lines {
            let factor = other[k] / line[k];
            other.iter_mut().zip(&line).for_each(|(a, b)| *a -= factor * b);
        }
    }
    true
}

fn problems() -> impl Strategy<Value = (Vec<Vec<f64>>, Vec<Bounds>, Vec<Bounds>)> {
    use prop::collection::vec;
    use prop::sample::select;
    (0..8_usize, 0..10_usize).prop_flat_map(|(m, n)| {
        (
            vec(vec(select(vec![0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 3.0, 0.005]), m), n),
            vec(select(vec![FIXED, FIXED, FIXED, POSITIVE, Bounds::FREE]), m),
            vec(select(vec![FIXED, POSITIVE, BOXED, Bounds::FREE]), n),
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_crashes_give_a_valid_basis((columns, rows, cols) in problems()) {
        let lp = lp(&columns, rows, cols);
        prop_assert!(peels_to_nothing(kernel(&columns, &triangular(&lp))));
        for basis in [triangular(&lp), bixby(&lp)] {
            prop_assert!(basis.is_square());
            prop_assert!(is_regular(kernel(&columns, &basis)));
            prop_assert!(basic(&basis.cols).iter().all(|&j| !lp.cols[j].is_fixed()));
            for (bounds, &status) in lp.rows.iter().zip(&basis.rows) {
                prop_assert!(bounds.is_fixed() || status == Status::Basic);
            }
        }
    }
}

#[test]
fn a_shuffled_triangle_is_found_whole() {
    let columns = [vec![1.0, 0.0, 2.0], vec![3.0, 1.0, 1.0], vec![0.0, 0.0, 5.0]];
    let basis = triangular(&lp(&columns, vec![FIXED; 3], vec![POSITIVE; 3]));
    assert_eq!(basic(&basis.cols), [0, 1, 2]);
}

#[test]
fn a_chain_that_doubles_is_cut_before_it_loses_every_digit() {
    const N: usize = 100;
    let entry = |i: usize, j: usize| [1.0, -2.0].get(i.wrapping_sub(j)).copied().unwrap_or(0.0);
    let columns: Vec<Vec<f64>> = (0..N).map(|j| (0..N).map(|i| entry(i, j)).collect()).collect();
    let basis = triangular(&lp(&columns, vec![FIXED; N], vec![POSITIVE; N]));
    assert!((N - 5..N).contains(&basic(&basis.cols).len()));
}

#[test]
fn bixby_prefers_free_then_wide_then_cheap_columns() {
    let chosen = |cols: [Bounds; 2], cost: [f64; 2]| {
        let lp = Lp { cost: cost.into(), ..lp(&[vec![1.0], vec![1.0]], vec![FIXED], cols.into()) };
        basic(&bixby(&lp).cols)
    };
    assert_eq!(chosen([POSITIVE, Bounds::FREE], [0.0, 9.0]), [1]);
    assert_eq!(chosen([BOXED, POSITIVE], [0.0, 9.0]), [1]);
    assert_eq!(chosen([BOXED, Bounds::new(0.0, 5.0)], [0.0, 9.0]), [1]);
    assert_eq!(chosen([BOXED, BOXED], [9.0, 0.0]), [1]);
}

#[test]
fn bixby_leaves_out_a_small_multiple_of_a_chosen_column() {
    let columns = [vec![1.0, 1.0, 0.0], vec![0.005, 0.005, 1.0]];
    let basis = bixby(&lp(&columns, vec![FIXED, FIXED, POSITIVE], vec![POSITIVE; 2]));
    assert_eq!(basic(&basis.cols), [0]);
}
