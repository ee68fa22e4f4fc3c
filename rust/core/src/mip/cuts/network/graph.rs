//! The network among a model's rows: balances in which each column stands at most twice, once as an
//! inflow and once as an outflow. The rows are taken greedily and may be negated (Bixby and Fourer,
//! "Finding embedded network rows in linear programs I. Extraction heuristics", 1988).

use crate::mip::cuts::capacities::Capacity;
use crate::mip::model::Model;
use crate::model::Bounds;
use crate::sparse::{Classes, Entry, Lists};

/// The end of an arc that stands in only one balance.
pub(super) const OUTSIDE: u32 = u32::MAX;

pub(super) struct Node {
    /// The row, with the multiplier that gives inflows the coefficient one.
    pub row: Entry,
    /// The bounds of the inflow less the outflow, with the flows measured from their lower bounds.
    pub demand: Bounds,
    /// The first node of its connected part.
    pub part: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub col: usize,
    /// Its tail and its head.
    pub ends: [u32; 2],
}

pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arc>,
    /// The arcs at each node.
    pub incident: Lists<u32>,
}

impl Graph {
    /// Takes the balances greedily: first equations, and rows that have terms of both signs.
    pub fn find(model: &Model, capacities: &[Option<Capacity>]) -> Self {
        let (rows, cols) = (&model.rows, &model.lp.cols);
        let mut is_capacity = vec![false; rows.num_lines()];
        capacities.iter().flatten().for_each(|it| is_capacity[it.row as usize] = true);
        let is_flow = |j: usize| {
            cols[j].has_lower()
                && (capacities[j].is_some() || !model.is_integer(j) || model.is_implied(j))
        };
        let is_balance = |&i: &usize| {
            let row = rows.line(i);
            let fits = |e: &Entry| e.value().abs() == row[0].value().abs() && is_flow(e.index());
            !row.is_empty() && !is_capacity[i] && row.iter().all(fits)
        };
        let mut candidates: Vec<usize> = (0..rows.num_lines()).filter(is_balance).collect();
        candidates.sort_by_cached_key(|&i| {
            let is_one_way = rows.line(i).iter().all(|e| e.value() == rows.line(i)[0].value());
            (!model.lp.rows[i].is_fixed(), is_one_way)
        });

        let mut signs = Classes::new(rows.num_lines());
        // For each column, the first balance that has it and how many do.
        let mut uses = vec![(Entry::default(), 0); cols.len()];
        candidates.retain(|&i| {
            let shared = || rows.line(i).iter().filter(|e| uses[e.index()].1 > 0);
            let differs = |e: &Entry| (e.value() > 0.0) == (uses[e.index()].0.value() > 0.0);
            let mut wanted: Vec<_> = shared()
                .map(|e| {
                    let (class, is_flipped) = signs.find(uses[e.index()].0.index());
                    (class, is_flipped != differs(e))
                })
                .collect();
            wanted.sort_unstable();
            wanted.dedup();
            let fits = shared().all(|e| uses[e.index()].1 == 1)
                && wanted.windows(2).all(|pair| pair[0].0 != pair[1].0);
            if fits {
                shared().for_each(|e| _ = signs.join(i, uses[e.index()].0.index(), differs(e)));
                for e in rows.line(i) {
                    uses[e.index()] = (Entry::new(i, e.value()), uses[e.index()].1 + 1);
                }
            }
            fits
        });
        Self::of_balances(model, &candidates, signs)
    }

    fn of_balances(model: &Model, balances: &[usize], mut signs: Classes) -> Self {
        let mut graph = Self { nodes: Vec::new(), arcs: Vec::new(), incident: Lists::default() };
        let mut arc_of = vec![None; model.lp.cols.len()];
        let mut first_node = vec![None; model.lp.rows.len()];
        for (node, &i) in (0..).zip(balances) {
            let (row, (class, is_flipped)) = (model.rows.line(i), signs.find(i));
            let factor = if is_flipped { -1.0 } else { 1.0 } / row[0].value().abs();
            let least: f64 = row.iter().map(|e| e.value() * model.lp.cols[e.index()].lower).sum();
            graph.nodes.push(Node {
                row: Entry::new(i, factor),
                demand: model.lp.rows[i].shifted(-least).times(factor),
                part: *first_node[class].get_or_insert(node),
            });
            graph.incident.push_list(row.iter().map(|e| {
                let arc = *arc_of[e.index()].get_or_insert_with(|| {
                    graph.arcs.push(Arc { col: e.index(), ends: [OUTSIDE; 2] });
                    graph.arcs.len() - 1
                });
                graph.arcs[arc].ends[usize::from(factor * e.value() > 0.0)] = node;
                arc as u32
            }));
        }
        graph
    }
}
