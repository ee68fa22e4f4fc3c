//! Plain branch and bound with exact relaxations, as a first try at a small problem whose coefficients
//! differ wildly or whose lines are nearly parallel. There, a rounding error in a reduction or a proof
//! can cut off the only solution.

use super::{Incumbent, Mip, Options, Side};
use crate::exact;
use crate::lp::{self, BasisSource, Ending, Solver, Start};
use crate::model::{Basis, Bounds};
use crate::monitor::{Silenced, Watch};

/// The nodes times the rows, columns and nonzeros that the search may go through.
const WORK: usize = 50_000;

/// What the search has found, and whether it has come to its end.
#[derive(Default)]
pub(super) struct Findings {
    pub best: Option<Incumbent>,
    pub is_complete: bool,
}

/// Solves a relaxation from `basis`. The report is doubtful unless it is the exact solver's.
pub(super) fn relax(solver: &mut Solver, basis: &Basis, watch: &mut Watch) -> Option<lp::Report> {
    let start = Start { basis, source: BasisSource::Untouched, scaling: None };
    let report = solver.solve(start, &lp::Options::default(), &mut Silenced(watch)).ok()?;
    let report = lp::Report { is_doubtful: true, ..report };
    Some(exact::review(solver.lp(), report, u64::MAX, watch))
}

/// Whether `mip` calls for this search. A "big M" does not: the main search knows how to treat it.
pub(super) fn is_called_for(mip: &Mip) -> bool {
    let is_binary = |j: usize| mip.integer[j] && mip.lp.cols[j] == Bounds::new(0.0, 1.0);
    lp::is_small_and_wild(&mip.lp, |j| !is_binary(j)) || lp::is_small_and_nearly_parallel(&mip.lp)
}

pub(super) fn search(mip: &Mip, options: &Options, watch: &mut Watch) -> Findings {
    let (lp, mut findings) = (&mip.lp, Findings::default());
    let mut solver = Solver::new(lp.clone());
    let mut waiting = vec![(lp.cols.clone(), Basis::slack(lp))];
    for _ in 0..WORK / (lp.rows.len() + lp.cols.len() + lp.matrix.entries().len()) {
        let Some((cols, basis)) = waiting.pop() else { break };
        solver.vectors_mut().cols.copy_from_slice(&cols);
        let Some(lp::Report { ending, solution, .. }) = relax(&mut solver, &basis, watch) else {
            return findings;
        };
        let x = &solution.values.col_value;
        match ending {
            Ending::Optimal => {}
            Ending::Infeasible => continue,
            _ => return findings,
        }
        let to_beat = findings.best.as_ref().map_or(f64::INFINITY, |best| best.objective);
        // A sum over the rounded values of a vertex far out would spoil its exact objective.
        let point = mip.admit(x).map(|point| match point.values == *x {
            true => Incumbent { objective: solution.objective, ..point },
            false => point,
        });
        findings.best = point.filter(|point| point.objective < to_beat).or(findings.best);
        let is_as_good = |best: &Incumbent| {
            best.objective <= solution.objective + options.tolerance_at(best.objective)
        };
        if findings.best.as_ref().is_some_and(is_as_good) {
            continue;
        }
        let distance = |j: usize| (x[j] - x[j].round()).abs();
        let open = (0..x.len()).filter(|&j| mip.integer[j] && !cols[j].is_fixed());
        let Some(j) = open.max_by(|&a, &b| distance(a).total_cmp(&distance(b))) else { continue };
        let split = x[j].floor().min(cols[j].upper - 1.0).max(cols[j].lower);
        let nearer = if x[j] - split < 0.5 { Side::Down } else { Side::Up };
        for side in [nearer.other(), nearer] {
            let mut cols = cols.clone();
            cols[j] = cols[j].intersection(side.bounds(split));
            waiting.push((cols, solution.basis.clone()));
        }
    }
    Findings { is_complete: waiting.is_empty(), ..findings }
}
