//! Triangular solves whose cost follows the nonzeros of the result.
//!
//! Because the factors are triangular in the order of their indices, a bit for each possible
//! nonzero is all the bookkeeping that a hyper-sparse solve needs: the next set bit is the next
//! line to apply. That takes one pass where a depth-first search (Gilbert and Peierls, 1988) takes
//! two, and it skips 64 zeros at a time.

use super::triangle::Lines;
use super::{Lanes, MAX_LANES};
use crate::model::tolerances::SOLVE_NOISE;
use crate::sparse::{Entry, Packed, for_each_bit};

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
    marks: Vec<u64>,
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

/// Subtracts `line` times the values at `k`. Returns the work.
#[inline(always)]
fn apply<const N: usize, const MARK: bool>(
    line: &[Entry],
    k: usize,
    x: &mut [[f64; N]],
    marks: &mut [u64],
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
        if MARK {
            marks[e.index() / 64] |= 1 << (e.index() % 64);
        }
    }
    line.len() + LINE_WORK
}

impl Accumulator {
    pub fn resize(&mut self, steps: usize) {
        self.steps = steps;
        self.marks.resize(steps.div_ceil(64), 0);
        if self.values.len() < steps * MAX_LANES {
            self.values.resize((steps + 64) * MAX_LANES, 0.0);
        }
    }

    #[inline(always)]
    fn parts<const N: usize>(&mut self) -> (&mut [[f64; N]], &mut [u64]) {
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
        for (step, value) in entries {
            x[step][lane] += value;
            marks[step / 64] |= 1 << (step % 64);
        }
    }

    /// Solves with lines whose entries lie after their own index. Returns the work.
    pub fn sweep_forward<const N: usize>(&mut self, lines: &Lines) -> usize {
        self.sweep::<N, true>(lines)
    }

    /// Solves with lines whose entries lie before their own index. Returns the work.
    pub fn sweep_backward<const N: usize>(&mut self, lines: &Lines) -> usize {
        self.sweep::<N, false>(lines)
    }

    #[inline(never)]
    fn sweep<const N: usize, const FORWARD: bool>(&mut self, lines: &Lines) -> usize {
        let budget = DENSE_WORK_PER_STEP * self.steps;
        let (x, marks) = self.parts::<N>();
        let words = marks.len();
        let occupied = &lines.occupied[..words];
        let word_at = |turn: usize| if FORWARD { turn } else { words - 1 - turn };
        let mut work = 0;
        for turn in 0..words {
            let w = word_at(turn);
            let mut ahead = occupied[w];
            while marks[w] & ahead != 0 {
                let (bit, beyond) = next_bit::<FORWARD>(marks[w] & ahead);
                let line = lines.lists.get(64 * w + bit);
                work += line.len() + LINE_WORK;
                if work > budget {
                    for turn in turn..words {
                        let w = word_at(turn);
                        let mut ahead = occupied[w] & std::mem::replace(&mut ahead, !0);
                        while ahead != 0 {
                            let (bit, beyond) = next_bit::<FORWARD>(ahead);
                            ahead &= beyond;
                            work += apply::<N, false>(
                                lines.lists.get(64 * w + bit),
                                64 * w + bit,
                                x,
                                marks,
                            );
                        }
                    }
                    self.mark_nonzeros::<N>(if FORWARD { w..words } else { 0..w + 1 });
                    return work;
                }
                ahead &= beyond;
                apply::<N, true>(line, 64 * w + bit, x, marks);
            }
        }
        work
    }

    /// Sets the marks in `words` from the values.
    fn mark_nonzeros<const N: usize>(&mut self, words: std::ops::Range<usize>) {
        let (x, marks) = self.parts::<N>();
        for (word, block) in marks[words.clone()].iter_mut().zip(x.chunks(64).skip(words.start)) {
            *word = block.iter().rev().fold(0, |word, values| {
                let bits = values.iter().fold(0, |bits, v| bits | v.to_bits());
                word << 1 | u64::from(bits != 0)
            });
        }
    }

    /// Packs the first lane, by step.
    pub fn copy_first_lane<const N: usize>(&mut self, copy: &mut Packed<Entry>) {
        let (x, marks) = self.parts::<N>();
        let mut copy = copy.refill(x.len());
        for (w, &word) in marks.iter().enumerate() {
            for_each_bit(w, word, |k| {
                copy.push_if(Entry::new(k, x[k][0]), x[k][0].abs() > SOLVE_NOISE)
            });
        }
    }

    /// Moves the values into `result`, each to the index and times the factor of its `exit`.
    pub fn drain<const N: usize>(&mut self, exits: &[Entry], result: &mut Packed<Lanes<N>>) {
        let (x, marks) = self.parts::<N>();
        let exits = &exits[..x.len()];
        let mut result = result.refill(x.len());
        for (w, word) in marks.iter_mut().enumerate() {
            for_each_bit(w, std::mem::take(word), |k| {
                let values = std::mem::replace(&mut x[k], [0.0; N]).map(|v| v * exits[k].value());
                result.push_if(Lanes { values, index: exits[k].index() }, is_significant(&values));
            });
        }
    }

    /// Drops the values.
    pub fn clear<const N: usize>(&mut self) {
        let (x, marks) = self.parts::<N>();
        for (w, word) in marks.iter_mut().enumerate() {
            for_each_bit(w, std::mem::take(word), |k| x[k] = [0.0; N]);
        }
    }
}
