"""The steps that add, change and remove sets, indicators, functions, objectives and hints."""

from collections.abc import Callable
from itertools import pairwise
from math import inf, isfinite
from pathlib import Path
from tempfile import TemporaryDirectory

import glprs as g

from . import answers
from .model import Line, Model, checked_name, read, require
from .session import MOST_LINES, Session

_MOST_OF_A_KIND = 4
_REMOVERS = {
    "sets": "glp_del_sos",
    "indicators": "glp_del_indicators",
    "objectives": "glp_del_objs",
}


def _checked_terms(model: Model, ind: list[int], val: list[float]) -> list[tuple[int, float]]:
    """The columns from 0, each with its value."""
    require(len(set(ind)) == len(ind) and all(map(isfinite, val)))
    return [(j - 1, value) for j, value in zip(ind, val, strict=True) if model.line("col", j)]


def _nonzeros(model: Model, ind: list[int], val: list[float]) -> tuple[list[int], list[float]]:
    terms = [term for term in _checked_terms(model, ind, val) if term[1]]
    return [j for j, _ in terms], [value for _, value in terms]


def _add_set(s: Session) -> None:
    name, type = s.draw.name(), s.draw.ordinal(2)
    ind, val, terms = s.draw.terms(s.count("col"))

    def edit(model: Model) -> None:
        require(type in (1, 2))
        members = sorted(_checked_terms(model, ind, val), key=lambda term: term[1])
        cols, weights = [j for j, _ in members], [weight for _, weight in members]
        model.features.sets.append(g.Sos(type, cols, weights, checked_name(name)))

    if g.glp_get_num_sos(s.problem) < _MOST_OF_A_KIND:
        s.call("glp_add_sos", s.problem, name, type, *terms, edit=edit)


def _add_indicator(s: Session) -> None:
    name, j, value = s.draw.name(), s.draw.ordinal(s.count("col")), s.draw.ordinal(2) - 1
    ind, val, terms = s.draw.terms(s.count("col"))
    bounds = s.draw.bounds()

    def edit(model: Model) -> None:
        switch, row = model.line("col", j), Line(g.GLP_FR, -inf, inf)
        row.bound(*bounds)
        require(switch.integer and switch.lower >= 0 and switch.upper <= 1)
        require(value in (0, 1) and row.lower <= row.upper)
        rest = *_nonzeros(model, ind, val), row.lower, row.upper, checked_name(name)
        model.features.indicators.append(g.Indicator(j - 1, value, *rest))

    if not s.draw.rarely():
        s.call(
            "glp_set_col_kind",
            *(s.problem, j, g.GLP_BV),
            edit=lambda m: m.line("col", j).set_kind(g.GLP_BV),
        )
    if g.glp_get_num_indicators(s.problem) < _MOST_OF_A_KIND:
        s.call("glp_add_indicator", s.problem, name, j, value, *terms, *bounds, edit=edit)


def _set_semi(s: Session) -> None:
    j, (_, lb, ub) = s.draw.ordinal(s.count("col")), s.draw.bounds()

    def edit(model: Model) -> None:
        col, thresholds = model.line("col", j), model.features.thresholds
        col.bound(g.GLP_DB, lb, ub)
        require(lb <= ub)
        thresholds.pop(j - 1, None)
        if (distance := max(col.lower, -col.upper)) > 0:
            thresholds[j - 1] = distance
        lower, upper = min(col.lower, 0), max(col.upper, 0)
        col.bound(g.GLP_FX if lower == upper else g.GLP_DB, lower, upper)

    s.call("glp_set_col_semi", s.problem, j, lb, ub, edit=edit)


def _add_function(s: Session) -> None:
    n, count = s.count("col"), s.draw.ordinal(3) % 4
    name, j, k = s.draw.name(), s.draw.ordinal(n), s.draw.pick((0, 0, s.draw.ordinal(n)))
    x, y = sorted(s.draw.number() for _ in range(count)), [s.draw.number() for _ in range(count)]
    slopes = [s.draw.pick((None, None, s.draw.number())) for _ in range(2)]

    def edit(model: Model) -> None:
        checked_name(name)
        require(model.line("col", j) and k != j and (k == 0 or model.line("col", k)))
        require(x and all(isfinite(it or 0) for it in (*x, *y, *slopes)))
        require(all(left <= right for left, right in pairwise(x)))
        # `fuzz.features` checks the rows and columns that stand for the function.
        vars(model).update(vars(read(s.problem)))

    if max(n, s.count("row")) <= MOST_LINES:
        points = count, s.draw.array(x, float), s.draw.array(y, float)
        s.call("glp_add_pwl", s.problem, name, j, k, *points, *slopes, edit=edit)


def _add_objective(s: Session) -> None:
    name, constant = s.draw.name(), s.draw.number()
    ind, val, terms = s.draw.terms(s.count("col"))

    def edit(model: Model) -> None:
        require(isfinite(constant))
        objective = g.Objective(*_nonzeros(model, ind, val), g.Rank(), constant, checked_name(name))
        model.features.objectives.append(objective)

    if g.glp_get_num_objs(s.problem) < _MOST_OF_A_KIND:
        s.call("glp_add_obj", s.problem, name, *terms, constant, edit=edit)


def _set_rank(s: Session) -> None:
    k = s.draw.ordinal(g.glp_get_num_objs(s.problem) + 1) - 1
    rank = g.Rank(s.draw.below(3), s.draw.number(), abs(s.draw.number()), s.draw.pick((0, 0.1, -1)))

    def edit(model: Model) -> None:
        objectives = model.features.objectives
        require(0 <= k <= len(objectives) and all(map(isfinite, rank)) and rank.rel_tol >= 0)
        if k:
            objectives[k - 1] = objectives[k - 1]._replace(rank=rank)
        else:
            model.features.rank = rank

    s.call("glp_set_obj_rank", s.problem, k, *rank, edit=edit)


def _set_priority(s: Session) -> None:
    j, priority = s.draw.ordinal(s.count("col")), s.draw.pick((0, 1, -1, 2**31 - 1))

    def edit(model: Model) -> None:
        model.line("col", j)
        wanted = model.features.priorities | {j - 1: priority}
        model.features.priorities = {col: it for col, it in wanted.items() if it}

    s.call("glp_set_col_priority", s.problem, j, priority, edit=edit)


def _set_lazy(s: Session) -> None:
    i, flag = s.draw.ordinal(s.count("row")), s.draw.ordinal(2) - 1

    def edit(model: Model) -> None:
        require(model.line("row", i) and flag in (g.GLP_OFF, g.GLP_ON))
        others = set(model.features.lazy_rows) - {i - 1}
        model.features.lazy_rows = sorted(others | {i - 1} if flag else others)

    s.call("glp_set_row_lazy", s.problem, i, flag, edit=edit)


def _remove(s: Session) -> None:
    kind = s.draw.pick(list(_REMOVERS))
    numbers = s.draw.ordinals(len(getattr(g.get_features(s.problem), kind)))
    arguments = len(numbers), s.draw.array(numbers, int)
    s.call(_REMOVERS[kind], s.problem, *arguments, edit=lambda m: m.remove_features(kind, numbers))


def _solve_from_file(s: Session) -> None:
    """Unless a writer refuses, the problem that is read from its file has the same optimum."""
    format, *options = s.draw.pick((("lp", None), ("mps", g.GLP_MPS_FILE, None)))
    with TemporaryDirectory() as folder:
        path, twin = Path(folder) / "problem", g.glp_create_prob()
        # With a spoiled argument the routine could write to another place.
        if getattr(g, f"glp_write_{format}")(s.problem, *options, path):
            return
        s.log.append((f"# glp_write_{format}", [path.read_text(encoding="utf-8")]))
        assert getattr(g, f"glp_read_{format}")(twin, *options, path) == 0
    if s.is_checkable():
        answers.check_same_optimum(s.model.built(), twin)


STEPS: tuple[Callable[[Session], None], ...] = (
    *(_add_set, _add_indicator, _set_semi, _add_function, _add_objective, _set_rank),
    *(_set_priority, _set_lazy, _remove, _solve_from_file),
)
