//! How much memory the work on a whole problem takes, so that it can be refused before it starts.

use super::{Axis, EditError, Line, Problem};
use crate::runtime::memory::has_room;

/// A row or column: its record, its name's pointer, its entries in the order and its span.
const BYTES_OF_A_LINE: usize = size_of::<Line>() + 44;

/// A nonzero's two links.
const BYTES_OF_A_NONZERO: usize = 32;

/// A line that grows doubles its room, and has left up to as much again behind.
const MOST_SLACK: usize = 4;

/// The most bytes that building a matrix takes for a nonzero or a line: two links or one span, in
/// vectors that may have just doubled, and the work arrays.
const BYTES_TO_BUILD: usize = 72;

/// A matrix that grows line by line asks for room again when it has grown by this part.
const GROWTH_BETWEEN_CHECKS: usize = 16;

/// What a technique of the search, such as listing symmetries, may take however small the problem.
const BYTES_OF_FIXED_WORK: usize = 8 << 20;

/// Work whose memory grows with the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// [`Problem::duplicate`].
    Duplicate,
    /// [`Problem::replica`].
    Replica,
    /// Building the name index.
    Index,
    /// Scaling, sorting, making a starting basis or checking a solution.
    Pass,
    /// A factorization or a simplex solve, which go on with the kept solver if they can.
    Simplex,
    /// A solve from scratch. What its factors, cuts or tree will take is not known beforehand.
    Solve,
    /// Branch and cut.
    Search,
}

/// What a solve may allocate at once, before its own course shows more.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// The bytes.
    pub bytes: usize,
    /// The separate blocks.
    pub blocks: usize,
}

impl Problem {
    /// What a solve of this problem takes to set up, also if it can go on with the kept solver.
    pub fn demand(&self, tasks: &[Task]) -> Demand {
        let bytes = |task| self.bytes_for(if task == Task::Simplex { Task::Solve } else { task });
        Demand {
            bytes: tasks.iter().fold(0, |sum, &task| bytes(task).saturating_add(sum)),
            blocks: self.count(Axis::Row) + self.count(Axis::Col),
        }
    }

    /// Frees the kept solver. The factors are computed again when they are needed.
    pub fn release_solver(&mut self) {
        (self.solver, self.header) = (None, None);
    }

    /// Fails unless there is memory for all of `tasks` at once.
    pub fn check_room(&self, tasks: &[Task]) -> Result<(), EditError> {
        require(tasks.iter().fold(0, |sum, &task| self.bytes_for(task).saturating_add(sum)), 1)
    }

    /// The most that `task` takes. A solve has no such bound, and asks for what most solves take.
    fn bytes_for(&self, task: Task) -> usize {
        let (rows, cols, nonzeros) =
            (self.count(Axis::Row), self.count(Axis::Col), self.nonzeros());
        let total = |terms: &[(usize, usize)]| {
            terms
                .iter()
                .fold(0, |sum, &(count, size)| count.saturating_mul(size).saturating_add(sum))
        };
        match task {
            Task::Duplicate => {
                let slack = if self.inserted == 0 { 1 } else { MOST_SLACK };
                let links = (nonzeros + self.discarded, slack * BYTES_OF_A_NONZERO);
                total(&[(self.slots(), BYTES_OF_A_LINE), links])
            }
            Task::Replica if self.is_indexed() => {
                self.bytes_for(Task::Duplicate).saturating_add(self.bytes_for(Task::Index))
            }
            Task::Replica => self.bytes_for(Task::Duplicate),
            // A hash table that is being moved into one of twice its size, and the rings.
            Task::Index => total(&[(self.slots(), 104)]),
            // Two copies of the matrix, and a dozen vectors.
            Task::Pass => total(&[(rows + cols, 112), (nonzeros, 32)]),
            Task::Simplex if self.solver.is_some() && !self.reshaped => 0,
            // Twice the simplex engine: one for the problem, and one for its presolved form.
            Task::Simplex | Task::Solve => total(&[(rows, 900), (cols, 300), (nonzeros, 90)]),
            // More copies of the matrix, and the techniques whose work has a fixed allowance.
            Task::Search => {
                let solve = self.bytes_for(Task::Solve);
                let fixed = solve.saturating_mul(8).min(BYTES_OF_FIXED_WORK);
                total(&[(1, solve), (nonzeros, 60), (1, fixed)])
            }
        }
    }

    /// Fails if a check is due within `count` more nonzeros, and the matrix could not double.
    pub(super) fn check_room_to_insert(&self, count: usize) -> Result<(), EditError> {
        let size = self.nonzeros() + self.slots();
        let step = (size / GROWTH_BETWEEN_CHECKS).next_power_of_two();
        if count == 0 || self.inserted.next_multiple_of(step) >= self.inserted + count {
            return Ok(());
        }
        require(self.nonzeros() + MOST_SLACK * count, BYTES_TO_BUILD)
    }

    /// The slots of the rows and of the columns, the vacant ones among them.
    pub(super) fn slots(&self) -> usize {
        self.lines.iter().map(|lines| lines.num_slots()).sum()
    }
}

/// Fails unless there is memory to build a matrix, and `extra` bytes for each of its `lines`.
pub(super) fn check_room_to_build(
    lines: usize,
    nonzeros: usize,
    extra: usize,
) -> Result<(), EditError> {
    require(lines + nonzeros + lines.saturating_mul(extra) / BYTES_TO_BUILD, BYTES_TO_BUILD)
}

/// Fails unless there is memory for `count` items of `size` bytes.
pub(super) fn require(count: usize, size: usize) -> Result<(), EditError> {
    if has_room(count, size) { Ok(()) } else { Err(EditError::OutOfMemory) }
}
