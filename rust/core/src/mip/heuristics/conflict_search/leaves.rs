//! The check of leaves by the simplex method. Propagation alone often misses that the continuous
//! columns have no values left. The proof of that gives a clause, which rules out many other leaves
//! too (Codato and Fischetti, "Combinatorial Benders' cuts", 2006).

use super::solver::{Outcome, Solver};
use crate::mip::relaxation::{Limit, Relaxation, Verdict};
use crate::runtime::Stop;
use crate::simplex::IterationCounter;

/// Like [`Solver::search`], but ends at a leaf only if `relaxation` has its optimum there.
pub(super) fn search_checked(
    solver: &mut Solver,
    relaxation: &mut Relaxation,
    end: u64,
    counter: &mut IterationCounter,
) -> Result<Outcome, Stop> {
    while counter.work() < end {
        let outcome = solver.search(end, &mut counter.watch)?;
        if outcome != Outcome::Leaf {
            return Ok(outcome);
        }
        let leaf = solver.domain.bounds().iter().enumerate();
        leaf.filter(|&(j, _)| solver.model.is_integer(j))
            .for_each(|(j, &bounds)| relaxation.set_integer_bounds(j, bounds));
        counter.watch.spend(2 * solver.model.pass_work());
        match relaxation.solve(f64::INFINITY, Limit::Until(end), counter)? {
            Verdict::Optimal(_) => return Ok(Outcome::Leaf),
            Verdict::Cutoff => {
                let (entries, limit) = relaxation.proof(f64::INFINITY);
                solver.reject_leaf(entries, limit);
            }
            Verdict::Unfinished(_) | Verdict::Unbounded | Verdict::Failed => {
                solver.change_strategy()
            }
        }
    }
    Ok(Outcome::Unfinished)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{model, optimum, random, with_counter};
    use crate::mip::model::{Goal, Options};
    use crate::runtime::random::Random;

    #[test]
    fn reaches_a_leaf_of_a_mixed_problem_just_if_a_point_meets_the_cutoff() {
        for seed in 0..100 {
            let Some(best) = optimum(&random(seed)) else { continue };
            for (margin, expected) in [(1e-3, Outcome::Leaf), (-1e-3, Outcome::Refuted)] {
                let problem = model(&random(seed)).with_cutoff(best.objective + margin);
                let (model, options) = (model(&problem), Options::default());
                let goal = Goal::new(&problem.lp, Default::default(), &options);
                let mut relaxation = Relaxation::new(&model, None, &options, goal);
                let outcome = with_counter(|counter| {
                    let (random, watch) = (&mut Random::new(seed), &mut counter.watch);
                    let mut solver = Solver::new(&model, &[0.0; 9], random, watch);
                    search_checked(&mut solver, &mut relaxation, 1 << 30, counter)
                });
                assert!(outcome == Ok(expected), "seed {seed}");
            }
        }
    }
}
