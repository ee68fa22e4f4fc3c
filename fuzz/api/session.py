"""One problem, its model, and the rules that every call on them must keep."""

import copy
import pickle
from collections.abc import Callable
from typing import Any

import glprs as g

from . import answers
from .draws import Draws
from .model import Model, Wrong, read

MOST_LINES = 10
"""A problem with so many rows or columns gets no more of them."""

REFUSED = object()
"""The result of a call that has raised one of the documented exceptions."""


class Session:
    """Makes calls on `problem`. A broken rule raises an exception.

    Attributes:
        tree: The tree of the latest callback, also after its end.
        is_in_callback: Whether `problem` shows a node, which `model` does not describe.
        log: The calls so far, to show after a failure.
    """

    def __init__(self, data: bytes) -> None:
        self.draw = Draws(data)
        self.problem, self.model = g.glp_create_prob(), Model()
        self.tree: g.glp_tree | None = None
        self.is_in_callback = False
        self.log: list[tuple[str, list[object]]] = []

    def count(self, axis: str) -> int:
        """The number of rows or of columns that the problem shows."""
        return (g.glp_get_num_rows if axis == "row" else g.glp_get_num_cols)(self.problem)

    def call(
        self,
        routine: str,
        *arguments: object,
        keywords: dict[str, object] | None = None,
        edit: Callable[[Model], object] | None = None,
    ) -> Any:
        """Return what `routine` returns, or `REFUSED`. Now and then an argument is spoiled first.

        `edit` does to a model what the routine must do, and so tells whether it must be refused.
        Without it, the routine may be refused or not, and must leave the model as it is.
        """
        given, named = list(arguments), dict(keywords or {})
        if is_spoiled := self.draw.rarely():
            if named:
                named[self.draw.pick(list(named))] = self.draw.junk()
            else:
                given[self.draw.below(len(given))] = self.draw.junk()
        result = self._attempt(routine, given, named)
        if self.is_in_callback or (result is REFUSED and (is_spoiled or edit is None)):
            return result
        if edit and is_spoiled:
            self.model = read(self.problem)
        elif edit:
            self._follow(edit, is_refused=result is REFUSED)
        self.check_model()
        return result

    def is_checkable(self) -> bool:
        """Whether the model tells what the answers of the solvers must be."""
        return not self.is_in_callback and answers.is_tame(self.model, self.problem)

    def check_model(self) -> None:
        """The getters must describe the model."""
        found = read(self.problem)
        assert found == self.model, f"{found} is not {self.model}"

    def _attempt(self, routine: str, arguments: list[object], keywords: dict[str, object]) -> Any:
        shown = ["P" if it is self.problem else it for it in arguments]
        self.log.append((routine, [*shown, keywords] if keywords else shown))
        before, tree = copy.copy(self.problem), self.tree
        try:
            return getattr(g, routine)(*arguments, **keywords)
        except (g.GlpError, TypeError) as error:
            message = str(error)
        assert "internal error" not in message, f"a panic: {message}"
        assert message.startswith(f"{routine}: "), f"the routine is not named in: {message}"
        # A search that its callback has spoiled keeps what it has found.
        if self.tree is tree:
            assert pickle.dumps(self.problem) == pickle.dumps(before), f"changed despite: {message}"
        return REFUSED

    def _follow(self, edit: Callable[[Model], object], is_refused: bool) -> None:
        edited = self.model.copy()
        try:
            edit(edited)
        except Wrong:
            assert is_refused, "a wrong call must be refused"
        else:
            assert not is_refused, "a right call must not be refused"
            self.model = edited
