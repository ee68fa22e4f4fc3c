//! Floating-point solves that propose the next basis. The search verifies each of them exactly.
//!
//! Errors too small for a double are scaled up, as in the iterative refinement of Gleixner, Steffy
//! and Wolter (2016). The *correction problem* has its origin at the exact vertex and the exact
//! reduced costs as its costs, both scaled so that the largest error is at least about one. It has
//! the same bases as the problem itself, and the same ones are optimal.

use dashu_ratio::Relaxed;

use super::{Claim, statuses};
use crate::exact::{Vertex, Violation, exponent, in_units};
use crate::lp::{BasisSource, Choice, Ending, Options, Report, Solver, Start};
use crate::model::tolerances::{MAX_CORRECTION_BOUND, MAX_CORRECTION_COST};
use crate::model::{Basis, Bounds, Lp, Status, Variable};
use crate::runtime::{Silenced, Stop, Watch};
use crate::sparse::{Entry, SparseMatrix};

/// An error above two to this power is well beyond the simplex method's tolerances.
const VISIBLE_ERROR_EXPONENT: isize = -16;

/// With an error above two to this power, the vertex is too far from the answer to be an origin:
/// what remained of the error would be lost in its rounding.
const LARGE_ERROR_EXPONENT: isize = 10;

/// A correction problem gets at most this many iterations for each variable. One that needs more is
/// stalling.
const ITERATIONS_PER_VARIABLE: u64 = 20;

/// The basis at which a floating-point solve has ended, and what it concluded there.
pub(super) struct Proposal {
    pub basis: Vec<Status>,
    pub claim: Option<Claim>,
    pub iterations: u64,
}

fn run(lp: Lp, start: Start, options: &Options, watch: &mut Watch) -> Option<Report> {
    Solver::new(lp).solve(start, options, &mut Silenced(watch)).ok()
}

fn claim(ending: Ending, ray: Option<Variable>) -> Option<Claim> {
    match ending {
        Ending::Infeasible => Some(Claim::Infeasible(ray)),
        Ending::Unbounded => ray.map(Claim::Unbounded),
        _ => None,
    }
}

/// The exponents of the largest violation and of the largest of `duals` with the wrong sign.
fn errors(vertex: &Vertex, duals: &[Relaxed]) -> [Option<isize>; 2] {
    let primal = vertex.shortfalls().map(|gap| exponent(&gap)).max();
    [primal, vertex.most_improving(duals).map(|k| exponent(&duals[k]))]
}

/// Whether the errors of `vertex` are large enough for a floating-point solve to see without
/// scaling them up.
pub(super) fn is_visibly_wrong(vertex: &Vertex) -> bool {
    errors(vertex, &vertex.duals).into_iter().any(|error| error > Some(VISIBLE_ERROR_EXPONENT))
}

/// Solves `lp` as it is; `None` if floating point cannot work with the starting basis.
pub(super) fn plain(lp: &Lp, start: Start, limit: u64, watch: &mut Watch) -> Option<Proposal> {
    let options = Options { iteration_limit: limit, ..Options::default() };
    let Report { ending, iterations, solution, .. } = run(lp.clone(), start, &options, watch)?;
    Some(Proposal {
        basis: statuses(&solution.basis),
        claim: claim(ending, solution.ray),
        iterations,
    })
}

/// Solves the correction problem at `vertex`. With `violation_duals`, the reduced costs of the sum
/// of violations, it lowers that sum and ignores the objective.
pub(super) fn magnified(
    lp: &Lp,
    vertex: &Vertex,
    violation_duals: Option<&[Relaxed]>,
    limit: u64,
    watch: &mut Watch,
) -> Result<Option<Proposal>, Stop> {
    let split = if violation_duals.is_some() { &vertex.violations[..] } else { &[] };
    let correction =
        correction(lp, vertex, violation_duals.unwrap_or(&vertex.duals), split, watch)?;
    let cols = vertex.basis.iter().copied().chain(split.iter().map(|&(_, bound)| bound)).collect();
    let basis = Basis { rows: vec![Status::Fixed; lp.rows.len()], cols }.fitted(&correction);
    let start = Start { basis: &basis, source: BasisSource::Solver, scaling: None };
    let iteration_limit = limit.min(ITERATIONS_PER_VARIABLE * vertex.basis.len() as u64);
    let options = Options { iteration_limit, presolve: Choice::Off, ..Options::default() };
    let report = run(correction, start, &options, watch);
    Ok(report.map(|Report { ending, iterations, solution, .. }| {
        let ray = solution.ray.map(|(Variable::Row(k) | Variable::Col(k))| vertex.data.variable(k));
        let claim = if split.is_empty() { claim(ending, ray) } else { None };
        Proposal { basis: original_basis(solution.basis, vertex, split), claim, iterations }
    }))
}

/// The correction problem for the reduced costs `duals`. Each variable is a column of it, since a
/// row's activity has a cost. One in `split` is the sum of two: its first column goes as far as
/// the violated bound, and its second, which comes last and gains nothing, from there on.
fn correction(
    lp: &Lp,
    vertex: &Vertex,
    duals: &[Relaxed],
    split: &[Violation],
    watch: &mut Watch,
) -> Result<Lp, Stop> {
    let (rows, count) = (lp.rows.len(), vertex.basis.len());
    let mut matrix = SparseMatrix::with_capacity(rows, count, rows + lp.matrix.entries().len());
    for k in (0..count).chain(split.iter().map(|&(k, _)| k)) {
        match vertex.data.variable(k) {
            Variable::Row(i) => matrix.push_line([Entry::new(i, -1.0)]),
            Variable::Col(j) => matrix.push_line(lp.matrix.line(j).iter().copied()),
        }
    }
    let [primal_unit, dual_unit] = errors(vertex, duals).map(unit);
    let mut cols = match primal_unit {
        Some(unit) => gaps(vertex, unit, watch)?,
        None => [&lp.rows[..], &lp.cols].concat(),
    };
    let scaled_cost = |dual: &Relaxed, unit| {
        in_units(dual, unit).clamp(-MAX_CORRECTION_COST, MAX_CORRECTION_COST)
    };
    let mut cost = match dual_unit {
        Some(unit) => duals.iter().map(|dual| scaled_cost(dual, unit)).collect(),
        None if split.is_empty() => [&vec![0.0; rows][..], &lp.cost].concat(),
        None => vec![0.0; count],
    };
    for &(k, bound) in split {
        let sign = if bound == Status::Lower { 1.0 } else { -1.0 };
        let Bounds { lower, upper } = cols[k].times(sign);
        cols[k] = Bounds::new(f64::NEG_INFINITY, lower).times(sign);
        cols.push(Bounds::new(0.0, upper - lower).times(sign));
        // Either way, the first column is the cheaper one by the weight of a violation.
        cost[k] = if dual_unit.is_some() { 0.0 } else { -sign };
        cost.push(dual_unit.map_or(0.0, |unit| sign * scaled_cost(&Relaxed::ONE, unit)));
    }
    Ok(Lp { matrix, cost, offset: 0.0, rows: vec![Bounds::new(0.0, 0.0); rows], cols })
}

/// The exponent of the unit for the side whose largest error has the exponent `error`; `None` if
/// that side is better left as the problem has it.
fn unit(error: Option<isize>) -> Option<isize> {
    Some(error.unwrap_or(0))
        .filter(|&error| error <= LARGE_ERROR_EXPONENT)
        .map(|error| error.min(0))
}

/// The bounds as seen from `vertex`, in units of `2^unit`.
fn gaps(vertex: &Vertex, unit: isize, watch: &mut Watch) -> Result<Vec<Bounds>, Stop> {
    let near = |k, bound| {
        vertex
            .gap(k, bound)
            .map(|gap| in_units(&gap, unit))
            .filter(|gap| gap.abs() < MAX_CORRECTION_BOUND)
    };
    let bounds = |k| {
        let lower = near(k, Status::Lower).unwrap_or(f64::NEG_INFINITY);
        Bounds::new(lower, near(k, Status::Upper).unwrap_or(f64::INFINITY))
    };
    (0..vertex.basis.len()).map(|k| watch.check().map(|()| bounds(k))).collect()
}

/// The basis of the problem that a basis of the correction problem stands for.
fn original_basis(found: Basis, vertex: &Vertex, split: &[Violation]) -> Vec<Status> {
    let Basis { rows, cols: mut basis } = found;
    let second_columns = basis.split_off(vertex.basis.len());
    for (status, &old) in basis.iter_mut().zip(&vertex.basis) {
        // The two bounds were too close to tell apart in the correction problem.
        if *status == Status::Fixed && old != Status::Basic {
            *status = old;
        }
    }
    for (&(k, _), status) in split.iter().zip(second_columns) {
        if basis[k] != Status::Basic {
            basis[k] = status;
        }
    }
    // A row of the correction problem is parallel to the column of its activity.
    (0..rows.len()).filter(|&i| rows[i] == Status::Basic).for_each(|i| basis[i] = Status::Basic);
    basis
}
