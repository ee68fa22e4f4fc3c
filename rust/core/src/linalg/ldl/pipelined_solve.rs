//! The triangular solves with the large last panels of a factor, in a pipeline of threads.
//!
//! The threads take the panels in turn, and go through the rows of each in slices. A panel takes up
//! a slice once the panels before it are done with those rows. So the panels move over the rows in
//! a wave, and each row gets its terms in the order of the panels.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};

use pulp::{Arch, Simd, WithSimd};

use super::Structure;
use super::solve::{Factor, GROUP, inner_products, subtract_columns};
use super::structure::{PANEL_WIDTH, Panel};
use crate::linalg::vector::{add_multiple, inner_product};
use crate::runtime::ThreadPool;

/// The rows of a slice: enough for long runs through memory, and few enough for a long wave.
const SLICE: usize = 384;

pub(super) struct PipelinedSolve {
    panels: Vec<usize>,
    /// The vector, of which only the columns of those panels are used.
    x: Vec<AtomicU64>,
}

impl PipelinedSolve {
    /// The ascending `panels` must have all their ancestors among them.
    pub fn new(structure: &Structure, panels: Vec<usize>) -> Self {
        let size = if panels.is_empty() { 0 } else { structure.num_columns() };
        Self { panels, x: (0..size).map(|_| AtomicU64::new(0)).collect() }
    }

    /// These panels' part of both solves.
    pub fn solve(&self, factor: Factor, x: &mut [f64], pool: &ThreadPool) {
        let columns = || self.panels.iter().flat_map(|&k| factor.structure.panels[k].columns());
        columns().for_each(|j| self.x[j].store(x[j].to_bits(), Relaxed));
        let wave = &Wave {
            plan: self,
            factor,
            pool,
            next_turn: AtomicUsize::new(0),
            reached: self.panels.iter().map(|_| AtomicUsize::new(0)).collect(),
            solved_from: AtomicUsize::new(usize::MAX),
        };
        pool.run(
            (0..pool.threads().min(self.panels.len())).map(|_| move || Arch::new().dispatch(wave)),
        );
        columns().for_each(|j| x[j] = f64::from_bits(self.x[j].load(Relaxed)));
    }
}

/// The state of one solve.
struct Wave<'a> {
    plan: &'a PipelinedSolve,
    factor: Factor<'a>,
    pool: &'a ThreadPool,
    /// Each panel has a turn forward, and then in reverse order one backward.
    next_turn: AtomicUsize,
    /// For each panel, the row before which it and all earlier ones have done their forward part.
    reached: Vec<AtomicUsize>,
    /// The row from which on the solution is final.
    solved_from: AtomicUsize,
}

impl WithSimd for &Wave<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let count = self.reached.len();
        loop {
            match self.next_turn.fetch_add(1, Relaxed) {
                turn if turn < count => self.forward(simd, turn),
                turn if turn < 2 * count => self.backward(simd, 2 * count - 1 - turn),
                _ => return,
            }
        }
    }
}

/// A panel's rows, and its values by column.
struct Block<'a> {
    rows: &'a [u32],
    values: &'a [f64],
    width: usize,
}

impl<'a> Block<'a> {
    #[inline(always)]
    fn column(&self, k: usize, rows: Range<usize>) -> &'a [f64] {
        &self.values[k * self.rows.len()..][rows]
    }

    #[inline(always)]
    fn group(&self, first: usize, rows: &Range<usize>) -> [&'a [f64]; GROUP] {
        std::array::from_fn(|k| self.column(first + k, rows.clone()))
    }

    /// The places of the rows below the diagonal block, in slices.
    fn slices(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + use<> {
        let height = self.rows.len();
        (self.width..height).step_by(SLICE).map(move |start| start..height.min(start + SLICE))
    }
}

impl Wave<'_> {
    fn block(&self, place: usize) -> (&Panel, Block<'_>) {
        let Factor { structure, values } = self.factor;
        let panel = &structure.panels[self.plan.panels[place]];
        let (rows, values) = (structure.rows(panel), &values[panel.block()]);
        (panel, Block { rows, values, width: panel.width as usize })
    }

    #[inline(always)]
    fn load<'b>(&self, rows: &[u32], buffer: &'b mut [f64]) -> &'b mut [f64] {
        for (value, &i) in buffer.iter_mut().zip(rows) {
            *value = f64::from_bits(self.plan.x[i as usize].load(Relaxed));
        }
        &mut buffer[..rows.len()]
    }

    #[inline(always)]
    fn store(&self, rows: &[u32], values: &[f64]) {
        for (value, &i) in values.iter().zip(rows) {
            self.plan.x[i as usize].store(value.to_bits(), Relaxed);
        }
    }

    /// Waits until the panels before `place` have done their forward part on the rows before `end`.
    fn await_forward(&self, place: usize, end: usize) {
        if let Some(previous) = place.checked_sub(1) {
            self.pool.wait_for(|| (self.reached[previous].load(Acquire) >= end).then_some(()));
        }
    }

    fn await_solved(&self, row: usize) {
        self.pool.wait_for(|| (self.solved_from.load(Acquire) <= row).then_some(()));
    }

    #[inline(always)]
    fn forward(&self, simd: impl Simd, place: usize) {
        let ((panel, block), mut own, mut slice) =
            (self.block(place), [0.0; PANEL_WIDTH], [0.0; SLICE]);
        let width = block.width;
        self.await_forward(place, panel.columns().end);
        let own = self.load(&block.rows[..width], &mut own);
        for k in 0..width {
            let (value, column) = (own[k], block.column(k, k..width));
            add_multiple(&mut own[k + 1..], -value, &column[1..]);
            slice[k] = value * column[0];
        }
        self.store(&block.rows[..width], &slice);
        for rows in block.slices() {
            let end = block.rows[rows.end - 1] as usize + 1;
            self.await_forward(place, end);
            let slice = self.load(&block.rows[rows.clone()], &mut slice);
            let (groups, rest) = own.as_chunks::<GROUP>();
            for (k, &factors) in groups.iter().enumerate() {
                subtract_columns(simd, slice, factors, block.group(GROUP * k, &rows));
            }
            for (k, factor) in (width - rest.len()..).zip(rest) {
                add_multiple(slice, -factor, block.column(k, rows.clone()));
            }
            self.store(&block.rows[rows], slice);
            self.reached[place].store(end, Release);
        }
        self.await_forward(place, usize::MAX);
        self.reached[place].store(usize::MAX, Release);
    }

    #[inline(always)]
    fn backward(&self, simd: impl Simd, place: usize) {
        let ((panel, block), mut own, mut slice) =
            (self.block(place), [0.0; PANEL_WIDTH], [0.0; SLICE]);
        let width = block.width;
        self.await_forward(self.reached.len(), usize::MAX);
        let own = self.load(&block.rows[..width], &mut own);
        for rows in block.slices().rev() {
            self.await_solved(block.rows[rows.start] as usize);
            let slice = self.load(&block.rows[rows.clone()], &mut slice);
            let (groups, rest) = own.as_chunks_mut::<GROUP>();
            for (k, values) in groups.iter_mut().enumerate() {
                add_multiple(
                    values,
                    -1.0,
                    &inner_products(simd, slice, block.group(GROUP * k, &rows)),
                );
            }
            for (k, value) in (width - rest.len()..).zip(rest) {
                *value -= inner_product(slice, block.column(k, rows.clone()));
            }
        }
        for k in (0..width).rev() {
            own[k] -= inner_product(&own[k + 1..], block.column(k, k + 1..width));
        }
        self.store(&block.rows[..width], own);
        if place + 1 < self.reached.len() {
            self.await_solved(self.block(place + 1).0.first as usize);
        }
        self.solved_from.store(panel.first as usize, Release);
    }
}
