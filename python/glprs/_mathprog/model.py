"""A MathProg model as a Python object."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from .._base import checks
from .._base.checks import FileName
from .._core import GlpError, glp_prob
from .._output import capture
from .values import Data, Declaration, by_index, listed
from .workspace import ModelFault, Phase, Workspace, raise_if

__all__ = ["MathProg"]

_ROUTINE = "MathProg"
_BOUNDS = ("lb", "ub")
_SUFFIXES = ("val", "dual", "status", *_BOUNDS)


class MathProg:
    """A MathProg model, read with its data and generated. Give it to `solve`.

    ``model["x"]`` is then a dict of the variable's values by their indices, or a number if it has
    no indices. The dict has the members that are columns of the problem. The name may be that of
    any object, and have a suffix, as in ``model["demand.dual"]``. A set is a list.
    ``model.series("x")`` gives a pandas Series, and ``model.problem`` is the generated `glp_prob`.

    A file that cannot be opened raises `OSError`, and a fault of the model or its data `GlpError`.

    ===========  ==================================================================================
    ``model``    the file of the model
    ``data``     a file, a mapping from the names of sets and parameters to their members, or a
                 list of both. With a file, the model's own data section is ignored. A mapping
                 replaces what a file says of the same object.
    ``text``     the model itself, in the place of a file
    ``seed``     selects the model's random numbers
    ``display``  a file for what the model prints, in the place of the terminal
    ``verbose``  print the progress
    ===========  ==================================================================================
    """

    def __init__(
        self,
        model: FileName | None = None,
        data: Data = None,
        *,
        text: str | None = None,
        seed: int = 1,
        display: FileName | None = None,
        verbose: bool = False,
    ) -> None:
        if (model is None) == (text is None):
            raise TypeError(f"{_ROUTINE}: give either the model's file or its text")
        if text is not None:
            text = checks.instance(_ROUTINE, "text", text, str).replace("\r\n", "\n")
        path = "model" if model is None else checks.readable_file(_ROUTINE, "model", model)
        parts: Sequence[Any] = (
            [] if data is None else data if isinstance(data, list | tuple) else [data]
        )
        files = [
            checks.readable_file(_ROUTINE, "data", it)
            for it in parts
            if not isinstance(it, Mapping)
        ]
        shown = None if display is None else checks.file_name(_ROUTINE, "display", display)
        workspace = self._workspace = Workspace()
        workspace.host.prints_progress = bool(verbose)
        workspace.seed(_ROUTINE, checks.integer(_ROUTINE, "seed", seed))
        self.problem = glp_prob()
        # The suffixes that the latest solution has.
        self._known: tuple[str, ...] = ()
        with _raising():
            workspace.read_model(_ROUTINE, path, bool(files), text)
            declared = workspace.translator(_ROUTINE, Phase.READ).declarations()
            self._objects = {it[0]: (k, Declaration(*it)) for k, it in enumerate(declared)}
            for file in files:
                workspace.read_data(_ROUTINE, file)
            for mapping in (it for it in parts if isinstance(it, Mapping)):
                self._give(mapping)
            workspace.generate(_ROUTINE, shown)
        workspace.build(_ROUTINE, self.problem)
        warnings = workspace.host.warnings
        capture.warn_caller(it for it in warnings if not it.endswith("data section ignored"))

    def _give(self, mapping: Mapping[str, Any]) -> None:
        translator = self._workspace.translator(_ROUTINE, Phase.READ)
        for name, value in mapping.items():
            origin = f"data[{name!r}]"
            if name not in self._objects or self._objects[name][1].noun not in ("set", "parameter"):
                raise GlpError(f"{origin}: the model has no set or parameter of this name")
            number, declaration = self._objects[name]
            members, shape = listed(origin, declaration, value)
            raise_if(translator.give(self._workspace.host, origin, number, members, shape))

    def _members(self, key: str) -> tuple[Declaration, dict[Any, Any]]:
        name, _, suffix = checks.instance(_ROUTINE, "name", key, str).partition(".")
        if name not in self._objects:
            raise KeyError(key)
        number, declaration = self._objects[name]
        is_data = declaration.noun in ("set", "parameter")
        if suffix and (is_data or suffix not in _SUFFIXES):
            raise KeyError(key)
        suffix = suffix or "val"
        needs_solution = declaration.follows_solve if is_data else suffix not in _BOUNDS
        if needs_solution and not self._known:
            raise GlpError(f"{key}: there is no solution until solve(model) has found one")
        if needs_solution and suffix not in self._known:
            remedy = "; for a MIP's, call solve with duals=True" if suffix == "dual" else ""
            raise GlpError(f"{key}: only the optimum of an LP has .{suffix}{remedy}")
        translator = self._workspace.translator(_ROUTINE, Phase.GENERATED)
        members = translator.members(self._workspace.host, number, suffix)
        if isinstance(members, str):
            raise GlpError(members)
        return declaration, by_index(declaration, members)

    def __getitem__(self, name: str) -> Any:
        declaration, members = self._members(name)
        if not (declaration.dimension or members):
            lack = "is in no constraint" if declaration.noun == "variable" else "has no value"
            raise GlpError(f"{declaration.name} {lack}")
        return members if declaration.dimension else members[()]

    # Python would iterate by `__getitem__`, and end in its error.
    __iter__ = None

    def series(self, name: str) -> Any:
        """Return ``model[name]`` as a pandas Series, whose index has a level for each subscript."""
        declaration, members = self._members(name)
        if not declaration.dimension:
            raise GlpError(f"series: {declaration.name} has no subscripts")
        return import_module("pandas").Series(members, dtype=None if members else float, name=name)

    def __repr__(self) -> str:
        return f"<MathProg of {self.problem!r}>"


def forget_solution(model: MathProg) -> None:
    """Have the model refuse the questions that only a solution answers."""
    model._known = ()


def take_solution(model: MathProg, kind: str, known: tuple[str, ...], duals: object) -> None:
    """Have the model go on after ``solve``, with the `kind` of solution that has these suffixes."""
    model._known = known
    with _raising():
        try:
            model._workspace.postsolve("solve", model.problem, kind, duals)
        except GlpError:
            # The translator has refused the problem, and still holds an earlier solve's values.
            forget_solution(model)
            raise


@contextmanager
def _raising() -> Iterator[None]:
    try:
        yield
    except ModelFault as fault:
        raise GlpError(str(fault)) from None
