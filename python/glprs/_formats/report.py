"""The printable report of a solution, in the layout that GLPK's users and tools know."""

from collections.abc import Iterator, Sequence
from itertools import chain
from math import isinf
from typing import TYPE_CHECKING

from .._base.checks import FileName
from .._base.constants import GLP_BS, GLP_NF, GLP_NL, GLP_NS, GLP_NU
from .._core import glp_prob
from .._routines.basic_solution import glp_get_obj_val, glp_get_status
from .._routines.integer_solution import glp_mip_obj_val, glp_mip_status
from .._routines.interior_solution import glp_ipt_obj_val, glp_ipt_status
from .._routines.kkt import LPXKKT, integer_errors, interior_errors, lpx_check_kkt
from .._routines.rows_and_columns import glp_get_num_bin, glp_get_num_int
from .calls import FAILURE, SUCCESS, file_name, say, write_file
from .phrases import (
    NAME_WIDTH,
    NOISE,
    integer_status_line,
    name_field,
    objective_line,
    size_lines,
    status_line,
)

if TYPE_CHECKING:
    from .._base.bulk import Model, Point, Solution

_STATES = {None: "", GLP_BS: "B", GLP_NL: "NL", GLP_NU: "NU", GLP_NF: "NF", GLP_NS: "NS"}
_QUALITIES = {"H": "High quality", "M": "Medium quality", "L": "Low quality"}
# Each condition, the suffix of the fields that locate its errors, and what its failure means.
_CONDITIONS = (
    ("pe", "row", "PRIMAL SOLUTION IS WRONG"),
    ("pb", "ind", "PRIMAL SOLUTION IS INFEASIBLE"),
    ("de", "col", "DUAL SOLUTION IS WRONG"),
    ("db", "ind", "DUAL SOLUTION IS INFEASIBLE"),
)
_INTEGER_CONDITIONS = (("pe", "row", "SOLUTION IS WRONG"), ("pb", "ind", "SOLUTION IS INFEASIBLE"))
_HEADINGS = (("row", "  Row name  "), ("col", "Column name "))


def glp_print_sol(P: glp_prob, fname: FileName) -> int:
    """Write a report of the basic solution for people to read, and return 0.

    It has a table of the rows, one of the columns, and the errors that `lpx_check_kkt` finds.
    If the file cannot be written, the routine prints the cause, leaves an existing file as it
    was, and returns 1.
    """
    from .._base import bulk

    path = file_name("glp_print_sol", fname)
    kkt = LPXKKT()
    lpx_check_kkt(P, 0, kkt)
    verdict = [status_line(glp_get_status(P)), objective_line(P, glp_get_obj_val(P))]
    body = _report(bulk.export(P), bulk.basic_solution(P), kkt)
    return _write(path, "basic", chain(size_lines(P), verdict, body))


def glp_print_ipt(P: glp_prob, fname: FileName) -> int:
    """Write a report of the interior solution, as `glp_print_sol` does of the basic one."""
    from .._base import bulk

    path = file_name("glp_print_ipt", fname)
    verdict = [status_line(glp_ipt_status(P)), objective_line(P, glp_ipt_obj_val(P))]
    body = _report(bulk.export(P), bulk.interior_solution(P), interior_errors(P))
    return _write(path, "interior-point", chain(size_lines(P), verdict, body))


def glp_print_mip(P: glp_prob, fname: FileName) -> int:
    """Write a report of the integer solution, as `glp_print_sol` does of the basic one."""
    from .._base import bulk

    path = file_name("glp_print_mip", fname)
    verdict = [integer_status_line(glp_mip_status(P)), objective_line(P, glp_mip_obj_val(P))]
    kinds = f" ({glp_get_num_int(P)} integer, {glp_get_num_bin(P)} binary)"
    body = _integer_report(bulk.export(P), bulk.integer_solution(P), integer_errors(P))
    return _write(path, "MIP", chain(size_lines(P, kinds), verdict, body))


def _write(path: str, kind: str, lines: Iterator[str]) -> int:
    say(f"Writing {kind} solution to '{path}'...")
    return FAILURE if write_file(path, lines) is None else SUCCESS


def _report(model: "Model", solution: "Solution", kkt: LPXKKT) -> Iterator[str]:
    data = vars(model) | vars(solution)
    for axis, heading in _HEADINGS:
        yield ""
        states = data.get(f"{axis}_status")
        title, rule = ("  ", "  ") if states is None else ("St", "--")
        yield f"   No. {heading} {title}   Activity     Lower bound   Upper bound    Marginal"
        yield " ".join(["-" * 6, "-" * NAME_WIDTH, rule, *["-" * 13] * 4])
        names = data[f"{axis}_names"]
        statuses = [None] * len(names) if states is None else states.tolist()
        numbers = [data[f"{axis}_{key}"].tolist() for key in ("value", "lower", "upper", "dual")]
        for k, item in enumerate(zip(names, statuses, *numbers, strict=True), 1):
            yield _entry(k, *item)
    yield from ("", "Karush-Kuhn-Tucker optimality conditions:", "")
    yield from _conditions(kkt, len(model.row_names), _CONDITIONS)
    yield "End of output"


def _integer_report(model: "Model", point: "Point", kkt: LPXKKT) -> Iterator[str]:
    data = vars(model) | vars(point)
    marks = {
        "row": [""] * len(model.row_names),
        "col": ["*" if is_integer else "" for is_integer in model.integer.tolist()],
    }
    for axis, heading in _HEADINGS:
        yield ""
        yield f"   No. {heading}      Activity     Lower bound   Upper bound"
        yield " ".join(["-" * 6, "-" * NAME_WIDTH, "  ", *["-" * 13] * 3])
        numbers = [data[f"{axis}_{key}"].tolist() for key in ("value", "lower", "upper")]
        for k, item in enumerate(zip(data[f"{axis}_names"], marks[axis], *numbers, strict=True), 1):
            yield _primal_entry(k, *item)
    yield from ("", "Integer feasibility conditions:", "")
    yield from _conditions(kkt, len(model.row_names), _INTEGER_CONDITIONS)
    yield "End of output"


def _entry(
    k: int,
    name: str | None,
    status: int | None,
    value: float,
    lower: float,
    upper: float,
    dual: float,
) -> str:
    line = _primal_entry(k, name, _STATES[status], value, lower, upper)
    if status == GLP_BS:
        return line
    return line + (f"{dual:13.6g} " if abs(dual) > NOISE else f"{'< eps':>13}")


def _primal_entry(
    k: int, name: str | None, mark: str, value: float, lower: float, upper: float
) -> str:
    def bound(value: float) -> str:
        return "" if isinf(value) else f"{value + 0.0:.6g}"

    activity = f"{value:.6g}" if abs(value) > NOISE else "0"
    bounds = f"{bound(lower):>13} {'=' if lower == upper else bound(upper):>13}"
    return f"{k:6} {name_field(name)}{mark:2} {activity:>13} {bounds} "


def _conditions(
    kkt: LPXKKT, rows: int, conditions: Sequence[tuple[str, str, str]]
) -> Iterator[str]:
    for condition, suffix, failure in conditions:
        for start, error in ((f"KKT.{condition.upper()}: max.abs", "ae"), (f"{'':8}max.rel", "re")):
            size = getattr(kkt, f"{condition}_{error}_max")
            k = getattr(kkt, f"{condition}_{error}_{suffix}")
            if suffix == "col":
                place = f"column {k}"
            else:
                place = f"row {k}" if k <= rows else f"column {k - rows}"
            yield f"{start}.err = {size:.2e} on {place}"
        yield " " * 8 + _QUALITIES.get(getattr(kkt, f"{condition}_quality"), failure)
        yield ""
