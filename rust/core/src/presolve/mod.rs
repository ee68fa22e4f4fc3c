//! Presolve: reductions that make a problem smaller, and the postsolve that takes them back
//! (Brearley, Mitra and Williams, "Analysis of mathematical programming problems prior to applying
//! the simplex algorithm", 1975; Andersen and Andersen, "Presolving in linear programming", 1995;
//! Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed integer
//! programming", 2020).
//!
//! A rule changes the `Workspace` and pushes an `Undo` on its stack. Taken back in reverse order,
//! each undo turns a basic solution of the problem after its reduction into one of the problem
//! before, with values, duals and statuses; an optimal one stays optimal. Each restores as many
//! basic variables as rows, so the basis is valid whether or not the solution is optimal.
//!
//! For a linear program, presolve gives no final answer. Even a contradiction comes back as
//! multipliers for the caller to check.

mod folding;
mod images;
mod postsolve;
mod reduction;
mod rules;
mod workspace;

use crate::model::Lp;
use crate::runtime::Watch;
pub(crate) use folding::{Folding, fold, folding_work};
pub(crate) use images::Images;
pub use postsolve::Postsolve;
pub(crate) use reduction::Reduction;
use workspace::{Contradiction, Workspace};

/// The rules that look at the whole problem run again while a pass removes this share of it.
const WORTHWHILE_SHARE: f64 = 0.01;

/// The work of such a rule for each row or column, and for each nonzero.
const LINE_WORK: usize = 6;
const ENTRY_WORK: usize = 2;

/// The work of the rules that look at one row or column: for each visit, and for each entry.
const VISIT_WORK: usize = 40;
const VISITED_ENTRY_WORK: usize = 10;

/// Most visits of a row read only its activity, so they count for at most this many entries.
const USUAL_ENTRIES: usize = 10;

/// Multipliers of the rows that should prove the problem infeasible, as in
/// [`Postsolve::multipliers`].
#[derive(Debug)]
pub struct Infeasible(pub Vec<f64>);

/// A smaller problem with the optimum of `lp`, and the way back. A bound may be missed by
/// `tolerance`. Ends early if `watch` says so.
pub fn presolve(lp: &Lp, tolerance: f64, watch: &mut Watch) -> Result<(Lp, Postsolve), Infeasible> {
    let mut workspace = Workspace::new(lp, &[], tolerance);
    let result = reduce(&mut workspace, watch).and_then(|()| {
        if watch.check().is_ok() {
            rules::propagation::find_contradiction(&workspace)
        } else {
            Ok(())
        }
    });
    let (reduced, postsolve) = workspace.finish();
    match result {
        Ok(()) => Ok((reduced, postsolve)),
        Err(Contradiction(rows)) => {
            Err(Infeasible(postsolve.multipliers(&reduced, &postsolve.select_rows(&rows))))
        }
    }
}

/// Like [`presolve`], where the columns marked `integer` must be integral. The way back is
/// [`Postsolve::point`]. Returns `None` if no point is feasible.
///
/// A column that is marked `pinned` has constraints that presolve does not see. So it keeps every
/// feasible value, and is removed only if it has just one. No marks at all stand for no such
/// column.
pub fn presolve_mixed(
    lp: &Lp,
    integer: &[bool],
    pinned: Vec<bool>,
    tolerance: f64,
    watch: &mut Watch,
) -> Option<(Lp, Postsolve)> {
    let mut workspace = Workspace::new(lp, integer, tolerance);
    workspace.pinned = pinned;
    (reduce(&mut workspace, watch).is_ok() && !workspace.lacks_integer).then(|| workspace.finish())
}

fn reduce(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    run_local_rules(workspace, watch)?;
    loop {
        let before = workspace.size();
        let nonzeros: usize =
            workspace.remaining_rows().into_iter().map(|i| workspace.row(i).len()).sum();
        for rule in rules::GLOBAL {
            if watch.check().is_err() {
                return Ok(());
            }
            watch.spend(LINE_WORK * workspace.size() + ENTRY_WORK * nonzeros);
            rule(workspace, watch)?;
            run_local_rules(workspace, watch)?;
        }
        if (before - workspace.size()) as f64 <= WORTHWHILE_SHARE * before as f64 {
            return Ok(());
        }
    }
}

/// Applies the rules for one row or column to each that has changed, until nothing changes.
fn run_local_rules(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    /// Looking at the clock costs about as much as looking at a line.
    const LINES_PER_CHECK: usize = 256;
    for visits in 1.. {
        if let Some(i) = workspace.next_changed_row() {
            watch
                .spend(VISIT_WORK + VISITED_ENTRY_WORK * workspace.row(i).len().min(USUAL_ENTRIES));
            for rule in rules::ROW {
                if workspace.has_row(i) {
                    rule(workspace, i)?;
                }
            }
        } else if let Some(j) = workspace.next_changed_col() {
            watch.spend(VISIT_WORK + VISITED_ENTRY_WORK * workspace.col(j).len());
            for rule in rules::COL {
                if workspace.has_col(j) {
                    rule(workspace, j);
                }
            }
        } else {
            break;
        }
        if visits % LINES_PER_CHECK == 0 && watch.check().is_err() {
            break;
        }
    }
    Ok(())
}
