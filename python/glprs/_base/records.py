"""The pickles of the parameter and result classes, which carry a format version.

The state is ``{"version": 1, "fields": {name: value}}``. A field that it lacks gets its default, so
adding one needs no new version. Any other change does: `_restore` must then convert the old states.
The items of a tuple or a dictionary are not in the state, as ``pickle`` stores them itself.
"""

import dataclasses
from typing import Any, TypeVar

from .._core import check_format

VERSION = 1

_Class = TypeVar("_Class", bound=type)


def versioned(kind: _Class) -> _Class:
    """Make the pickles of the public class `kind` carry `VERSION`, and name it in ``glprs``.

    A class without slots may make its state itself.
    """
    kind.__module__ = "glprs"
    for name, method in (("__getstate__", _state), ("__setstate__", _restore)):
        if name not in vars(kind) or hasattr(kind, "__slots__"):
            setattr(kind, name, method)
    return kind


def _fields(record: Any) -> tuple[dataclasses.Field[Any], ...]:
    return dataclasses.fields(record) if dataclasses.is_dataclass(record) else ()


def _state(record: object) -> dict[str, Any]:
    fields = {field.name: getattr(record, field.name) for field in _fields(record)}
    # A caller's subclass may have attributes of its own.
    return {"version": VERSION, "fields": fields | getattr(record, "__dict__", {})}


def _restore(record: object, state: dict[str, Any]) -> None:
    check_format(state["version"], VERSION)
    defaults = {field.name: field.default for field in _fields(record)}
    for name, value in (defaults | state["fields"]).items():
        if value is not dataclasses.MISSING:
            # The class may be frozen.
            object.__setattr__(record, name, value)
