"""Which of the flags that are given have no effect on this run."""

from argparse import Namespace
from collections.abc import Iterator

from .._base.constants import GLP_ON, GLP_PDHG
from .._solvers.exact import glp_exact
from .._solvers.interior import glp_interior
from .solutions import INTEGER, Kind
from .switches import SEARCH_FIELDS

# Each set has the destinations of some flags.
_OF_SEARCH = {*SEARCH_FIELDS, "intopt", "cuts", "ps_tm_lim", "use", "plot"} - {"seed", "threads"}
_OF_PIVOTS = {"meth", "pricing", "r_test", "presolve"}
_OF_SIMPLEX = {*_OF_PIVOTS, "basis", "ini", "scale"}
_OF_INTERIOR = {"ord_alg", "crossover"}
_OF_ANY_SOLVE = {*_OF_SEARCH, *_OF_SIMPLEX, "ord_alg", "tol_kkt", "threads", "stats"}
# These flags also tell which kind of solution -r reads, and its short search has a time limit.
_OF_READING = {"solver", "interior_meth", "tol_kkt", "crossover", "xcheck", "tm_lim"}
_OF_SOLUTIONS = {"output", "write", "ranges", "read"}


def warnings(flags: Namespace, kind: Kind) -> Iterator[str]:
    """Yield a line for each such flag, in a solve for a solution of this `kind`."""
    is_interior = flags.solver is glp_interior
    is_exact, has_model = flags.solver is glp_exact, flags.format == "math"
    unsolved = _OF_ANY_SOLVE if has_model else _OF_ANY_SOLVE | {"seed"}
    causes = (
        (unsolved | _OF_READING | _OF_SOLUTIONS, flags.task, "the problem is not solved"),
        (unsolved - _OF_READING, flags.read, "-r reads the solution"),
        (_OF_SEARCH, kind is not INTEGER, "there is no search for integer solutions"),
        (_OF_SIMPLEX, is_interior, "the simplex method does not run"),
        ({"seed"}, is_interior and not has_model, "the simplex method does not run"),
        (_OF_SIMPLEX, kind is INTEGER and flags.intopt == GLP_ON, "--intopt solves the relaxation"),
        (_OF_PIVOTS, is_exact, "the exact solver makes its own choices"),
        ({"threads"}, is_exact and kind is not INTEGER, "the exact solver has one thread"),
        ({"basis", "ini"}, flags.presolve == GLP_ON, "--presol ignores the basis"),
        (_OF_INTERIOR, not is_interior, "it is for --interior"),
        ({"ord_alg"}, flags.interior_meth == GLP_PDHG, "the first-order method has no factor"),
    )
    for flag, value in flags.given.items():
        if cause := next((it for values, holds, it in causes if holds and value in values), None):
            yield f"Warning: {flag} has no effect: {cause}"
