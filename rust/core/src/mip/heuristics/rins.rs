//! RINS (Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP
//! solutions", 2005): the columns on which the relaxation and the incumbent agree best are fixed.

use super::Context;
use super::neighbourhood::{Neighbourhood, fixed_at, lowest, safety};
use crate::model::Bounds;

#[derive(Default)]
pub(super) struct Rins;

impl Neighbourhood for Rins {
    const NEEDS_INCUMBENT: bool = true;

    fn bounds(context: &mut Context, share: f64) -> Vec<Bounds> {
        let best = context.incumbent.expect("the neighbourhood needs an incumbent");
        let fixed = lowest(context, share, |it, j| (it.node.x[j] - best[j]).abs() - safety(it, j));
        fixed_at(context.node, &fixed, best)
    }
}
