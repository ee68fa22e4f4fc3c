//! The self-check that follows a known solution through presolve and the search. It only watches.
//!
//! Dual reductions and symmetry may cut off a solution as long as they keep one that is as good. So
//! after presolve the check looks for such a point of the reduced problem, and at an orbital
//! branching it permutes the point. No other step may cut the point off while it beats the
//! incumbent.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::tree::Restriction;
use super::{Instance, Limits, RestartState, run_nested};
use crate::mip::model::technique::{PRESOLVE, SYMMETRY};
use crate::mip::model::{Ending, Incumbent, Mip, Model, Options, Report, Row};
use crate::model::Bounds;
use crate::model::sum::Sum;
use crate::model::tolerances::DEBUG_SOLUTION_TOLERANCE;
use crate::runtime::{Silenced, Watch};
use crate::simplex::IterationCounter;
use crate::sparse::Entry;

/// The node limit of a search for an equally good point. If that limit is reached after presolve,
/// the point counts as lost.
const NODES: u64 = 100_000;

pub(crate) struct DebugSolution {
    /// The known solution's objective, plus a tolerance. The check ends once an incumbent reaches
    /// it.
    threshold: f64,
    /// All workers share this state, since a permutation of the point by one of them holds for all.
    state: Mutex<State>,
}

struct State {
    /// The point in the caller's columns, and in the present search's columns if it was found
    /// there.
    original: Vec<f64>,
    reduced: Option<Vec<f64>>,
    lost_by: Option<&'static str>,
}

fn holds(bounds: Bounds, value: f64) -> bool {
    bounds.violation(value) <= DEBUG_SOLUTION_TOLERANCE * (1.0 + value.abs())
}

fn all_hold(bounds: &[Bounds], values: &[f64]) -> bool {
    bounds.iter().zip(values).all(|(&bounds, &value)| holds(bounds, value))
}

fn row_holds(row: &[Entry], bounds: Bounds, x: &[f64]) -> bool {
    let sum = Sum::of(row, x);
    let unit = row.iter().map(|e| e.value().abs()).reduce(f64::max).map_or(1.0, |it| it.min(1.0));
    bounds.violation(sum.value) <= DEBUG_SOLUTION_TOLERANCE * (unit + sum.terms)
}

impl DebugSolution {
    pub fn new(mip: &Mip, point: Vec<f64>) -> Self {
        let objective = mip.lp.objective(&point);
        let threshold = objective + DEBUG_SOLUTION_TOLERANCE * (1.0 + objective.abs());
        Self {
            threshold,
            state: Mutex::new(State { original: point, reduced: None, lost_by: None }),
        }
    }

    /// The step that has lost the point in the search that ended with `report`, if one has.
    pub fn lost_by(&self, report: &Report) -> Option<&'static str> {
        let is_beyond =
            report.bound > self.threshold && report.ending != Ending::RelaxationUnbounded;
        self.lock().lost_by.or(is_beyond.then_some("the final bound"))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The state, while the point is not lost and beats `incumbent`.
    fn state_if_checking(&self, incumbent: Option<&Incumbent>) -> Option<MutexGuard<'_, State>> {
        let beats = incumbent.is_none_or(|best| best.objective > self.threshold);
        Some(self.lock()).filter(|state| beats && state.lost_by.is_none())
    }

    /// Records `step` as the one that lost the point, if `is_lost` holds for it while it still
    /// beats `incumbent`.
    fn check(
        &self,
        incumbent: Option<&Incumbent>,
        step: &'static str,
        is_lost: impl FnOnce(&[f64]) -> bool,
    ) {
        if let Some(mut state) = self
            .state_if_checking(incumbent)
            .filter(|it| it.reduced.as_deref().is_some_and(is_lost))
        {
            state.lost_by = Some(step);
        }
    }

    /// Finds the point, or one that is as good, in the reduced problem of a search that is about to
    /// begin.
    pub(super) fn follow(
        &self,
        instance: &Instance,
        incumbent: Option<&Incumbent>,
        watch: &mut Watch,
    ) {
        let Some(mut state) = self.state_if_checking(incumbent) else { return };
        let guess = instance.reduction.project(&state.original);
        match self.as_good_point(instance, guess, watch) {
            Ok(x) => {
                (state.original, state.reduced) = (instance.reduction.lift(x.clone()), Some(x))
            }
            Err(ending) => (state.reduced, state.lost_by) = (None, blame(PRESOLVE, ending)),
        }
    }

    /// A point of the reduced problem that is as good as the known one. The search for it fixes
    /// first all integer columns at their `guess`, then those that are in no violated row, and at
    /// last none.
    fn as_good_point(
        &self,
        instance: &Instance,
        mut guess: Vec<f64>,
        watch: &mut Watch,
    ) -> Result<Vec<f64>, Ending> {
        let model = &*instance.model;
        guess
            .iter_mut()
            .zip(&model.lp.cols)
            .for_each(|(value, bounds)| *value = bounds.nearest(*value));
        let is_violated: Vec<bool> = violated_rows(model, &guess).collect();
        let is_whole = |j: usize| {
            !model.is_integer(j) || (guess[j] - guess[j].round()).abs() <= DEBUG_SOLUTION_TOLERANCE
        };
        if !is_violated.contains(&true)
            && (0..guess.len()).all(is_whole)
            && model.lp.objective(&guess) <= self.threshold
        {
            return Ok(guess);
        }
        let is_apart = |j: usize| model.lp.matrix.line(j).iter().all(|e| !is_violated[e.index()]);
        let stages: [&dyn Fn(usize) -> bool; 3] = [&|_| true, &is_apart, &|_| false];
        let mut ending = Ending::Complete;
        for is_fixed in stages {
            let mut mip = Mip::clone(model);
            for &j in model.integers.iter().filter(|&&j| is_fixed(j)) {
                mip.lp.cols[j] = Bounds::new(guess[j].round(), guess[j].round());
            }
            let report = self.search_below_threshold(mip, instance, watch);
            ending = report.ending;
            if let Some(found) = report.incumbent {
                return Ok(found.values);
            }
        }
        Err(ending)
    }

    /// Searches `mip` without presolve, which is under test, and on a clock of its own.
    fn search_below_threshold(&self, mip: Mip, instance: &Instance, watch: &mut Watch) -> Report {
        let mut monitor = Silenced(watch);
        let mut counter = IterationCounter::new(Watch::new(&mut monitor, None), u64::MAX, None);
        let goal = instance.limits.goal.for_any_solution();
        let limits = Limits { cutoff: self.threshold, nodes: NODES, ..Limits::of(goal) };
        let options = Options { presolve: false, ..Options::default() };
        run_nested(mip, RestartState::default(), &options, limits, &mut counter)
    }

    pub(super) fn check_cut(
        &self,
        incumbent: Option<&Incumbent>,
        cut: &Row,
        separator: &'static str,
    ) {
        self.check(incumbent, separator, |x| !row_holds(&cut.entries, cut.bounds, x));
    }

    /// If the `branchings` of a node allow the point, it must lie within the `bounds` that the node
    /// has been left with. A node that was fathomed has none.
    pub(super) fn check_node<'a>(
        &self,
        incumbent: Option<&Incumbent>,
        mut branchings: impl Iterator<Item = &'a Restriction>,
        bounds: Option<&[Bounds]>,
    ) {
        let step = if bounds.is_some() { "a tightened bound" } else { "the fathoming of a node" };
        self.check(incumbent, step, |x| {
            branchings.all(|r| holds(r.bounds, x[r.col]))
                && !bounds.is_some_and(|bounds| all_hold(bounds, x))
        });
    }

    /// Follows an orbital branching at a node with these `branchings`. `arrange` permutes a point
    /// of the node so that one of the children has it.
    pub(super) fn permute<'a>(
        &self,
        instance: &Instance,
        incumbent: Option<&Incumbent>,
        mut branchings: impl Iterator<Item = &'a Restriction>,
        arrange: impl FnOnce(&mut [f64]),
        watch: &mut Watch,
    ) {
        let Some(mut state) = self.state_if_checking(incumbent) else { return };
        let is_inside = |x: &Vec<f64>| branchings.all(|r| holds(r.bounds, x[r.col]));
        let Some(mut permuted) = state.reduced.clone().filter(is_inside) else { return };
        arrange(&mut permuted);
        // The permutations are kept for the integer columns only, so the others are solved for.
        let mut mip = Mip::clone(&instance.model);
        for j in (0..permuted.len()).filter(|&j| instance.model.is_integer(j)) {
            mip.lp.cols[j] = Bounds::new(permuted[j].round(), permuted[j].round());
        }
        let report = self.search_below_threshold(mip, instance, watch);
        state.reduced = report.incumbent.map(|found| found.values);
        state.lost_by = blame(SYMMETRY, report.ending).filter(|_| state.reduced.is_none());
    }
}

/// What to report if the search for a point that is as good has had this `ending` without one,
/// after `step`. A check that cannot go on says so, unless the whole solve is stopping.
fn blame(step: &'static str, ending: Ending) -> Option<&'static str> {
    match ending {
        Ending::Complete => Some(step),
        Ending::TimeLimit | Ending::Interrupted => None,
        _ => Some("the search for a point that is as good"),
    }
}

fn violated_rows(model: &Model, x: &[f64]) -> impl Iterator<Item = bool> {
    model.rows.lines().zip(&model.lp.rows).map(|(row, &bounds)| !row_holds(row, bounds, x))
}
