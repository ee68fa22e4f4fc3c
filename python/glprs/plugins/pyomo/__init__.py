"""The solver "glprs" for Pyomo: ``SolverFactory("glprs")`` after this import.

It is known to the factory of ``pyomo.environ`` and to that of ``pyomo.contrib.solver``.
"""

from .._shared.versions import fitting

__all__ = ["GLPRS"]

with fitting("pyomo", "6.10.1"):
    from pyomo.contrib.solver.common.factory import SolverFactory

    from ._legacy import LegacyGLPRS
    from ._solver import GLPRS
    from ._subsets import register_for_write_iis

    GLPRS.__module__ = __name__
    SolverFactory.register("glprs", doc="Persistent interface to glprs")(GLPRS, LegacyGLPRS)
    register_for_write_iis(LegacyGLPRS)
