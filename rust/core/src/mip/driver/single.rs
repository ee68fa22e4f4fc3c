//! One search from end to end: a frame in which its numbers are small, what can be solved without a
//! tree, the search itself, and the polish of its answer.

use std::sync::Arc;

use super::framed::{self, FramedCallback};
use super::opening::{self, Opening};
use super::{far_bounds, lazy_rows};
use crate::lp;
use crate::mip::model::technique::{CRITICAL_PATH, PRESOLVE};
use crate::mip::model::{Ending, Goal, Grid, Incumbent, Mip, Options, Report, Root};
use crate::mip::search::{Callback, DebugSolution, Limits, RestartState};
use crate::model::frame::{Frame, FramedMonitor};
use crate::model::sum::largest;
use crate::model::tolerances::ROUNDED_OBJECTIVE_FACTOR;
use crate::runtime::{Monitor, StopToken, Watch};
use crate::simplex::IterationCounter;

/// Minimizes `mip`, whose relaxation has the optimum `root` if the caller has solved it.
pub(super) fn solve(
    mip: &Mip,
    root: Option<&Root>,
    options: &Options,
    monitor: &mut dyn Monitor,
    callback: Option<&mut dyn Callback>,
) -> Report {
    let token = StopToken::new(options.time_limit);
    let mut counter = new_counter(monitor, token.clone(), options);
    let own_root =
        (root.is_none() && callback.is_none()).then(|| opening::root_for_frame(mip, &mut counter));
    let root = root.or(own_root.as_ref().and_then(Option::as_ref));
    let near = root.map(|root| framed::likely_point(mip, root, callback.is_some()));
    let frame = Frame::choose(&mip.lp, near.as_deref());
    if let Err(stop) = counter.watch.check() {
        return RestartState::default().stopped(stop, &counter);
    }

    let (earlier_iterations, earlier_work) = (counter.iterations(), counter.work());
    let mut monitor = FramedMonitor { monitor, frame: &frame };
    let mut counter = new_counter(&mut monitor, token, options);
    let mut callback = callback.map(|callback| FramedCallback::new(callback, &frame, mip));
    let report = solve_framed(
        framed::problem(mip, &frame),
        root.map(|root| Root {
            basis: root.basis.clone(),
            values: frame.enter(&root.values),
            duals: root.duals.iter().map(|dual| dual / frame.objective.unit).collect(),
        }),
        &Options {
            presolve: options.presolve && options.allows(PRESOLVE),
            ..framed::options(options, &frame)
        },
        &frame,
        &mut counter,
        callback.as_mut().map(|callback| callback as &mut dyn Callback),
    );
    let reach = report.incumbent.as_ref().map_or(0.0, |it| largest(&it.values));
    let mut report = framed::leave_report(report, &frame);
    // A solution far from the frame's origin has had the tolerances of large numbers there.
    if let Some(best) = report.incumbent.as_mut().filter(|_| callback.is_none())
        && largest(&best.values) < reach
        && mip.check_feasible(&best.values).is_none()
        && let Some(point) = mip.complete(&best.values, &mut counter)
    {
        (report.bound, *best) = (report.bound.min(point.objective), point);
    }
    let (work, time) = (earlier_work + counter.work(), counter.watch.elapsed());
    counter.watch.count(CRITICAL_PATH, |it| (it.calls, it.work, it.time) = (1, work, time));
    Report {
        iterations: earlier_iterations + counter.iterations(),
        statistics: counter.watch.records().to_vec(),
        ..report
    }
}

pub(super) fn new_counter<'a>(
    monitor: &'a mut dyn Monitor,
    token: StopToken,
    options: &Options,
) -> IterationCounter<'a> {
    IterationCounter::new(
        Watch::joining(monitor, token).with_threads(options.threads),
        u64::MAX,
        None,
    )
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
    let debug_solution =
        options.debug_solution.clone().map(|x| Arc::new(DebugSolution::new(&mip, x)));
    let opening = opening::open(&mut mip, root, options, goal, has_callback, counter);
    let (mip, needs_polish) = (Arc::new(mip), matches!(opening, Opening::Open(_)) && !has_callback);
    let mut report = match opening {
        Opening::Solved(state) => state.into_complete_report(options, counter),
        Opening::Open(state) => {
            let mut state = RestartState { debug_solution: debug_solution.clone(), ..state };
            let limits = Limits { cutoff: options.cutoff, ..Limits::of(goal) };
            let lazy = if has_callback { &[] } else { &options.lazy_rows[..] };
            lazy_rows::search(&mip, lazy, &mut state, options, limits, counter).unwrap_or_else(
                || far_bounds::search(&mip, state, options, limits, counter, callback),
            )
        }
    };
    if needs_polish && counter.watch.check().is_ok() {
        report.incumbent = report.incumbent.map(|best| polished(&mip, best, goal, counter));
    }
    if let Some(best) = &report.incumbent {
        report.bound = final_bound(&mip, &report, best, goal);
    }
    report.debug_solution_lost_by = debug_solution.and_then(|it| it.lost_by(&report));
    if report.incumbent.is_none() && !has_root && report.ending == Ending::Complete {
        match lp::solve_once(Arc::unwrap_or_clone(mip).lp, counter) {
            Some((lp::Ending::Infeasible, _)) => report.ending = Ending::RelaxationInfeasible,
            Some((lp::Ending::Unbounded, _)) => report.ending = Ending::RelaxationUnbounded,
            _ => {}
        }
    }
    report
}

/// `best` with its continuous values solved anew. Values that were found in a relaxation with cuts
/// are off by the cuts' safety margins.
fn polished(mip: &Mip, best: Incumbent, goal: Goal, counter: &mut IterationCounter) -> Incumbent {
    let leeway =
        ROUNDED_OBJECTIVE_FACTOR * goal.own_tolerance(mip.lp.objective_terms(&best.values));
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
