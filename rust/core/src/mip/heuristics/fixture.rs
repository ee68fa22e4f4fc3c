//! Runs one heuristic on the root of a small problem. Sub-MIPs are solved by enumeration.

use super::neighbourhood::Neighbourhood;
use super::{Context, Heuristic, SubMip};
use crate::mip::model::fixture::{optimum, with_counter};
use crate::mip::model::{Effort, Ending, Mip, Pseudocosts, Report};
use crate::mip::relaxation::NodeLp;
use crate::runtime::MILLISECOND;
use crate::runtime::random::Random;
use crate::simplex::IterationCounter;

fn enumerate(sub_mip: SubMip, _: &mut IterationCounter) -> Report {
    let best =
        optimum(&sub_mip.mip).filter(|best| sub_mip.cutoff.is_none_or(|it| best.objective < it));
    Report::new(Ending::Complete, best, f64::INFINITY)
}

/// Does `work` at the root of `mip`, which it must leave as it was. The objective must take whole
/// values.
pub(super) fn in_context<T>(
    mip: &Mip,
    solutions: &[&[f64]],
    work: impl FnOnce(&mut Context) -> T,
) -> T {
    let mut node = NodeLp::solved(mip);
    assert!(!node.fractional.is_empty());
    node.lower_cutoff(solutions.first().map_or(f64::INFINITY, |x| mip.lp.objective(x) - 0.5));
    let result = with_counter(|counter| {
        work(&mut Context {
            bound: node.objective,
            first_bound: node.objective,
            nodes: 1,
            node: &mut node,
            solutions,
            pseudocosts: &Pseudocosts::default().resized(mip.integer.len()),
            effort: Effort::default(),
            random: &mut Random::default(),
            counter,
            sub_mip_solver: &enumerate,
        })
    });
    assert_eq!(node.domain.bounds(), mip.lp.cols);
    assert_eq!(node.relaxation.engine.objective(), node.objective);
    result
}

/// The feasible point that `heuristic` proposes, if it applies and has one.
pub(super) fn proposal(
    heuristic: &mut dyn Heuristic,
    mip: &Mip,
    incumbent: Option<&[f64]>,
) -> Option<Vec<f64>> {
    let candidate = in_context(mip, incumbent.as_slice(), |context| {
        heuristic
            .applies(context)
            .then(|| heuristic.run(context, 10 * MILLISECOND))?
            .expect("nothing stops it")
    })?;
    Some(mip.check_feasible(&candidate.values).expect("the point is feasible").values)
}

/// For each column, the value at which the neighbourhood `N` fixes it, if it does.
pub(super) fn fixings<N: Neighbourhood>(
    mip: &Mip,
    incumbent: Option<&[f64]>,
    share: f64,
) -> Vec<Option<f64>> {
    let cols = in_context(mip, incumbent.as_slice(), |context| N::bounds(context, share));
    cols.into_iter().map(|bounds| bounds.is_fixed().then_some(bounds.lower)).collect()
}
