//! A problem's features, in the tuples of `glprs._base.features`.
//!
//! Rows and columns inside the tuples count from 0. The routines check them before they come here,
//! so the refusals here are for damaged pickles.

use std::collections::BTreeMap;

use glprs_core::model::{Bounds, Indicator, Sos};
use glprs_core::problem::{
    Axis, EditError, FeatureKind, Features, Function, MAX_LINES, Name, NamedIndicator, NamedSos,
    Objective, Problem, Rank,
};
use glprs_core::sparse::Entry;
use pyo3::prelude::*;

use crate::arguments::{self, Arg, Ordinal, integer, position, real};
use crate::error::{refusal, wrong_object, wrong_value};
use crate::export::{Export, Fields};
use crate::handle::Handle;

crate::exports!(
    export_features,
    add_features,
    remove_features,
    feature_counts,
    check_name,
    is_mip,
    convex_costs,
    sos,
    indicator,
    further_objective,
    rank,
    set_rank,
    threshold,
    set_semi,
    priority,
    set_priority,
    is_lazy,
    set_lazy,
);

const KINDS: [FeatureKind; 3] = [FeatureKind::Set, FeatureKind::Indicator, FeatureKind::Objective];

type Text = Option<String>;
type RankFields = (i32, f64, f64, f64);
type FunctionFields = (usize, Option<usize>, Vec<usize>);
type SosFields = (u8, Vec<usize>, Vec<f64>, Text, Option<FunctionFields>);
type IndicatorFields = (usize, u8, Vec<usize>, Vec<f64>, f64, f64, Text);
type ObjectiveFields = (Vec<usize>, Vec<f64>, RankFields, f64, Text);

fn text(name: &Option<Name>) -> Text {
    name.as_ref().map(|name| name.as_str().to_owned())
}

fn apart(entries: &[Entry]) -> (Vec<usize>, Vec<f64>) {
    entries.iter().map(|e| (e.index(), e.value())).unzip()
}

fn rank_fields(it: Rank) -> RankFields {
    (it.priority, it.weight, it.absolute_tolerance, it.relative_tolerance)
}

fn sos_fields(it: &NamedSos) -> SosFields {
    let (cols, weights) = apart(&it.set.members);
    let function = it.function.as_ref().map(|it| (it.argument, it.value, it.rows.clone()));
    (it.set.width, cols, weights, text(&it.name), function)
}

fn indicator_fields(NamedIndicator { name, indicator: it }: &NamedIndicator) -> IndicatorFields {
    let (cols, values) = apart(&it.entries);
    (it.col, it.value.into(), cols, values, it.bounds.lower, it.bounds.upper, text(name))
}

fn objective_fields(it: &Objective) -> ObjectiveFields {
    let (cols, values) = apart(&it.entries);
    (cols, values, rank_fields(it.rank), it.constant, text(&it.name))
}

#[pyfunction]
fn export_features<'py>(p: Arg<'_, 'py>) -> Fields<'py> {
    Export::run(p, |export| {
        let all = export.problem.features();
        export.field("sets", Vec::from_iter(all.sets.iter().map(sos_fields)))?;
        export.field("indicators", Vec::from_iter(all.indicators.iter().map(indicator_fields)))?;
        export.field("objectives", Vec::from_iter(all.objectives.iter().map(objective_fields)))?;
        export.field("rank", rank_fields(all.rank.unwrap_or_default()))?;
        export.field("thresholds", all.thresholds)?;
        export.field("priorities", all.priorities)?;
        export.field("lazy_rows", Vec::from_iter(all.lazy_rows))
    })
}

/// The fields of a `glprs._base.features.Features`.
#[derive(FromPyObject)]
pub struct Given {
    sets: Vec<SosFields>,
    indicators: Vec<IndicatorFields>,
    objectives: Vec<ObjectiveFields>,
    rank: RankFields,
    thresholds: BTreeMap<usize, f64>,
    priorities: BTreeMap<usize, i32>,
    lazy_rows: Vec<usize>,
}

fn named(text: Text) -> Result<Option<Name>, EditError> {
    Name::new(&text.unwrap_or_default())
}

fn together(cols: Vec<usize>, values: Vec<f64>) -> Result<Vec<Entry>, EditError> {
    let fit = cols.len() == values.len() && cols.iter().all(|&j| j < MAX_LINES);
    let entries = || cols.into_iter().zip(values).map(|(j, value)| Entry::new(j, value)).collect();
    fit.then(entries).ok_or(EditError::Shape)
}

fn ranked((priority, weight, absolute_tolerance, relative_tolerance): RankFields) -> Rank {
    Rank { priority, weight, absolute_tolerance, relative_tolerance }
}

impl Given {
    /// Adds these features to `problem`, all or none.
    pub fn add_to(self, problem: &mut Problem) -> PyResult<()> {
        self.converted().and_then(|more| problem.add_features(more)).map_err(refusal)
    }

    fn converted(self) -> Result<Features, EditError> {
        let set = |(width, cols, weights, name, function): SosFields| {
            let function =
                function.map(|(argument, value, rows)| Function { argument, value, rows });
            let set = Sos { width, members: together(cols, weights)? };
            Ok(NamedSos { name: named(name)?, set, function })
        };
        let indicator = |(col, value, cols, values, lower, upper, name): IndicatorFields| {
            let (entries, bounds) = (together(cols, values)?, Bounds::new(lower, upper));
            let indicator = Indicator { col, value: value != 0, entries, bounds };
            Ok(NamedIndicator { name: named(name)?, indicator })
        };
        let objective = |(cols, values, rank, constant, name): ObjectiveFields| {
            let entries = together(cols, values)?;
            Ok(Objective { name: named(name)?, entries, constant, rank: ranked(rank) })
        };
        Ok(Features {
            sets: self.sets.into_iter().map(set).collect::<Result<_, _>>()?,
            indicators: self.indicators.into_iter().map(indicator).collect::<Result<_, _>>()?,
            objectives: self.objectives.into_iter().map(objective).collect::<Result<_, _>>()?,
            rank: Some(ranked(self.rank)).filter(|&it| it != Rank::default()),
            thresholds: self.thresholds,
            priorities: self.priorities,
            lazy_rows: self.lazy_rows.into_iter().collect(),
        })
    }
}

#[pyfunction]
fn add_features(p: Arg, given: Given) -> PyResult<()> {
    Handle::of(p)?.edit(|problem| given.add_to(problem))
}

/// `kind` is a place in [`KINDS`].
#[pyfunction]
fn remove_features(p: Arg, kind: usize, places: Vec<usize>) -> PyResult<()> {
    Handle::of(p)?.edit(|problem| problem.remove_features(KINDS[kind], &places).map_err(refusal))
}

/// The numbers of sets, of indicator constraints, of further objectives and of semi-continuous
/// columns.
#[pyfunction]
fn feature_counts(p: Arg) -> PyResult<(usize, usize, usize, usize)> {
    Handle::of(p)?.read(|problem| {
        let [sets, indicators, objectives] = KINDS.map(|kind| problem.feature_count(kind));
        Ok((sets, indicators, objectives, problem.semi_count()))
    })
}

#[pyfunction]
fn check_name(name: Arg) -> PyResult<()> {
    arguments::name(name).map(drop)
}

#[pyfunction]
fn is_mip(p: Arg) -> PyResult<bool> {
    Handle::of(p)?.read(|problem| Ok(problem.is_mip()))
}

/// Whether each set is that of a convex cost, and so need not be enforced.
#[pyfunction]
fn convex_costs(p: Arg) -> PyResult<Vec<bool>> {
    Handle::of(p)?.read(|problem| {
        let places = 0..problem.feature_count(FeatureKind::Set);
        Ok(places.map(|k| problem.is_convex_cost(&problem.set(k))).collect())
    })
}

/// The place of the feature of a `kind` that has the `number`, which counts from 1.
fn place(problem: &Problem, kind: FeatureKind, number: i32) -> PyResult<usize> {
    let count = problem.feature_count(kind);
    let cause = || wrong_value("k", number, format_args!("out of range (there are {count})"));
    Some(position(number)).filter(|&place| place < count).ok_or_else(cause)
}

fn one<T>(
    p: Arg,
    kind: FeatureKind,
    k: Arg,
    get: impl FnOnce(&Problem, usize) -> T,
) -> PyResult<T> {
    let number = integer("k", k)?;
    Handle::of(p)?.read(|problem| Ok(get(problem, place(problem, kind, number)?)))
}

#[pyfunction]
fn sos(p: Arg, k: Arg) -> PyResult<SosFields> {
    one(p, FeatureKind::Set, k, |problem, k| sos_fields(&problem.set(k)))
}

#[pyfunction]
fn indicator(p: Arg, k: Arg) -> PyResult<IndicatorFields> {
    one(p, FeatureKind::Indicator, k, |problem, k| indicator_fields(&problem.indicator(k)))
}

#[pyfunction]
fn further_objective(p: Arg, k: Arg) -> PyResult<ObjectiveFields> {
    one(p, FeatureKind::Objective, k, |problem, k| objective_fields(&problem.objective(k)))
}

/// The place of a further objective; `None` for the `number` 0, which stands for the costs.
fn objective_place(problem: &Problem, number: i32) -> PyResult<Option<usize>> {
    (number != 0).then(|| place(problem, FeatureKind::Objective, number)).transpose()
}

#[pyfunction]
fn rank(p: Arg, k: Arg) -> PyResult<RankFields> {
    let number = integer("k", k)?;
    Handle::of(p)?.read(|problem| Ok(rank_fields(problem.rank(objective_place(problem, number)?))))
}

#[pyfunction]
fn set_rank(p: Arg, k: Arg, rank: RankFields) -> PyResult<()> {
    let number = integer("k", k)?;
    Handle::of(p)?.edit(|problem| {
        problem.set_rank(objective_place(problem, number)?, ranked(rank)).map_err(refusal)
    })
}

fn of_line<T>(p: Arg, axis: Axis, k: Arg, get: fn(&Problem, usize) -> T) -> PyResult<T> {
    let k = Ordinal::new(axis == Axis::Col, k)?;
    Handle::of(p)?.read(|problem| Ok(get(problem, k.within(problem)?)))
}

fn on_line<T>(
    p: Arg,
    axis: Axis,
    k: Arg,
    set: impl FnOnce(&mut Problem, usize) -> T,
) -> PyResult<T> {
    let k = Ordinal::new(axis == Axis::Col, k)?;
    Handle::of(p)?.edit(|problem| k.within(problem).map(|k| set(problem, k)))
}

#[pyfunction]
fn threshold(p: Arg, j: Arg) -> PyResult<f64> {
    of_line(p, Axis::Col, j, Problem::threshold)
}

#[pyfunction]
fn set_semi(p: Arg, j: Arg, lb: Arg, ub: Arg) -> PyResult<()> {
    let range = Bounds::new(real("lb", lb)?, real("ub", ub)?);
    on_line(p, Axis::Col, j, |problem, j| problem.set_semi(j, range))?.map_err(
        |error| match error {
            EditError::UpperBound => wrong_object("ub", ub, error),
            _ => wrong_object("lb", lb, error),
        },
    )
}

#[pyfunction]
fn priority(p: Arg, j: Arg) -> PyResult<i32> {
    of_line(p, Axis::Col, j, Problem::priority)
}

#[pyfunction]
fn set_priority(p: Arg, j: Arg, priority: Arg) -> PyResult<()> {
    let priority = integer("priority", priority)?;
    on_line(p, Axis::Col, j, |problem, j| problem.set_priority(j, priority))
}

#[pyfunction]
fn is_lazy(p: Arg, i: Arg) -> PyResult<bool> {
    of_line(p, Axis::Row, i, Problem::is_lazy)
}

#[pyfunction]
fn set_lazy(p: Arg, i: Arg, is_lazy: bool) -> PyResult<()> {
    on_line(p, Axis::Row, i, |problem, i| problem.set_lazy(i, is_lazy))
}
