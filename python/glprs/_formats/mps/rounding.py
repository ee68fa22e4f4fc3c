"""Numbers in the twelve characters that the fixed layout has for them."""

import math

from .. import numerals
from ..faults import FormatError
from .cards import FIXED_SPANS, VALUE_1

VALUE_WIDTH = FIXED_SPANS[VALUE_1][1] - FIXED_SPANS[VALUE_1][0]

_LARGEST_COUNT = 2.0**64
"""Every larger double is whole too, but no program counts that far: it is a rounded quantity."""

_SUM_ULPS = 4
"""A reader adds a range to a right-hand side, which misses by this much in any layout."""

_ADVICE = "free MPS keeps every digit"


class Rounding:
    """Spells numbers, and keeps a record of those that change."""

    def __init__(self) -> None:
        self._changed: dict[float, float] = {}

    def number(self, value: float) -> str:
        """The closest text that fits. Raises FormatError if that would change a whole number."""
        text = numerals.within(VALUE_WIDTH, value)
        if float(text) != value:
            self._record(value, float(text), _is_count(value))
        return text

    def range(self, side: float, end: float) -> str:
        """The text of the range from a row's right-hand side to its other bound. Likewise."""
        text = numerals.within(VALUE_WIDTH, abs(end - side))
        read = float(self.number(side)) + math.copysign(float(text), end - side)
        if abs(read - end) > min(_SUM_ULPS * math.ulp(end), 0.5):
            self._record(end, read, _is_count(end) and abs(read - end) >= 0.5)
        return text

    def _record(self, value: float, read: float, refused: bool) -> None:
        if refused:
            change = f"{value:.0f} to {numerals.exact(read)}"
            raise FormatError(f"fixed MPS would change the whole number {change}; {_ADVICE}")
        self._changed[value] = read

    def warnings(self) -> list[str]:
        """The warning about the numbers that have changed, if there are any."""
        if not self._changed:
            return []
        was, now = max(self._changed.items(), key=lambda pair: abs(pair[1] / pair[0] - 1))
        others = len(self._changed) - 1
        more = f", and {others} more by no larger a share" if others else ""
        change = f"{numerals.exact(was)} to {numerals.exact(now)}"
        return [f"fixed MPS has rounded {change}{more}; {_ADVICE}"]


def _is_count(value: float) -> bool:
    return value.is_integer() and abs(value) <= _LARGEST_COUNT
