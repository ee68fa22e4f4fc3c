//! The rule of Driebeek (1966) and Tomlin (1971): the column whose worse child loses the most after
//! one dual pivot. The search goes on in the better child.

use super::simple::MostFractional;
use super::{BranchingRule, Choice, Context, Decision};
use crate::mip::model::Side;
use crate::model::tolerances::NEGLIGIBLE_GAIN;
use crate::runtime::Stop;

pub(super) struct Penalty;

impl BranchingRule for Penalty {
    fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop> {
        let node = &mut *context.node;
        let engine = &mut node.relaxation.engine;
        let candidates: Vec<_> =
            engine.basic_cols().filter(|(_, j)| node.fractional.binary_search(j).is_ok()).collect();
        // Each penalty takes a row of the tableau, so many of them can outlast the time limit.
        let watch = &mut context.counter.watch;
        let penalties = watch.paced(candidates).map(|(position, j)| {
            let fraction = node.x[j] - node.x[j].floor();
            (j, engine.penalties(position, [fraction, 1.0 - fraction], &node.model.integer))
        });
        let worst = penalties.max_by(|(_, a), (_, b)| a[0].max(a[1]).total_cmp(&b[0].max(b[1])));
        watch.check()?;
        let least = NEGLIGIBLE_GAIN * (1.0 + node.objective.abs());
        let Some((col, [down, up])) = worst.filter(|(_, [down, up])| down.max(*up) > least) else {
            return MostFractional.decide(context);
        };
        let side = if down < up { Side::Down } else { Side::Up };
        Ok(Decision::Branch(Choice { side, ..Choice::by_value(node, col) }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::branching::{decision, decision_within};
    use crate::mip::model::fixture::targets;

    #[test]
    fn takes_the_column_with_the_dearest_child_and_goes_to_its_other_one() {
        assert!(matches!(
            decision(Penalty, &targets()),
            Decision::Branch(Choice { col: 1, side: Side::Up, .. })
        ));
    }

    #[test]
    fn stops_at_the_time_limit() {
        let decided = decision_within(Penalty, &targets(), Some(std::time::Duration::ZERO));
        assert_eq!(decided.err(), Some(Stop::TimeLimit));
    }
}
