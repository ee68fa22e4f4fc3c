//! What a solver tells its monitor.

/// Something that a log may want to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Presolve has left a problem of this size.
    Presolved(Dimensions),
    /// Folding the classes of alike rows and columns has left a problem of this size.
    Folded(Dimensions),
    /// The solver has scaled the matrix on its own; its magnitudes now lie in this range.
    Scaled {
        /// The least magnitude.
        least: f64,
        /// The greatest magnitude.
        greatest: f64,
    },
    /// The solver, left to choose, starts with this simplex method.
    Chose(Method),
    /// A simplex solve tries the interior-point method, which looks like the quicker way to a
    /// basis.
    SwitchToInterior,
    /// A simplex solve tries the first-order method, since a factor would be too large or too slow.
    SwitchToFirstOrder,
    /// A simplex solve lets so many methods run side by side.
    Concurrent(usize),
    /// Of those methods, this one has finished with the least work.
    Won(Entrant),
    /// The state of the simplex method.
    Iteration(Progress),
    /// The state of a branch-and-cut search.
    Search(SearchProgress),
    /// Whether the caller's start has led to a solution.
    Started(bool),
    /// The basis had become singular, and this many of its columns were replaced by rows.
    Repaired(usize),
    /// The interior-point method has ordered its linear system.
    Ordered {
        /// The ordering in use.
        ordering: Ordering,
        /// The columns that are kept out of the normal equations.
        dense_columns: usize,
        /// The nonzeros of the factor, with its diagonal.
        nonzeros: usize,
    },
    /// The state of the interior-point method.
    InteriorIteration(InteriorProgress),
    /// The interior-point method lets the simplex method go on.
    HandedOver(Handover),
}

/// The size of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimensions {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub cols: usize,
    /// The number of nonzeros.
    pub nonzeros: usize,
}

/// One of the two simplex methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Keeps the values within their bounds, and works toward optimality.
    Primal,
    /// Keeps the reduced costs optimal, and works toward feasibility.
    Dual,
}

/// A way to an optimal basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entrant {
    /// A simplex method alone.
    Simplex(Method),
    /// The interior-point method and a crossover.
    Interior,
    /// The first-order method and a crossover.
    FirstOrder,
    /// The solve of the folded problem, and a crossover.
    Folding,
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

/// The contents of a progress line of the interior-point method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InteriorProgress {
    /// The iterations done in this solve.
    pub iteration: u64,
    /// The unscaled objective of the minimization.
    pub objective: f64,
    /// The norm of the scaled primal residuals, over one plus that of the right-hand side.
    pub primal_infeasibility: f64,
    /// The norm of the scaled dual residuals, over one plus that of the costs.
    pub dual_infeasibility: f64,
    /// The distance between the primal and the dual objective, over one plus the size of the first.
    pub gap: f64,
}

/// Why the simplex method takes over from the interior-point method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handover {
    /// The point is optimal, and a basis is wanted.
    Crossover,
    /// The iterates diverge or stall.
    NoProgress,
    /// The factor does not fit in memory.
    TooLarge,
}

/// The contents of a progress line of a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchProgress {
    /// The simplex iterations done in this search.
    pub iterations: u64,
    /// The objective of the best solution.
    pub incumbent: Option<f64>,
    /// The least bound of an active node: minus infinity at first, and infinity once none is left.
    pub bound: f64,
    /// The nodes yet to be processed.
    pub active: usize,
    /// The nodes that are done and gone.
    pub fathomed: u64,
    /// Whether the report is of a better solution.
    pub improved: bool,
}

/// A way to order a symmetric matrix so that its factor stays sparse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ordering {
    /// The rows as they stand.
    Natural,
    /// Exact minimum degree on the quotient graph (George and Liu, 1980).
    QuotientMinimumDegree,
    /// Approximate minimum degree (Amestoy, Davis and Duff, 1996).
    ApproximateMinimumDegree,
    /// The column ordering of Davis, Gilbert, Larimore and Ng (2004), applied to a matrix `M` for
    /// which `M' M` has the pattern at hand.
    SymmetricColumnMinimumDegree,
    /// Approximate minimum mean fill (Rothberg and Eisenstat, 1998).
    ApproximateMinimumFill,
    /// Multilevel nested dissection (Karypis and Kumar, 1998).
    NestedDissection,
}
