"""Makes a case smaller for as long as its fault stays."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from .cases import Case
from .problem import Mask, Problem

_Step = Callable[[Case], Case | None]
"""Gives a simpler case, or None if it has nothing to take away."""


def shrink(case: Case, has_fault: Callable[[Case], bool]) -> Case:
    """A case with the fault, from which no single stage, row, column or number can be taken."""
    if case.ideal and (np.isinf(case.ideal.lower) != np.isinf(case.problem.lower)).any():
        # The row that the ideal model goes without would no longer be redundant.
        return case
    while True:
        before = case
        for steps in (_stage_steps, _line_steps, _number_steps):
            for step in steps(case):
                smaller = step(case)
                if smaller is not None and has_fault(smaller):
                    case = smaller
        if case is before:
            return case


# Steps go from the last place to the first, so that one which is taken does not move the others.


def _stage_steps(case: Case) -> Iterator[_Step]:
    return (partial(_drop_stage, k) for k in reversed(range(len(case.stages) - 1)))


def _line_steps(case: Case) -> Iterator[_Step]:
    m, n = case.problem.matrix.shape
    width = max(1, max(m, n) // 8)
    for first, end in ((m, m + n), (0, m)):
        for start in reversed(range(first, end, width)):
            yield partial(_drop_lines, start, min(start + width, end))
    if width > 1:
        yield from (partial(_drop_lines, k, k + 1) for k in reversed(range(m + n)))


def _number_steps(case: Case) -> Iterator[_Step]:
    for name in ("matrix", "cost", "integer", "lower", "upper"):
        values = getattr(case.problem, name)
        blank = {"lower": -np.inf, "upper": np.inf}.get(name, 0)
        for place in np.argwhere(values != blank).tolist():
            yield partial(_set_number, name, tuple(place), blank)


def _drop_stage(k: int, case: Case) -> Case:
    return replace(case, stages=case.stages[:k] + case.stages[k + 1 :])


def _drop_lines(start: int, end: int, case: Case) -> Case | None:
    m, size = case.problem.rows, len(case.problem.lower)
    kept: Mask = (np.arange(size) < start) | (np.arange(size) >= end)
    if kept.all() or not (kept[:m].any() and kept[m:].any()):
        return None
    basis = None if case.basis is None else case.basis[kept]
    stages = tuple(stage.part(kept) for stage in case.stages)
    ideal = case.ideal and case.ideal.part(kept)
    return replace(case, stages=stages, basis=basis, ideal=ideal, line_draws=case.line_draws[kept])


def _set_number(name: str, place: tuple[int, ...], value: float, case: Case) -> Case:
    def changed(stage: Problem) -> Problem:
        values = getattr(stage, name).copy()
        values[place] = value
        return replace(stage, **{name: values})

    ideal = case.ideal and changed(case.ideal)
    return replace(case, stages=tuple(map(changed, case.stages)), ideal=ideal)
