"""What glprs offers beyond GLPK's API.

Each name in ``__all__`` is an attribute of `glprs`, but does not come with ``from glprs import *``.
Its module is loaded at its first use, because most of them need NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Arrays",
    "Bound",
    "OptimizeResult",
    "Outcome",
    "Solution",
    "farkas_certificate",
    "find_iis",
    "from_arrays",
    "get_arrays",
    "get_matrix",
    "get_solution",
    "linprog",
    "milp",
    "set_arrays",
    "solve_many",
    "unbounded_ray",
]

if TYPE_CHECKING:
    from .arrays import (
        Arrays,
        Solution,
        from_arrays,
        get_arrays,
        get_matrix,
        get_solution,
        set_arrays,
    )
    from .explanations import Bound, farkas_certificate, find_iis, unbounded_ray
    from .many import Outcome, solve_many
    from .optimize import OptimizeResult, linprog, milp
else:

    def __getattr__(name: str) -> object:
        for topic in ("many", "arrays", "explanations", "optimize") if name in __all__ else ():
            found = getattr(import_module(f".{topic}", __name__), name, None)
            if found is not None:
                globals()[name] = found
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
