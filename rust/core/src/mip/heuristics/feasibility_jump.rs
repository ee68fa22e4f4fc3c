//! Feasibility jump (Luteberget and Sartor, 2023): a local search without the simplex method. A
//! column jumps to the value that minimizes the weighted violation of the rows, and when no jump
//! gains, the violated rows grow heavier.

use std::sync::Arc;

use super::fix_and_propagate::propagated_rounding;
use super::{Candidate, Context, Heuristic};
use crate::mip::model::Model;
use crate::model::Bounds;
use crate::model::tolerances::PRIMAL_TOLERANCE;
use crate::runtime::random::Random;
use crate::runtime::{Stop, Watch};
use crate::sparse::max_norm;

pub(super) const NAME: &str = "feasibility_jump";

/// The columns of violated rows that are tried for one jump. A sample keeps a step cheap however
/// large the model.
const SAMPLES: usize = 20;

/// The work for each entry that is visited, and the passes over the model that setting up takes.
const VISIT_WORK: usize = 3;
const SETUP_PASSES: usize = 5;

/// Each solution renews the allowance of work, up to `MAX_ALLOWANCES` in all. The next solution
/// must close the share `LEAST_GAIN` of the gap.
const MAX_ALLOWANCES: u64 = 10;
const LEAST_GAIN: f64 = 0.002;

/// A slope of the weighted violation, and a difference between two gains, count as zero up to these
/// sizes, which rounding errors can reach.
const FLAT_SLOPE: f64 = 1e-12;
const TIED_GAIN: f64 = 1e-9;

/// The state of the search.
struct Jumper<'a> {
    model: &'a Model,
    x: Vec<f64>,
    activities: Vec<f64>,
    /// The bounds of the rows, of which the objective is the last.
    rows: Vec<Bounds>,
    /// Each row's weight, and the amount by which it grows.
    weights: Vec<[f64; 2]>,
    /// The violated rows, and each one's place among them.
    violated: Vec<usize>,
    places: Vec<Option<usize>>,
    /// The values of a column at which its violation changes slope, with the change.
    breakpoints: Vec<(f64, f64)>,
    /// The entries visited since the work clock was last advanced.
    visits: usize,
}

impl<'a> Jumper<'a> {
    fn new(model: &'a Model, x: Vec<f64>) -> Self {
        let weights =
            model.rows.lines().map(|row| [max_norm(row).max(f64::MIN_POSITIVE).recip(); 2]);
        let (activities, places) = (model.lp.activities(&x), vec![None; model.lp.rows.len()]);
        let mut jumper = Self {
            model,
            x,
            activities,
            rows: model.lp.rows.clone(),
            weights: weights.collect(),
            violated: Vec::new(),
            places,
            breakpoints: Vec::new(),
            visits: 0,
        };
        (0..model.lp.rows.len()).for_each(|i| jumper.update_violated(i));
        jumper
    }

    /// Enters row `i` among the violated ones, or takes it out.
    fn update_violated(&mut self, i: usize) {
        match (self.rows[i].violation(self.activities[i]) > PRIMAL_TOLERANCE, self.places[i]) {
            (true, None) => {
                self.places[i] = Some(self.violated.len());
                self.violated.push(i);
            }
            (false, Some(place)) => {
                self.violated.swap_remove(place);
                self.places[i] = None;
                if let Some(&moved) = self.violated.get(place) {
                    self.places[moved] = Some(place);
                }
            }
            _ => {}
        }
    }

    /// The best value of column `j` with the others as they are, and what it gains.
    fn best_jump(&mut self, j: usize) -> (f64, f64) {
        let Self { model, x, activities, rows, weights, breakpoints, .. } = self;
        let (column, bounds) = (model.lp.matrix.line(j), model.lp.cols[j]);
        self.visits += 3 * column.len() + 1;
        let gain = |value: f64| -> f64 {
            let gains = column.iter().map(|e| {
                let (row, now) = (rows[e.index()], activities[e.index()]);
                weights[e.index()][0]
                    * (row.violation(now) - row.violation(now + e.value() * (value - x[j])))
            });
            gains.sum()
        };
        if model.is_binary(j, bounds) {
            let other = bounds.lower + bounds.upper - x[j];
            return (other, gain(other));
        }
        breakpoints.clear();
        let mut slope = 0.0;
        for e in column {
            let others = activities[e.index()] - e.value() * x[j];
            let fitting = rows[e.index()].shifted(-others).over(e.value());
            let fitting = if model.is_integer(j) { fitting.integral() } else { fitting };
            let rate = weights[e.index()][0] * e.value().abs();
            slope -= if fitting.has_lower() { rate } else { 0.0 };
            breakpoints.extend(
                [fitting.lower, fitting.upper]
                    .into_iter()
                    .filter(|end| end.is_finite())
                    .map(|end| (end, rate)),
            );
        }
        breakpoints.sort_by(|a, b| a.0.total_cmp(&b.0));
        let turning = breakpoints.iter().find(|(_, rate)| {
            slope += rate;
            slope >= -FLAT_SLOPE
        });
        let value = bounds.nearest(turning.map_or(x[j], |point| point.0));
        (value, gain(value))
    }

    /// From now on, the objective must be lower than it is by `amount`.
    fn require_gain(&mut self, amount: f64) {
        let objective = self.rows.len() - 1;
        self.rows[objective].upper = self.activities[objective] - amount;
        self.update_violated(objective);
    }

    fn step(&mut self, random: &mut Random) {
        let mut best = (0.0, None);
        for _ in 0..SAMPLES {
            let row = self.model.rows.line(self.violated[random.below(self.violated.len())]);
            let Some(j) = row.get(random.below(row.len())).map(|e| e.index()) else { continue };
            let (value, gain) = self.best_jump(j);
            if gain > best.0 + TIED_GAIN {
                best = (gain, Some((j, value)));
            }
        }
        self.visits += SAMPLES;
        if let Some((j, value)) = best.1 {
            let change = value - std::mem::replace(&mut self.x[j], value);
            for e in self.model.lp.matrix.line(j) {
                self.activities[e.index()] += change * e.value();
                self.update_violated(e.index());
            }
        } else {
            self.violated.iter().for_each(|&i| self.weights[i][0] += self.weights[i][1]);
            self.visits += self.violated.len();
        }
    }
}

/// Starts from the incumbent, with the objective as one more row, or else from the rounded relaxed
/// solution. Every other time it rounds with propagation, and so repairs what that has left
/// violated. Each solution tightens that row, as in Local-MIP (Lin, Zou and Cai, 2024).
#[derive(Default)]
pub(super) struct FeasibilityJump {
    runs: u32,
}

impl Heuristic for FeasibilityJump {
    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let mut start = context.incumbent().unwrap_or(&context.node.x).to_vec();
        self.runs += 1;
        if context.incumbent().is_none() && self.runs.is_multiple_of(2) {
            start = propagated_rounding(context.node, &start, &mut context.counter.watch);
        }
        let Context { node, bound, random, counter, .. } = context;
        let objectives = Bounds::new(*bound, node.cutoff);
        let best = search(&node.model, objectives, start, work, random, &mut counter.watch);
        counter.watch.check().map(|()| best.map(Candidate::to_complete))
    }
}

/// The best solution of `original` that a search from `start` finds with so much `work`, or until
/// it must stop. The optimum is known to be no less than the lower of `objectives`, and a solution
/// must not exceed the upper.
pub(super) fn search(
    original: &Model,
    objectives: Bounds,
    mut start: Vec<f64>,
    work: u64,
    random: &mut Random,
    watch: &mut Watch,
) -> Option<Vec<f64>> {
    original.integers.iter().for_each(|&j| start[j] = start[j].round());
    let mip = Arc::new(original.with_cutoff(objectives.upper));
    watch.check().ok()?;
    let model = Model::new(mip, vec![false; start.len()]);
    watch.check().ok()?;
    let mut jumper = Jumper::new(&model, start);
    watch.spend(SETUP_PASSES * model.pass_work());
    let (mut end, last_end) =
        (watch.work().done() + work, watch.work().done() + MAX_ALLOWANCES * work);
    let mut best = None;
    while watch.work().done() < end && watch.check().is_ok() {
        if jumper.violated.is_empty() {
            let gap = (model.lp.objective(&jumper.x) - objectives.lower)
                .min(1.0 + model.lp.objective_terms(&jumper.x));
            let step = original.objective_step().unwrap_or(0.0);
            best = Some(jumper.x.clone());
            jumper.visits += jumper.x.len();
            jumper.require_gain((LEAST_GAIN * gap).max(step));
            if jumper.violated.is_empty() || gap < step {
                break;
            }
            end = last_end.min(watch.work().done() + work);
        }
        jumper.step(random);
        watch.spend(VISIT_WORK * std::mem::take(&mut jumper.visits));
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::cycle;

    #[test]
    fn repairs_a_rounding_that_violates_every_row() {
        assert!(proposal(&mut FeasibilityJump::default(), &cycle::<7>(), None).is_some());
    }

    #[test]
    fn improves_an_incumbent_step_by_step() {
        let x = proposal(&mut FeasibilityJump::default(), &cycle::<7>(), Some(&[0.0; 7])).unwrap();
        assert_eq!(x.iter().sum::<f64>(), 3.0);
    }
}
