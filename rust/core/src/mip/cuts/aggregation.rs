//! The aggregation of Marchand and Wolsey ("Aggregation and mixed integer rounding to solve MIPs",
//! 2001): a row is rounded, and if that gives no cut, another row is added that eliminates the
//! continuous column which lies farthest from its bounds.

use super::equation::Equation;
use super::pool::Pool;
use super::{Context, Separator};
use crate::model::tolerances::AT_BOUND;
use crate::runtime::random::mix;
use crate::sparse::{Entry, SparseSum};

/// The most rows in one combination, as in the paper. Each further row makes the cut denser.
const MAX_ROWS: usize = 6;

/// A row starts a combination only if its slack is at most this share of its largest coefficient,
/// since slack takes away from the violation of a cut.
const MAX_SLACK: f64 = 0.3;

/// The most rows of a column that are considered for eliminating it, so that a long column costs no
/// more than a short one.
const MAX_CANDIDATES: usize = 30;

/// The multipliers of a combination lie within this factor of one, which limits the digits that
/// cancel.
const MAX_MULTIPLIER: f64 = 1e4;

/// The starting rows are tried tightest first, and at random within this many classes for each unit
/// of slack.
const SLACK_CLASSES: f64 = 20.0;

/// Among equally tight rows the shorter is added: each entry counts as this much slack.
const SLACK_PER_ENTRY: f64 = 1e-6;

/// A coefficient up to this size is what rounding has left of an eliminated column.
const LEAST_COEFFICIENT: f64 = 1e-9;

/// The separator. Its function derives cuts from a combination, and returns whether the pool took
/// one.
pub(super) struct Aggregation(pub fn(&mut Equation, &Context, &[Entry], &mut Pool) -> bool);

impl Separator for Aggregation {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let Context { model, x, .. } = *context;
        let slacks: Vec<f64> =
            (0..model.lp.rows.len()).map(|i| relative_slack(context, i)).collect();
        let distances: Vec<f64> = (0..x.len()).map(|j| distance_from_bounds(context, j)).collect();
        let is_inside =
            |e: &Entry| distances[e.index()] > AT_BOUND || !context.is_integer(e.index());
        let mut starts: Vec<usize> = (0..slacks.len())
            .filter(|&i| slacks[i] <= MAX_SLACK && model.rows.line(i).iter().any(is_inside))
            .collect();
        // A round may not get through them all, so the order among the tight ones varies.
        let key = |&i: &usize| {
            ((slacks[i] * SLACK_CLASSES) as u32, mix(context.salt.wrapping_add(i as u64)))
        };
        starts.sort_by_cached_key(key);

        let (mut equation, mut sum) = (Equation::new(x.len()), SparseSum::new(x.len()));
        for start in starts {
            if equation.is_out_of_work(context) {
                break;
            }
            let mut multipliers = vec![Entry::new(start, 1.0)];
            sum.clear();
            while !self.0(&mut equation, context, &multipliers, pool)
                && multipliers.len() < MAX_ROWS
            {
                let last = multipliers[multipliers.len() - 1];
                sum.add_scaled(last.value(), model.rows.line(last.index()));
                let needs_elimination = |e: &Entry| {
                    !context.is_integer(e.index())
                        && distances[e.index()] > AT_BOUND
                        && e.value().abs() > LEAST_COEFFICIENT
                };
                let mut continuous: Vec<Entry> = sum.entries().filter(needs_elimination).collect();
                continuous.sort_by(|a, b| distances[b.index()].total_cmp(&distances[a.index()]));
                equation.visits += sum.touched();
                let next = continuous.into_iter().find_map(|e| {
                    let column = model.lp.matrix.line(e.index());
                    let first = mix(context.salt ^ start as u64) as usize % column.len();
                    equation.visits += column.len().min(MAX_CANDIDATES);
                    let rows = (column[first..].iter().chain(&column[..first]))
                        .take(MAX_CANDIDATES)
                        .map(|a| Entry::new(a.index(), -e.value() / a.value()));
                    let usable = rows.filter(|y| {
                        (MAX_MULTIPLIER.recip()..MAX_MULTIPLIER).contains(&y.value().abs())
                            && slacks[y.index()] <= MAX_SLACK
                            && multipliers.iter().all(|used| used.index() != y.index())
                    });
                    let cost = |y: &Entry| {
                        let noise = mix(context.salt ^ (start ^ y.index()) as u64) % 4;
                        let length = model.rows.line(y.index()).len() as u64;
                        slacks[y.index()] + SLACK_PER_ENTRY * (length * (1 + noise)) as f64
                    };
                    usable.min_by(|a, b| cost(a).total_cmp(&cost(b)))
                });
                let Some(next) = next else { break };
                multipliers.push(next);
            }
        }
    }
}

fn relative_slack(context: &Context, i: usize) -> f64 {
    let (bounds, activity) = (context.model.lp.rows[i], context.activities[i]);
    let largest = context.shapes[i].largest.max(f64::MIN_POSITIVE);
    (activity - bounds.lower).min(bounds.upper - activity).max(0.0) / largest
}

fn distance_from_bounds(context: &Context, j: usize) -> f64 {
    let (bounds, value) = (context.bounds[j], context.x[j]);
    let variable = context.nearest[j]
        .filter(|_| !context.is_integer(j))
        .map_or(f64::INFINITY, |(_, slack)| slack);
    (value - bounds.lower).min(bounds.upper - value).min(variable)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::cuts::rounding::round;
    use crate::mip::model::fixture::{INF, mip};

    #[test]
    fn rounds_one_row() {
        let problem =
            mip([3.0, 1.0], &[(2.5, [1.0, 1.0], INF)], [(0.0, 9.0, false), (0.0, 9.0, true)]);
        assert_eq!(cuts(&mut Aggregation(round), &problem), [[-1.0, -0.5, -1.5]]);
    }

    #[test]
    fn adds_a_row_to_eliminate_a_continuous_column() {
        let rows = [(0.0, [1.0, 1.0, -1.0], INF), (2.5, [0.0, 0.0, 1.0], INF)];
        let cols = [(0.0, 9.0, false), (0.0, 9.0, true), (-50.0, 50.0, false)];
        assert_eq!(
            cuts(&mut Aggregation(round), &mip([3.0, 1.0, 0.0], &rows, cols)),
            [[-1.0, -0.5, 0.0, -1.5]]
        );
    }
}
