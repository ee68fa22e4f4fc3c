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
mod division;
mod factorize;
mod pipelined_solve;
mod product;
mod schedule;
mod shared_solve;
mod solve;
mod structure;
#[cfg(test)]
mod tests;
mod update;

use crate::runtime::ThreadPool;
use crate::runtime::memory::has_room;
use factorize::Workspace;
use schedule::Schedule;
use shared_solve::SharedSolve;
pub(crate) use structure::Structure;

/// The bytes for a value of the factor, with the share that the solve's memory budget keeps free.
const BYTES_FOR_A_VALUE: usize = 9;

/// A factor with its work space.
pub(crate) struct Ldl {
    structure: Structure,
    /// The panels of `L`, with the reciprocals of the pivots on the diagonal.
    values: Vec<f64>,
    pivots: Vec<f64>,
    schedule: Schedule,
    /// One for each thread.
    workspaces: Vec<Workspace>,
    gathered: Vec<f64>,
    shared_solve: Option<SharedSolve>,
}

impl Ldl {
    /// The address space that each thread of a factorization takes.
    pub fn bytes_for_a_thread() -> usize {
        *product::BUFFER_BYTES
    }

    /// Allocates a factor for the threads of `pool`, unless there is too little memory.
    pub fn new(structure: Structure, pool: &ThreadPool) -> Option<Self> {
        let size = structure.num_columns();
        // Each helper has about three vectors of its own.
        let count = structure.num_values() + 3 * size * (pool.threads() - 1);
        has_room(count, BYTES_FOR_A_VALUE).then(|| Self {
            values: vec![0.0; structure.num_values()],
            pivots: vec![0.0; size],
            schedule: Schedule::new(&structure, pool),
            workspaces: vec![Workspace::new(size); pool.threads()],
            gathered: vec![0.0; size],
            shared_solve: SharedSolve::new(&structure, pool),
            structure,
        })
    }

    /// Plans the work for the threads of another `pool`.
    pub fn divide_among(&mut self, pool: &ThreadPool) {
        self.schedule = Schedule::new(&self.structure, pool);
        self.workspaces.resize(pool.threads(), Workspace::new(self.pivots.len()));
        self.shared_solve = SharedSolve::new(&self.structure, pool);
    }

    /// Overwrites the right-hand side `x` with the solution.
    pub fn solve(&mut self, x: &mut [f64], pool: &ThreadPool) {
        let factor = solve::Factor { structure: &self.structure, values: &self.values };
        if let Some(shared) = &mut self.shared_solve {
            return shared.solve(factor, x, &mut self.gathered, pool);
        }
        let all = 0..self.structure.panels.len();
        factor.forward(std::slice::from_ref(&all), x, &mut self.gathered);
        factor.backward(std::slice::from_ref(&all), x, &mut self.gathered);
    }
}
