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

/// The share of the integer columns that stay open: at first, at least and at most.
const FIRST_OPEN: f64 = 0.3;
const OPEN_RANGE: (f64, f64) = (0.02, 0.7);

/// The factor by which that share changes.
const ADAPTATION: f64 = 1.3;

/// A solution must close this share of the gap.
const LEAST_IMPROVEMENT: f64 = 0.01;

/// A way to choose the columns to fix.
pub(super) trait Neighbourhood: Send {
    /// Whether the neighbourhood lies around the incumbent, and so needs one.
    const NEEDS_INCUMBENT: bool;

    /// The bounds of all columns, with about this `share` of the unfixed integer ones fixed.
    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds>;
}

/// The search of the neighbourhood `N`.
#[derive(Default)]
pub(super) struct Adaptive<N> {
    neighbourhood: PhantomData<N>,
    /// How often the neighbourhood has been widened, less how often it has been narrowed.
    size: i32,
    /// Whether the latest sub-MIP was searched to its end.
    was_exhausted: bool,
}

impl<N> Adaptive<N> {
    fn open_share(&self) -> f64 {
        (FIRST_OPEN * ADAPTATION.powi(self.size)).clamp(OPEN_RANGE.0, OPEN_RANGE.1)
    }
}

impl<N: Neighbourhood> Heuristic for Adaptive<N> {
    fn applies(&self, context: &Context) -> bool {
        !N::NEEDS_INCUMBENT || context.incumbent.is_some()
    }

    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop> {
        let mut smaller = context.node.model.plain();
        smaller.lp.cols = N::bounds(context, 1.0 - self.open_share());
        let (cutoff, gap) = (context.node.cutoff, context.node.cutoff - context.bound);
        let cutoff = if gap.is_finite() { cutoff - LEAST_IMPROVEMENT * gap } else { cutoff };
        let report = context.solve_sub_mip(smaller, Some(cutoff), work)?;
        self.was_exhausted = report.ending == Ending::Complete;
        Ok(report.incumbent.map(|found| Candidate::as_it_is(found.values)))
    }

    fn note_result(&mut self, feedback: Feedback) -> bool {
        self.size += match (feedback.has_improved, self.was_exhausted) {
            (true, _) => 0,
            (false, true) => i32::from(self.open_share() < OPEN_RANGE.1),
            (false, false) => -i32::from(self.open_share() > OPEN_RANGE.0),
        };
        false
    }
}

/// The integer columns of least `key`, in ascending order of it. They are this `share` of those
/// that the global bounds do not fix.
pub(super) fn lowest(
    context: &mut Context,
    share: f64,
    key: impl Fn(&Context, usize) -> f64,
) -> Vec<usize> {
    let NodeLp { model, domain, .. } = &*context.node;
    let unfixed = model.integers.iter().filter(|&&j| !domain.global()[j].is_fixed());
    let mut keyed: Vec<_> = unfixed.map(|&j| (key(context, j), j)).collect();
    keyed.iter_mut().for_each(|(key, _)| *key += 1e-3 * context.random.unit());
    context.counter.watch.spend(SORT_WORK * keyed.len());
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed.truncate((share * keyed.len() as f64) as usize);
    keyed.into_iter().map(|(_, j)| j).collect()
}

/// A bonus of up to a tenth for a column with a high reduced cost, which is the safest to fix.
pub(super) fn safety(context: &Context, j: usize) -> f64 {
    let cost = context.node.relaxation.engine.reduced_cost(j).abs();
    0.1 * cost / (cost + context.pseudocosts.mean())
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
        heuristic.note_result(Feedback { has_improved: true, cutoff: -16.5 });
        assert_eq!(heuristic.open_share(), FIRST_OPEN);
        assert_eq!(proposal(&mut heuristic, &knapsack, Some(&best)), None);
        heuristic.note_result(Feedback { has_improved: false, cutoff: -16.5 });
        assert!(heuristic.open_share() > FIRST_OPEN);
    }
}
