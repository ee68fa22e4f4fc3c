//! The *review*: solving again in exact arithmetic those parts of a floating-point answer that may
//! be wrong.
//!
//! Exact arithmetic treats the rounding errors of the data as data. So its result counts if it is a
//! point or a ray that the answer has missed, and not if it only shows that the answer's point
//! violates a row by a rounding error. Where those errors may have cut off a better point, or all
//! points, it solves once more with the rows relaxed by them.

use super::{Reached, Request, solve_watched};
use crate::lp::{
    self, Answer, BasicSolution, BasisSource, Certificate, Ending, Feasibility, PendingReview,
    Report, Sensitivity, Solver, Start,
};
use crate::model::parts::scatter;
use crate::model::sum::{calculation_error, meant_decimal, written_error};
use crate::model::tolerances::{PRIMAL_TOLERANCE, RELAXED_SHARE};
use crate::model::{Basis, Bounds, Lp, Part, Status, Variable};
use crate::runtime::{Silenced, Watch};
use crate::sparse::{Entry, SparseMatrix};

/// `report` after the review that it asks for, if any. `iteration_limit` includes the iterations of
/// `report`.
pub fn review(lp: &Lp, report: Report, iteration_limit: u64, watch: &mut Watch) -> Report {
    let Report { ending, iterations, solution, pending_review } = report;
    let Some(PendingReview { parts, work }) = pending_review else {
        return Report { ending, iterations, solution, pending_review };
    };
    let mut reviewer = Reviewer { watch, work, iterations, iteration_limit };
    let (mut ending, solution) = reviewer.review(lp, (ending, solution), &parts);
    if ending == Ending::Failed {
        ending = reviewer.watch.check().map_or_else(Ending::from, |()| ending);
    }
    // The review stays pending if its work has run out.
    let pending_review = (reviewer.work == 0).then_some(PendingReview { parts, work: 0 });
    Report { ending, iterations: reviewer.iterations, solution, pending_review }
}

struct Reviewer<'a, 'w> {
    watch: &'a mut Watch<'w>,
    /// The work that is left.
    work: u64,
    iterations: u64,
    iteration_limit: u64,
}

impl Reviewer<'_, '_> {
    fn review(&mut self, lp: &Lp, answer: Answer, parts: &[Part]) -> Answer {
        if parts.iter().any(|part| part.covers(lp)) {
            return self.review_part(lp, answer);
        }
        let (ending, whole) = &answer;
        let mut answers = Vec::new();
        for part in parts.iter().cloned() {
            let own = part.of(lp);
            let found = match ending {
                Ending::Optimal => self.review_part(&own, (*ending, of_part(whole, &part, &own))),
                _ => self.solve(&own, &part.of_basis(&whole.basis)),
            };
            if found.0 == *ending && matches!(ending, Ending::Infeasible | Ending::Unbounded) {
                return answer;
            }
            answers.push((part, found));
        }
        // A solve that found no optimum has not optimized the other parts of the problem.
        if *ending != Ending::Optimal {
            let rest = Part::rest(lp, parts);
            let found = self.solve(&rest.of(lp), &rest.of_basis(&whole.basis));
            answers.push((rest, found));
        }
        joined(lp, answer.1, answers)
    }

    /// Solves in floating point from `basis`, and reviews the answer.
    fn solve(&mut self, lp: &Lp, basis: &Basis) -> Answer {
        let start = Start { basis, source: BasisSource::Untouched, scaling: None };
        let iteration_limit = self.iteration_limit - self.iterations;
        let options = lp::Options { iteration_limit, ..lp::Options::default() };
        let report = Solver::new(lp.clone()).solve(start, &options, &mut Silenced(self.watch));
        let report = report.expect("a part of a nonsingular basis is square");
        self.iterations += report.iterations;
        let answer = (report.ending, report.solution);
        match report.pending_review.filter(|_| self.work > 0) {
            Some(pending) => self.review(lp, answer, &pending.parts),
            None => answer,
        }
    }

    /// The exact solver's answer if it has one that is to be preferred, and otherwise `answer`.
    fn review_part(&mut self, lp: &Lp, answer: Answer) -> Answer {
        let meant = with_intended_decimals(lp);
        let Some(exact) = self.solve_exactly(lp, &meant, &answer.1.basis) else { return answer };
        if (exact.0, answer.0) == (Ending::Unbounded, Ending::Optimal)
            && !lp::ray_disproves_optimum(lp, &exact.1, &answer.1)
        {
            return preferred(lp, self.solve_without_false_rays(lp, exact, &answer.1), answer);
        }
        let may_have_lost_points = match exact.0 {
            Ending::Optimal => {
                Sensitivity::of(lp, &exact.1).magnifies_errors() && !lp.has_short_decimals()
            }
            ending => ending == Ending::Infeasible,
        };
        let relaxed = may_have_lost_points.then(|| {
            let relaxed = with_relaxed_rows(meant, &exact.1.values.col_value);
            self.solve_exactly(lp, &relaxed, &exact.1.basis)
        });
        preferred(lp, relaxed.flatten(), preferred(lp, Some(exact), answer))
    }

    /// The answer once the rays that are due to rounding are level. That of `unbounded` is one, and
    /// may hide a true ray or a better vertex than `optimal`.
    fn solve_without_false_rays(
        &mut self,
        lp: &Lp,
        unbounded: Answer,
        optimal: &BasicSolution,
    ) -> Option<Answer> {
        // The smaller errors come first, as they leave the duals accurate.
        for error in [calculation_error, written_error] {
            let levelled = lp::Levelled::new(lp, optimal, error);
            let model = with_intended_decimals(&levelled.lp);
            match self.solve_exactly(&levelled.lp, &model, &levelled.basis(&optimal.basis))? {
                (Ending::Unbounded, _) => {}
                (Ending::Optimal, it) => {
                    return Some((Ending::Optimal, levelled.restored(lp, it)?));
                }
                _ => return None,
            }
        }
        Some(unbounded)
    }

    /// The exact answer for `model`, as one for `lp`, whose data differ only by rounding errors.
    fn solve_exactly(&mut self, lp: &Lp, model: &Lp, basis: &Basis) -> Option<Answer> {
        // The numbers of a problem that the solver has derived may have overflowed.
        let entries = model.matrix.entries().iter().map(|e| e.value());
        let mut numbers = entries.chain(model.cost.iter().copied()).chain([model.offset]);
        (self.work > 0 && numbers.all(f64::is_finite)).then_some(())?;
        let mut monitor = Silenced(self.watch);
        let mut watch = Watch::new(&mut monitor, None).with_work_limit(self.work);
        let mut solve_from = |basis: &Basis| {
            let request = Request {
                start: Start { basis, source: BasisSource::Solver, scaling: None },
                claim: None,
                iteration_limit: self.iteration_limit - self.iterations,
                time_limit: None,
            };
            solve_watched(model, &request, &mut watch)
        };
        // Rounding errors can hide that a basis is singular.
        let report = solve_from(basis).or_else(|_| solve_from(&Basis::slack(lp)));
        self.work = watch.work().left();
        let report = report.ok()?;
        self.iterations += report.iterations;
        match report.reached {
            Reached::Solution(solution, _) => Some((report.ending, on_bounds(lp, *solution))),
            Reached::Basis(_) => None,
        }
    }
}

/// `lp` with the decimals that its entries, costs and sides stand for.
fn with_intended_decimals(lp: &Lp) -> Lp {
    let mut matrix = SparseMatrix::with_capacity(lp.rows.len(), lp.cols.len(), 0);
    for line in lp.matrix.lines() {
        matrix.push_line(line.iter().map(|e| Entry::new(e.index(), meant_decimal(e.value()))));
    }
    let meant = |all: &[Bounds]| {
        let each = |b: &Bounds| Bounds::new(meant_decimal(b.lower), meant_decimal(b.upper));
        all.iter().map(each).collect()
    };
    let cost = lp.cost.iter().copied().map(meant_decimal).collect();
    Lp { matrix, cost, offset: lp.offset, rows: meant(&lp.rows), cols: meant(&lp.cols) }
}

/// `lp` with each row relaxed by the rounding errors of its data at `x`, but by no more than the
/// tolerance allows at any other point.
fn with_relaxed_rows(mut lp: Lp, x: &[f64]) -> Lp {
    let errors = lp::rounding_errors(&lp, x);
    for (row, error) in lp.rows.iter_mut().zip(errors) {
        let by = |side: f64| error.min(RELAXED_SHARE * PRIMAL_TOLERANCE * (1.0 + side.abs()));
        *row = Bounds::new(row.lower - by(row.lower), row.upper + by(row.upper));
    }
    lp
}

/// `solution` with its nonbasic variables on the very bounds that `lp` has.
fn on_bounds(lp: &Lp, mut solution: BasicSolution) -> BasicSolution {
    solution.basis = solution.basis.fitted(lp);
    let BasicSolution { basis, values, .. } = &mut solution;
    let all = values.row_value.iter_mut().chain(&mut values.col_value);
    let statuses = basis.rows.iter().chain(&basis.cols).zip(lp.rows.iter().chain(&lp.cols));
    for (value, (status, &bounds)) in all.zip(statuses).filter(|it| *it.1.0 != Status::Basic) {
        *value = status.value(bounds);
    }
    solution
}

/// The `exact` answer if there is one and it is to be preferred, and otherwise the `rounded` one.
fn preferred(lp: &Lp, exact: Option<Answer>, rounded: Answer) -> Answer {
    exact.filter(|exact| is_preferred(lp, exact, &rounded)).unwrap_or(rounded)
}

/// Whether the `exact` answer is to be preferred to the `rounded` one.
fn is_preferred(lp: &Lp, exact: &Answer, rounded: &Answer) -> bool {
    match (exact.0, rounded.0) {
        // Short decimals have no rounding errors, so for them an exact optimum that is worse only
        // by noise is the more accurate one.
        (Ending::Optimal, Ending::Optimal) => {
            let loss = exact.1.loss(&rounded.1, lp);
            loss <= 0.0
                || (loss <= Sensitivity::of(lp, &rounded.1).noise() && lp.has_short_decimals())
        }
        (Ending::Infeasible, _) => rounded.1.primal != Feasibility::Feasible,
        (ending, _) => matches!(ending, Ending::Optimal | Ending::Unbounded),
    }
}

/// What the optimal solution `whole` has in `part`, which is the problem `own`.
fn of_part(whole: &BasicSolution, part: &Part, own: &Lp) -> BasicSolution {
    let values = part.of_solution(&whole.values);
    BasicSolution {
        basis: part.of_basis(&whole.basis),
        objective: own.objective(&values.col_value),
        values,
        primal: whole.primal,
        dual: whole.dual,
        ray: None,
        certificate: None,
    }
}

/// The answer for `lp` from the `answers` for some of its parts. `whole` is optimal in the others.
fn joined(lp: &Lp, mut whole: BasicSolution, answers: Vec<(Part, Answer)>) -> Answer {
    let rest = Part::rest(lp, answers.iter().map(|(part, _)| part));
    let mut x = vec![0.0; lp.cols.len()];
    rest.cols.iter().for_each(|&j| x[j] = whole.values.col_value[j]);
    // The objective of an exact vertex is more accurate than a sum over its rounded values.
    whole.objective = lp.objective(&x);
    (whole.primal, whole.dual) = (Feasibility::Feasible, Feasibility::Feasible);
    for (part, (_, own)) in &answers {
        scatter(&mut whole.basis.rows, &part.rows, &own.basis.rows);
        scatter(&mut whole.basis.cols, &part.cols, &own.basis.cols);
        part.put_solution(&mut whole.values, &own.values);
        whole.objective += own.objective;
        for (side, own) in [(&mut whole.primal, own.primal), (&mut whole.dual, own.dual)] {
            *side = if own == Feasibility::Feasible { *side } else { Feasibility::Infeasible };
        }
    }
    let weight = |ending: Ending| match ending {
        Ending::Optimal => 0,
        Ending::Unbounded => 1,
        Ending::Infeasible => 3,
        _ => 2,
    };
    let decisive = answers.into_iter().max_by_key(|(_, answer)| weight(answer.0));
    let (part, (ending, own)) = decisive.expect("a review has at least one part");
    let spread = |length: usize, places: &[usize], own: &[f64]| {
        let mut all = vec![0.0; length];
        scatter(&mut all, places, own);
        all
    };
    whole.ray = own.ray.map(|variable| match variable {
        Variable::Row(i) => Variable::Row(part.rows[i]),
        Variable::Col(j) => Variable::Col(part.cols[j]),
    });
    whole.certificate = own.certificate.map(|certificate| match certificate {
        Certificate::Farkas(y) => Certificate::Farkas(spread(lp.rows.len(), &part.rows, &y)),
        Certificate::Ray(ray) => Certificate::Ray(spread(lp.cols.len(), &part.cols, &ray)),
    });
    match ending {
        Ending::Infeasible => whole.primal = Feasibility::Impossible,
        Ending::Unbounded => whole.dual = Feasibility::Impossible,
        _ => {}
    }
    (ending, whole)
}
