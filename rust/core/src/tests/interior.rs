//! The interior-point method and its crossover.

use crate::ipm::{Ending, Options};
use crate::lp::interior::{Report, solve};
use crate::model::{Bounds, Lp, Solution};
use crate::runtime::Ordering;
use crate::runtime::{Event, Handover, Monitor, Unwatched};
use crate::sparse::{Entry, SparseMatrix, dot};

use super::conditions::{assert_none, flaw};
use super::planted::{self, Answer, Dice};
use super::seeds;

const ORDERINGS: [Ordering; 5] = [
    Ordering::Natural,
    Ordering::QuotientMinimumDegree,
    Ordering::ApproximateMinimumDegree,
    Ordering::SymmetricColumnMinimumDegree,
    Ordering::ApproximateMinimumFill,
];

fn any_options(dice: &mut Dice) -> Options {
    let (ordering, presolve) = (ORDERINGS.get(dice.below(6)).copied(), dice.below(2) == 0);
    Options { ordering, presolve, ..Options::default() }
}

/// Keeps what a solve reports.
#[derive(Default)]
struct Diary(Vec<Event>);

impl Monitor for Diary {
    fn should_stop(&mut self) -> bool {
        false
    }

    fn lacks_memory(&mut self) -> bool {
        false
    }

    fn report(&mut self, event: Event) {
        self.0.push(event);
    }
}

/// The bound on the minimum that the duals prove, or `None` if one of them has no bound to price.
fn dual_objective(lp: &Lp, solution: &Solution) -> Option<f64> {
    let reduced = lp.matrix.lines().zip(&lp.cost).map(|(a, c)| c - dot(a, &solution.row_dual));
    let duals = solution.row_dual.iter().copied().chain(reduced);
    let terms = duals.zip(lp.rows.iter().chain(&lp.cols)).map(|(dual, bounds)| {
        let bound = if dual > 0.0 { bounds.lower } else { bounds.upper };
        if bound.is_finite() { Some(dual * bound) } else { (dual.abs() <= 1e-5).then_some(0.0) }
    });
    Some(lp.offset + terms.sum::<Option<f64>>()?)
}

fn mismatch(lp: &Lp, report: &Report, answer: Answer) -> Option<String> {
    let agrees = match (answer, report.ending, &report.solution) {
        (Answer::Optimum(optimum), Ending::Optimal, Some(solution)) => {
            let is_near = |value: f64| (value - optimum).abs() <= 1e-6 * (1.0 + optimum.abs());
            let values = lp.activities(&solution.col_value).into_iter();
            let values = values.chain(solution.col_value.iter().copied());
            let mut all = values.zip(lp.rows.iter().chain(&lp.cols));
            all.all(|(value, bounds)| bounds.violation(value) <= 1e-6 * (1.0 + value.abs()))
                && is_near(lp.objective(&solution.col_value))
                && dual_objective(lp, solution).is_some_and(is_near)
        }
        // The costs of an infeasible problem are random, so its dual may be infeasible too.
        (Answer::Infeasible, Ending::Infeasible | Ending::DualInfeasible, _) => true,
        (Answer::Unbounded, Ending::DualInfeasible, _) => true,
        _ => false,
    };
    let objective = report.solution.as_ref().map(|solution| lp.objective(&solution.col_value));
    (!agrees).then(|| format!("{:?} at {objective:?} for {answer:?}", report.ending))
}

fn finds_planted_answers(count: u64, size: usize, digits: usize) {
    assert_none(seeds(count), |seed| {
        let mut dice = Dice::new(seed);
        let (lp, answer) = planted::any(&mut dice, size);
        let lp = planted::in_odd_units(&mut dice, &lp, digits);
        mismatch(&lp, &solve(&lp, &any_options(&mut dice), &mut Unwatched), answer)
    });
}

#[test]
fn finds_the_answers_of_small_problems() {
    finds_planted_answers(3000, 8, 0);
}

#[test]
fn finds_the_answers_of_larger_problems() {
    finds_planted_answers(150, 150, 0);
}

#[test]
fn finds_the_answers_in_odd_units() {
    finds_planted_answers(1000, 20, 2);
}

#[test]
fn settles_nearly_all_problems_without_the_simplex_method() {
    let helped = seeds(1000).filter(|&seed| {
        let mut dice = Dice::new(seed);
        let (lp, _) = planted::any(&mut dice, 30);
        let mut diary = Diary::default();
        solve(&lp, &any_options(&mut dice), &mut diary);
        diary.0.contains(&Event::HandedOver(Handover::NoProgress))
    });
    let helped: Vec<u64> = helped.collect();
    assert!(helped.len() as u64 <= seeds(30).end, "{} seeds: {helped:?}", helped.len());
}

#[test]
fn the_pushes_of_a_crossover_reach_an_optimal_basis() {
    let cleaned = std::cell::Cell::new(0);
    assert_none(seeds(1000), |seed| {
        let mut dice = Dice::new(seed);
        let (lp, answer) = planted::optimal(&mut dice, 30);
        let options = Options { crossover: true, ..any_options(&mut dice) };
        let report = solve(&lp, &options, &mut Unwatched);
        cleaned.set(cleaned.get() + u64::from(report.simplex_iterations > 0));
        mismatch(&lp, &report, answer).or_else(|| {
            let basic = report.basic.expect("a crossover leaves a basis");
            flaw(&lp, &basic.basis, &basic.values)
        })
    });
    assert!(cleaned.get() <= seeds(30).end, "{} needed simplex iterations", cleaned.get());
}

/// The duals of these problems run far along their optimal faces, where they look like a proof of
/// infeasibility unless the sums that nearly cancel are counted.
#[test]
fn unbounded_optimal_duals_are_not_taken_for_a_certificate() {
    for seed in [1239, 10719] {
        let (lp, answer) = planted::optimal(&mut Dice::new(seed), 30);
        for (ordering, presolve) in ORDERINGS.into_iter().flat_map(|o| [(o, false), (o, true)]) {
            let options = Options { ordering: Some(ordering), presolve, ..Options::default() };
            assert_eq!(mismatch(&lp, &solve(&lp, &options, &mut Unwatched), answer), None);
        }
    }
}

/// Minimizes the sum of `x >= 0` with `x[k + 1] >= 10 x[k]` and `x[0] >= 1`. Multipliers that fall
/// tenfold from row to row come close to proving that infeasible.
#[test]
fn a_problem_whose_feasible_points_are_all_huge_is_not_called_infeasible() {
    for size in 2..16 {
        let mut matrix = SparseMatrix::with_capacity(size, size, 0);
        for k in 0..size {
            let next = (k + 1 < size).then(|| Entry::new(k + 1, -10.0));
            matrix.push_line([Entry::new(k, 1.0)].into_iter().chain(next));
        }
        let at_least = |lower| Bounds::new(lower, f64::INFINITY);
        let rows = (0..size).map(|k| at_least(f64::from(k == 0))).collect();
        let cols = vec![at_least(0.0); size];
        let lp = Lp { matrix, cost: vec![1.0; size], offset: 0.0, rows, cols };
        let report = solve(&lp, &Options { presolve: false, ..Options::default() }, &mut Unwatched);
        let optimum = (10f64.powi(size as i32) - 1.0) / 9.0;
        assert_eq!(report.ending, Ending::Optimal, "size {size}");
        let found = lp.objective(&report.solution.unwrap().col_value);
        assert!((found / optimum - 1.0).abs() <= 1e-8, "size {size}: {found}");
    }
}
