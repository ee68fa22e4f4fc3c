//! The choice of the method, by predicted and counted work.
//!
//! Each method can be ten times as fast as the others, and the size of a problem does not tell
//! which. But the simplex method can estimate its remaining work as it goes, and the cost of the
//! interior-point method is known after its ordering. An alternative runs once it looks cheaper
//! than that remaining work, and so does each step toward a better prediction. All of it is counted
//! on the work clock, so every run makes the same choice.

use super::{Ending, solve_once};
use crate::ipm::Plan;
use crate::model::{Lp, Solution};
use crate::pdhg::Resumable;
use crate::presolve::{Folding, fold, folding_work};
use crate::runtime::{Entrant, Event, MILLISECOND, Watch, shared_work};
use crate::simplex::{Effort, IterationCounter};

/// The simplex method needs about this many iterations, at their present cost, for each
/// infeasibility that is left.
const ITERATIONS_PER_INFEASIBILITY: f64 = 4.0;

/// From the slack basis it needs about `m (1 + ln(n / m))` times this many, where `m` is the
/// smaller and `n` the greater of the numbers of rows and columns.
const ITERATIONS_PER_LINE: f64 = 0.85;

/// A solve that outlasts both estimates is expected to need this share of its work so far again.
const SPENT_SHARE: f64 = 0.7;

/// Early iterations predict little, so the estimate is at most this many times the work so far.
const MAX_EXTRAPOLATION: f64 = 75.0;

/// The work of a crossover, besides its pushes: this much, and this much for each row, column and
/// nonzero. The pushes add this share to the work of the method before them.
const CROSSOVER_WORK: (f64, f64) = (6e6, 60.0);
const PUSHING_SHARE: f64 = 0.1;

/// A search for symmetry may take this share of the work that it could save.
const FOLDING_SHARE: f64 = 0.05;

/// The first-order method is the less certain alternative, and must promise to need at most this
/// share of the interior-point method's work.
const FIRST_ORDER_SHARE: f64 = 0.5;

/// The race is asked again when the simplex method's work has grown by this share, and by this much
/// for each row, column and nonzero.
const PAUSE: (f64, f64) = (0.25, 10.0);

/// From this much work on, an alternative is expected to gain from several threads.
const SHARED_WORK: u64 = 50 * MILLISECOND;

/// An interior-point solve that has run longer than predicted is expected to take this share of the
/// prediction again.
const OVERRUN_SHARE: f64 = 0.3;

/// Is told, before each stretch of an alternative, the work that the alternative still expects to
/// take on one thread. It may change the threads of the watch.
pub(super) type BeforeStretch<'a> = &'a mut dyn FnMut(f64, &mut Watch);

/// What an alternative has to offer.
pub(super) enum Handover<'a> {
    /// A nearly optimal point.
    Point(Solution),
    /// The interior-point method is ready to run.
    Interior(Box<Plan<'a>>),
    /// A much smaller problem that has the same optimum.
    Folded(Lp, Folding),
}

impl Handover<'_> {
    pub fn entrant(&self) -> Entrant {
        match self {
            Self::Point(_) => Entrant::FirstOrder,
            Self::Interior(_) => Entrant::Interior,
            Self::Folded(..) => Entrant::Folding,
        }
    }

    /// The nearly optimal point of `lp` that this leads to, if any.
    pub fn into_point(
        self,
        lp: &Lp,
        before_stretch: BeforeStretch,
        counter: &mut IterationCounter,
    ) -> Option<Solution> {
        let point = match self {
            Self::Point(point) => Some(point),
            Self::Interior(plan) => {
                let (work, start) = (plan.prediction.iterating, counter.work());
                let before_step = &mut |watch: &mut Watch| {
                    let left = work - (watch.work().done() - start) as f64;
                    before_stretch(left.max(OVERRUN_SHARE * work), watch);
                };
                plan.solve_for_crossover(before_step, &mut counter.watch)
            }
            Self::Folded(folded, folding) => solve_once(folded, counter)
                .filter(|(ending, _)| *ending == Ending::Optimal)
                .map(|(_, found)| folding.solution(lp, &found.values)),
        };
        point.filter(|_| counter.watch.check().is_ok())
    }
}

/// A reading of the simplex method's iterations and of the work clock.
#[derive(Clone, Copy)]
struct Mark {
    iterations: u64,
    work: u64,
}

/// The simplex method's record, from which its remaining work is estimated.
#[derive(Clone, Copy)]
pub(super) struct Forecast {
    /// The rows, columns and nonzeros.
    size: usize,
    /// The count of iterations at which the size of the problem suggests that the solve ends.
    expected_end: f64,
    /// The simplex method's work since it set out from its present start.
    spent: f64,
    /// What its last stretch alone suggested that it still needs.
    last_estimate: f64,
    /// Where it was when it last went on.
    resumed: Mark,
}

impl Forecast {
    fn new(size: usize, resumed: Mark) -> Self {
        Self { size, expected_end: 0.0, spent: 0.0, last_estimate: 0.0, resumed }
    }

    /// The work until the next estimate.
    pub fn pause(&self) -> u64 {
        (PAUSE.0 * self.spent + PAUSE.1 * self.size as f64) as u64
    }

    /// The work that the simplex method is expected to need when it has come to this `effort`, and
    /// the clock reads `work`.
    pub fn work_left(&mut self, effort: Effort, work: u64) -> f64 {
        let last =
            std::mem::replace(&mut self.resumed, Mark { iterations: effort.iterations, work });
        let (recent, steps) = (work - last.work, effort.iterations - last.iterations);
        // The work before the first call is that of setting out.
        let is_first = self.spent == 0.0;
        self.spent += recent as f64;
        if is_first {
            return 0.0;
        }
        let by_size = self.expected_end - effort.iterations as f64;
        let iterations = by_size.max(ITERATIONS_PER_INFEASIBILITY * effort.infeasibilities as f64);
        let left = iterations * recent as f64 / steps.max(1) as f64;
        // One stretch can be slow by chance, as when it has had a factorization.
        let earlier = std::mem::replace(&mut self.last_estimate, left);
        let left = left.min(earlier);
        (left + SPENT_SHARE * self.spent).min(MAX_EXTRAPOLATION * self.spent)
    }
}

/// The alternatives that have not had their turn, and the simplex method's record.
pub(super) struct Race<'a> {
    lp: &'a Lp,
    may_fold: bool,
    interior: Option<Plan<'a>>,
    first_order: Resumable,
    pub forecast: Forecast,
}

impl<'a> Race<'a> {
    /// The race of a solve that starts after so many `iterations` and so much `work`.
    pub fn new(lp: &'a Lp, iterations: u64, work: u64) -> Self {
        let (rows, cols) = (lp.rows.len().max(1) as f64, lp.cols.len().max(1) as f64);
        let lines = rows.min(cols) * (1.0 + (rows / cols).ln().abs());
        let mut race = Self::warm(lp, iterations, work);
        race.forecast.expected_end = iterations as f64 + ITERATIONS_PER_LINE * lines;
        race
    }

    /// The same for a start from a good basis, of whose end the size of the problem tells nothing.
    pub fn warm(lp: &'a Lp, iterations: u64, work: u64) -> Self {
        Self {
            lp,
            may_fold: true,
            interior: Some(Plan::new(lp, None)),
            first_order: Resumable::Unstarted,
            forecast: Forecast::new(lp.size(), Mark { iterations, work }),
        }
    }

    /// A race in which the first-order method is the only alternative.
    pub fn of_first_order(lp: &'a Lp) -> Self {
        Self { may_fold: false, interior: None, ..Self::warm(lp, 0, 0) }
    }

    /// Notes that the simplex method sets out anew, after an alternative has had its turn.
    pub fn restart(&mut self, iterations: u64, work: u64) {
        (self.may_fold, self.forecast) =
            (false, Forecast::new(self.lp.size(), Mark { iterations, work }));
    }

    /// Runs each alternative that looks cheaper than the rest of a simplex solve that has come to
    /// this `effort`, until one has a handover.
    pub fn run_alternatives(&mut self, effort: Effort, watch: &mut Watch) -> Option<Handover<'a>> {
        let left = self.forecast.work_left(effort, watch.work().done());
        let threads = watch.threads();
        let threads =
            if threads.are_worthwhile(left as u64, SHARED_WORK) { threads.count() } else { 1 };
        let handover =
            self.handover_within(left / shared_work(1.0, threads), &mut |_, _| (), watch);
        self.forecast.resumed.work = watch.work().done();
        handover
    }

    /// Runs each alternative that should take less than so much `work` on one thread, its crossover
    /// included, until one has a handover.
    pub fn handover_within(
        &mut self,
        work: f64,
        before_stretch: BeforeStretch,
        watch: &mut Watch,
    ) -> Option<Handover<'a>> {
        let (fixed, per_entry) = CROSSOVER_WORK;
        let crossing = fixed + per_entry * self.lp.size() as f64;
        let budget = (work - crossing) / (1.0 + PUSHING_SHARE);
        self.folded(budget, watch)
            .or_else(|| self.cheapest_alternative(budget, before_stretch, watch))
    }

    fn folded(&mut self, budget: f64, watch: &mut Watch) -> Option<Handover<'a>> {
        let is_due = self.may_fold && folding_work(self.lp) as f64 <= FOLDING_SHARE * budget;
        self.may_fold &= !is_due;
        let (lp, folding) = is_due.then(|| fold(self.lp, watch))??;
        watch.report(Event::Folded(lp.dimensions()));
        Some(Handover::Folded(lp, folding))
    }

    /// The handover of the cheapest alternative, if that should cost less than `budget`.
    fn cheapest_alternative(
        &mut self,
        budget: f64,
        before_stretch: BeforeStretch,
        watch: &mut Watch,
    ) -> Option<Handover<'a>> {
        while watch.check().is_ok() {
            let prediction = self.interior.as_ref().map(|plan| plan.prediction);
            let interior =
                prediction.map_or(f64::INFINITY, |it| it.iterating + it.refining.unwrap_or(0.0));
            if self.first_order.work(self.lp) < budget.min(FIRST_ORDER_SHARE * interior) {
                before_stretch(self.first_order.work(self.lp), watch);
                if let Some(point) = self.first_order.advance(self.lp, watch) {
                    return Some(Handover::Point(point));
                }
            } else if interior >= budget {
                break;
            } else if prediction?.refining.is_some() {
                self.interior.as_mut()?.refine(watch).ok()?;
            } else {
                watch.report(Event::SwitchToInterior);
                self.first_order = Resumable::Finished;
                return self.interior.take().map(Box::new).map(Handover::Interior);
            }
        }
        None
    }
}
