//! A row of integer columns with whole coefficients takes only multiples of their greatest common
//! divisor, so its bounds move inward to such multiples (Chvátal, 1973).

use crate::model::tolerances::HUGE_BOUND;
use crate::model::{Bounds, greatest_common_divisor};
use crate::presolve::workspace::{Contradiction, Workspace};
use crate::runtime::Watch;

pub(super) fn apply(workspace: &mut Workspace, watch: &mut Watch) -> Result<(), Contradiction> {
    if !workspace.is_mixed_integer() {
        return Ok(());
    }
    for row in watch.paced(workspace.remaining_rows()) {
        let divisor = workspace.row(row).iter().try_fold(0, |divisor, e| {
            let size = e.value().abs();
            let is_whole =
                workspace.is_integer(e.index()) && size < HUGE_BOUND && size.fract() == 0.0;
            is_whole.then(|| greatest_common_divisor(size as u64, divisor))
        });
        let Some(divisor @ 1..) = divisor else { continue };
        let (old, divisor) = (workspace.row_bounds(row), divisor as f64);
        if [old.lower, old.upper].iter().any(|bound| bound.is_finite() && bound.abs() > HUGE_BOUND)
        {
            continue;
        }
        let wide = old.plus(Bounds::new(-workspace.tolerance(), workspace.tolerance()));
        let whole = Bounds::new(wide.lower.ceil(), wide.upper.floor());
        let new = Bounds::new((whole.lower / divisor).ceil(), (whole.upper / divisor).floor());
        workspace.lacks_integer |= new.lower > new.upper;
        if new.lower <= new.upper && new.times(divisor) != old {
            workspace.set_row_bounds(row, new.times(divisor));
        }
    }
    Ok(())
}
