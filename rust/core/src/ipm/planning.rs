//! What the method would cost, and the choice of its ordering by that cost.
//!
//! The prediction is refined in stages, each of which costs more than the last. A stage is worth
//! its work only if the solve would then still cost several times as much.

use super::form::StandardForm;
use super::iteration::{Task, iteration_work};
use super::system::Layout;
use super::{Ending, Options, Outcome};
use crate::model::{Lp, Solution};
use crate::presolve::Reduction;
use crate::runtime::{Ordering, Stop, Watch};

/// The iterations of a solve grow about as this power of the problem's size, from so many at size
/// one. That gives 15 for a thousand nonzeros and 45 for a million.
const ITERATIONS: (f64, f64) = (5.0, 0.16);

/// The orderings that may beat minimum degree, with the share of a factorization's multiplications
/// that each saves on average and at best.
const OTHER_ORDERINGS: [(Ordering, f64, f64); 2] =
    [(Ordering::ApproximateMinimumFill, 0.3, 0.6), (Ordering::NestedDissection, 0.3, 0.8)];

/// The work of the standard form for each row, column and nonzero.
const FORM_WORK: f64 = 15.0;

enum Stage {
    /// Only the size of the problem is known.
    Unstarted,
    /// The lengths of the columns give a lower bound on the cost of the factor.
    Formed(StandardForm),
    /// The layout gives the cost of the factor. So many of the other orderings have had their turn.
    Ordered(StandardForm, Layout, usize),
    TooLarge,
}

/// The preparation of one solve.
pub(crate) struct Plan<'a> {
    lp: &'a Lp,
    /// The caller's ordering, if the choice is not ours.
    ordering: Option<Ordering>,
    stage: Stage,
    /// What is known of the work that is still to do.
    pub prediction: Prediction,
}

/// The work of a solve, as far as its [`Plan`] has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prediction {
    /// The work of the iterations, if all later stages of the plan turn out well.
    pub iterating: f64,
    /// The work of the next stage, if there is one.
    pub refining: Option<f64>,
}

impl<'a> Plan<'a> {
    pub fn new(lp: &'a Lp, ordering: Option<Ordering>) -> Self {
        let prediction = Prediction {
            iterating: solve_work(lp, 0.0),
            refining: Some(FORM_WORK * lp.size() as f64),
        };
        Self { lp, ordering, stage: Stage::Unstarted, prediction }
    }

    /// Goes through the next stage, if there is one.
    pub fn refine(&mut self, watch: &mut Watch) -> Result<(), Stop> {
        self.stage = match std::mem::replace(&mut self.stage, Stage::TooLarge) {
            Stage::Unstarted => {
                watch.spend(FORM_WORK as usize * self.lp.size());
                Stage::Formed(StandardForm::new(self.lp))
            }
            Stage::Formed(form) => {
                let ordering = self.ordering.unwrap_or(Ordering::ApproximateMinimumDegree);
                let tried = if self.ordering.is_some() { OTHER_ORDERINGS.len() } else { 0 };
                let layout = Layout::choose(&form, ordering, watch)?;
                layout.map_or(Stage::TooLarge, |layout| Stage::Ordered(form, layout, tried))
            }
            Stage::Ordered(form, mut layout, mut tried) => {
                if let Some(k) = self.promising(&layout, tried).next() {
                    layout.reorder(&form, OTHER_ORDERINGS[k].0, watch)?;
                    tried = k + 1;
                }
                Stage::Ordered(form, layout, tried)
            }
            Stage::TooLarge => Stage::TooLarge,
        };
        self.prediction = self.predict();
        Ok(())
    }

    /// The other orderings, from number `first` on, that should save more than they cost.
    fn promising(&self, layout: &Layout, first: usize) -> impl Iterator<Item = usize> + use<> {
        let factorizing = solve_work(self.lp, layout.product_cost()) - solve_work(self.lp, 0.0);
        let pays = OTHER_ORDERINGS
            .map(|(ordering, saved, _)| saved * factorizing > layout.work_to_reorder(ordering));
        (first..pays.len()).filter(move |&k| pays[k])
    }

    fn predict(&self) -> Prediction {
        let (factor_cost, refining) = match &self.stage {
            Stage::Unstarted => return self.prediction,
            Stage::Formed(form) => (Layout::least_cost(form), Some(Layout::work_to_choose(form))),
            Stage::Ordered(_, layout, tried) => {
                let others = || self.promising(layout, *tried).map(|k| OTHER_ORDERINGS[k]);
                let saved = others().map(|(.., at_best)| at_best).fold(0.0, f64::max);
                let refining =
                    others().next().map(|(ordering, ..)| layout.work_to_reorder(ordering));
                (layout.cost() - saved * layout.product_cost(), refining)
            }
            Stage::TooLarge => (f64::INFINITY, None),
        };
        Prediction { iterating: solve_work(self.lp, factor_cost), refining }
    }

    /// Finishes the plan, which is for the working problem of `task`, and runs the method.
    pub(super) fn solve(
        mut self,
        task: Task,
        before_step: &mut dyn FnMut(&mut Watch),
        watch: &mut Watch,
    ) -> Outcome {
        while self.prediction.refining.is_some() {
            if let Err(stop) = self.refine(watch) {
                return Outcome::without_point(Ending::Stopped(stop));
            }
        }
        match self.stage {
            Stage::Ordered(form, layout, _) => task.solve(form, layout, before_step, watch),
            _ => Outcome::without_point(Ending::TooLarge),
        }
    }

    /// Runs the method silently, and returns its point if that is worth a crossover. `before_step`
    /// may change the threads of the watch.
    pub fn solve_for_crossover(
        self,
        before_step: &mut dyn FnMut(&mut Watch),
        watch: &mut Watch,
    ) -> Option<Solution> {
        let (reduction, options) = (&Reduction::none(self.lp), &Options::default());
        let was_muted = watch.set_muted(true);
        let outcome =
            self.solve(Task { reduction, options, is_for_crossover: true }, before_step, watch);
        watch.set_muted(was_muted);
        outcome.is_nearly_optimal().then_some(outcome.solution).flatten()
    }
}

/// The work of all iterations on `lp`, in each of which the factor has this cost.
fn solve_work(lp: &Lp, factor_cost: f64) -> f64 {
    ITERATIONS.0 * (lp.size() as f64).powf(ITERATIONS.1) * iteration_work(lp, factor_cost)
}
