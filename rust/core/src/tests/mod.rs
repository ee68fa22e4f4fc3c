//! The solvers as a whole, on problems whose answers are planted or can be enumerated.

mod cold;
mod conditions;
mod enumerable;
mod exact;
mod interior;
mod planted;
mod presolve;
mod search;
mod warm;

use crate::lp::{BasisSource, Choice, Options, Report, Solver, Start};
use crate::model::{Basis, Lp};
use crate::runtime::Unwatched;

/// The seeds of a property test. `GLPRS_TEST_EFFORT=100` runs a hundred times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let effort = std::env::var("GLPRS_TEST_EFFORT").map_or(1, |text| text.parse().unwrap());
    0..count * effort
}

fn without_presolve() -> Options {
    Options { presolve: Choice::Off, ..Options::default() }
}

fn solve_from(
    solver: &mut Solver,
    basis: &Basis,
    source: BasisSource,
    options: &Options,
) -> Report {
    solver.solve(Start { basis, source, scaling: None }, options, &mut Unwatched).unwrap()
}

fn solve(lp: &Lp, options: &Options) -> Report {
    solve_from(&mut Solver::new(lp.clone()), &Basis::slack(lp), BasisSource::Untouched, options)
}
