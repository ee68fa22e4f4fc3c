//! The loop around the iterations of either method: when to recompute, to factorize, and to trust
//! an ending.

use super::tableau::Tableau;
use super::{Effort, IterationCounter, Outcome, Settings, SwitchTest};
use crate::model::tolerances::{INACCURATE_PIVOT, SMALL_PIVOT, TABLEAU_NOISE, UNUSABLE_PIVOT};
use crate::runtime::{Event, Progress, Stop};

/// A run that has had this many singular bases, or been perturbed for this many stalls, is cycling.
const MAX_SETBACKS: usize = 40;

/// The work of an iteration besides its solves and its pivot row.
const ITERATION_WORK: usize = 1000;

/// All that a method needs from outside during a run.
pub(super) struct Run<'a, 'w> {
    pub tableau: &'a mut Tableau,
    pub settings: Settings,
    pub counter: &'a mut IterationCounter<'w>,
    pub switch_test: Option<SwitchTest<'a>>,
    /// Whether a small pivot is acceptable in the next iteration.
    accepts_small_pivot: bool,
    /// Whether a candidate has been postponed since the values were last computed.
    has_postponed: bool,
    setbacks: usize,
    /// The reading of the work clock at which the switch test is next asked.
    next_test: u64,
}

/// The result of an attempt at an iteration.
pub(super) enum Step {
    /// The basis or a bound changed.
    Moved,
    /// The candidate's pivot is too small or too inaccurate, so the candidate is out of the queue
    /// until the values are computed again.
    Postponed,
    /// The candidate promises no gain on a closer look, and is out of the queue.
    Rejected,
    /// The factors are not accurate enough to go on.
    Inaccurate,
    /// The data in force have changed, and the values must be computed again.
    Recompute,
    /// No candidate is left; this outcome holds if freshly computed values agree.
    Exhausted(Outcome),
    /// Nothing limits the step; this outcome holds if fresh factors agree.
    Unblocked(Outcome),
    /// The run ends at once.
    End(Outcome),
}

/// One of the simplex methods.
pub(super) trait Iterate {
    /// Computes the values, the reduced costs and the queue of candidates from the factors.
    fn recompute(&mut self, run: &mut Run);

    /// Tries one iteration.
    fn step(&mut self, run: &mut Run) -> Step;

    /// The state, for a report.
    fn progress(&self, tableau: &Tableau, iteration: u64) -> Progress;
}

impl<'a, 'w> Run<'a, 'w> {
    pub fn new(
        tableau: &'a mut Tableau,
        settings: Settings,
        counter: &'a mut IterationCounter<'w>,
    ) -> Self {
        Self {
            tableau,
            settings,
            counter,
            switch_test: None,
            accepts_small_pivot: false,
            has_postponed: false,
            setbacks: 0,
            next_test: 0,
        }
    }

    /// Iterates until `method` ends. Its values must be freshly computed.
    pub fn iterate(&mut self, method: &mut impl Iterate) -> Outcome {
        self.report(method);
        let (mut moved, mut idle_rounds) = (false, 0);
        let outcome = loop {
            if self.setbacks > MAX_SETBACKS {
                break Outcome::Failed;
            }
            let is_updated = self.tableau.lu.updates() > 0;
            let refactorize = match method.step(self) {
                Step::Moved => {
                    (moved, self.accepts_small_pivot) = (true, false);
                    self.counter.watch.spend(ITERATION_WORK);
                    self.tableau.charge(&mut self.counter.watch);
                    self.counter.count(|iteration| method.progress(self.tableau, iteration));
                    if self.switch_test.is_some() && self.should_switch() {
                        break Outcome::Stopped(Stop::Interrupted);
                    }
                    if !self.tableau.needs_refactorization() {
                        continue;
                    }
                    true
                }
                Step::Postponed => {
                    self.has_postponed = true;
                    continue;
                }
                Step::Rejected => continue,
                Step::Inaccurate => {
                    self.tableau.note_inaccuracy();
                    true
                }
                Step::Recompute => false,
                Step::Exhausted(_) if self.has_postponed && self.accepts_small_pivot => {
                    break Outcome::Failed;
                }
                Step::Exhausted(_) if self.has_postponed => {
                    self.accepts_small_pivot = true;
                    is_updated
                }
                Step::Exhausted(_) if moved && !self.settings.trust_updates => false,
                Step::Unblocked(_) if is_updated && !self.settings.trust_updates => true,
                Step::Exhausted(outcome) | Step::Unblocked(outcome) | Step::End(outcome) => {
                    break outcome;
                }
            };
            idle_rounds = if moved { 0 } else { idle_rounds + 1 };
            if idle_rounds > MAX_SETBACKS {
                break Outcome::Failed;
            }
            if refactorize {
                self.refactorize();
            }
            (moved, self.has_postponed) = (false, false);
            method.recompute(self);
        };
        self.tableau.other_work += self.tableau.pass_work();
        self.tableau.charge(&mut self.counter.watch);
        self.report(method);
        outcome
    }

    pub fn report(&mut self, method: &impl Iterate) {
        self.counter.report(|iteration| method.progress(self.tableau, iteration));
    }

    /// Whether the switch test is due, and wants another method to take over.
    fn should_switch(&mut self) -> bool {
        let is_due = self.counter.work() >= self.next_test;
        let Some(switch_test) = self.switch_test.as_mut().filter(|_| is_due) else { return false };
        let (tableau, settings) = (&*self.tableau, self.settings);
        let effort = Effort {
            iterations: self.counter.iterations(),
            infeasibilities: tableau.primal_infeasibilities(settings.primal_tolerance).count()
                + tableau.dual_infeasibilities(settings.dual_tolerance).count(),
        };
        let wait = switch_test(effort, &mut self.counter.watch);
        self.next_test = self.counter.work().saturating_add(wait.unwrap_or(0));
        wait.is_none()
    }

    fn refactorize(&mut self) {
        let replaced = self.tableau.factorize_and_repair();
        if replaced > 0 {
            self.note_setback();
            self.counter.watch.report(Event::Repaired(replaced));
        }
    }

    /// Counts a singular basis or a stall, which a healthy run sees a few times at most.
    pub fn note_setback(&mut self) {
        self.setbacks += 1;
    }

    /// The size that an entry must exceed to take part in the ratio test.
    #[inline]
    pub fn pivot_floor(&self) -> f64 {
        let noise = if self.tableau.lu.updates() > 0 { TABLEAU_NOISE } else { 0.0 };
        self.settings.pivot_tolerance.max(noise)
    }

    /// Whether to look for another candidate before taking a pivot of this size.
    #[inline]
    pub fn is_too_small(&self, size: f64) -> bool {
        size < SMALL_PIVOT && !self.accepts_small_pivot
    }

    /// Compares the pivot computed by row with that computed by column, and says what to do if they
    /// differ.
    #[inline]
    pub fn check_pivot(&self, by_row: f64, by_column: f64) -> Option<Step> {
        let (error, size) = ((by_row - by_column).abs(), by_row.abs().min(by_column.abs()));
        match self.tableau.lu.updates() {
            0 if error < UNUSABLE_PIVOT * size => None,
            0 => Some(Step::Postponed),
            _ if error < INACCURATE_PIVOT * size => None,
            _ => Some(Step::Inaccurate),
        }
    }
}
