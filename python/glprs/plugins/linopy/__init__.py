"""The solver "glprs" for linopy and PyPSA: ``m.solve(solver_name="glprs")`` after this import."""

from .._shared.versions import fitting

__all__ = ["GLPRS"]

with fitting("linopy", "0.9"):
    from ._registry import register
    from ._solver import GLPRS

    GLPRS.__module__ = __name__
    register("glprs", GLPRS)
