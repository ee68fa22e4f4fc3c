//! The problem as the plain minimization that solvers, crashes and checks take.

use super::{Axis, Line, Problem};
use crate::model::{Basis, Kkt, Lp, Scaling, Solution, Status};
use crate::sparse::{Entry, SparseMatrix};

impl Problem {
    /// The linear relaxation, unscaled, with the objective negated if it is to be maximized.
    pub fn lp(&self) -> Lp {
        Lp {
            matrix: self.columns(),
            cost: self.gather(Axis::Col, |col| self.sense.orient(col.cost)),
            offset: self.sense.orient(self.constant),
            rows: self.gather(Axis::Row, |row| row.bounds),
            cols: self.gather(Axis::Col, |col| col.bounds),
        }
    }

    /// The least and the greatest size of a nonzero coefficient, cost, bound of a column and bound
    /// of a row.
    pub fn magnitudes(&self) -> [Option<(f64, f64)>; 4] {
        fn range(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
            let sizes = values.map(f64::abs).filter(|size| *size > 0.0 && size.is_finite());
            sizes.map(|size| (size, size)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        }
        let bounds = |axis| self.lines(axis).flat_map(|it| [it.bounds.lower, it.bounds.upper]);
        let links = (0..self.along(Axis::Col).num_slots())
            .flat_map(|slot| self.matrix.line(Axis::Col, slot));
        [
            range(links.map(|link| link.value())),
            range(self.lines(Axis::Col).map(|col| col.cost)),
            range(bounds(Axis::Col)),
            range(bounds(Axis::Row)),
        ]
    }

    /// Measures the stored basic solution against the present data, scaled by the caller's factors
    /// if `scaled` is set.
    pub fn check_kkt(&self, scaled: bool) -> Kkt {
        let mut lp = self.lp();
        let mut solution = self.solution(|line| line.value, |line| line.dual);
        if scaled && let Some(scaling) = self.scaling() {
            apply_scaling(&scaling, &mut lp, &mut solution);
        }
        Kkt::check(&lp, &self.basis(), &solution)
    }

    /// Measures the stored interior solution against the present data. A dual may have each sign
    /// for which there is a bound.
    pub fn check_interior_kkt(&self) -> Kkt {
        self.check_by_bounds(&self.solution(|line| line.interior_value, |line| line.interior_dual))
    }

    /// Measures the stored basic solution as if it were an interior one, without its statuses.
    pub fn check_kkt_by_bounds(&self) -> Kkt {
        self.check_by_bounds(&self.solution(|line| line.value, |line| line.dual))
    }

    fn check_by_bounds(&self, solution: &Solution) -> Kkt {
        let status = |line: &Line| match Status::resting(line.bounds) {
            _ if line.bounds.is_boxed() => Status::Fixed,
            status => status,
        };
        let sides =
            Basis { rows: self.gather(Axis::Row, status), cols: self.gather(Axis::Col, status) };
        Kkt::check(&self.lp(), &sides, solution)
    }

    /// A stored solution, with the duals of the minimization.
    pub(super) fn solution(&self, value: fn(&Line) -> f64, dual: fn(&Line) -> f64) -> Solution {
        Solution {
            row_value: self.gather(Axis::Row, value),
            col_value: self.gather(Axis::Col, value),
            row_dual: self.gather(Axis::Row, |row| self.sense.orient(dual(row))),
            col_dual: self.gather(Axis::Col, |col| self.sense.orient(dual(col))),
        }
    }
}

fn apply_scaling(scaling: &Scaling, lp: &mut Lp, solution: &mut Solution) {
    for (i, &factor) in scaling.rows.iter().enumerate() {
        lp.rows[i] = lp.rows[i].times(factor);
        solution.row_value[i] *= factor;
        solution.row_dual[i] /= factor;
    }
    let nonzeros = lp.matrix.entries().len();
    let mut matrix = SparseMatrix::with_capacity(lp.rows.len(), lp.cols.len(), nonzeros);
    for (j, &factor) in scaling.cols.iter().enumerate() {
        let scaled =
            |e: &Entry| Entry::new(e.index(), scaling.rows[e.index()] * e.value() * factor);
        matrix.push_line(lp.matrix.line(j).iter().map(scaled));
        lp.cols[j] = lp.cols[j].times(factor.recip());
        lp.cost[j] *= factor;
        solution.col_value[j] *= factor.recip();
        solution.col_dual[j] *= factor;
    }
    lp.matrix = matrix;
}
