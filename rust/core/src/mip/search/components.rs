//! Parts of a problem that share no row are solved one by one (Gamrath and others, "Progress in
//! presolving for mixed integer programming", 2015). In one tree their sizes would multiply.

use super::{Limits, RestartState, run_nested};
use crate::mip::domain::Conflict;
use crate::mip::model::technique::COMPONENTS;
use crate::mip::model::{Ending, Goal, Model, Options};
use crate::model::Bounds;
use crate::runtime::HasWatch;
use crate::simplex::IterationCounter;

/// A part that takes more nodes than this stays in the problem, and so do all larger ones.
const NODES: u64 = 5000;

/// Solves every independent part but the largest, and returns the columns' bounds with the integer
/// columns of the solved parts fixed; `None` if that changes nothing. The nodes that this takes are
/// added to `nodes`, and leave at least one of the node limit for the main search.
pub(super) fn solve_small(
    model: &Model,
    options: &Options,
    goal: Goal,
    nodes: &mut u64,
    counter: &mut IterationCounter,
) -> Result<Option<Vec<Bounds>>, Conflict> {
    let mut parts = model.independent_parts();
    parts.retain(|part| part.cols.iter().any(|&j| model.is_decision(j)));
    parts.sort_by_key(|part| part.cols.len());
    parts.pop();
    // There, integer values that fit within the tolerances may leave the other columns no point.
    parts.retain(|part| !model.part(part).is_ill_conditioned());

    let (mut cols, own_options) = (model.lp.cols.clone(), options.for_subproblem());
    let unlimited = Limits::of(goal.for_parts(parts.len()));
    for part in parts {
        let mip = model.part(&part);
        let limits =
            Limits { nodes: NODES.min(options.node_limit.saturating_sub(*nodes + 1)), ..unlimited };
        let report = counter.measure(COMPONENTS, |counter| {
            run_nested(mip, RestartState::default(), &own_options, limits, counter)
        });
        *nodes += report.nodes;
        if report.ending != Ending::Complete {
            break;
        }
        for (j, value) in part.cols.into_iter().zip(report.incumbent.ok_or(Conflict)?.values) {
            if model.is_integer(j) {
                cols[j] = Bounds::new(value, value);
            }
        }
    }
    Ok((cols != model.lp.cols).then_some(cols))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{BINARY, INF, mip, model, with_counter};

    #[test]
    fn fixes_the_smaller_part_at_its_optimum() {
        let rows = [(-INF, [2.0, 2.0, 0.0, 0.0, 0.0], 3.0), (-INF, [0.0, 0.0, 2.0, 2.0, 2.0], 3.0)];
        let (problem, options) =
            (mip([-1.0, -2.0, -1.0, -1.0, -1.0], &rows, [BINARY; 5]), Options::default());
        let goal = Goal::new(&problem.lp, Default::default(), &options);
        let cols =
            with_counter(|counter| solve_small(&model(&problem), &options, goal, &mut 0, counter))
                .unwrap()
                .unwrap();
        assert_eq!(
            cols[..3],
            [Bounds::new(0.0, 0.0), Bounds::new(1.0, 1.0), Bounds::new(0.0, 1.0)]
        );
    }
}
