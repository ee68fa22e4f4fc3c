//! Adding, reading and removing a problem's [`Features`], and what becomes of them when rows and
//! columns are deleted.

use std::collections::{BTreeSet, HashSet};

use ordered_float::OrderedFloat;

use super::features::{Features, NamedIndicator, NamedSos, Objective, Rank};
use super::matrix::check_positions;
use super::{Axis, BoundType, EditError, Problem, finite};
use crate::model::{Bounds, Constraints, Semi};
use crate::sparse::Entry;

/// The features that have a number of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeatureKind {
    /// The special ordered sets.
    Set,
    /// The indicator constraints.
    Indicator,
    /// The further objectives.
    Objective,
}

fn check_rank(rank: Rank) -> Result<(), EditError> {
    finite(rank.weight)?;
    let is_valid = |tolerance: f64| tolerance.is_finite() && tolerance >= 0.0;
    let are_valid = is_valid(rank.absolute_tolerance) && is_valid(rank.relative_tolerance);
    are_valid.then_some(()).ok_or(EditError::NotFinite)
}

/// Takes the items at `places` out of `items`, and returns them.
fn extract<T>(items: &mut Vec<T>, places: &[usize]) -> Result<Vec<T>, EditError> {
    check_positions(places, items.len())?;
    let (removed, mut next) = (HashSet::<_>::from_iter(places), 0..);
    Ok(items.extract_if(.., |_| next.next().is_some_and(|k| removed.contains(&k))).collect())
}

impl Problem {
    fn row_position(&self) -> impl Fn(usize) -> usize {
        |slot| self.along(Axis::Row).position(slot)
    }

    fn col_position(&self) -> impl Fn(usize) -> usize {
        |slot| self.along(Axis::Col).position(slot)
    }

    /// A copy of all the features.
    pub fn features(&self) -> Features {
        self.features.renumbered(&self.row_position(), &self.col_position())
    }

    /// How many features of a `kind` there are.
    pub fn feature_count(&self, kind: FeatureKind) -> usize {
        match kind {
            FeatureKind::Set => self.features.sets.len(),
            FeatureKind::Indicator => self.features.indicators.len(),
            FeatureKind::Objective => self.features.objectives.len(),
        }
    }

    /// The number of semi-continuous and semi-integer columns.
    pub fn semi_count(&self) -> usize {
        self.features.thresholds.len()
    }

    /// The special ordered set at `place`.
    pub fn set(&self, place: usize) -> NamedSos {
        self.features.sets[place].renumbered(&self.row_position(), &self.col_position())
    }

    /// The indicator constraint at `place`.
    pub fn indicator(&self, place: usize) -> NamedIndicator {
        self.features.indicators[place].renumbered(&self.col_position())
    }

    /// The further objective at `place`.
    pub fn objective(&self, place: usize) -> Objective {
        self.features.objectives[place].renumbered(&self.col_position())
    }

    /// The rank of the further objective at `place`, or else of the columns' costs.
    pub fn rank(&self, place: Option<usize>) -> Rank {
        place.map_or(self.features.rank.unwrap_or_default(), |k| self.features.objectives[k].rank)
    }

    /// Sets what [`Self::rank`] returns.
    pub fn set_rank(&mut self, place: Option<usize>, rank: Rank) -> Result<(), EditError> {
        check_rank(rank)?;
        match place {
            Some(k) => self.features.objectives[k].rank = rank,
            None => self.features.rank = Some(rank).filter(|&it| it != Rank::default()),
        }
        Ok(())
    }

    /// The least distance from zero of a nonzero value of column `j`; zero for a plain column.
    pub fn threshold(&self, j: usize) -> f64 {
        self.features.thresholds.get(&self.along(Axis::Col).slot(j)).copied().unwrap_or(0.0)
    }

    /// Lets column `j` be zero or lie within `range`. Its bounds become those of both together.
    pub fn set_semi(&mut self, j: usize, range: Bounds) -> Result<(), EditError> {
        if range.lower.is_nan() || range.lower >= f64::MAX {
            return Err(EditError::LowerBound);
        } else if range.upper.is_nan() || range.upper <= f64::MIN || range.upper < range.lower {
            return Err(EditError::UpperBound);
        }
        let hull = Bounds::new(range.lower.min(0.0), range.upper.max(0.0));
        self.set_bounds(Axis::Col, j, BoundType::of(hull), hull)?;
        let (slot, threshold) = (self.along(Axis::Col).slot(j), range.violation(0.0));
        if threshold > 0.0 {
            self.features.thresholds.insert(slot, threshold);
        } else {
            self.features.thresholds.remove(&slot);
        }
        Ok(())
    }

    /// The branching priority of column `j`.
    pub fn priority(&self, j: usize) -> i32 {
        self.features.priorities.get(&self.along(Axis::Col).slot(j)).copied().unwrap_or(0)
    }

    /// Sets the branching priority of column `j`.
    pub fn set_priority(&mut self, j: usize, priority: i32) {
        let slot = self.along(Axis::Col).slot(j);
        if priority == 0 {
            self.features.priorities.remove(&slot);
        } else {
            self.features.priorities.insert(slot, priority);
        }
    }

    /// Whether row `i` is lazy.
    pub fn is_lazy(&self, i: usize) -> bool {
        self.features.lazy_rows.contains(&self.along(Axis::Row).slot(i))
    }

    /// Says whether row `i` is lazy.
    pub fn set_lazy(&mut self, i: usize, is_lazy: bool) {
        let slot = self.along(Axis::Row).slot(i);
        if is_lazy {
            self.features.lazy_rows.insert(slot);
        } else {
            self.features.lazy_rows.remove(&slot);
        }
    }

    /// Adds all of `more` to the features, or none of it.
    pub fn add_features(&mut self, mut more: Features) -> Result<(), EditError> {
        self.check_features(&more)?;
        more.sets.iter_mut().for_each(|it| it.set.members.sort_by_key(|e| OrderedFloat(e.value())));
        let rows = more.indicators.iter_mut().map(|it| &mut it.indicator.entries);
        for entries in rows.chain(more.objectives.iter_mut().map(|it| &mut it.entries)) {
            entries.retain(|e| e.value() != 0.0);
        }
        let [rows, cols] = &self.lines;
        let (more, own) =
            (more.renumbered(&|i| rows.slot(i), &|j| cols.slot(j)), &mut self.features);
        self.listed[Axis::Row as usize].extend(more.listed_rows());
        self.listed[Axis::Col as usize].extend(more.listed_cols());
        own.sets.extend(more.sets);
        own.indicators.extend(more.indicators);
        own.objectives.extend(more.objectives);
        own.rank = more.rank.or(own.rank).filter(|&it| it != Rank::default());
        own.thresholds.extend(more.thresholds);
        own.priorities.extend(more.priorities);
        own.lazy_rows.extend(more.lazy_rows);
        Ok(())
    }

    fn check_features(&self, features: &Features) -> Result<(), EditError> {
        let within = |axis, positions: Vec<usize>| check_positions(&positions, self.count(axis));
        let check_entries = |entries: &[Entry]| {
            entries.iter().try_for_each(|e| finite(e.value()).map(drop))?;
            within(Axis::Col, entries.iter().map(|e| e.index()).collect())
        };
        for NamedSos { set, function, .. } in &features.sets {
            check_entries(&set.members)?;
            (1..=2).contains(&set.width).then_some(()).ok_or(EditError::Shape)?;
            if let Some(it) = function {
                (it.rows.len() >= 2).then_some(()).ok_or(EditError::Shape)?;
                within(Axis::Row, it.rows.clone())?;
                within(Axis::Col, it.value.into_iter().chain([it.argument]).collect())?;
            }
        }
        for NamedIndicator { indicator: it, .. } in &features.indicators {
            check_entries(&it.entries)?;
            within(Axis::Col, vec![it.col])?;
            (it.bounds.lower < f64::INFINITY).then_some(()).ok_or(EditError::LowerBound)?;
            (it.bounds.upper > f64::NEG_INFINITY).then_some(()).ok_or(EditError::UpperBound)?;
        }
        for it in &features.objectives {
            check_entries(&it.entries)?;
            finite(it.constant).and_then(|_| check_rank(it.rank))?;
        }
        features.rank.map_or(Ok(()), check_rank)?;
        let are_positive = features.thresholds.values().all(|&it| it > 0.0 && it.is_finite());
        are_positive.then_some(()).ok_or(EditError::NotFinite)?;
        within(Axis::Col, features.thresholds.keys().copied().collect())?;
        within(Axis::Col, features.priorities.keys().copied().collect())?;
        within(Axis::Row, features.lazy_rows.iter().copied().collect())
    }

    /// Removes the features of a `kind` at `places`. The others keep their order.
    pub fn remove_features(
        &mut self,
        kind: FeatureKind,
        places: &[usize],
    ) -> Result<(), EditError> {
        match kind {
            FeatureKind::Set => {
                extract(&mut self.features.sets, places)?
                    .iter()
                    .for_each(|it| self.deactivate_function(it));
            }
            FeatureKind::Indicator => drop(extract(&mut self.features.indicators, places)?),
            FeatureKind::Objective => drop(extract(&mut self.features.objectives, places)?),
        }
        Ok(())
    }

    /// Takes the rows or columns at `positions`, which are about to be deleted, out of the
    /// features.
    pub(super) fn forget_lines(&mut self, axis: Axis, positions: &[usize]) {
        if self.features == Features::default() && self.pool_size() == 0 {
            return;
        }
        let mut slots = BTreeSet::new();
        for &k in positions {
            let slot = self.along(axis).slot(k);
            if axis == Axis::Row {
                self.features.lazy_rows.remove(&slot);
            } else {
                self.features.thresholds.remove(&slot);
                self.features.priorities.remove(&slot);
                self.pool.forget(slot);
            }
            slots.extend(self.listed[axis as usize].take(&slot));
        }
        if slots.is_empty() {
            return;
        }
        let own = &mut self.features;
        let loses_function = |it: &mut NamedSos| {
            it.function.as_ref().is_some_and(|it| match axis {
                Axis::Row => it.rows.iter().any(|i| slots.contains(i)),
                Axis::Col => it.value.iter().chain([&it.argument]).any(|j| slots.contains(j)),
            })
        };
        let broken: Vec<_> = own.sets.extract_if(.., loses_function).collect();
        if axis == Axis::Col {
            own.indicators.retain(|it| !slots.contains(&it.indicator.col));
            let lists = (own.sets.iter_mut().map(|it| &mut it.set.members))
                .chain(own.indicators.iter_mut().map(|it| &mut it.indicator.entries))
                .chain(own.objectives.iter_mut().map(|it| &mut it.entries));
            lists.for_each(|entries| entries.retain(|e| !slots.contains(&e.index())));
        }
        broken.iter().for_each(|it| self.deactivate_function(it));
    }

    /// Leaves the rows and columns of the function of a removed `set` without any effect.
    fn deactivate_function(&mut self, set: &NamedSos) {
        let set = set.renumbered(&self.row_position(), &self.col_position());
        let Some(function) = set.function else { return };
        for i in function.rows {
            self.set_bounds(Axis::Row, i, BoundType::Free, Bounds::FREE)
                .expect("a row may be free");
        }
        for e in set.set.members {
            self.set_cost(e.index(), 0.0).expect("zero is finite");
        }
    }

    /// The sets that a solve must enforce, which are all but those of convex costs.
    fn binding_sets(&self) -> impl Iterator<Item = NamedSos> {
        (0..self.features.sets.len()).map(|k| self.set(k)).filter(|it| !self.is_convex_cost(it))
    }

    /// Whether the relaxation leaves out a constraint other than integrality.
    pub fn has_constraints(&self) -> bool {
        let Features { indicators, thresholds, .. } = &self.features;
        !indicators.is_empty() || !thresholds.is_empty() || self.binding_sets().next().is_some()
    }

    /// Whether the relaxation leaves out anything.
    pub fn is_mip(&self) -> bool {
        self.has_integers() || self.has_constraints()
    }

    /// The constraints that the relaxation leaves out, other than integrality.
    pub(super) fn constraints(&self) -> Constraints {
        let position = self.col_position();
        let semi = |(&slot, &threshold): (&usize, &f64)| Semi { col: position(slot), threshold };
        let mut semis: Vec<_> = self.features.thresholds.iter().map(semi).collect();
        semis.sort_by_key(|it| it.col);
        Constraints {
            sets: self.binding_sets().map(|it| it.set).collect(),
            indicators: (0..self.features.indicators.len())
                .map(|k| self.indicator(k).indicator)
                .collect(),
            semis,
        }
    }

    /// Each column's branching priority, if any has one, and the lazy rows.
    pub(super) fn search_hints(&self) -> (Vec<i32>, Vec<usize>) {
        let count = if self.features.priorities.is_empty() { 0 } else { self.count(Axis::Col) };
        let lazy_rows = self.features.lazy_rows.iter().copied().map(self.row_position());
        ((0..count).map(|j| self.priority(j)).collect(), lazy_rows.collect())
    }
}
