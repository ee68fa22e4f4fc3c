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

/// A column may be moved onto a bound that it misses if neither it nor a row changes by more than
/// this, which leaves the residuals small.
pub(crate) const NEGLIGIBLE_MOVE: f64 = 0.1 * LARGE_RESIDUAL;

/// A certificate that needs a missing bound, or a ray that runs into a bound, must hold up to this
/// many times the size of the point at which it was found.
pub(crate) const CERTIFICATE_RANGE: f64 = 1e6;

/// A widened row is relaxed by this share of its terms, as data are often written with about ten
/// digits.
pub(crate) const WRITTEN_ERROR: f64 = 1e-9;

/// A row is relaxed by at most this share of the violation that the checks allow.
pub(crate) const RELAXED_SHARE: f64 = 0.2;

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

/// The relative error at which a method that gains digits slowly hands its point to the crossover.
/// Each digit more would cost it more than it saves the simplex method.
pub(crate) const CROSSOVER_ERROR: f64 = 1e-6;

/// The relative error at which a crossover is first tried, where the first-order method can go on
/// if that proves too early.
pub(crate) const FIRST_ORDER_TRIAL: f64 = 1e-4;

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

// The solutions of a search.

/// A value this near to an integer is not branched on by default. It is the documented default of
/// `tol_int`.
pub(crate) const INTEGER_TOLERANCE: f64 = 1e-5;

/// A violation of a row up to this, in the measure of [`PRIMAL_TOLERANCE`], gains a solution
/// nothing that users would see.
pub(crate) const HARMLESS_VIOLATION: f64 = 1e-9;

/// The share of its integer terms by which a solution may miss a row. Integer values are exact, so
/// only the rounding of the data is excused, and that of the reductions which have allowed for it.
pub(crate) const INTEGER_TERM_ERROR: f64 = 4.0 * DATA_ERROR;

/// The share of its continuous terms by which a solution may miss a row, as those values come from
/// a solve. It applies only as far as the feasibility tolerance grows with the side.
pub(crate) const CONTINUOUS_TERM_ERROR: f64 = 1e-11;

/// How far the presolve of a search lets a bound be missed. A point that it lets in must pass as
/// feasible later, for a dual reduction may have dropped the others in its favour.
pub(crate) const MIP_PRESOLVE_TOLERANCE: f64 = 0.5 * PRIMAL_TOLERANCE;

/// A callback's row that a point misses by no more than this, relative to one plus its activity,
/// does not cut it off. The relaxation would not move, and the callback would add the row for ever.
pub(crate) const LAZY_ROW_TOLERANCE: f64 = 1e-6;

/// How far the known solution of the self-check, itself the result of a solve, may miss a bound,
/// relative to its size.
pub(crate) const DEBUG_SOLUTION_TOLERANCE: f64 = 1e-6;

/// The tolerances cover the rounding error of a coefficient up to this size. A larger one of an
/// inequality is relaxed by that error.
pub(crate) const MAX_COVERED_COEFFICIENT: f64 = 1e7;

/// A value of this size has too few digits after the point to tell whether it meets a row.
pub(crate) const UNCHECKABLE_VALUE: f64 = 1e12;

// The objective of a search.

/// The documented default of `tol_obj`. A caller who asks for more has loosened the search's own
/// optimality tolerance.
pub(crate) const OBJECTIVE_TOLERANCE: f64 = 1e-7;

/// The search's own optimality tolerance is this share of the objective without its constant, which
/// is below the digits that users compare.
pub(crate) const OPTIMALITY_SHARE: f64 = 1e-9;

/// For that tolerance, an objective whose terms cancel counts as at least this share of them. So
/// the tolerance stays above the margins of cuts, and nodes that tie with the incumbent are pruned.
pub(crate) const CANCELLED_TERM_SHARE: f64 = 0.1;

/// That tolerance stays within these shares of the least difference between two costs, so that one
/// large cost hides no difference between the small ones.
pub(crate) const OPTIMALITY_RANGE: (f64, f64) = (1e-11, 1e-6);

/// Objectives that differ by less than this share of their terms cannot be told apart.
pub(crate) const OBJECTIVE_NOISE: f64 = 1e-13;

/// The objective of a relaxation and that of its rounded point may differ by this many optimality
/// tolerances, since the relaxation uses the feasibility tolerance.
pub(crate) const ROUNDED_OBJECTIVE_FACTOR: f64 = 100.0;

/// If the objective takes whole steps, the errors of a relaxation may make a bound miss one of its
/// values by this share of the step.
pub(crate) const GRID_STEP_ERROR: f64 = 1e-3;

/// Such a bound may miss the value by this share of its size besides, as the dual tolerance is
/// relative.
pub(crate) const GRID_RELATIVE_ERROR: f64 = 1e-7;

/// A solution's objective may miss such a value by this share of the step, through its implied
/// integers.
pub(crate) const GRID_SOLUTION_ERROR: f64 = 1e-6;

/// The dual tolerance for a node whose reduced costs of the wrong sign may hide a lower bound. It
/// is just above their rounding errors.
pub(crate) const STRICT_DUAL_TOLERANCE: f64 = 1e-12;

/// A change of a node's objective up to this, relative to one plus its size, may be a rounding
/// error, and guides no choice.
pub(crate) const NEGLIGIBLE_GAIN: f64 = 1e-9;

// Propagation and conflicts.

/// How far the bounds must violate a row, relative to one plus its side, before propagation or the
/// clique table calls them infeasible. It is well above the feasibility tolerance, so that no
/// solution is lost.
pub(crate) const PROPAGATION_TOLERANCE: f64 = 1e-6;

/// A bound or a clause that is derived from a row allows for a violation of this share of one plus
/// its side, so that it keeps the points which meet the row but for rounding errors.
pub(crate) const IMPLIED_BOUND_MARGIN: f64 = 1e-9;

/// The rounding error of a row's least activity that has just been summed, relative to its terms.
pub(crate) const ACTIVITY_ERROR: f64 = 1e-15;

/// The bounds that explain a conflict must violate its row by this share of the terms, well above
/// the errors of taking them out one by one.
pub(crate) const EXPLANATION_MARGIN: f64 = 1e-12;

/// To explain the rounded bound of an integer column, the row must rule out every value up to this
/// distance from the next integer. It is well above the tolerance of that rounding.
pub(crate) const EXPLAINED_INTEGER_MARGIN: f64 = 1e-4;

// Cuts.

/// A cut must lie at least this far from the point. A shallower one would hardly move the
/// relaxation.
pub(crate) const LEAST_EFFICACY: f64 = 1e-4;

/// A cut from a callback's pool must lie at least this far from the point, as nothing else selects
/// among those.
pub(crate) const LEAST_POOL_EFFICACY: f64 = 1e-3;

/// A coefficient of a cut under this share of its largest is relaxed away, so that the basis stays
/// well conditioned.
pub(crate) const LEAST_CUT_COEFFICIENT: f64 = 1e-6;

/// A cut's bound is relaxed by this share of its terms, to cover the rounding errors of its
/// derivation.
pub(crate) const CUT_MARGIN: f64 = 1e-11;

/// A separator that chooses rows or columns takes a value this near to a bound to be at it. That
/// can cost a cut, but makes none wrong.
pub(crate) const AT_BOUND: f64 = 1e-6;

/// In mixed-integer rounding, a distance from a bound up to this counts as zero at the point. The
/// simplex method allows as much.
pub(crate) const ZERO_DISTANCE: f64 = 1e-7;

/// A right-hand side whose terms exceed this many times the divisor has too few digits after the
/// point to be rounded.
pub(crate) const MAX_ROUNDED_QUOTIENT: f64 = 1e8;

/// A coefficient that has cancelled to this share of a combination's largest term is dropped.
/// [`CUT_MARGIN`] covers it.
pub(crate) const CUT_ZERO: f64 = 1e-14;

/// A multiplier of a tableau row under this share of the largest is left out. Any multipliers give
/// a valid cut.
pub(crate) const LEAST_GOMORY_MULTIPLIER: f64 = 1e-10;

/// Weights exceed the capacity of a knapsack only by more than this share of it, since a solution
/// may miss the row by as much.
pub(crate) const COVER_MARGIN: f64 = 1e-7;

/// A coefficient this near to a step of a strong Chvatal-Gomory cut gets the lower value.
pub(crate) const STAIR_MARGIN: f64 = 1e-6;

/// On a flow path, a demand must rise by this share of its terms, so that rounding errors do not
/// make the rise.
pub(crate) const LEAST_DEMAND_RISE: f64 = 1e-6;

/// An implication gives no variable bound if the column's own bound is beyond this. Its slope would
/// swamp all else in a cut.
pub(crate) const MAX_VARIABLE_BOUND: f64 = 1e7;

// Changing the basis of the lattice.

/// Sides that lie nearer to each other than this make an equation, which may have been relaxed by a
/// rounding error.
pub(crate) const LATTICE_EQUATION_WIDTH: f64 = 1e-2;

/// With larger entries in the new basis, the new columns' values have too few digits after the
/// point.
pub(crate) const MAX_LATTICE_ENTRY: f64 = 1e8;

/// The new basis magnifies the rounding errors of data that are not whole, so then its entries stay
/// below this.
pub(crate) const MAX_ROUNDED_LATTICE_ENTRY: f64 = 1e5;

/// An entry of the rewritten matrix whose rounding error is a larger share of it can move a column
/// off its whole value.
pub(crate) const LATTICE_ENTRY_ERROR: f64 = 1e-11;

/// A conditional row becomes a row with a "big M" of up to this many times its largest coefficient.
/// With a larger one, a binary column that is zero but for the simplex method's tolerance would
/// switch a whole unit of the row off.
pub(crate) const MAX_BIG_M: f64 = 1e6;

/// Slopes of a piecewise-linear cost that fall by less than this share are rounding errors of a
/// convex one.
pub(crate) const SLOPE_ERROR: f64 = 1e-12;

/// The second search for a pool looks this share beyond the pool's gap, so that the optimality
/// tolerance loses no solution that lies just on it.
pub(crate) const POOL_GAP_MARGIN: f64 = 1e-5;
