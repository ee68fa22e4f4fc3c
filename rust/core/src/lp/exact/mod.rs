//! The driver of the exact solver: no answer rests on a tolerance.
//!
//! The floating-point simplex method proposes bases, and [`crate::exact`] solves each of them in
//! rationals. That proves the basis optimal, or the problem infeasible or unbounded, or it shows
//! errors from which the search goes on (Applegate, Cook, Dash and Espinoza, "Exact solutions to
//! linear programming problems", 2007).
//!
//! - `search`: the main loop, and the exact pivots.
//! - `proposal`: the floating-point solves that propose a basis.
//! - `review`: the exact check of a floating-point answer.
//! - `certificate`: the proof of infeasibility or unboundedness in doubles.

mod certificate;
mod proposal;
mod review;
mod search;

use std::time::Duration;

use crate::exact::{Data, Fraction, Values, Vertex, nearest_double};
use crate::lp::{BasicSolution, Certificate, Ending, Feasibility, Refusal, Start};
use crate::model::{Basis, Lp, Solution, Status, Variable};
use crate::runtime::{Monitor, Stop, Watch};
pub(crate) use review::review;
use search::{ProvedEnding, Search};

/// What a floating-point solve has concluded at a basis. It only tells which proof to try first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// No point is feasible, as the row of this basic variable shows, or else all violated rows.
    Infeasible(Option<Variable>),
    /// Nothing blocks this nonbasic variable.
    Unbounded(Variable),
}

/// Where an exact solve starts, and how long it may take.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The starting basis.
    pub start: Start<'a>,
    /// What an earlier solve has concluded at the starting basis.
    pub claim: Option<Claim>,
    /// The most iterations to do, floating-point and exact ones together.
    pub iteration_limit: u64,
    /// The longest time to take.
    pub time_limit: Option<Duration>,
}

/// How far an exact solve has come.
#[derive(Clone, Debug, PartialEq)]
pub enum Reached {
    /// A basic solution, rounded to the nearest doubles and exactly. Its primal and dual
    /// feasibility are decided exactly.
    Solution(Box<BasicSolution>, Values),
    /// A basis whose solution there was no time to find.
    Basis(Basis),
}

/// The result of an exact solve that started.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Why the solve ended: with a proof, at a limit or by an interrupt.
    pub ending: Ending,
    /// The number of iterations.
    pub iterations: u64,
    /// The basis or the solution at which the solve ended.
    pub reached: Reached,
}

/// Solves `lp` exactly. Only a basis that is exactly singular is refused as singular.
pub fn solve(lp: &Lp, request: &Request, monitor: &mut dyn Monitor) -> Result<Report, Refusal> {
    solve_watched(lp, request, &mut Watch::new(monitor, request.time_limit))
}

fn solve_watched(lp: &Lp, request: &Request, watch: &mut Watch) -> Result<Report, Refusal> {
    if let Some(variable) = lp.first_crossed_bounds() {
        return Err(Refusal::CrossedBounds(variable));
    }
    if !request.start.basis.is_square() {
        return Err(Refusal::BasisNotSquare);
    }
    let basis = request.start.basis.clone().fitted(lp);
    let unstarted = |stop: Stop| {
        Ok(Report { ending: stop.into(), iterations: 0, reached: Reached::Basis(basis.clone()) })
    };
    let data = match Data::new(lp, watch) {
        Ok(data) => data,
        Err(stop) => return unstarted(stop),
    };
    let vertex = match Vertex::new(&data, &statuses(&basis), watch) {
        Ok(vertex) => vertex.ok_or(Refusal::SingularBasis)?,
        Err(stop) => return unstarted(stop),
    };
    let mut search = Search::new(lp, vertex, request, watch);
    let proved = search.run().unwrap_or_else(|stop| (stop.into(), None));
    let reached = match search.unsolved {
        Some(statuses) => Reached::Basis(split(&statuses, &data)),
        None => {
            let certificate = certificate::certificate(&search.vertex, proved, search.watch);
            solution(search.vertex, proved, certificate)
        }
    };
    Ok(Report { ending: proved.0, iterations: search.iterations, reached })
}

/// The status of each variable.
fn statuses(basis: &Basis) -> Vec<Status> {
    [&basis.rows[..], &basis.cols].concat()
}

fn split(statuses: &[Status], data: &Data) -> Basis {
    let (rows, cols) = statuses.split_at(data.rows.len());
    Basis { rows: rows.to_vec(), cols: cols.to_vec() }
}

fn solution(
    vertex: Vertex,
    (ending, ray): ProvedEnding,
    certificate: Option<Certificate>,
) -> Reached {
    let state = |holds: bool, impossible_after: Ending| match holds {
        true => Feasibility::Feasible,
        false if ending == impossible_after => Feasibility::Impossible,
        false => Feasibility::Infeasible,
    };
    let rounded = |all: &[Fraction]| {
        let (rows, cols) = all.split_at(vertex.data.rows.len());
        [rows, cols].map(|part| part.iter().map(nearest_double).collect())
    };
    let ([row_value, col_value], [row_dual, col_dual]) =
        (rounded(&vertex.values), rounded(&vertex.duals));
    let solution = BasicSolution {
        basis: split(&vertex.basis, vertex.data),
        values: Solution { row_value, col_value, row_dual, col_dual },
        objective: nearest_double(&vertex.objective),
        primal: state(vertex.is_feasible(), Ending::Infeasible),
        dual: state(vertex.is_dual_feasible(), Ending::Unbounded),
        ray: ray.map(|k| vertex.data.variable(k)),
        certificate,
    };
    let values = Values { objective: vertex.objective, primal: vertex.values, dual: vertex.duals };
    Reached::Solution(Box::new(solution), values)
}
