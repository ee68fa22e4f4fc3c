//! A *packing* is a row that allows at most one of some binary columns, or that limits a sum of
//! nonnegative continuous ones. In another row such a group of columns adds no more than the limit
//! times its largest coefficient, and no less than that times its least if the packing is an
//! equation that the group fills. That narrower activity shows more redundant sides, bounds and
//! loose coefficients (Achterberg and others, 2020, section 5.4).

use super::implied_bounds::narrow;
use crate::model::sum::Compensated;
use crate::model::tolerances::{DATA_ERROR, FAR, HARMFUL_ERROR, PRESOLVE_EQUAL};
use crate::model::{Activity, Bounds};
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::runtime::Watch;
use crate::sparse::{Entry, Link, Lists};

/// A column is looked up in so many of its packings, the longest ones.
const PACKINGS_PER_COL: usize = 4;

/// A coefficient changes only by more than this share of the row's excess.
const WORTHWHILE_SHARE: f64 = 1e-3;

/// An excess under this share of the row's side has too few digits to become a coefficient.
const LEAST_EXCESS_SHARE: f64 = 1e-7;

/// The work for each entry of a row that is split into groups.
const ENTRY_WORK: usize = 25;

const BINARY: Bounds = Bounds::new(0.0, 1.0);

/// Stands for the packing of a column that is in no group.
const ALONE: u32 = u32::MAX;

/// The entries of a row that share a packing, or one entry that shares none.
struct Group<'a> {
    members: &'a [(u32, Entry)],
    /// What they add to the row.
    range: Bounds,
    /// Whether they are binary columns of which at most one is taken.
    is_choice: bool,
}

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if !workspace.is_mixed_integer() {
        return Ok(());
    }
    let (mut packings, others): (Vec<_>, Vec<_>) =
        workspace.remaining_rows().into_iter().partition(|&i| is_packing(workspace, i));
    if packings.is_empty() {
        return Ok(());
    }
    packings.sort_by_key(|&i| {
        (!workspace.row_bounds(i).is_fixed(), std::cmp::Reverse(workspace.row(i).len()))
    });
    let mut holding = Lists::default();
    holding.lay_out((0..workspace.matrix().num_cols()).map(|_| 0));
    for &i in &packings {
        for j in workspace.row(i).iter().map(|e| e.index()) {
            if holding.len(j) < PACKINGS_PER_COL {
                holding.push(j, i as u32);
            }
        }
    }
    let (mut counts, mut visits) = (vec![0; workspace.matrix().num_rows()], 0);
    for row in watch.paced(others) {
        if workspace.accurate_activity(row).is_some()
            && let Some(entries) = grouped(workspace, row, &holding, &mut counts)
        {
            visits += entries.len();
            reduce(workspace, row, &entries);
        }
    }
    watch.spend(ENTRY_WORK * visits);
    Ok(())
}

fn is_packing(workspace: &Workspace, row: usize) -> bool {
    let entries = workspace.row(row);
    let Some(second) = entries.get(1) else { return false };
    let (limit, is_binary) = (limit(workspace, row), workspace.is_integer(second.index()));
    let fits = |e: &Link| {
        let bounds = workspace.col_bounds(e.index());
        e.value() == second.value()
            && workspace.is_integer(e.index()) == is_binary
            && if is_binary { bounds == BINARY } else { bounds.lower == 0.0 }
    };
    (limit == 1.0 || (!is_binary && limit > 0.0 && limit < FAR)) && entries.iter().all(fits)
}

/// The most that the columns of a packing add up to.
fn limit(workspace: &Workspace, packing: usize) -> f64 {
    workspace.row_bounds(packing).over(workspace.row(packing)[0].value()).upper
}

/// The entries of `row`, each after the packing that holds it and most of the others, and sorted by
/// that. Returns `None` if no two share a packing. `counts` is zero before and after.
fn grouped(
    workspace: &Workspace,
    row: usize,
    holding: &Lists<u32>,
    counts: &mut [u32],
) -> Option<Vec<(u32, Entry)>> {
    let packings = |j: usize| if workspace.col_bounds(j).is_fixed() { &[] } else { holding.get(j) };
    let (all, mut is_shared) =
        (|| workspace.row(row).iter().flat_map(|e| packings(e.index())), false);
    for &i in all() {
        counts[i as usize] += 1;
        is_shared |= counts[i as usize] > 1;
    }
    let entries = is_shared.then(|| {
        let best = |j: usize| packings(j).iter().rev().max_by_key(|&&i| counts[i as usize]);
        let mut entries: Vec<_> = workspace
            .row(row)
            .iter()
            .map(|e| (*best(e.index()).unwrap_or(&ALONE), e.entry()))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        entries
    });
    all().for_each(|&i| counts[i as usize] = 0);
    entries
}

impl<'a> Group<'a> {
    fn new(workspace: &Workspace, members: &'a [(u32, Entry)]) -> Self {
        let terms = members.iter().map(|(_, e)| workspace.col_bounds(e.index()).times(e.value()));
        let (range, (packing, first)) = (Activity::of(terms).range(), members[0]);
        if packing == ALONE {
            return Self { members, range, is_choice: false };
        }
        let packing = packing as usize;
        let is_full = workspace.row_bounds(packing).is_fixed()
            && workspace.row(packing).len() == members.len();
        let start = if is_full { first.value() } else { 0.0 };
        let hull = members.iter().fold(Bounds::new(start, start), |hull, (_, e)| {
            Bounds::new(hull.lower.min(e.value()), hull.upper.max(e.value()))
        });
        let range = range.intersection(hull.times(limit(workspace, packing)));
        Self { members, range, is_choice: workspace.is_integer(first.index()) }
    }
}

fn reduce(workspace: &mut Workspace, row: usize, entries: &[(u32, Entry)]) {
    let groups = entries.chunk_by(|a, b| a.0 == b.0 && a.0 != ALONE);
    let groups: Vec<_> = groups.map(|members| Group::new(workspace, members)).collect();
    let (activity, sides) =
        (Activity::of(groups.iter().map(|it| it.range)), workspace.row_bounds(row));
    let range = activity.range();
    if DATA_ERROR * range.size() >= HARMFUL_ERROR {
        return;
    }
    let (needs_lower, needs_upper) =
        (!at_most(sides.lower, range.lower), !at_most(range.upper, sides.upper));
    if !needs_lower && !needs_upper {
        return workspace.remove_row(row);
    }
    if !tighten_bounds(workspace, &groups, activity, sides) && !sides.is_boxed() {
        tighten_coefficients(workspace, row, &groups);
    }
}

/// Tightens the columns of a row with these `groups`. Returns whether one has changed.
fn tighten_bounds(
    workspace: &mut Workspace,
    groups: &[Group],
    activity: Activity,
    sides: Bounds,
) -> bool {
    let margin = workspace.tolerance() + HARMFUL_ERROR;
    let mut has_changed = false;
    for group in groups {
        let allowed = activity.implied(sides, 1.0, group.range);
        let wide = allowed.plus(Bounds::new(-margin, margin));
        for (_, e) in group.members {
            let (j, own) = (e.index(), workspace.col_bounds(e.index()));
            if group.is_choice && wide.violation(e.value()) > 0.0 {
                workspace.set_col_bounds(j, Bounds::new(0.0, 0.0));
            } else if group.members.len() == 1 {
                narrow(
                    workspace,
                    j,
                    if workspace.is_integer(j) { wide } else { allowed }.over(e.value()),
                );
            }
            has_changed |= workspace.col_bounds(j) != own;
        }
    }
    has_changed
}

/// An inequality can be violated by at most its *excess*. So each choice of a group that falls
/// short of the group's worst by more than that may be raised until it just does.
fn tighten_coefficients(workspace: &mut Workspace, row: usize, groups: &[Group]) {
    let sign = if workspace.row_bounds(row).has_upper() { 1.0 } else { -1.0 };
    let side = workspace.row_bounds(row).times(sign).upper;
    // Choices that had ample slack become tight, so no rounding may go against them.
    let worst = groups.iter().map(|group| group.range.times(sign).upper);
    if worst.clone().any(f64::is_infinite) {
        return;
    }
    let (excess, mut limit) = (
        worst.fold(Compensated::from(-side), Compensated::plus).rounded_up(),
        Compensated::from(side),
    );
    if !workspace.clearly_exceeds(excess, 0.0) || excess < LEAST_EXCESS_SHARE * side.abs() {
        return;
    }
    for group in groups {
        let (own, first) = (group.range.times(sign), group.members[0].1.index());
        let is_binary = workspace.is_integer(first) && workspace.col_bounds(first) == BINARY;
        let harmless = Compensated::from(own.upper).plus(-excess).rounded_down();
        if is_binary && harmless - own.lower > WORTHWHILE_SHARE * excess {
            // The choice of no column cannot be raised, so all others are lowered instead.
            let shift = harmless.max(0.0);
            for (_, e) in group.members {
                let value =
                    Compensated::from((sign * e.value()).max(harmless)).plus(-shift).rounded_down();
                workspace.set_entry(
                    row,
                    e.index(),
                    if value.abs() < PRESOLVE_EQUAL { 0.0 } else { sign * value },
                );
            }
            limit = limit.plus(-shift);
        }
    }
    workspace.set_row_bounds(row, Bounds::new(f64::NEG_INFINITY, limit.rounded_up()).times(sign));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::presolve::rules::fixture::{BINARY as FLAG, INF, after};

    const ONE_OF_THREE: (f64, [f64; 4], f64) = (1.0, [1.0, 1.0, 1.0, 0.0], 1.0);

    #[test]
    fn a_start_time_and_its_choices_narrow_each_other() {
        let rows = [ONE_OF_THREE, (0.0, [3.0, 5.0, 9.0, -1.0], 0.0)];
        let with_deadline =
            |deadline| after(apply, &rows, [FLAG, FLAG, FLAG, (0.0, deadline, true)]).1;
        assert_eq!(with_deadline(20.0), [1.0, 1.0, 1.0, 9.0].map(Some));
        assert_eq!(with_deadline(8.0), [1.0, 1.0, 0.0, 8.0].map(Some));
    }

    #[test]
    fn a_row_that_one_choice_cannot_violate_is_removed() {
        let rows = [ONE_OF_THREE, (-INF, [3.0, 5.0, 9.0, 1.0], 10.0)];
        assert_eq!(after(apply, &rows, [FLAG; 4]).0, [ONE_OF_THREE]);
    }

    /// The weights add up to one, so that the row's other terms reach 9 and not 17.
    #[test]
    fn a_big_m_shrinks_to_the_largest_term_of_a_convex_combination() {
        let (rows, weight) =
            ([ONE_OF_THREE, (-INF, [3.0, 5.0, 9.0, -17.0], 4.0)], (0.0, 1.0, false));
        assert_eq!(
            after(apply, &rows, [weight, weight, weight, FLAG]).0[1],
            (-INF, [3.0, 5.0, 9.0, -5.0], 4.0)
        );
    }

    /// Only the last choice, together with the last column, violates the row.
    #[test]
    fn harmless_choices_leave_a_knapsack() {
        let rows = [ONE_OF_THREE, (-INF, [3.0, 5.0, 9.0, 2.0], 9.0)];
        assert_eq!(after(apply, &rows, [FLAG; 4]).0[1], (-INF, [0.0, 0.0, 2.0, 2.0], 2.0));
    }
}
