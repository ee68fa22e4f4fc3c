//! Going back to an earlier basis without a copy of its factors. Updates are taken back one by one.
//! A new factorization does not overwrite factors that have a mark: it moves them to the *shelf*,
//! and fills spare ones.

use std::sync::{Arc, Weak};

use super::{Factors, Lu, UpdateCost};
use crate::sparse::Entry;

/// A state of the factors to return to. They are kept for as long as this exists.
pub struct Mark {
    /// What the marks of one factorization share.
    identity: Arc<()>,
    steps: usize,
    update_cost: UpdateCost,
}

/// What has become of one factorization.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    marks: Weak<()>,
    /// For each update, the step that it has retired, with the reciprocal of that step's pivot.
    pub retired: Vec<Entry>,
}

impl Factors {
    fn is_marked(&self) -> bool {
        self.history.marks.strong_count() > 0
    }

    fn has(&self, mark: &Mark) -> bool {
        self.history.marks.as_ptr() == Arc::as_ptr(&mark.identity)
    }

    fn take_back_update(&mut self) {
        let retired = self.history.retired.pop().expect("only updates follow a mark");
        let position = self.position_of_step.pop().expect("an update has a step").index();
        self.row_of_step.pop();
        self.upper.pop_col();
        self.lower.pop_row();
        self.upper.restore_step(retired.index());
        self.position_of_step[retired.index()] = Entry::new(position, retired.value());
        self.step_of_position[position] = retired.index() as u32;
    }
}

impl Lu {
    /// The present state, to return to before any row is appended.
    pub fn mark(&mut self) -> Mark {
        let marks = &mut self.factors.history.marks;
        let identity = marks.upgrade().unwrap_or_default();
        *marks = Arc::downgrade(&identity);
        Mark { identity, steps: self.factors.row_of_step.len(), update_cost: self.update_cost }
    }

    /// Returns to `mark`, which voids all later marks.
    pub fn return_to(&mut self, mark: &Mark) {
        if let Some(shelved) = self.shelf.iter_mut().find(|factors| factors.has(mark)) {
            std::mem::swap(&mut self.factors, shelved);
        }
        debug_assert!(self.factors.has(mark));
        (mark.steps..self.factors.row_of_step.len()).for_each(|_| self.factors.take_back_update());
        self.update_cost = mark.update_cost;
        self.work.resize(mark.steps);
    }

    /// Makes sure that the present factors may be overwritten.
    pub(super) fn shelve_if_marked(&mut self) {
        if self.factors.is_marked() {
            match self.shelf.iter_mut().find(|factors| !factors.is_marked()) {
                Some(spare) => std::mem::swap(&mut self.factors, spare),
                None => self.shelf.push(std::mem::take(&mut self.factors)),
            }
        }
        self.factors.history.retired.clear();
    }
}
