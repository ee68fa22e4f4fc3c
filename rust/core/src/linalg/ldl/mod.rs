//! The factorization `L D L'` of a quasi-definite matrix, left-looking by supernodes (Ng and
//! Peyton, "Block sparse Cholesky algorithms on advanced uniprocessor computers", 1993).
//!
//! faer finds the supernodes and multiplies the dense blocks. The loop around them is here, because
//! it must stop when the clock or the user says so, compare each pivot with its own diagonal entry,
//! and let the caller form each column in place.
//!
//! A pivot that has cancelled or has the wrong sign marks a dependent row. Its unknown is set to
//! zero (Wright, "Modified Cholesky factorizations in interior-point algorithms for linear
//! programming", 1999).

mod dense;
mod product;
mod solve;
mod strips;
mod structure;
mod update;

use pulp::Arch;

use crate::model::tolerances::LDL_ZERO_PIVOT;
use crate::runtime::memory::has_room;
use crate::runtime::{Stop, Watch};
use dense::Block;
use strips::Strips;
pub(crate) use structure::Structure;
use update::{Finished, Strip};

/// The multiplications between two looks at the clock: some milliseconds.
const WORK_PER_CHECK: usize = 20_000_000;

/// The bytes for a value of the factor, with the share that the solve's memory budget keeps free.
const BYTES_FOR_A_VALUE: usize = 9;

/// A factor with its work space.
pub(crate) struct Ldl {
    structure: Structure,
    /// The panels of `L`, with the reciprocals of the pivots on the diagonal.
    values: Vec<f64>,
    pivots: Vec<f64>,
    places: Vec<u32>,
    gathered: Vec<f64>,
    strips: Strips,
    arch: Arch,
}

impl Ldl {
    /// Allocates a factor, unless there is too little memory.
    pub fn new(structure: Structure, threads: usize) -> Option<Self> {
        let size = structure.num_columns();
        if !has_room(structure.num_values(), BYTES_FOR_A_VALUE) {
            return None;
        }
        let mut values = Vec::new();
        values.try_reserve_exact(structure.num_values()).ok()?;
        Some(Self {
            structure,
            values,
            pivots: vec![0.0; size],
            places: vec![0; size],
            gathered: vec![0.0; size],
            strips: Strips::new(threads),
            arch: Arch::new(),
        })
    }

    /// Factorizes the matrix whose lower triangle `form(j, column, places)` gives: it adds the
    /// entry of row `i` and column `j` to `column[places[i]]`. Each pivot is to have the sign of
    /// its diagonal entry.
    pub fn factorize(
        &mut self,
        form: impl Fn(usize, &mut [f64], &[u32]),
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let Self { structure, values, pivots, places, strips, .. } = self;
        values.clear();
        let mut unchecked = 0;
        for (k, panel) in structure.panels.iter().enumerate() {
            let (columns, height) = (panel.columns(), panel.height as usize);
            structure.rows(panel).iter().zip(0..).for_each(|(&i, at)| places[i as usize] = at);
            values.resize(panel.block().end, 0.0);
            let (finished, values) = values.split_at_mut(panel.values);
            for (at, j) in columns.clone().enumerate() {
                let column = &mut values[at * height..][..height];
                form(j, column, places);
                pivots[j] = LDL_ZERO_PIVOT * column[at];
            }

            let done = Finished { structure, values: finished, pivots, places };
            let mut strip = Strip { values, columns: columns.clone(), height };
            let mut updates = structure.updates(k);
            unchecked += height * columns.len() * columns.len();
            while !updates.is_empty() {
                let (mut count, mut work) = (0, 0);
                while count < updates.len() && work < WORK_PER_CHECK {
                    work += done.work(&updates[count]);
                    count += 1;
                }
                strips.apply(done, &updates[..count], work, &mut strip);
                updates = &updates[count..];
                unchecked += work;
                if unchecked >= WORK_PER_CHECK {
                    unchecked = 0;
                    watch.check()?;
                }
            }

            let pivots = &mut pivots[columns.clone()];
            let multiplier = &mut strips.scratches[0].multiplier;
            Block { values, height, pivots, multiplier }.factorize(0, columns.len());
        }
        Ok(())
    }
}
