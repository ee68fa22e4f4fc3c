//! Simple rounding: each fractional column goes in a direction in which it has no locks.

use super::{Candidate, Context, Heuristic};
use crate::mip::model::Options;
use crate::runtime::Stop;

struct SimpleRounding;

pub(super) fn create(options: &Options) -> Option<Box<dyn Heuristic>> {
    options.simple_rounding.then(|| Box::new(SimpleRounding) as _)
}

impl Heuristic for SimpleRounding {
    fn applies(&self, context: &Context) -> bool {
        context.node.fractional.iter().all(|&j| context.node.model.locks[j].contains(&0))
    }

    fn run(&mut self, context: &mut Context, _: u64) -> Result<Option<Candidate>, Stop> {
        let (model, mut x) = (&context.node.model, context.node.x.clone());
        context.counter.watch.spend(x.len());
        for &j in &context.node.fractional {
            let [down, up] = model.locks[j];
            let goes_down = down == 0 && (up > 0 || model.lp.cost[j] >= 0.0);
            x[j] = if goes_down { x[j].floor() } else { x[j].ceil() };
        }
        Ok(Some(Candidate::as_it_is(x)))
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
