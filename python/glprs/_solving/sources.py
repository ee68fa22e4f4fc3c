"""What `solve` takes besides a problem: a file, or a MathProg model."""

import os

from .._base import checks
from .._base.c_types import COL, ROW
from .._core import glp_prob
from .._mathprog.model import MathProg, forget_solution, take_solution
from .._mathprog.values import Data
from .reading import is_model, read
from .result import Result, has_part, vector

_ROUTINE = "solve"
# The part of a result that each of MathProg's suffixes shows.
_PARTS = {"val": "value", "dual": "dual", "status": "status"}


class Source:
    """The `problem` that the first argument of `solve` stands for, and its model if it has one."""

    def __init__(self, given: object, data: Data, verbose: bool) -> None:
        if isinstance(given, str | bytes | os.PathLike):
            path = checks.file_name(_ROUTINE, "problem", given)
            has_model = is_model(_ROUTINE, path, data)
            given = MathProg(path, data, verbose=verbose) if has_model else read(path)
        elif data is not None and isinstance(given, glp_prob | MathProg):
            raise checks.wrong_value(_ROUTINE, "data", data, "only the file of a model takes data")
        if not isinstance(given, glp_prob | MathProg):
            raise checks.wrong_type(_ROUTINE, "problem", given, "a glp_prob, a MathProg or a path")
        self._model = given if isinstance(given, MathProg) else None
        self.problem = given.problem if isinstance(given, MathProg) else given

    def begin(self) -> None:
        """Take the last solve's results from the model, as the next solve may find none."""
        if self._model is not None:
            forget_solution(self._model)

    def finish(self, result: Result, is_mip: bool) -> None:
        """Give the model its results, and execute its statements after ``solve``."""
        if self._model is None or not result.has_solution:
            return
        suffixes = tuple(suffix for suffix, part in _PARTS.items() if has_part(result, part))
        duals = None
        if is_mip and "dual" in suffixes:
            duals = [vector(result, "dual", axis).tolist() for axis in (ROW, COL)]
        take_solution(self._model, "integer" if is_mip else "basic", suffixes, duals)
