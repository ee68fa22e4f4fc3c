//! What the interior-point method would cost, for a simplex solve that may switch to it. The
//! estimate is refined in stages, and each stage is computed only if the method could still be the
//! cheaper one.

use super::Options;
use super::form::StandardForm;
use super::iteration::{Problems, iteration_cost};
use super::system::Layout;
use crate::model::{Lp, Solution};
use crate::runtime::Watch;

/// The simplex operations that a whole solve and its crossover cost for each unit of an iteration's
/// cost.
const OPERATIONS_PER_COST: f64 = 11.0;

/// A solve that needs more iterations is in trouble, which the simplex method handles better.
const MAX_ITERATIONS: u64 = 80;

/// How much of the estimate has been computed.
enum Stage {
    /// Only the size of the problem is known.
    Unstarted,
    /// The lengths of the columns give a lower bound on the cost of the factor.
    Formed(StandardForm),
    /// The ordering gives the cost of the factor.
    Ordered(StandardForm, Layout),
    /// The method has run, or its factor is too large.
    Abandoned,
}

/// The estimate for one problem, with the form and the ordering that it has computed so far.
pub(crate) struct CostEstimate<'a> {
    lp: &'a Lp,
    stage: Stage,
    /// A lower bound on what the factorization costs in each iteration.
    factor_cost: f64,
}

impl<'a> CostEstimate<'a> {
    pub fn new(lp: &'a Lp) -> Self {
        Self { lp, stage: Stage::Unstarted, factor_cost: 0.0 }
    }

    /// Whether the method is expected to cost less than so many `operations` of the simplex method.
    pub fn is_cheaper_than(&mut self, operations: f64, watch: &mut Watch) -> bool {
        while self.least_operations() < operations {
            self.stage = match std::mem::replace(&mut self.stage, Stage::Abandoned) {
                Stage::Unstarted => {
                    let form = StandardForm::new(self.lp);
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

    fn least_operations(&self) -> f64 {
        OPERATIONS_PER_COST * iteration_cost(self.lp, self.factor_cost)
    }

    /// Runs the method, after [`Self::is_cheaper_than`] has said yes. Returns a point that is worth
    /// a crossover, if it finds one. The method is not tried again.
    pub fn solve(&mut self, watch: &mut Watch) -> Option<Solution> {
        let Stage::Ordered(form, layout) = std::mem::replace(&mut self.stage, Stage::Abandoned)
        else {
            return None;
        };
        let options = Options { iteration_limit: MAX_ITERATIONS, ..Options::default() };
        let problems = Problems { original: self.lp, reduction: None, wants_certificate: false };
        let was_muted = watch.set_muted(true);
        let found = problems.solve_with(&form, layout, &options, watch);
        watch.set_muted(was_muted);
        let is_useful = found.is_nearly_optimal() && watch.check().is_ok();
        found.solution.filter(|_| is_useful)
    }
}
