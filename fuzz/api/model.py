"""A problem in plain Python: what each edit must do to it, and which edits must be refused."""

import sys
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from math import inf, isfinite
from typing import Any

import glprs as g
import numpy as np
from numpy.typing import NDArray

CROSSING = {"row": "col", "col": "row"}
_STATUSES = {
    g.GLP_FR: {g.GLP_BS, g.GLP_NF},
    g.GLP_LO: {g.GLP_BS, g.GLP_NL},
    g.GLP_UP: {g.GLP_BS, g.GLP_NU},
    g.GLP_DB: {g.GLP_BS, g.GLP_NL, g.GLP_NU},
    g.GLP_FX: {g.GLP_BS, g.GLP_NS},
}


class Wrong(Exception):
    """The edit is one that glprs must refuse. The model is then in no defined state."""


def require(condition: object) -> None:
    """Raise `Wrong` unless `condition` holds."""
    if not condition:
        raise Wrong


def checked_name(name: str | None) -> str | None:
    """The name that is stored for `name`."""
    require(not name or (len(name) <= 255 and name.isprintable()))
    return name or None


def _widened(bound: float) -> float:
    return bound * inf if abs(bound) == sys.float_info.max else bound


@dataclass
class Line:
    """A row or a column."""

    type: int
    lower: float
    upper: float
    name: str | None = None
    cost: float = 0.0
    integer: bool = False

    def bound(self, type: int, lb: float, ub: float) -> None:
        """Do as `glp_set_col_bnds` does."""
        require(type in _STATUSES)
        self.lower = _widened(lb) if type in (g.GLP_LO, g.GLP_DB, g.GLP_FX) else -inf
        self.upper = _widened(ub) if type in (g.GLP_UP, g.GLP_DB) else inf
        if type == g.GLP_FX:
            self.upper = self.lower
        require(self.lower < inf and self.upper > -inf)
        types = ((g.GLP_FR, g.GLP_UP), (g.GLP_LO, type))
        self.type = types[self.lower > -inf][self.upper < inf]

    def set_kind(self, kind: int) -> None:
        """Do as `glp_set_col_kind` does."""
        require(kind in (g.GLP_CV, g.GLP_IV, g.GLP_BV))
        self.integer = kind != g.GLP_CV
        if kind == g.GLP_BV:
            self.bound(g.GLP_DB, 0.0, 1.0)


@dataclass
class Model:
    """A problem's data. `entries` has the nonzeros by their row's and their column's number."""

    lines: dict[str, list[Line]] = field(default_factory=lambda: {"row": [], "col": []})
    entries: dict[tuple[int, int], float] = field(default_factory=dict)
    prob_name: str | None = None
    obj_name: str | None = None
    obj_dir: int = g.GLP_MIN
    constant: float = 0.0
    is_indexed: bool = False
    features: g.Features = field(default_factory=g.Features)

    def copy(self) -> "Model":
        """A model that shares nothing with this one."""
        lines = {axis: [Line(**vars(it)) for it in each] for axis, each in self.lines.items()}
        features = deepcopy(self.features)
        return replace(self, lines=lines, entries=dict(self.entries), features=features)

    def count(self, axis: str) -> int:
        """The number of rows or of columns."""
        return len(self.lines[axis])

    def line(self, axis: str, number: int) -> Line:
        """The row or column with this `number`."""
        require(1 <= number <= self.count(axis))
        return self.lines[axis][number - 1]

    def append(self, axis: str, count: int) -> None:
        """Do as `glp_add_rows` or `glp_add_cols` does."""
        require(1 <= count <= 10**8)
        new = (g.GLP_FR, -inf, inf) if axis == "row" else (g.GLP_FX, 0.0, 0.0)
        self.lines[axis] += [Line(*new) for _ in range(count)]

    def remove(self, axis: str, numbers: Sequence[int]) -> None:
        """Do as `glp_del_rows` or `glp_del_cols` does."""
        kept = [k for k in range(1, self.count(axis) + 1) if k not in numbers]
        require(numbers and len(kept) + len(numbers) == self.count(axis))
        self._renumber_features(axis, {old - 1: new for new, old in enumerate(kept)})
        self.lines[axis] = [self.line(axis, k) for k in kept]
        self.entries = {
            _pair(axis, kept.index(own) + 1, other): value
            for pair, value in self.entries.items()
            for own, other in [_pair(axis, *pair)]
            if own in kept
        }

    def remove_features(self, kind: str, numbers: Sequence[int]) -> None:
        """Do as `glp_del_sos` and its like do. `kind` names a list of `Features`."""
        items = getattr(self.features, kind)
        kept = [it for k, it in enumerate(items, 1) if k not in numbers]
        require(len(kept) + len(numbers) == len(items))
        setattr(self.features, kind, kept)
        for gone in (items[k - 1] for k in numbers):
            if kind == "sets" and gone.function:
                for i in gone.function[2]:
                    self.lines["row"][i].bound(g.GLP_FR, 0, 0)
                for j in gone.cols:
                    self.lines["col"][j].cost = 0.0

    def _renumber_features(self, axis: str, places: dict[int, int]) -> None:
        """Move the rows or columns of the features to their new `places`, or else drop them."""
        own = self.features
        unmoved = {k: k for k in range(self.count(CROSSING[axis]))}
        rows, cols = (places, unmoved) if axis == "row" else (unmoved, places)

        def survives(col: int, result: int | None, its_rows: list[int]) -> bool:
            return {col, result} - {None} <= cols.keys() and set(its_rows) <= rows.keys()

        def moved(it: Any, numbers: str) -> Any:
            terms = [t for t in zip(it.cols, getattr(it, numbers), strict=True) if t[0] in cols]
            return it._replace(cols=[cols[j] for j, _ in terms], **{numbers: [v for _, v in terms]})

        functions = {k: it.function for k, it in enumerate(own.sets, 1) if it.function}
        self.remove_features("sets", [k for k, it in functions.items() if not survives(*it)])
        own.sets = [moved(it, "weights") for it in own.sets]
        for k, it in enumerate(own.sets):
            if it.function:
                col, result, its_rows = it.function
                value = None if result is None else cols[result]
                own.sets[k] = it._replace(function=(cols[col], value, [rows[i] for i in its_rows]))
        own.indicators = [
            moved(it, "values")._replace(col=cols[it.col])
            for it in own.indicators
            if it.col in cols
        ]
        own.objectives = [moved(it, "values") for it in own.objectives]
        own.thresholds = {cols[j]: it for j, it in own.thresholds.items() if j in cols}
        own.priorities = {cols[j]: it for j, it in own.priorities.items() if j in cols}
        own.lazy_rows = [rows[i] for i in own.lazy_rows if i in rows]

    def set_line(self, axis: str, number: int, ind: list[int], val: list[float]) -> None:
        """Do as `glp_set_mat_row` or `glp_set_mat_col` does."""
        self.line(axis, number)
        kept = {at: it for at, it in self.entries.items() if _pair(axis, *at)[0] != number}
        self.load([_pair(axis, number, other) for other in ind], val)
        self.entries |= kept

    def load(self, pairs: list[tuple[int, int]], values: list[float]) -> None:
        """Do as `glp_load_matrix` does."""
        require(len(set(pairs)) == len(pairs) and all(map(isfinite, values)))
        require(all(self.line("row", i) and self.line("col", j) for i, j in pairs))
        self.entries = {pair: it for pair, it in zip(pairs, values, strict=True) if it != 0}

    def set_cost(self, j: int, cost: float) -> None:
        """Do as `glp_set_obj_coef` does."""
        require(isfinite(cost))
        if j == 0:
            self.constant = cost
        else:
            self.line("col", j).cost = cost

    def set_direction(self, direction: int) -> None:
        """Do as `glp_set_obj_dir` does."""
        require(direction in (g.GLP_MIN, g.GLP_MAX))
        self.obj_dir = direction

    def set_vector(self, key: str, values: list[float]) -> None:
        """Do as `set_arrays` does with the argument `key`."""
        lines = self.lines["row" if key.startswith("row") else "col"]
        for number, (line, value) in enumerate(zip(lines, values, strict=True), 1):
            if key == "cost":
                self.set_cost(number, value)
            elif key == "integer":
                require(value in (0, 1))
                line.integer = value == 1
            else:
                lb, ub = (value, line.upper) if key.endswith("lower") else (line.lower, value)
                line.bound(g.GLP_FX if lb == ub else g.GLP_DB, lb, ub)

    def matrix(self) -> NDArray[np.float64]:
        """The dense matrix."""
        matrix = np.zeros((self.count("row"), self.count("col")))
        for (i, j), value in self.entries.items():
            matrix[i - 1, j - 1] = value
        return matrix

    def built(self) -> g.glp_prob:
        """A new problem with these numbers, no past, and a plain set for each function."""
        rows, cols = self.lines["row"], self.lines["col"]
        problem = g.from_arrays(
            [col.cost for col in cols],
            self.matrix(),
            [row.lower for row in rows],
            [row.upper for row in rows],
            col_upper=1,
            integer=True,
            maximize=self.obj_dir == g.GLP_MAX,
            constant=self.constant,
            sos=[it._replace(function=None) for it in self.features.sets],
            indicators=self.features.indicators,
            objectives=self.features.objectives,
            rank=self.features.rank,
        )
        for j, threshold in self.features.thresholds.items():
            g.glp_set_col_semi(problem, j + 1, threshold, inf)
        # An indicator's column had to be binary only when the indicator was added.
        g.set_arrays(
            problem,
            col_lower=[col.lower for col in cols],
            col_upper=[col.upper for col in cols],
            integer=[col.integer for col in cols],
        )
        return problem


def _pair(axis: str, first: int, second: int) -> tuple[int, int]:
    """A row's and a column's number from one of `axis` and a crossing one, or the other way."""
    return (first, second) if axis == "row" else (second, first)


def _get(problem: g.glp_prob, what: str, *arguments: object) -> Any:
    return getattr(g, f"glp_get_{what}")(problem, *arguments)


def read(problem: g.glp_prob) -> Model:
    """The model that the getters describe. Those that tell the same thing must agree."""
    model = Model(**{what: _get(problem, what) for what in ("prob_name", "obj_name", "obj_dir")})
    model.constant = g.glp_get_obj_coef(problem, 0)
    model.lines = {axis: _read_lines(problem, axis) for axis in CROSSING}
    model.entries = _read_entries(problem, model, "row")
    assert model.entries == _read_entries(problem, model, "col")
    assert len(model.entries) == g.glp_get_num_nz(problem)
    kinds = [g.glp_get_col_kind(problem, j + 1) for j in range(model.count("col"))]
    for j, (col, kind) in enumerate(zip(model.lines["col"], kinds, strict=True), 1):
        col.cost, col.integer = g.glp_get_obj_coef(problem, j), kind != g.GLP_CV
        assert (kind == g.GLP_BV) == (col.integer and (col.lower, col.upper) == (0, 1))
    assert g.glp_get_num_int(problem) == len(kinds) - kinds.count(g.GLP_CV)
    assert g.glp_get_num_bin(problem) == kinds.count(g.GLP_BV)
    model.features = g.get_features(problem)
    model.is_indexed = _check_index(problem, model)
    return model


def _read_lines(problem: g.glp_prob, axis: str) -> list[Line]:
    lines = []
    for k in range(1, _get(problem, f"num_{axis}s") + 1):
        fields = ("type", "lb", "ub", "name", "stat")
        type, lb, ub, name, status = (_get(problem, f"{axis}_{what}", k) for what in fields)
        assert status in _STATUSES[type]
        lines.append(Line(type, _widened(lb), _widened(ub), name))
    return lines


def _read_entries(problem: g.glp_prob, model: Model, axis: str) -> dict[tuple[int, int], float]:
    size = model.count(CROSSING[axis]) + 1
    ind, val = [0] * size, [0.0] * size
    return {
        _pair(axis, k, ind[t]): val[t]
        for k in range(1, model.count(axis) + 1)
        for t in range(1, _get(problem, f"mat_{axis}", k, ind, val) + 1)
    }


def _check_index(problem: g.glp_prob, model: Model) -> bool:
    """Whether there is a name index. If there is, it must find the names and no others."""
    try:
        g.glp_find_row(problem, "a")
    except g.GlpError:
        return False
    for axis, lines in model.lines.items():
        names = [line.name for line in lines]
        for name in {"a", "b", *filter(None, names)}:
            found = getattr(g, f"glp_find_{axis}")(problem, name)
            assert names[found - 1] == name if found else name not in names
    return True
