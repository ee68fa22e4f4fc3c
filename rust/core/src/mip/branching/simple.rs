//! The rules that look only at the solution of the node.

use super::{BranchingRule, Choice, Context, Decision};
use crate::mip::relaxation::NodeLp;
use crate::runtime::Stop;

/// The fractional column of least index.
pub(super) struct First;

/// The fractional column of greatest index.
pub(super) struct Last;

/// The column that is farthest from an integer.
pub(super) struct MostFractional;

impl BranchingRule for First {
    fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop> {
        Ok(best_by(context.node, |_| 0.0))
    }
}

impl BranchingRule for Last {
    fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop> {
        Ok(best_by(context.node, |j| j as f64))
    }
}

impl BranchingRule for MostFractional {
    fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop> {
        Ok(best_by(context.node, |j| context.node.fractionality(j)))
    }
}

/// The first of the fractional columns with the greatest `score`.
fn best_by(node: &NodeLp, score: impl Fn(usize) -> f64) -> Decision {
    let scored = node.fractional.iter().map(|&j| (score(j), j));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    Decision::Branch(Choice::by_value(node, best.expect("a column is fractional").1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::branching::decision;
    use crate::mip::model::Side;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    #[test]
    fn each_rule_takes_its_column_and_goes_to_the_nearer_side() {
        let rows = [
            (-INF, [1.0, 0.0, 0.0], 0.2),
            (-INF, [0.0, 1.0, 0.0], 0.4),
            (-INF, [0.0, 0.0, 1.0], 0.9),
        ];
        let problem = mip([-1.0; 3], &rows, [BINARY; 3]);
        assert!(matches!(
            decision(First, &problem),
            Decision::Branch(Choice { col: 0, side: Side::Down, .. })
        ));
        assert!(matches!(
            decision(MostFractional, &problem),
            Decision::Branch(Choice { col: 1, .. })
        ));
        assert!(matches!(
            decision(Last, &problem),
            Decision::Branch(Choice { col: 2, side: Side::Up, .. })
        ));
    }
}
