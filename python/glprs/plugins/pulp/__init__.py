"""The solver `GLPRS` for PuLP 3 and 4: ``prob.solve(GLPRS())``."""

from typing import TYPE_CHECKING

from .._shared.versions import fitting

__all__ = ["GLPRS"]

with fitting("pulp", "3.0"):
    import pulp

    if TYPE_CHECKING or hasattr(pulp, "LpSolveStats"):
        from ._version4 import GLPRS
    else:
        from ._version3 import GLPRS

    GLPRS.__module__ = __name__
    # `getSolver` and the solvers that are stored as JSON find a class in this list.
    pulp.apis._all_solvers.append(GLPRS)
