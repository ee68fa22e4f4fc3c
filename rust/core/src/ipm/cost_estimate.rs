//! The method as the switch_test of a simplex solve. Its price is found in steps, and each step is taken
//! only if the method could still be the cheaper one.

use super::Options;
use super::form::Form;
use super::search::Problems;
use super::system::Layout;
use crate::model::{Lp, Solution};
use crate::runtime::Watch;

/// What an iteration costs for each nonzero and each row or column, in the units of [`Layout::cost`].
const NONZERO_COST: usize = 20;
const LINE_COST: usize = 100;

/// What a whole solve and its crossover cost for each of those units, in operations of the simplex
/// method.
const OPERATIONS_PER_COST: f64 = 11.0;

/// A solve that needs more iterations is in trouble, which the simplex method handles better.
const MAX_ITERATIONS: u64 = 80;

enum Stage {
    Unseen,
    Formed(Form),
    Ordered(Form, Layout),
    Withdrawn,
}

/// An offer to solve a problem.
pub(crate) struct CostEstimate<'a> {
    lp: &'a Lp,
    stage: Stage,
    /// What the factor is known to cost at least.
    factor_cost: f64,
}

impl<'a> CostEstimate<'a> {
    pub fn new(lp: &'a Lp) -> Self {
        Self { lp, stage: Stage::Unseen, factor_cost: 0.0 }
    }

    /// Whether the method should take less than `operations` of the simplex method.
    pub fn undercuts(&mut self, operations: f64, watch: &mut Watch) -> bool {
        while self.price() < operations {
            self.stage = match std::mem::replace(&mut self.stage, Stage::Withdrawn) {
                Stage::Unseen => {
                    let form = Form::new(self.lp);
                    self.factor_cost = Layout::least_cost(&form);
                    Stage::Formed(form)
                }
                Stage::Formed(form) => {
                    let Ok(Some(layout)) = Layout::choose(&form, None, watch) else { break };
                    self.factor_cost = layout.cost();
                    Stage::Ordered(form, layout)
                }
                last => {
                    self.stage = last;
                    return matches!(self.stage, Stage::Ordered(..));
                }
            };
        }
        false
    }

    fn price(&self) -> f64 {
        let lines = self.lp.rows.len() + self.lp.cols.len();
        let vectors = NONZERO_COST * self.lp.matrix.entries().len() + LINE_COST * lines;
        OPERATIONS_PER_COST * (vectors as f64 + self.factor_cost)
    }

    /// Solves, once the cost_estimate has undercut. Returns a point that is worth a crossover, if one is
    /// found; either way the cost_estimate is over.
    pub fn deliver(&mut self, watch: &mut Watch) -> Option<Solution> {
        let Stage::Ordered(form, layout) = std::mem::replace(&mut self.stage, Stage::Withdrawn)
        else {
            return None;
        };
        let options = Options { iteration_limit: MAX_ITERATIONS, ..Options::default() };
        let problems = Problems { original: self.lp, reduction: None, wants_proof: false };
        let was_muted = watch.set_muted(true);
        let found = problems.search_in(&form, layout, &options, watch);
        watch.set_muted(was_muted);
        let is_useful = found.is_nearly_optimal() && watch.check().is_ok();
        found.solution.filter(|_| is_useful)
    }
}
