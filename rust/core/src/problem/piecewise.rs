//! A convex piecewise-linear cost needs no special ordered set: an optimum takes the cheapest
//! weights for its argument, which are those of two neighbours.

use super::features::NamedSos;
use super::{Axis, Problem};
use crate::model::Bounds;
use crate::model::tolerances::SLOPE_ERROR;

impl Problem {
    /// Whether `set` is that of a cost which is convex in the direction of optimization. Its rows
    /// and columns may have been edited, so this reads their present data.
    pub fn is_convex_cost(&self, set: &NamedSos) -> bool {
        self.slopes(set).is_some_and(|slopes| {
            slopes.is_sorted_by(|a, b| a - b <= SLOPE_ERROR * a.abs().max(b.abs()))
        })
    }

    fn slopes(&self, set: &NamedSos) -> Option<Vec<f64>> {
        let function = set.function.as_ref().filter(|it| it.value.is_none())?;
        let (sum, link, members) = (function.rows[0], function.rows[1], &set.set.members);
        let is_plain = self.line(Axis::Row, sum).bounds == Bounds::new(1.0, 1.0)
            && self.features.objectives.is_empty();
        is_plain.then_some(())?;
        let (mut slopes, mut previous) = (Vec::new(), None);
        for (k, j) in members.iter().map(|e| e.index()).enumerate() {
            let (col, mut share, mut x) = (self.line(Axis::Col, j), 0.0, 0.0);
            (col.bounds == Bounds::new(0.0, f64::INFINITY) && !col.integer).then_some(())?;
            for e in self.entries(Axis::Col, j) {
                match e.index() {
                    i if i == sum => share = e.value(),
                    i if i == link => x = -e.value(),
                    _ => return None,
                }
            }
            let y = self.sense.orient(col.cost);
            // A member without a share is a ray beyond the first or the last breakpoint.
            if share == 0.0 && ((k == 0 && x < 0.0) || (k == members.len() - 1 && x > 0.0)) {
                slopes.push(y / x);
            } else if share != 1.0 {
                return None;
            } else if let Some((old_x, old_y)) = previous.replace((x, y)) {
                (x > old_x).then(|| slopes.push((y - old_y) / (x - old_x)))?;
            }
        }
        Some(slopes)
    }
}
