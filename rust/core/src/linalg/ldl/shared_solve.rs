//! The triangular solves by several threads.
//!
//! Each thread has a group of branches, and a copy of the vector in which it also sums what those
//! take from the rows of the trunk. The calling thread adds these sums in the order of the groups,
//! and solves with the trunk, whose large last panels are again shared.

use std::ops::Range;

use super::Structure;
use super::division::Division;
use super::pipelined_solve::PipelinedSolve;
use super::solve::Factor;
use crate::linalg::vector::add_multiple;
use crate::runtime::ThreadPool;

/// Besides its values, a panel costs as much as this many.
const PANEL_OVERHEAD: usize = 30;

/// Handing a panel from one thread to the next takes as long as a pass over this many values.
const LARGE_PANEL: usize = 10_000;

/// A group of branches.
struct Group {
    panels: Vec<Range<usize>>,
    columns: Vec<Range<usize>>,
    x: Vec<f64>,
    gathered: Vec<f64>,
}

pub(super) struct SharedSolve {
    groups: Vec<Group>,
    /// The columns of the whole trunk, its panels that the calling thread solves alone, and its
    /// large last ones.
    trunk_columns: Vec<Range<usize>>,
    serial: Vec<Range<usize>>,
    pipelined: PipelinedSolve,
}

impl SharedSolve {
    /// The plan for a factor that is large enough for several threads of `pool`.
    pub fn new(structure: &Structure, pool: &ThreadPool) -> Option<Self> {
        let threads = Some(pool.jobs(structure.num_values() / 2)).filter(|&threads| threads > 1)?;
        let works =
            Vec::from_iter(structure.panels.iter().map(|it| it.block().len() + PANEL_OVERHEAD));
        let large = pool.least(LARGE_PANEL);
        let Division { groups, trunk, .. } =
            Division::new(structure, &works, large, (threads, threads));
        let columns =
            |panels: &[Range<usize>]| panels.iter().map(|it| structure.extent(it).0).collect();
        let trunk_columns = columns(&trunk);

        let mut serial = Vec::from_iter(trunk.into_iter().flatten());
        let (mut gain, mut best) = (0, (0, serial.len()));
        for (place, &k) in serial.iter().enumerate().rev() {
            gain += (works[k] - works[k] / threads) as i64 - large as i64;
            best = best.max((gain, place));
        }
        let pipelined = PipelinedSolve::new(structure, serial.split_off(best.1));
        let serial =
            serial.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect();
        let tallest = structure.panels.iter().map(|it| it.height as usize).max().unwrap_or(0);
        let groups = groups.into_iter().filter(|panels| !panels.is_empty()).map(|panels| Group {
            columns: columns(&panels),
            panels,
            x: vec![0.0; structure.num_columns()],
            gathered: vec![0.0; tallest],
        });
        Some(Self { groups: groups.collect(), trunk_columns, serial, pipelined })
    }

    pub fn solve(
        &mut self,
        factor: Factor,
        x: &mut [f64],
        gathered: &mut [f64],
        pool: &ThreadPool,
    ) {
        let (trunk, given) = (&self.trunk_columns, &*x);
        pool.run(self.groups.iter_mut().map(|group| {
            move || {
                copy(&group.columns, given, &mut group.x);
                trunk.iter().for_each(|columns| group.x[columns.clone()].fill(0.0));
                factor.forward(&group.panels, &mut group.x, &mut group.gathered);
            }
        }));
        for (group, columns) in
            self.groups.iter().flat_map(|it| trunk.iter().map(move |part| (it, part)))
        {
            add_multiple(&mut x[columns.clone()], 1.0, &group.x[columns.clone()]);
        }
        factor.forward(&self.serial, x, gathered);
        self.pipelined.solve(factor, x, pool);
        factor.backward(&self.serial, x, gathered);
        let solved = &*x;
        pool.run(self.groups.iter_mut().map(|group| {
            move || {
                copy(trunk, solved, &mut group.x);
                factor.backward(&group.panels, &mut group.x, &mut group.gathered);
            }
        }));
        self.groups.iter().for_each(|group| copy(&group.columns, &group.x, x));
    }
}

fn copy(ranges: &[Range<usize>], from: &[f64], to: &mut [f64]) {
    ranges.iter().for_each(|range| to[range.clone()].copy_from_slice(&from[range.clone()]));
}
