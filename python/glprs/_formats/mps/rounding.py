"""Numbers in the twelve characters that the fixed layout has for them."""

import math

from .. import numerals
from ..faults import FormatError
from .cards import FIXED_SPANS, VALUE_1

VALUE_WIDTH = FIXED_SPANS[VALUE_1][1] - FIXED_SPANS[VALUE_1][0]

_LARGEST_COUNT = 2.0**64
"""Every larger double is whole too, but it is a rounded quantity and not a count."""

_SUM_ULPS = 4
"""A bound that is the sum of a right-hand side and a range is uncertain by this much anyway."""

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

    def ranged(self, side: float, end: float) -> tuple[str, str]:
        """The texts of a row's right-hand side and of its range. Raises as `number` does."""
        first, width = (numerals.within(VALUE_WIDTH, value) for value in (side, abs(end - side)))
        last = float(first) + math.copysign(float(width), end - side)
        noise = min(_SUM_ULPS * math.ulp(end), 0.25)
        for bound, read in ((side, float(first)), (end, last)):
            if abs(read - bound) > noise:
                self._record(bound, read, _is_count(bound) and abs(read - bound) >= 0.5)
        return first, width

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
