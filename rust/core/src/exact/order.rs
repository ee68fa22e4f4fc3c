//! The block triangular form of a basis's kernel, as far as singletons and components give it.

use super::data::{Data, Term};
use crate::model::Status;

/// A row and a column that determine each other, and the number where they meet.
#[derive(Clone, Copy)]
pub(super) struct Singleton {
    pub lines: [usize; 2],
    pub number: u32,
}

/// The kernel's rows and columns. Each row has nonzeros only in the columns that come with it or
/// before it: in `first`, then in its own component, then in `last` read backward.
pub(super) struct Order {
    pub first: Vec<Singleton>,
    /// The rows and the columns of each connected part of what is left. They are equally many.
    pub components: Vec<[Vec<usize>; 2]>,
    pub last: Vec<Singleton>,
}

/// The lines of the kernel that have no place yet. Axis 0 is that of the rows.
struct Open<'a> {
    lines: [&'a [Vec<Term>]; 2],
    is_open: [Vec<bool>; 2],
}

impl Order {
    /// The order for a square basis; `None` if its pattern alone makes it singular.
    pub fn new(data: &Data, basis: &[Status]) -> Option<Self> {
        let (rows, cols) = basis.split_at(data.rows.len());
        let rows = rows.iter().map(|&status| status != Status::Basic).collect();
        let cols = cols.iter().map(|&status| status == Status::Basic).collect();
        let mut open = Open { lines: [&data.rows, &data.cols], is_open: [rows, cols] };
        // Taking a singleton of one axis makes new ones only on the same axis.
        let (first, last) = (open.peel(0), open.peel(1));
        let components: Vec<_> = (0..data.rows.len()).filter_map(|i| open.component(i)).collect();
        let are_square = components.iter().all(|[rows, cols]| rows.len() == cols.len());
        are_square.then_some(Self { first, components, last })
    }
}

impl Open<'_> {
    /// The open lines that cross line `k` of `axis`.
    fn crossing(&self, axis: usize, k: usize) -> impl Iterator<Item = &Term> {
        self.lines[axis][k].iter().filter(move |term| self.is_open[1 - axis][term.index as usize])
    }

    fn peel(&mut self, axis: usize) -> Vec<Singleton> {
        let count = |k| if self.is_open[axis][k] { self.crossing(axis, k).count() } else { 0 };
        let mut counts: Vec<_> = (0..self.lines[axis].len()).map(count).collect();
        let mut ready: Vec<_> = (0..counts.len()).filter(|&k| counts[k] == 1).collect();
        let mut singletons = Vec::new();
        while let Some(k) = ready.pop() {
            let Some(&Term { index, number }) = self.crossing(axis, k).next() else { continue };
            let index = index as usize;
            (self.is_open[axis][k], self.is_open[1 - axis][index]) = (false, false);
            for other in self.crossing(1 - axis, index).map(|term| term.index as usize) {
                counts[other] -= 1;
                ready.extend((counts[other] == 1).then_some(other));
            }
            let lines = if axis == 0 { [k, index] } else { [index, k] };
            singletons.push(Singleton { lines, number });
        }
        singletons
    }

    /// Takes all the lines that are connected to `row`, if it is open.
    fn component(&mut self, row: usize) -> Option<[Vec<usize>; 2]> {
        if !std::mem::take(&mut self.is_open[0][row]) {
            return None;
        }
        let (mut members, mut pending) = ([Vec::new(), Vec::new()], vec![(0, row)]);
        while let Some((axis, k)) = pending.pop() {
            members[axis].push(k);
            for other in self.lines[axis][k].iter().map(|term| term.index as usize) {
                if std::mem::take(&mut self.is_open[1 - axis][other]) {
                    pending.push((1 - axis, other));
                }
            }
        }
        Some(members)
    }
}
