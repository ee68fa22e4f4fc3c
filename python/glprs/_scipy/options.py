"""SciPy's dictionary of options, in which a bad entry is a warning and no error."""

import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from .._base import checks, warning
from .._core import GlpError

_T = TypeVar("_T")


class _MilpWarning(UserWarning, RuntimeWarning):
    """SciPy's ``milp`` warns of an option by a `RuntimeWarning`."""


def warn(routine: str, message: str) -> None:
    """Warn by SciPy's class. Whoever can name `OptimizeWarning` has imported it."""
    category = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
    warning.warn(message, _MilpWarning if routine == "milp" else category)


class Options:
    """The options of one call, which are taken out one by one."""

    def __init__(self, routine: str, given: object) -> None:
        if not (given is None or isinstance(given, Mapping)):
            raise checks.wrong_type(routine, "options", given, "a dictionary")
        self._routine = routine
        self._left = {key: value for key, value in (given or {}).items() if value is not None}
        self._complaints: list[str] = []

    def take(self, name: str, check: Callable[[str, str, Any], _T], default: _T) -> _T:
        """Return what `check` makes of an option, or else the default."""
        if name in self._left:
            try:
                return check(self._routine, name, self._left.pop(name))
            except (GlpError, TypeError) as error:
                self._complaints.append(f"Invalid option value. {error}. The default is used.")
        return default

    def complaints(self) -> list[str]:
        """Return a warning for each bad value, and one for all options that were not taken."""
        unknown = f"Unrecognized options detected: {self._left}. They have no effect."
        return [*self._complaints, *[unknown] * bool(self._left)]
