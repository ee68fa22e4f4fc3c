//! Searching without the far bounds first. Next to such a bound no sum can be trusted, and as a rule
//! the optimum does without it. They come back tier by tier if it does not.

use super::reduction::Reduction;
use super::search::{Legacy, Limits};
use super::{Callback, Ending, Mip, Options, Report, driver};
use crate::model::tolerances::FAR;
use crate::simplex::IterationCounter;

/// Far bounds that lie within this factor of each other come back together.
const TIER: f64 = 100.0;

/// Relaxations of `mip` that lack its far bounds, the loosest first.
pub(super) fn tiers(mip: &Mip) -> impl Iterator<Item = Mip> {
    let sizes = mip.lp.rows.iter().chain(&mip.lp.cols).flat_map(|b| [-b.lower, b.upper]);
    let least_from = move |far: f64| {
        sizes.clone().filter(|size| (far..f64::INFINITY).contains(size)).reduce(f64::min)
    };
    std::iter::successors(least_from(FAR), move |&far| least_from(far * TIER))
        .filter_map(|far| mip.lp.without_far_bounds(far))
        .map(|lp| Mip { lp, integer: mip.integer.clone() })
}

/// Solves `mip` from what `first` knows of it. If that has a basis, the relaxation has an optimum.
pub(super) fn search(
    mip: &Mip,
    first: Legacy,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
    mut callback: Option<&mut dyn Callback>,
) -> Report {
    let reduces = options.presolve && callback.is_none();
    let Legacy { mut incumbent, candidate, basis, mut nodes, .. } = first;
    let (mut remaining, mut lazy_rows) = (tiers(mip), Vec::new());
    loop {
        let near = remaining.next();
        let reduction =
            near.as_ref().map_or(Reduction::none(mip), |near| Reduction::guarded(near, mip));
        // Presolve argues from the duals of an optimum. If there is none, it may cut off the ray.
        let is_bounded = near.is_none() && basis.is_some();
        let is_unsafe = reduces && !is_bounded && reduction.original.has_ray(counter);
        let unreduced = is_unsafe.then(|| Options { presolve: false, ..options.clone() });
        let legacy = Legacy {
            incumbent,
            nodes,
            candidate: candidate.clone(),
            basis: basis.clone(),
            lazy_rows: lazy_rows.clone(),
            ..Legacy::default()
        };
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        let options = unreduced.as_ref().unwrap_or(options);
        let report = driver::run(reduction, legacy, options, limits, counter, callback);
        if !report.scouted_rows.is_empty() {
            // With these lazy rows, the far bounds may be needless after all.
            (remaining, lazy_rows) = (tiers(mip), report.scouted_rows);
        } else if near.is_none()
            || !matches!(report.ending, Ending::Failed | Ending::RelaxationUnbounded)
        {
            return report;
        }
        (incumbent, nodes) = (report.incumbent, report.nodes);
    }
}
