//! What a problem has besides its rows, its columns and one objective.

use std::collections::{BTreeMap, BTreeSet};

use super::Name;
use crate::model::{Indicator, Sos};
use crate::sparse::Entry;

/// The rows and columns that a piecewise-linear function is made of, besides its set's members.
/// Those are the weights of its breakpoints.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// The column that it is a function of.
    pub argument: usize,
    /// The column that equals it. Without one it is a cost.
    pub value: Option<usize>,
    /// The row that adds the weights up to one, that of the argument, and that of any value.
    pub rows: Vec<usize>,
}

/// A special ordered set of a problem.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedSos {
    /// Its name.
    pub name: Option<Name>,
    /// The constraint.
    pub set: Sos,
    /// The function whose breakpoints it keeps in order.
    pub function: Option<Function>,
}

/// An indicator constraint of a problem.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedIndicator {
    /// Its name.
    pub name: Option<Name>,
    /// The constraint.
    pub indicator: Indicator,
}

/// The place of an objective among the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rank {
    /// The objectives of the highest priority are optimized first.
    pub priority: i32,
    /// Its factor in the sum of the objectives that have its priority.
    pub weight: f64,
    /// By how much later objectives may worsen that sum.
    pub absolute_tolerance: f64,
    /// The same, as a share of the sum's optimum.
    pub relative_tolerance: f64,
}

impl Default for Rank {
    fn default() -> Self {
        Self { priority: 0, weight: 1.0, absolute_tolerance: 0.0, relative_tolerance: 0.0 }
    }
}

/// An objective besides the columns' costs.
#[derive(Clone, Debug, PartialEq)]
pub struct Objective {
    /// Its name.
    pub name: Option<Name>,
    /// Its nonzeros.
    pub entries: Vec<Entry>,
    /// Its constant.
    pub constant: f64,
    /// Its place among the others.
    pub rank: Rank,
}

/// All features of a problem, with their rows and columns by position. A problem stores them by
/// slot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features {
    /// The special ordered sets.
    pub sets: Vec<NamedSos>,
    /// The indicator constraints.
    pub indicators: Vec<NamedIndicator>,
    /// The further objectives.
    pub objectives: Vec<Objective>,
    /// The rank of the columns' costs, unless that is the default.
    pub rank: Option<Rank>,
    /// The threshold of each semi-continuous or semi-integer column.
    pub thresholds: BTreeMap<usize, f64>,
    /// The branching priority of each column that has one.
    pub priorities: BTreeMap<usize, i32>,
    /// The lazy rows.
    pub lazy_rows: BTreeSet<usize>,
}

/// Maps a row's or a column's number to another.
pub(super) type Numbering<'a> = &'a dyn Fn(usize) -> usize;

fn renumbered(entries: &[Entry], col: Numbering) -> Vec<Entry> {
    entries.iter().map(|e| Entry::new(col(e.index()), e.value())).collect()
}

impl NamedSos {
    pub(super) fn renumbered(&self, row: Numbering, col: Numbering) -> Self {
        let function = self.function.as_ref().map(|it| Function {
            argument: col(it.argument),
            value: it.value.map(col),
            rows: it.rows.iter().map(|&i| row(i)).collect(),
        });
        let set = Sos { members: renumbered(&self.set.members, col), ..self.set };
        Self { name: self.name.clone(), set, function }
    }
}

impl NamedIndicator {
    pub(super) fn renumbered(&self, col: Numbering) -> Self {
        let old = &self.indicator;
        let indicator =
            Indicator { col: col(old.col), entries: renumbered(&old.entries, col), ..*old };
        Self { name: self.name.clone(), indicator }
    }
}

impl Objective {
    pub(super) fn renumbered(&self, col: Numbering) -> Self {
        Self { name: self.name.clone(), entries: renumbered(&self.entries, col), ..*self }
    }
}

impl Features {
    pub(super) fn renumbered(&self, row: Numbering, col: Numbering) -> Self {
        Self {
            sets: self.sets.iter().map(|it| it.renumbered(row, col)).collect(),
            indicators: self.indicators.iter().map(|it| it.renumbered(col)).collect(),
            objectives: self.objectives.iter().map(|it| it.renumbered(col)).collect(),
            rank: self.rank,
            thresholds: self.thresholds.iter().map(|(&j, &it)| (col(j), it)).collect(),
            priorities: self.priorities.iter().map(|(&j, &it)| (col(j), it)).collect(),
            lazy_rows: self.lazy_rows.iter().map(|&i| row(i)).collect(),
        }
    }

    /// The rows of the functions.
    pub(super) fn listed_rows(&self) -> impl Iterator<Item = usize> {
        self.sets.iter().flat_map(|it| &it.function).flat_map(|it| &it.rows).copied()
    }

    /// The columns of the sets, the functions, the indicators and the objectives, with repeats.
    pub(super) fn listed_cols(&self) -> impl Iterator<Item = usize> {
        let functions = self.sets.iter().flat_map(|it| &it.function);
        let entries = (self.sets.iter().flat_map(|it| &it.set.members))
            .chain(self.indicators.iter().flat_map(|it| &it.indicator.entries))
            .chain(self.objectives.iter().flat_map(|it| &it.entries));
        (entries.map(|e| e.index()))
            .chain(self.indicators.iter().map(|it| it.indicator.col))
            .chain(functions.flat_map(|it| it.value.into_iter().chain([it.argument])))
    }

    /// A copy, with or without the names.
    pub(super) fn duplicate(&self, with_names: bool) -> Self {
        let mut copy = self.clone();
        if !with_names {
            copy.sets.iter_mut().for_each(|it| it.name = None);
            copy.indicators.iter_mut().for_each(|it| it.name = None);
            copy.objectives.iter_mut().for_each(|it| it.name = None);
        }
        copy
    }
}
