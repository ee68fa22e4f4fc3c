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
use crate::model::tolerances::{FAR, SHIFTED_VALUE};
use crate::runtime::{MILLISECOND, Monitor, StopToken, Watch};
use crate::simplex::IterationCounter;

/// A search that has taken more work is not repeated in a better frame.
const MOST_REPEATED_WORK: u64 = 200 * MILLISECOND;

/// A frame is better if it makes the numbers of a solution this many times smaller.
const BETTER_FRAME_RATIO: f64 = 1e3;

/// Minimizes `mip`, whose relaxation has the optimum `root` if the caller has solved it. The frame
/// lies around the `centre`, or else around that optimum.
pub(super) fn solve(
    mip: &Mip,
    root: Option<&Root>,
    centre: Option<&[f64]>,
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
    let frame = match centre {
        Some(centre) => Frame::around(&mip.lp, centre),
        None => Frame::choose(&mip.lp, near.as_deref()),
    };
    if let Err(stop) = counter.watch.check() {
        return RestartState::default().stopped(stop, &counter);
    }

    let (earlier_iterations, earlier_work) = (counter.iterations(), counter.work());
    let mut monitor = FramedMonitor { monitor, frame: &frame };
    let mut counter = new_counter(&mut monitor, token, options);
    let mut callback = callback.map(|callback| FramedCallback::new(callback, &frame, mip));
    let (report, terms) = solve_framed(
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
    // A callback need not add its rows for the whole tree a second time.
    let may_repeat = !callback.as_ref().is_some_and(|it| it.has_added_tree_rows);
    let is_better = |x: &&Vec<f64>| {
        let is_short = work <= MOST_REPEATED_WORK;
        may_repeat
            && ((is_short && is_better_centre(mip, x, terms, callback.is_some()))
                || (callback.is_some() && has_left_origin(&frame, x)))
    };
    Report {
        better_centre: report.incumbent.as_ref().map(|it| &it.values).filter(is_better).cloned(),
        iterations: earlier_iterations + counter.iterations(),
        statistics: counter.watch.records().to_vec(),
        ..report
    }
}

/// Whether the solution `x` lies far out, and a frame around it would make the objective's `terms`,
/// and so their rounding errors, much smaller. Flows of some millions are ordinary. So is any large
/// continuous value with a callback, whose own work no clock counts.
fn is_better_centre(mip: &Mip, x: &[f64], terms: f64, has_callback: bool) -> bool {
    let is_far = |j: usize| match mip.integer[j] {
        true => x[j].abs() >= SHIFTED_VALUE,
        false => x[j].abs() >= FAR && !has_callback,
    };
    let terms_around = || mip.lp.objective_terms(&Frame::around(&mip.lp, x).enter(x));
    (0..x.len()).any(is_far) && terms > BETTER_FRAME_RATIO * terms_around()
}

/// Whether a column of the solution `x` lies far nearer to zero than to the origin of `frame`. Lazy
/// rows that have taken it there have had the tolerances of large numbers.
fn has_left_origin(frame: &Frame, x: &[f64]) -> bool {
    let mut cols = x.iter().zip(frame.origin());
    cols.any(|(value, origin)| origin.abs() >= FAR.max(BETTER_FRAME_RATIO * value.abs()))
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

/// The report, and the size of the terms by which a tree has judged its incumbent's objective, in
/// the caller's unit.
fn solve_framed(
    mut mip: Mip,
    root: Option<Root>,
    options: &Options,
    frame: &Frame,
    counter: &mut IterationCounter,
    callback: Option<&mut dyn Callback>,
) -> (Report, f64) {
    let goal = Goal::new(&mip.lp, frame.objective, options);
    let (has_root, has_callback) = (root.is_some(), callback.is_some());
    let debug_solution =
        options.debug_solution.clone().map(|x| Arc::new(DebugSolution::new(&mip, x)));
    let Opening { state, is_solved, rounding_gain } =
        opening::open(&mut mip, root, options, goal, has_callback, counter);
    let (mip, has_tree) = (Arc::new(mip), !is_solved);
    let mut report = if is_solved {
        state.into_complete_report(options, counter)
    } else {
        let mut state = RestartState { debug_solution: debug_solution.clone(), ..state };
        let limits = Limits { cutoff: options.cutoff, ..Limits::of(goal) };
        let lazy = if has_callback { &[] } else { &options.lazy_rows[..] };
        lazy_rows::search(&mip, lazy, &mut state, options, limits, counter)
            .unwrap_or_else(|| far_bounds::search(&mip, state, options, limits, counter, callback))
    };
    if has_tree && !has_callback && counter.watch.check().is_ok() {
        report.incumbent = report.incumbent.map(|best| polished(&mip, best, goal, counter));
    }
    if let Some(best) = &report.incumbent {
        report.bound = final_bound(&mip, &report, best, goal, has_tree);
    }
    report.bound -= rounding_gain;
    let searched = report.incumbent.as_ref().filter(|_| has_tree);
    let terms = searched.map_or(0.0, |best| goal.unit() * mip.lp.objective_terms(&best.values));
    report.debug_solution_lost_by = debug_solution.and_then(|it| it.lost_by(&report));
    if report.incumbent.is_none() && !has_root && report.ending == Ending::Complete {
        match lp::solve_once(Arc::unwrap_or_clone(mip).lp, counter) {
            Some((lp::Ending::Infeasible, _)) => report.ending = Ending::RelaxationInfeasible,
            Some((lp::Ending::Unbounded, _)) => report.ending = Ending::RelaxationUnbounded,
            _ => {}
        }
    }
    (report, terms)
}

/// `best` with its continuous values solved anew. Values that were found in a relaxation with cuts
/// are off by the cuts' safety margins.
fn polished(mip: &Mip, best: Incumbent, goal: Goal, counter: &mut IterationCounter) -> Incumbent {
    let leeway = goal.leeway(&mip.lp, &best);
    let point = mip.integer.contains(&false).then(|| mip.complete(&best.values, counter)).flatten();
    point.filter(|point| point.objective <= best.objective + leeway).unwrap_or(best)
}

/// The bound to report beside `best`. The nodes that a tolerance has pruned may hold better points.
fn final_bound(mip: &Mip, report: &Report, best: &Incumbent, goal: Goal, has_tree: bool) -> f64 {
    let tolerance = if has_tree { goal.visible_tolerance(&mip.lp, best) } else { 0.0 };
    let uncertainty = goal.uncertainty(&mip.lp, best).max(tolerance);
    let grid = Grid::of(&mip.lp, &mip.integer).filter(|_| uncertainty > 0.0);
    let pruned = best.objective - uncertainty;
    let pruned = grid.map_or(pruned, |grid| grid.round_up(pruned).min(best.objective));
    if report.ending == Ending::Complete { pruned } else { pruned.min(report.bound) }
}
