//! Primal heuristics (Berthold, "Primal heuristics for mixed integer programs", 2006). Each is one
//! file and one entry of [`HEURISTICS`]. A heuristic only proposes a point; the search checks it.

mod beside_root;
mod conflict_search;
mod context;
mod crossover;
mod diving;
mod feasibility_jump;
mod feasibility_pump;
mod fix_and_propagate;
#[cfg(test)]
mod fixture;
mod local_branching;
mod mutation;
mod neighbourhood;
mod one_opt;
mod proximity;
mod region;
mod rens;
mod rins;
mod schedule;
mod simple_rounding;

use crate::mip::model::Options;
use crate::runtime::{MILLISECOND, Stop};
pub(crate) use beside_root::BesideRoot;
pub(crate) use context::{Candidate, Context, SubMip};
use neighbourhood::{Adaptive, Neighbourhood};
use schedule::Budget;
pub(crate) use schedule::{Feedback, Heuristics, Moment};

trait Heuristic: Send {
    /// Whether the heuristic has anything to do at this node.
    fn applies(&self, _context: &Context) -> bool {
        true
    }

    /// Looks for a solution from the current node, and leaves the node as it was. A heuristic with
    /// a [`Budget`] should do about so much `work`; for one without, `work` is more than any solve
    /// does.
    fn run(&mut self, context: &mut Context, work: u64) -> Result<Option<Candidate>, Stop>;

    /// The factor on the heuristic's share of the work, by how promising the problem looks to it.
    fn share_factor(&self, _context: &Context) -> f64 {
        1.0
    }

    /// Whether the latest run would have needed more work to be of any use.
    fn has_run_out(&self) -> bool {
        false
    }

    /// Frees what was kept for the search for a first solution.
    fn note_first_solution(&mut self) {}

    /// Takes note of the result of the latest run. Returns whether to run again at once.
    fn note_result(&mut self, _feedback: Feedback) -> bool {
        false
    }
}

/// What a heuristic costs, which decides when it may run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cost {
    /// The heuristic only looks at the point. It runs after every solve of a node.
    Negligible,
    /// The heuristic can do without the relaxation.
    NoSolve,
    /// The heuristic takes at most one solve.
    OneSolve,
    /// The heuristic takes many solves.
    ManySolves,
    /// The heuristic runs a search of its own. A nested search leaves it out.
    Search,
    /// Like `Search`, for a neighbourhood. These heuristics split one share.
    Neighbourhood,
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

/// The search of the neighbourhood `N`, which first runs after this `delay`.
const fn neighbourhood<N: Neighbourhood + Default + 'static>(
    name: &'static str,
    delay: (u64, u64),
) -> Registration {
    Registration {
        name,
        cost: Cost::Neighbourhood,
        budget: Some(Budget { share: 0.1, delay, least: 32 * MILLISECOND, root_share: 1.0 }),
        create: by_default::<Adaptive<N>>,
    }
}

/// The heuristics, in the order in which they run.
const HEURISTICS: &[Registration] = &[
    Registration {
        name: "simple_rounding",
        cost: Cost::Negligible,
        budget: None,
        create: simple_rounding::create,
    },
    Registration {
        name: "one_opt",
        cost: Cost::Negligible,
        budget: None,
        create: by_default::<one_opt::OneOpt>,
    },
    Registration {
        name: "fix_and_propagate",
        cost: Cost::OneSolve,
        budget: Some(Budget {
            share: 0.004,
            delay: (0, 0),
            least: 8 * MILLISECOND,
            root_share: 1.0,
        }),
        create: by_default::<fix_and_propagate::FixAndPropagate>,
    },
    Registration {
        name: feasibility_jump::NAME,
        cost: Cost::NoSolve,
        budget: Some(Budget {
            share: 0.01,
            delay: (4 * MILLISECOND, 0),
            least: MILLISECOND / 2,
            root_share: 0.1,
        }),
        create: by_default::<feasibility_jump::FeasibilityJump>,
    },
    Registration {
        name: "diving",
        cost: Cost::ManySolves,
        budget: Some(Budget {
            share: 0.04,
            delay: (0, 0),
            least: 16 * MILLISECOND,
            root_share: 1.0,
        }),
        create: by_default::<diving::Diving>,
    },
    neighbourhood::<rens::Rens>("rens", (24 * MILLISECOND, 0)),
    neighbourhood::<rins::Rins>("rins", (48 * MILLISECOND, 0)),
    neighbourhood::<region::Region>("region", (300 * MILLISECOND, 4)),
    neighbourhood::<mutation::Mutation>("mutation", (600 * MILLISECOND, 8)),
    neighbourhood::<crossover::Crossover>("crossover", (900 * MILLISECOND, 12)),
    neighbourhood::<local_branching::LocalBranching>("local_branching", (1500 * MILLISECOND, 20)),
    Registration {
        name: "conflict_search",
        cost: Cost::Search,
        budget: Some(Budget {
            share: 0.1,
            delay: (48 * MILLISECOND, 0),
            least: 30 * MILLISECOND,
            root_share: 0.5,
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
