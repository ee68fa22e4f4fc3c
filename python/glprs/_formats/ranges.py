"""The report of the sensitivity analysis, in GLPK's layout."""

import sys
from collections.abc import Iterator
from math import copysign, inf

from .. import _core
from .._base import checks
from .._base.c_types import COL, ROW, Array
from .._base.checks import FileName
from .._base.constants import GLP_BS, GLP_NF, GLP_NL, GLP_NS, GLP_NU, GLP_OPT
from .._core import glp_prob
from .._params import values
from .._routines.basic_solution import glp_get_status
from .._routines.environment import glp_version
from .._routines.factorization import glp_bf_exists
from .._routines.sensitivity import glp_analyze_bound, glp_analyze_coef
from .calls import FAILURE, SUCCESS, check_flags, file_name, say, write_file
from .phrases import NOISE, name_field, objective_line, title_line, word

_ROUTINE = "glp_print_ranges"
_NOT_FACTORIZED = 2
_ENTRIES_ON_A_PAGE = 10
_STATES = {GLP_BS: "BS", GLP_NL: "NL", GLP_NU: "NU", GLP_NF: "NF", GLP_NS: "NS"}
_WIDTH = 13
_LARGEST_IN_FIXED_POINT = 999999.99998


def glp_print_ranges(P: glp_prob, len: int, list: Array | None, flags: int, fname: FileName) -> int:
    """Write how far each bound and cost can move before the basis changes, and return 0.

    The report covers the variables ``list[1]`` to ``list[len]``, where row i is i and column j is
    the number of rows plus j. With `len` 0 it covers all. `flags` must be 0.

    The routine prints the cause and returns 1 if the basic solution is not optimal or the file
    cannot be written, and 2 if the basis is not factorized. An existing file then stays as it was.
    """
    chosen = _chosen(P, values.count(_ROUTINE, "len", len), list)
    check_flags(_ROUTINE, flags)
    path = file_name(_ROUTINE, fname)
    if glp_get_status(P) != GLP_OPT:
        say(f"{_ROUTINE}: optimal basic solution required")
        return FAILURE
    if not glp_bf_exists(P):
        say(f"{_ROUTINE}: basis factorization required")
        return _NOT_FACTORIZED
    say(f"Write sensitivity analysis report to '{path}'...")
    return FAILURE if write_file(path, _Report(P).lines(chosen)) is None else SUCCESS


def _chosen(P: glp_prob, count: int, ordinals: Array | None) -> list[int]:
    total = _core.num_lines(P, ROW) + _core.num_lines(P, COL)
    if not count:
        return list(range(1, total + 1))
    if ordinals is None or not hasattr(ordinals, "__len__"):
        raise checks.wrong_type(_ROUTINE, "list", ordinals, "an array")
    if len(ordinals) <= count:
        raise checks.wrong_value(_ROUTINE, "len", count, "the list is too short")
    return [
        values.count(_ROUTINE, f"list[{t}]", ordinals[t], 1, total) for t in range(1, count + 1)
    ]


class _Report:
    """Its lists have the rows and then the columns, from index 1."""

    def __init__(self, P: glp_prob) -> None:
        from .._base import bulk

        self.P = P
        self.model, self.solution = bulk.export(P), bulk.basic_solution(P)
        data = vars(self.model) | vars(self.solution)
        self.rows = len(self.model.row_names)
        self.names = [None, *self.model.row_names, *self.model.col_names]
        self.costs: list[float] = [0.0] * (self.rows + 1) + self.model.cost.tolist()
        self.status, self.value, self.dual, self.lower, self.upper = (
            [0, *data[f"row_{key}"].tolist(), *data[f"col_{key}"].tolist()]
            for key in ("status", "value", "dual", "lower", "upper")
        )

    def lines(self, chosen: list[int]) -> Iterator[str]:
        page = 0
        for is_row in (True, False):
            for count, k in enumerate(k for k in chosen if (k <= self.rows) == is_row):
                if count % _ENTRIES_ON_A_PAGE == 0:
                    page += 1
                    yield from self._heading(page, is_row)
                yield from self._entry(k)
        yield "End of report"

    def _heading(self, page: int, is_row: bool) -> Iterator[str]:
        yield f"{f'GLPK {glp_version():4} - SENSITIVITY ANALYSIS REPORT':112}Page{page:4}"
        yield from ("", title_line(self.P))
        yield from (objective_line(self.P, self.solution.objective), "")
        noun, second = ("Row name", "Slack") if is_row else ("Column name", "Obj coef")
        titles = _cells("Activity", second, "Lower bound", "Activity", "Obj coef", "Obj value at")
        yield f"   No. {noun:12} St {titles} Limiting"
        titles = _cells("", "Marginal", "Upper bound", "range", "range", "break point")
        yield f"{'':23}{titles} variable"
        yield f"------ ------------ -- {_cells(*['-' * _WIDTH] * 6)} ------------"

    def _entry(self, k: int) -> Iterator[str]:
        value, lower, upper = self.value[k], self.lower[k], self.upper[k]
        if k <= self.rows:
            number, second = k, (upper if upper < inf else lower if lower > -inf else 0) - value
        else:
            number, second = k - self.rows, self.costs[k]
        down, up = self._basic_ends(k) if self.status[k] == GLP_BS else self._nonbasic_ends(k)
        start = f"{number:6} {name_field(self.names[k])}{_STATES[self.status[k]]}"
        yield f"{start} {self._line((_numeral(value), second, lower), *down)}"
        yield f"{'':23}{self._line(('', self.dual[k], upper), *up)}"
        yield ""

    def _line(self, facts: tuple[str, float, float], *end: float) -> str:
        *numbers, limiting = end
        cells = _cells(facts[0], *map(_numeral, (*facts[1:], *numbers)))
        name = word(self.names[int(limiting)])
        return f"{cells} {name}" if name else cells

    def _basic_ends(self, k: int) -> list[tuple[float, float, float, int]]:
        """For each direction: the activity, the cost, the objective and the limiting variable."""
        ends = glp_analyze_coef(self.P, k)
        return [
            (activity, cost, self._objective(self.value[k], self.costs[k], cost), limiting)
            for cost, limiting, activity in (ends[:3], ends[3:])
        ]

    def _nonbasic_ends(self, k: int) -> list[tuple[float, float, float, int]]:
        status, dual = self.status[k], self.dual[k]
        even = self.costs[k] - dual
        if status in (GLP_NF, GLP_NS):
            costs = (even, even) if status == GLP_NF else (-inf, inf)
        else:
            costs = (-inf, even) if (status == GLP_NL) == self.model.maximize else (even, inf)
        ends = glp_analyze_bound(self.P, k)
        return [
            (limit, cost, self._objective(dual, self.value[k], limit), limiting)
            for cost, (limit, limiting) in zip(costs, (ends[:2], ends[2:]), strict=True)
        ]

    def _objective(self, rate: float, start: float, end: float) -> float:
        """The objective's value once something that it depends on at this rate has moved."""
        if abs(end) < sys.float_info.max:
            return self.solution.objective + rate * (end - start)
        return copysign(inf, rate * end) if abs(rate) > NOISE else self.solution.objective


def _cells(*texts: str) -> str:
    cells = [text.rjust(_WIDTH) for text in texts]
    return f"{' '.join(cells[:3])}  {' '.join(cells[3:])}"


def _numeral(value: float) -> str:
    """Five decimals, without the zero before the point; zero itself is the point alone."""
    if abs(value) >= sys.float_info.max:
        return "+Inf" if value > 0 else "-Inf"
    if abs(value) > _LARGEST_IN_FIXED_POINT:
        return f"{value:.6g}"
    digits = f"{abs(value):.5f}".lstrip("0")
    return ".     " if digits == ".00000" else f"{'-' if value < 0 else ''}{digits}"
