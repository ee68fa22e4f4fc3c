//! Floating point proposes the next basis. Nothing that it says is believed.
//!
//! Errors too small for a double are put under a magnifying glass, as in the iterative refinement
//! of Gleixner, Steffy and Wolter (2016). The *correction problem* has its origin at the exact
//! vertex and the exact reduced costs as its costs, both scaled so that the largest error is about
//! one. It has the same bases as the problem itself, and the same ones are optimal.

use dashu_ratio::Relaxed;

use super::number::{exponent, in_units};
use super::vertex::Vertex;
use super::{Claim, statuses};
use crate::lp::{BasisSource, Choice, Ending, Options, Report, Solver, Start};
use crate::model::{Basis, Bounds, Lp, Status, Variable};
use crate::monitor::{Event, Monitor, Stop, Watch};
use crate::sparse::{Entry, SparseMatrix};

/// An error above two to this power is well beyond the simplex method's tolerances.
const VISIBLE: isize = -16;

/// A magnified bound beyond this is dropped, and a magnified cost is cut to this. Larger numbers
/// would drown the errors in rounding.
const FAR_BOUND: f64 = 1e9;
const GREAT_COST: f64 = 1e6;

/// A correction that takes more iterations per variable than this has lost its way.
const PATIENCE: u64 = 20;

/// Where floating point has gone.
pub(super) struct Proposal {
    pub basis: Vec<Status>,
    pub claim: Option<Claim>,
    pub iterations: u64,
}

/// Lets an inner solve share the clock of the exact one, and keeps it silent.
struct Inner<'a, 'w>(&'a mut Watch<'w>);

impl Monitor for Inner<'_, '_> {
    fn should_stop(&mut self) -> bool {
        self.0.check().is_err()
    }

    fn report(&mut self, _: Event) {}
}

fn run(lp: Lp, start: Start, options: &Options, watch: &mut Watch) -> Option<Report> {
    Solver::new(lp).solve(start, options, &mut Inner(watch)).ok()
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

/// Whether floating point can see, unaided, that `vertex` is not optimal.
pub(super) fn is_visibly_wrong(vertex: &Vertex) -> bool {
    errors(vertex, &vertex.duals).into_iter().any(|error| error > Some(VISIBLE))
}

/// Solves `lp` as it is; `None` if floating point cannot work with the starting basis.
pub(super) fn plain(lp: &Lp, start: Start, limit: u64, watch: &mut Watch) -> Option<Proposal> {
    let options = Options { iteration_limit: limit, ..Options::default() };
    let Report { ending, iterations, solution } = run(lp.clone(), start, &options, watch)?;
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
    let correction = correction(lp, vertex, violation_duals, watch)?;
    let cols = vertex.basis.iter().zip(&correction.cols).map(|(s, &b)| s.fitted(b)).collect();
    let basis = Basis { rows: vec![Status::Fixed; lp.rows.len()], cols };
    let start = Start { basis: &basis, source: BasisSource::Solver, scaling: None };
    let iteration_limit = limit.min(PATIENCE * vertex.basis.len() as u64);
    let options = Options { iteration_limit, presolve: Choice::Off, ..Options::default() };
    let Some(Report { ending, iterations, solution }) = run(correction, start, &options, watch)
    else {
        return Ok(None);
    };
    let Basis { rows, cols: mut basis } = solution.basis;
    for (status, &old) in basis.iter_mut().zip(&vertex.basis) {
        // Two bounds that were too close to tell apart.
        if *status == Status::Fixed && old != Status::Basic {
            *status = old;
        }
    }
    for &(k, bound) in vertex.violations.iter().filter(|_| violation_duals.is_some()) {
        if basis[k] != Status::Basic {
            basis[k] = bound;
        }
    }
    // A row of the correction problem is parallel to the column of its activity.
    (0..rows.len()).filter(|&i| rows[i] == Status::Basic).for_each(|i| basis[i] = Status::Basic);
    let ray = solution.ray.map(|(Variable::Row(k) | Variable::Col(k))| vertex.data.variable(k));
    let claim = match violation_duals {
        Some(_) => Some(Claim::Infeasible(None)),
        None => claim(ending, ray),
    };
    Ok(Some(Proposal { basis, claim, iterations }))
}

/// The correction problem. Each variable is a column of it, since a row's activity has a cost.
fn correction(
    lp: &Lp,
    vertex: &Vertex,
    violation_duals: Option<&[Relaxed]>,
    watch: &mut Watch,
) -> Result<Lp, Stop> {
    let (rows, count) = (lp.rows.len(), vertex.basis.len());
    let mut matrix = SparseMatrix::with_capacity(rows, count, rows + lp.matrix.entries().len());
    (0..rows).for_each(|i| matrix.push_line([Entry::new(i, -1.0)]));
    lp.matrix.lines().for_each(|line| matrix.push_line(line.iter().copied()));

    let duals = violation_duals.unwrap_or(&vertex.duals);
    let [primal_unit, dual_unit] = errors(vertex, duals).map(|error| error.unwrap_or(0));
    let (mut cost, mut cols) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let gap = |k, bound| vertex.gap(k, bound).map(|gap| in_units(&gap, primal_unit));
    for (k, dual) in duals.iter().enumerate() {
        watch.check()?;
        cost.push(in_units(dual, dual_unit).clamp(-GREAT_COST, GREAT_COST));
        let near = |bound| gap(k, bound).filter(|gap| gap.abs() < FAR_BOUND);
        let lower = near(Status::Lower).unwrap_or(f64::NEG_INFINITY);
        cols.push(Bounds::new(lower, near(Status::Upper).unwrap_or(f64::INFINITY)));
    }
    // While the sum of violations is lowered, a violated variable stays on its side of the bound.
    for &(k, bound) in vertex.violations.iter().filter(|_| violation_duals.is_some()) {
        cols[k] = match bound {
            Status::Lower => Bounds::new(f64::NEG_INFINITY, cols[k].lower),
            _ => Bounds::new(cols[k].upper, f64::INFINITY),
        };
    }
    Ok(Lp { matrix, cost, offset: 0.0, rows: vec![Bounds::new(0.0, 0.0); rows], cols })
}
