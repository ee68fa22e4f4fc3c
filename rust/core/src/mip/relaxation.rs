//! The linear relaxation of the current node, in the one simplex engine.

use std::sync::Arc;

use super::domain::Domain;
use super::{Model, NodeSolution, Row};
use crate::lp::{self, Ending};
use crate::model::{Basis, Bounds, Lp, Origins, Solution, Status};
use crate::monitor::{Method, Stop};
use crate::simplex::{Checkpoint, Outcome, Pace, Settings, Simplex};
use crate::sparse::Entry;

/// What a solve has shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    /// The relaxation has this optimum.
    Optimal(f64),
    /// It has no point, or none that beats the cutoff.
    Hopeless,
    /// The iterations ran out, at about this objective.
    Unfinished(f64),
    Unbounded,
    Failed,
}

pub(super) struct Relaxation<'a> {
    model: &'a Model<'a>,
    /// The model's rows and then the added ones, with the integer columns' present bounds.
    lp: Lp,
    added: Vec<Arc<Row>>,
    pub engine: Simplex,
    /// Stands for the point of a proof of infeasibility, whose values are not fetched.
    origin: Solution,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model<'a>, basis: Option<&Basis>) -> Self {
        let lp = model.lp.clone();
        let basis = basis.cloned().unwrap_or_else(|| Basis::slack(&lp));
        let (engine, _) = Simplex::new(&lp, lp::choose_scaling(&lp), &basis);
        let origin = Solution {
            row_value: vec![0.0; lp.rows.len()],
            col_value: vec![0.0; lp.cols.len()],
            ..Solution::default()
        };
        Self { model, lp, added: Vec::new(), engine, origin }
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
            if std::mem::replace(&mut self.lp.cols[j], bounds) != bounds {
                self.engine.set_col_bounds(j, bounds);
            }
        });
    }

    /// Bounds a continuous column, which [`Self::follow`] leaves alone.
    pub fn set_col_bounds(&mut self, j: usize, bounds: Bounds) {
        self.lp.cols[j] = bounds;
        self.engine.set_col_bounds(j, bounds);
    }

    /// Goes back to `checkpoint`, to whose bounds `domain` has returned.
    pub fn return_to(&mut self, domain: &mut Domain, checkpoint: &Checkpoint) {
        self.follow(domain);
        self.engine.return_to(checkpoint);
    }

    /// Solves within `iterations`, and gives up once the objective exceeds `cutoff`.
    pub fn solve(
        &mut self,
        cutoff: f64,
        iterations: u64,
        pace: &mut Pace,
    ) -> Result<Verdict, Stop> {
        let options = lp::Options { objective_limit: cutoff, ..lp::Options::default() };
        pace.allow(iterations);
        let outcome =
            self.engine.resolve(Settings { trust_updates: true, ..lp::settings(&options) }, pace);
        pace.allow(u64::MAX);
        match outcome {
            Outcome::Optimal => Ok(self.optimum(cutoff)),
            Outcome::ObjectiveLimit => Ok(Verdict::Hopeless),
            Outcome::Stopped(Stop::IterationLimit) => {
                Ok(Verdict::Unfinished(self.engine.objective()))
            }
            Outcome::Stopped(stop) => Err(stop),
            Outcome::Infeasible(position) if self.is_refuted(position, &options) => {
                Ok(Verdict::Hopeless)
            }
            _ if iterations < u64::MAX => Ok(Verdict::Failed),
            _ => self.solve_with_care(&options, pace),
        }
    }

    fn optimum(&self, cutoff: f64) -> Verdict {
        let objective = self.engine.objective();
        if objective > cutoff { Verdict::Hopeless } else { Verdict::Optimal(objective) }
    }

    fn is_refuted(&mut self, position: Option<usize>, options: &lp::Options) -> bool {
        let multipliers = self.engine.farkas_multipliers(position, options.primal_tolerance);
        lp::check::proves_infeasibility(&self.lp, &multipliers, &self.origin)
    }

    /// Solves with all the checks of the LP driver.
    fn solve_with_care(&mut self, options: &lp::Options, pace: &mut Pace) -> Result<Verdict, Stop> {
        self.engine.polish();
        let ending = lp::solve_checked(&self.lp, &mut self.engine, Method::Dual, options, pace).0;
        pace.watch.check()?;
        Ok(match ending {
            Ending::Optimal => self.optimum(options.objective_limit),
            Ending::Infeasible | Ending::ObjectiveLimit => Verdict::Hopeless,
            Ending::Unbounded => Verdict::Unbounded,
            _ => Verdict::Failed,
        })
    }

    /// The whole solution, after the verdict `Optimal`.
    pub fn solution(&mut self) -> NodeSolution {
        self.engine.recompute();
        let found = lp::basic_solution(
            &self.lp,
            &mut self.engine,
            Outcome::Optimal,
            &lp::Options::default(),
        );
        NodeSolution { basis: found.basis, values: found.values, objective: found.objective }
    }

    /// Keeps those added rows for which `keep` holds, and appends `new` ones. The basis goes on as
    /// far as it can, unless `basis` gives one for the new rows.
    pub fn change_rows(
        &mut self,
        keep: impl Fn(usize) -> bool,
        new: Vec<Arc<Row>>,
        basis: Option<&Basis>,
    ) {
        let own = self.model.lp.rows.len();
        let kept = (0..self.lp.rows.len()).filter(|&i| i < own || keep(i - own));
        let origins = Origins {
            rows: kept.map(|i| Some(i as u32)).chain(new.iter().map(|_| None)).collect(),
            cols: (0..self.lp.cols.len() as u32).map(Some).collect(),
        };
        let mut old = self.engine.basis();
        old.rows = origins
            .rows
            .iter()
            .map(|i| i.map_or(Status::Basic, |i| old.rows[i as usize]))
            .collect();
        let basis = basis.unwrap_or(&old);
        let kept =
            std::mem::take(&mut self.added).into_iter().enumerate().filter(|&(k, _)| keep(k));
        self.added = kept.map(|(_, row)| row).chain(new).collect();
        let with_added =
            self.model.lp.with_rows(self.added.iter().map(|row| (&row.entries[..], row.bounds)));
        self.lp = Lp { cols: std::mem::take(&mut self.lp.cols), ..with_added };
        self.origin.row_value.resize(self.lp.rows.len(), 0.0);

        let scaling = self.engine.scaling().carried_over(&self.lp.matrix, &origins);
        let (placeholder, _) = Simplex::new(&Lp::default(), Default::default(), &Basis::default());
        let engine = std::mem::replace(&mut self.engine, placeholder).reshape(
            &self.lp,
            scaling.clone(),
            &origins,
        );
        self.engine = match engine {
            Some(mut engine) => {
                engine.load(&self.lp, basis);
                engine
            }
            None => Simplex::new(&self.lp, scaling, basis).0,
        };
    }
}
