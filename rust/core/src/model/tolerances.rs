//! The numerical tolerances of all solvers: what counts as zero, equal, feasible, far or accurate.
//!
//! Each has one name, one value and its reason. A constant that only tunes one algorithm, such as
//! an effort, a share or a length, stays beside that algorithm.

// Rounding errors of data and of sums.

/// The rounding error that a sum may carry, relative to the magnitudes of its terms. No choice of
/// doubles could do much better.
pub(crate) const ROUNDING: f64 = 1e-14;

/// How far a number of the caller's may be from the one that it stands for, relative to its size: a
/// few units in the last place. Whole numbers are taken to be exact.
pub(crate) const DATA_ERROR: f64 = 2.0 * f64::EPSILON;

/// The rounding error in the data of a row, relative to its terms: that of its coefficients and
/// that of its side.
pub(crate) const ROW_DATA_ERROR: f64 = 2.5 * DATA_ERROR;

/// A sum that has cancelled to this share of its terms counts as zero in a certificate.
pub(crate) const CANCELLED: f64 = 1e-11;

/// An objective whose terms are this many times their sum would lose digits that users see, so it
/// is summed with twice the digits.
pub(crate) const OBJECTIVE_CANCELLATION: f64 = 1e3;

/// Taking a term of this size out of a row's activity leaves too few correct digits, even in a
/// compensated sum.
pub(crate) const ACTIVITY_CANCELLATION: f64 = 1e16;

/// A bound of an integer column that misses a whole number by at most this stands for that number.
pub(crate) const INTEGER_BOUND_ERROR: f64 = 1e-6;

/// A ratio counts as a fraction if it is this near to one, relative to its size. Presolve leaves
/// errors of that order.
pub(crate) const FRACTION_ERROR: f64 = 1e-13;

// Large values.

/// Next to a value of this size, rounding errors reach the tolerances. A bound so far out has often
/// been written in the place of a missing one.
pub(crate) const FAR: f64 = 1e8;

/// Presolve derives no bound beyond this, and rounds no number beyond it. Such a number has too few
/// digits after the point for a tolerance to mean anything, and would cost sums their accuracy.
pub(crate) const HUGE_BOUND: f64 = 1e9;

/// Presolve derives no bound on a dual beyond this. It would fix no column, and would cost sums
/// their accuracy.
pub(crate) const HUGE_DUAL_BOUND: f64 = 1e8;

// Shifting the origin.

/// A column that lies this far from zero is measured from another origin, so that its digits after
/// the point count.
pub(crate) const SHIFTED_VALUE: f64 = 1e6;

/// A column is also shifted if its term in a row is this large, as the term's rounding error then
/// nears the feasibility tolerance.
pub(crate) const SHIFTED_ROW_TERM: f64 = 1e7;

/// A column is also shifted if its term in the objective is this large, as the term then hides the
/// others.
pub(crate) const SHIFTED_COST_TERM: f64 = 1e9;

/// A value up to this size may as well be zero in the next solution, so it is not taken as an
/// origin.
pub(crate) const UNSHIFTED_VALUE: f64 = 50.0;

/// No column is shifted by more than this, since not every whole number beyond it is a double.
pub(crate) const MAX_SHIFT: f64 = 1.0 / f64::EPSILON;

/// Shifting out a larger term with a rounded coefficient would relax its row by more than the shift
/// is worth.
pub(crate) const MAX_ROUNDED_TERM: f64 = 1e12;

/// A shift may make a side grow to this size, at which the side's rounding error is still harmless.
pub(crate) const MAX_SHIFTED_SIDE: f64 = 1e5;

/// The solvers' tolerances cover an error in a shifted side up to this share of the row's numbers.
/// The side is relaxed by any larger error.
pub(crate) const COVERED_SIDE_SHARE: f64 = 1e-13;

/// The solvers' tolerances cover no error in a side beyond this, a tenth of the feasibility
/// tolerance.
pub(crate) const MAX_COVERED_SIDE_ERROR: f64 = 1e-8;

/// [`COVERED_SIDE_SHARE`] applies to numbers up to this size. A larger one may be a "big M", which
/// covers nothing.
pub(crate) const MAX_COVERING_NUMBER: f64 = 1e3;

// Factorizations.

/// An entry up to this size in the result of a solve with the LU factors is rounding noise, and is
/// dropped.
pub(crate) const SOLVE_NOISE: f64 = 1e-14;

/// An entry up to this size is no pivot of the LU factorization. A column that has no larger one
/// depends on the others.
pub(crate) const LU_ZERO_PIVOT: f64 = 1e-11;

/// A pivot of the LDL' factorization up to this share of its diagonal entry is rounding error.
pub(crate) const LDL_ZERO_PIVOT: f64 = 1e-16;

/// If a basis has a larger condition number, no digit of a solve with it is sure.
pub(crate) const MAX_CONDITION: f64 = 1.0 / f64::EPSILON;

/// A matrix entry that scaling leaves below this is under any pivot tolerance.
pub(crate) const NEGLIGIBLE_SCALED_ENTRY: f64 = 1e-12;

// Presolve.

/// Two numbers that presolve has computed count as equal within this distance, relative to one plus
/// their size up to [`MAX_TOLERANCE_SCALE`]. It is far below any feasibility tolerance, because a
/// chain of reductions can magnify it.
pub(crate) const PRESOLVE_EQUAL: f64 = 1e-11;

/// A tolerance of presolve grows with a number only up to this size. The digits of a larger one,
/// such as a "big M" plus a small side, are data down to the last few.
pub(crate) const MAX_TOLERANCE_SCALE: f64 = 100.0;

/// In presolve, a sum that has cancelled to this share of a term is zero: what is left is the error
/// of earlier reductions.
pub(crate) const PRESOLVE_ZERO: f64 = 1e-13;

/// A sum that has cancelled to this share of a term has lost enough digits for its errors to
/// matter.
pub(crate) const HARMFUL_CANCELLATION: f64 = 1e-3;

/// A rounding error of this size can matter, whatever the size of the number that has it.
pub(crate) const HARMFUL_ERROR: f64 = 2e-9;

/// Two rows or columns are parallel if their entries are in proportion to within this share, which
/// allows for the errors of earlier reductions.
pub(crate) const PARALLEL_RATIO_ERROR: f64 = 1e-12;

/// Presolve substitutes a column only through an entry that is at least this share of the largest
/// in its row or in its column, so that errors grow little.
pub(crate) const SUBSTITUTION_PIVOT_SHARE: f64 = 1e-2;

/// Presolve trusts the sign of a dual that is this far from zero, relative to one plus its cost.
/// The simplex method takes a smaller one for zero.
pub(crate) const DUAL_SIGN_MARGIN: f64 = 1e-7;

/// The error of a derived bound on a dual, relative to its size. A "big M" magnifies it.
pub(crate) const DUAL_BOUND_ERROR: f64 = 1e-11;

/// A derived bound on a dual that is under this many times its rounding error has too few digits
/// for [`DUAL_BOUND_ERROR`], and is relaxed by that rounding error.
pub(crate) const ACCURATE_DUAL_BOUND: f64 = f64::EPSILON.recip() * 1e-4;

/// A proof of infeasibility by propagation must still hold if each of its rows is relaxed by this
/// many times the tolerance. Anything closer is for the simplex method to decide.
pub(crate) const PRESOLVE_PROOF_MARGIN: f64 = 100.0;

// The simplex methods.

/// How far a value may lie outside its bounds by default, relative to one plus the bound. It is the
/// documented default of `tol_bnd`.
pub(crate) const PRIMAL_TOLERANCE: f64 = 1e-7;

/// How far a dual may have the wrong sign by default, relative to one plus its cost. It is the
/// documented default of `tol_dj`.
pub(crate) const DUAL_TOLERANCE: f64 = 1e-7;

/// By default, an entry of the tableau up to this size is never a pivot. It is the documented
/// default of `tol_piv`.
pub(crate) const PIVOT_TOLERANCE: f64 = 1e-10;

/// A pivot smaller than this makes the basis ill-conditioned, so it is taken only if there is no
/// other.
pub(crate) const SMALL_PIVOT: f64 = 1e-6;

/// An entry of the tableau up to this size may be a rounding error of updated factors. It limits no
/// step, no branching penalty and no sensitivity range.
pub(crate) const TABLEAU_NOISE: f64 = 1e-9;

/// If the pivots computed by row and by column differ by this share, the updated factors have lost
/// too many digits, and the basis is factorized again.
pub(crate) const INACCURATE_PIVOT: f64 = 1e-7;

/// If the pivots computed by row and by column differ by this share even with fresh factors, the
/// pivot is mostly rounding error, and is rejected.
pub(crate) const UNUSABLE_PIVOT: f64 = 1e-2;

/// A step that moves the leaving variable (primal method) or the entering reduced cost (dual
/// method) by at most this gains nothing but rounding errors.
pub(crate) const DEGENERATE_STEP: f64 = 1e-11;

/// The rounding error of a value or dual that the simplex method has computed, relative to the
/// largest.
pub(crate) const SOLUTION_NOISE: f64 = 1e-13;

/// How far a push of the crossover may take a value beyond its bound, or a reduced cost beyond
/// zero, for the sake of a larger pivot.
pub(crate) const PUSH_TOLERANCE: f64 = 1e-9;

/// A smaller entry of the tableau blocks no push of the crossover, since it would make a poor
/// pivot.
pub(crate) const LEAST_PUSH_PIVOT: f64 = 1e-7;

// Checking a basic solution.

/// No tolerance of the simplex method is tightened below this, where rounding errors would be taken
/// for infeasibilities.
pub(crate) const LEAST_TOLERANCE: f64 = 1e-13;

/// A relative residual beyond this is worth iterative refinement, even where it passes the checks.
pub(crate) const LARGE_RESIDUAL: f64 = 1e-9;

/// A certificate that needs a missing bound, or a ray that runs into a bound, must hold up to this
/// many times the size of the point at which it was found.
pub(crate) const CERTIFICATE_RANGE: f64 = 1e6;

/// Costs that should cancel along a ray may fail to by this share of their terms, as they are often
/// written with eight digits.
pub(crate) const RAY_COST_ERROR: f64 = 2e-8;

/// A widened row is relaxed by this share of its terms, as data are often written with about ten
/// digits.
pub(crate) const WRITTEN_ERROR: f64 = 1e-9;

/// On ill-conditioned data, a dual under this share of the largest may have either sign.
pub(crate) const AMBIGUOUS_DUAL: f64 = 1e-8;

/// If the coefficients differ by this factor, a reduced cost that matters can lie below the last
/// digit of its terms.
pub(crate) const WIDE_COEFFICIENT_RANGE: f64 = 1e9;

/// Two rows or columns whose proportions differ by less than this meet at a point that the last
/// digit of the data moves by more than the tolerances.
pub(crate) const NEARLY_PARALLEL: f64 = 1e-7;

/// If an optimum amplifies relative changes of the data by this factor in its objective, the rows
/// of its basis depend on each other but for rounding errors.
pub(crate) const FRAGILE_AMPLIFICATION: f64 = 1e7;

/// From this amplification on, the errors of the data move the objective by more than the rounding
/// of its own terms.
pub(crate) const NOTABLE_AMPLIFICATION: f64 = 10.0;

/// With values of this mean size, much of the objective may be a constant that users subtract, so
/// they see smaller errors in it.
pub(crate) const LARGE_VALUES: f64 = 1e3;

/// Users see an error of the objective from this share of it on, or of its least cost.
pub(crate) const VISIBLE_OBJECTIVE_ERROR: f64 = 1e-8;

// The exact solver.

/// A cost in the exact solver's correction problem is cut to this. A larger one would hide the
/// errors to be corrected in its rounding.
pub(crate) const MAX_CORRECTION_COST: f64 = 1e6;

/// A bound beyond this in the exact solver's correction problem is dropped, since it would hide the
/// errors to be corrected in its rounding.
pub(crate) const MAX_CORRECTION_BOUND: f64 = 1e9;

// The interior-point method.

/// The relative duality gap at which an interior point counts as optimal. Nearly every problem
/// reaches it before the linear systems lose their accuracy.
pub(crate) const INTERIOR_GAP: f64 = 1e-8;

/// An optimal interior point with a larger gap gets one more step, which at that stage gains
/// several digits.
pub(crate) const POLISHED_GAP: f64 = 1e-10;

/// An infeasibility or gap below this has nothing left to gain, so its shrinking is no progress.
pub(crate) const CONVERGED_ERROR: f64 = 1e-12;

/// An interior point with no greater error is a better start for the simplex method than the slack
/// basis.
pub(crate) const NEARLY_OPTIMAL_ERROR: f64 = 1e-3;

/// A bound this many times farther away than the largest starting value mostly stands for infinity.
/// It is left out of the shifts of the starting point, which it would dominate.
pub(crate) const DISTANT_BOUND_RATIO: f64 = 1e3;

/// Scaled values are about one, so an iterate beyond this size may be running off along a ray.
pub(crate) const LARGE_ITERATE: f64 = 1e5;

/// An iterate beyond this size has diverged, and further steps would tell nothing more.
pub(crate) const DIVERGED_ITERATE: f64 = 1e30;

/// A solve of the Newton system need not reach a smaller residual than this, unless the point has
/// failed the check in the caller's units.
pub(crate) const LEAST_NEWTON_RESIDUAL: f64 = 1e-11;

/// However large `mu` is, it excuses no greater residual than this in a solve of the Newton system.
pub(crate) const HARMLESS_NEWTON_RESIDUAL: f64 = 1e-6;

/// A Newton direction whose residual is this many times too large misleads the choice of a step.
pub(crate) const MISLEADING_RESIDUAL_RATIO: f64 = 1e3;

/// A diverging iterate is a certificate plus a bounded part of unknown size. The entries below each
/// of these shares of the largest are in turn taken for that part.
pub(crate) const BOUNDED_PART_SHARES: [f64; 3] = [0.0, 1e-11, 1e-7];

/// In a certificate taken from an iterate, the remainder of a cancelled sum is weighed at this many
/// times the size of the present point.
pub(crate) const INTERIOR_CERTIFICATE_RANGE: f64 = 1e3;

/// A certificate taken from an iterate must hold by this share of all its terms, which is well
/// above their rounding errors.
pub(crate) const INTERIOR_PROOF_MARGIN: f64 = 1e-13;

/// Once an optimal vertex is known, the objective of the interior point may differ from that of the
/// vertex by this share of the least difference between two costs.
pub(crate) const VERTEX_OBJECTIVE_MARGIN: f64 = 1e-7;
