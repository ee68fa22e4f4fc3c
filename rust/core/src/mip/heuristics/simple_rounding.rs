//! Simple rounding: each fractional column goes in a direction in which its rows have slack
//! (Achterberg, "Constraint integer programming", 2007).

use super::{Candidate, Context, Heuristic};
use crate::mip::model::Options;
use crate::runtime::Stop;

struct SimpleRounding;

pub(super) fn create(options: &Options) -> Option<Box<dyn Heuristic>> {
    options.simple_rounding.then(|| Box::new(SimpleRounding) as _)
}

impl Heuristic for SimpleRounding {
    fn run(&mut self, context: &mut Context, _: u64) -> Result<Option<Candidate>, Stop> {
        let Context { node, counter, .. } = context;
        let rounding = node.round_within_slacks(&node.x, &node.fractional, &mut counter.watch);
        let useful = rounding.filter(|it| node.objective + it.loss <= node.cutoff);
        Ok(useful.map(|it| Candidate::as_it_is(it.applied_to(&node.x))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::heuristics::fixture::proposal;
    use crate::mip::model::fixture::{INF, mip};

    #[test]
    fn rounds_away_from_the_locks_and_not_in_an_equation() {
        let with = |upper| mip([1.0, 2.0], &[(3.0, [2.0, 1.0], upper)], [(0.0, 5.0, true); 2]);
        assert_eq!(proposal(&mut SimpleRounding, &with(INF), None), Some(vec![2.0, 0.0]));
        assert_eq!(proposal(&mut SimpleRounding, &with(3.0), None), None);
    }
}
