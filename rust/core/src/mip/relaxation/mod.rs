//! The linear relaxation of the current node. All nodes of a worker use the same simplex engine.

mod added_rows;
mod basis_repair;
mod checked;
mod hidden_gain;
mod node;
mod proof;
mod reduced_cost;
mod slack_rounding;
mod warm_start;

use std::sync::Arc;

use crate::lp::method_switch::Companion;
use crate::lp::{self, Ending, Strategy, method_switch};
use crate::mip::domain::Domain;
use crate::mip::model::{Goal, Model, Options, Origin, Row};
use crate::model::sum::largest;
use crate::model::tolerances::{ROUNDING, STRICT_DUAL_TOLERANCE, UNCHECKABLE_VALUE};
use crate::model::{Basis, Bounds, Lp, Status};
use crate::runtime::{Method, Stop};
use crate::simplex::{Checkpoint, IterationCounter, Outcome, RatioTest, Settings, Simplex};
use crate::sparse::{Entry, add_scaled};
pub(crate) use added_rows::SavedBasis;
use basis_repair::repaired;
pub(crate) use checked::CheckedSolver;
use hidden_gain::RowRanges;
pub(crate) use node::{Bookmark, NodeLp};
pub(crate) use reduced_cost::ReducedCost;
pub(crate) use warm_start::WarmStart;

/// The iterations for a solve with the strict dual tolerance, besides one for each row.
const STRICT_ITERATIONS: u64 = 1000;

/// A relaxation with fewer rows, columns and nonzeros is always solved again by the dual method.
const LEAST_RACED_SIZE: usize = 20_000;

/// The runs of the engine that an accurate objective may take.
const MAX_RUNS: usize = 4;

/// What a solve may take. A solve with a limit is a look ahead: on numerical trouble it gives up,
/// where the solve of a node goes on with all the checks of the LP driver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    None,
    Iterations(u64),
    /// No iteration starts once the work clock has this reading.
    Until(u64),
}

impl Limit {
    fn apply<T>(
        self,
        counter: &mut IterationCounter,
        run: impl FnOnce(&mut IterationCounter) -> T,
    ) -> T {
        match self {
            Self::None => run(counter),
            Self::Iterations(iterations) => counter.within(iterations, run),
            Self::Until(end) => counter.until(end, run),
        }
    }
}

/// What a solve has shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// The relaxation has this optimum.
    Optimal(f64),
    /// The relaxation has no point, or none that beats the cutoff.
    Cutoff,
    /// The limit was reached, at about this objective.
    Unfinished(f64),
    Unbounded,
    Failed,
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    model: Arc<Model>,
    /// The model's rows and then the added ones, with the integer columns' present bounds.
    lp: Lp,
    added: Arc<Vec<Arc<Row>>>,
    pub engine: Simplex,
    ratio_test: RatioTest,
    seed: u64,
    row_ranges: RowRanges,
    goal: Goal,
    /// The basis position whose row of the tableau has proved the latest solve infeasible, if any.
    blocked: Option<usize>,
    /// What the basis has come from, until [`Self::open`].
    start: Option<WarmStart>,
}

impl Relaxation {
    pub fn new(
        model: &Arc<Model>,
        start: Option<WarmStart>,
        options: &Options,
        goal: Goal,
    ) -> Self {
        let added: Vec<_> =
            start.iter().flat_map(|it| &it.cuts).map(|cut| Arc::clone(&cut.0)).collect();
        let mut lp = model.lp.with_rows(added.iter().map(|row| (&row.entries[..], row.bounds)));
        for it in model.switches.iter().filter(|it| it.is_closed(model.lp.cols[it.col])) {
            lp.cols[it.slack] = it.closed_bounds(lp.cols[it.slack]);
        }
        let basis =
            start.as_ref().map_or_else(|| Basis::slack(&lp), |it| repaired(&lp, it.statuses()));
        let (engine, _) = Simplex::new(&lp, lp::choose_scaling(&lp), &basis);
        let ratio_test = if options.long_steps { RatioTest::LongStep } else { RatioTest::Harris };
        let row_ranges = RowRanges::new(&lp, &lp.cols);
        let model = Arc::clone(model);
        Self {
            model,
            lp,
            added: Arc::new(added),
            engine,
            ratio_test,
            seed: options.seed,
            row_ranges,
            goal,
            blocked: None,
            start,
        }
    }

    /// Brings the first relaxation to about its optimum, by whichever method the LP driver finds
    /// cheapest. Within a `limit`, that is the simplex method. [`Self::solve`] gives the verdict.
    /// A solve from scratch takes turns with the `companion`.
    pub fn open(
        &mut self,
        cutoff: f64,
        limit: Limit,
        companion: Companion,
        counter: &mut IterationCounter,
    ) {
        let strategy = if limit == Limit::None { Strategy::Auto } else { Strategy::DualThenPrimal };
        let options = lp::Options { strategy, ..self.options(cutoff) };
        let (lp, engine) = (&self.lp, &mut self.engine);
        match self.start.take() {
            Some(start) if start.has_moved => {
                let point = start.into_point(lp);
                limit.apply(counter, |it| {
                    method_switch::solve_near(lp, engine, &point, &options, it)
                });
            }
            None if engine.is_slack_basis() => {
                engine.recompute();
                limit.apply(counter, |it| {
                    method_switch::solve_beside(companion, lp, engine, Method::Dual, &options, it)
                });
            }
            _ => {}
        }
    }

    /// Makes later solves break their ties by another `seed`.
    pub fn reseed(&mut self, seed: u64) {
        self.seed = seed;
    }

    fn options(&self, cutoff: f64) -> lp::Options {
        lp::Options {
            objective_limit: cutoff,
            ratio_test: self.ratio_test,
            seed: self.seed,
            ..lp::Options::default()
        }
    }

    /// The engine's optimum `x`, as the start of another relaxation. It has the binding cuts.
    pub fn warm_start(&mut self, x: &[f64]) -> WarmStart {
        let (mut basis, mut duals) = (self.engine.basis(), vec![0.0; self.lp.rows.len()]);
        add_scaled(&mut duals, 1.0, &self.engine.proof_multipliers(None));
        let own = self.model.lp.rows.len();
        let added = self.added.iter().zip(basis.rows.drain(own..)).zip(duals.drain(own..));
        let binding = added.filter(|((row, status), _)| {
            *status != Status::Basic && matches!(row.origin, Origin::Cut(_))
        });
        let cuts = binding.map(|((row, _), dual)| (Arc::clone(row), dual)).collect();
        WarmStart { basis, x: x.to_vec(), duals, cuts, has_moved: false }
    }

    pub fn lp(&self) -> &Lp {
        &self.lp
    }

    pub fn added(&self) -> &[Arc<Row>] {
        &self.added
    }

    /// The nonzeros of row `i`, the model's or an added one.
    pub fn row(&self, i: usize) -> &[Entry] {
        i.checked_sub(self.model.lp.rows.len())
            .map_or_else(|| self.model.rows.line(i), |k| &self.added[k].entries)
    }

    /// Takes the integer columns' bounds from `domain`. Bounds that propagation gives continuous
    /// columns are implied by the rows, and would only add degeneracy.
    pub fn follow(&mut self, domain: &mut Domain) {
        domain.drain_changes(|j, bounds| {
            if self.lp.cols[j] != bounds {
                self.set_integer_bounds(j, bounds);
            }
        });
    }

    /// Bounds an integer column, and the slacks of its switches to match.
    pub fn set_integer_bounds(&mut self, j: usize, bounds: Bounds) {
        self.set_col_bounds(j, bounds);
        for it in self.model.switches_of(j) {
            let own = self.model.lp.cols[it.slack];
            self.lp.cols[it.slack] = if it.is_closed(bounds) { it.closed_bounds(own) } else { own };
            self.engine.set_col_bounds(it.slack, self.lp.cols[it.slack]);
        }
    }

    /// Bounds one column. [`Self::follow`] leaves a continuous one alone.
    pub fn set_col_bounds(&mut self, j: usize, bounds: Bounds) {
        self.lp.cols[j] = bounds;
        self.engine.set_col_bounds(j, bounds);
    }

    /// Goes back to `checkpoint`, to whose bounds `domain` has returned.
    pub fn return_to(&mut self, domain: &mut Domain, checkpoint: &Checkpoint) {
        self.follow(domain);
        self.engine.return_to(checkpoint);
    }

    /// Solves within `limit`, and gives up once the objective exceeds `cutoff`.
    pub fn solve(
        &mut self,
        cutoff: f64,
        limit: Limit,
        counter: &mut IterationCounter,
    ) -> Result<Verdict, Stop> {
        let options = self.options(cutoff);
        let settings = Settings {
            trust_updates: self.row_ranges.updates_stay_accurate(),
            keeps_perturbation: true,
            ..lp::settings(&options)
        };
        let outcome = limit.apply(counter, |counter| {
            let may_switch = limit == Limit::None && self.lp.size() >= LEAST_RACED_SIZE;
            self.run_accurately(|lp, engine| {
                engine.refresh();
                if may_switch {
                    method_switch::resolve(lp, engine, settings, &options, counter)
                } else {
                    engine.solve(Method::Dual, settings, counter)
                }
            })
        });
        self.blocked = if let Outcome::Infeasible(position) = outcome { position } else { None };
        match outcome {
            Outcome::Optimal | Outcome::ObjectiveLimit => {
                let verdict = self.bound(outcome == Outcome::Optimal, &options, counter)?;
                let error = self.error_of_huge_values();
                Ok(match verdict {
                    Verdict::Optimal(bound) => Verdict::Optimal(bound - error),
                    Verdict::Cutoff if error > 0.0 && self.engine.objective() - error <= cutoff => {
                        Verdict::Failed
                    }
                    verdict => verdict,
                })
            }
            Outcome::Stopped(Stop::IterationLimit) => {
                Ok(Verdict::Unfinished(self.engine.objective() - self.error_of_huge_values()))
            }
            Outcome::Stopped(stop) => Err(stop),
            Outcome::Infeasible(Some(_)) if self.is_refuted() => Ok(Verdict::Cutoff),
            _ if limit != Limit::None => Ok(Verdict::Failed),
            _ => self.solve_checked(&options, true, counter),
        }
    }

    /// The rounding error of the engine's objective if it has huge values, and otherwise zero. The
    /// dual method puts a column on a far bound even for a reduced cost that is such an error.
    fn error_of_huge_values(&self) -> f64 {
        if self.row_ranges.updates_stay_accurate() {
            return 0.0;
        }
        let mut x = vec![0.0; self.lp.cols.len()];
        self.engine.write_values(&mut x);
        if largest(&x) < UNCHECKABLE_VALUE { 0.0 } else { ROUNDING * self.lp.objective_terms(&x) }
    }

    /// Calls `run` until its result is accurate. Next to a "big M", one tiny pivot can spoil the
    /// factors, and so the objective. Then the engine goes on from new factors.
    fn run_accurately(&mut self, mut run: impl FnMut(&Lp, &mut Simplex) -> Outcome) -> Outcome {
        for _ in 0..MAX_RUNS {
            let outcome = run(&self.lp, &mut self.engine);
            let is_inaccurate = matches!(outcome, Outcome::Optimal | Outcome::ObjectiveLimit)
                && !self.row_ranges.updates_stay_accurate()
                && self.engine.has_updates()
                && lp::has_large_residuals(&self.lp, &mut self.engine);
            if !is_inaccurate {
                return outcome;
            }
            self.engine.refactorize_and_refine();
        }
        Outcome::Failed
    }

    /// The verdict of an engine that has reached the optimum, or else the cutoff. If reduced costs
    /// of the wrong sign may hide a gain, the engine goes on with a smaller tolerance, and the gain
    /// that they can still hide is subtracted from the bound.
    fn bound(
        &mut self,
        is_optimal: bool,
        options: &lp::Options,
        counter: &mut IterationCounter,
    ) -> Result<Verdict, Stop> {
        let cutoff = options.objective_limit;
        let (objective, hidden) =
            (self.engine.objective(), self.row_ranges.hidden_gain(&self.lp, &self.engine));
        let harmless = match self.model.grid {
            Some(grid) => 0.5 * grid.slack(objective),
            None => self.goal.own_tolerance(objective.abs()),
        };
        let is_slight = hidden <= harmless || objective - hidden > cutoff;
        let is_cut_off = objective > cutoff || !is_optimal;
        let at_face_value = if is_cut_off { Verdict::Cutoff } else { Verdict::Optimal(objective) };
        // The range of a variable without a bound is only a guess.
        if is_slight && (hidden == 0.0 || self.engine.hidden_gain().is_finite()) {
            return Ok(at_face_value);
        }
        let checkpoint = self.engine.checkpoint();
        let strict = Settings {
            dual_tolerance: STRICT_DUAL_TOLERANCE,
            objective_limit: f64::INFINITY,
            ..lp::settings(options)
        };
        self.engine.recompute();
        let outcome = counter.within(self.lp.rows.len() as u64 + STRICT_ITERATIONS, |counter| {
            self.run_accurately(|_, engine| engine.solve(Method::Primal, strict, counter))
        });
        counter.watch.check()?;
        let bound = match outcome {
            Outcome::Optimal => {
                self.engine.objective() - self.row_ranges.hidden_gain(&self.lp, &self.engine)
            }
            Outcome::Unbounded(_) => return Ok(Verdict::Failed),
            _ if is_slight => {
                self.engine.return_to(&checkpoint);
                return Ok(at_face_value);
            }
            Outcome::Infeasible(_) => return self.solve_checked(options, false, counter),
            _ => return Ok(Verdict::Failed),
        };
        Ok(if bound > cutoff { Verdict::Cutoff } else { Verdict::Optimal(bound) })
    }

    /// Solves with all the checks of the LP driver. Unless it `may_bound`, an optimum counts as a
    /// failure, so that this and [`Self::bound`] do not call each other for ever.
    fn solve_checked(
        &mut self,
        options: &lp::Options,
        may_bound: bool,
        counter: &mut IterationCounter,
    ) -> Result<Verdict, Stop> {
        self.engine.refactorize_and_refine();
        self.blocked = None;
        let (ending, solution) =
            lp::solve_checked(&self.lp, &mut self.engine, Method::Dual, options, counter);
        counter.watch.check()?;
        Ok(match ending {
            Ending::Optimal | Ending::ObjectiveLimit if may_bound => {
                self.bound(ending == Ending::Optimal, options, counter)?
            }
            Ending::Infeasible if lp::has_strict_certificate(&self.lp, &solution) => {
                Verdict::Cutoff
            }
            Ending::Unbounded => Verdict::Unbounded,
            _ => Verdict::Failed,
        })
    }

    /// The whole solution, after the verdict `Optimal`.
    pub fn solution(&mut self) -> lp::BasicSolution {
        self.engine.recompute();
        lp::basic_solution(&self.lp, &mut self.engine, Outcome::Optimal, &lp::Options::default())
    }
}
