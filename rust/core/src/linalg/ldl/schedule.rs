//! The order in which threads take up the panels of a factorization.
//!
//! A *run* is a range of panels that one thread factorizes, and that the others may read once it is
//! whole. First come the runs of the branches, and then those of the trunk. There a thread applies
//! the updates of finished runs while other threads are still at the runs just before. So the
//! panels of one large supernode move through the threads as through a pipeline (Demmel, Gilbert
//! and Li, "An asynchronous parallel supernodal algorithm for sparse Gaussian elimination", 1999).

use std::ops::Range;

use super::Structure;
use super::division::Division;
use crate::runtime::ThreadPool;

/// Each thread gets about so many groups of branches, which evens out errors in their work.
const GROUPS_PER_THREAD: usize = 4;

/// A run of the trunk has at least this many multiplications if it can, which repay handing it to a
/// thread.
const LEAST_RUN_WORK: usize = 200_000;

/// Besides its multiplications, an update or a panel costs as much as `ENTRY_OVERHEAD`
/// multiplications for each entry that it changes, plus `CALL_OVERHEAD`.
const ENTRY_OVERHEAD: usize = 10;
const CALL_OVERHEAD: usize = 200;

pub(super) struct Schedule {
    /// All panels in their order, and the run of each.
    pub runs: Vec<Range<usize>>,
    pub run_of: Vec<u32>,
    /// The runs that a thread takes together. None needs a run of a later task.
    pub tasks: Vec<Vec<usize>>,
}

impl Schedule {
    pub fn new(structure: &Structure, pool: &ThreadPool) -> Self {
        let (panels, threads) = (structure.panels.len(), pool.threads());
        if threads == 1 {
            return Self {
                runs: Vec::from_iter(Some(0..panels)),
                run_of: Vec::new(),
                tasks: vec![vec![0]],
            };
        }
        let (works, least) =
            (Vec::from_iter((0..panels).map(|k| work(structure, k))), pool.least(LEAST_RUN_WORK));
        let Division { parents, groups, trunk } =
            Division::new(structure, &works, least, (threads, GROUPS_PER_THREAD * threads));
        let trunk = Vec::from_iter(trunk.into_iter().flat_map(|range| cut(range, &works, least)));
        let mut runs = Vec::from_iter(groups.iter().flatten().chain(&trunk).cloned());
        runs.sort_by_key(|run| run.start);
        let run_of =
            Vec::from_iter(runs.iter().zip(0..).flat_map(|(run, k)| run.clone().map(move |_| k)));
        let index = |run: &Range<usize>| run_of[run.start] as usize;

        // Runs of the trunk come in the order in which they could begin, given enough threads.
        let mut starts = vec![0; runs.len()];
        for run in &trunk {
            let end = starts[index(run)] + works[run.clone()].iter().sum::<usize>();
            for parent in
                parents[run.clone()].iter().flatten().map(|&k| k as usize).filter(|&k| k >= run.end)
            {
                let start = &mut starts[run_of[parent] as usize];
                *start = end.max(*start);
            }
        }
        let mut trunk = Vec::from_iter(trunk.iter().map(index));
        trunk.sort_by_key(|&run| starts[run]);
        let branches = groups.iter().map(|group| group.iter().map(index).collect());
        let tasks = branches.chain(trunk.into_iter().map(|run| vec![run])).collect();
        Self { runs, run_of, tasks }
    }
}

/// About the multiplications that panel `k` takes.
fn work(structure: &Structure, k: usize) -> usize {
    let cost =
        |entries: usize, width: u32| entries * (width as usize + ENTRY_OVERHEAD) + CALL_OVERHEAD;
    let updates = structure.updates(k).iter().map(|update| {
        cost(structure.entries(update), structure.panels[update.source as usize].width)
    });
    cost(structure.panels[k].block().len(), structure.panels[k].width) + updates.sum::<usize>()
}

/// The `range` of panels in pieces, each of which ends once it has the `least` work.
fn cut(
    mut range: Range<usize>,
    works: &[usize],
    least: usize,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let (start, mut work) = (range.start, 0);
        while work < least
            && let Some(k) = range.next()
        {
            work += works[k];
        }
        (range.start > start).then_some(start..range.start)
    })
}
