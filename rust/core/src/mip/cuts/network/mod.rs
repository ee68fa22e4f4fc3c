//! Cut sets of fixed-charge and capacitated networks (Ortega and Wolsey, 2003; Achterberg and
//! Raack, "The MCF-separator", 2010). The balances of a set of nodes are added up, and the sum gets
//! a cut-set inequality and a flow cover.
//!
//! The sets come from minimum cuts, which find the violated directed cuts of Steiner trees, and
//! from growing each node along its fullest arcs. If commodities share capacities, the nodes of the
//! other commodities that the same capacities cut off from their sources join the set.

mod graph;
mod min_cut;

use std::collections::{HashMap, HashSet};

use super::capacities::Capacity;
use super::equation::Equation;
use super::pool::Pool;
use super::{Context, Separator, cut_flows};
use crate::model::tolerances::AT_BOUND;
use crate::runtime::random::mix;
use crate::sparse::Entry;
use graph::{Graph, OUTSIDE};
use min_cut::MinCut;

/// The most cuts without a common arc for one sink. Several in one round save solves of the
/// relaxation.
const NESTED_CUTS: usize = 10;

/// The most nodes of a set that is grown. The minimum cuts find the larger sets.
const MAX_GROWN: usize = 8;

/// The network with its arcs as they are, or all turned round. The rows do not tell which is meant.
#[derive(Clone, Copy)]
struct View<'a> {
    graph: &'a Graph,
    is_mirrored: bool,
}

impl View<'_> {
    fn ends(self, arc: u32) -> [u32; 2] {
        let [tail, head] = self.graph.arcs[arc as usize].ends;
        if self.is_mirrored { [head, tail] } else { [tail, head] }
    }

    /// The least inflow less outflow of `node`; negative for a source.
    fn demand(self, node: u32) -> f64 {
        let demand = self.graph.nodes[node as usize].demand;
        if self.is_mirrored { -demand.upper } else { demand.lower }
    }

    fn multiplier(self, node: u32) -> Entry {
        let row = self.graph.nodes[node as usize].row;
        Entry::new(row.index(), if self.is_mirrored { -row.value() } else { row.value() })
    }
}

#[derive(Default)]
pub(super) struct Network {
    graph: Option<Graph>,
}

impl Separator for Network {
    fn separate(&mut self, context: &mut Context, pool: &mut Pool) {
        let graph =
            &*self.graph.get_or_insert_with(|| Graph::find(context.model, &context.capacities));
        let mut search = Search::new(graph, context);
        let is_fractional = |&arc: &u32| {
            let capacity = context.capacities[graph.arcs[arc as usize].col];
            capacity.is_some_and(|it| (it.opening - it.opening.round()).abs() > AT_BOUND)
        };
        let nodes = 0..graph.nodes.len() as u32;
        let has_fractional_arc: Vec<bool> = nodes
            .clone()
            .map(|node| graph.incident.get(node as usize).iter().any(is_fractional))
            .collect();
        let mut is_live = vec![false; has_fractional_arc.len()];
        graph
            .nodes
            .iter()
            .zip(&has_fractional_arc)
            .for_each(|(node, it)| is_live[node.part as usize] |= it);
        let mut order: Vec<u32> =
            nodes.filter(|&node| is_live[graph.nodes[node as usize].part as usize]).collect();
        // A round may not get through them all, so their order varies.
        order.sort_by_key(|&node| mix(context.salt.wrapping_add(node.into())));
        for node in order {
            for view in [false, true].map(|is_mirrored| View { graph, is_mirrored }) {
                if view.demand(node) > 0.0 {
                    search.cut_off_sink(context, view, node, pool);
                }
            }
            if has_fractional_arc[node as usize] {
                search.grow(context, graph, node, pool);
            }
            if search.equation.is_out_of_work(context) {
                break;
            }
        }
    }
}

struct Search {
    equation: Equation,
    min_cut: MinCut,
    /// Whether flows of different parts share a capacity.
    has_commodities: bool,
    /// The hashes of the sets that have been tried.
    tried: HashSet<u64>,
}

impl Search {
    fn new(graph: &Graph, context: &Context) -> Self {
        let mut parts = vec![None; context.model.lp.rows.len()];
        let has_commodities = graph.arcs.iter().any(|arc| {
            let part = graph.nodes[arc.ends[0].min(arc.ends[1]) as usize].part;
            context.capacities[arc.col]
                .is_some_and(|it| *parts[it.row as usize].get_or_insert(part) != part)
        });
        Self {
            equation: Equation::new(context.x.len()),
            min_cut: MinCut::new(graph.nodes.len(), graph.arcs.len()),
            has_commodities,
            tried: Default::default(),
        }
    }

    /// Tries the light cuts in front of `sink`. An arc weighs what it could carry of the sink's
    /// demand.
    fn cut_off_sink(&mut self, context: &Context, view: View, sink: u32, pool: &mut Pool) {
        let weight = |arc: u32| {
            let j = view.graph.arcs[arc as usize].col;
            let share = (context.x[j] - context.bounds[j].lower) / view.demand(sink);
            context.capacities[j].map_or(share, |it| share.min(it.opening))
        };
        self.min_cut.reset();
        for _ in 0..NESTED_CUTS {
            if !self.min_cut.find(view, sink, &weight) {
                break;
            }
            self.try_set(context, view, &self.min_cut.sink_side.clone(), pool);
            self.min_cut.raise_cut(view);
        }
        self.equation.visits += std::mem::take(&mut self.min_cut.visits);
    }

    /// Tries ever larger sets around `start`. The next node is the one behind the largest flow.
    fn grow(&mut self, context: &Context, graph: &Graph, start: u32, pool: &mut Pool) {
        let mut set = vec![start];
        while set.len() <= MAX_GROWN {
            let mut views =
                [false, true].map(|is_mirrored| View { graph, is_mirrored }).into_iter();
            let with_demand =
                views.find(|view| set.iter().map(|&it| view.demand(it)).sum::<f64>() > 0.0);
            if with_demand.is_some_and(|view| self.try_set(context, view, &set, pool)) {
                return;
            }
            let arcs = set.iter().flat_map(|&node| graph.incident.get(node as usize));
            let steps = arcs.filter_map(|&arc| {
                self.equation.visits += 1;
                let graph::Arc { col, ends } = graph.arcs[arc as usize];
                let other = ends.into_iter().find(|end| *end != OUTSIDE && !set.contains(end))?;
                let noise = mix(context.salt ^ u64::from(arc)) as f64 / u64::MAX as f64;
                Some(((context.x[col] - context.bounds[col].lower) * (0.5 + noise), other))
            });
            let best = steps.max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, next)) = best.filter(|best| best.0 > AT_BOUND) else { return };
            set.push(next);
        }
    }

    /// Submits the cuts of the nodes `set`, unless they have been tried. Returns whether there is
    /// one.
    fn try_set(&mut self, context: &Context, view: View, set: &[u32], pool: &mut Pool) -> bool {
        let hash =
            set.iter().fold(0, |hash: u64, &node| hash.wrapping_add(mix(u64::from(node) + 1)));
        if !self.tried.insert(hash) {
            return false;
        }
        let mut multipliers: Vec<Entry> = set.iter().map(|&node| view.multiplier(node)).collect();
        let mut is_cut = cut_flows(&mut self.equation, context, &multipliers, pool);
        if self.has_commodities {
            multipliers.extend(self.companions(context, view, set));
            is_cut |= multipliers.len() > set.len()
                && cut_flows(&mut self.equation, context, &multipliers, pool);
        }
        is_cut
    }

    /// The balances of the other commodities that the capacities of the arcs into `set` cut off
    /// from all sources, and that lead to a sink. Each commodity is weighed by the capacity that a
    /// unit of it takes.
    fn companions(&mut self, context: &Context, view: View, set: &[u32]) -> Vec<Entry> {
        let graph = view.graph;
        let capacity = |arc: u32| context.capacities[graph.arcs[arc as usize].col];
        let arcs = set.iter().flat_map(|&node| graph.incident.get(node as usize));
        let entering = arcs.filter(|&&arc| !set.contains(&view.ends(arc)[0]));
        let mut closed: Vec<Capacity> = entering.filter_map(|&arc| capacity(arc)).collect();
        closed.sort_unstable_by_key(|it| it.row);
        let weight = |arc: u32| {
            let other = capacity(arc)?;
            let place = closed.binary_search_by_key(&other.row, |it| it.row).ok()?;
            Some(other.coefficient / closed[place].coefficient)
        };
        let is_open = |arc: u32| weight(arc).is_none();
        self.equation.visits += 2 * graph.arcs.len();

        let nodes = 0..graph.nodes.len() as u32;
        let mut is_met = vec![false; nodes.len()];
        let mut spread = |mut met: Vec<u32>, from: usize| {
            met.retain(|&node| !std::mem::replace(&mut is_met[node as usize], true));
            let mut next = 0;
            while let Some(&node) = met.get(next) {
                next += 1;
                for &arc in graph.incident.get(node as usize) {
                    let (near, far) = (view.ends(arc)[from], view.ends(arc)[1 - from]);
                    if near == node && far != OUTSIDE && !is_met[far as usize] && is_open(arc) {
                        is_met[far as usize] = true;
                        met.push(far);
                    }
                }
            }
            met
        };
        let is_fed = |&arc: &u32| view.ends(arc)[0] == OUTSIDE && is_open(arc);
        let is_source = |&node: &u32| {
            view.demand(node) < 0.0 || graph.incident.get(node as usize).iter().any(is_fed)
        };
        spread(nodes.clone().filter(is_source).collect(), 0);
        let own = graph.nodes[set[0] as usize].part;
        let is_sink =
            |&node: &u32| view.demand(node) > 0.0 && graph.nodes[node as usize].part != own;
        let cut_off = spread(nodes.filter(is_sink).collect(), 1);
        let (part, mut weights) = (|node: u32| graph.nodes[node as usize].part, HashMap::new());
        for &node in &cut_off {
            let mut arcs = graph.incident.get(node as usize).iter();
            weights.extend(arcs.find_map(|&arc| weight(arc)).map(|weight| (part(node), weight)));
        }
        let weighted = cut_off.into_iter().filter_map(|node| {
            let row = view.multiplier(node);
            Some(Entry::new(row.index(), row.value() * weights.get(&part(node))?))
        });
        weighted.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::fixture::cuts;
    use crate::mip::model::fixture::{INF, mip};

    /// Each of two commodities has one path of two arcs, and their first arcs share a capacity.
    /// With sizes of 7 and 8, they need two modules of 10 together, and one each.
    #[test]
    fn commodities_count_by_the_capacity_that_they_take() {
        let rows = [
            (0.0, [1.0, -1.0, 0.0, 0.0, 0.0], 0.0),
            (1.0, [0.0, 1.0, 0.0, 0.0, 0.0], 1.0),
            (0.0, [0.0, 0.0, 1.0, -1.0, 0.0], 0.0),
            (1.0, [0.0, 0.0, 0.0, 1.0, 0.0], 1.0),
            (-INF, [7.0, 0.0, 8.0, 0.0, -10.0], 0.0),
        ];
        let cols = std::array::from_fn(|j| (0.0, 5.0, j == 4));
        let found = cuts(&mut Network::default(), &mip([0.0, 0.0, 0.0, 0.0, 1.0], &rows, cols));
        assert_eq!(found, [[0.0, 0.0, 0.0, 0.0, -1.0, -2.0]]);
    }
}
