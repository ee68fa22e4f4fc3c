"""The command against glpsol on the OSeMOSYS models, as whole processes, with their peak memory."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .isolation import Died
from .timing import REPEATS

# A process inherits its parent's peak, so a small one starts the command and reports on it.
_LAUNCHER = """
import os, sys, time
os.sched_setaffinity(0, {int(sys.argv[1])})
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
print(status, time.perf_counter() - start, usage.ru_maxrss / 1024)
"""
_COMMANDS = ([sys.executable, "-m", "glprs"], ["glpsol"])
_GROWTH = 10


class _Run(NamedTuple):
    seconds: float
    mebibytes: float
    log: str

    def figure(self, pattern: str) -> float:
        return float(re.findall(pattern, self.log)[-1])

    @property
    def size(self) -> float:
        """The rows, columns and nonzeros that ``--check`` has counted."""
        return sum(
            map(int, re.findall(r"Number of (?:rows|col|non-zeros \(m).*= *(\d+)", self.log))
        )


def _run(command: list[str], folder: Path, cpu: int) -> _Run:
    words = [sys.executable, "-S", "-c", _LAUNCHER, str(cpu), *command]
    log, _, report = subprocess.check_output(words, cwd=folder, text=True).rstrip().rpartition("\n")
    status, seconds, mebibytes = report.split()
    if int(status):
        raise Died(f"{command[0]} has failed: {log[-200:]}")
    return _Run(float(seconds), float(mebibytes), log)


def _best(commands: list[list[str]], folder: Path, cpu: int) -> list[_Run]:
    """The quickest run of each command. They take turns, and so share the machine's noise."""
    rounds = [[_run(command, folder, cpu) for command in commands] for _ in range(REPEATS)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def with_more_regions(data: str, count: int) -> str:
    """Return data of OSeMOSYS for one region as data for so many regions, all alike."""
    data = re.sub("#.*", "", data)
    region = re.findall(r"set\s+REGION\s*:=\s*(\w+)", data)[0]
    name = re.compile(rf"\b{region}\b")

    def repeated(block: re.Match[str]) -> str:
        copies = range(count if name.search(block[2]) else 1)
        return block[1] + "".join(name.sub(f"{region}{k}", block[2]) + "\n" for k in copies)

    return re.sub(r"((?:set|param)\s[^:;]*)(:[^;]*)", repeated, data)


def compare(osemosys: Path, cpu: int) -> Iterator[str]:
    """The lines of the report."""
    if not (osemosys.is_dir() and shutil.which("glpsol")):
        raise Died("it needs glpsol and the OSeMOSYS files")
    yield "MathProg: seconds and MiB of glprs, those of glpsol, and the ratios"
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "results").mkdir()
        for model, data, flags in (
            ("osemosys", "utopia", ["--check"]),
            ("osemosys", "simplicity", ["--check"]),
            ("osemosys_fast", "simplicity", ["--check"]),
            ("osemosys_fast", "simplicity", []),
        ):
            files = ["-m", f"{osemosys / model}.txt", "-d", f"{osemosys / data}.txt"]
            ours, theirs = _best([[*it, *files, *flags] for it in _COMMANDS], folder, cpu)
            last = r"obj = *(\S+)"
            is_same = (
                ours.size == theirs.size
                if flags
                else isclose(ours.figure(last), theirs.figure(last), rel_tol=1e-6)
            )
            yield (
                f"  {'generate' if flags else 'whole run':10}{model:14}{data:11}"
                + "".join(
                    f"{run.seconds:7.2f} s{run.mebibytes:5.0f} MiB |" for run in (ours, theirs)
                )
                + f"{ours.seconds / theirs.seconds:6.2f}{ours.mebibytes / theirs.mebibytes:6.2f}"
                + ("" if is_same else "  DIFFERENT")
            )
        yield from _growth(osemosys, folder, cpu)


def _growth(osemosys: Path, folder: Path, cpu: int) -> Iterator[str]:
    yield f"With {_GROWTH} regions for one: the growth of the problem, the time and the memory"
    for count in (1, _GROWTH):
        data = with_more_regions((osemosys / "simplicity.txt").read_text(), count)
        (folder / f"{count}.dat").write_text(data)
    for model in ("osemosys", "osemosys_fast"):
        start = [*_COMMANDS[0], "--check", "-m", f"{osemosys / model}.txt"]
        small, large = _best([[*start, f"{count}.dat"] for count in (1, _GROWTH)], folder, cpu)
        yield (
            f"  {model:14}{large.size / small.size:6.1f}{large.seconds / small.seconds:6.1f}"
            f"{large.mebibytes / small.mebibytes:6.1f}"
        )
