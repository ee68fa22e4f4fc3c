//! The tree search.
//!
//! | part | holds | changed by |
//! |---|---|---|
//! | [`Instance`] | the reduced problem and the options | nobody; a restart makes a new one |
//! | [`SharedState`] | what all workers know | the coordinator, between rounds |
//! | [`Worker`] | a node's domain and relaxation, its subtrees, its techniques | itself |
//! | [`Coordinator`] | the shared state, the limits, the decision to restart | the merge of a round |
//!
//! A lone worker hands its outbox to the coordinator after each node. Several workers form a
//! [`team`], whose outboxes are merged in a fixed order after each *round* of counted work.

mod callback;
mod components;
mod coordinator;
mod debug_solution;
mod host;
mod instance;
mod restart;
pub(crate) mod second_opinion;
mod shared;
pub(crate) mod start;
mod status;
mod team;
mod tree;
mod worker;

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::mip::model::technique::{COMPONENTS, RESTARTS};
use crate::mip::model::{Mip, Options, Report};
use crate::mip::presolve::{Halt, Reduction};
use crate::runtime::Event;
use crate::simplex::IterationCounter;
pub use callback::{Callback, NodeSolution, Reason, Reply, Visit};
use coordinator::{Coordinator, Verdict};
pub(crate) use debug_solution::DebugSolution;
use host::Host;
use instance::Instance;
pub(crate) use instance::Limits;
use restart::Restart;
pub(crate) use restart::RestartState;
use shared::SharedState;
pub use tree::{NodeId, Tree};
use worker::Worker;

/// Setting up a search counts as this much work, plus that of this many passes over its problem.
const SETUP_WORK: usize = 50_000;
const SETUP_PASSES: usize = 10;

/// Presolves and searches from `state`, and again after each restart (Achterberg, 2007, section
/// 10.9).
pub(crate) fn run(
    mut reduction: Reduction,
    mut state: RestartState,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
    mut callback: Option<&mut dyn Callback>,
) -> Report {
    let has_callback = callback.is_some();
    let presolves = options.presolve && !has_callback;
    reduction.priorities.clone_from(&options.priorities);
    loop {
        let prepared = match presolves {
            true => presolve(&mut reduction, &mut state, options, limits, counter),
            false => counter.watch.check().map_err(Halt::from),
        };
        match prepared {
            Ok(()) => {}
            Err(Halt::Infeasible) => return state.into_complete_report(options, counter),
            Err(Halt::Stopped(stop)) => return state.stopped(stop, counter),
        }
        let instance = Arc::new(Instance::new(reduction, options, limits, has_callback, &state));
        counter.watch.spend(SETUP_WORK + SETUP_PASSES * instance.model.pass_work());
        if let Some(debug_solution) = &state.debug_solution {
            debug_solution.follow(&instance, state.incumbent.as_ref(), &mut counter.watch);
        }
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        let restart = match search_tree(&instance, state, counter, callback) {
            ControlFlow::Break(report) => return report,
            ControlFlow::Continue(restart) => restart,
        };
        reduction = Arc::into_inner(instance).expect("the workers have ended").reduction;
        reduction.strengthen(restart.bounds, std::iter::empty());
        state = restart.state;
    }
}

/// Searches one tree, until the search ends or a restart is due.
fn search_tree(
    instance: &Arc<Instance>,
    state: RestartState,
    counter: &mut IterationCounter,
    callback: Option<&mut dyn Callback>,
) -> ControlFlow<Report, Restart> {
    let RestartState { bound, nodes, .. } = state;
    let incumbent = state.incumbent.clone();
    let mut worker = match Worker::for_root(instance, state, &mut counter.watch) {
        Ok(worker) => worker,
        Err(stop) => {
            let known = RestartState { incumbent, bound, nodes, ..RestartState::default() };
            return ControlFlow::Break(known.stopped(stop, counter));
        }
    };
    let coordinator =
        Coordinator::new(instance, SharedState::new(instance, worker.incumbent(), nodes));
    let callback = callback.map(|callback| callback as &mut dyn Callback);
    let mut host = Host::new(counter, callback, coordinator, &instance.options);
    let (coordinator, verdict) = worker.lead(&mut host);
    let status = coordinator.status();
    if let Some(best) = &coordinator.shared.incumbent {
        host.report_if_better(instance, &best.point, &status);
    }
    match verdict {
        Verdict::End(ending) => {
            host.report(&status, false);
            let report = coordinator.into_report(ending, host.counter);
            ControlFlow::Break(Report { pool: worker.earlier_points().rev().collect(), ..report })
        }
        Verdict::Restart => {
            host.counter.watch.count(RESTARTS, |record| record.calls += 1);
            ControlFlow::Continue(coordinator.into_restart(worker.into_learned()))
        }
    }
}

/// Searches `mip` as a step of another search. `options` are those for subproblems.
fn run_nested(
    mip: Mip,
    state: RestartState,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
) -> Report {
    run(Reduction::none(Arc::new(mip)), state, options, limits, counter, None)
}

/// Reduces the problem, solves its small independent parts, and maps `state` to the reduced
/// problem.
fn presolve(
    reduction: &mut Reduction,
    state: &mut RestartState,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
) -> Result<(), Halt> {
    let is_outermost = !limits.is_nested();
    reduction.reduce(
        is_outermost,
        (state.effort.total(), limits.of_step(counter.work())),
        options,
        &mut counter.watch,
    )?;
    state.follow(reduction);
    if is_outermost && options.allows(COMPONENTS) {
        let solved = components::solve_small(
            &reduction.model(),
            options,
            limits.goal,
            &mut state.nodes,
            counter,
        );
        if let Some(cols) = solved.or(Err(Halt::Infeasible))? {
            reduction.strengthen(cols, std::iter::empty());
            reduction.reduce(true, (0, u64::MAX), options, &mut counter.watch)?;
            state.follow(reduction);
        }
    }
    if options.report_interval.is_some() {
        counter.watch.report(Event::Presolved(reduction.lp().dimensions()));
    }
    Ok(counter.watch.check()?)
}
