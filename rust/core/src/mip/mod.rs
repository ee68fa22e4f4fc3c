//! Branch and cut for mixed-integer programs (Achterberg, "Constraint integer programming", 2007).
//!
//! [`solve`] moves the problem into a frame with modest numbers, reduces it and hands it to a
//! `Search`, which owns the [`Tree`], the `Domain` of bounds and the linear `Relaxation`. Cuts,
//! heuristics and branching rules are one file each in their folders. Whatever finds a point, it counts
//! only once [`Mip::admit`] has taken it in the unreduced data.

mod branching;
mod callback;
mod cliques;
mod components;
mod cuts;
mod domain;
mod doubt;
mod driver;
mod far_bounds;
mod framed;
mod goal;
mod heuristics;
mod lattice;
mod model;
mod opening;
mod probing;
mod problem;
mod reduction;
mod relaxation;
mod request;
mod search;
mod second_opinion;
mod squaring;
mod start;
mod symmetry;
mod tree;

use crate::lp;
use crate::model::frame::{Frame, FramedMonitor};
use crate::runtime::{Monitor, Watch};
use crate::simplex::IterationCounter;
pub use callback::{Callback, NodeSolution, Origin, Reason, Reply, Row, Side, Visit};
use framed::FramedCallback;
use goal::{DISAGREEMENT, Goal, Grid};
use model::Model;
use opening::Opening;
pub use problem::Mip;
pub use request::{
    Branching, CutKind, Ending, Incumbent, Options, Propagation, Report, Root, Selection,
};
use search::Limits;
pub use tree::{NodeId, Tree};

/// The distance between an incumbent's objective and a bound, relative to the former.
pub fn relative_gap(incumbent: f64, bound: f64) -> f64 {
    (incumbent - bound).abs() / (incumbent.abs() + f64::EPSILON)
}

/// Minimizes `mip`, whose relaxation has the optimum `root` if the caller has solved it.
pub fn solve(
    mip: &Mip,
    root: Option<&Root>,
    options: &Options,
    monitor: &mut dyn Monitor,
    callback: Option<&mut dyn Callback>,
) -> Report {
    let mut counter =
        IterationCounter::new(Watch::new(monitor, options.time_limit), u64::MAX, None);
    let own_root =
        (root.is_none() && callback.is_none()).then(|| opening::root_for_frame(mip, &mut counter));
    let root = root.or(own_root.as_ref().and_then(Option::as_ref));
    let near = root.map(|root| framed::likely_point(mip, root, callback.is_some()));
    let frame = Frame::choose(&mip.lp, near.as_deref());

    let time_left = options.time_limit.map(|limit| limit.saturating_sub(counter.watch.elapsed()));
    let (earlier, stop) = (counter.iterations(), counter.watch.check());
    let mut monitor = FramedMonitor { monitor, frame: &frame };
    let mut counter = IterationCounter::new(Watch::new(&mut monitor, time_left), u64::MAX, None);
    if let Err(stop) = stop {
        return driver::report(Default::default(), stop.into(), f64::NEG_INFINITY, &counter);
    }
    let mut callback = callback.map(|callback| FramedCallback::new(callback, &frame, mip));
    let report = solve_framed(
        framed::problem(mip, &frame),
        root.map(|root| Root { basis: root.basis.clone(), values: frame.enter(&root.values) }),
        &framed::options(options, &frame),
        &frame,
        &mut counter,
        callback.as_mut().map(|callback| callback as &mut dyn Callback),
    );
    let incumbent = report.incumbent.as_ref().map(|point| framed::leave(point, &frame));
    let bound = frame.objective.to_caller(report.bound);
    let is_met = report.incumbent.as_ref().is_some_and(|point| point.objective == report.bound);
    let bound = incumbent
        .as_ref()
        .map_or(bound, |point| if is_met { point.objective } else { bound.min(point.objective) });
    Report { incumbent, bound, iterations: earlier + counter.iterations(), ..report }
}

fn solve_framed(
    mut mip: Mip,
    root: Option<Root>,
    options: &Options,
    frame: &Frame,
    counter: &mut IterationCounter,
    callback: Option<&mut dyn Callback>,
) -> Report {
    let goal = Goal::new(&mip.lp, frame.objective, options);
    let (has_root, has_callback) = (root.is_some(), callback.is_some());
    let opening = opening::open(&mut mip, root, options, goal, has_callback, counter);
    let needs_polish = matches!(opening, Opening::Open(_)) && !has_callback;
    let mut report = match opening {
        Opening::Settled(legacy) => driver::without_search(legacy, options, counter),
        Opening::Open(legacy) => {
            far_bounds::search(&mip, legacy, options, Limits::of(goal), counter, callback)
        }
    };
    if needs_polish && counter.watch.check().is_ok() {
        report.incumbent = report.incumbent.map(|best| polished(&mip, best, goal, counter));
    }
    if let Some(best) = &report.incumbent {
        report.bound = final_bound(&mip, &report, best, goal);
    } else if !has_root && report.ending == Ending::Complete {
        match lp::solve_once(mip.lp, counter) {
            Some((lp::Ending::Infeasible, _)) => report.ending = Ending::RelaxationInfeasible,
            Some((lp::Ending::Unbounded, _)) => report.ending = Ending::RelaxationUnbounded,
            _ => {}
        }
    }
    report
}

/// `best` with its continuous values solved anew. Those found under cuts carry their safety margins.
fn polished(mip: &Mip, best: Incumbent, goal: Goal, counter: &mut IterationCounter) -> Incumbent {
    let leeway = DISAGREEMENT * goal.own_tolerance(mip.lp.objective_terms(&best.values));
    let point = mip.integer.contains(&false).then(|| mip.complete(&best.values, counter)).flatten();
    point.filter(|point| point.objective <= best.objective + leeway).unwrap_or(best)
}

/// The bound to report beside `best`. The nodes that a tolerance has pruned may hold better points.
fn final_bound(mip: &Mip, report: &Report, best: &Incumbent, goal: Goal) -> f64 {
    let uncertainty = goal.uncertainty(&mip.lp, best);
    let grid = Grid::of(&mip.lp, &mip.integer).filter(|_| uncertainty > 0.0);
    let pruned = best.objective - uncertainty;
    let pruned = grid.map_or(pruned, |grid| grid.round_up(pruned).min(best.objective));
    if report.ending == Ending::Complete { pruned } else { pruned.min(report.bound) }
}
