//! Solves from scratch, under every combination of options.

use crate::lp::{Choice, Ending, Feasibility, Options, Pricing, RatioTest, Strategy};
use crate::sparse::{Entry, SparseMatrix};

use super::conditions::{assert_none, flaw, mismatch};
use super::planted::{self, Answer, Dice};
use super::{seeds, solve, without_presolve};

fn any_options(dice: &mut Dice) -> Options {
    Options {
        strategy: [Strategy::Auto, Strategy::Primal, Strategy::Dual, Strategy::DualThenPrimal]
            [dice.below(4)],
        pricing: [Pricing::SteepestEdge, Pricing::Textbook][dice.below(2)],
        ratio_test: [RatioTest::LongStep, RatioTest::Harris, RatioTest::Textbook][dice.below(3)],
        presolve: [Choice::On, Choice::Off][dice.below(2)],
        auto_scale: dice.below(2) == 0,
        ..Options::default()
    }
}

fn finds_planted_answers(count: u64, size: usize) {
    assert_none(seeds(count), |seed| {
        let mut dice = Dice::new(seed);
        let ((lp, answer), options) = (planted::any(&mut dice, size), any_options(&mut dice));
        let report = solve(&lp, &options);
        let is_optimal = report.ending == Ending::Optimal;
        mismatch(&report, answer).or_else(|| {
            flaw(&lp, &report.solution.basis, &report.solution.values).filter(|_| is_optimal)
        })
    });
}

#[test]
fn finds_the_answers_of_tiny_problems() {
    finds_planted_answers(20_000, 6);
}

#[test]
fn finds_the_answers_of_small_problems() {
    finds_planted_answers(4000, 30);
}

#[test]
fn finds_the_answers_of_problems_with_hundreds_of_rows() {
    finds_planted_answers(150, 250);
}

#[test]
fn units_do_not_change_the_answer() {
    assert_none(seeds(4000), |seed| {
        let mut dice = Dice::new(seed);
        let (lp, answer) = planted::any(&mut dice, 25);
        let options = Options { auto_scale: true, ..any_options(&mut dice) };
        mismatch(&solve(&planted::in_odd_units(&mut dice, &lp, 5), &options), answer)
    });
}

#[test]
fn the_objective_limit_stops_only_below_the_optimum_and_on_a_valid_bound() {
    assert_none(seeds(3000), |seed| {
        let mut dice = Dice::new(seed);
        let (lp, answer @ Answer::Optimum(optimum)) = planted::optimal(&mut dice, 25) else {
            unreachable!()
        };
        let objective_limit = optimum + 0.5 + dice.integer(6);
        let report = solve(
            &lp,
            &Options { strategy: Strategy::Dual, objective_limit, ..without_presolve() },
        );
        let (objective, dual) = (report.solution.objective, report.solution.dual);
        let is_bound = objective >= objective_limit
            && objective < optimum + 1e-6
            && dual == Feasibility::Feasible;
        if report.ending == Ending::ObjectiveLimit && is_bound {
            None
        } else {
            mismatch(&report, answer)
        }
    });
}

#[test]
fn data_that_overflow_end_the_solve_with_a_valid_basis() {
    assert_none(seeds(4000), |seed| {
        let mut dice = Dice::new(seed);
        let (mut lp, _) = planted::any(&mut dice, 8);
        let mut matrix = SparseMatrix::with_capacity(lp.rows.len(), 0, 0);
        for line in lp.matrix.lines() {
            let mut factor = || [1.0, 1.0, 1e-300, 1e300, 1e-150, 1e150, 1e20][dice.below(7)];
            matrix.push_line(line.iter().map(|e| Entry::new(e.index(), e.value() * factor())));
        }
        lp.matrix = matrix;
        let report = solve(&lp, &Options { iteration_limit: 100_000, ..any_options(&mut dice) });
        (report.ending == Ending::IterationLimit || !report.solution.basis.is_square())
            .then(|| format!("{:?}", report.ending))
    });
}

#[test]
fn the_same_input_gives_the_same_bits() {
    for seed in seeds(20) {
        let (lp, _) = planted::optimal(&mut Dice::new(seed), 100);
        assert_eq!(solve(&lp, &Options::default()), solve(&lp, &Options::default()));
    }
}
