//! The way of the switches through presolve, which removes their columns only once those are fixed.

use super::Halt;
use crate::mip::model::{Mip, Switch};
use crate::presolve::Postsolve;

/// Gives `reduced`, from which `postsolve` leads back, what is left of the `switches`.
pub(super) fn carry_over(
    switches: &[Switch],
    postsolve: &Postsolve,
    reduced: &mut Mip,
) -> Result<(), Halt> {
    if switches.is_empty() {
        return Ok(());
    }
    let fixed = postsolve.point(&vec![0.0; reduced.integer.len()]);
    let place = |j: usize| postsolve.cols().binary_search(&j).ok();
    let cols = &mut reduced.lp.cols;
    for &it in switches {
        let is_closed = fixed[it.col] == it.value;
        match (place(it.col), place(it.slack)) {
            (Some(col), Some(slack)) => reduced.switches.push(Switch { col, slack, ..it }),
            (None, Some(slack)) if is_closed && !it.forbids(cols[slack].lower) => {
                cols[slack] = it.closed_bounds(cols[slack]);
            }
            (None, Some(_)) if is_closed => return Err(Halt::Infeasible),
            (None, None) if is_closed && it.forbids(fixed[it.slack]) => {
                return Err(Halt::Infeasible);
            }
            (Some(col), None) if it.forbids(fixed[it.slack]) => {
                cols[col] = it.opened_bounds(cols[col]);
                if cols[col].lower > cols[col].upper {
                    return Err(Halt::Infeasible);
                }
            }
            _ => {}
        }
    }
    if reduced.resolve_switches() { Ok(()) } else { Err(Halt::Infeasible) }
}
