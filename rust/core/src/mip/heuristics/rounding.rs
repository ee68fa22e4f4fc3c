//! Rounding the relaxation's solution.

use crate::mip::Ending;
use crate::mip::domain::Domain;
use crate::mip::relaxation::Verdict;
use crate::mip::search::Search;
use crate::model::Bounds;

/// The visits of entries in propagation that take as long as an iteration.
const WORK_PER_ITERATION: usize = 1000;

/// Rounds each fractional column the way that no row can object to, if each has such a way.
pub(super) fn by_locks(search: &mut Search) -> Result<(), Ending> {
    let locks = &search.model.locks;
    if search.fractional.iter().all(|&j| locks[j].contains(&0)) {
        let mut x = search.x.clone();
        for &j in &search.fractional {
            let goes_down = locks[j][0] == 0 && (locks[j][1] > 0 || search.model.lp.cost[j] >= 0.0);
            x[j] = if goes_down { x[j].floor() } else { x[j].ceil() };
        }
        search.offer(&x)?;
    }
    Ok(())
}

/// Fixes the columns of `order` at the integers nearest to `target`, and propagates after each.
/// Where that fails it takes the next integer. Returns false if that fails too.
pub(super) fn fix_in_turn(domain: &mut Domain, order: &[usize], target: &[f64]) -> bool {
    order.iter().all(|&j| {
        let bounds = domain.bounds()[j];
        let first = bounds.nearest(target[j].round());
        let goes_up = first < bounds.upper && (target[j] >= first || first == bounds.lower);
        bounds.is_fixed()
            || [first, if goes_up { first + 1.0 } else { first - 1.0 }].into_iter().any(|value| {
                let mark = domain.mark();
                domain
                    .assume(j, Bounds::new(value, value))
                    .map_err(|_| domain.backtrack(mark))
                    .is_ok()
            })
    })
}

/// The integer columns in the order to fix them: those that `x` raises most above their bounds first.
pub(super) fn fixing_order(search: &Search, x: &[f64]) -> Vec<usize> {
    let mut order = search.model.integers.clone();
    let height = |j: usize| (x[j] - search.domain.bounds()[j].lower).min(1.0);
    order.sort_by(|&a, &b| {
        height(b)
            .total_cmp(&height(a))
            .then(search.model.lp.cost[a].total_cmp(&search.model.lp.cost[b]))
    });
    order
}

/// Rounds with propagation, and solves for the continuous columns.
pub(super) fn fix_and_propagate(
    search: &mut Search,
    iterations: u64,
) -> Result<Option<u64>, Ending> {
    let (bookmark, work) = (search.bookmark(), search.domain.work);
    let order = fixing_order(search, &search.x);
    let mut point = None;
    if fix_in_turn(&mut search.domain, &order, &search.x) {
        let mut x: Vec<f64> = search.domain.bounds().iter().map(|bounds| bounds.lower).collect();
        if !search.model.has_continuous() {
            point = Some(x);
        } else if let Verdict::Optimal(_) = search.solve(iterations)? {
            search.relaxation.engine.write_values(&mut x);
            point = Some(x);
        }
    }
    search.return_to(&bookmark);
    point.map(|x| search.offer(&x)).transpose()?;
    Ok(Some(10 + ((search.domain.work - work) / WORK_PER_ITERATION) as u64))
}
