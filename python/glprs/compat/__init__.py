"""Runs code that was written for swiglpk, such as optlang and cobrapy, on glprs.

Call `install` before that code is imported, or start it with ``python -m glprs.compat script.py``.
"""

import importlib
import os
import sys

import glprs

__all__ = ["install"]

# A worker that is not forked inherits none of our modules, but it does inherit the search path.
_FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_path")
# optlang looks for swiglpk once, on its own import, and does without GLPK if there is none.
_DECIDED_BY = ("optlang", "swiglpk")


def install() -> None:
    """Make ``import swiglpk`` give glprs, whether or not swiglpk is installed.

    It holds in this process and in the Python processes that it starts from now on, because a
    folder is put at the front of ``sys.path`` and of ``PYTHONPATH``. A second call changes nothing.

    Raises:
        ImportError: swiglpk or optlang has been imported without the switch. Nothing is changed.
    """
    if sys.modules.get("swiglpk") is not glprs:
        for name in _DECIDED_BY:
            if sys.modules.get(name) is not None:
                raise ImportError(
                    f"too late to switch to glprs: {name} is imported already; call "
                    "glprs.compat.install() before importing swiglpk, optlang or cobra, "
                    "or start the program with 'python -m glprs.compat'",
                    name=name,
                )
        # An entry of None would forbid the import.
        sys.modules.pop("swiglpk", None)
    sys.path[:] = _led_by_folder(sys.path)
    inherited = os.environ.get("PYTHONPATH")
    entries = inherited.split(os.pathsep) if inherited else []
    os.environ["PYTHONPATH"] = os.pathsep.join(_led_by_folder(entries))
    importlib.import_module("swiglpk")


def _led_by_folder(entries: list[str]) -> list[str]:
    return [_FOLDER, *(entry for entry in entries if entry != _FOLDER)]
