//! Cutting planes at the root. Each separator is one file, and puts its cuts into the pool.
//!
//! Every cut is derived from the rows and the bounds themselves. The factors only suggest which
//! rows to combine, so their errors can make a cut weak but not wrong.

mod aggregation;
mod clique;
mod cover;
mod gomory;
mod pool;
mod rounding;
mod variable_bounds;

use super::cliques::Cliques;
use super::relaxation::Relaxation;
use super::search::Search;
use super::{CutKind, Model, Origin, Row};
use crate::model::{Bounds, Status};
use crate::monitor::Watch;
use pool::Pool;
pub(super) use pool::efficacy;
use variable_bounds::VariableBounds;

/// The most rounds, and the most within a heuristic's search.
const MAX_ROUNDS: usize = 60;
const MAX_INNER_ROUNDS: usize = 8;

/// A round stalls if it adds less than this share to what the rounds have gained. They end after
/// this many such rounds in a row.
const STALL_SHARE: f64 = 0.01;
const MAX_STALLS: usize = 3;

/// The rounds may take this many times the iterations of the first relaxation, and this many more.
const ITERATION_FACTOR: u64 = 4;
const FREE_ITERATIONS: u64 = 3000;

/// What a separator works with.
struct Context<'a, 'm, 'w> {
    model: &'a Model<'m>,
    relaxation: &'a mut Relaxation<'m>,
    /// Bounds that every better solution meets.
    bounds: &'a [Bounds],
    /// The point to cut off, and the rows' activities there.
    x: &'a [f64],
    activities: Vec<f64>,
    variable_bounds: &'a VariableBounds,
    cliques: Option<&'a Cliques>,
    watch: &'a mut Watch<'w>,
}

impl CutKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gomory => "a Gomory cut",
            Self::Rounding => "a rounding cut",
            Self::Cover => "a cover cut",
            Self::Clique => "a clique cut",
        }
    }

    fn separator(self) -> fn(&mut Context, &mut Pool) {
        match self {
            Self::Gomory => gomory::separate,
            Self::Rounding => aggregation::separate,
            Self::Cover => cover::separate,
            Self::Clique => clique::separate,
        }
    }
}

/// The state of the rounds of cuts.
pub(super) struct Rounds {
    pool: Pool,
    variable_bounds: VariableBounds,
    cliques: Option<Cliques>,
    count: usize,
    stalls: usize,
    /// The objective and the iterations before the first round, and the objective before the last.
    first: (f64, u64),
    last_objective: f64,
}

impl Rounds {
    pub fn new(model: &Model, cliques: Option<Cliques>) -> Self {
        let variable_bounds = VariableBounds::new(model);
        Self {
            pool: Pool::default(),
            variable_bounds,
            cliques,
            count: 0,
            stalls: 0,
            first: (0.0, 0),
            last_objective: 0.0,
        }
    }

    /// The cuts to add, of which there are none when the rounds are over; and for each added row
    /// whether it is an idle cut that should go.
    pub fn next(&mut self, search: &mut Search) -> (Vec<Row>, Vec<bool>) {
        let statuses = search.relaxation.engine.basis().rows;
        let added = search.relaxation.added().iter().zip(&statuses[search.model.lp.rows.len()..]);
        let is_idle = |(row, &status): (&std::sync::Arc<Row>, &Status)| {
            status == Status::Basic && matches!(row.origin, Origin::Cut(_))
        };
        let idle: Vec<bool> = added.map(is_idle).collect();
        if self.are_over(search) {
            return (Vec::new(), idle);
        }
        let mut context = Context {
            model: search.model,
            activities: search.relaxation.lp().activities(&search.x),
            relaxation: &mut search.relaxation,
            bounds: search.domain.bounds(),
            x: &search.x,
            variable_bounds: &self.variable_bounds,
            cliques: self.cliques.as_ref(),
            watch: &mut search.pace.watch,
        };
        for kind in &search.options.cuts {
            kind.separator()(&mut context, &mut self.pool);
        }
        let cuts = self.pool.select(search.model, &search.x);
        let retired = search.relaxation.added().iter().zip(&idle).filter(|&(_, &idle)| idle);
        retired.for_each(|(row, _)| self.pool.keep(Row::clone(row)));
        (cuts, idle)
    }

    fn are_over(&mut self, search: &Search) -> bool {
        if self.count == 0 {
            self.first = (search.objective, search.node_iterations);
        } else {
            let least = STALL_SHARE * (search.objective - self.first.0)
                + 1e-9 * (1.0 + search.objective.abs());
            self.stalls =
                if search.objective - self.last_objective > least { 0 } else { self.stalls + 1 };
        }
        self.last_objective = search.objective;
        self.count += 1;
        self.count > if search.is_inner() { MAX_INNER_ROUNDS } else { MAX_ROUNDS }
            || self.stalls >= MAX_STALLS
            || search.node_iterations > (1 + ITERATION_FACTOR) * self.first.1 + FREE_ITERATIONS
    }
}
