//! The exact solver, judged by certificates in plain rational arithmetic.

use crate::exact::{Values, rational};
use crate::lp::exact::{self, Reached, Request};
use crate::lp::{BasisSource, Ending, Start};
use crate::model::{Basis, Lp};
use crate::runtime::Unwatched;
use dashu_ratio::RBig;

use super::planted::{self, Answer, Dice};
use super::seeds;

fn solve(lp: &Lp, source: BasisSource) -> (Ending, Values) {
    let start = Start { basis: &Basis::slack(lp), source, scaling: None };
    let request = Request { start, claim: None, iteration_limit: 100_000, time_limit: None };
    let report = exact::solve(lp, &request, &mut Unwatched).unwrap();
    let Reached::Solution(_, values) = report.reached else { panic!("there is no time limit") };
    (report.ending, values)
}

/// Checks the equations, the bounds and complementary slackness.
fn assert_optimal(lp: &Lp, values: Values) {
    let [x, y] = [values.primal, values.dual]
        .map(|all| all.into_iter().map(|value| value.canonicalize()).collect::<Vec<_>>());
    let rows = lp.rows.len();
    let mut activities = vec![RBig::ZERO; rows];
    for (j, line) in lp.matrix.lines().enumerate() {
        let mut reduced = rational(lp.cost[j]);
        for e in line {
            activities[e.index()] += rational(e.value()) * &x[rows + j];
            reduced -= rational(e.value()) * &y[e.index()];
        }
        assert_eq!(reduced, y[rows + j]);
    }
    assert_eq!(activities, x[..rows]);
    for ((bounds, x), y) in lp.rows.iter().chain(&lp.cols).zip(&x).zip(&y) {
        assert!(!bounds.has_lower() || *x >= rational(bounds.lower));
        assert!(!bounds.has_upper() || *x <= rational(bounds.upper));
        assert!(*y <= RBig::ZERO || *x == rational(bounds.lower));
        assert!(*y >= RBig::ZERO || *x == rational(bounds.upper));
    }
}

#[test]
fn planted_answers_are_found_exactly() {
    for seed in seeds(1500) {
        let (lp, answer) = planted::any(&mut Dice::new(seed), 25);
        let source = [BasisSource::Untouched, BasisSource::Caller][seed as usize % 2];
        let (ending, values) = solve(&lp, source);
        match answer {
            Answer::Optimum(optimum) => {
                assert_eq!(ending, Ending::Optimal, "seed {seed}");
                assert_eq!(values.objective, rational(optimum).relax(), "seed {seed}");
                assert_optimal(&lp, values);
            }
            Answer::Infeasible => assert_eq!(ending, Ending::Infeasible, "seed {seed}"),
            Answer::Unbounded => assert_eq!(ending, Ending::Unbounded, "seed {seed}"),
        }
    }
}

/// The change of units is rounded, so that every tie of the planted problem becomes a near miss.
#[test]
fn problems_that_hang_on_their_last_digits_are_settled() {
    let mut optima = 0;
    for seed in seeds(1000) {
        let mut dice = Dice::new(seed);
        let (lp, _) = planted::optimal(&mut dice, 20);
        let lp = planted::in_odd_units(&mut dice, &lp, 6);
        let (ending, values) = solve(&lp, BasisSource::Untouched);
        assert_eq!(solve(&lp, BasisSource::Caller).0, ending, "seed {seed}");
        if ending == Ending::Optimal {
            assert_optimal(&lp, values);
            optima += 1;
        } else {
            assert!(matches!(ending, Ending::Infeasible | Ending::Unbounded), "seed {seed}");
        }
    }
    assert!(optima > 300);
}
