//! Re-solves after edits, compared with solves from scratch.

use crate::lp::{BasisSource, Ending, Options, Origins, Solver, Strategy};
use crate::model::{Basis, Bounds, Lp, Status};
use crate::sparse::{Entry, SparseMatrix};

use super::conditions::{assert_none, flaw, mismatch};
use super::planted::{self, Answer, Dice};
use super::{seeds, solve, solve_from, without_presolve};

/// A problem with its solver and basis, edited together.
struct Model {
    lp: Lp,
    basis: Basis,
    solver: Solver,
}

impl Model {
    fn new(lp: Lp) -> Self {
        Self { basis: Basis::slack(&lp), solver: Solver::new(lp.clone()), lp }
    }

    fn solve(&mut self, options: &Options) -> crate::lp::Report {
        let report = solve_from(&mut self.solver, &self.basis, BasisSource::Solver, options);
        self.basis = report.solution.basis.clone();
        report
    }

    fn change_vectors(&mut self, dice: &mut Dice) {
        let Lp { cost, rows, cols, .. } = &mut self.lp;
        let (value, kind) = (dice.integer(4), dice.below(3));
        let bounds = Bounds::new(
            value - [0.0, 2.0, f64::INFINITY][dice.below(3)],
            value + dice.below(3) as f64,
        );
        match (kind, dice.below(cols.len().max(1)), dice.below(rows.len().max(1))) {
            (0, j, _) if j < cols.len() => cost[j] = value,
            (1, j, _) if j < cols.len() => cols[j] = bounds,
            (2, _, i) if i < rows.len() => rows[i] = bounds,
            _ => {}
        }
        let vectors = self.solver.vectors_mut();
        vectors.cost.copy_from_slice(cost);
        vectors.rows.copy_from_slice(rows);
        vectors.cols.copy_from_slice(cols);
    }

    /// Deletes some basic rows and nonbasic columns, and adds up to `most` rows and columns.
    fn reshape(&mut self, dice: &mut Dice, deletes: bool, most: usize) {
        let mut origins = |statuses: &[Status], basic_goes: bool| -> Vec<Option<u32>> {
            let added = dice.below(most + 1);
            let goes = |k: &usize| {
                deletes && (statuses[*k] == Status::Basic) == basic_goes && dice.below(6) == 0
            };
            let gone: Vec<usize> = (0..statuses.len()).filter(goes).collect();
            let kept = (0..statuses.len()).filter(|k| !gone.contains(k));
            kept.map(|k| Some(k as u32)).chain(std::iter::repeat_n(None, added)).collect()
        };
        let origins = Origins {
            rows: origins(&self.basis.rows, true),
            cols: origins(&self.basis.cols, false),
        };
        let mut matrix = SparseMatrix::with_capacity(origins.rows.len(), 0, 0);
        for col in &origins.cols {
            let entries =
                origins.rows.iter().enumerate().filter_map(|(i, row)| match (*row, *col) {
                    (Some(row), Some(col)) => {
                        let old = self
                            .lp
                            .matrix
                            .line(col as usize)
                            .iter()
                            .find(|e| e.index() == row as usize)?;
                        Some(Entry::new(i, old.value()))
                    }
                    _ => Some(Entry::new(i, dice.nonzero())).filter(|_| dice.below(4) == 0),
                });
            matrix.push_line(entries);
        }
        fn carry<T: Copy>(old: &[T], origins: &[Option<u32>], new: T) -> Vec<T> {
            origins.iter().map(|k| k.map_or(new, |k| old[k as usize])).collect()
        }
        self.lp = Lp {
            matrix,
            cost: carry(&self.lp.cost, &origins.cols, dice.integer(3)),
            offset: self.lp.offset,
            rows: carry(&self.lp.rows, &origins.rows, Bounds::new(-9.0, dice.below(9) as f64)),
            cols: carry(&self.lp.cols, &origins.cols, Bounds::new(0.0, 3.0)),
        };
        self.basis = Basis {
            rows: carry(&self.basis.rows, &origins.rows, Status::Basic),
            cols: carry(&self.basis.cols, &origins.cols, Status::Lower),
        };
        self.solver.replace(self.lp.clone(), &origins);
    }
}

#[test]
fn a_warm_solve_agrees_with_a_cold_one_after_any_edit() {
    assert_none(seeds(600), |seed| {
        let mut dice = Dice::new(seed);
        let mut model = Model::new(planted::optimal(&mut dice, 20).0);
        (0..12).find_map(|_| {
            match dice.below(4) {
                kind @ (0 | 1) => model.reshape(&mut dice, kind == 0, 2),
                _ => model.change_vectors(&mut dice),
            }
            let strategy = [Strategy::Auto, Strategy::Primal, Strategy::Dual][dice.below(3)];
            let warm = model.solve(&Options { strategy, ..Options::default() });
            let cold = solve(&model.lp, &Options::default());
            match cold.ending {
                Ending::Infeasible => mismatch(&warm, Answer::Infeasible),
                Ending::Unbounded => mismatch(&warm, Answer::Unbounded),
                _ => mismatch(&warm, Answer::Optimum(cold.solution.objective))
                    .or_else(|| flaw(&model.lp, &warm.solution.basis, &warm.solution.values)),
            }
        })
    });
}

#[test]
fn solving_again_takes_no_iteration() {
    assert_none(seeds(500), |seed| {
        let mut model = Model::new(planted::optimal(&mut Dice::new(seed), 40).0);
        model.solve(&Options::default());
        let again = model.solve(&Options::default()).iterations;
        (again > 0).then(|| format!("{again} iterations"))
    });
}

#[test]
fn a_solve_in_slices_of_a_few_iterations_reaches_the_answer() {
    assert_none(seeds(500), |seed| {
        let mut dice = Dice::new(seed);
        let (lp, answer) = planted::any(&mut dice, 25);
        let strategy = [Strategy::Auto, Strategy::Primal, Strategy::Dual][dice.below(3)];
        let options = Options { strategy, iteration_limit: 3, ..without_presolve() };
        let mut model = Model::new(lp);
        let mut reports = (0..1000)
            .map(|_| model.solve(&options))
            .inspect(|report| assert!(report.iterations <= 3));
        reports
            .find(|report| report.ending != Ending::IterationLimit)
            .map_or(Some("no end".to_owned()), |last| mismatch(&last, answer))
    });
}
