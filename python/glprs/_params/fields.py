"""Declaring the fields of a parameter class, and checking all of them in one pass.

A field is declared once, with its default and its check::

    mip_gap: float = parameter(0.0, non_negative)

`checked` turns an instance into `Settings`, from which the extension reads the field by its name.
"""

from dataclasses import Field, field, fields
from functools import cache
from types import SimpleNamespace
from typing import Any, TypeVar

from .._base import checks
from .values import Check, switch

__all__ = ["Unassigned", "UnassignedReal"]

_T = TypeVar("_T")


class Unassigned(int):
    """The default of a parameter that the solver chooses for itself until you assign it.

    It equals GLPK's default. ``isinstance(parm.meth, Unassigned)`` tells whether the choice is
    still the solver's, also in a copy or a pickle.
    """

    __module__ = "glprs"
    __slots__ = ()


class UnassignedReal(float):
    """Like `Unassigned`, for a parameter that is a real number."""

    __module__ = "glprs"
    __slots__ = ()


_UNASSIGNED = (Unassigned, UnassignedReal)


class Settings(SimpleNamespace):
    """Checked parameters under their fields' names. None is the solver's choice, or no limit."""


def parameter(default: _T, check: Check) -> _T:
    """Declare a field. A `default` of the class `Unassigned` leaves the choice to the solver."""
    return field(default=default, metadata={"check": check})


def _setting(routine: str, name: str, declared: Field[Any], value: object, auto: bool) -> object:
    if auto and isinstance(declared.default, _UNASSIGNED) and isinstance(value, _UNASSIGNED):
        return None
    return declared.metadata["check"](routine, name, value)


@cache
def _defaults(kind: Any, auto: bool) -> tuple[tuple[Field[Any], ...], dict[str, object]]:
    """Return the fields of `kind`, and the settings of an instance that has all the defaults."""
    declared = fields(kind)
    return declared, {f.name: _setting(kind.__name__, f.name, f, f.default, auto) for f in declared}


def checked(routine: str, parm: object, kind: type, prefix: str = "") -> Settings:
    """Check every field of `parm`, an instance of `kind`. Messages put `prefix` before its name."""
    checks.instance(routine, "parm", parm, kind)
    # A class without the field `auto` always leaves its unassigned fields to the solver.
    auto = switch(routine, "auto", getattr(parm, "auto", True))
    declared, defaults = _defaults(kind, auto)
    settings = Settings(**defaults)
    for each in declared:
        # Checking the defaults again would take as long as solving a small problem.
        if (value := getattr(parm, each.name)) is not each.default:
            setattr(settings, each.name, _setting(routine, prefix + each.name, each, value, auto))
    return settings


def reset(routine: str, parm: object, kind: type) -> None:
    """Give every field of `parm`, an instance of the dataclass `kind`, its default."""
    checks.instance(routine, "parm", parm, kind)
    for each in fields(kind):
        setattr(parm, each.name, each.default)
