//! A formulation has just the points that meet its constraints.

use super::{formulate, hold};
use crate::mip::model::Mip;
use crate::mip::model::fixture::{BINARY, INF, mip, solutions};
use crate::model::{Bounds, Constraints, Indicator, Semi, Sos};
use crate::sparse::Entry;

/// Checks each of the `points` of `mip`, and returns the number of switches.
fn switches_if_exact(mip: &Mip, constraints: &Constraints, points: &[Vec<f64>]) -> usize {
    let formulation = formulate(mip, constraints, INF);
    for x in points {
        let mut fixed = formulation.mip.clone();
        x.iter().zip(&mut fixed.lp.cols).for_each(|(&value, it)| *it = Bounds::new(value, value));
        let is_wanted = hold(constraints, x);
        assert_eq!(!solutions(&fixed).is_empty(), is_wanted, "{x:?}");
        let extended = formulation.extend(x.clone());
        assert_eq!(formulation.mip.check_feasible(&extended).is_some(), is_wanted, "{x:?}");
    }
    formulation.mip.switches.len()
}

fn set(width: u8, size: usize) -> Constraints {
    let members = (0..size).map(|j| Entry::new(j, j as f64)).collect();
    Constraints { sets: vec![Sos { width, members }], ..Constraints::default() }
}

fn grid<const N: usize>(values: &[f64]) -> Vec<Vec<f64>> {
    let digit = |k: usize, j: usize| values[k / values.len().pow(j as u32) % values.len()];
    (0..values.len().pow(N as u32)).map(|k| (0..N).map(|j| digit(k, j)).collect()).collect()
}

#[test]
fn a_set_becomes_rows_within_modest_bounds_and_switches_without() {
    for (width, reach) in [(1, 5.0), (2, 5.0), (1, 1e9), (2, INF)] {
        let problem = mip([0.0; 4], &[], [(-reach, reach, false); 4]);
        let switches = switches_if_exact(&problem, &set(width, 4), &grid::<4>(&[-2.0, 0.0, 3.0]));
        assert_eq!(switches > 0, reach > 5.0);
    }
}

#[test]
fn weights_that_add_up_to_one_may_be_nonzero_only_as_neighbours() {
    fn check<const N: usize>() {
        let problem = mip([0.0; N], &[(1.0, [1.0; N], 1.0)], [(0.0, INF, false); N]);
        let halves = |a: usize, b: usize| {
            (0..N).map(|j| 0.5 * f64::from(u8::from(j == a) + u8::from(j == b))).collect()
        };
        let points: Vec<_> = (0..N).flat_map(|a| (a..N).map(move |b| halves(a, b))).collect();
        assert_eq!(switches_if_exact(&problem, &set(2, N), &points), 0);
    }
    check::<3>();
    check::<6>();
    check::<19>();
}

#[test]
fn a_semi_continuous_column_skips_the_values_near_zero_on_both_sides() {
    let constraints =
        Constraints { semis: vec![Semi { col: 0, threshold: 2.0 }], ..Default::default() };
    for reach in [9.0, INF] {
        let problem = mip([0.0], &[], [(-reach, reach, false)]);
        switches_if_exact(&problem, &constraints, &grid::<1>(&[-3.0, -1.0, 0.0, 1.9, 2.0, 9.0]));
    }
}

#[test]
fn the_rows_and_the_cutoff_give_an_indicator_its_big_m() {
    let entries = vec![Entry::new(1, 1.0)];
    let indicator = Indicator { col: 0, value: true, entries, bounds: Bounds::new(-INF, 1.0) };
    let constraints = Constraints { indicators: vec![indicator], ..Constraints::default() };
    let free = (0.0, INF, false);
    let problem = mip([0.0, 0.0, 1.0], &[(-INF, [0.0, 1.0, -1.0], 0.0)], [BINARY, free, free]);
    let points = [[0.0, 4.0, 4.0], [1.0, 4.0, 4.0], [1.0, 1.0, 4.0]].map(Vec::from);
    assert_eq!(switches_if_exact(&problem, &constraints, &points), 1);
    assert!(formulate(&problem, &constraints, 50.0).mip.switches.is_empty());
}
