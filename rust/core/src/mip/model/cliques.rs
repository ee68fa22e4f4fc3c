//! The clique table: sets of values of binary columns of which at most one can be taken
//! (Atamturk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer programming
//! problems", 2000). They come from the rows and from the implications that probing finds.

use super::Model;
use crate::model::tolerances::PROPAGATION_TOLERANCE;
use crate::model::{Activity, Bounds};
use crate::runtime::Watch;
use crate::runtime::memory::has_vital_room;
use crate::sparse::{Entry, Lists};

/// The memory for a clique of two literals, allowing for vectors that have just doubled their
/// capacity. Probing can find many such cliques for each nonzero.
const BYTES_FOR_A_PAIR: usize = 56;

/// The work for each member of a clique that is visited.
const VISIT_WORK: usize = 3;

/// A binary column at its upper or at its lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(u32);

impl Literal {
    pub fn new(col: usize, is_high: bool) -> Self {
        Self(2 * col as u32 + u32::from(is_high))
    }

    pub fn col(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_high(self) -> bool {
        self.0 % 2 == 1
    }

    /// A number below twice the number of columns.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The column's value when the literal is true.
    pub fn value(self, bounds: Bounds) -> f64 {
        if self.is_high() { bounds.upper } else { bounds.lower }
    }

    /// The literal's truth value, from 0 to 1, where its column has the value `x`.
    pub fn truth(self, x: f64, bounds: Bounds) -> f64 {
        if self.is_high() { x - bounds.lower } else { bounds.upper - x }
    }
}

/// The entries and the upper bound of the row that allows one literal of `clique`.
pub(crate) fn inequality(clique: &[Literal], cols: &[Bounds]) -> (Vec<Entry>, f64) {
    let sign = |literal: &Literal| if literal.is_high() { 1.0 } else { -1.0 };
    let shifts = clique.iter().map(|l| sign(l) * l.value(cols[l.col()]) - 1.0);
    (clique.iter().map(|l| Entry::new(l.col(), sign(l))).collect(), 1.0 + shifts.sum::<f64>())
}

/// The cliques of a model. Their literals refer to the model's own bounds, not to those of a node.
pub(crate) struct Cliques {
    members: Lists<Literal>,
    /// For each literal, the cliques that hold it.
    holding: Lists<u32>,
}

impl Cliques {
    pub fn new(model: &Model, conflicts: &[[Literal; 2]]) -> Self {
        let mut members = Lists::default();
        let mut terms = Vec::new();
        for (row, bounds) in model.rows.lines().zip(&model.lp.rows) {
            let terms_of_row = row.iter().map(|e| model.lp.cols[e.index()].times(e.value()));
            let slack = Activity::of(terms_of_row).slack(*bounds);
            for (sign, slack) in [(1.0, slack.upper), (-1.0, -slack.lower)] {
                if slack.is_finite() {
                    let binaries =
                        row.iter().filter(|e| model.is_binary(e.index(), model.lp.cols[e.index()]));
                    terms.clear();
                    terms.extend(binaries.map(|e| {
                        (e.value().abs(), Literal::new(e.index(), sign * e.value() > 0.0))
                    }));
                    terms.sort_by(|a, b| b.0.total_cmp(&a.0));
                    let conflicting = terms
                        .windows(2)
                        .take_while(|pair| {
                            pair[0].0 + pair[1].0
                                > slack + PROPAGATION_TOLERANCE * (1.0 + slack.abs())
                        })
                        .count();
                    if conflicting > 0 {
                        members.push_list(terms[..=conflicting].iter().map(|term| term.1));
                    }
                }
            }
        }
        if has_vital_room(conflicts.len(), BYTES_FOR_A_PAIR) {
            conflicts.iter().for_each(|&pair| members.push_list(pair));
        }
        let mut counts = vec![0; 2 * model.lp.cols.len()];
        members.pool().iter().for_each(|literal| counts[literal.index()] += 1);
        let mut holding = Lists::default();
        holding.lay_out(counts);
        for clique in 0..members.num_lists() {
            members
                .get(clique)
                .iter()
                .for_each(|literal| holding.push(literal.index(), clique as u32));
        }
        Self { members, holding }
    }

    pub fn count(&self) -> usize {
        self.members.num_lists()
    }

    pub fn members(&self, clique: u32) -> &[Literal] {
        self.members.get(clique as usize)
    }

    pub fn holding(&self, literal: Literal) -> &[u32] {
        self.holding.get(literal.index())
    }
}

/// Finds the literals that conflict with given ones.
pub(crate) struct Neighbours<'a> {
    cliques: &'a Cliques,
    /// For each literal, the last search that met it.
    seen: Vec<usize>,
    searches: usize,
    pub visits: usize,
}

impl<'a> Neighbours<'a> {
    pub fn new(cliques: &'a Cliques) -> Self {
        Self { cliques, seen: vec![0; cliques.holding.num_lists()], searches: 0, visits: 0 }
    }

    /// Advances the work clock by all visits so far.
    pub fn charge(self, watch: &mut Watch) {
        watch.spend(VISIT_WORK * self.visits);
    }

    /// The literals that conflict with all of `literals`.
    pub fn common(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let mut literals = literals.to_vec();
        literals.sort_by_key(|&literal| self.cliques.holding(literal).len());
        let mut common = Vec::new();
        self.visit(literals[0], |literal| common.push(literal));
        let members = std::collections::HashSet::<Literal>::from_iter(literals.iter().copied());
        common.retain(|literal| literals.len() == 1 || !members.contains(literal));
        for &literal in &literals[1..] {
            self.keep_neighbours(literal, &mut common);
        }
        common
    }

    /// Keeps those of `candidates` that conflict with `literal`.
    pub fn keep_neighbours(&mut self, literal: Literal, candidates: &mut Vec<Literal>) {
        if !candidates.is_empty() {
            self.visit(literal, |_| {});
            candidates.retain(|candidate| self.seen[candidate.index()] == self.searches);
        }
    }

    fn visit(&mut self, literal: Literal, mut visit: impl FnMut(Literal)) {
        self.searches += 1;
        for &clique in self.cliques.holding(literal) {
            let members = self.cliques.members(clique);
            self.visits += members.len();
            for &member in members.iter().filter(|member| member.col() != literal.col()) {
                if std::mem::replace(&mut self.seen[member.index()], self.searches) != self.searches
                {
                    visit(member);
                }
            }
        }
    }
}
