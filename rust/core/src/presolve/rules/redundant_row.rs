//! A row that the columns' bounds always satisfy goes, as does such a side of a range (Brearley,
//! Mitra and Williams, 1975). That includes an empty row. One that they never satisfy is a
//! contradiction.

use crate::model::Bounds;
use crate::presolve::workspace::{Contradiction, Workspace, at_most};
use crate::sparse::Entry;

pub(super) fn apply(workspace: &mut Workspace, i: usize) -> Result<(), Contradiction> {
    let bounds = workspace.row_bounds(i);
    let is_empty = workspace.row(i).is_empty();
    let range = if is_empty { Bounds::default() } else { workspace.activity(i).range() };
    if workspace.clearly_exceeds(bounds.lower, range.upper) {
        return Err(Contradiction(vec![Entry::new(i, 1.0)]));
    }
    if workspace.clearly_exceeds(range.lower, bounds.upper) {
        return Err(Contradiction(vec![Entry::new(i, -1.0)]));
    }
    let (lower_holds, upper_holds) =
        (at_most(bounds.lower, range.lower), at_most(range.upper, bounds.upper));
    if is_empty || (lower_holds && upper_holds) {
        workspace.remove_row(i);
    } else if bounds.is_boxed() && !bounds.is_fixed() {
        if lower_holds {
            workspace.set_row_bounds(i, Bounds::new(f64::NEG_INFINITY, bounds.upper));
        } else if upper_holds {
            workspace.set_row_bounds(i, Bounds::new(bounds.lower, f64::INFINITY));
        }
    }
    Ok(())
}
