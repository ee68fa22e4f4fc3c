//! A point that the caller gives as the start of a search: its check, and keeping it as the
//! solution.

use ordered_float::OrderedFloat;

use super::{Axis, IntegerStatus, Line, Problem};
use crate::mip::{self, Incumbent, Mip};
use crate::model::tolerances::PRIMAL_TOLERANCE;

/// Why a point is no solution. A number is the size of the miss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// This row or column is outside its bounds.
    Bound(Axis, usize, f64),
    /// This integer column is not whole.
    Fraction(usize, f64),
    /// So many columns have no value.
    Missing(usize),
    /// A set, an indicator constraint or a threshold is violated.
    Constraint,
}

/// The place and the size of the greatest of `misses`, if that is above the `tolerance`.
fn worst(misses: impl Iterator<Item = f64>, tolerance: f64) -> Option<(usize, f64)> {
    misses.enumerate().filter(|it| it.1 > tolerance).max_by_key(|it| OrderedFloat(it.1))
}

impl Problem {
    pub(super) fn mip(&self) -> Mip {
        Mip::new(self.lp(), self.gather(Axis::Col, |col| col.integer))
    }

    /// The solution that `x` rounds to, or its worst fault. It has a place for each column.
    fn solution_at(&self, x: &[Option<f64>]) -> Result<Incumbent, Fault> {
        let (mip, whole) = (self.mip(), x.iter().copied().collect::<Option<Vec<f64>>>());
        let point = whole.as_ref().and_then(|whole| mip.check_feasible(whole));
        if let Some(point) = point {
            return mip::hold(&self.constraints(), &point.values)
                .then_some(point)
                .ok_or(Fault::Constraint);
        }
        let cols =
            || self.lines(Axis::Col).zip(x).map(|(col, value)| value.map(|value| (col, value)));
        let outside = cols().map(|it| it.map_or(0.0, |(col, value)| col.bounds.violation(value)));
        if let Some((j, miss)) = worst(outside, PRIMAL_TOLERANCE) {
            return Err(Fault::Bound(Axis::Col, j, miss));
        }
        let whole =
            whole.ok_or_else(|| Fault::Missing(x.iter().filter(|it| it.is_none()).count()))?;
        let activities = mip.lp.activities(&mip.rounded(&whole));
        let misses = mip.lp.rows.iter().zip(activities).map(|(bounds, sum)| bounds.violation(sum));
        Err(worst(misses, 0.0)
            .map_or(Fault::Constraint, |(i, miss)| Fault::Bound(Axis::Row, i, miss)))
    }

    /// The objective of `x`, or why it is no solution.
    pub fn examine(&self, x: &[Option<f64>]) -> Result<f64, Fault> {
        let fraction = |(col, value): (&Line, &Option<f64>)| {
            value.filter(|_| col.integer).map_or(0.0, |value| (value - value.round()).abs())
        };
        let fractions = self.lines(Axis::Col).zip(x).map(fraction);
        if let Some((j, miss)) = worst(fractions, mip::Options::default().integer_tolerance) {
            return Err(Fault::Fraction(j, miss));
        }
        self.solution_at(x).map(|point| self.sense.orient(point.objective))
    }

    /// Makes `x` the integer solution, if it is feasible and a search has found none as good.
    pub fn keep_if_better(&mut self, x: &[Option<f64>]) {
        let Ok(point) = self.solution_at(x) else { return };
        let (sense, found) = (self.sense, self.integer);
        let has_one = found.has_solution();
        if has_one && sense.orient(found.objective) <= point.objective {
            return;
        }
        self.store_incumbent(&point);
        let bound = found.bound.filter(|_| found.status != IntegerStatus::Impossible);
        self.integer.bound = bound.map(|it| sense.orient(sense.orient(it).min(point.objective)));
        self.integer.status = if has_one { found.status } else { IntegerStatus::Feasible };
        self.put_first_in_pool(self.integer.objective, &point.values);
    }
}
