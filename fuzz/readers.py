"""Fuzz the readers of files: ``python -m fuzz.readers TARGET [CORPUS] [libFuzzer's flags]``.

The targets are fixed, free, lp, prob, sol, ipt, mip and compressed. An input is one byte that
chooses the parameters, and then the file. To repeat a failure, give its file in place of CORPUS.

A reader must either return 1, name the file and leave the problem as it was, or return 0 with
something that is written and read again as the same. It must not raise, warn or hang.
"""

import bz2
import gzip
import lzma
import pickle
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from random import Random
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple
from unittest.mock import patch

import glprs
import numpy as np

from . import reader_inputs as inputs

if TYPE_CHECKING:
    from glprs._base.bulk import Model

_FORMATS = ("fixed", "free", "lp", "prob")
_PACKERS: tuple[Callable[[bytes], bytes], ...] = (
    bytes,
    partial(gzip.compress, mtime=0),
    partial(bz2.compress, compresslevel=1),
    partial(lzma.compress, preset=0),
)
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-32")
# Our own files may get these warnings, as they keep the names that they are given.
_OF_NAMES = re.compile("new variable|keeps the unseen character")
_LINE_ENDS = ("\n", "\r\n", "\r")
# A short header in GLPK's format can ask for a million rows, which would take seconds to write.
_MOST_LINES_WRITTEN = 1000
# Instrumented code leaks some kilobytes for each input, so only single allocations have a limit.
_LIBFUZZER_DEFAULTS = ("-timeout=20", "-max_len=4096", "-rss_limit_mb=0", "-malloc_limit_mb=2048")


class _Routines(NamedTuple):
    read: Callable[[glprs.glp_prob, Path], int]
    write: Callable[[glprs.glp_prob, Path], int]


def _routines(kind: str, choice: int = 0) -> _Routines:
    """The routines of a format, with the parameters that the bits of `choice` stand for."""
    infinity = 100.0 if choice & 1 else None
    arguments: tuple[object, ...] = (0,) if kind == "prob" else ()
    if kind == "lp":
        restore = glprs.GLP_OFF if choice & 2 else glprs.GLP_ON
        arguments = (glprs.glp_cpxcp(infinity=infinity, restore=restore),)
    elif kind in ("fixed", "free"):
        disputed = (None, glprs.GLP_OFF, glprs.GLP_ON, None)[choice >> 1 & 3]
        parm = glprs.glp_mpscp(
            blank=ord("$") if choice & 8 else 0,
            obj_name="wood" if choice & 48 == 48 else None,
            tol_mps=0.2 if choice & 48 == 32 else 0.0,
            rhs_negated=disputed,
            neg_ub_free=disputed,
            int_unbounded=disputed,
            infinity=infinity,
            max_as=("comment", "objsense", "negated")[choice % 3],
        )
        kind, arguments = (
            "mps",
            (glprs.GLP_MPS_DECK if kind == "fixed" else glprs.GLP_MPS_FILE, parm),
        )

    def bound(verb: str) -> Callable[[glprs.glp_prob, Path], int]:
        routine: Callable[..., int] = getattr(glprs, f"glp_{verb}_{kind}")
        return lambda problem, path: routine(problem, *arguments, path)

    return _Routines(bound("read"), bound("write"))


@contextmanager
def _output() -> Iterator[list[str]]:
    said: list[str] = []
    glprs.glp_term_hook(said.append)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            yield said
    finally:
        glprs.glp_term_hook(None)


class Checker:
    """Tries inputs through files in a folder. A fault raises an exception."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "input"
        self._copy = folder / "copy"
        self._path.write_bytes(inputs.SOLVED)
        self._old = glprs.glp_create_prob()
        with _output():
            assert glprs.glp_read_prob(self._old, 0, self._path) == 0
        self._old_state = pickle.dumps(self._old)

    def check(self, target: str, data: bytes) -> bool:
        """Try one input, and return whether it was accepted."""
        choice, text = data[0] if data else 0, data[1:]
        if target == "compressed":
            return self._check_packing(choice, text)
        problem, _ = self._read(_routines(target, choice), text)
        if problem is None:
            return False
        if target not in _FORMATS:
            self._check_solution(problem, _routines(target))
        elif (
            glprs.glp_get_num_rows(problem) + glprs.glp_get_num_cols(problem) <= _MOST_LINES_WRITTEN
        ):
            for kind in dict.fromkeys([target, _FORMATS[choice >> 6]]):
                self._check_problem(problem, kind, choice)
        return True

    def _read(self, routines: _Routines, text: bytes) -> tuple[glprs.glp_prob | None, list[str]]:
        problem = pickle.loads(self._old_state)
        self._path.write_bytes(text)
        with _output() as said:
            code = routines.read(problem, self._path)
        assert all(line.count("\n") == 1 and len(line) < 2000 for line in said), said
        if code == 0:
            return problem, said
        assert code == 1
        assert re.match(rf"{re.escape(str(self._path))}(:[1-9]\d*)?: \S", said[-1]), said
        assert "not enough memory" not in said[-1]
        assert pickle.dumps(problem) == self._old_state
        return None, said

    def _check_solution(self, problem: glprs.glp_prob, routines: _Routines) -> None:
        again = pickle.loads(self._old_state)
        with _output() as said:
            assert routines.write(problem, self._copy) == 0, said
            assert routines.read(again, self._copy) == 0, said
        for mine, other in zip(_solutions(problem), _solutions(again), strict=True):
            assert np.array_equal(mine, other), (mine, other)

    def _check_problem(self, problem: glprs.glp_prob, kind: str, choice: int) -> None:
        from glprs._base.bulk import export

        model, again = export(problem), glprs.glp_create_prob()
        if kind == "prob" and model.features != glprs.Features():
            return
        with _output() as said:
            if _routines(kind, choice).write(problem, self._copy):
                assert kind in ("fixed", "free"), said
                rounds = kind == "fixed" and "would change the whole number" in said[-1]
                assert rounds or _has_range_beyond_mps(model), said
                return
            assert _routines(kind).read(again, self._copy) == 0, said
        assert not any(": warning: " in it and not _OF_NAMES.search(it) for it in said), said
        _assert_same(model, export(again), kind, any("had to change" in line for line in said))

    def _check_packing(self, choice: int, text: bytes) -> bool:
        """Neither the way of saving a file nor the size of the chunks changes what it means."""
        routines = _routines("lp")
        plain = self._read(routines, text)
        if choice & 3 and text.isascii() and not re.search(rb"[\0\r]|^BZh", text):
            rng = Random(choice + len(text))
            text = (
                text.decode().replace("\n", rng.choice(_LINE_ENDS)).encode(rng.choice(_ENCODINGS))
            )
            cut, pack = rng.randint(0, len(text)), rng.choice(_PACKERS)
            text = pack(text[:cut]) + pack(text[cut:])
        size = (choice >> 2) + 1
        with (
            patch("glprs._formats.source._CHUNK_BYTES", size),
            patch("glprs._formats.compression._PIECE_BYTES", size * 2 + len(text) // 8),
        ):
            saved = self._read(routines, text)
        assert pickle.dumps(plain[0]) == pickle.dumps(saved[0])
        # Data that is damaged twice may show either fault first.
        assert plain[1] == saved[1] or "the compressed data is damaged" in plain[1][-1]
        return plain[0] is not None


def _solutions(problem: glprs.glp_prob) -> list[Any]:
    from glprs._base import bulk

    kinds = (bulk.basic_solution, bulk.interior_solution, bulk.integer_solution)
    return [value for fetch in kinds for value in vars(fetch(problem)).values()]


def _has_range_beyond_mps(model: "Model") -> bool:
    bounds = zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    return any(
        not 0 <= upper - lower < np.inf
        for lower, upper in bounds
        if np.isfinite([lower, upper]).all()
    )


def _assert_same(old: "Model", new: "Model", kind: str, renamed: bool) -> None:
    """The models differ only as the page of this format in docs/reference/ allows."""
    is_kept = np.isfinite(old.row_lower) | np.isfinite(old.row_upper) | (kind in ("lp", "prob"))
    lazy = [i for i in old.features.lazy_rows if is_kept[i]]
    # A lazy row with one limit has a section, which comes last.
    last = [i for i in lazy if np.isinf(old.row_lower[i]) != np.isinf(old.row_upper[i])]
    rows = [i for i in np.flatnonzero(is_kept).tolist() if i not in last] + last
    assert old.maximize == new.maximize
    assert np.array_equal(old.integer, new.integer)
    for mine, other in (
        (np.array(old.constant), np.array(new.constant)),
        (old.cost, new.cost),
        (old.col_lower, new.col_lower),
        (old.col_upper, new.col_upper),
        (old.row_lower[rows], new.row_lower),
        (old.row_upper[rows], new.row_upper),
        (_matrix(old)[rows], _matrix(new)),
    ):
        assert mine.shape == other.shape
        # Halves, because the difference of two large numbers overflows.
        close = kind == "fixed" and np.allclose(mine / 2, other / 2, rtol=1e-4, atol=0)
        assert close or np.array_equal(mine, other), (kind, mine, other)
    written = [(it.type, it.cols) for it in new.features.sets]
    assert all(
        (it.type, it.cols) in written for it in old.features.sets if it.cols and not it.function
    )
    assert new.features.lazy_rows == sorted(map(rows.index, lazy))
    if kind != "fixed":
        assert _numbers(old.features) == _numbers(new.features), (old.features, new.features)
    if not renamed:
        row_names = [old.row_names[i] for i in rows]
        was = [old.objective_name, *row_names, *old.col_names]
        now = [new.objective_name, *new.row_names, *new.col_names]
        assert all(a == b or (a is None and kind != "prob") for a, b in zip(was, now, strict=True))
        assert kind != "prob" or old.name == new.name


def _numbers(features: glprs.Features) -> list[object]:
    """The features but for the sets and the lazy rows, with each side of an indicator by itself."""
    sides = [
        (it.col, it.value, sorted(zip(it.cols, it.values, strict=True)), sign, side)
        for it in features.indicators
        for sign, side in ((-1, it.lower), (1, it.upper))
        if np.isfinite(side)
    ]
    objectives = [
        (sorted(zip(it.cols, it.values, strict=True)), it.rank, it.constant)
        for it in features.objectives
    ]
    rank = features.rank if objectives else None
    return [sorted(sides), objectives, rank, features.thresholds, features.priorities]


def _matrix(model: "Model") -> Any:
    dense = np.zeros((len(model.row_lower), len(model.cost)))
    dense[model.indices, np.arange(len(model.cost)).repeat(np.diff(model.starts))] = model.values
    return dense


TARGETS: dict[str, Sequence[bytes]] = {
    "fixed": (inputs.FIXED, inputs.FREE, inputs.FREE_FEATURES),
    "free": (inputs.FREE, inputs.FIXED, inputs.FREE_FEATURES),
    "lp": (inputs.LP, inputs.LP_FEATURES, b"min x\nst\n~empty: 0 x = 0\nend\n"),
    "prob": (inputs.PROB, inputs.SOLVED),
    "sol": (inputs.SOL,),
    "ipt": (inputs.IPT,),
    "mip": (inputs.MIP,),
    "compressed": tuple(pack(inputs.LP) for pack in _PACKERS),
}
"""The seeds of each target."""


def mutated(data: bytes, rng: Random) -> bytes:
    """An input with a changed file, and now and then with other parameters."""
    choice = data[:1] if data and rng.random() < 0.7 else rng.randbytes(1)
    return choice + inputs.mutated(data[1:], rng)


def main(arguments: Sequence[str]) -> None:
    """Fuzz one target until libFuzzer ends the process."""
    import atheris

    if not arguments or arguments[0] not in TARGETS:
        sys.exit(__doc__)
    target, *flags = arguments
    with atheris.instrument_imports(include=["glprs._formats"]):
        package = import_module("glprs._formats")
        for module in walk_packages(package.__path__, "glprs._formats."):
            import_module(module.name)

    def mutate(data: bytes, most: int, seed: int) -> bytes:
        rng = Random(seed)
        if len(data) < 2 or rng.random() < 0.02:
            data = rng.randbytes(1) + rng.choice(TARGETS[target])
        return mutated(data, rng)[:most] if rng.random() < 0.7 else atheris.Mutate(data, most)

    with TemporaryDirectory() as folder:
        checker = Checker(Path(folder))

        def check(data: bytes) -> None:
            checker.check(target, data)

        atheris.Setup([sys.argv[0], *_LIBFUZZER_DEFAULTS, *flags], check, custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1:])
