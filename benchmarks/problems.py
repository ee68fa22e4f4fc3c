"""The problem sets, as the arrays that every solver is given."""

import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path

import glprs
import numpy as np
from glprs._arrays import conversion
from glprs._base import bulk
from glprs._base.bulk import Model
from numpy.typing import NDArray

from .generated import LPS, MIPS

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

_REFERENCE = "reference.tsv"
_SUFFIX = ".mps.gz"


@dataclass(frozen=True)
class ProblemSet:
    """A set of problems, the time limit for each, and the shift of the mean, in seconds."""

    name: str
    limit: float
    shift: float
    is_mip: bool = False
    recipes: Mapping[str, Callable[[], Model]] | None = None
    """What makes the problems, unless they are the files in the folder of the set's name."""
    counts_constant: bool = False
    """Whether the values in the set's reference table include the objective's constant."""
    gap: float = 0.0
    """The relative gap at which a search may stop."""

    def problems(self, data: Path) -> list["Problem"]:
        """The problems of the set, whose files are under `data`."""
        folder = data / self.name
        if self.recipes is None and (folder / _REFERENCE).exists():
            return list_problems(folder)
        paths = sorted(folder.glob(f"*{_SUFFIX}"))
        files = {path.name.removesuffix(_SUFFIX): path for path in paths}
        sources = self.recipes or files
        return [Problem(name, it, inf, False, self.gap) for name, it in sources.items()]

    def load(
        self, problem: "Problem", seed: int, *, is_mip: bool
    ) -> tuple[Model, "Problem", float]:
        """A problem's arrays, the problem with its optimum in their terms, and the constant."""
        model, constant = load_with_constant(problem.source, seed, is_mip=is_mip)
        if self.counts_constant and problem.optimum is not None:
            problem = replace(problem, optimum=problem.optimum - constant)
        return model, problem, constant


SETS = {
    problem_set.name: problem_set
    for problem_set in (
        ProblemSet("netlib", limit=20.0, shift=0.010),
        ProblemSet("infeasible", limit=20.0, shift=0.010),
        ProblemSet("large-lp", limit=30.0, shift=0.010),
        ProblemSet("big-lp", limit=60.0, shift=0.010, counts_constant=True),
        ProblemSet("generated-lp", limit=30.0, shift=0.010, recipes=LPS),
        ProblemSet("miplib3", limit=20.0, shift=1.0, is_mip=True),
        ProblemSet("everyday-mip", limit=20.0, shift=1.0, is_mip=True),
        ProblemSet("generated-mip", limit=20.0, shift=1.0, is_mip=True, recipes=MIPS),
        ProblemSet("miplib2017", limit=60.0, shift=1.0, is_mip=True, counts_constant=True),
        ProblemSet("miplib2017-hard", limit=60.0, shift=1.0, is_mip=True, counts_constant=True),
        ProblemSet("energy-mip", limit=60.0, shift=1.0, is_mip=True, gap=1e-4),
    )
}


@dataclass(frozen=True)
class Problem:
    """A file or a recipe, and its optimum without the constant; None if it is infeasible."""

    name: str
    source: Path | Callable[[], Model]
    optimum: float | None
    is_proven: bool = True
    """If not, `optimum` is only the best objective known."""
    gap: float = 0.0
    """The relative gap at which a search may stop."""


def list_problems(folder: Path) -> list[Problem]:
    """The problems that a folder's reference table lists."""
    with open(folder / _REFERENCE) as table:
        return [
            Problem(
                row["name"],
                folder / f"{row['name']}{_SUFFIX}",
                None if row["status"] == "infeasible" else float(row["objective"] or inf),
                row["status"] not in ("best_known", "unknown"),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def load(source: Path | Callable[[], Model], seed: int = 0, *, is_mip: bool = False) -> Model:
    """An LP, or its MIP, without names and constant, shuffled unless the seed is 0."""
    return load_with_constant(source, seed, is_mip=is_mip)[0]


def load_with_constant(
    source: Path | Callable[[], Model], seed: int, *, is_mip: bool
) -> tuple[Model, float]:
    """What `load` gives, and the constant that it has left out."""
    model = _read(source) if isinstance(source, Path) else source()
    constant, model.constant = model.constant, 0.0
    model.integer &= is_mip
    model.row_names = [None] * len(model.row_names)
    model.col_names = [None] * len(model.col_names)
    return _shuffled(model, seed) if seed else model, constant


def _read(path: Path) -> Model:
    problem = glprs.glp_create_prob()
    previous = glprs.glp_term_out(glprs.GLP_OFF)
    failed = glprs.glp_read_mps(problem, glprs.GLP_MPS_FILE, None, path)
    glprs.glp_term_out(previous)
    if failed:
        raise ValueError(f"cannot read {path}; `glprs --check` tells why")
    return bulk.export(problem)


def entry_columns(model: Model) -> NDArray[np.intp]:
    """The column of each entry of the matrix."""
    return conversion.entry_columns(model.starts)


def _shuffled(model: Model, seed: int) -> Model:
    # NumPy keeps the stream of this generator the same in all its versions.
    generator = np.random.RandomState(seed)
    rows = generator.permutation(len(model.row_lower))
    cols = generator.permutation(len(model.cost))
    entry_rows = rows.argsort()[model.indices]
    entry_cols = cols.argsort()[entry_columns(model)]
    order = np.lexsort((entry_rows, entry_cols))
    return replace(
        model,
        cost=model.cost[cols],
        integer=model.integer[cols],
        col_lower=model.col_lower[cols],
        col_upper=model.col_upper[cols],
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        starts=np.append(0, np.diff(model.starts)[cols].cumsum()),
        indices=entry_rows[order],
        values=model.values[order],
    )
