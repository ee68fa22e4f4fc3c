"""A fast LP and MIP solver with the API of GLPK.

``from glprs import *`` takes the place of ``from swiglpk import *``. The functions that go
beyond GLPK, such as `from_arrays` and `linprog`, are public too, but must be imported by name.
"""

from importlib import import_module as _import_module

from ._core import GlpError as GlpError
from ._core import __version__ as __version__
from ._core import doubleArray as doubleArray
from ._core import glp_prob as glp_prob
from ._core import glp_tree as glp_tree
from ._core import intArray as intArray

# Type checkers know this name, and importing `typing` takes longer than all else here.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._basis import *  # noqa: F403
    from ._bfcp import *  # noqa: F403
    from ._constants import *  # noqa: F403
    from ._environment import *  # noqa: F403
    from ._exact import *  # noqa: F403
    from ._factorization import *  # noqa: F403
    from ._formats import *  # noqa: F403
    from ._interior import *  # noqa: F403
    from ._intopt import *  # noqa: F403
    from ._iocp import *  # noqa: F403
    from ._ios import *  # noqa: F403
    from ._iptcp import *  # noqa: F403
    from ._kkt import *  # noqa: F403
    from ._lines import *  # noqa: F403
    from ._lists import *  # noqa: F403
    from ._matrix import *  # noqa: F403
    from ._memory import *  # noqa: F403
    from ._names import *  # noqa: F403
    from ._problem import *  # noqa: F403
    from ._pythonic import *  # noqa: F403
    from ._scaling import *  # noqa: F403
    from ._sensitivity import *  # noqa: F403
    from ._simplex import *  # noqa: F403
    from ._smcp import *  # noqa: F403
    from ._solution import *  # noqa: F403
    from ._tableau import *  # noqa: F403
    from ._terminal import *  # noqa: F403
else:
    # A name is sought in the `__all__` of these modules, which load as they are reached. So those
    # that are light or much used come first.
    _TOPICS = (
        "_constants",
        "_problem",
        "_lines",
        "_matrix",
        "_names",
        "_solution",
        "_lists",
        "_terminal",
        "_basis",
        "_scaling",
        "_smcp",
        "_simplex",
        "_iocp",
        "_intopt",
        "_iptcp",
        "_interior",
        "_formats",
        "_exact",
        "_ios",
        "_kkt",
        "_bfcp",
        "_factorization",
        "_tableau",
        "_sensitivity",
        "_environment",
        "_memory",
    )

    def _load(topic):
        # All its names at once: a `__del__` may ask for one when it is too late to import.
        module = _import_module(f".{topic}", __name__)
        for name in module.__all__:
            # A name that the user has patched stays so.
            globals().setdefault(name, getattr(module, name))
        return module.__all__

    def _extras():
        return _import_module("._pythonic", __name__)

    def __getattr__(name):
        if name == "__all__":
            # Without those of `_pythonic`, which could replace the importer's own, such as SciPy's.
            classes = ["GlpError", "doubleArray", "glp_prob", "glp_tree", "intArray"]
            globals()[name] = classes + [each for topic in _TOPICS for each in _load(topic)]
        elif not name.startswith("_") and name in _extras().__all__:
            globals()[name] = getattr(_extras(), name)
        elif name.startswith("_") or not any(name in _load(topic) for topic in _TOPICS):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        return list({*__getattr__("__all__"), *globals(), *_extras().__all__})

    del TYPE_CHECKING
