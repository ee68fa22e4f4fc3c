//! The one constraint that a search enforces besides rows and bounds. Every condition that cannot
//! become a row with a "big M" becomes a row with a slack column, and a switch on that slack
//! (Belotti and others, "On handling indicator constraints in mixed integer programming", 2016).

use super::Mip;
use crate::model::Bounds;
use crate::model::tolerances::PRIMAL_TOLERANCE;

/// While the binary column `col` has the `value`, the switch is *closed*: the column `slack` is at
/// most `rest`. A slack is continuous, and has only one switch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Switch {
    pub(crate) col: usize,
    pub(crate) value: f64,
    pub(crate) slack: usize,
    pub(crate) rest: f64,
}

impl Switch {
    /// Whether the switch is closed while its binary column has these `bounds`.
    #[inline]
    pub(crate) fn is_closed(self, bounds: Bounds) -> bool {
        bounds == Bounds::new(self.value, self.value)
    }

    /// Whether the slack has a `value` that the closed switch forbids.
    #[inline]
    pub(crate) fn forbids(self, value: f64) -> bool {
        value > self.rest + PRIMAL_TOLERANCE
    }

    /// The slack's `bounds` under the closed switch. They do not cross.
    pub(crate) fn closed_bounds(self, bounds: Bounds) -> Bounds {
        Bounds::new(bounds.lower, bounds.nearest(self.rest))
    }

    /// The `bounds` of the binary column without the value that closes the switch. They may cross.
    pub(crate) fn opened_bounds(self, bounds: Bounds) -> Bounds {
        if bounds.lower == self.value {
            Bounds::new(self.value + 1.0, bounds.upper)
        } else if bounds.upper == self.value {
            Bounds::new(bounds.lower, self.value - 1.0)
        } else {
            bounds
        }
    }

    /// The switch for columns that are measured from `origin`.
    pub(crate) fn seen_from(self, origin: &[f64]) -> Self {
        Self { value: self.value - origin[self.col], rest: self.rest - origin[self.slack], ..self }
    }
}

impl Mip {
    /// Whether each column has a part in a switch; empty if there is no switch.
    pub(crate) fn switched_cols(&self) -> Vec<bool> {
        let mut marks = vec![false; if self.switches.is_empty() { 0 } else { self.integer.len() }];
        self.switches.iter().for_each(|it| (marks[it.col], marks[it.slack]) = (true, true));
        marks
    }

    /// Turns each switch that the bounds decide into bounds. Returns false if that leaves no point.
    pub(crate) fn resolve_switches(&mut self) -> bool {
        let (cols, mut is_feasible) = (&mut self.lp.cols, true);
        for it in &self.switches {
            if it.forbids(cols[it.slack].lower) {
                cols[it.col] = it.opened_bounds(cols[it.col]);
                is_feasible &= cols[it.col].lower <= cols[it.col].upper;
            }
        }
        self.switches.retain(|it| {
            if it.is_closed(cols[it.col]) {
                cols[it.slack] = it.closed_bounds(cols[it.slack]);
            }
            !cols[it.col].is_fixed() && it.forbids(cols[it.slack].upper)
        });
        is_feasible
    }
}
