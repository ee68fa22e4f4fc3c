//! Reducing and searching, again each time that the search asks for a restart (Achterberg, 2007,
//! section 10.9).

use super::reduction::Reduction;
use super::search::{Legacy, Limits, Search};
use super::{Callback, Ending, Options, Report, components};
use crate::monitor::{Event, SearchProgress, Stop};
use crate::simplex::Pace;

/// Solves a problem from what `legacy` knows of it. Heuristics do the same with smaller problems.
pub(super) fn run(
    mut reduction: Reduction,
    mut legacy: Legacy,
    options: &Options,
    limits: Limits,
    pace: &mut Pace,
    mut callback: Option<&mut dyn Callback>,
) -> Report {
    let mut reduces = options.presolve && callback.is_none();
    loop {
        if reduces {
            let is_feasible = reduce(&mut reduction, &mut legacy, options, limits, pace).is_some();
            legacy.check_witness(options, &reduction, is_feasible);
            if !is_feasible {
                return without_search(legacy, options, pace);
            }
        }
        if let Err(stop) = pace.watch.check() {
            return stopped(stop, legacy, pace);
        }
        let model = reduction.model();
        let callback = callback.as_mut().map(|callback| &mut **callback as &mut dyn Callback);
        let search = Search::new(&model, &reduction, legacy, options, limits, pace, callback);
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

/// Returns `None` if no point is left that beats the incumbent.
fn reduce(
    reduction: &mut Reduction,
    legacy: &mut Legacy,
    options: &Options,
    limits: Limits,
    pace: &mut Pace,
) -> Option<()> {
    let is_inner = limits.is_inner();
    reduction.reduce(!is_inner, options, &mut pace.watch)?;
    legacy.follow(&reduction.origins);
    if !is_inner
        && options.witness.is_none()
        && pace.watch.check().is_ok()
        && let Some(cols) = components::settle_small(&reduction.model(), options, pace).ok()?
    {
        reduction.strengthen(cols, std::iter::empty());
        reduction.reduce(true, options, &mut pace.watch)?;
        legacy.follow(&reduction.origins);
    }
    if options.report_interval.is_some() {
        let lp = reduction.lp();
        let (rows, cols, nonzeros) = (lp.rows.len(), lp.cols.len(), lp.matrix.entries().len());
        pace.watch.report(Event::Presolved { rows, cols, nonzeros });
    }
    Some(())
}

/// The report of a search that is stopped while it has no tree.
fn stopped(stop: Stop, legacy: Legacy, pace: &Pace) -> Report {
    let objective = legacy.incumbent.as_ref().map_or(f64::INFINITY, |best| best.objective);
    Report {
        ending: stop.into(),
        bound: legacy.bound.map_or(f64::NEG_INFINITY, |bound| bound.min(objective)),
        incumbent: legacy.incumbent,
        iterations: pace.iterations(),
        nodes: legacy.nodes,
        witness_lost_by: legacy.witness_lost_by,
    }
}

/// The report of a problem that is settled before there is a tree.
pub(super) fn without_search(legacy: Legacy, options: &Options, pace: &mut Pace) -> Report {
    let objective = legacy.incumbent.as_ref().map(|incumbent| incumbent.objective);
    if options.report_interval.is_some() {
        pace.watch.report(Event::Search(SearchProgress {
            iterations: pace.iterations(),
            incumbent: objective,
            bound: f64::INFINITY,
            active: 0,
            fathomed: 1,
            improved: false,
        }));
    }
    Report {
        ending: Ending::Complete,
        incumbent: legacy.incumbent,
        bound: objective.unwrap_or(f64::INFINITY),
        iterations: pace.iterations(),
        nodes: legacy.nodes,
        witness_lost_by: legacy.witness_lost_by,
    }
}
