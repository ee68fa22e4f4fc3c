//! The rules that pick the column to branch on. Each is one file and one entry of [`RULES`].

mod candidates;
mod penalty;
mod reliability;
mod simple;

use crate::mip::model::{Branching, Effort, Options, Pseudocosts, Side};
use crate::mip::relaxation::NodeLp;
use crate::model::Bounds;
use crate::runtime::Stop;
use crate::simplex::IterationCounter;
pub(crate) use candidates::Brancher;

trait BranchingRule: Send {
    /// Picks among the fractional columns of the node, of which there is at least one.
    fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop>;
}

struct Registration {
    /// Its name in the statistics.
    name: &'static str,
    /// The option that asks for it.
    option: Branching,
    create: fn() -> Box<dyn BranchingRule>,
}

/// The branching rules. The first is also used if the requested rule is switched off.
const RULES: &[Registration] = &[
    Registration {
        name: "most_fractional",
        option: Branching::MostFractional,
        create: || Box::new(simple::MostFractional),
    },
    Registration {
        name: "first_fractional",
        option: Branching::First,
        create: || Box::new(simple::First),
    },
    Registration {
        name: "last_fractional",
        option: Branching::Last,
        create: || Box::new(simple::Last),
    },
    Registration {
        name: "penalty",
        option: Branching::DriebeekTomlin,
        create: || Box::new(penalty::Penalty),
    },
    Registration {
        name: "pseudocost",
        option: Branching::Pseudocost,
        create: || Box::new(reliability::Reliability::new(1)),
    },
    Registration {
        name: "reliability",
        option: Branching::Reliability,
        create: || Box::new(reliability::Reliability::new(reliability::OBSERVATIONS)),
    },
];

/// The names of the rules that can be switched off.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    RULES[1..].iter().map(|rule| rule.name)
}

/// The rule that `options` ask for.
fn rule(options: &Options) -> &'static Registration {
    let is_wanted =
        |rule: &&Registration| rule.option == options.branching && options.allows(rule.name);
    RULES.iter().find(is_wanted).unwrap_or(&RULES[0])
}

/// What a branching rule may use.
pub(crate) struct Context<'a, 'w> {
    pub node: &'a mut NodeLp,
    pub pseudocosts: &'a mut Pseudocosts,
    pub effort: &'a mut Effort,
    /// The nodes so far, this one included.
    pub nodes: u64,
    /// Whether the search is a step of another.
    pub is_nested: bool,
    pub counter: &'a mut IterationCounter<'w>,
}

/// How to branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub col: usize,
    /// The value from which the column moves.
    pub value: f64,
    /// The greatest value of the column in the lower child.
    pub split: f64,
    /// The child to process first.
    pub side: Side,
    /// Whether the callback has named that child.
    pub is_from_callback: bool,
    /// Proved bounds of the two children.
    pub bounds: [f64; 2],
}

pub(crate) enum Decision {
    Branch(Choice),
    /// One child is cut off, so the column takes the other's bounds in this node.
    Restrict(usize, Bounds),
    /// The relaxation of the child that the choice puts first has this integral optimum.
    Solution(Choice, Vec<f64>),
}

impl Choice {
    /// Splits at the column's value, and goes first to the nearer side.
    pub fn by_value(node: &NodeLp, col: usize) -> Self {
        let (value, bounds) = (node.x[col], node.relaxation.lp().cols[col]);
        let split = value.floor().min(bounds.upper - 1.0).max(bounds.lower);
        let side = if value - split < 0.5 { Side::Down } else { Side::Up };
        Self { col, value, split, side, is_from_callback: false, bounds: [f64::NEG_INFINITY; 2] }
    }
}

/// What `rule` decides at the root of `mip`, where it may do some strong branching.
#[cfg(test)]
fn decision(rule: impl BranchingRule, mip: &crate::mip::model::Mip) -> Decision {
    decision_within(rule, mip, None).expect("nothing stops it")
}

#[cfg(test)]
fn decision_within(
    mut rule: impl BranchingRule,
    mip: &crate::mip::model::Mip,
    time_limit: Option<std::time::Duration>,
) -> Result<Decision, Stop> {
    let mut monitor = crate::runtime::Unwatched;
    let watch = crate::runtime::Watch::new(&mut monitor, time_limit);
    rule.decide(&mut Context {
        node: &mut NodeLp::solved(mip),
        pseudocosts: &mut Pseudocosts::default().resized(mip.integer.len()),
        effort: &mut Effort { root: 1, ..Effort::default() },
        nodes: 1,
        is_nested: false,
        counter: &mut IterationCounter::new(watch, u64::MAX, None),
    })
}
