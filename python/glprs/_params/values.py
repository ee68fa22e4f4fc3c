"""Checks of one value of a parameter. Each takes the routine and the name for its message."""

from collections.abc import Callable
from math import isnan
from numbers import Real
from typing import Any

from .._base import checks, cores
from .._base.constants import GLP_MSG_DBG, GLP_MSG_OFF

INT_MAX = 2**31 - 1

Check = Callable[[str, str, Any], object]
"""``check(routine, name, value)`` returns the value as the solver takes it, or raises an error."""


def _whole(value: Any) -> object:
    """Return `value` as an integer if it is a whole real number or one of NumPy's booleans."""
    if isinstance(value, int):
        return value
    if isinstance(value, Real):
        return int(float(value)) if float(value).is_integer() else value
    return bool(value) if type(value).__name__ in ("bool", "bool_") else value


def one_of(*allowed: int) -> Check:
    """Return the check of a value that must be one of the constants `allowed`."""
    return lambda routine, name, value: checks.constant(routine, name, _whole(value), allowed)


def switch(routine: str, name: str, value: object) -> bool:
    """Return whether `value`, which must be ``GLP_ON`` or ``GLP_OFF``, is on."""
    return checks.switch(routine, name, _whole(value))


def message_level(routine: str, name: str, value: object) -> int:
    """Return `value`, which must be one of the ``GLP_MSG_*`` constants."""
    return checks.constant(routine, name, _whole(value), range(GLP_MSG_OFF, GLP_MSG_DBG + 1))


def count(routine: str, name: str, value: object, least: int = 0, most: int = INT_MAX) -> int:
    """Return `value`, which must be an integer from `least` to `most`."""
    number = checks.integer(routine, name, _whole(value))
    if not least <= number <= most:
        raise checks.wrong_value(routine, name, value, f"out of range ({least} to {most})")
    return number


def positive_count(routine: str, name: str, value: object) -> int:
    """Return `value`, which must be an integer of at least 1."""
    return count(routine, name, value, least=1)


def thread_count(routine: str, name: str, value: object) -> int:
    """Return the count `value`. Its 0, for every core, becomes 1 where solves share the cores."""
    return count(routine, name, value) or int(cores.are_shared.value)


def limit(routine: str, name: str, value: object) -> int | None:
    """Return the count `value`, or None for `INT_MAX`, which means no limit."""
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


def fraction(routine: str, name: str, value: object) -> float:
    """Return `value`, which must be at least 0 and less than 1."""
    number = real(routine, name, value)
    if not 0 <= number < 1:
        raise checks.wrong_value(routine, name, value, "must be at least 0 and less than 1")
    return number


def non_negative(routine: str, name: str, value: object) -> float:
    """Return `value`, which must be a number of at least 0."""
    number = real(routine, name, value)
    if number < 0:
        raise checks.wrong_value(routine, name, value, "must not be negative")
    return number


def positive(routine: str, name: str, value: object) -> float:
    """Return `value`, which must be a number above 0."""
    number = real(routine, name, value)
    if number <= 0:
        raise checks.wrong_value(routine, name, value, "must be positive")
    return number


def anything(_routine: str, _name: str, value: object) -> object:
    """Return `value` unchecked."""
    return value


def optional(check: Check) -> Check:
    """Return a check that accepts None, and whatever `check` accepts."""
    return lambda routine, name, value: None if value is None else check(routine, name, value)


def stop_token(routine: str, name: str, value: object) -> object:
    """Return `value`, which must be None or have the method ``is_set``."""
    if not (value is None or callable(getattr(value, "is_set", None))):
        raise checks.wrong_type(routine, name, value, "a StopToken, an Event or None")
    return value
