"""A fast LP and MIP solver with the API of GLPK.

``from glprs import *`` takes the place of ``from swiglpk import *``. The functions that go
beyond GLPK, such as `solve` and `linprog`, are public too, but must be imported by name.
"""

import sys as _sys
from importlib import import_module as _import_module

from ._base.old_modules import OLD_MODULES as _OLD_MODULES
from ._core import GlpError as GlpError
from ._core import __version__ as __version__
from ._core import doubleArray as doubleArray
from ._core import glp_prob as glp_prob
from ._core import glp_tree as glp_tree
from ._core import intArray as intArray

_sys.modules.update(dict.fromkeys(_OLD_MODULES, _sys.modules[__name__]))

# Type checkers know this name, and importing `typing` takes longer than all else here.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._arrays.edits import *  # noqa: F403
    from ._arrays.features import *  # noqa: F403
    from ._arrays.routines import *  # noqa: F403
    from ._base.constants import *  # noqa: F403
    from ._batches.routines import *  # noqa: F403
    from ._explanations.relaxation import *  # noqa: F403
    from ._explanations.routines import *  # noqa: F403
    from ._formats import *  # noqa: F403
    from ._mathprog.model import *  # noqa: F403
    from ._mathprog.routines import *  # noqa: F403
    from ._output.terminal import *  # noqa: F403
    from ._params.bfcp import *  # noqa: F403
    from ._params.fields import *  # noqa: F403
    from ._params.iocp import *  # noqa: F403
    from ._params.iptcp import *  # noqa: F403
    from ._params.smcp import *  # noqa: F403
    from ._routines.basic_solution import *  # noqa: F403
    from ._routines.basis import *  # noqa: F403
    from ._routines.constraints import *  # noqa: F403
    from ._routines.environment import *  # noqa: F403
    from ._routines.factorization import *  # noqa: F403
    from ._routines.hints import *  # noqa: F403
    from ._routines.integer_solution import *  # noqa: F403
    from ._routines.interior_solution import *  # noqa: F403
    from ._routines.kkt import *  # noqa: F403
    from ._routines.lists import *  # noqa: F403
    from ._routines.matrix import *  # noqa: F403
    from ._routines.memory import *  # noqa: F403
    from ._routines.names import *  # noqa: F403
    from ._routines.objectives import *  # noqa: F403
    from ._routines.piecewise import *  # noqa: F403
    from ._routines.pool import *  # noqa: F403
    from ._routines.problem import *  # noqa: F403
    from ._routines.rows_and_columns import *  # noqa: F403
    from ._routines.scaling import *  # noqa: F403
    from ._routines.sensitivity import *  # noqa: F403
    from ._routines.statistics import *  # noqa: F403
    from ._routines.tableau import *  # noqa: F403
    from ._scipy.routines import *  # noqa: F403
    from ._solvers.callbacks import *  # noqa: F403
    from ._solvers.exact import *  # noqa: F403
    from ._solvers.interior import *  # noqa: F403
    from ._solvers.intopt import *  # noqa: F403
    from ._solvers.simplex import *  # noqa: F403
    from ._solving.reading import *  # noqa: F403
    from ._solving.routines import *  # noqa: F403
else:
    # The modules whose `__all__` comes with `import *`. A name is sought in them in this order, and
    # each loads when it is reached, so those that are light or much used come first.
    _TOPICS = (
        "_base.constants",
        "_routines.problem",
        "_routines.rows_and_columns",
        "_routines.matrix",
        "_routines.names",
        "_routines.basic_solution",
        "_routines.lists",
        "_output.terminal",
        "_routines.basis",
        "_routines.scaling",
        "_params.smcp",
        "_solvers.simplex",
        "_params.iocp",
        "_routines.integer_solution",
        "_solvers.intopt",
        "_params.iptcp",
        "_routines.interior_solution",
        "_solvers.interior",
        "_formats",
        "_solvers.exact",
        "_solvers.callbacks",
        "_routines.kkt",
        "_params.bfcp",
        "_routines.factorization",
        "_routines.tableau",
        "_routines.sensitivity",
        "_routines.constraints",
        "_routines.piecewise",
        "_routines.objectives",
        "_routines.pool",
        "_routines.hints",
        "_routines.environment",
        "_routines.memory",
        "_mathprog.routines",
    )
    # The other public names, by module. With `import *` they could replace the importer's own, such
    # as SciPy's `linprog`. They are listed here because most of their modules import NumPy.
    _EXTRAS = {
        "_arrays.routines": (
            "Arrays",
            "Solution",
            "from_arrays",
            "get_arrays",
            "get_matrix",
            "get_solution",
            "set_arrays",
        ),
        "_solving.routines": ("Progress", "Result", "StopToken", "solve", "solve_async"),
        "_solving.reading": ("read",),
        "_arrays.edits": (
            "Basis",
            "add_cols",
            "add_rows",
            "del_cols",
            "del_rows",
            "get_basis",
            "set_basis",
            "set_coefficients",
            "set_cols",
            "set_rows",
        ),
        "_arrays.features": (
            "Features",
            "Indicator",
            "Objective",
            "Piecewise",
            "Pool",
            "Rank",
            "Sos",
            "get_features",
            "get_pool",
        ),
        "_explanations.relaxation": ("Relaxation", "feasibility_relaxation"),
        "_batches.routines": ("Outcome", "solve_many"),
        "_explanations.routines": (
            "Bound",
            "Constraint",
            "farkas_certificate",
            "find_iis",
            "unbounded_ray",
        ),
        "_mathprog.model": ("MathProg",),
        "_params.fields": ("Unassigned", "UnassignedReal"),
        "_routines.statistics": ("get_statistics",),
        "_scipy.routines": ("OptimizeResult", "linprog", "milp"),
    }

    def _load(topic):
        # All its names at once: a `__del__` may ask for one when it is too late to import.
        module = _import_module(f".{topic}", __name__)
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value):
                # A pickle names this module, so the private one is free to move.
                value.__module__ = __name__
            # A name that the user has patched stays so.
            globals().setdefault(name, value)
        return module.__all__

    def __getattr__(name):
        if name == "__all__":
            classes = ["GlpError", "doubleArray", "glp_prob", "glp_tree", "intArray"]
            globals()[name] = classes + [each for topic in _TOPICS for each in _load(topic)]
        else:
            topics = [topic for topic, names in _EXTRAS.items() if name in names] or _TOPICS
            lack = f"module {__name__!r} has no attribute {name!r}"
            if name.startswith("_"):
                raise AttributeError(lack)
            if not any(name in _load(topic) for topic in topics):
                why = _import_module("._base.missing", __name__).why_missing(name)
                raise AttributeError(lack + why)
        return globals()[name]

    def __dir__():
        return list({*__getattr__("__all__"), *globals()}.union(*_EXTRAS.values()))

    del TYPE_CHECKING
