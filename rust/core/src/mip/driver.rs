//! Reducing and searching, again each time that the search asks for a restart (Achterberg, 2007,
//! section 10.9).

use super::reduction::{Halt, Reduction};
use super::search::{Legacy, Limits, Search};
use super::{Callback, Ending, Options, Report, components};
use crate::runtime::{Event, SearchProgress};
use crate::simplex::IterationCounter;

/// Solves a problem from what `legacy` knows of it. Heuristics do the same with smaller problems.
pub(super) fn run(
    mut reduction: Reduction,
    mut legacy: Legacy,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
    mut callback: Option<&mut dyn Callback>,
) -> Report {
    let mut reduces = options.presolve && callback.is_none();
    loop {
        let prepared = if reduces {
            let result = reduce(&mut reduction, &mut legacy, options, limits, counter);
            legacy.check_witness(options, &reduction, result != Err(Halt::Infeasible));
            result
        } else {
            counter.watch.check().map_err(Halt::from)
        };
        match prepared {
            Ok(()) => {}
            Err(Halt::Infeasible) => return without_search(legacy, options, counter),
            Err(Halt::Stopped(stop)) => {
                let bound = legacy.bound.unwrap_or(f64::NEG_INFINITY);
                return report(legacy, stop.into(), bound, counter);
            }
        }
        let model = reduction.model();
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        let search = Search::new(&model, &reduction, legacy, options, limits, counter, callback);
        let restart = match search.run() {
            Ok(report) => return report,
            Err(restart) => *restart,
        };
        reduces = restart.gains.is_some();
        if let Some((cols, cuts)) = restart.gains {
            reduction.strengthen(cols, cuts.iter().map(|cut| (&cut.entries[..], cut.bounds)));
        }
        legacy = restart.legacy;
    }
}

fn reduce(
    reduction: &mut Reduction,
    legacy: &mut Legacy,
    options: &Options,
    limits: Limits,
    counter: &mut IterationCounter,
) -> Result<(), Halt> {
    let is_inner = limits.is_inner();
    reduction.reduce(!is_inner, options, &mut counter.watch)?;
    legacy.follow(&reduction.origins);
    if !is_inner
        && options.witness.is_none()
        && let Some(cols) = components::settle_small(
            &reduction.model(),
            options,
            limits.goal,
            &mut legacy.nodes,
            counter,
        )
        .or(Err(Halt::Infeasible))?
    {
        reduction.strengthen(cols, std::iter::empty());
        reduction.reduce(true, options, &mut counter.watch)?;
        legacy.follow(&reduction.origins);
    }
    if options.report_interval.is_some() {
        let lp = reduction.lp();
        let (rows, cols, nonzeros) = (lp.rows.len(), lp.cols.len(), lp.matrix.entries().len());
        counter.watch.report(Event::Presolved { rows, cols, nonzeros });
    }
    Ok(counter.watch.check()?)
}

/// The report of a search that has no tree. Points other than the incumbent are no better than `bound`.
pub(super) fn report(
    legacy: Legacy,
    ending: Ending,
    bound: f64,
    counter: &IterationCounter,
) -> Report {
    Report {
        ending,
        bound: legacy.incumbent.iter().fold(bound, |bound, best| bound.min(best.objective)),
        incumbent: legacy.incumbent,
        iterations: counter.iterations(),
        nodes: legacy.nodes,
        scouted_rows: Vec::new(),
        witness_lost_by: legacy.witness_lost_by,
    }
}

/// The report of a problem that is settled before there is a tree.
pub(super) fn without_search(
    legacy: Legacy,
    options: &Options,
    counter: &mut IterationCounter,
) -> Report {
    if options.report_interval.is_some() {
        counter.watch.report(Event::Search(SearchProgress {
            iterations: counter.iterations(),
            incumbent: legacy.incumbent.as_ref().map(|best| best.objective),
            bound: f64::INFINITY,
            active: 0,
            fathomed: 1,
            improved: false,
        }));
    }
    report(legacy, Ending::Complete, f64::INFINITY, counter)
}
