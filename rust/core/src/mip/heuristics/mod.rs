//! Primal heuristics (Berthold, "Primal heuristics for mixed integer programs", 2006). Each is one
//! file and one entry of [`HEURISTICS`]. A heuristic only proposes a point; the search checks it.

mod conflict_search;
mod context;
mod diving;
mod feasibility_jump;
mod feasibility_pump;
mod fix_and_propagate;
#[cfg(test)]
mod fixture;
mod neighbourhood;
mod one_opt;
mod proximity;
mod region;
mod rens;
mod rins;
mod schedule;
mod simple_rounding;

use crate::mip::model::Options;
use crate::runtime::MILLISECOND;
use crate::runtime::Stop;
pub(crate) use context::{Candidate, Context, SubMip};
use neighbourhood::Adaptive;
use schedule::Budget;
pub(crate) use schedule::{Feedback, Heuristics, Moment};

trait Heuristic: Send {
    /// Whether the heuristic has anything to do at this node.
    fn applies(&self, _context: &Context) -> bool {
        true
    }

    /// Looks for a solution from the current node, and leaves the node as it was. A heuristic with
    /// a [`Budget`] should do about so much `work`; for one without, `work` is `u64::MAX`.
    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop>;

    /// Takes note of the result of the latest run. Returns whether to run again at once.
    fn note_result(&mut self, _feedback: Feedback) -> bool {
        false
    }
}

/// What a heuristic costs, which decides when it may run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cost {
    /// The heuristic only looks at the point. It runs after every solve of a node.
    Glance,
    /// The heuristic takes at most one solve. At the root it also runs before the cuts, until there
    /// is an incumbent.
    OneSolve,
    /// The heuristic takes many solves.
    ManySolves,
    /// The heuristic runs a search of its own. A nested search leaves it out.
    Search,
}

struct Registration {
    /// Its name in the statistics.
    name: &'static str,
    cost: Cost,
    /// A heuristic without a budget runs whenever it applies.
    budget: Option<Budget>,
    /// The heuristic, if the options allow it.
    create: fn(&Options) -> Option<Box<dyn Heuristic>>,
}

/// The heuristic `H`, which has no switch of its own among the options.
fn by_default<H: Heuristic + Default + 'static>(options: &Options) -> Option<Box<dyn Heuristic>> {
    options.heuristics.then(|| Box::new(H::default()) as _)
}

/// The heuristics, in the order in which they run.
const HEURISTICS: &[Registration] = &[
    Registration {
        name: "simple_rounding",
        cost: Cost::Glance,
        budget: None,
        create: simple_rounding::create,
    },
    Registration {
        name: "one_opt",
        cost: Cost::Glance,
        budget: None,
        create: by_default::<one_opt::OneOpt>,
    },
    Registration {
        name: "fix_and_propagate",
        cost: Cost::OneSolve,
        budget: Some(Budget { share: 0.004, delay: 0, least: 8 * MILLISECOND, root_share: 1.0 }),
        create: by_default::<fix_and_propagate::FixAndPropagate>,
    },
    Registration {
        name: "feasibility_jump",
        cost: Cost::OneSolve,
        budget: Some(Budget {
            share: 0.01,
            delay: 4 * MILLISECOND,
            least: MILLISECOND / 2,
            root_share: 0.15,
        }),
        create: by_default::<feasibility_jump::FeasibilityJump>,
    },
    Registration {
        name: "diving",
        cost: Cost::ManySolves,
        budget: Some(Budget { share: 0.045, delay: 0, least: 16 * MILLISECOND, root_share: 1.0 }),
        create: by_default::<diving::Diving>,
    },
    Registration {
        name: "rens",
        cost: Cost::Search,
        budget: Some(Budget {
            share: 0.02,
            delay: 24 * MILLISECOND,
            least: 32 * MILLISECOND,
            root_share: 1.0,
        }),
        create: by_default::<Adaptive<rens::Rens>>,
    },
    Registration {
        name: "rins",
        cost: Cost::Search,
        budget: Some(Budget {
            share: 0.04,
            delay: 48 * MILLISECOND,
            least: 32 * MILLISECOND,
            root_share: 1.0,
        }),
        create: by_default::<Adaptive<rins::Rins>>,
    },
    Registration {
        name: "region",
        cost: Cost::Search,
        budget: Some(Budget {
            share: 0.01,
            delay: 500 * MILLISECOND,
            least: 32 * MILLISECOND,
            root_share: 1.0,
        }),
        create: by_default::<Adaptive<region::Region>>,
    },
    Registration {
        name: "conflict_search",
        cost: Cost::Search,
        budget: Some(Budget {
            share: 0.1,
            delay: 48 * MILLISECOND,
            least: 200 * MILLISECOND,
            root_share: 1.0,
        }),
        create: by_default::<conflict_search::ConflictSearch>,
    },
    Registration {
        name: "feasibility_pump",
        cost: Cost::ManySolves,
        budget: None,
        create: feasibility_pump::create,
    },
    Registration { name: "proximity", cost: Cost::Search, budget: None, create: proximity::create },
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    HEURISTICS.iter().map(|heuristic| heuristic.name)
}
