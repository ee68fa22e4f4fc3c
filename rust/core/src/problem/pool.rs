//! The solutions that the last search has kept.

use super::{Axis, EditError, Problem};

#[derive(Clone, Default)]
pub(super) struct Pool {
    /// Each solution's objective, and its values by slot. A later column's value is zero.
    points: Vec<(f64, Vec<f64>)>,
    bound: Option<f64>,
}

impl Pool {
    /// Takes note that the column in `slot` is deleted.
    pub fn forget(&mut self, slot: usize) {
        self.points.iter_mut().filter_map(|it| it.1.get_mut(slot)).for_each(|value| *value = 0.0);
    }
}

impl Problem {
    /// The number of solutions in the pool.
    pub fn pool_size(&self) -> usize {
        self.pool.points.len()
    }

    /// No solution outside the pool has a better objective; `None` if there has been no search.
    pub fn pool_bound(&self) -> Option<f64> {
        self.pool.bound
    }

    /// The objective of the solution at `place` in the pool.
    pub fn pool_objective(&self, place: usize) -> f64 {
        self.pool.points[place].0
    }

    /// The value of column `j` in that solution.
    pub fn pool_value(&self, place: usize, j: usize) -> f64 {
        self.pool.points[place].1.get(self.along(Axis::Col).slot(j)).copied().unwrap_or(0.0)
    }

    /// Replaces the pool by `points`, each an objective and the values of all columns.
    pub fn store_pool<'a>(
        &mut self,
        points: impl Iterator<Item = (f64, &'a [f64])>,
        bound: Option<f64>,
    ) -> Result<(), EditError> {
        let by_slot = |(objective, values): (f64, &[f64])| {
            (values.len() == self.count(Axis::Col)).then_some(()).ok_or(EditError::Shape)?;
            Ok((objective + 0.0, self.by_slot(values)))
        };
        self.pool = Pool { points: points.map(by_slot).collect::<Result<_, _>>()?, bound };
        Ok(())
    }

    /// Puts a solution that beats the whole pool at its head. It replaces the one with the same
    /// integer values or else the worst, so that the pool does not outgrow the caller's size.
    pub(super) fn put_first_in_pool(&mut self, objective: f64, values: &[f64]) {
        let is_same = |&place: &usize| {
            let mut cols = self.lines(Axis::Col).enumerate();
            cols.all(|(j, col)| !col.integer || self.pool_value(place, j) == values[j])
        };
        if let Some(place) = (0..self.pool_size()).find(is_same) {
            self.pool.points.remove(place);
        } else if let Some((worst, _)) = self.pool.points.pop() {
            let orient = |objective| self.sense.orient(objective);
            self.pool.bound = self.pool.bound.map(|it| orient(orient(it).min(orient(worst))));
        } else {
            self.pool.bound = self.integer.bound;
        }
        self.pool.points.insert(0, (objective, self.by_slot(values)));
    }

    /// The `values` of all columns, each in its column's slot.
    fn by_slot(&self, values: &[f64]) -> Vec<f64> {
        let cols = self.along(Axis::Col);
        let mut slots = vec![0.0; cols.num_slots()];
        values.iter().enumerate().for_each(|(j, value)| slots[cols.slot(j)] = value + 0.0);
        slots
    }
}
