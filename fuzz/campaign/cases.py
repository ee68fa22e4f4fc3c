"""What a seed stands for: a problem, and one way to solve it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

import glprs as g
import numpy as np
from glprs._params.iocp import CUT_FIELDS
from numpy.random import Generator
from numpy.typing import NDArray

from . import lps, mips, structured
from .padding import Padding
from .problem import Mask, Problem

Kind = Literal["lp", "mip"]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Way:
    """A solver, the fields assigned for it, whether `glp_scale_prob` is first, and a callback."""

    routine: Literal["glp_simplex", "glp_interior", "glp_intopt"]
    fields: Mapping[str, int] = field(default_factory=dict)
    scales: bool = False
    callback: Literal["idle", "lazy"] | None = None


@dataclass(frozen=True)
class Case:
    """Problems of one shape, each edited into the next and solved. The last answer is judged.

    Attributes:
        basis: Marks the basic variables to start from.
        ideal: The model that the last problem's rounded data stand for, if the family knows it.
        draw: A random number, from which the variants make their choices.
        line_draws: One for each row and column, which stays with it while the case shrinks.
        padding: A block that the solver gets in front of each problem.
    """

    family: str
    way_name: str
    way: Way
    stages: tuple[Problem, ...]
    basis: Mask | None = None
    ideal: Problem | None = None
    draw: int = 0
    line_draws: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    padding: Padding | None = None

    @property
    def problem(self) -> Problem:
        return self.stages[-1]


_HEURISTICS = ("sr_heur", "fp_heur", "ps_heur")
_ALL_HEURISTICS = dict.fromkeys(_HEURISTICS, g.GLP_ON)
_TEXTBOOK = {"pricing": g.GLP_PT_STD, "r_test": g.GLP_RT_STD}

# Each way has its weight in the draw. Without one, it is taken only on request.
WAYS: dict[Kind, dict[str, tuple[int, Way]]] = {
    "lp": {
        "default": (18, Way("glp_simplex")),
        "primal": (2, Way("glp_simplex", {"meth": g.GLP_PRIMAL})),
        "dual": (2, Way("glp_simplex", {"meth": g.GLP_DUAL})),
        "textbook": (1, Way("glp_simplex", _TEXTBOOK)),
        "presolve": (3, Way("glp_simplex", {"presolve": g.GLP_ON})),
        "no presolve": (1, Way("glp_simplex", {"presolve": g.GLP_OFF})),
        "literal": (2, Way("glp_simplex", {"auto": g.GLP_OFF})),
        "scaled": (2, Way("glp_simplex", scales=True)),
        "interior": (4, Way("glp_interior")),
        "crossover": (0, Way("glp_interior", {"crossover": g.GLP_ON})),
        "first-order": (0, Way("glp_interior", {"meth": g.GLP_PDHG})),
    },
    "mip": {
        "default": (13, Way("glp_intopt")),
        "lazy": (2, Way("glp_intopt", callback="lazy")),
        "lazy, heuristics": (1, Way("glp_intopt", _ALL_HEURISTICS, callback="lazy")),
        "presolve": (3, Way("glp_intopt", {"presolve": g.GLP_ON})),
        "no presolve": (2, Way("glp_intopt", {"presolve": g.GLP_OFF})),
        "cuts": (2, Way("glp_intopt", dict.fromkeys(CUT_FIELDS, g.GLP_ON))),
        "no cuts": (1, Way("glp_intopt", dict.fromkeys(CUT_FIELDS, g.GLP_OFF))),
        "heuristics": (1, Way("glp_intopt", _ALL_HEURISTICS)),
        "no heuristics": (1, Way("glp_intopt", dict.fromkeys(_HEURISTICS, g.GLP_OFF))),
        "literal": (2, Way("glp_intopt", {"auto": g.GLP_OFF})),
        "scaled": (1, Way("glp_intopt", scales=True)),
        "callback": (2, Way("glp_intopt", callback="idle")),
    },
}

_STRUCTURED = {"lp": structured.LP_FAMILIES, "mip": structured.MIP_FAMILIES}

FAMILIES: dict[Kind, tuple[str, ...]] = {
    "lp": (*lps.FAMILIES, "singular", "warm", *_STRUCTURED["lp"]),
    "mip": (*mips.FAMILIES, "warm", *_STRUCTURED["mip"]),
}

# The most rows and columns, with their weights. Each model is also solved at 100 times its size, so
# large ones are rare.
_SIZES: dict[Kind, list[tuple[int, int]]] = {
    "lp": [(60, 8), (30, 16), (9, 30), (1, 100)],
    "mip": [(60, 8), (32, 16), (7, 30), (1, 100)],
}
_STRUCTURED_SIZES = [(12, 1), (5, 2), (2, 3), (1, 4)]
_MOST_INTEGERS = 16


def family_of(kind: Kind, seed: int) -> str:
    """Consecutive seeds go through the families in turn."""
    return FAMILIES[kind][seed % len(FAMILIES[kind])]


def make_case(kind: Kind, seed: int, way: str | None = None, threads: int = 1) -> Case:
    """The case of `seed`, to be solved in the drawn way or, if that suits its family, in `way`."""
    rng = np.random.default_rng([seed, *kind.encode()])
    case = _drawn_case(rng, kind, family_of(kind, seed), way)
    if threads != 1:
        case = replace(case, way=replace(case.way, fields={**case.way.fields, "threads": threads}))
    draws = rng.integers(2**31, size=1 + len(case.problem.lower))
    return replace(case, draw=int(draws[0]), line_draws=draws[1:])


def _drawn_case(rng: Generator, kind: Kind, family: str, wanted: str | None) -> Case:
    ways = [
        (weight, (name, way))
        for name, (weight, way) in WAYS[kind].items()
        if family not in ("singular", "warm") or kind == "mip" or _uses_basis(way)
    ]
    drawn = _draw(rng, ways)
    name, way = next((named for _, named in ways if named[0] == wanted), drawn)
    if family in _STRUCTURED[kind]:
        problem, ideal = _STRUCTURED[kind][family](rng, _draw(rng, _STRUCTURED_SIZES))
        return Case(family, name, way, (problem,), ideal=ideal)

    most = _draw(rng, _SIZES[kind])
    m, n = rng.integers(2, most + 1, 2).tolist()
    integer = np.full(n, False)
    if kind == "mip":
        count = min(_MOST_INTEGERS, int(np.ceil(n * rng.choice([0.3, 0.6, 1]))))
        integer[rng.permutation(n)[:count]] = True
    if family == "singular":
        problem, basis = lps.singular(rng, m, integer)
        return Case(family, name, way, (problem,), basis)
    if family == "warm":
        return Case(family, name, way, _stages(rng, m, integer))
    return Case(family, name, way, (mips.FAMILIES[family](rng, m, integer),))


def _draw(rng: Generator, weighted: list[tuple[int, _T]]) -> _T:
    urn = [item for weight, item in weighted for _ in range(weight)]
    return urn[rng.integers(len(urn))]


def _uses_basis(way: Way) -> bool:
    return way.routine == "glp_simplex" and way.fields.get("presolve") != g.GLP_ON


def _stages(rng: Generator, m: int, integer: Mask) -> tuple[Problem, ...]:
    """Two to five edits of one problem, so that each is undone as the next is made."""
    family = rng.choice(["plain", "degenerate", "scaled", "free"])
    base = lps.FAMILIES[family](rng, m, integer)
    return tuple(lps.edited(rng, base) for _ in range(rng.integers(2, 6)))
