//! The dual simplex method, after Koberstein, "The dual simplex method, techniques for a fast and
//! stable implementation" (2005).
//!
//! The reduced costs keep the right signs. An iteration takes a basic variable that is outside its
//! bounds to the nearer one, and brings in the variable whose reduced cost first reaches zero.
//! With `r` the leaving position, `rho = B^-T e_r` is the *inverse row*, `rho' [A I]` the *pivot
//! row*, and `B^-1 a_q` the *pivot column* of the entering variable `q`.
//!
//! Phase 1 runs the same iteration on a problem with artificial bounds, whose optimum minimizes the
//! sum of dual infeasibilities (Fourer, 1994).

mod costs;
mod cutoff;
mod standing;
mod weights;

use super::breakpoints::Breakpoints;
use super::queue::{Queue, merit};
use super::run::{Iterate, Run, Step};
use super::stall::Stall;
use super::tableau::{Exchange, Tableau};
use super::{Outcome, Pricing};
use crate::linalg::lu::{Keep, Lanes};
use crate::model::tolerances::DEGENERATE_STEP;
use crate::model::{Bounds, Status};
use crate::runtime::random::Random;
use crate::runtime::{Method, Progress};
use crate::sparse::{Entry, Packed};
use cutoff::Cutoff;
use standing::Standing;
pub(super) use weights::Weights;

/// In phase 1 a free variable has bounds this wide, so that it becomes basic and stays so.
const FREE_RANGE: f64 = 1000.0;

/// The excess of degenerate steps that calls for the first perturbation. A short re-solve is better
/// off without one, since removing it takes iterations.
const DEGENERATE_STEPS: usize = 20;

/// An iteration passes over at most this many candidates whose weights prove too small. With
/// guessed weights, it could take a solve for every infeasible row.
const MAX_REJECTIONS: usize = 8;

/// The lanes of the FTRAN of an iteration.
const COLUMN: usize = 0;
const TAU: usize = 1;
const FLIPS: usize = 2;

#[derive(Clone, Debug, Default)]
pub(super) struct Dual {
    pub weights: Weights,
    queue: Queue,
    breakpoints: Breakpoints,
    inverse_row: Packed<Lanes<1>>,
    pivot_row: Packed<Entry>,
    /// The variables that the step takes to their other bounds.
    flips: Vec<usize>,
    solved: Packed<Lanes<2>>,
    solved_with_flips: Packed<Lanes<3>>,
    optimizing: bool,
    pub stall: Stall,
    pub standing: Standing,
    /// The size of a perturbation, relative to the usual one.
    perturbation: f64,
    pub random: Random,
    cutoff: Cutoff,
    /// The version of the basis at which phase 1 was stopped, and its statuses under the artificial
    /// bounds. Without them, a series of short runs could cycle.
    paused: Option<(u64, Vec<Status>)>,
}

/// The basic variable chosen to leave.
#[derive(Clone, Copy)]
struct Leaving {
    position: usize,
    /// Its value minus the bound that it violates.
    violation: f64,
}

impl Dual {
    /// Runs both phases from the tableau's values. Returns `None` if no basis is dual feasible.
    pub fn solve(
        &mut self,
        run: &mut Run,
        perturbation: f64,
        from_scratch: bool,
    ) -> Option<Outcome> {
        self.stall.restart();
        self.perturbation = perturbation;
        self.weights.prepare(run.tableau, run.settings.pricing);
        if from_scratch {
            self.perturb(run);
        }
        if costs::needs_phase_one(run.tableau, run.settings.dual_tolerance) {
            match self.phase_one(run) {
                Outcome::Optimal
                    if !costs::needs_phase_one(run.tableau, run.settings.dual_tolerance) => {}
                Outcome::Stopped(stop) => return Some(Outcome::Stopped(stop)),
                _ => return None,
            }
        }
        self.optimizing = true;
        self.cutoff = Cutoff::new(run.settings.objective_limit);
        if costs::make_feasible(run.tableau, run.settings.dual_tolerance, &mut self.random) {
            run.tableau.compute_values();
        }
        let is_node = run.settings.keeps_perturbation && perturbation == 1.0;
        if is_node
            && self.standing.apply(run.tableau, run.settings.dual_tolerance, &mut self.random)
        {
            self.stall.count_perturbation();
        }
        self.fill_queue(run);
        let outcome = run.iterate(self);
        if is_node && outcome == Outcome::Optimal {
            self.standing.save(run.tableau);
        }
        Some(outcome)
    }

    /// Makes the basis dual feasible by changing costs alone, until the next run has ended.
    pub fn shift_costs(&mut self, tableau: &mut Tableau, tolerance: f64) {
        let wrong: Vec<_> = tableau.dual_infeasibilities(tolerance).collect();
        wrong
            .into_iter()
            .for_each(|(j, _)| costs::shift_inside(tableau, j, tolerance, &mut self.random));
    }

    fn phase_one(&mut self, run: &mut Run) -> Outcome {
        let tableau = &mut *run.tableau;
        let statuses = tableau.status.clone();
        for bounds in &mut tableau.bounds {
            let width = if bounds.is_free() { FREE_RANGE } else { 1.0 };
            let side = |is_finite: bool| if is_finite { 0.0 } else { width };
            *bounds = Bounds::new(-side(bounds.has_lower()), side(bounds.has_upper()));
        }
        let paused = self.paused.take().filter(|(version, _)| *version == tableau.version);
        for (j, status) in paused.as_ref().map_or(&statuses, |paused| &paused.1).iter().enumerate()
        {
            tableau.set_status(j, status.fitted(tableau.bounds[j]));
        }
        self.optimizing = false;
        self.cutoff = Cutoff::new(f64::INFINITY);
        self.recompute(run);
        let outcome = run.iterate(self);

        let tableau = &mut *run.tableau;
        if let Outcome::Stopped(_) = outcome {
            self.paused = Some((tableau.version, tableau.status.clone()));
        }
        tableau.restore_bounds();
        for (j, &status) in statuses.iter().enumerate() {
            if status != Status::Basic && tableau.status[j] != Status::Basic {
                tableau.set_status(j, status);
            }
        }
        tableau.compute_duals();
        tableau.compute_values();
        outcome
    }

    fn perturb(&mut self, run: &mut Run) {
        let size = self.perturbation * self.stall.count_perturbation();
        costs::perturb(run.tableau, size, run.settings.keeps_perturbation, &mut self.random);
    }

    fn fill_queue(&mut self, run: &Run) {
        let tolerance = run.settings.primal_tolerance;
        self.queue.reset(run.tableau.basics.len());
        for (position, (basic, &weight)) in
            run.tableau.basics.iter().zip(&self.weights.values).enumerate()
        {
            if basic.excess() > tolerance {
                self.queue.set(position, merit(basic.excess(), tolerance, weight));
            }
        }
        self.cutoff.restart(run.tableau);
    }

    /// Picks the leaving variable, and computes its inverse row.
    fn choose_leaving(&mut self, run: &mut Run) -> Option<Leaving> {
        let mut rejections = 0;
        loop {
            let position = self.queue.best()?;
            let lu = &mut run.tableau.lu;
            lu.load_positions::<1>(0, [Entry::new(position, 1.0)]);
            lu.btran(Keep::ForUpdate, &mut self.inverse_row);
            let basic = run.tableau.basics[position];
            if run.settings.pricing == Pricing::Textbook
                || self.weights.confirm(position, &self.inverse_row)
                || rejections == MAX_REJECTIONS
            {
                let violation = basic.value - basic.bounds.nearest(basic.value);
                return Some(Leaving { position, violation });
            }
            rejections += 1;
            let weight = self.weights.values[position];
            self.queue.set(position, merit(basic.excess(), run.settings.primal_tolerance, weight));
        }
    }

    /// Computes the pivot row, picks its entering entry and the variables to flip.
    fn choose_entering(&mut self, run: &mut Run, leaving: Leaving) -> Option<Entry> {
        let (floor, settings) = (run.pivot_floor(), run.settings);
        let tableau = &mut *run.tableau;
        tableau.rows.price(self.inverse_row.iter().map(|e| e.entry(0)), &mut self.pivot_row);
        // Flips that leave a violation within the tolerance have done the whole job.
        let slope = leaving.violation.abs() - 0.5 * settings.primal_tolerance;
        let sign = leaving.violation.signum();
        self.breakpoints.start(settings.ratio_test, slope, settings.dual_tolerance);
        if tableau.free_nonbasics > 0 {
            for (id, e) in self.pivot_row.iter().enumerate() {
                if tableau.status[e.index()] == Status::Free && e.value().abs() > floor {
                    let gap = (sign * e.value()).signum() * tableau.reduced[e.index()].cost;
                    self.breakpoints.add(id, gap, e.value().abs(), f64::INFINITY);
                }
            }
        }
        let bounds = &tableau.bounds;
        let candidates = self.pivot_row.iter().map(|e| {
            let reduced = tableau.reduced[e.index()];
            (reduced.direction * reduced.cost, sign * reduced.direction * e.value())
        });
        self.breakpoints.add_all(candidates, floor, |id| {
            let Bounds { lower, upper } = bounds[self.pivot_row[id].index()];
            upper - lower
        });
        let (chosen, passed) = self.breakpoints.choose()?;
        self.flips.clear();
        self.flips.extend(passed.iter().map(|point| self.pivot_row[point.id].index()));
        Some(self.pivot_row[chosen.id])
    }

    /// Solves for the pivot column, for the weights' update and, with three lanes, for the flips.
    /// Then moves the basic values, unless the pivot proves unreliable.
    fn move_values<const N: usize>(
        &mut self,
        run: &mut Run,
        leaving: Leaving,
        entering: Entry,
        solved: &mut Packed<Lanes<N>>,
    ) -> Result<Exchange, Step> {
        let Tableau { lu, lp, bounds, reduced, .. } = &mut *run.tableau;
        let steepest = run.settings.pricing == Pricing::SteepestEdge;
        lu.load_rows::<N>(COLUMN, lp.columns.line(entering.index()).iter().copied());
        if steepest {
            lu.load_rows::<N>(TAU, self.inverse_row.iter().map(|e| e.entry(0)));
        }
        for &j in &self.flips {
            let change = reduced[j].direction * (bounds[j].upper - bounds[j].lower);
            let column = lp.columns.line(j).iter();
            lu.load_rows::<N>(FLIPS, column.map(|e| Entry::new(e.index(), change * e.value())));
        }
        lu.ftran(Keep::ForUpdate, solved);
        let position = leaving.position;
        let at_pivot = solved.iter().find(|e| e.index == position).map_or([0.0; N], |e| e.values);
        let pivot = at_pivot[COLUMN];
        if let Some(step) = run.check_pivot(entering.value(), pivot) {
            return Err(step);
        }

        let flipped = |values: &[f64; N]| values.get(FLIPS).copied().unwrap_or(-0.0);
        let step = (leaving.violation - flipped(&at_pivot)) / pivot;
        let update = self.weights.update_for(position, pivot, steepest);
        let tolerance = run.settings.primal_tolerance;
        let basics = &mut run.tableau.basics[..];
        let weights = &mut self.weights.values[..basics.len()];
        for &Lanes { values, index } in solved.iter() {
            basics[index].value -= step * values[COLUMN] + flipped(&values);
            weights[index] = update.apply(weights[index], values[COLUMN], values[TAU]);
            self.queue.set(index, merit(basics[index].excess(), tolerance, weights[index]));
        }
        weights[position] = update.entering;
        Ok(Exchange {
            position,
            entering: entering.index(),
            pivot,
            step,
            to_upper: leaving.violation > 0.0,
        })
    }

    /// Takes the dual step, flips, and changes the basis.
    fn pivot(&mut self, run: &mut Run, exchange: Exchange, entering: Entry) {
        let tableau = &mut *run.tableau;
        let (position, q) = (exchange.position, exchange.entering);
        let mut step = tableau.reduced[q].cost / entering.value();
        if step != 0.0 && (step > 0.0) != exchange.to_upper {
            // Harris's test took a reduced cost of the wrong sign: a shift avoids a step backward.
            costs::shift(tableau, q, 0.0);
            step = 0.0;
        }
        self.stall.record(tableau.reduced[q].cost.abs() > DEGENERATE_STEP, tableau.signature);
        self.cutoff.objective += tableau.reduced[q].cost * exchange.step;
        for &j in &self.flips {
            self.cutoff.objective += tableau.reduced[j].cost * tableau.flip(j);
        }
        if step != 0.0 {
            for e in self.pivot_row.iter() {
                tableau.reduced[e.index()].cost -= step * e.value();
            }
        }
        tableau.reduced[tableau.head[position] as usize].cost = -step;
        tableau.exchange(exchange);
        self.weights.note_exchange(tableau);
        let (basic, weight) = (tableau.basics[position], self.weights.values[position]);
        self.queue.set(position, merit(basic.excess(), run.settings.primal_tolerance, weight));
    }

    fn try_pivot(&mut self, run: &mut Run, leaving: Leaving, entering: Entry) -> Result<(), Step> {
        if run.is_too_small(entering.value().abs()) {
            return Err(Step::Postponed);
        }
        let exchange = if self.flips.is_empty() {
            let mut solved = std::mem::take(&mut self.solved);
            let exchange = self.move_values(run, leaving, entering, &mut solved);
            self.solved = solved;
            exchange
        } else {
            let mut solved = std::mem::take(&mut self.solved_with_flips);
            let exchange = self.move_values(run, leaving, entering, &mut solved);
            self.solved_with_flips = solved;
            exchange
        }?;
        self.pivot(run, exchange, entering);
        Ok(())
    }
}

impl Iterate for Dual {
    fn recompute(&mut self, run: &mut Run) {
        self.weights.prepare(run.tableau, run.settings.pricing);
        if run.tableau.primal_infeasibilities(run.settings.primal_tolerance).next().is_some() {
            self.weights.replace_guesses(run.tableau, &mut run.counter.watch);
        }
        run.tableau.compute_duals();
        costs::make_feasible(run.tableau, run.settings.dual_tolerance, &mut self.random);
        run.tableau.compute_values();
        self.fill_queue(run);
    }

    fn step(&mut self, run: &mut Run) -> Step {
        if self.cutoff.is_reached(run.tableau, &run.settings) {
            return Step::End(Outcome::ObjectiveLimit);
        }
        if self.stall.needs_perturbation(DEGENERATE_STEPS) {
            self.perturb(run);
            self.standing.note_stall();
            run.note_setback();
            return Step::Recompute;
        }
        let Some(leaving) = self.choose_leaving(run) else {
            return Step::Exhausted(Outcome::Optimal);
        };
        if let Err(stop) = run.counter.check() {
            return Step::End(Outcome::Stopped(stop));
        }
        let Some(entering) = self.choose_entering(run, leaving) else {
            return Step::Unblocked(Outcome::Infeasible(Some(leaving.position)));
        };
        self.try_pivot(run, leaving, entering).map_or_else(
            |step| {
                self.queue.set(leaving.position, 0.0);
                step
            },
            |()| Step::Moved,
        )
    }

    fn progress(&self, tableau: &Tableau, iteration: u64) -> Progress {
        let objective = || tableau.lp.unscaled_objective(tableau.objective(&tableau.lp.cost));
        Progress {
            iteration,
            method: Method::Dual,
            optimizing: self.optimizing,
            objective: self.optimizing.then(objective),
            infeasibility: costs::infeasibility(tableau),
            fixed_basics: tableau.fixed_basics(),
        }
    }
}
