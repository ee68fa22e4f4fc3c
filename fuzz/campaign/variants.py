"""Other forms of a case, which stand for the same model and so must get the same answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.checker import Floats

from .cases import Case
from .padding import Padding
from .problem import Problem

# A shifted term stays below this, so that sums of whole numbers are exact.
_LARGEST_TERM = 5e14
# An equation whose side gets rounded is shifted by no more, so that the side keeps nine places.
_LARGEST_INEXACT_SHIFT = 1e6
# A whole number of this size, such as a big M, was typed: its last digit is no rounding error.
_TYPED = 1e6
_PADDED_TIMES = 100


@dataclass(frozen=True)
class Variant:
    """A case whose columns are the base's plus `shift`, and whose costs are `scale` times its."""

    case: Case
    scale: float = 1.0
    shift: Floats | float = 0.0
    keeps_step: bool = True
    """Whether the objective takes whole steps if the base's does."""


def _with_stages(case: Case, change: Callable[[Problem], Problem]) -> Case:
    return replace(case, stages=tuple(map(change, case.stages)))


def _with_constant(case: Case) -> Variant:
    constant = (1e6, 1e9, -1e9, 1234567890.12, 1e12, -1e12)[case.draw % 6]
    return Variant(_with_stages(case, partial(replace, constant=constant)))


def _scaled(scale: float, case: Case) -> Variant:
    return Variant(_with_stages(case, lambda it: replace(it, cost=it.cost * scale)), scale)


def _shifted(case: Case) -> Variant:
    """Most columns move by whole numbers. In every other case a constant makes up for it."""
    size = (1e2, 1e4, 1e6, 1e8, 1e9, 1e9, 1e9)[case.draw % 7]
    room = np.minimum.reduce([_room_to_shift(stage) for stage in case.stages])
    sizes = np.floor(10 ** np.floor(np.log10(np.minimum(room, size))))
    shares = np.array([0, 10, 10, 10, -10, 3, -7])[case.line_draws[case.problem.rows :] % 7]
    shift = np.trunc(sizes * shares / 10) + 0.0

    def moved(stage: Problem) -> Problem:
        # A blank column stays one, for it stands for a column that is deleted.
        own = np.where(stage.blanks()[stage.rows :], 0, shift) if case.stages[1:] else shift
        change = stage.values(own)
        is_fixed = stage.lower == stage.upper
        lower = _rounded(stage.lower + change, -1, is_fixed)
        upper = _rounded(stage.upper + change, 1, is_fixed)
        constant = -float(stage.cost @ own) if case.draw % 2 else 0.0
        return replace(stage, lower=lower, upper=upper, constant=constant)

    last = np.where(case.problem.blanks()[case.problem.rows :], 0, shift)
    return Variant(_with_stages(case, moved), shift=last if case.stages[1:] else shift)


def _room_to_shift(problem: Problem) -> Floats:
    """How far each column can move while the model that the data stand for remains clear."""
    m, entries = problem.rows, np.abs(problem.matrix)
    room = _LARGEST_TERM / entries.max(axis=0, initial=1)
    is_fixed = problem.lower == problem.upper
    is_inexact = is_fixed & (problem.lower != problem.lower.round())
    is_inexact[:m] |= is_fixed[:m] & (entries != entries.round()).any(axis=1)
    if is_inexact.any():
        rows = entries[is_inexact[:m]]
        units = (rows * ~problem.integer).max(axis=1, keepdims=True)
        weights = (rows / np.where(units > 0, units, 1)).max(axis=0, initial=0)
        is_held = (weights > 0) | is_inexact[m:]
        room = np.minimum(room, np.where(is_held, _LARGEST_INEXACT_SHIFT, np.inf) / weights.clip(1))
    return np.asarray(room)


def _rounded(bounds: NDArray[Any], outward: int, is_fixed: NDArray[np.bool_]) -> Floats:
    """The bounds as doubles. Those of inequalities are rounded outward, and so lose no point."""
    nearest = bounds.astype(float)
    is_inside = (outward * nearest < outward * bounds) & ~is_fixed
    return np.where(is_inside, np.nextafter(nearest, outward * np.inf), nearest)


def _last_digit(case: Case) -> Variant:
    """Two numbers in three become a neighbouring double. The bounds of integer columns stay."""
    m, draws = case.problem.rows, case.line_draws
    of_entries = (draws[:m, None] * draws[m:] >> 20) % 3 - 1

    def moved(stage: Problem) -> Problem:
        of_bounds = (draws >> 8) % 3 - 1
        of_bounds[m:][stage.integer] = 0
        return replace(
            stage,
            matrix=_neighbours(stage.matrix, of_entries),
            cost=_neighbours(stage.cost, (draws[m:] >> 16) % 3 - 1),
            lower=_neighbours(stage.lower, of_bounds),
            upper=_neighbours(stage.upper, of_bounds),
        )

    return Variant(_with_stages(case, moved), keeps_step=False)


def _neighbours(values: Floats, steps: NDArray[np.int64]) -> Floats:
    stays = (values == 0) | ((np.abs(values) >= _TYPED) & (values == values.round()))
    return np.where(stays, values, (values.view(np.int64) + steps).view(float))


def _padded(case: Case) -> Variant:
    """The block keeps whole steps of the objective whole."""
    problem = case.problem
    size = (_PADDED_TIMES - 1) * len(problem.lower) // 2
    return Variant(replace(case, padding=Padding(size, problem.step or 1.0, problem.step > 0)))


VARIANTS: dict[str, Callable[[Case], Variant]] = {
    "base": Variant,
    "constant": _with_constant,
    "tiny": partial(_scaled, 1e-9),
    "huge": partial(_scaled, 1e9),
    "shifted": _shifted,
    "digit": _last_digit,
    "padded": _padded,
}
