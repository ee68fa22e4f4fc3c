//! Propagation through cliques: sets of literals on binary columns of which at most one holds
//! (Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer programming problems",
//! 2000). They cost nothing until one does.

use super::{BoundLiteral, Cause, Conflict, Domain, Failure};
use crate::sparse::Lists;

#[derive(Default)]
pub(super) struct Cliques {
    members: Lists<BoundLiteral>,
    /// For each variable, its cliques of more than two, and the other members of its pairs.
    holding: Lists<u32>,
    partners: Lists<BoundLiteral>,
}

impl Cliques {
    pub fn new(variables: usize, members: Lists<BoundLiteral>) -> Self {
        let all = || (0..members.num_lists()).map(|clique| members.get(clique));
        let mut counts = vec![[0; 2]; variables];
        for clique in all() {
            clique.iter().for_each(|it| counts[it.var()][usize::from(clique.len() == 2)] += 1);
        }
        let (mut holding, mut partners) = (Lists::default(), Lists::default());
        holding.lay_out(counts.iter().map(|count| count[0]));
        partners.lay_out(counts.iter().map(|count| count[1]));
        for (id, clique) in (0..).zip(all()) {
            match *clique {
                [a, b] => [(a, b), (b, a)].into_iter().for_each(|(a, b)| partners.push(a.var(), b)),
                _ => clique.iter().for_each(|member| holding.push(member.var(), id)),
            }
        }
        Self { members, holding, partners }
    }
}

impl Domain {
    /// Takes note that `pair`, literals on two binary columns, cannot both hold. It counts from the
    /// next change of either.
    pub fn add_conflict(&mut self, [a, b]: [BoundLiteral; 2]) {
        self.cliques.partners.push(a.var(), b);
        self.cliques.partners.push(b.var(), a);
    }

    /// Rules out the literals that share a clique with that of `var`, whose bound has risen.
    #[inline]
    pub(super) fn propagate_cliques(&mut self, var: usize) -> Result<(), Conflict> {
        for k in 0..self.cliques.partners.len(var) {
            self.exclude(self.cliques.partners.get(var)[k], var)?;
        }
        self.visits += self.cliques.partners.len(var) / 2;
        for k in 0..self.cliques.holding.len(var) {
            let clique = self.cliques.holding.get(var)[k] as usize;
            self.visits += self.cliques.members.len(clique) / 2;
            for place in 0..self.cliques.members.len(clique) {
                let member = self.cliques.members.get(clique)[place];
                if member.var() != var {
                    self.exclude(member, var)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn exclude(&mut self, literal: BoundLiteral, by: usize) -> Result<(), Conflict> {
        if literal.holds(&self.lower_bounds) {
            self.failure = Failure::Clash([by as u32, literal.var() as u32]);
            return Err(Conflict);
        }
        self.raise(literal.var() ^ 1, 1.0 - literal.bound(), Cause::Clique(by as u32));
        Ok(())
    }
}
