//! Postsolve on its own, without the simplex run that would mend its mistakes.

use crate::lp::{BasisSource, Ending, Options, Solver, Strategy};
use crate::model::{Bounds, Lp, Solution};
use crate::presolve::{Infeasible, Postsolve, presolve};
use crate::runtime::random::Random;
use crate::runtime::{Unwatched, Watch};
use crate::sparse::{Entry, SparseMatrix, dot};

use super::conditions::{assert_none, flaw};
use super::planted::{self, Answer, Dice};
use super::{seeds, solve, solve_from, without_presolve};

const INF: f64 = f64::INFINITY;

fn reduce(lp: &Lp) -> Result<(Lp, Postsolve), Infeasible> {
    presolve(lp, 1e-7, &mut Watch::new(&mut Unwatched, None))
}

fn postsolve_flaw(lp: &Lp) -> Option<String> {
    let Ok((reduced, postsolve)) = reduce(lp) else { return Some("called infeasible".to_owned()) };
    let report = solve(&reduced, &without_presolve());
    let (basis, solution) = postsolve.solution(lp, &report.solution.basis, &report.solution.values);
    flaw(lp, &basis, &solution).or_else(|| {
        let again = solve_from(
            &mut Solver::new(lp.clone()),
            &basis,
            BasisSource::Caller,
            &without_presolve(),
        );
        let same_optimum = (report.solution.objective - again.solution.objective).abs() < 1e-6;
        let holds = again.ending == Ending::Optimal && again.iterations == 0 && same_optimum;
        (!holds).then(|| format!("{:?} after {} more iterations", again.ending, again.iterations))
    })
}

#[test]
fn postsolve_gives_optimal_values_duals_and_basis() {
    assert_none(seeds(20_000), |seed| {
        postsolve_flaw(&planted::optimal(&mut Dice::new(seed), 3 + seed as usize % 20).0)
    });
}

#[test]
fn a_contradiction_comes_with_a_proof_in_the_original_rows() {
    assert_none(seeds(20_000), |seed| {
        let (lp, answer) = planted::any(&mut Dice::new(seed), 3 + seed as usize % 12);
        let Infeasible(y) = reduce(&lp).err()?;
        // A problem that has no optimum for want of a dual solution voids the dual reductions.
        let is_dual_feasible = || {
            let cone = |b: &Bounds| {
                Bounds::new(
                    if b.has_lower() { 0.0 } else { -INF },
                    if b.has_upper() { 0.0 } else { INF },
                )
            };
            let rays = Lp {
                rows: lp.rows.iter().map(cone).collect(),
                cols: lp.cols.iter().map(cone).collect(),
                ..lp.clone()
            };
            solve(&rays, &without_presolve()).ending == Ending::Optimal
        };
        let greatest = |factor: f64, bounds: &Bounds| {
            if factor.abs() < 1e-9 { 0.0 } else { bounds.times(factor).upper }
        };
        let cols =
            lp.matrix.lines().zip(&lp.cols).map(|(line, bounds)| greatest(dot(line, &y), bounds));
        let total: f64 =
            cols.chain(y.iter().zip(&lp.rows).map(|(y, bounds)| greatest(-y, bounds))).sum();
        let is_proof = answer == Answer::Infeasible && total < -1e-7;
        (!is_proof && is_dual_feasible())
            .then(|| format!("{answer:?}, and the multipliers give {total}"))
    });
}

/// Rows `(lower, entries, upper)` and columns `(lower, cost, upper)`.
fn model<const N: usize>(rows: &[(f64, [f64; N], f64)], cols: [(f64, f64, f64); N]) -> Lp {
    let mut matrix = SparseMatrix::with_capacity(rows.len(), N, 0);
    for j in 0..N {
        let entries = rows.iter().enumerate().map(|(i, row)| Entry::new(i, row.1[j]));
        matrix.push_line(entries.filter(|e| e.value() != 0.0));
    }
    Lp {
        matrix,
        cost: cols.iter().map(|col| col.1).collect(),
        offset: 0.0,
        rows: rows.iter().map(|row| Bounds::new(row.0, row.2)).collect(),
        cols: cols.iter().map(|col| Bounds::new(col.0, col.2)).collect(),
    }
}

/// Each case adds one reducible thing to two rows and three columns that no rule can touch.
#[test]
fn each_rule_removes_what_it_should() {
    let case = |a: f64, b: f64, extra_row: (f64, [f64; 4], f64), extra_col: (f64, f64, f64)| {
        let rows = [(3.0, [1.0, 2.0, 3.0, a], 9.0), (2.0, [4.0, -1.0, 2.0, b], 8.0), extra_row];
        model(&rows, [(0.0, 1.0, 9.0), (0.0, 2.0, 9.0), (0.0, -1.0, 9.0), extra_col])
    };
    let (no_row, no_col) = ((-INF, [0.0; 4], INF), (0.0, 0.0, 0.0));
    let cases = [
        ("empty row and column", case(0.0, 0.0, (-1.0, [0.0; 4], 1.0), (0.0, 1.0, 5.0))),
        ("singleton row", case(0.0, 0.0, (1.0, [2.0, 0.0, 0.0, 0.0], 6.0), no_col)),
        ("redundant row", case(0.0, 0.0, (-INF, [1.0, 1.0, 1.0, 0.0], 27.0), no_col)),
        ("parallel row", case(0.0, 0.0, (-16.0, [-2.0, -4.0, -6.0, 0.0], -8.0), no_col)),
        ("fixed column", case(1.0, 3.0, no_row, (1.0, 5.0, 1.0))),
        ("parallel column", case(2.0, 8.0, no_row, (0.0, 2.0, 1.0))),
        ("slack column", case(1.0, 0.0, no_row, (0.0, 0.0, 1.0))),
        ("doubleton equation", case(1.0, 1.0, (4.0, [1.0, 0.0, 0.0, 2.0], 4.0), (0.0, 1.0, 1.5))),
        (
            "implied free singleton",
            case(0.0, 0.0, (1.0, [1.0, 1.0, 1.0, -1.0], 1.0), (-5.0, 1.0, 50.0)),
        ),
        (
            "implied free column",
            case(1.0, 1.0, (1.0, [1.0, 1.0, 1.0, -1.0], 1.0), (-5.0, 1.0, 50.0)),
        ),
    ];
    for (name, lp) in cases {
        let (reduced, _) = reduce(&lp).unwrap();
        assert_eq!((reduced.rows.len(), reduced.cols.len()), (2, 3), "{name}");
        assert_eq!(postsolve_flaw(&lp), None, "{name}");
    }
}

/// A wide problem with small whole entries, of which a point of ones meets every kind of row.
fn wide(random: &mut Random) -> Lp {
    let mut pick = |choices: &[f64]| choices[(random.unit() * choices.len() as f64) as usize];
    let rows: [_; 6] = std::array::from_fn(|_| {
        let entries: [f64; 60] = std::array::from_fn(|_| pick(&[0.0, 0.0, 0.0, 1.0, 2.0, -1.0]));
        let (sum, sides): (f64, _) = (entries.iter().sum(), pick(&[0.0, 1.0, 1.0, 2.0, 2.0]));
        (if sides == 2.0 { -INF } else { sum }, entries, if sides == 1.0 { INF } else { sum })
    });
    model(
        &rows,
        std::array::from_fn(|_| {
            (pick(&[0.0, 0.0, -1.0]), pick(&[1.0, 2.0, 3.0]), pick(&[INF, INF, 2.0]))
        }),
    )
}

#[test]
fn a_column_goes_if_another_serves_every_row_as_well() {
    let rows = [
        (1.0, [1.0, 2.0, 2.0, 1.0, 3.0, 1.5, 4.0], INF),
        (1.0, [2.0, 3.0, 1.0, 3.0, 1.0, 2.5, 1.0], INF),
    ];
    let lp = model(&rows, [3.0, 3.0, 3.0, 3.0, 4.0, 3.0, 4.0].map(|cost| (0.0, cost, INF)));
    assert!(reduce(&lp).unwrap().0.cols.len() <= 2);
    assert_none(seeds(2000), |seed| postsolve_flaw(&wide(&mut Random::new(seed))));
}

#[test]
fn forcing_rows_and_dominated_columns_leave_nothing() {
    let forcing = model(
        &[(-INF, [1.0, 2.0, -1.0], -4.0)],
        [(0.0, -1.0, 4.0), (0.0, -3.0, 4.0), (0.0, 1.0, 4.0)],
    );
    let dominated = model(
        &[(-INF, [1.0, 2.0], 4.0), (1.0, [-1.0, -3.0], INF)],
        [(-1.0, 1.0, 4.0), (0.0, 3.0, 4.0)],
    );
    for lp in [forcing, dominated] {
        let (reduced, _) = reduce(&lp).unwrap();
        assert_eq!((reduced.rows.len(), reduced.cols.len()), (0, 0));
        assert_eq!(postsolve_flaw(&lp), None);
    }
}

/// The first row keeps x and y at most 1, and the second then z, which the third needs to be 2.
/// With half of the first, the rows add up to `-w >= 1.5`.
#[test]
fn a_chain_of_implied_bounds_is_a_contradiction() {
    let rows = [
        (-INF, [1.0, 1.0, 0.0, 0.0], 1.0),
        (0.0, [0.5, 0.5, -1.0, 0.0], INF),
        (2.0, [0.0, 0.0, 1.0, -1.0], INF),
        (1.0, [1.0, -1.0, 0.0, 1.0], INF),
    ];
    let lp = model(&rows, [(0.0, 1.0, INF), (0.0, -1.0, INF), (0.0, 1.0, INF), (0.0, 1.0, INF)]);
    assert_eq!(reduce(&lp).err().unwrap().0, [-0.5, 1.0, 1.0, 0.0]);
}

/// The midpoint of the optima that two methods find is optimal too, and in general not basic.
#[test]
fn postsolve_needs_no_basis() {
    assert_none(seeds(5000), |seed| {
        let (lp, answer) = planted::optimal(&mut Dice::new(seed), 3 + seed as usize % 20);
        let (reduced, postsolve) = reduce(&lp).unwrap();
        let [a, b] = [Strategy::Primal, Strategy::Dual].map(|strategy| {
            solve(&reduced, &Options { strategy, ..without_presolve() }).solution.values
        });
        let mean = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| 0.5 * (a + b)).collect();
        let middle = Solution {
            row_value: mean(&a.row_value, &b.row_value),
            col_value: mean(&a.col_value, &b.col_value),
            row_dual: mean(&a.row_dual, &b.row_dual),
            col_dual: mean(&a.col_dual, &b.col_dual),
        };
        let Solution { row_value, col_value, row_dual, col_dual } =
            postsolve.interior(&lp, &middle);
        let values = row_value.iter().chain(&col_value).zip(row_dual.iter().chain(&col_dual));
        let holds = lp.rows.iter().chain(&lp.cols).zip(values).all(|(bounds, (&value, &dual))| {
            let gap = if dual > 0.0 { value - bounds.lower } else { bounds.upper - value };
            bounds.violation(value) < 1e-6 && (dual.abs() < 1e-6 || gap < 1e-6)
        });
        (!holds).then(|| format!("not optimal at {} for {answer:?}", lp.objective(&col_value)))
    });
}
