//! The primal simplex method.
//!
//! An iteration moves a nonbasic variable whose reduced cost promises a gain, until a basic
//! variable reaches a bound and leaves, or the variable reaches its own other bound.
//!
//! In phase 1 the costs are -1 for a basic variable below its bounds and 1 for one above, so that
//! the objective is the sum of infeasibilities (Wolfe, 1965; Maros, 1986).

mod bounds;
mod weights;

use super::breakpoints::Breakpoints;
use super::queue::{Queue, merit};
use super::run::{Iterate, Run, Step};
use super::stall::Stall;
use super::tableau::{Basic, Exchange, Tableau};
use super::{Outcome, Pricing};
use crate::linalg::lu::{Keep, Lanes};
use crate::model::tolerances::{DEGENERATE_STEP, SOLVE_NOISE};
use crate::runtime::random::Random;
use crate::runtime::{Method, Progress};
use crate::sparse::{Entry, Packed};
use weights::Weights;

/// The excess of degenerate steps that calls for the first perturbation. This method mostly gets
/// through a degenerate vertex in fewer steps than it takes to remove one.
const DEGENERATE_STEPS: usize = 300;

/// The lanes of the BTRAN of an iteration.
const INVERSE_ROW: usize = 0;
const EDGE: usize = 1;

#[derive(Clone, Debug, Default)]
pub(super) struct Primal {
    weights: Weights,
    queue: Queue,
    breakpoints: Breakpoints,
    column: Packed<Lanes<1>>,
    solved: Packed<Lanes<2>>,
    pivot_row: Packed<Entry>,
    /// In phase 1, the changes of the basic costs in this iteration, by position.
    cost_changes: Vec<Entry>,
    /// In phase 1, the basic variables outside their bounds; zero in phase 2.
    infeasible: usize,
    optimizing: bool,
    pub stall: Stall,
    /// The size of a perturbation, relative to the usual one.
    perturbation: f64,
    pub random: Random,
}

/// The nonbasic variable chosen to move.
#[derive(Clone, Copy)]
struct Entering {
    variable: usize,
    /// 1 if it rises, -1 if it falls.
    direction: f64,
}

/// What ends the move of the entering variable.
enum Block {
    Basic { position: usize, pivot: f64, to_upper: bool },
    OwnBound,
}

/// The cost of a basic variable in phase 1.
#[inline]
fn phase_one_cost(basic: Basic, tolerance: f64) -> f64 {
    let above = basic.value - basic.bounds.upper > tolerance;
    f64::from(i8::from(above) - i8::from(basic.bounds.lower - basic.value > tolerance))
}

impl Primal {
    /// Runs both phases from the tableau's values.
    pub fn solve(&mut self, run: &mut Run, perturbation: f64) -> Outcome {
        self.stall.restart();
        self.perturbation = perturbation;
        self.optimizing =
            run.tableau.primal_infeasibilities(run.settings.primal_tolerance).next().is_none();
        self.infeasible = 0;
        if self.optimizing {
            self.fill_queue(run)
        } else {
            self.choose_costs(run)
        }
        run.iterate(self)
    }

    /// Puts in force the costs of the phase that the values call for.
    fn choose_costs(&mut self, run: &mut Run) {
        let (tableau, tolerance) = (&mut *run.tableau, run.settings.primal_tolerance);
        self.infeasible = tableau.primal_infeasibilities(tolerance).count();
        self.optimizing = self.infeasible == 0;
        if self.optimizing {
            tableau.restore_costs();
        } else {
            tableau.cost.fill(0.0);
            tableau.costs_differ = true;
            for (&j, &basic) in tableau.head.iter().zip(&tableau.basics) {
                tableau.cost[j as usize] = phase_one_cost(basic, tolerance);
            }
        }
        tableau.compute_duals();
        self.fill_queue(run);
    }

    fn fill_queue(&mut self, run: &Run) {
        self.weights.prepare(run.tableau, run.settings.pricing);
        let tolerance = run.settings.dual_tolerance;
        self.queue.reset(run.tableau.status.len());
        for (j, gain) in run.tableau.dual_infeasibilities(tolerance) {
            self.queue.set(j, merit(gain, tolerance, self.weights.values[j]));
        }
    }

    #[inline(always)]
    fn requeue(&mut self, run: &Run, j: usize) {
        self.queue.set(
            j,
            merit(run.tableau.gain(j), run.settings.dual_tolerance, self.weights.values[j]),
        );
    }

    /// Computes the pivot column of variable `q`, and from it the reduced cost once more.
    fn examine(&mut self, run: &mut Run, q: usize) -> Result<Entering, Step> {
        let tableau = &mut *run.tableau;
        tableau.lu.load_rows::<1>(0, tableau.lp.columns.line(q).iter().copied());
        tableau.lu.ftran(Keep::ForUpdate, &mut self.column);
        let terms =
            self.column.iter().map(|e| tableau.cost[tableau.head[e.index] as usize] * e.values[0]);
        let cost = tableau.cost[q] - terms.sum::<f64>();
        let direction = -tableau.reduced[q].cost.signum();
        if -direction * cost > 0.5 * run.settings.dual_tolerance {
            tableau.reduced[q].cost = cost;
            Ok(Entering { variable: q, direction })
        } else if tableau.lu.updates() > 0 {
            Err(Step::Inaccurate)
        } else {
            Err(Step::Rejected)
        }
    }

    /// The ratio test. A breakpoint's index is twice its place in the column, plus one at an upper
    /// bound. A long step of phase 1 passes only bounds at which a variable becomes feasible.
    fn find_block(&mut self, run: &Run, entering: Entering) -> Option<Block> {
        let (tableau, floor) = (&*run.tableau, run.pivot_floor());
        let tolerance = run.settings.primal_tolerance;
        let slope =
            tableau.reduced[entering.variable].cost.abs() - 0.25 * run.settings.dual_tolerance;
        self.breakpoints.start(run.settings.ratio_test, slope, tolerance);
        for (k, e) in self.column.iter().enumerate() {
            let Basic { value, bounds } = tableau.basics[e.index];
            let (size, rises) = (e.values[0].abs(), entering.direction * e.values[0] < 0.0);
            let gaps = [value - bounds.lower, bounds.upper - value];
            let (ahead, behind) = (gaps[usize::from(rises)], gaps[usize::from(!rises)]);
            if self.optimizing {
                if (size > floor) & (ahead < self.breakpoints.reach * size) {
                    self.breakpoints.add(2 * k + usize::from(rises), ahead, size, f64::INFINITY);
                }
            } else if size > floor && ahead >= -tolerance {
                if behind < -tolerance {
                    self.breakpoints.add(2 * k + usize::from(!rises), -behind, size, size);
                }
                if ahead < self.breakpoints.reach * size {
                    self.breakpoints.add(2 * k + usize::from(rises), ahead, size, f64::INFINITY);
                }
            }
        }
        let bounds = tableau.bounds[entering.variable];
        match self.breakpoints.choose() {
            Some((chosen, _)) if chosen.step < bounds.upper - bounds.lower => {
                let e = self.column[chosen.id / 2];
                Some(Block::Basic {
                    position: e.index,
                    pivot: e.values[0],
                    to_upper: chosen.id % 2 == 1,
                })
            }
            _ => bounds.is_boxed().then_some(Block::OwnBound),
        }
    }

    /// Moves the basic values as the entering variable changes by `step`.
    fn move_values(&mut self, run: &mut Run, step: f64) {
        let basics = &mut run.tableau.basics;
        for e in self.column.iter() {
            basics[e.index].value -= step * e.values[0];
        }
    }

    /// Computes the pivot row, and changes the basis unless the pivot proves unreliable.
    fn pivot(
        &mut self,
        run: &mut Run,
        entering: Entering,
        mut exchange: Exchange,
    ) -> Result<(), Step> {
        let Exchange { position, entering: q, pivot, .. } = exchange;
        if run.is_too_small(pivot.abs()) {
            return Err(Step::Postponed);
        }
        let steepest = run.settings.pricing == Pricing::SteepestEdge;
        let tableau = &mut *run.tableau;
        tableau.lu.load_positions::<2>(INVERSE_ROW, [Entry::new(position, 1.0)]);
        if steepest {
            self.weights.load_edge(tableau, q, &self.column);
        }
        tableau.lu.btran(Keep::ForUpdate, &mut self.solved);
        let inverse_row = self.solved.iter().map(|e| e.entry(INVERSE_ROW));
        tableau
            .rows
            .price(inverse_row.filter(|e| e.value().abs() > SOLVE_NOISE), &mut self.pivot_row);
        let by_row = self.pivot_row.iter().find(|e| e.index() == q).map_or(0.0, |e| e.value());
        run.check_pivot(by_row, pivot).map_or(Ok(()), Err)?;

        exchange.step = bounds::step_to_bound(run.tableau, exchange, entering.direction);
        self.stall.record((exchange.step * pivot).abs() > DEGENERATE_STEP, run.tableau.signature);
        self.move_values(run, exchange.step);
        let tableau = &mut *run.tableau;
        let leaving = tableau.head[position] as usize;
        if steepest {
            self.weights.update(tableau, exchange, &self.pivot_row, &self.solved);
        }
        let dual_step = tableau.reduced[q].cost / pivot;
        tableau.reduced[leaving].cost = -dual_step;
        if !self.optimizing {
            let cost = std::mem::take(&mut tableau.cost[leaving]);
            tableau.reduced[leaving].cost -= cost;
            self.infeasible -= usize::from(cost != 0.0);
        }
        tableau.exchange(exchange);
        self.weights.version = tableau.version;
        self.subtract_pivot_row(run, dual_step);
        self.requeue(run, leaving);
        Ok(())
    }

    /// Lowers the reduced costs by `factor` times `self.pivot_row`.
    fn subtract_pivot_row(&mut self, run: &mut Run, factor: f64) {
        for k in 0..self.pivot_row.len() {
            let e = self.pivot_row[k];
            run.tableau.reduced[e.index()].cost -= factor * e.value();
            self.requeue(run, e.index());
        }
    }

    /// In phase 1, follows the basic variables that have crossed a bound.
    fn update_costs(&mut self, run: &mut Run) {
        let tableau = &mut *run.tableau;
        self.cost_changes.clear();
        for e in self.column.iter() {
            let new = phase_one_cost(tableau.basics[e.index], run.settings.primal_tolerance);
            let old = std::mem::replace(&mut tableau.cost[tableau.head[e.index] as usize], new);
            if new != old {
                self.infeasible =
                    self.infeasible + usize::from(new != 0.0) - usize::from(old != 0.0);
                self.cost_changes.push(Entry::new(e.index, new - old));
            }
        }
        if !self.cost_changes.is_empty() {
            tableau.lu.load_positions::<1>(0, self.cost_changes.iter().copied());
            tableau.lu.btran(Keep::Nothing, &mut self.column);
            tableau.rows.price(self.column.iter().map(|e| e.entry(0)), &mut self.pivot_row);
            self.subtract_pivot_row(run, 1.0);
        }
    }

    fn try_move(&mut self, run: &mut Run, q: usize) -> Result<(), Step> {
        let entering = self.examine(run, q)?;
        match self.find_block(run, entering) {
            Some(Block::Basic { position, pivot, to_upper }) => {
                self.pivot(
                    run,
                    entering,
                    Exchange { position, entering: q, pivot, step: 0.0, to_upper },
                )?;
            }
            Some(Block::OwnBound) => {
                let step = run.tableau.flip(q);
                self.move_values(run, step);
                self.stall.record(true, run.tableau.signature);
            }
            None if self.optimizing => return Err(Step::Unblocked(Outcome::Unbounded(q))),
            // The sum of infeasibilities is bounded: the gain came from entries too small to count.
            None => return Err(Step::Rejected),
        }
        if !self.optimizing {
            self.update_costs(run);
        }
        Ok(())
    }
}

impl Iterate for Primal {
    fn recompute(&mut self, run: &mut Run) {
        run.tableau.compute_values();
        let was_optimizing = self.optimizing;
        if was_optimizing {
            bounds::absorb_drift(run.tableau, run.settings.primal_tolerance, &mut self.random);
        }
        self.choose_costs(run);
        if self.optimizing != was_optimizing {
            run.report(self);
        }
        if was_optimizing && !self.optimizing {
            run.note_setback();
        }
    }

    fn step(&mut self, run: &mut Run) -> Step {
        if !self.optimizing && self.infeasible == 0 {
            return Step::Recompute;
        }
        if self.stall.needs_perturbation(DEGENERATE_STEPS) {
            bounds::perturb(
                run.tableau,
                self.perturbation * self.stall.count_perturbation(),
                &mut self.random,
            );
            run.note_setback();
            return Step::Recompute;
        }
        let Some(q) = self.queue.best() else {
            return Step::Exhausted(if self.optimizing {
                Outcome::Optimal
            } else {
                Outcome::Infeasible(None)
            });
        };
        if let Err(stop) = run.counter.check() {
            return Step::End(Outcome::Stopped(stop));
        }
        let step = self.try_move(run, q).err().unwrap_or(Step::Moved);
        self.queue.set(q, 0.0);
        step
    }

    fn progress(&self, tableau: &Tableau, iteration: u64) -> Progress {
        Progress {
            iteration,
            method: Method::Primal,
            optimizing: self.optimizing,
            objective: Some(tableau.lp.unscaled_objective(tableau.objective(&tableau.lp.cost))),
            infeasibility: tableau
                .primal_infeasibilities(0.0)
                .fold(0.0, |sum, excess| sum + excess),
            fixed_basics: tableau.fixed_basics(),
        }
    }
}
