//! Cutting planes that hold at every node. Each separator is one file and one entry of
//! [`SEPARATORS`].
//!
//! Every cut is derived from the rows and the bounds themselves. The factors of the basis only
//! suggest which rows to combine, so their errors can make a cut weak but not wrong.

mod aggregation;
mod clique;
mod context;
mod cover;
#[cfg(test)]
mod fixture;
mod gomory;
mod implied_bounds;
mod path;
mod pool;
mod rounding;
mod schedule;
mod separation;
mod variable_bounds;
mod zero_half;

use crate::mip::model::cliques::Cliques;
use crate::mip::model::{CutKind, Model, Options};
use crate::mip::presolve::probing::Findings;
use context::Context;
use pool::Pool;
pub(crate) use pool::efficacy;
pub(crate) use schedule::{Intensity, Progress};
pub(crate) use separation::Separation;
use variable_bounds::VariableBounds;

/// Finds inequalities that every solution meets and the point of the relaxation does not.
trait Separator: Send {
    /// Offers its cuts for the point of `context` to `pool`.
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
        create: || Box::new(aggregation::Aggregation),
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
        create: || Box::new(zero_half::ZeroHalf),
    },
    Registration { name: "cover", family: CutKind::Cover, create: || Box::new(cover::Cover) },
    Registration { name: "clique", family: CutKind::Clique, create: || Box::new(clique::Clique) },
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    SEPARATORS.iter().map(|separator| separator.name)
}

/// What the rows and probing imply for pairs of columns. All workers share it.
pub(crate) struct Implications {
    variable_bounds: VariableBounds,
    /// The clique table, if clique cuts are wanted.
    cliques: Option<Cliques>,
}

impl Implications {
    pub fn new(model: &Model, options: &Options, findings: &Findings) -> Self {
        let wants_cliques = options.cuts.contains(&CutKind::Clique);
        Self {
            variable_bounds: VariableBounds::new(model, &findings.implications),
            cliques: wants_cliques.then(|| Cliques::new(model, &findings.conflicts)),
        }
    }
}
