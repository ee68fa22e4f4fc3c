//! Propagation through switches: a closed one holds its slack down, and a slack that cannot rest
//! opens its switch.

use std::sync::Arc;

use super::{Cause, Conflict, Domain, Failure};
use crate::model::tolerances::PROPAGATION_TOLERANCE;

impl Domain {
    /// Propagates the switches that column `j` has a part in.
    pub(super) fn propagate_switches(&mut self, j: usize) -> Result<(), Conflict> {
        for it in Arc::clone(&self.model).switches_of(j) {
            self.visits += 2;
            let (binary, slack) = (self.bounds[it.col], self.bounds[it.slack]);
            // The variable whose rise closes the switch.
            let closing = 2 * it.col + usize::from(it.value == self.model.lp.cols[it.col].lower);
            let cannot_rest = slack.lower > it.rest + PROPAGATION_TOLERANCE;
            if it.is_closed(binary) && cannot_rest {
                self.failure = Failure::Clash([closing as u32, 2 * it.slack as u32]);
                return Err(Conflict);
            } else if it.is_closed(binary) {
                let cause = Cause::Switch(self.latest[closing]);
                self.raise(2 * it.slack + 1, -it.closed_bounds(slack).upper, cause);
            } else if cannot_rest && !binary.is_fixed() {
                let cause = Cause::Switch(self.latest[2 * it.slack]);
                self.raise(closing ^ 1, -self.lower_bounds[closing], cause);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{BINARY, INF, mip, model};
    use crate::mip::model::{Mip, Switch};
    use crate::model::Bounds;

    /// If the first column is one, the second is at most 3.
    fn domain() -> Domain {
        let free = (0.0, INF, false);
        let rows = mip([0.0; 3], &[(-INF, [0.0, 1.0, -1.0], 3.0)], [BINARY, free, free]);
        let switches = vec![Switch { col: 0, value: 1.0, slack: 2, rest: 0.0 }];
        Domain::of(&model(&Mip { switches, ..rows }))
    }

    #[test]
    fn a_closed_switch_enforces_its_row() {
        let mut domain = domain();
        domain.assume(0, Bounds::new(1.0, 1.0)).unwrap();
        assert!((domain.bounds()[1].upper - 3.0).abs() < 1e-6);
    }

    #[test]
    fn a_row_that_cannot_hold_opens_its_switch() {
        let mut domain = domain();
        domain.assume(1, Bounds::new(4.0, INF)).unwrap();
        assert_eq!(domain.bounds()[0], Bounds::new(0.0, 0.0));
    }
}
