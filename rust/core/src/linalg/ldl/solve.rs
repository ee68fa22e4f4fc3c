//! The two triangular solves.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use super::structure::{Panel, Structure};

/// The columns of a panel that one pass over its rows takes together.
pub(super) const GROUP: usize = 4;

/// Up to this height, a panel's rows are reached through their indices. A taller one with many
/// columns works on a gathered copy of them.
const INDEXED_HEIGHT: usize = 16;

/// A finished factor.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a> {
    pub structure: &'a Structure,
    pub values: &'a [f64],
}

impl<'a> Factor<'a> {
    /// The part that the ascending `panels` have in the solve with `L D`.
    pub fn forward(self, panels: &[Range<usize>], x: &mut [f64], gathered: &mut [f64]) {
        Arch::new().dispatch(Pass::<true> { factor: self, panels, x, gathered });
    }

    /// The same for the solve with `L'`.
    pub fn backward(self, panels: &[Range<usize>], x: &mut [f64], gathered: &mut [f64]) {
        Arch::new().dispatch(Pass::<false> { factor: self, panels, x, gathered });
    }

    #[inline(always)]
    fn columns(self, panel: &Panel) -> Columns<'a> {
        Columns { rows: self.structure.rows(panel), values: &self.values[panel.block()] }
    }
}

struct Pass<'a, const IS_FORWARD: bool> {
    factor: Factor<'a>,
    panels: &'a [Range<usize>],
    x: &'a mut [f64],
    gathered: &'a mut [f64],
}

impl<const IS_FORWARD: bool> WithSimd for Pass<'_, IS_FORWARD> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { factor, panels, x, gathered } = self;
        if IS_FORWARD {
            for range in panels {
                for panel in &factor.structure.panels[range.clone()] {
                    factor.columns(panel).forward(simd, panel.width as usize, x, gathered);
                }
            }
        } else {
            for range in panels.iter().rev() {
                for panel in factor.structure.panels[range.clone()].iter().rev() {
                    factor.columns(panel).backward(simd, panel.width as usize, x, gathered);
                }
            }
        }
    }
}

/// A finished panel.
#[derive(Clone, Copy)]
struct Columns<'a> {
    rows: &'a [u32],
    values: &'a [f64],
}

impl<'a> Columns<'a> {
    #[inline(always)]
    fn at(self, i: usize, k: usize) -> f64 {
        self.values[k * self.rows.len() + i]
    }

    /// The columns `first..first + N`, below their diagonal block.
    #[inline(always)]
    fn below<const N: usize>(self, first: usize) -> [&'a [f64]; N] {
        let (height, mut columns) = (self.rows.len(), [&[][..]; N]);
        for (k, column) in columns.iter_mut().enumerate() {
            *column = &self.values[(first + k) * height + first + N..][..height - first - N];
        }
        columns
    }

    /// How many of the first columns work on a gathered copy.
    #[inline(always)]
    fn gathered_width(self, width: usize) -> usize {
        if width >= 2 * GROUP && self.rows.len() > INDEXED_HEIGHT {
            width - width % GROUP
        } else {
            0
        }
    }

    #[inline(always)]
    fn gather<'g>(self, x: &[f64], gathered: &'g mut [f64]) -> &'g mut [f64] {
        let gathered = &mut gathered[..self.rows.len()];
        gathered.iter_mut().zip(self.rows).for_each(|(slot, &i)| *slot = x[i as usize]);
        gathered
    }

    /// The panel's part of the solve with `L D`.
    #[inline(always)]
    fn forward(self, simd: impl Simd, width: usize, x: &mut [f64], gathered: &mut [f64]) {
        let mut k = self.gathered_width(width);
        if k > 0 {
            let gathered = self.gather(x, gathered);
            for first in (0..k).step_by(GROUP) {
                let (own, rest) = gathered[first..].split_at_mut(GROUP);
                subtract_columns(simd, rest, self.eliminate(first, own), self.below(first));
            }
            gathered.iter().zip(self.rows).for_each(|(&value, &i)| x[i as usize] = value);
        }
        while k < width {
            k += match width - k {
                1 => self.forward_indexed::<1>(k, x),
                2 => self.forward_indexed::<2>(k, x),
                3 => self.forward_indexed::<3>(k, x),
                _ => self.forward_indexed::<GROUP>(k, x),
            };
        }
    }

    /// The panel's part of the solve with `L'`.
    #[inline(always)]
    fn backward(self, simd: impl Simd, width: usize, x: &mut [f64], gathered: &mut [f64]) {
        let (mut k, left) = (width, self.gathered_width(width));
        while k > left {
            k -= match k - left {
                1 => self.backward_indexed::<1>(k - 1, x),
                2 => self.backward_indexed::<2>(k - 2, x),
                3 => self.backward_indexed::<3>(k - 3, x),
                _ => self.backward_indexed::<GROUP>(k - GROUP, x),
            };
        }
        if left > 0 {
            let gathered = self.gather(x, gathered);
            for first in (0..left).step_by(GROUP).rev() {
                let (own, rest) = gathered[first..].split_at_mut(GROUP);
                self.substitute(first, own, inner_products(simd, rest, self.below(first)));
            }
            x[self.rows[0] as usize..][..left].copy_from_slice(&gathered[..left]);
        }
    }

    #[inline(always)]
    fn forward_indexed<const N: usize>(self, first: usize, x: &mut [f64]) -> usize {
        let factors = self.eliminate::<N>(first, &mut x[self.rows[first] as usize..]);
        let columns = self.below::<N>(first);
        for (i, &row) in self.rows[first + N..].iter().enumerate() {
            let mut value = x[row as usize];
            for k in 0..N {
                value -= factors[k] * columns[k][i];
            }
            x[row as usize] = value;
        }
        N
    }

    #[inline(always)]
    fn backward_indexed<const N: usize>(self, first: usize, x: &mut [f64]) -> usize {
        let (columns, mut sums) = (self.below::<N>(first), [0.0; N]);
        for (i, &row) in self.rows[first + N..].iter().enumerate() {
            let value = x[row as usize];
            for k in 0..N {
                sums[k] += value * columns[k][i];
            }
        }
        self.substitute(first, &mut x[self.rows[first] as usize..], sums);
        N
    }

    /// Solves with a diagonal block of `L D`, and returns the solution for `L` alone.
    #[inline(always)]
    fn eliminate<const N: usize>(self, first: usize, own: &mut [f64]) -> [f64; N] {
        let mut solved = [0.0; N];
        for i in 0..N {
            solved[i] = (0..i).fold(own[i], |v, k| v - self.at(first + i, first + k) * solved[k]);
            own[i] = solved[i] * self.at(first + i, first + i);
        }
        solved
    }

    /// Solves with a diagonal block of `L'`, where `sums` is what the rows below it take away.
    #[inline(always)]
    fn substitute<const N: usize>(self, first: usize, own: &mut [f64], sums: [f64; N]) {
        for k in (0..N).rev() {
            own[k] -= (k + 1..N).fold(sums[k], |v, i| v + self.at(first + i, first + k) * own[i]);
        }
    }
}

/// `target -= columns * factors`.
#[inline(always)]
pub(super) fn subtract_columns<S: Simd>(
    simd: S,
    target: &mut [f64],
    factors: [f64; GROUP],
    columns: [&[f64]; GROUP],
) {
    let (whole, rest) = S::as_mut_simd_f64s(target);
    let mut parts = [(simd.splat_f64s(0.0), &[][..]); GROUP];
    for k in 0..GROUP {
        let (column, column_rest) = S::as_simd_f64s(columns[k]);
        parts[k] = (simd.splat_f64s(-factors[k]), &column[..whole.len()]);
        rest.iter_mut().zip(column_rest).for_each(|(value, l)| *value -= factors[k] * l);
    }
    for (i, value) in whole.iter_mut().enumerate() {
        for (factor, column) in parts {
            *value = simd.mul_add_e_f64s(factor, column[i], *value);
        }
    }
}

/// `columns' * vector`.
#[inline(always)]
pub(super) fn inner_products<S: Simd>(
    simd: S,
    vector: &[f64],
    columns: [&[f64]; GROUP],
) -> [f64; GROUP] {
    let (whole, rest) = S::as_simd_f64s(vector);
    let mut sums = [0.0; GROUP];
    let mut parts = [(simd.splat_f64s(0.0), &[][..]); GROUP];
    for k in 0..GROUP {
        let (column, column_rest) = S::as_simd_f64s(columns[k]);
        parts[k].1 = &column[..whole.len()];
        rest.iter().zip(column_rest).for_each(|(value, l)| sums[k] += value * l);
    }
    for (i, &value) in whole.iter().enumerate() {
        for (lanes, column) in &mut parts {
            *lanes = simd.mul_add_e_f64s(value, column[i], *lanes);
        }
    }
    for (sum, (lanes, _)) in sums.iter_mut().zip(parts) {
        *sum += simd.reduce_sum_f64s(lanes);
    }
    sums
}
