//! What the engine keeps across edits, compared with what it would compute anew.

use super::*;
use crate::linalg::lu::{Keep, Lanes};
use crate::model::{Basis, Bounds, Lp, Origins, RowChange, Status};
use crate::runtime::random::Random;
use crate::runtime::{Unwatched, Watch};
use crate::sparse::{Entry, Packed, SparseMatrix};

const SETTINGS: Settings = Settings {
    pricing: Pricing::SteepestEdge,
    ratio_test: RatioTest::LongStep,
    primal_tolerance: 1e-7,
    dual_tolerance: 1e-7,
    pivot_tolerance: 1e-10,
    objective_limit: f64::INFINITY,
    mix_methods: true,
    trust_updates: false,
    keeps_perturbation: false,
    seed: 0,
};

/// The given rows and the first `cols` columns of one endless covering problem.
fn covering(rows: &[usize], cols: usize) -> Lp {
    let number = |i: usize, j: usize| Random::new((1000 * i + j) as u64).unit();
    let mut matrix = SparseMatrix::with_capacity(rows.len(), cols, 0);
    for j in 0..cols {
        let entries = rows.iter().enumerate().map(|(k, &i)| Entry::new(k, number(i, j)));
        matrix.push_line(entries.filter(|e| e.value() > 0.6));
    }
    Lp {
        matrix,
        cost: (0..cols).map(|j| 1.0 + number(999, j)).collect(),
        offset: 0.0,
        rows: vec![Bounds::new(1.0, f64::INFINITY); rows.len()],
        cols: vec![Bounds::new(0.0, f64::INFINITY); cols],
    }
}

fn solve(engine: &mut Simplex) {
    let mut monitor = Unwatched;
    let mut counter = IterationCounter::new(Watch::new(&mut monitor, None), u64::MAX, None);
    assert_eq!(engine.solve(Method::Dual, SETTINGS, &mut counter), Outcome::Optimal);
}

fn solved(lp: &Lp) -> Simplex {
    let (mut engine, _) = Simplex::new(lp, Scaling::identity(&lp.matrix), &Basis::slack(lp));
    solve(&mut engine);
    engine
}

fn assert_weights_are_exact(engine: &mut Simplex) {
    let (tableau, weights) = (&mut engine.tableau, &mut engine.dual.weights);
    weights.prepare(tableau, Pricing::SteepestEdge);
    tableau.factorize().unwrap();
    let mut row = Packed::<Lanes<1>>::default();
    for (position, weight) in weights.values.iter().enumerate() {
        tableau.lu.load_positions::<1>(0, [Entry::new(position, 1.0)]);
        tableau.lu.btran(Keep::Nothing, &mut row);
        let exact: f64 = row.iter().map(|e| e.values[0].powi(2)).sum();
        assert!((weight - exact).abs() < 1e-6 * exact, "{weight} is not {exact}");
    }
}

#[test]
fn new_bounds_and_costs_keep_the_factors_and_the_weights() {
    let mut lp = covering(&Vec::from_iter(0..20), 30);
    let mut engine = solved(&lp);
    let updates = engine.tableau.lu.updates();
    assert!(updates > 0);
    (lp.rows[3].lower, lp.cols[5].upper, lp.cost[7]) = (2.0, 0.0, 9.0);
    assert_eq!(engine.load(&lp, &engine.basis()), None);
    assert_eq!(engine.tableau.lu.updates(), updates);
    assert_weights_are_exact(&mut engine);
}

#[test]
fn new_rows_and_columns_keep_the_factors_and_the_weights() {
    let engine = solved(&covering(&Vec::from_iter(0..20), 30));
    let updates = engine.tableau.lu.updates();
    assert!(updates > 0);
    let lp = covering(&Vec::from_iter(0..22), 33);
    let extended = |old: u32, new: u32| (0..new).map(|k| (k < old).then_some(k)).collect();
    let origins = Origins { rows: extended(20, 22), cols: extended(30, 33) };
    let mut engine = engine.reshape(&lp, Scaling::identity(&lp.matrix), &origins).unwrap();
    assert_eq!(engine.tableau.lu.updates(), updates + 2);
    assert_weights_are_exact(&mut engine);
}

#[test]
fn deleting_a_row_keeps_the_weights_only_if_the_row_is_idle() {
    let engine = solved(&covering(&Vec::from_iter(0..20), 30));
    assert!(engine.has_updates());
    let statuses = engine.basis().rows;
    for (gone, status) in statuses.into_iter().enumerate() {
        let rows: Vec<usize> = (0..20).filter(|&i| i != gone).collect();
        let lp = covering(&rows, 30);
        let origins = Origins {
            rows: rows.iter().map(|&i| Some(i as u32)).collect(),
            cols: (0..30).map(Some).collect(),
        };
        let reshaped = engine.clone().reshape(&lp, Scaling::identity(&lp.matrix), &origins);
        assert_eq!(reshaped.is_some(), status == Status::Basic);
        reshaped.iter().cloned().for_each(|mut engine| assert_weights_are_exact(&mut engine));
    }
}

#[test]
fn rows_that_change_in_place_keep_the_weights_and_lead_to_the_optimum_of_a_new_engine() {
    let mut rows = Vec::from_iter(0..20);
    let mut engine = solved(&covering(&rows, 30));
    for round in 0..12 {
        let stays = |i: usize| !engine.is_row_basic(i) || i % 3 != round % 4;
        let new = Vec::from_iter((0..round % 5 * 10).map(|k| 100 + 50 * round + k));
        let new_lp = covering(&new, 30);
        let by_row = new_lp.matrix.transpose();
        let change =
            RowChange::new(30, (0..rows.len()).map(stays), by_row.lines().zip(new_lp.rows));
        change.apply(&mut rows, new);
        let lp = covering(&rows, 30);
        assert!(engine.change_rows(&change));
        assert_eq!(engine.load(&lp, &engine.basis()), None);
        assert_weights_are_exact(&mut engine);
        solve(&mut engine);
        assert!((engine.objective() - solved(&lp).objective()).abs() < 1e-7);
    }
}

#[test]
fn slacks_replace_the_dependent_columns_of_a_basis() {
    let mut lp = covering(&[0, 1], 0);
    for _ in 0..2 {
        lp.matrix.push_line([Entry::new(0, 1.0), Entry::new(1, 2.0)]);
        lp.cost.push(1.0);
        lp.cols.push(Bounds::new(0.0, 1.0));
    }
    let basis = Basis { rows: vec![Status::Lower; 2], cols: vec![Status::Basic; 2] };
    let (engine, replaced) = Simplex::new(&lp, Scaling::identity(&lp.matrix), &basis);
    assert_eq!(replaced, 1);
    assert!(engine.basis().is_square() && engine.basis().rows.contains(&Status::Basic));
}
