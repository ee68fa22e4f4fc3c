//! The link between a running solver and its caller.

/// Hears what a solver does, and may stop it.
pub trait Monitor {
    /// Whether to give up now. A solver asks about every 20 ms, and not at all in a shorter solve.
    fn should_stop(&mut self) -> bool;

    /// Takes note of a step of the solve.
    fn report(&mut self, event: Event);
}

/// A monitor that ignores everything.
pub struct Unwatched;

impl Monitor for Unwatched {
    fn should_stop(&mut self) -> bool {
        false
    }

    fn report(&mut self, _: Event) {}
}

/// Something that a log may want to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Presolve has left a problem of this size.
    Presolved {
        /// The rows left.
        rows: usize,
        /// The columns left.
        cols: usize,
        /// The nonzeros left.
        nonzeros: usize,
    },
    /// The solver has scaled the matrix on its own; its magnitudes now lie in this range.
    Scaled {
        /// The least magnitude.
        least: f64,
        /// The greatest magnitude.
        greatest: f64,
    },
    /// The solver, left to choose, starts with this simplex method.
    Chose(Method),
    /// The state of the simplex method.
    Iteration(Progress),
    /// The basis had become singular, and this many of its columns were replaced by rows.
    Repaired(usize),
}

/// One of the two simplex methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Keeps the values within their bounds, and works toward optimality.
    Primal,
    /// Keeps the reduced costs optimal, and works toward feasibility.
    Dual,
}

/// The contents of a progress line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The iterations done in this solve.
    pub iteration: u64,
    /// The method at work.
    pub method: Method,
    /// Whether the method has its kind of feasibility and seeks the optimum: phase 2.
    pub optimizing: bool,
    /// The unscaled objective. Phase 1 of the dual method has none.
    pub objective: Option<f64>,
    /// The scaled sum of the method's own kind of infeasibility: primal or dual.
    pub infeasibility: f64,
    /// How many basic variables are fixed.
    pub fixed_basics: usize,
}
