//! A row that is a multiple of another passes its bounds to that one (Tomlin and Welch, 1986).

use super::parallel::classes;
use super::tightening::Tightening;
use crate::model::Status;
use crate::presolve::postsolve::{Recovery, Undo, status_times};
use crate::presolve::workspace::{Contradiction, Workspace, with_rounding_errors};
use crate::runtime::Watch;
use crate::sparse::Entry;

pub(super) fn apply(workspace: &mut Workspace, _: &mut Watch) -> Result<(), Contradiction> {
    for class in
        classes(workspace.remaining_rows(), workspace.matrix().num_cols(), |i| workspace.row(i))
    {
        for member in class.iter().skip(1) {
            merge(workspace, class[0].index, member.index, member.scale / class[0].scale)?;
        }
    }
    Ok(())
}

/// Row `gone` is `ratio` times row `kept`.
fn merge(
    workspace: &mut Workspace,
    kept: usize,
    gone: usize,
    ratio: f64,
) -> Result<(), Contradiction> {
    let (own, mut other) = (workspace.row_bounds(kept), workspace.row_bounds(gone).over(ratio));
    if workspace.is_mixed_integer() && ratio.abs() != 1.0 {
        other = with_rounding_errors(other);
    }
    for (sign, lower, upper) in [(1.0, own.lower, other.upper), (-1.0, other.lower, own.upper)] {
        if workspace.clearly_exceeds(lower, upper) {
            return Err(Contradiction(vec![
                Entry::new(kept, sign),
                Entry::new(gone, -sign / ratio),
            ]));
        }
    }
    let (bounds, tightening) = Tightening::intersect(own, other);
    workspace.push(ParallelRow { kept, gone, ratio, tightening });
    workspace.remove_row(gone);
    workspace.set_row_bounds(kept, bounds);
    Ok(())
}

struct ParallelRow {
    kept: usize,
    gone: usize,
    ratio: f64,
    tightening: Tightening,
}

impl Undo for ParallelRow {
    /// The row whose bound binds is the nonbasic one.
    fn undo(&self, recovery: &mut Recovery) {
        if self.tightening.binds(recovery.basis.rows[self.kept]) {
            let status = std::mem::replace(&mut recovery.basis.rows[self.kept], Status::Basic);
            recovery.basis.rows[self.gone] = status_times(status, self.ratio);
            recovery.y[self.gone] = std::mem::take(&mut recovery.y[self.kept]) / self.ratio;
        }
    }
}
