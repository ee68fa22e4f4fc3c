//! Large neighbourhood search: most integer columns are fixed, and the sub-MIP that is left is
//! searched. The number of fixed columns adapts: it falls after a search that was exhausted in
//! vain, and rises after one that ran out of work (Hendel, "Adaptive large neighborhood search for
//! mixed integer programming", 2022).

use std::marker::PhantomData;

use super::fix_and_propagate::SORT_WORK;
use super::{Candidate, Context, Feedback, Heuristic};
use crate::mip::model::Ending;
use crate::mip::relaxation::NodeLp;
use crate::model::Bounds;
use crate::runtime::Stop;
use crate::sparse::Entry;

/// The share of the integer columns that stay open: at first, at least and at most.
const FIRST_OPEN: f64 = 0.3;
const OPEN_RANGE: (f64, f64) = (0.005, 0.9);

/// The factor by which that share changes.
const ADAPTATION: f64 = 1.3;

/// A solution must close this share of the gap, so that the sub-MIP prunes more than the tree does.
const LEAST_IMPROVEMENT: f64 = 0.01;

/// The weights in a column's key of its reduced cost, and of a random number. Both are small, so
/// that they only order columns that are about equal.
const REDUCED_COST_WEIGHT: f64 = 0.1;
const NOISE_WEIGHT: f64 = 1e-3;

/// A way to choose the columns to fix.
pub(super) trait Neighbourhood: Send {
    /// How many solutions the neighbourhood lies around.
    const SOLUTIONS_NEEDED: usize;

    /// The bounds of all columns, with about this `share` of the unfixed integer ones fixed.
    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds>;

    /// A row that narrows the problem about as much as fixing that `share` would.
    fn row(_context: &Context, _share: f64) -> Option<(Vec<Entry>, Bounds)> {
        None
    }
}

/// The search of the neighbourhood `N`.
#[derive(Default)]
pub(super) struct Adaptive<N> {
    neighbourhood: PhantomData<N>,
    /// How often the neighbourhood has been widened, less how often it has been narrowed.
    size: i32,
    /// Whether the latest sub-MIP was searched to its end, and whether it was far from the usual
    /// size: done in a tenth of its work, or not beyond its root.
    was_exhausted: bool,
    was_far_off: bool,
}

impl<N> Adaptive<N> {
    fn open_share(&self) -> f64 {
        (FIRST_OPEN * ADAPTATION.powi(self.size)).clamp(OPEN_RANGE.0, OPEN_RANGE.1)
    }
}

impl<N: Neighbourhood> Heuristic for Adaptive<N> {
    fn applies(&self, context: &Context) -> bool {
        context.solutions.len() >= N::SOLUTIONS_NEEDED
    }

    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let mut smaller = context.node.model.plain();
        smaller.lp.cols = N::bounds(context, 1.0 - self.open_share());
        if let Some((entries, bounds)) = N::row(context, 1.0 - self.open_share()) {
            smaller.lp = smaller.lp.with_rows([(&entries[..], bounds)].into_iter());
        }
        let (cutoff, gap) = (context.node.cutoff, context.node.cutoff - context.bound);
        let cutoff = if gap.is_finite() { cutoff - LEAST_IMPROVEMENT * gap } else { cutoff };
        let start = context.counter.work();
        let report = context.solve_sub_mip(smaller, Some(cutoff), work)?;
        self.was_exhausted = report.ending == Ending::Complete;
        self.was_far_off = if self.was_exhausted {
            context.counter.work() - start < work / 10
        } else {
            report.nodes <= 1
        };
        Ok(report.incumbent.map(|found| Candidate::as_it_is(found.values)))
    }

    fn has_run_out(&self) -> bool {
        !self.was_exhausted && self.was_far_off
    }

    fn note_result(&mut self, feedback: Feedback) -> bool {
        let steps = 1 + i32::from(self.was_far_off);
        self.size += match (feedback.has_improved, self.was_exhausted) {
            (true, _) => 0,
            (false, true) => steps * i32::from(self.open_share() < OPEN_RANGE.1),
            (false, false) => -steps * i32::from(self.open_share() > OPEN_RANGE.0),
        };
        false
    }
}

/// The integer columns of least `key`, in ascending order of it. They are this `share` of those
/// that the global bounds do not fix.
pub(super) fn lowest(
    context: &mut Context,
    share: f64,
    key: impl Fn(&mut Context, usize) -> f64,
) -> Vec<usize> {
    let NodeLp { model, domain, .. } = &*context.node;
    let unfixed = model.integers.iter().filter(|&&j| !domain.global()[j].is_fixed());
    let mut keyed: Vec<_> = unfixed.map(|&j| (0.0, j)).collect();
    keyed
        .iter_mut()
        .for_each(|(own, j)| *own = key(context, *j) + NOISE_WEIGHT * context.random.unit());
    context.counter.watch.spend(SORT_WORK * keyed.len());
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed.truncate((share * keyed.len() as f64) as usize);
    keyed.into_iter().map(|(_, j)| j).collect()
}

/// A bonus for a column with a high reduced cost, which is the safest to fix.
pub(super) fn reduced_cost_bonus(context: &Context, j: usize) -> f64 {
    let cost = context.node.relaxation.engine.reduced_cost(j).abs();
    REDUCED_COST_WEIGHT * cost / (cost + context.pseudocosts.mean())
}

/// The global bounds with the columns `fixed` at their `values`, as far as those are still allowed.
pub(super) fn fixed_at(node: &NodeLp, fixed: &[usize], values: &[f64]) -> Vec<Bounds> {
    let mut cols = node.model.lp.cols.clone();
    node.model.integers.iter().for_each(|&j| cols[j] = node.domain.global()[j]);
    for &j in fixed {
        if cols[j].violation(values[j]) == 0.0 {
            cols[j] = Bounds::new(values[j], values[j]);
        }
    }
    cols
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::heuristics::rins::Rins;
    use crate::mip::model::fixture::{BINARY, INF, mip};

    #[test]
    fn finds_a_better_point_and_grows_only_after_a_search_in_vain() {
        let knapsack = mip([-9.0, -7.0, -5.0, -1.0], &[(-INF, [2.0; 4], 5.0)], [BINARY; 4]);
        let (mut heuristic, best) = (Adaptive::<Rins>::default(), [1.0, 1.0, 0.0, 0.0]);
        assert_eq!(proposal(&mut heuristic, &knapsack, None), None);
        assert_eq!(
            proposal(&mut heuristic, &knapsack, Some(&[1.0, 0.0, 1.0, 0.0])),
            Some(best.into())
        );
        heuristic.note_result(Feedback {
            has_improved: true,
            cutoff: -16.5,
            ..Feedback::default()
        });
        assert_eq!(heuristic.open_share(), FIRST_OPEN);
        assert_eq!(proposal(&mut heuristic, &knapsack, Some(&best)), None);
        heuristic.note_result(Feedback {
            has_improved: false,
            cutoff: -16.5,
            ..Feedback::default()
        });
        assert!(heuristic.open_share() > FIRST_OPEN);
    }
}
