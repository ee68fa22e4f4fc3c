//! The tree search.
//!
//! | part | holds | changed by |
//! |---|---|---|
//! | [`Instance`] | the reduced problem and the options | nobody; a restart makes a new one |
//! | [`SharedState`](shared::SharedState) | what all workers know | the coordinator, between rounds |
//! | [`Worker`](worker::Worker) | a node's domain and relaxation, its subtrees, its techniques | itself |
//! | [`Coordinator`] | the shared state, the limits, the decision to restart, the log | the calling thread |
//!
//! The coordinator hands out each [`Task`](task::Task). In a *round* every worker reads the shared
//! state, works, and fills its outbox; then the coordinator merges the outboxes in a fixed order.

mod callback;
mod components;
mod coordinator;
mod debug_solution;
mod host;
mod instance;
mod pool;
mod restart;
pub(crate) mod second_opinion;
mod shared;
pub(crate) mod start;
mod status;
mod task;
mod tree;
mod worker;

use std::sync::Arc;

use crate::mip::model::technique::COMPONENTS;
use crate::mip::model::{Mip, Options, Report};
use crate::mip::presolve::{Halt, Reduction};
use crate::runtime::Event;
use crate::simplex::IterationCounter;
pub use callback::{Callback, NodeSolution, Reason, Reply, Visit};
use coordinator::{Coordinator, Outcome};
pub(crate) use debug_solution::DebugSolution;
use host::Host;
use instance::Instance;
pub(crate) use instance::Limits;
pub(crate) use restart::RestartState;
pub use tree::{NodeId, Tree};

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
        let known = RestartState {
            incumbent: state.incumbent.clone(),
            bound: state.bound,
            nodes: state.nodes,
            ..RestartState::default()
        };
        let coordinator = match Coordinator::new(&instance, state, &mut counter.watch) {
            Ok(coordinator) => coordinator,
            Err(stop) => return known.stopped(stop, counter),
        };
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        let mut host = Host::new(counter, callback, options);
        let restart = match coordinator.run(&mut host) {
            Outcome::Finished(report) => return report,
            Outcome::Restart(restart) => *restart,
        };
        reduction = Arc::into_inner(instance).expect("the workers have ended").reduction;
        reduction.strengthen(restart.bounds, std::iter::empty());
        state = restart.state;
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

/// A worker may move to another thread, and all threads may read the instance and the shared state.
const _: fn() = || {
    fn is_send<T: Send>() {}
    fn is_sync<T: Sync>() {}
    is_send::<worker::Worker>();
    is_sync::<Instance>();
    is_sync::<shared::SharedState>();
};
