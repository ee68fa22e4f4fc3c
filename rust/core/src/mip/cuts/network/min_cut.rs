//! Minimum cuts between the sources of a network and one sink, by shortest augmenting paths
//! (Edmonds and Karp, 1972). Raising the arcs of a cut gives the next, *nested* one (Koch and
//! Martin, "Solving Steiner tree problems in graphs to optimality", 1998).

use super::View;
use super::graph::OUTSIDE;
use crate::model::tolerances::AT_BOUND;

/// The sink needs a weight of one, so a cut with less than this weight is *light*: it may give a
/// violated inequality.
const LIGHT_WEIGHT: f64 = 0.99;

pub(super) struct MinCut {
    /// For each arc, the flow and the sink that it belongs to.
    flows: Vec<(f64, u32)>,
    /// For each arc, the last sink for which it has been given a weight of one.
    raised: Vec<u32>,
    /// For each node, the last search that has reached it, and the arc by which it did.
    reached: Vec<(u32, u32)>,
    searches: u32,
    sinks: u32,
    total: f64,
    /// The nodes from which the sink can still be reached.
    pub sink_side: Vec<u32>,
    pub visits: usize,
}

impl MinCut {
    pub fn new(nodes: usize, arcs: usize) -> Self {
        let (searches, sinks, total, sink_side, visits) = Default::default();
        let (flows, raised, reached) = (vec![(0.0, 0); arcs], vec![0; arcs], vec![(0, 0); nodes]);
        Self { flows, raised, reached, searches, sinks, total, sink_side, visits }
    }

    /// Forgets the flow, for a new sink.
    pub fn reset(&mut self) {
        (self.sinks, self.total) = (self.sinks + 1, 0.0);
    }

    /// Augments the flow to `sink` under `weight`. Returns whether the maximum flow ends at a light
    /// cut.
    pub fn find(&mut self, view: View, sink: u32, weight: &impl Fn(u32) -> f64) -> bool {
        while self.total < LIGHT_WEIGHT {
            let Some(first) = self.search(view, sink, weight) else { return true };
            let mut path = vec![first];
            loop {
                let (arc, is_forward) = path[path.len() - 1];
                let node = view.ends(arc)[usize::from(is_forward)];
                if node == sink {
                    break;
                }
                let next = self.reached[node as usize].1;
                path.push((next, view.ends(next)[0] == node));
            }
            let residuals = path.iter().map(|&(arc, way)| self.residual(arc, way, weight));
            let amount = residuals.fold(1.0, f64::min);
            for (arc, is_forward) in path {
                let change = if is_forward { amount } else { -amount };
                self.flows[arc as usize] = (self.flow(arc) + change, self.sinks);
            }
            self.total += amount;
        }
        false
    }

    /// Gives the arcs of the latest cut a weight of one, so that the next cut has none of them.
    pub fn raise_cut(&mut self, view: View) {
        for &node in &self.sink_side {
            for &arc in view.graph.incident.get(node as usize) {
                let [tail, head] = view.ends(arc);
                let is_inside =
                    self.reached.get(tail as usize).is_some_and(|it| it.0 == self.searches);
                if head == node && !is_inside {
                    self.raised[arc as usize] = self.sinks;
                }
            }
        }
    }

    fn flow(&self, arc: u32) -> f64 {
        let (flow, sink) = self.flows[arc as usize];
        if sink == self.sinks { flow } else { 0.0 }
    }

    fn residual(&self, arc: u32, is_forward: bool, weight: &impl Fn(u32) -> f64) -> f64 {
        match is_forward {
            false => self.flow(arc),
            true if self.raised[arc as usize] == self.sinks => 1.0 - self.flow(arc),
            true => weight(arc) - self.flow(arc),
        }
    }

    /// Searches backward from `sink`. Returns the first arc of a path from a source, with whether
    /// the path takes it forward.
    fn search(
        &mut self,
        view: View,
        sink: u32,
        weight: &impl Fn(u32) -> f64,
    ) -> Option<(u32, bool)> {
        self.searches += 1;
        self.sink_side.clear();
        self.sink_side.push(sink);
        self.reached[sink as usize].0 = self.searches;
        let mut next = 0;
        while let Some(&node) = self.sink_side.get(next) {
            next += 1;
            self.visits += view.graph.incident.len(node as usize);
            for &arc in view.graph.incident.get(node as usize) {
                let [tail, head] = view.ends(arc);
                let (other, is_forward) = if head == node { (tail, true) } else { (head, false) };
                let is_new = other == OUTSIDE || self.reached[other as usize].0 != self.searches;
                if is_new && self.residual(arc, is_forward, weight) > AT_BOUND {
                    if other == OUTSIDE || view.demand(other) < 0.0 {
                        return Some((arc, is_forward));
                    }
                    self.reached[other as usize] = (self.searches, arc);
                    self.sink_side.push(other);
                }
            }
        }
        None
    }
}
