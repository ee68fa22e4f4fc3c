"""Random models, each with the features of one kind or of several."""

import random
from dataclasses import dataclass, field
from math import inf
from typing import Any

import glprs
import numpy as np
from glprs import Indicator, Objective, Piecewise, Rank, Sos
from numpy.typing import NDArray

CONSTRAINTS = ("sos1", "sos2", "semi", "indicator", "piecewise")
KINDS = (*CONSTRAINTS, "objectives", "pool", "hints", "callback", "infeasible", "mixed")

Floats = NDArray[np.float64]


@dataclass
class Model:
    """The arguments of `glprs.from_arrays`."""

    cost: Floats
    matrix: Floats
    row_lower: Floats
    row_upper: Floats
    col_lower: Floats
    col_upper: Floats
    integer: NDArray[np.bool_]
    maximize: bool
    semi: NDArray[np.bool_]
    priority: Any = 0
    lazy: Any = False
    sos: list[Sos] = field(default_factory=list)
    indicators: list[Indicator] = field(default_factory=list)
    piecewise: list[Piecewise] = field(default_factory=list)
    objectives: list[Objective] = field(default_factory=list)
    rank: Rank = field(default_factory=Rank)

    def problem(self) -> glprs.glp_prob:
        """The model as a new problem."""
        return glprs.from_arrays(**vars(self), col_names=[f"x{j}" for j in range(len(self.cost))])


class Generator:
    """Makes one model. A `large` one is bounded, and its integer columns are binary."""

    def __init__(self, seed: int, large: bool) -> None:
        self._random, self._large = random.Random(seed), large
        draw = self._random
        self._binaries = draw.randint(6, 12) if large else draw.randint(0, 2)
        self._integers = self._binaries + (not large and draw.random() < 0.4)
        self._cols = self._integers + (draw.randint(12, 24) if large else draw.randint(3, 5))
        self._copies = draw.randint(3, 6) if large else 1

    def model(self, kind: str) -> Model:
        """A model of one of the `KINDS`."""
        draw = self._random
        kinds = [kind] * self._copies * draw.randint(1, 2)
        if kind not in CONSTRAINTS:
            count = self._copies * draw.randint(2 * (kind == "mixed"), 3 if kind == "mixed" else 1)
            kinds = draw.choices(CONSTRAINTS, k=count)
        if "indicator" in kinds or kind in ("pool", "hints", "callback", "infeasible"):
            more = max(0, (1 if kind in (*CONSTRAINTS, "mixed") else 3) - self._binaries)
            self._binaries, self._integers, self._cols = (
                it + more for it in (self._binaries, self._integers, self._cols)
            )
        model = self._linear(tightness=0.6 if kind == "infeasible" else 0.05)
        for each in kinds:
            getattr(self, f"_add_{each.rstrip('12')}")(model, each)
        if kind == "objectives":
            model.rank = self._rank()
            for _ in range(draw.randint(1, 2)):
                model.objectives.append(
                    Objective(*self._terms(), self._rank(), draw.randint(-3, 3))
                )
        if kind == "hints":
            model.priority = [draw.randint(-1, 2) for _ in range(self._cols)]
            model.lazy = [draw.random() < 0.7 for _ in model.row_lower]
        return model

    def _terms(self) -> tuple[list[int], list[float]]:
        cols = self._random.sample(range(self._cols), self._random.randint(1, min(self._cols, 5)))
        return cols, [self._random.choice([-4, -2, -1, 0.5, 1, 1, 2, 3]) for _ in cols]

    def _rank(self) -> Rank:
        draw = self._random
        weight = draw.choice([1, 1, 2, -0.5])
        return Rank(draw.randint(0, 2), weight, draw.choice([0, 0, 0.5]), draw.choice([0, 0, 0.1]))

    def _bounds(self, j: int) -> tuple[float, float]:
        draw = self._random
        if j < self._integers:
            return (0, 1) if j < self._binaries else (draw.randint(-1, 0), draw.randint(1, 3))
        reach = draw.choice([3, 8, 20] if self._large else [3, 8, 20, 1e9, inf, inf])
        return draw.choice([0, 0, 0, -4, -reach]), reach

    def _linear(self, tightness: float) -> Model:
        """Rows that a point with few nonzeros meets, but for a share `tightness` of them."""
        draw, cols = self._random, self._cols
        lower, upper = np.array([self._bounds(j) for j in range(cols)], float).T.copy()
        planted = np.array([draw.random() < 0.3 for _ in range(cols)], float)
        matrix = np.zeros((draw.randint(cols // 2, cols), cols))
        sides = []
        for row in matrix:
            places, values = self._terms()
            row[places] = values
            at = float(row @ planted) + (draw.random() < tightness) * draw.choice([-2.5, 0.5, 1.5])
            room = draw.choice([0, 1, 2.5, 6, 10])
            sides.append(draw.choice([(-inf, at + room), (at - room, inf), (at - room, at + room)]))
        row_lower, row_upper = np.array(sides, float).T.copy()
        cost = np.array([draw.randint(-6, 6) for _ in range(cols)], float)
        integer, maximize = np.arange(cols) < self._integers, draw.random() < 0.3
        semi = np.full(cols, False)
        return Model(cost, matrix, row_lower, row_upper, lower, upper, integer, maximize, semi)

    def _add_sos(self, model: Model, kind: str) -> None:
        draw = self._random
        cols = draw.sample(range(self._cols), draw.randint(2, min(self._cols, 6)))
        model.sos.append(Sos(int(kind[-1]), cols, draw.sample(range(-3, 9), len(cols))))

    def _add_semi(self, model: Model, _: str) -> None:
        draw = self._random
        j = draw.randrange(self._binaries, self._cols)
        least = draw.choice([2, 3] if model.integer[j] else [0.5, 1, 2.5, 3])
        bounds = least, max(least, abs(model.col_upper[j]))
        is_negative = not self._large and draw.random() < 0.2
        model.col_lower[j], model.col_upper[j] = (-bounds[1], -least) if is_negative else bounds
        model.semi[j] = True

    def _add_indicator(self, model: Model, _: str) -> None:
        draw = self._random
        side = draw.randint(-2, 4)
        sides = draw.choice([(-inf, side), (side, inf), (side, side), (side - 2, side)])
        switch = draw.randrange(self._binaries), draw.randint(0, 1)
        model.indicators.append(Indicator(*switch, *self._terms(), *sides))

    def _add_piecewise(self, model: Model, _: str) -> None:
        draw = self._random
        col, result = draw.sample(range(self._integers, self._cols), 2)
        inner = draw.choices(range(-2, 7), k=draw.choice([0, 1, 2, 3, 18 * self._large]))
        x = sorted([-3, 0, 8, *inner][draw.random() < 0.3 :])
        y = [0.0 if at == 0 else float(draw.randint(-3, 8)) for at in x]
        if draw.random() < 0.3:
            y = [(-1 if model.maximize else 1) * at * (at - 2) / 4 for at in x]
        before, after = [draw.choice([None, None, None, -2, 1]) for _ in range(2)]
        is_cost = draw.random() < 0.7
        model.piecewise.append(Piecewise(col, x, y, None if is_cost else result, before, after))
