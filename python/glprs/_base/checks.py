"""Checks of the arguments that Python reads itself. The core checks those that it is handed."""

import os
from collections.abc import Collection
from contextlib import suppress
from operator import index
from typing import Any, TypeVar

from .._core import GlpError
from .constants import GLP_OFF, GLP_ON

FileName = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_T = TypeVar("_T")


def wrong_type(routine: str, argument: str, value: object, expected: str) -> TypeError:
    """Return the error for an argument of the wrong type."""
    found = type(value).__name__
    return TypeError(f"{routine}: {argument} = {value!r:.60}; must be {expected}, not {found}")


def wrong_value(routine: str, argument: str, value: object, cause: str) -> GlpError:
    """Return the error for an argument with a wrong value."""
    return GlpError(f"{routine}: {argument} = {value!r:.60}; {cause}")


def instance(routine: str, argument: str, value: object, expected: type[_T]) -> _T:
    """Return `value`, which must be of the class `expected`."""
    if not isinstance(value, expected):
        raise wrong_type(routine, argument, value, f"a {expected.__name__}")
    return value


def integer(routine: str, argument: str, value: Any) -> int:
    """Return `value` as a plain integer."""
    try:
        return index(value)
    except TypeError:
        raise wrong_type(routine, argument, value, "an integer") from None


def length(routine: str, argument: str, value: Any, expected: str) -> int:
    """Return the length of `value`, which must have one and have items. `expected` says so."""
    # NumPy's arrays without a dimension have both methods, and no length.
    if hasattr(value, "__getitem__"):
        with suppress(TypeError):
            return len(value)
    raise wrong_type(routine, argument, value, expected)


def constant(routine: str, argument: str, value: object, allowed: Collection[int]) -> int:
    """Return `value`, which must be one of the constants `allowed`."""
    code = integer(routine, argument, value)
    if code not in allowed:
        choices = ", ".join(map(str, allowed))
        raise wrong_value(routine, argument, value, f"invalid constant, must be one of {choices}")
    return code


def switch(routine: str, argument: str, value: object) -> bool:
    """Return whether `value`, which must be ``GLP_ON`` or ``GLP_OFF``, is on."""
    return constant(routine, argument, value, (GLP_OFF, GLP_ON)) == GLP_ON


def file_name(routine: str, argument: str, value: FileName) -> str:
    """Return `value`, which must be a path, as text."""
    try:
        path = os.fsdecode(value)
    except TypeError:
        raise wrong_type(routine, argument, value, "a path") from None
    if "\0" in path:
        raise wrong_value(routine, argument, value, "a path cannot hold a null character")
    return path


def readable_file(routine: str, argument: str, value: FileName) -> str:
    """Return `value` as `file_name` does, or raise the `OSError` of opening it."""
    path = file_name(routine, argument, value)
    if not os.path.exists(path) or os.path.isdir(path) or not os.access(path, os.R_OK):
        # This raises the error. Opening a pipe for nothing would end its writer.
        open(path, "rb").close()
    return path
