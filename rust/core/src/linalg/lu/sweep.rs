//! Triangular solves whose cost follows the nonzeros of the result.
//!
//! Because the factors are triangular in the order of their indices, a bit for each possible
//! nonzero is all the bookkeeping that a hyper-sparse solve needs: the next set bit is the next
//! line to apply. That takes one pass where a depth-first search (Gilbert and Peierls, 1988) takes
//! two, and it skips zeros by the thousand.

use super::marks::{Marks, set};
use super::triangle::Lines;
use super::{Lanes, MAX_LANES};
use crate::model::tolerances::SOLVE_NOISE;
use crate::sparse::{Entry, Packed, dot};

/// Once a sweep has done this many operations for each step, setting bits has cost as much as
/// looking at every step would; it then sets all that lie ahead, and goes on without.
const DENSE_WORK_PER_STEP: usize = 1;

/// What visiting a line costs besides its entries, in operations.
const LINE_WORK: usize = 4;

/// The vectors under solution, interleaved. Between solves all values and marks are zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Accumulator {
    values: Vec<f64>,
    /// One bit for each step, clear only if all lanes are zero there.
    marks: Marks,
    steps: usize,
}

#[inline(always)]
fn is_significant<const N: usize>(values: &[f64; N]) -> bool {
    values.iter().fold(false, |any, v| any | (v.abs() > SOLVE_NOISE))
}

/// The first set bit in the direction of a sweep, and the mask of the bits beyond it.
#[inline(always)]
fn next_bit<const FORWARD: bool>(word: u64) -> (usize, u64) {
    let bit = if FORWARD { word.trailing_zeros() } else { word.ilog2() };
    (bit as usize, if FORWARD { !1 << bit } else { (1 << bit) - 1 })
}

/// Subtracts `line` times the values at `k`, and calls `mark` for each step that changes. Returns
/// the work.
#[inline(always)]
fn apply<const N: usize>(
    line: &[Entry],
    k: usize,
    x: &mut [[f64; N]],
    mut mark: impl FnMut(usize),
) -> usize {
    let factors = x[k];
    if !is_significant(&factors) {
        return 0;
    }
    for e in line {
        let target = &mut x[e.index()];
        for lane in 0..N {
            target[lane] -= e.value() * factors[lane];
        }
        mark(e.index());
    }
    line.len() + LINE_WORK
}

impl Accumulator {
    pub fn resize(&mut self, steps: usize) {
        self.steps = steps;
        self.marks.resize(steps);
        if self.values.len() < steps * MAX_LANES {
            self.values.resize((steps + 64) * MAX_LANES, 0.0);
        }
    }

    #[inline(always)]
    fn parts<const N: usize>(&mut self) -> (&mut [[f64; N]], &mut Marks) {
        const { assert!(N <= MAX_LANES) };
        (&mut self.values.as_chunks_mut().0[..self.steps], &mut self.marks)
    }

    #[inline]
    pub fn add<const N: usize>(
        &mut self,
        lane: usize,
        entries: impl Iterator<Item = (usize, f64)>,
    ) {
        let (x, marks) = self.parts::<N>();
        let is_large = marks.is_large();
        let (words, summary) = (&mut marks.words[..], &mut marks.summary[..]);
        for (step, value) in entries {
            x[step][lane] += value;
            set(words, step);
            if is_large {
                set(summary, step / 64);
            }
        }
    }

    /// Solves with lines whose entries lie after their own index. Returns the work.
    pub fn sweep_forward<const N: usize>(&mut self, lines: &Lines) -> usize {
        match self.marks.is_large() {
            true => self.sweep::<N, true, true>(lines),
            false => self.sweep::<N, true, false>(lines),
        }
    }

    /// Solves with lines whose entries lie before their own index. Returns the work.
    pub fn sweep_backward<const N: usize>(&mut self, lines: &Lines) -> usize {
        match self.marks.is_large() {
            true => self.sweep::<N, false, true>(lines),
            false => self.sweep::<N, false, false>(lines),
        }
    }

    #[inline(never)]
    fn sweep<const N: usize, const FORWARD: bool, const LARGE: bool>(
        &mut self,
        lines: &Lines,
    ) -> usize {
        let budget = DENSE_WORK_PER_STEP * self.steps;
        let (x, marks) = self.parts::<N>();
        let (words, summary) = (&mut marks.words[..], &mut marks.summary[..]);
        let occupied = &lines.occupied[..words.len()];
        let mut work = 0;
        for turn in 0..summary.len() {
            let s = if FORWARD { turn } else { summary.len() - 1 - turn };
            let mut words_ahead = !0;
            while summary[s] & words_ahead != 0 {
                let w;
                (w, words_ahead) = next_bit::<FORWARD>(summary[s] & words_ahead);
                let w = 64 * s + w;
                let mut ahead = occupied[w];
                while words[w] & ahead != 0 {
                    let (bit, beyond) = next_bit::<FORWARD>(words[w] & ahead);
                    let line = lines.lists.get(64 * w + bit);
                    work += line.len() + LINE_WORK;
                    if work > budget {
                        return work + self.sweep_densely::<N, FORWARD>(lines, w, ahead);
                    }
                    ahead &= beyond;
                    apply::<N>(line, 64 * w + bit, x, |step| {
                        set(words, step);
                        if LARGE {
                            set(summary, step / 64);
                        }
                    });
                }
            }
        }
        work
    }

    /// Finishes a sweep without marks, from the lines `ahead` in word `first`, and then sets the
    /// marks from the values.
    #[inline(never)]
    fn sweep_densely<const N: usize, const FORWARD: bool>(
        &mut self,
        lines: &Lines,
        first: usize,
        mut ahead: u64,
    ) -> usize {
        let (x, marks) = self.parts::<N>();
        let rest = if FORWARD { first..marks.words.len() } else { 0..first + 1 };
        let mut work = 0;
        for turn in 0..rest.len() {
            let w = if FORWARD { first + turn } else { first - turn };
            let mut ahead = lines.occupied[w] & std::mem::replace(&mut ahead, !0);
            while ahead != 0 {
                let (bit, beyond) = next_bit::<FORWARD>(ahead);
                ahead &= beyond;
                work += apply::<N>(lines.lists.get(64 * w + bit), 64 * w + bit, x, |_| ());
            }
        }
        for (w, block) in rest.clone().zip(x.chunks(64).skip(rest.start)) {
            marks.words[w] = block.iter().rev().fold(0, |word, values| {
                let bits = values.iter().fold(0, |bits, v| bits | v.to_bits());
                word << 1 | u64::from(bits != 0)
            });
            set(&mut marks.summary, w);
        }
        work
    }

    /// Packs the first lane, by step.
    pub fn copy_first_lane<const N: usize>(&mut self, copy: &mut Packed<Entry>) {
        let (x, marks) = self.parts::<N>();
        let mut copy = copy.refill(x.len());
        marks.for_each(|k| copy.push_if(Entry::new(k, x[k][0]), x[k][0].abs() > SOLVE_NOISE));
    }

    /// Packs the only lane, by step, and drops it. Returns its product with `other`.
    pub fn take(&mut self, result: &mut Packed<Entry>, other: &[Entry]) -> f64 {
        let (x, marks) = self.parts::<1>();
        let x = x.as_flattened_mut();
        let product = dot(other, x);
        let mut result = result.refill(x.len());
        marks.drain(|k| {
            let value = std::mem::take(&mut x[k]);
            result.push_if(Entry::new(k, value), value.abs() > SOLVE_NOISE);
        });
        product
    }

    /// Moves the values into `result`, each to the index and times the factor of its `exit`.
    pub fn drain<const N: usize>(&mut self, exits: &[Entry], result: &mut Packed<Lanes<N>>) {
        let (x, marks) = self.parts::<N>();
        let exits = &exits[..x.len()];
        let mut result = result.refill(x.len());
        marks.drain(|k| {
            let mut values = std::mem::replace(&mut x[k], [0.0; N]);
            values.iter_mut().for_each(|value| *value *= exits[k].value());
            result.push_if(Lanes { values, index: exits[k].index() }, is_significant(&values));
        });
    }
}
