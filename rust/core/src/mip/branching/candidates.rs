//! The columns among which a rule chooses: the fractional ones, or else those of violated switches,
//! and of these only the ones with the highest priority.

use super::reliability::{OBSERVATIONS, Reliability};
use super::{BranchingRule, Context, Decision, rule};
use crate::mip::model::Options;
use crate::runtime::Stop;

pub(crate) struct Brancher {
    /// The name of the rule in the statistics.
    pub name: &'static str,
    rule: Box<dyn BranchingRule>,
    /// The rule for violated switches. Other rules need a basic column, and that of a switch may be
    /// nonbasic.
    for_switches: Reliability,
}

impl Brancher {
    pub fn new(options: &Options) -> Self {
        let rule = rule(options);
        Self {
            name: rule.name,
            rule: (rule.create)(),
            for_switches: Reliability::new(OBSERVATIONS),
        }
    }

    /// Decides how to branch at a node that has a fractional column or a violated switch.
    pub fn decide(&mut self, context: &mut Context) -> Result<Decision, Stop> {
        let node = &mut *context.node;
        let is_integral = node.fractional.is_empty();
        if !is_integral && node.model.priorities.is_empty() {
            return self.rule.decide(context);
        }
        let mut cols =
            if is_integral { node.violated_switches(&node.x) } else { node.fractional.clone() };
        let priority = |j: usize| node.model.priorities.get(j).copied();
        let highest = cols.iter().filter_map(|&j| priority(j)).max();
        cols.retain(|&j| priority(j) == highest);
        let values: Vec<_> = cols.iter().map(|&j| (j, node.x[j])).collect();
        if is_integral {
            // Both children of a switch move the solution, so its column counts as half way.
            cols.iter().for_each(|&j| node.x[j] = node.domain.bounds()[j].lower + 0.5);
        }
        let fractional = std::mem::replace(&mut node.fractional, cols);
        let decision =
            if is_integral { self.for_switches.decide(context) } else { self.rule.decide(context) };
        context.node.fractional = fractional;
        values.into_iter().for_each(|(j, value)| context.node.x[j] = value);
        decision
    }
}
