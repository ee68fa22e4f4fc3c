//! A solution as it was at one moment, which later edits and solves leave alone.
//!
//! The snapshot of a confirmed optimum only holds the lines that have changed, and rests on the one
//! before.

use std::sync::Arc;

use super::room::require;
use super::{Axis, EditError, Name, Problem};
use crate::model::Status;

/// No snapshot rests on more than so many others, which bounds the depth of their drop.
const MOST_LAYERS: usize = 500;

/// A solution that a problem stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolutionKind {
    /// That of the simplex method.
    Basic,
    /// That of the search.
    Integer,
}

/// What a snapshot knows of a row or column.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Its value.
    pub value: f64,
    /// Its dual value; that of the basic solution for an integer one.
    pub dual: f64,
    /// Its place in the basis.
    pub status: Status,
    /// Its name.
    pub name: Option<Name>,
    position: u32,
}

/// The rows and columns of a solution.
pub struct Snapshot {
    below: Option<Arc<Snapshot>>,
    depth: usize,
    /// By [`Axis`], in the order of their positions.
    readings: [Vec<Reading>; 2],
}

impl Snapshot {
    /// Every row or every column, in order.
    pub fn readings(&self, axis: Axis) -> Vec<&Reading> {
        let layers: Vec<_> = std::iter::successors(Some(self), |it| it.below.as_deref()).collect();
        let mut all = Vec::new();
        for reading in layers.iter().rev().flat_map(|layer| &layer.readings[axis as usize]) {
            match all.get_mut(reading.position as usize) {
                Some(older) => *older = reading,
                None => all.push(reading),
            }
        }
        all
    }
}

impl Problem {
    /// The stored solution of this `kind`, with the present names.
    pub fn snapshot(&mut self, kind: SolutionKind) -> Result<Arc<Snapshot>, EditError> {
        let is_current = kind == SolutionKind::Basic
            && self.lines.iter().all(|lines| lines.journal.as_ref().is_some_and(Vec::is_empty));
        let kept = self.optimum.as_ref().filter(|_| is_current).and_then(|it| it.snapshot.clone());
        if let Some(kept) = kept {
            return Ok(kept);
        }
        require(self.slots(), size_of::<Reading>())?;
        self.close_gaps();
        let readings =
            [Axis::Row, Axis::Col].map(|axis| self.read(kind, axis, 0..self.count(axis)));
        let snapshot = Arc::new(Snapshot { below: None, depth: 0, readings });
        if let Some(optimum) = self.optimum.as_mut().filter(|_| is_current) {
            optimum.snapshot = Some(Arc::clone(&snapshot));
        }
        Ok(snapshot)
    }

    /// `old` with the basic solution of the rows and of the columns at the `touched` positions.
    pub(super) fn amended(
        &self,
        old: Arc<Snapshot>,
        touched: [Vec<usize>; 2],
    ) -> Option<Arc<Snapshot>> {
        if touched.iter().all(Vec::is_empty) {
            return Some(old);
        }
        let read =
            |axis| self.read(SolutionKind::Basic, axis, touched[axis as usize].iter().copied());
        let (readings, depth) = ([Axis::Row, Axis::Col].map(read), old.depth + 1);
        (depth <= MOST_LAYERS).then(|| Arc::new(Snapshot { below: Some(old), depth, readings }))
    }

    fn read(
        &self,
        kind: SolutionKind,
        axis: Axis,
        positions: impl Iterator<Item = usize>,
    ) -> Vec<Reading> {
        let reading = |position: usize| {
            let line = self.line(axis, position);
            let value = if kind == SolutionKind::Basic { line.value } else { line.integer_value };
            let name = self.line_name(axis, position).cloned();
            Reading { value, dual: line.dual, status: line.status, name, position: position as u32 }
        };
        positions.map(reading).collect()
    }
}
