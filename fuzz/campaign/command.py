"""Solves random problems with glprs and HiGHS, and lets exact arithmetic say who is right.

    python -m fuzz.campaign lp --count 100000
    python -m fuzz.campaign mip --count 20000
    python -m fuzz.campaign lp --first 4711 --count 1 --write folder --shrink

A seed gives one problem and one way to solve it (`cases`), with one version of NumPy.
`judge` defines the classes of answers. The exit status is 1 if an answer is wrong, a
solver died, or the exact solver could not settle a case.
"""

import argparse
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar, get_args

import glprs

from benchmarks.isolation import Died, isolated, time_limit
from benchmarks.solvers import SOLVERS

from .cases import Case, Kind, make_case
from .judge import Class, Verdict
from .shrink import shrink
from .solve import Run
from .trial import Outcome, try_case

FAULTS = ("wrong", "died", "unsettled")
_SOUND = ("right", "agreed")

# Seeds share a process until one of them ends it.
_BATCH = 200
# A case that takes longer has a solver that ignores its own limit, or has none.
_SECONDS = 60
_SEEDS_SHOWN = 8

_T = TypeVar("_T")


class Record(NamedTuple):
    """What became of a seed."""

    seed: int
    family: str
    way: str
    outcome: Outcome


def campaign(kind: Kind, seeds: Sequence[int], cpu: int) -> Iterator[Record]:
    """Tries each seed, in other processes on the core `cpu`."""
    # The processes then inherit the library.
    SOLVERS["highs"].library()
    for start in range(0, len(seeds), _BATCH):
        yield from _try_seeds(kind, seeds[start : start + _BATCH], cpu)


def _try_seeds(kind: Kind, seeds: Sequence[int], cpu: int) -> list[Record]:
    def record(seed: int, attempt: Callable[[Case], Outcome]) -> Record:
        case = make_case(kind, seed)
        return Record(seed, case.family, case.way_name, attempt(case))

    try:
        return isolated(lambda: [record(seed, partial(_limited, try_case)) for seed in seeds], cpu)
    except Died:
        return [record(seed, partial(_try_alone, cpu=cpu)) for seed in seeds]


def _limited(work: Callable[[Case], _T], case: Case) -> _T:
    glprs.glp_term_out(glprs.GLP_OFF)
    with time_limit(_SECONDS):
        return work(case)


def _try_alone(case: Case, cpu: int) -> Outcome:
    """Tries `case` in a process of its own. If that dies, it tells whose fault it was."""
    try:
        return isolated(lambda: _limited(try_case, case), cpu)
    except Died as death:
        peer = Verdict("died", str(death))
    try:
        outcome = isolated(lambda: _limited(partial(try_case, asks_peer=False), case), cpu)
    except Died as death:
        return Outcome(Verdict("died", str(death)))
    return Outcome(outcome.ours, peer, outcome.account)


def write_script(case: Case, verdict: Verdict, path: Path, *, shrinks: bool) -> None:
    """Writes a program that repeats `case`, or the smallest part of it that has the `verdict`."""
    glprs.glp_term_out(glprs.GLP_OFF)
    if shrinks:
        # Only HiGHS's points can show up a MIP that is too large for the exact search.
        attempt = partial(try_case, asks_peer=case.way.routine == "glp_intopt")
        case = shrink(case, lambda smaller: _limited(attempt, smaller).ours == verdict)
    heading = f"# {verdict.name}: {verdict.reason}\n# {_limited(try_case, case).account}\n"
    path.write_text(heading + Run(case).script())


def report(records: Sequence[Record]) -> str:
    """Tables of the classes, and the seeds of each reason."""
    ours = [record.outcome.ours for record in records]
    peers = [record.outcome.peer for record in records]
    families = [record.family for record in records]
    return "\n\n".join(
        [
            _table("glprs by family", families, ours),
            _table("glprs by way", [record.way for record in records], ours),
            _table("HiGHS by family", families, peers),
            _reasons("glprs", records, ours),
            _reasons("HiGHS", records, peers),
        ]
    )


def _table(title: str, groups: Sequence[str], verdicts: Sequence[Verdict | None]) -> str:
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for group, verdict in zip(groups, verdicts, strict=True):
        if verdict:
            counts[group][verdict.name] += 1
    rows = {**counts, "all": sum(counts.values(), Counter[str]())}
    names = [name for name in get_args(Class) if rows["all"][name] or name == "wrong"]
    lines = [f"{title:16}" + "".join(f"{name:>11}" for name in names)]
    for group, row in rows.items():
        lines.append(f"{group:16}" + "".join(f"{row[name]:11}" for name in names))
    return "\n".join(lines)


def _reasons(solver: str, records: Sequence[Record], verdicts: Sequence[Verdict | None]) -> str:
    seeds: defaultdict[Verdict, list[int]] = defaultdict(list)
    for record, verdict in zip(records, verdicts, strict=True):
        if verdict and verdict.name not in _SOUND:
            seeds[verdict].append(record.seed)
    return "\n".join(
        f"{solver} {len(found):6} {': '.join(filter(None, verdict))}"
        f" (seeds {' '.join(map(str, found[:_SEEDS_SHOWN]))})"
        for verdict, found in sorted(seeds.items())
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m fuzz.campaign",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("kind", choices=get_args(Kind))
    add("--count", type=int, default=1000, help="the number of seeds (default: %(default)s)")
    add("--first", type=int, default=0, help="the first seed (default: %(default)s)")
    add("--cpu", type=int, default=max(os.sched_getaffinity(0)), help="the core to run on")
    add("--write", type=Path, metavar="FOLDER", help="write a script for each seed that is listed")
    add("--shrink", action="store_true", help="make those scripts as small as their verdict allows")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Lists each seed whose answer is neither right nor agreed, and then the counts."""
    options = _parser().parse_args(arguments)
    kind, records = options.kind, []
    for record in campaign(kind, range(options.first, options.first + options.count), options.cpu):
        records.append(record)
        seed, family, way, outcome = record
        if outcome.ours.name in _SOUND:
            continue
        print(seed, family, way, *outcome.ours, outcome.account, sep=" | ", flush=True)
        if options.write:
            options.write.mkdir(parents=True, exist_ok=True)
            case, path = make_case(kind, seed), options.write / f"{kind}_{seed}.py"
            try:
                write = partial(write_script, case, outcome.ours, path, shrinks=options.shrink)
                isolated(write, options.cpu)
            except Died as death:
                print(f"{path} is not written: {death}")
    print(f"\n{report(records)}")
    return int(any(record.outcome.ours.name in FAULTS for record in records))
