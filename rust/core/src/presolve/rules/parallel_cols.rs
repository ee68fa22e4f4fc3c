//! Columns that are multiples of each other (Andersen and Andersen, 1995). Those with costs in the
//! same ratio merge into one. Otherwise a cheaper one that can rise without end leaves a costlier
//! one at its least, and a costlier one that can fall without end leaves a cheaper one at its
//! greatest.

use super::fixed_col;
use super::parallel::{Member, classes};
use super::substitution::implied_sides;
use crate::model::{Bounds, Status};
use crate::presolve::Images;
use crate::presolve::postsolve::{Recovery, Stack, Undo, status_times};
use crate::presolve::workspace::{Contradiction, Workspace, clean_cost};
use crate::runtime::Watch;

/// Merged columns differ in scale by at most this factor, so that neither is lost in their sum.
const MAX_RATIO: f64 = 1e4;

pub(super) fn apply(workspace: &mut Workspace, _: &mut Watch) -> Result<(), Contradiction> {
    for mut class in
        classes(workspace.unpinned_cols(), workspace.matrix().num_rows(), |j| workspace.col(j))
    {
        class.sort_by(|a, b| unit_cost(workspace, a).total_cmp(&unit_cost(workspace, b)));
        class.dedup_by(|gone, kept| merge(workspace, *kept, *gone));
        fix_beyond_first_unlimited(workspace, class.iter(), Status::Lower);
        fix_beyond_first_unlimited(workspace, class.iter().rev(), Status::Upper);
    }
    Ok(())
}

/// The cost for each unit of `scale * x`.
fn unit_cost(workspace: &Workspace, member: &Member) -> f64 {
    workspace.cost(member.index) / member.scale
}

/// Finds the first member whose `scale * x` can move away from `side` without end, and fixes all
/// later ones on that side.
fn fix_beyond_first_unlimited<'a>(
    workspace: &mut Workspace,
    members: impl Iterator<Item = &'a Member>,
    side: Status,
) {
    // Its scale, and whether it is integer.
    let mut unlimited: Option<(f64, bool)> = None;
    for member in members {
        let side = status_times(side, member.scale);
        if !workspace.has_col(member.index) {
            continue;
        }
        let is_integer = workspace.is_integer(member.index);
        match unlimited {
            Some((scale, true)) if !is_integer || (member.scale / scale).fract() != 0.0 => {}
            Some(_) => fixed_col::fix(workspace, member.index, side),
            None => {
                let limit = side.mirrored().value(workspace.col_bounds(member.index));
                // A bound that the rows imply is no limit, but a basis would need its dual.
                let is_unlimited = limit.is_infinite()
                    || (workspace.is_mixed_integer()
                        && implied_sides(workspace, member.index)
                            [usize::from(side == Status::Lower)]);
                unlimited = is_unlimited.then_some((member.scale, is_integer));
            }
        }
    }
}

/// Makes `kept` stand for both columns, if their costs allow it.
fn merge(workspace: &mut Workspace, kept: Member, gone: Member) -> bool {
    let ratio = gone.scale / kept.scale;
    let bounds = [workspace.col_bounds(kept.index), workspace.col_bounds(gone.index).times(ratio)];
    // A free sum may end nonbasic at zero, and then both parts must be able to rest there.
    let can_split = !bounds[0].plus(bounds[1]).is_free()
        || bounds.iter().all(|&b| Status::resting(b).value(b) == 0.0);
    let is_integer = workspace.is_integer(kept.index);
    let keeps_kind =
        is_integer == workspace.is_integer(gone.index) && (!is_integer || ratio.abs() == 1.0);
    let merges = can_split
        && keeps_kind
        && clean_cost(unit_cost(workspace, &kept), -unit_cost(workspace, &gone)) == 0.0
        && (MAX_RATIO.recip()..=MAX_RATIO).contains(&ratio.abs());
    if merges {
        workspace.push(MergedCols { kept: kept.index, gone: gone.index, ratio, bounds });
        workspace.remove_col(gone.index, 0.0);
        workspace.set_col_bounds(kept.index, workspace.sum(bounds[0], bounds[1]));
    }
    merges
}

/// The merged column is `kept + ratio * gone`.
struct MergedCols {
    kept: usize,
    gone: usize,
    ratio: f64,
    /// The bounds of those two parts.
    bounds: [Bounds; 2],
}

impl Undo for MergedCols {
    fn express(&self, images: &mut Images, _: &Stack) {
        images.forget(self.kept);
    }

    fn project(&self, x: &mut [f64]) {
        x[self.kept] += self.ratio * x[self.gone];
    }

    fn undo(&self, recovery: &mut Recovery) {
        let [kept, (status, term)] =
            recovery.split(recovery.x[self.kept], recovery.basis.cols[self.kept], self.bounds);
        (recovery.basis.cols[self.kept], recovery.x[self.kept]) = kept;
        recovery.basis.cols[self.gone] = status_times(status, self.ratio);
        recovery.x[self.gone] = term / self.ratio;
        recovery.reduced_cost[self.gone] = self.ratio * recovery.reduced_cost[self.kept];
    }
}
