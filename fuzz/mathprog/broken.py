"""Fuzz the translator: ``python -m fuzz.mathprog.broken [CORPUS] [libFuzzer's flags]``.

An input is a model, a null byte, and the file that each of its tables reads. The translator must
give a problem or a message with a place, and must stop when it is told to. Nothing else may be
raised, and an internal error is a fault too.
"""

import re
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import glprs
from glprs._base import polling
from glprs._mathprog.host import Host
from glprs._mathprog.tables.records import Cell
from glprs._mathprog.workspace import ModelFault, Workspace

from .models import model

# A model may rightly run for ever, or take all memory.
_SECONDS, _MEGABYTES = 0.2, 400
_FIRST_INPUTS = 300
_LIBFUZZER_DEFAULTS = ("-timeout=10", "-max_len=12000", "-len_control=0", "-rss_limit_mb=3000")
_TOKEN = re.compile(rb"\s*(?:[\w.]+|'[^'\n]*'|[<>:=!&|*]{1,2}|.)", re.DOTALL)
_WORDS = b"""
( ) { } [ ] , ; : := .. ^ * / - + & < <= = >= > >> ~ <- . ' " # /* 0 1 -1 .5 1e9 1e15 1e308
1e-320 Infinity in within not and or if then else by cross union diff symdiff inter div mod less
set param var s.t. minimize solve display printf check for table data end default dimen symbolic
integer binary sum setof forall exists card substr time2str str2time Uniform Normal01 Irand224
gmtime round .lb .val .dual .status (tr) IN OUT '%s' '%.9999f' '%z%b' \xc3\xa9 \xff \\""".split()
_TABLES = b"""\
set S dimen 2; param p{S} default 0; param s{S} symbolic; set T{i in 1..3}, data S(1,2);
param f{n in 0..400} := if n < 2 then n else f[n-1] + f[n-2] / 9 + Normal(1, 2) * Uniform(0, 1);
table a IN 'CSV' 'f': S <- [A, B], p ~ P, s ~ RECNO;
table b{(i, j) in S} OUT 'xBASE' 'f' 'N(9,2)C(9)N(9)': i, j ~ J, p[i, j] ~ P; set U dimen 2;
table c IN 'xBASE' 'f': U <- [i, J]; var x{U} >= f[400]; minimize z: sum{(i, j) in U} x[i, j];
solve; table d{1..2} OUT 'CSV' 'f': z ~ Z; printf '%s\\n', card(T[1]) > 'g'; display T, s;
\0A;"B";P\r\n1;"a ""b";2,5\n\n2; x ;\n"""


class _Overdue(Exception):
    """The model has had its time."""


class _Contained(Host):
    """Whatever a model names, it reaches one file in a folder of ours and no database."""

    def __init__(self, file: Path) -> None:
        super().__init__()
        self.prints_progress, self.display_file, self._file = False, "display", str(file)

    def write_file(self, name: str, appends: bool, text: str) -> None:
        return None

    def _contained(self, arguments: list[str]) -> list[str]:
        return ["xBASE" if arguments[0] == "xBASE" else "CSV", self._file, *arguments[2:]]

    def read_table(
        self, arguments: list[str], fields: list[str], takes_numbers: list[bool]
    ) -> list[Cell] | str:
        return super().read_table(self._contained(arguments), fields, takes_numbers)

    def write_table(self, arguments: list[str], fields: list[str], cells: list[Cell]) -> str | None:
        return super().write_table(self._contained(arguments), fields, cells)


def check(data: bytes, folder: Path) -> bool:
    """Run one input, and return whether it is a valid model."""
    text, _, table = data.partition(b"\0")
    (folder / "table").write_bytes(table)
    deadline = time.monotonic() + _SECONDS

    def keep_time() -> None:
        if time.monotonic() > deadline:
            raise _Overdue

    workspace, problem = Workspace(), glprs.glp_create_prob()
    workspace.host = _Contained(folder / "table")
    with suppress(_Overdue, MemoryError), polling.checking(keep_time):
        try:
            workspace.read_model("fuzz", "m", False, text.decode(errors="replace"))
            workspace.generate("fuzz", "display")
            workspace.build("fuzz", problem)
            workspace.postsolve("fuzz", problem, "basic")
        except ModelFault as fault:
            if not re.match(r"(?s)m:\d+:\d+: .*\n *\^$" if text else "m: ", str(fault)):
                raise
        else:
            return True
    return False


def first_input(random: Random) -> bytes:
    """Return a valid model."""
    return _TABLES if random.random() < 0.3 else model(random.randrange(10**6)).encode()


def mutated(data: bytes, random: Random) -> bytes:
    """Return an input with some tokens left out, repeated, moved or replaced."""
    tokens = _TOKEN.findall(data) or [b""]
    for _ in range(random.choice((1, 1, 1, 2, 4))):
        start, other = random.randrange(len(tokens) + 1), random.randrange(len(tokens) + 1)
        length = random.choice((1, 1, 1, 2, 3, 8, 30))
        tokens[start : start + random.choice((0, length))] = random.choice(
            (
                [],
                [b" " + random.choice(_WORDS)],
                tokens[other : other + length],
                tokens[start : start + length] * random.choice((2, 2, 300)),
            )
        )
    return b"".join(tokens)


def main(arguments: Sequence[str]) -> None:
    """Fuzz until libFuzzer ends the process."""
    import atheris

    with atheris.instrument_imports(include=["glprs._mathprog.tables"]):
        from glprs._mathprog.tables import csv, xbase  # noqa: F401

    glprs.glp_mem_limit(_MEGABYTES)
    with TemporaryDirectory() as folder, TemporaryDirectory() as firsts:
        for seed in range(_FIRST_INPUTS):
            Path(firsts, str(seed)).write_bytes(first_input(Random(seed)))

        def run(data: bytes) -> None:
            # The instrumented build has no place for a mutator of ours, so it is applied here.
            check(data, Path(folder))
            check(mutated(data, Random(data)), Path(folder))

        repeats = any(Path(word).is_file() for word in arguments)
        atheris.Setup(
            [sys.argv[0], *_LIBFUZZER_DEFAULTS, *arguments, *[firsts] * (not repeats)], run
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1:])
