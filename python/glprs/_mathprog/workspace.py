"""A translator, with the order of its steps and the reading of its files."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from functools import partial

from .. import _core
from .._core import GlpError, glp_prob
from .._formats.calls import READING_ERRORS, why_unreadable
from .host import Host, without_passwords


class ModelFault(Exception):
    """A fault of a model or its data, with the whole message."""


class Phase(Enum):
    """How far a workspace has come, in the words of a refusal."""

    EMPTY = "no model has been read"
    READ = "the model has been read, and not generated"
    GENERATED = "the model has been generated"
    BUSY = "the workspace is in use"
    FAILED = "an earlier step has failed"
    FREED = "the workspace has been freed"


class Workspace:
    """Each step raises `ModelFault`, or `GlpError` in the name of `routine` if it is not due."""

    def __init__(self) -> None:
        self.host = Host()
        self._translator, self._phase = _core.Translator(), Phase.EMPTY
        self._name = "unknown"

    def translator(self, routine: str, *phases: Phase) -> _core.Translator:
        """Return the translator, which must be in one of these phases."""
        if self._phase not in phases:
            raise GlpError(f"{routine}: invalid call sequence; {self._phase.value}")
        return self._translator

    def free(self, routine: str) -> None:
        """Free the translator's memory, and refuse every later call."""
        self.translator(routine, *(set(Phase) - {Phase.BUSY, Phase.FREED}))
        self._translator, self._phase = _core.Translator(), Phase.FREED

    def seed(self, routine: str, seed: int) -> None:
        """Select the random numbers."""
        self.translator(routine, Phase.EMPTY).seed(seed % 2**64)

    @contextmanager
    def _step(self, routine: str, due: Phase, reached: Phase) -> Iterator[_core.Translator]:
        """Yield the translator for a step. Whatever is raised meanwhile ends the workspace."""
        translator, self._phase = self.translator(routine, due), Phase.BUSY
        try:
            yield translator
        except BaseException:
            self._translator, self._phase = _core.Translator(), Phase.FAILED
            raise
        self._phase = reached

    def read_model(
        self, routine: str, path: str, skips_data: bool, text: str | None = None
    ) -> None:
        """Read the model in a file, or in `text` under that name."""
        with self._step(routine, Phase.EMPTY, Phase.READ) as translator:
            read = partial(translator.read_model, self.host, _shown(path), skips_data=skips_data)
            _read(path, text, read)
        if stem := re.search(r"[A-Za-z_]\w{0,254}", os.path.basename(path), re.ASCII):
            self._name = stem[0]

    def read_data(self, routine: str, path: str) -> None:
        """Read a file with a data section."""
        with self._step(routine, Phase.READ, Phase.READ) as translator:
            _read(path, None, partial(translator.read_data, self.host, _shown(path)))

    def generate(self, routine: str, display_file: str | None) -> None:
        """Execute the statements before ``solve``."""
        with self._step(routine, Phase.READ, Phase.GENERATED) as translator:
            if display_file is not None:
                raise_if(self.host.write_file(display_file, False, ""))
            self.host.display_file = display_file
            raise_if(translator.generate(self.host))

    def build(self, routine: str, problem: glp_prob) -> None:
        """Replace all that `problem` holds by the generated problem."""
        self.translator(routine, Phase.GENERATED).build(self.host, problem, self._name)

    def postsolve(self, routine: str, problem: glp_prob, kind: str, duals: object = None) -> None:
        """Execute the statements after ``solve``, for this kind of the problem's solutions."""
        translator = self.translator(routine, Phase.GENERATED)
        raise_if(translator.postsolve(self.host, problem, kind, duals))


def raise_if(message: str | None) -> None:
    """Raise the fault that a step of the translator has returned, if it has."""
    if message is not None:
        raise ModelFault(without_passwords(message))


def _shown(path: str) -> str:
    return path.encode(errors="backslashreplace").decode()


def _read(path: str, text: str | None, parse: Callable[[str], str | None]) -> None:
    from .._formats.source import read_text

    try:
        text = read_text(path) if text is None else text
    except READING_ERRORS as error:
        raise ModelFault(why_unreadable(path, error)) from None
    raise_if(parse(text))
