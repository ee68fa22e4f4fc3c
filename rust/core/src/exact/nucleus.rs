//! A square part of the matrix that has no singleton, factorized modulo a prime.

use dashu_ratio::{RBig, Relaxed};
use hashbrown::HashMap;

use super::data::Data;
use super::factors::{Factors, Sweeps};
use super::field::{Cell, Field};
use super::lifting::{self, Coefficients};
use super::sum::Sum;
use crate::runtime::{Stop, Watch};

/// A nonsingular submatrix. Of each pair, the first is for its rows and the second for its columns.
pub(super) struct Nucleus<'a> {
    /// The problem's lines, in the order of the pivots.
    pub lines: [Vec<usize>; 2],
    coefficients: [Vec<Coefficients<'a>>; 2],
    sweeps: [Sweeps; 2],
}

impl<'a> Nucleus<'a> {
    /// The submatrix of these rows and columns; `None` if it is exactly singular.
    pub fn new(
        data: &'a Data,
        lines: &[Vec<usize>; 2],
        watch: &mut Watch,
    ) -> Result<Option<Self>, Stop> {
        let rows = submatrix(data, lines, watch)?;
        let mut field = Field::first();
        loop {
            if let Some(factors) = factorize(&rows, field, watch)? {
                if factors.rows.len() == rows.len() {
                    return Self::with_factors(data, lines, factors, watch).map(Some);
                }
                if is_singular(data, lines, &factors, watch)? {
                    return Ok(None);
                }
            }
            // The prime divides a denominator or the determinant, as only a few can.
            field = field.next();
        }
    }

    fn with_factors(
        data: &'a Data,
        lines: &[Vec<usize>; 2],
        factors: Factors,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let lines = pivot_lines(lines, &factors);
        let rows = submatrix(data, &lines, watch)?;
        let mut cols = vec![Vec::new(); rows.len()];
        for (i, row) in (0..).zip(&rows) {
            row.iter().for_each(|&(j, a)| cols[j as usize].push((i, a)));
        }
        Ok(Self { lines, coefficients: [rows, cols], sweeps: factors.into_sweeps(watch)? })
    }

    /// Takes the lines of `axis` as equations with the right-hand sides `rights`, and writes their
    /// solution to the entries of `x` that the crossing lines name.
    pub fn solve(
        &self,
        axis: usize,
        rights: &[Relaxed],
        x: &mut [Relaxed],
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        if rights.iter().all(Relaxed::is_zero) {
            return Ok(());
        }
        let solved = lifting::solve(&self.coefficients[axis], rights, &self.sweeps[axis], watch)?;
        for (&k, numerator) in self.lines[1 - axis].iter().zip(solved.numerators) {
            watch.check()?;
            x[k] = Relaxed::from_parts(numerator, solved.denominator.clone());
        }
        Ok(())
    }
}

fn pivot_lines([rows, cols]: &[Vec<usize>; 2], factors: &Factors) -> [Vec<usize>; 2] {
    [(rows, &factors.rows), (cols, &factors.cols)]
        .map(|(lines, places)| places.iter().map(|&place| lines[place]).collect())
}

/// The nonzeros of each of `rows`, by their place in `cols`.
fn submatrix<'a>(
    data: &'a Data,
    [rows, cols]: &[Vec<usize>; 2],
    watch: &mut Watch,
) -> Result<Vec<Coefficients<'a>>, Stop> {
    let places: HashMap<u32, usize> =
        rows.iter().enumerate().map(|(k, &i)| (i as u32, k)).collect();
    let mut matrix = vec![Vec::new(); rows.len()];
    for (place, &j) in (0..).zip(cols) {
        watch.check()?;
        for term in &data.cols[j] {
            if let Some(&row) = places.get(&term.index) {
                matrix[row].push((place, data.number(term.number)));
            }
        }
    }
    Ok(matrix)
}

/// The factors of a square matrix; `None` if the prime divides a denominator.
fn factorize(
    rows: &[Coefficients],
    field: Field,
    watch: &mut Watch,
) -> Result<Option<Factors>, Stop> {
    let mut matrix = Vec::with_capacity(rows.len());
    for row in rows {
        watch.check()?;
        let cells = row.iter().map(|&(place, a)| Some((place, encoded_residue(a, field)?)));
        let Some(mut cells) = cells.collect::<Option<Vec<Cell>>>() else { return Ok(None) };
        cells.retain(|&(_, residue)| residue != 0);
        matrix.push(cells);
    }
    Factors::new(field, matrix, watch).map(Some)
}

fn encoded_residue(number: &RBig, field: Field) -> Option<u64> {
    let denominator = number.denominator() % field.prime;
    let numerator = field.encode(field.residue(number.numerator()));
    (denominator != 0).then(|| field.mul(numerator, field.inverse(denominator)))
}

/// Whether a column for which `factors` have no pivot is a combination of the pivots' columns, not
/// only modulo the prime but in the rationals.
fn is_singular(
    data: &Data,
    lines: &[Vec<usize>; 2],
    factors: &Factors,
    watch: &mut Watch,
) -> Result<bool, Stop> {
    let pivots = pivot_lines(lines, factors);
    let nonsingular = factorize(&submatrix(data, &pivots, watch)?, factors.field, watch)?;
    let nonsingular = nonsingular.expect("a part of a matrix has no new denominators");
    let nonsingular = Nucleus::with_factors(data, &pivots, nonsingular, watch)?;

    let mut spare = vec![true; lines[1].len()];
    factors.cols.iter().for_each(|&place| spare[place] = false);
    let spare = spare.iter().position(|&is_spare| is_spare).expect("a column without a pivot");
    let mut x = vec![Relaxed::ZERO; data.cols.len()];
    x[lines[1][spare]] = Relaxed::ONE;
    let shortfall = |i: usize, x: &[Relaxed], watch: &mut Watch| {
        data.dot(Sum::default(), &data.rows[i], x, watch).map(|activity| -activity)
    };
    let rights = nonsingular.lines[0].iter().map(|&i| shortfall(i, &x, watch));
    nonsingular.solve(0, &rights.collect::<Result<Vec<_>, _>>()?, &mut x, watch)?;
    lines[0].iter().try_fold(true, |all, &i| Ok(all && shortfall(i, &x, watch)?.is_zero()))
}
