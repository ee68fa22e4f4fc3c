//! The branch-and-cut search against enumeration.

use std::time::Duration;

use super::conditions::assert_none;
use super::planted::Dice;
use super::{enumerable, seeds};
use crate::mip::{self, Branching, CutKind, Ending, Mip, Options, Propagation, Report, Selection};
use crate::model::{Bounds, Lp};
use crate::runtime::Threads;
use crate::runtime::Unwatched;
use crate::sparse::{Entry, SparseMatrix};

fn solve(mip: &Mip, options: &Options) -> Report {
    mip::solve(mip, &Default::default(), None, options, &mut Unwatched, None)
}

fn any_options(dice: &mut Dice) -> Options {
    use {Branching::*, Selection::*};
    let cuts = Options::default().cuts.into_iter().filter(|_| dice.below(3) > 0).collect();
    Options {
        branching: [Reliability, First, Last, MostFractional, DriebeekTomlin, Pseudocost]
            [dice.below(6)],
        selection: [BestEstimate, DepthFirst, BreadthFirst, BestBound, BestProjection]
            [dice.below(5)],
        propagation: [Propagation::Never, Propagation::Root, Propagation::Everywhere]
            [dice.below(3)],
        presolve: dice.below(2) == 0,
        binarize: dice.below(4) == 0,
        cuts,
        pump: dice.below(2) == 0,
        heuristics: dice.below(2) == 0,
        simple_rounding: dice.below(2) == 0,
        proximity: (dice.below(8) == 0).then_some(Duration::MAX),
        long_steps: dice.below(4) > 0,
        threads: Threads::eager([1, 3][dice.below(2)]),
        ..Options::default()
    }
}

/// How the search misses the `best` point of `mip`, if it does.
fn disagreement(mip: &Mip, best: Option<Vec<f64>>, options: Options) -> Option<String> {
    let expected = best.as_ref().map(|x| mip.lp.objective(x));
    let watched = solve(mip, &Options { debug_solution: best, ..options.clone() });
    let plain = solve(mip, &options);
    let is_same = (watched.iterations, watched.nodes) == (plain.iterations, plain.nodes);
    fault(mip, expected, &watched).or((!is_same).then(|| "watching has changed the search".into()))
}

fn fault(mip: &Mip, expected: Option<f64>, report: &Report) -> Option<String> {
    let found = report.incumbent.as_ref();
    let agrees = match (expected, found) {
        (Some(expected), Some(found)) => {
            let is_integral = found
                .values
                .iter()
                .zip(&mip.integer)
                .all(|(x, &integer)| !integer || x.fract() == 0.0);
            report.ending == Ending::Complete
                && is_integral
                && (found.objective - expected).abs() <= 1e-6 * (1.0 + expected.abs())
        }
        (None, None) => matches!(report.ending, Ending::Complete | Ending::RelaxationInfeasible),
        _ => false,
    };
    let found = found.map(|found| found.objective);
    (!agrees || report.debug_solution_lost_by.is_some()).then(|| {
        format!(
            "{:?} with {found:?} for {expected:?}; lost by {:?}",
            report.ending, report.debug_solution_lost_by
        )
    })
}

fn agrees_with_enumeration(count: u64, problem: fn(&mut Dice) -> Mip) {
    assert_none(seeds(count), |seed| {
        let mut dice = Dice::new(seed);
        let mip = problem(&mut dice);
        disagreement(&mip, enumerable::enumerate(&mip), any_options(&mut dice))
    });
}

#[test]
fn solves_problems_with_general_integers_and_equations() {
    agrees_with_enumeration(4000, enumerable::general);
}

#[test]
fn solves_knapsack_packing_and_covering_problems() {
    agrees_with_enumeration(2000, enumerable::binary);
}

#[test]
fn solves_problems_with_continuous_columns() {
    agrees_with_enumeration(1500, enumerable::mixed);
}

#[test]
fn solves_fixed_charge_problems_with_any_size_of_big_m() {
    agrees_with_enumeration(4000, enumerable::fixed_charge);
}

#[test]
fn solves_lot_sizing_problems() {
    agrees_with_enumeration(1000, enumerable::lot_sizing);
}

#[test]
fn solves_symmetric_problems() {
    assert_none(seeds(1000), |seed| {
        let mut dice = Dice::new(seed);
        let mip = enumerable::symmetric(&mut dice);
        // Cuts and heuristics would leave little to branch on.
        let options =
            Options { cuts: vec![], heuristics: false, pump: false, ..Options::default() };
        let workers = [1, 3][dice.below(2)];
        disagreement(
            &mip,
            enumerable::enumerate(&mip),
            Options { threads: Threads::eager(workers), ..options },
        )
    });
}

#[test]
fn solves_problems_with_implied_integers() {
    agrees_with_enumeration(2000, enumerable::network_like);
}

#[test]
fn solves_problems_that_fall_into_parts() {
    agrees_with_enumeration(1000, enumerable::separable);
}

#[test]
fn agrees_with_plain_branch_and_bound_on_deep_trees() {
    let plain = Options {
        propagation: Propagation::Never,
        presolve: false,
        cuts: vec![],
        heuristics: false,
        pump: false,
        ..Options::default()
    };
    assert_none(seeds(30), |seed| {
        let mip = enumerable::deep(&mut Dice::new(seed));
        let best = solve(&mip, &plain).incumbent.map(|found| found.values);
        let with = |workers| {
            disagreement(
                &mip,
                best.clone(),
                Options { threads: Threads::eager(workers), ..Options::default() },
            )
        };
        with(1).or_else(|| with(3))
    });
}

#[test]
fn three_workers_repeat_their_search_and_keep_the_node_limit() {
    let mut has_differed = false;
    for seed in 0..10 {
        let mip = enumerable::deep(&mut Dice::new(seed));
        let figures = |workers, node_limit| {
            let report = solve(
                &mip,
                &Options { threads: Threads::eager(workers), node_limit, ..Options::default() },
            );
            (report.nodes, report.iterations, report.bound)
        };
        let whole = figures(3, u64::MAX);
        assert_eq!(whole, figures(3, u64::MAX));
        has_differed |= whole != figures(1, u64::MAX);
        let (nodes, _, bound) = figures(3, whole.0 / 2);
        assert!(nodes == whole.0 / 2 && bound <= whole.2, "seed {seed}");
    }
    assert!(has_differed);
}

/// The equation has whole solutions only if its side is even, and no bound ends its tree.
#[test]
fn three_workers_end_on_unbounded_integers() {
    for (workers, side) in
        [1, 3].into_iter().flat_map(|workers| (1..20).map(move |side| (workers, side)))
    {
        let mut matrix = SparseMatrix::with_capacity(1, 3, 3);
        [60.0, -84.0, 106.0].into_iter().for_each(|a| matrix.push_line([Entry::new(0, a)]));
        let rows = vec![Bounds::new(side.into(), side.into())];
        let lp = Lp { matrix, cost: vec![0.0; 3], offset: 0.0, rows, cols: vec![Bounds::FREE; 3] };
        let options = Options {
            threads: Threads::eager(workers),
            presolve: false,
            node_limit: 10_000,
            ..Options::default()
        };
        let report = solve(&Mip::new(lp, vec![true; 3]), &options);
        assert_eq!((report.ending, report.incumbent.is_some()), (Ending::Complete, side % 2 == 0));
    }
}

/// A feasible problem gets one more column, which lowers the objective without end.
#[test]
fn tells_an_unbounded_relaxation() {
    assert_none(seeds(1000), |seed| {
        let mut dice = Dice::new(seed);
        let mut mip = enumerable::mixed(&mut dice);
        enumerable::enumerate(&mip)?;
        let rows = mip.lp.rows.iter().enumerate().filter(|(_, bounds)| !bounds.has_upper());
        mip.lp.matrix.push_line(rows.map(|(i, _)| Entry::new(i, 1.0)));
        mip.lp.cost.push(-1.0);
        mip.lp.cols.push(Bounds::new(0.0, f64::INFINITY));
        mip.integer.push(dice.below(2) == 0);
        let ending = solve(&mip, &any_options(&mut dice)).ending;
        (ending != Ending::RelaxationUnbounded).then(|| format!("{ending:?}"))
    });
}

/// Minimize `100 y` with `1 <= x <= m y` and binary `y`.
#[test]
fn a_tiny_integer_value_does_not_pay_for_a_big_m() {
    for (exponent, seed) in (3..=15).flat_map(|exponent| (0..20).map(move |seed| (exponent, seed)))
    {
        let mut matrix = SparseMatrix::with_capacity(1, 2, 2);
        matrix.push_line([Entry::new(0, 1.0)]);
        matrix.push_line([Entry::new(0, -(10f64.powi(exponent)))]);
        let cols = vec![Bounds::new(1.0, f64::INFINITY), Bounds::new(0.0, 1.0)];
        let lp = Lp {
            matrix,
            cost: vec![0.0, 100.0],
            offset: 0.0,
            rows: vec![Bounds::new(f64::NEG_INFINITY, 0.0)],
            cols,
        };
        let report = solve(&Mip::new(lp, vec![false, true]), &any_options(&mut Dice::new(seed)));
        assert_eq!(
            report.incumbent.map(|found| found.objective),
            Some(100.0),
            "1e{exponent}, seed {seed}"
        );
    }
}

#[test]
fn each_family_of_cuts_saves_nodes() {
    let plain = Options {
        cuts: vec![],
        presolve: false,
        branching: Branching::MostFractional,
        ..Options::default()
    };
    let nodes = |cuts: Vec<CutKind>| -> u64 {
        let options = Options { cuts, ..plain.clone() };
        (0..300).map(|seed| solve(&enumerable::binary(&mut Dice::new(seed)), &options).nodes).sum()
    };
    let without = nodes(vec![]);
    for kind in Options::default().cuts {
        assert!(nodes(vec![kind]) < without, "{kind:?}");
    }
}
