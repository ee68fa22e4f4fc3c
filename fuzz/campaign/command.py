"""Solves random problems and their variants with glprs, and judges the answers.

    python -m fuzz.campaign lp --count 100000 --processes 2
    python -m fuzz.campaign mip --count 500 --families switches parts --variants base shifted
    python -m fuzz.campaign lp --first 4711 --count 1 --variants padded --write folder --shrink

A seed gives one problem and one way to solve it (`cases`), with one version of NumPy.
`judge` defines the classes of answers. The exit status is 1 if an answer is wrong, a
solver died, or the exact solver could not settle a case.
"""

import argparse
import multiprocessing
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, islice, product
from pathlib import Path
from time import process_time
from typing import NamedTuple, TypeVar, get_args

import glprs
from glprs import _core

from benchmarks.isolation import Died, isolated, time_limit

from .cases import FAMILIES, WAYS, Case, Kind, family_of, make_case
from .judge import Class, Verdict
from .shrink import shrink
from .solve import Run
from .trial import PEER, Outcome, try_case
from .variants import VARIANTS

FAULTS = ("wrong", "died", "unsettled")
_LISTED = (*FAULTS, "failed", "stopped")

# Seeds share a process until one of them ends it.
_BATCH = 200
# A case that takes longer has a solver that ignores its own limit, or has none.
_SECONDS = 120
_SEEDS_SHOWN = 8

_T = TypeVar("_T")


class Record(NamedTuple):
    """What became of each variant of a seed, and the processor time that they took."""

    seed: int
    family: str
    way: str
    outcomes: dict[str, Outcome]
    seconds: float = 0.0


def campaign(
    kind: Kind,
    seeds: Sequence[int],
    variants: Sequence[str] = tuple(VARIANTS),
    processes: int = 1,
    way: str | None = None,
    threads: int = 1,
) -> Iterator[Record]:
    """Tries each seed in other processes, of which so many run at a time."""
    # The processes then inherit the library.
    PEER.library()
    size = min(_BATCH, -(-len(seeds) // processes)) or 1
    batches = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        for records in pool.map(partial(_try_seeds, kind, variants, way, threads), batches):
            yield from records


def _apart(work: Callable[[], _T]) -> _T:
    """The result of `work` from a process of its own, which may run on any core that this may."""

    def quiet() -> _T:
        glprs.glp_term_out(glprs.GLP_OFF)
        # The problems are too small to get the threads that their fields allow.
        _core.set_eager_threads(True)
        return work()

    return isolated(quiet, None)


def _try_seeds(
    kind: Kind, variants: Sequence[str], way: str | None, threads: int, seeds: Sequence[int]
) -> list[Record]:
    def record(seed: int, attempt: Callable[[Case, Sequence[str]], dict[str, Outcome]]) -> Record:
        start, case = process_time(), make_case(kind, seed, way, threads)
        outcomes = attempt(case, variants)
        return Record(seed, case.family, case.way_name, outcomes, process_time() - start)

    try:
        return _apart(lambda: [record(seed, _limited) for seed in seeds])
    except Died:
        return [record(seed, _try_alone) for seed in seeds]


def _limited(case: Case, variants: Sequence[str], asks_peer: bool = True) -> dict[str, Outcome]:
    with time_limit(_SECONDS):
        return try_case(case, variants, asks_peer=asks_peer)


def _try_alone(case: Case, variants: Sequence[str]) -> dict[str, Outcome]:
    """Tries `case` in a process of its own. If that dies, it tries each variant without HiGHS."""
    with suppress(Died):
        return _apart(partial(_limited, case, variants))
    outcomes: dict[str, Outcome] = {}
    for name in variants:
        try:
            outcomes |= _apart(partial(_limited, case, [name], asks_peer=False))
        except Died as death:
            outcomes[name] = Outcome(Verdict("died", str(death)))
    return outcomes


def write_case(
    case: Case, variant: str, variants: Sequence[str], path: Path, *, shrinks: bool
) -> None:
    """Writes a program that repeats a `variant` of `case`, and its last problem as an LP file.

    The answers to the other `variants` may be the witnesses against it.
    """
    name = _limited(case, variants)[variant].verdict.name
    # A part of an ideal model need not be ideal, so a case shrinks without it if it can.
    for simpler, fewer in product([replace(case, ideal=None), case], [[variant], variants]):
        if (verdict := _limited(simpler, fewer)[variant].verdict).name == name:
            case, variants = simpler, fewer
            break
    if shrinks:
        case = shrink(case, lambda smaller: _limited(smaller, variants)[variant].verdict == verdict)
    heading = f"# {verdict.name}: {verdict.reason}\n# {_limited(case, variants)[variant].account}\n"
    run = Run(VARIANTS[variant](case).case)
    path.with_suffix(".py").write_text(heading + run.script())
    glprs.glp_write_lp(run.problem, None, str(path.with_suffix(".lp")))


def report(records: Sequence[Record]) -> str:
    """Tables of the classes and of the faults, and the seeds of each reason."""
    tables: defaultdict[str, defaultdict[str, Counter[str]]]
    tables = defaultdict(lambda: defaultdict(Counter))
    seeds: defaultdict[tuple[str, str, str, str], list[int]] = defaultdict(list)
    for seed, family, way, outcomes, _ in records:
        for variant, ((name, reason), _) in outcomes.items():
            tables["by family"][family][name] += 1
            tables["by variant"][variant][name] += 1
            tables["by way"][way][name] += 1
            tables["faults"][family][variant] += name in FAULTS
            if name in _LISTED:
                seeds[name, family, reason, variant].append(seed)
    lines = [
        f"{len(found):6} {name} | {family} | {variant} | {reason}"
        f" | seeds {' '.join(map(str, found[:_SEEDS_SHOWN]))}"
        for (name, family, reason, variant), found in sorted(seeds.items())
    ]
    shown = [_table(title, rows) for title, rows in tables.items()]
    return "\n\n".join(["\n".join(lines), *shown, _totals(records)])


def _table(title: str, counts: dict[str, Counter[str]]) -> str:
    rows = {**counts, "all": sum(counts.values(), Counter[str]())}
    used = {name for row in counts.values() for name in row}
    names = [name for name in (*get_args(Class), *VARIANTS) if name in used]
    lines = [f"{title:16}" + "".join(f"{name:>10}" for name in names)]
    for group, row in rows.items():
        lines.append(f"{group:16}" + "".join(f"{row[name]:10}" for name in names))
    return "\n".join(lines)


def _totals(records: Sequence[Record]) -> str:
    classes = Counter[str](
        name for record in records for name in {it.verdict.name for it in record.outcomes.values()}
    )
    milliseconds = 1000 * sum(record.seconds for record in records) / max(1, len(records))
    counts = ", ".join(f"{name} {classes[name]}" for name in _LISTED)
    return (
        f"{len(records)} models, {milliseconds:.1f} ms of processor time each.\n"
        f"Models with such an answer to some variant: {counts}"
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
    add("--families", nargs="+", metavar="NAME", help="skip the seeds of all other families")
    add("--way", metavar="NAME", help="solve each model so, unless its family needs a basis")
    add("--threads", type=int, default=1, help="for each solve (default: %(default)s)")
    add("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS), help="(default: all)")
    add("--processes", type=int, default=1, help="how many run at a time (default: %(default)s)")
    add(
        "--list",
        nargs="*",
        choices=get_args(Class),
        default=FAULTS,
        metavar="CLASS",
        help=f"print each answer of these classes as it comes (default: {' '.join(FAULTS)})",
    )
    add("--write", type=Path, metavar="FOLDER", help="write each of those as a script and LP file")
    add("--shrink", action="store_true", help="make these as small as their verdict allows")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Lists the faults as they come, and then the counts."""
    parser = _parser()
    options = parser.parse_args(arguments)
    kind, records = options.kind, []
    families = options.families or FAMILIES[kind]
    if not set(families) <= set(FAMILIES[kind]):
        parser.error(f"the families of {kind} are: {' '.join(FAMILIES[kind])}")
    if options.way not in (None, *WAYS[kind]):
        parser.error(f"the ways of {kind} are: {', '.join(WAYS[kind])}")
    chosen = (seed for seed in count(options.first) if family_of(kind, seed) in families)
    seeds = list(islice(chosen, options.count))
    for record in campaign(
        kind, seeds, options.variants, options.processes, options.way, options.threads
    ):
        records.append(record)
        for variant, (verdict, account) in record.outcomes.items():
            if verdict.name in options.list:
                fields = (record.seed, record.family, variant, record.way, *verdict, account)
                print(*fields, sep=" | ", flush=True)
                if options.write:
                    _write_apart(options, record.seed, variant)
    print(f"\n{report(records)}")
    outcomes = (outcome for record in records for outcome in record.outcomes.values())
    return int(any(outcome.verdict.name in FAULTS for outcome in outcomes))


def _write_apart(options: argparse.Namespace, seed: int, variant: str) -> None:
    options.write.mkdir(parents=True, exist_ok=True)
    case = make_case(options.kind, seed, options.way, options.threads)
    path = options.write / f"{options.kind}_{seed}_{variant}"
    try:
        _apart(partial(write_case, case, variant, options.variants, path, shrinks=options.shrink))
    except Died as death:
        print(f"{path} is not written: {death}")
