"""Turns a fuzzer's bytes into arguments: mostly right ones, and now and then a wrong one."""

import sys
from collections.abc import Sequence
from math import inf, nan
from typing import Any, TypeVar

import glprs
import numpy as np

_T = TypeVar("_T")

TAME = (1.0, 0.0, -1.0, 2.0, 3.0, -2.0, 0.5, 5.0, 7.0, -4.0, 1.5, 10.0, 0.25, -2.5, 12.0, 0.1)
"""With only these numbers, a small problem is solved to many digits."""
_HUGE = (1e308, -1e300, 1e160, 1e30, 2.0**63, 1e15, -1e9)
_TINY = (1e-7, -1e-12, 1e-300, 5e-324, -0.0, 1 + 1e-9)
_UNBOUNDED = (inf, -inf, nan, sys.float_info.max, -sys.float_info.max)
_NAMES = ("a", "b", "größe", "two words", None, "", "x" * 255, "x" * 256, "tab\t", "\ud800")
_JUNK: tuple[object, ...] = (
    *(None, "text", b"\0\1", 1.5, -1, 2**31, -(2**63), 10**400, 1j, True, nan, object(), int),
    *([], [0, None], [0, "1"], [[1], [1]], {}, {1: 1}, range(9), np.True_, np.float32(2)),
    *(np.ones((2, 2)), np.array(1), np.array(["a", "b"]), np.broadcast_to(1.0, 9)),
)

# One byte in this many gives a wrong value.
_RARELY = 32


class Draws:
    """The choices that a string of bytes stands for. Past its end each is the first on offer."""

    def __init__(self, data: bytes) -> None:
        self._bytes = list(reversed(data))
        self._numbers = self.pick((TAME, TAME, TAME, TAME + _HUGE + _TINY))

    def __bool__(self) -> bool:
        return bool(self._bytes)

    def below(self, end: int) -> int:
        """A number from 0 up to `end`."""
        return self._bytes.pop() % max(end, 1) if self._bytes else 0

    def pick(self, choices: Sequence[_T]) -> _T:
        """One of `choices`."""
        return choices[self.below(len(choices))]

    def _mostly(self, usual: Sequence[_T], rare: Sequence[_T]) -> _T:
        byte = self.below(256)
        return (
            usual[byte % len(usual)] if usual and byte < 256 - 256 // _RARELY else self.pick(rare)
        )

    def rarely(self) -> bool:
        """Whether to do the unusual thing."""
        return self._mostly([False], [True])

    def finite(self) -> float:
        """A number that no routine refuses. Some inputs have extreme ones throughout."""
        return self.pick(self._numbers)

    def number(self) -> float:
        """A coefficient or a bound."""
        return self._mostly(self._numbers, _UNBOUNDED + _HUGE + _TINY)

    def ordinal(self, count: int) -> int:
        """As a rule a number from 1 to `count`. That also serves for most kinds of constants."""
        return self._mostly(range(1, count + 1), (0, count + 1, -1, 2**31 - 1))

    def ordinals(self, count: int) -> list[int]:
        """As a rule distinct numbers from 1 to `count`."""
        left = list(range(1, count + 1))
        chosen = [left.pop(self.below(len(left))) for _ in range(self.below(count + 1))]
        return [*chosen, self.ordinal(count)] if self.rarely() else chosen

    def terms(self, count: int, room: int = 0) -> tuple[list[int], list[float], list[object]]:
        """Indices up to `count` and their values, also as the arguments `len`, `ind` and `val`."""
        ind = self.ordinals(count)
        val = [self.number() for _ in ind]
        return ind, val, [len(ind), self.array(ind, int, room), self.array(val, float, room)]

    def bounds(self) -> tuple[int, float, float]:
        """The arguments `type`, `lb` and `ub`, as a rule with the smaller bound first."""
        sides = [self.number(), self.number()]
        lb, ub = sides if self.rarely() else sorted(sides)
        return self.ordinal(5), lb, ub

    def name(self) -> str | None:
        """A name, which need not be allowed."""
        return self.pick(_NAMES)

    def junk(self) -> object:
        """Something that is likely to be wrong for any argument."""
        value = self.pick(_JUNK)
        # A routine may write to what it is given.
        return value.copy() if isinstance(value, list | dict) else value

    def array(self, items: Sequence[float], kind: type, room: int = 0) -> Any:
        """Any sort of array of `kind` with `items` from element 1 on, and `room` after them."""
        padded = [kind(0), *items, *[kind(0)] * room]
        match self.below(4):
            case 0:
                return padded
            case 1:
                return np.array(padded, kind)
            case 2:
                return np.array(padded[::-1], np.int32 if kind is int else float)[::-1]
        make: Any = glprs.as_intArray if kind is int else glprs.as_doubleArray
        return make(padded[1:])

    def fields(self, choices: dict[str, Sequence[object]]) -> dict[str, Any]:
        """A few fields of a parameter class, each as a rule with one of its `choices`."""
        names = [self.pick(list(choices)) for _ in range(self.below(5))]
        return {name: self.junk() if self.rarely() else self.pick(choices[name]) for name in names}
