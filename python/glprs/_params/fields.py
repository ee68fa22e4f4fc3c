"""What the parameter classes of the solvers have in common."""

from collections.abc import Collection
from dataclasses import fields
from functools import cache
from math import isnan
from numbers import Real
from typing import Any

from .._base import checks
from .._base.constants import GLP_MSG_DBG, GLP_MSG_OFF

__all__ = ["Unassigned", "UnassignedReal"]

INT_MAX = 2**31 - 1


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


@cache
def _defaults(kind: Any) -> list[tuple[str, object]]:
    return [(field.name, field.default) for field in fields(kind)]


def reset(routine: str, parm: object, kind: type) -> None:
    """Give every field of `parm`, an instance of the dataclass `kind`, its default."""
    checks.instance(routine, "parm", parm, kind)
    for name, default in _defaults(kind):
        setattr(parm, name, default)


def _whole(value: Any) -> object:
    """Return `value` as an integer if it is a whole real number or one of NumPy's booleans."""
    if isinstance(value, int):
        return value
    if isinstance(value, Real):
        return int(float(value)) if float(value).is_integer() else value
    return bool(value) if type(value).__name__ in ("bool", "bool_") else value


def constant(routine: str, name: str, value: object, allowed: Collection[int]) -> int:
    """Return `value`, which must be one of the constants `allowed`."""
    return checks.constant(routine, name, _whole(value), allowed)


def switch(routine: str, name: str, value: object) -> bool:
    """Return whether `value`, which must be ``GLP_ON`` or ``GLP_OFF``, is on."""
    return checks.switch(routine, name, _whole(value))


def message_level(routine: str, value: object) -> int:
    """Return the checked value of ``msg_lev``."""
    return constant(routine, "msg_lev", value, range(GLP_MSG_OFF, GLP_MSG_DBG + 1))


def strategy(
    routine: str, name: str, value: object, allowed: tuple[int, ...], auto: bool
) -> int | None:
    """Return one of the constants `allowed`, or None if the choice is the solver's."""
    if auto and isinstance(value, Unassigned):
        return None
    return constant(routine, name, value, allowed)


def count(routine: str, name: str, value: object, least: int = 0, most: int = INT_MAX) -> int:
    """Return `value`, which must be an integer from `least` to `most`."""
    number = checks.integer(routine, name, _whole(value))
    if not least <= number <= most:
        raise checks.wrong_value(routine, name, value, f"out of range ({least} to {most})")
    return number


def limit(routine: str, name: str, value: object) -> int | None:
    """Return the count `value`, or None for the greatest, which means no limit."""
    number = count(routine, name, value)
    return None if number == INT_MAX else number


def real(routine: str, name: str, value: Any) -> float:
    """Return `value`, which must be a number."""
    try:
        if not isnan(value):
            return float(value)
    except TypeError:
        raise checks.wrong_type(routine, name, value, "a number") from None
    except OverflowError:
        raise checks.wrong_value(routine, name, value, "out of range") from None
    raise checks.wrong_value(routine, name, value, "not a number")


def tolerance(routine: str, name: str, value: object) -> float:
    """Return `value`, which must lie strictly between 0 and 1."""
    number = real(routine, name, value)
    if not 0 < number < 1:
        raise checks.wrong_value(routine, name, value, "must lie between 0 and 1")
    return number
