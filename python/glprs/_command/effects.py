"""Which of the flags that are given have no effect on the solve."""

from argparse import Namespace
from collections.abc import Iterator

from .._base.constants import GLP_ON, GLP_PDHG
from .._solvers.exact import glp_exact
from .._solvers.interior import glp_interior
from .solutions import INTEGER, Kind
from .switches import SEARCH_FIELDS

_OF_SEARCH = {*SEARCH_FIELDS, "intopt", "cuts", "ps_tm_lim", "use", "plot"} - {"seed", "threads"}
_OF_PIVOTS = {"meth", "pricing", "r_test", "presolve"}
_OF_SIMPLEX = {*_OF_PIVOTS, "basis", "ini", "scale"}
_OF_INTERIOR = {"ord_alg", "crossover"}


def warnings(flags: Namespace, kind: Kind) -> Iterator[str]:
    """Yield a line for each such flag, in a solve for a solution of this `kind`."""
    is_interior = flags.solver is glp_interior
    causes = (
        (_OF_SEARCH, kind is not INTEGER, "there is no search for integer solutions"),
        (_OF_SIMPLEX, is_interior, "the simplex method does not run"),
        ({"seed"}, is_interior and flags.format != "math", "the simplex method does not run"),
        (_OF_SIMPLEX, kind is INTEGER and flags.intopt == GLP_ON, "--intopt solves the relaxation"),
        (_OF_PIVOTS, flags.solver is glp_exact, "the exact solver makes its own choices"),
        ({"basis", "ini"}, flags.presolve == GLP_ON, "--presol ignores the basis"),
        (_OF_INTERIOR, not is_interior, "it is for --interior"),
        ({"ord_alg"}, flags.interior_meth == GLP_PDHG, "the first-order method has no factor"),
    )
    for flag, value in flags.given.items():
        if cause := next((it for values, holds, it in causes if holds and value in values), None):
            yield f"Warning: {flag} has no effect: {cause}"
