//! Cutting planes that hold at every node. Each separator is one file and one entry of
//! [`SEPARATORS`].
//!
//! Every cut is derived from the rows and the bounds themselves. The factors of the basis only
//! suggest which rows to combine, so their errors can make a cut weak but not wrong.

mod aggregation;
mod capacities;
mod cleaning;
mod clique;
mod context;
mod cover;
mod cut_set;
mod equation;
#[cfg(test)]
mod fixture;
mod flow_cover;
mod gomory;
mod implied_bounds;
mod modular;
mod network;
mod path;
mod pool;
mod rounding;
mod schedule;
mod separation;
mod variable_bounds;

use crate::mip::model::cliques::Cliques;
use crate::mip::model::{CutKind, Model};
use crate::mip::presolve::probing::Findings;
use crate::sparse::Entry;
pub(crate) use cleaning::carried;
use context::Context;
use equation::{Anchoring, Equation};
use pool::Pool;
pub(crate) use pool::{Cut, efficacy};
pub(crate) use schedule::{HARD_WORK, Progress};
pub(crate) use separation::{Experience, Separation};
use variable_bounds::VariableBounds;

/// Finds inequalities that every solution meets and the point of the relaxation does not.
trait Separator: Send {
    /// Submits its cuts for the point of `context` to `pool`.
    fn separate(&mut self, context: &mut Context, pool: &mut Pool);
}

struct Registration {
    /// Its name in the statistics.
    name: &'static str,
    /// The family that switches the separator on. A callback sees its cuts as cuts of this family.
    family: CutKind,
    create: fn() -> Box<dyn Separator>,
}

/// The separators, in the order in which they run.
const SEPARATORS: &[Registration] = &[
    Registration { name: "gomory", family: CutKind::Gomory, create: || Box::new(gomory::Gomory) },
    Registration {
        name: "mir",
        family: CutKind::Rounding,
        create: || Box::new(aggregation::Aggregation(rounding::round)),
    },
    Registration {
        name: "flow_cover",
        family: CutKind::Rounding,
        create: || Box::new(aggregation::Aggregation(cut_flows)),
    },
    Registration {
        name: "network",
        family: CutKind::Rounding,
        create: || Box::new(network::Network::default()),
    },
    Registration {
        name: "flow_path",
        family: CutKind::Rounding,
        create: || Box::new(path::FlowPath),
    },
    Registration {
        name: "implied_bounds",
        family: CutKind::Rounding,
        create: || Box::new(implied_bounds::ImpliedBounds),
    },
    Registration {
        name: "zero_half",
        family: CutKind::Rounding,
        create: || Box::new(modular::Modular::new(&[2])),
    },
    Registration {
        name: "mod_k",
        family: CutKind::Rounding,
        create: || Box::new(modular::Modular::new(&[3, 5, 3, 7])),
    },
    Registration {
        name: "cover",
        family: CutKind::Cover,
        create: || Box::new(cover::Cover { uses_cliques: false }),
    },
    Registration {
        name: "gub_cover",
        family: CutKind::Cover,
        create: || Box::new(cover::Cover { uses_cliques: true }),
    },
    Registration { name: "clique", family: CutKind::Clique, create: || Box::new(clique::Clique) },
];

/// Submits the flow covers and the cut-set inequalities of the combination of rows with these
/// `multipliers`. Returns whether `pool` took one.
fn cut_flows(
    equation: &mut Equation,
    context: &Context,
    multipliers: &[Entry],
    pool: &mut Pool,
) -> bool {
    let before = pool.len();
    if equation.rewrite(context, multipliers, Anchoring::Flows).is_some() {
        for sign in [1.0, -1.0] {
            cut_set::cut(equation, context, sign, pool);
            flow_cover::cut(equation, context, sign, pool);
        }
    }
    pool.len() > before
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    SEPARATORS.iter().map(|separator| separator.name)
}

/// What the rows and probing imply for pairs of columns. All workers share it.
pub(crate) struct Implications {
    variable_bounds: VariableBounds,
    cliques: Cliques,
}

impl Implications {
    pub fn new(model: &Model, findings: &Findings) -> Self {
        Self {
            variable_bounds: VariableBounds::new(model, &findings.implications),
            cliques: Cliques::new(model, &findings.conflicts),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::random;

    /// The fixture checks each cut against all solutions.
    #[test]
    fn no_cut_of_a_random_problem_removes_a_solution() {
        let count = |it: &Registration| {
            (0..150)
                .map(|seed| fixture::cuts(&mut *(it.create)(), &random(seed)).len())
                .sum::<usize>()
        };
        assert!(SEPARATORS.iter().map(count).sum::<usize>() > 300);
    }
}
