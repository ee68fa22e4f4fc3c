//! The numerical factorization, by the threads of a pool. Each panel gets its updates in the same
//! order whichever thread has it, so the factor does not depend on the threads.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, OnceLock};

use super::dense::Block;
use super::schedule::Schedule;
use super::update::{Finished, Scratch, Target};
use super::{Ldl, Structure};
use crate::model::tolerances::LDL_ZERO_PIVOT;
use crate::runtime::{Stop, ThreadPool, Watch};

/// The multiplications between two looks at the clock: some milliseconds.
const WORK_PER_CHECK: usize = 20_000_000;

/// The work space of one thread.
#[derive(Clone)]
pub(super) struct Workspace {
    scratch: Scratch,
    /// Where the panel at hand has each of its rows.
    places: Vec<u32>,
}

impl Workspace {
    pub fn new(size: usize) -> Self {
        Self { scratch: Scratch::default(), places: vec![0; size] }
    }
}

/// The values and the pivots of one run: first for the thread that takes it, and then for all.
struct Run<'a> {
    unfinished: Mutex<[&'a mut [f64]; 2]>,
    finished: OnceLock<Finished<'a>>,
}

/// What the threads of one factorization share.
struct Factorization<'a, F> {
    structure: &'a Structure,
    schedule: &'a Schedule,
    pool: &'a ThreadPool,
    form: F,
    runs: Vec<Run<'a>>,
    next_task: AtomicUsize,
}

/// Fails if the factorization must stop.
type Check<'a> = &'a mut dyn FnMut() -> Result<(), Stop>;

impl Ldl {
    /// Factorizes the matrix whose lower triangle `form(j, column, places)` gives: it adds the
    /// entry of row `i` and column `j` to `column[places[i]]`. Each pivot is to have the sign of
    /// its diagonal entry.
    pub fn factorize(
        &mut self,
        form: impl Fn(usize, &mut [f64], &[u32]) + Sync,
        pool: &ThreadPool,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let Self { structure, schedule, values, pivots, workspaces, .. } = self;
        let (mut values, mut pivots) = (&mut values[..], &mut pivots[..]);
        let runs = schedule.runs.iter().map(|panels| {
            let (columns, block) = structure.extent(panels);
            let own = [values.split_off_mut(..block.len()), pivots.split_off_mut(..columns.len())];
            let unfinished = Mutex::new(own.map(|part| part.expect("the runs make up the factor")));
            Run { unfinished, finished: OnceLock::new() }
        });
        let (runs, next_task) = (runs.collect(), AtomicUsize::new(0));
        let shared = &Factorization { structure, schedule, pool, form, runs, next_task };
        let (own, others) =
            workspaces.split_first_mut().expect("the calling thread has a workspace");
        let is_stopped = &AtomicBool::new(false);
        let mut check = || watch.check().inspect_err(|_| is_stopped.store(true, Relaxed));
        let follow = || if is_stopped.load(Relaxed) { Err(Stop::Interrupted) } else { Ok(()) };
        let lead = || {
            shared.take_tasks(own, &mut check)?;
            (0..shared.runs.len()).try_for_each(|run| shared.await_run(run, &mut check).map(drop))
        };
        let jobs = others
            .iter_mut()
            .map(|workspace| move || _ = shared.take_tasks(workspace, &mut { follow }));
        pool.run_beside(lead, jobs)
    }
}

impl<'a, F: Fn(usize, &mut [f64], &[u32])> Factorization<'a, F> {
    fn take_tasks(&self, workspace: &mut Workspace, check: Check) -> Result<(), Stop> {
        let mut unchecked = 0;
        while let Some(task) = self.schedule.tasks.get(self.next_task.fetch_add(1, Relaxed)) {
            for &run in task {
                self.factorize_run(run, workspace, &mut unchecked, check)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn await_run(&self, run: usize, check: Check) -> Result<Finished<'a>, Stop> {
        let finished = &self.runs[run].finished;
        self.pool.wait_for(|| finished.get().copied().map(Ok).or_else(|| check().err().map(Err)))
    }

    /// `unchecked` counts the multiplications since the latest `check`.
    fn factorize_run(
        &self,
        run: usize,
        Workspace { scratch, places }: &mut Workspace,
        unchecked: &mut usize,
        check: Check,
    ) -> Result<(), Stop> {
        let (structure, panels) = (self.structure, &self.schedule.runs[run]);
        let unfinished = self.runs[run].unfinished.lock().map(|mut it| std::mem::take(&mut *it));
        let [values, pivots] = unfinished.expect("only one thread takes a run");
        let (first_column, first_value) = structure.extent(panels);
        let (first_column, first_value) = (first_column.start, first_value.start);
        for k in panels.clone() {
            let panel = &structure.panels[k];
            let (columns, height) = (panel.columns(), panel.height as usize);
            structure.rows(panel).iter().zip(0..).for_each(|(&i, at)| places[i as usize] = at);
            let (earlier_values, values) = values.split_at_mut(panel.values - first_value);
            let (earlier_pivots, pivots) = pivots.split_at_mut(columns.start - first_column);
            let (values, pivots) =
                (&mut values[..panel.block().len()], &mut pivots[..columns.len()]);
            values.fill(0.0);
            for (at, column) in values.chunks_exact_mut(height).enumerate() {
                (self.form)(columns.start + at, column, places);
                pivots[at] = LDL_ZERO_PIVOT * column[at];
            }

            let own = Finished {
                values: (first_value, earlier_values),
                pivots: (first_column, earlier_pivots),
            };
            *unchecked += values.len() * columns.len();
            let mut target = Target { values, columns, height, places };
            for update in structure.updates(k) {
                let source = update.source as usize;
                let finished = match source >= panels.start {
                    true => own,
                    false => self.await_run(self.schedule.run_of[source] as usize, check)?,
                };
                target.apply(update, structure, finished, scratch);
                *unchecked += structure.entries(update) * structure.panels[source].width as usize;
                if *unchecked >= WORK_PER_CHECK {
                    *unchecked = 0;
                    check()?;
                }
            }
            let (width, multiplier) = (pivots.len(), &mut scratch.multiplier);
            Block { values, height, pivots, multiplier }.factorize(0, width);
        }
        self.runs[run].finished.get_or_init(|| Finished {
            values: (first_value, values),
            pivots: (first_column, pivots),
        });
        Ok(())
    }
}
