//! The order in which the search decides: first the columns of recent conflicts. This is VSIDS
//! (Moskewicz and others, "Chaff: engineering an efficient SAT solver", 2001).

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

/// Each conflict counts this much more than the one before, which stands for a decay of the older
/// ones. The activities are scaled down before they can overflow.
const GROWTH: f64 = 1.05;
const MAX_INCREMENT: f64 = 1e100;

/// A heap in which an entry is out of date if its column's activity has risen since.
pub(super) struct Order {
    activities: Vec<f64>,
    /// Whether the heap has an entry for the column that is up to date.
    is_listed: Vec<bool>,
    heap: BinaryHeap<(OrderedFloat<f64>, u32)>,
    increment: f64,
}

impl Order {
    /// An empty order. The first `activities`, which are less than one, only break ties.
    pub fn new(activities: Vec<f64>) -> Self {
        let is_listed = vec![false; activities.len()];
        Self { activities, is_listed, heap: BinaryHeap::new(), increment: 1.0 }
    }

    #[inline]
    pub fn insert(&mut self, j: usize) {
        if !std::mem::replace(&mut self.is_listed[j], true) {
            self.heap.push((OrderedFloat(self.activities[j]), j as u32));
        }
    }

    /// Takes out the most active column.
    pub fn pop(&mut self) -> Option<usize> {
        loop {
            let (activity, j) = self.heap.pop().map(|(activity, j)| (activity.0, j as usize))?;
            if activity == self.activities[j] && std::mem::take(&mut self.is_listed[j]) {
                return Some(j);
            }
        }
    }

    /// Raises the activities of the `cols` of a conflict. They must be inserted again.
    pub fn bump(&mut self, cols: impl Iterator<Item = usize>) {
        for j in cols {
            (self.activities[j], self.is_listed[j]) = (self.activities[j] + self.increment, false);
        }
        self.increment *= GROWTH;
        let is_large = self.increment > MAX_INCREMENT;
        if is_large {
            self.activities.iter_mut().for_each(|activity| *activity /= MAX_INCREMENT);
            self.increment /= MAX_INCREMENT;
        }
        if is_large || self.heap.len() > 3 * self.activities.len() {
            let listed = (0..self.activities.len()).filter(|&j| self.is_listed[j]);
            self.heap = listed.map(|j| (OrderedFloat(self.activities[j]), j as u32)).collect();
        }
    }
}
