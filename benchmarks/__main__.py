"""The benchmark's command line."""

import argparse
import os
import sys
from collections.abc import Callable
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from . import (
    debug_solution,
    features,
    footprint,
    growth,
    loading,
    mathprog,
    profiles,
    resolving,
    scale,
    scaling,
    scripts,
    stopping,
    tables,
    threads,
    tours,
)
from .checker import find_fault
from .isolation import Died, isolated
from .problems import DATA, SETS, Problem, ProblemSet
from .solvers import SOLVERS, release, with_threads, without
from .tables import Row
from .timing import REPEATS, Archive, measure, reconciled, with_primal_gaps

_DEFAULT_SOLVERS = "glprs,highs,clp,glpk,glpk-tuned"
_MEMORY_SOLVERS = (
    ("glprs-dual", "highs"),
    ("glprs-crossover", "highs-hipo"),
    ("glprs-pdhg", "highs-pdlp"),
)
_READERS = ("glprs", "swiglpk")


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="benchmarks/run",
        description="Measure glprs against other solvers. A ratio is the first solver's figure "
        "over another's, so below 1 the first is better.",
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(_PARTS)}; all by default")
    add(
        "--solvers",
        default=_DEFAULT_SOLVERS,
        type=lambda text: text.split(","),
        help=f"any of {', '.join(SOLVERS)} (default: %(default)s); those that solve LPs only "
        "skip the MIP sets; glprs:4 is glprs with four threads, on all cores",
    )
    add(
        "--without",
        default=[],
        type=lambda text: text.split(","),
        metavar="TECHNIQUES",
        help="for each of these, also run the search of glprs with it off; a+b counts as one",
    )
    add(
        "--release",
        type=Path,
        metavar="FOLDER",
        help="where another version of glprs is installed, to run it as the solver 'release'",
    )
    add("--only", default="*", metavar="PATTERNS", help="these problems, such as 'afiro,pilot*'")
    add("--every", default=1, type=int, metavar="N", help="only the first of each N problems")
    add("--seed", default=0, type=int, help="shuffle rows and columns, unless this is 0")
    add("--keep-peers", action="store_true", help="reuse the peers' results from earlier runs")
    add("--resume", action="store_true", help="reuse every result from earlier runs")
    add("--limit", type=float, metavar="SECONDS", help="replace the sets' time limits")
    add("--cpu", default=max(os.sched_getaffinity(0)), type=int, help="the core to run on")
    add("--profile", type=Path, metavar="FILE", help="draw the sets' performance profiles")
    add("--memory-of", default="sing44-relaxed", metavar="PROBLEMS", help="default: %(default)s")
    add("--reading-of", default="nw04", metavar="PROBLEM", help="default: %(default)s")
    add("--data", default=DATA, type=Path, metavar="FOLDER", help="where the sets are")
    add(
        "--archive",
        default=Path(__file__).parent / "results" / "times.jsonl",
        type=Path,
        metavar="FILE",
        help="where results are kept",
    )
    args = parser.parse_args()
    if args.release:
        SOLVERS["release"] = release(args.release)
    for technique in args.without:
        try:
            SOLVERS[f"no-{technique}"] = without(technique.split("+"))
        except ValueError as error:
            parser.error(str(error))
        args.solvers.append(f"no-{technique}")
    for name in (name for name in args.solvers if ":" in name):
        try:
            SOLVERS[name] = with_threads(name)
        except ValueError as error:
            parser.error(str(error))
    for kind, given, known in (("part", args.parts, _PARTS), ("solver", args.solvers, SOLVERS)):
        if unknown := set(given) - set(known):
            parser.error(f"unknown {kind} {min(unknown)}; choose from {', '.join(known)}")
    if not args.data.is_dir():
        parser.error(f"there are no problem sets in {args.data}")
    if args.limit is not None and not args.limit > 0:
        parser.error("the limit must be positive")
    if args.every < 1:
        parser.error("the step of --every must be positive")
    if args.cpu not in os.sched_getaffinity(0):
        parser.error(f"core {args.cpu} is not available")
    for name in args.solvers:
        try:
            SOLVERS[name].library()
        except ImportError as error:
            parser.error(f"{error}; install it, or leave {name} out of --solvers")
    return args


def _chosen(problem_set: ProblemSet, args: argparse.Namespace) -> list[Problem]:
    patterns = args.only.split(",")
    problems = problem_set.problems(args.data)[:: args.every]
    return [problem for problem in problems if any(fnmatch(problem.name, p) for p in patterns)]


def _key(problem_set: ProblemSet, problem: Problem, args: argparse.Namespace) -> str:
    """How the archive's keys for a problem begin."""
    return f"{problem_set.name}/{problem.name} seed={args.seed} "


def _run_set(problem_set: ProblemSet, args: argparse.Namespace, archive: Archive) -> dict[str, Row]:
    """Print a line for each problem as it is done, and return the results."""
    limit = args.limit or problem_set.limit
    solvers = [name for name in args.solvers if SOLVERS[name].solves_mips or not problem_set.is_mip]
    rows: dict[str, Row] = {}
    for problem in _chosen(problem_set, args) if solvers else []:
        if not rows:
            print(f"\n{problem_set.name}, seed {args.seed}, limit {limit:g} s")
            print(*tables.problem_heading(solvers), sep="\n")
        model, problem, constant = problem_set.load(problem, args.seed, is_mip=problem_set.is_mip)
        row = {}
        for name in solvers:
            solver = SOLVERS[name]
            key = f"{_key(problem_set, problem, args)}limit={limit:g} {name}"
            is_kept = args.resume or (args.keep_peers and solver.is_peer)
            result = archive.get(key) if is_kept else None
            if result is None:
                result = measure(solver, model, problem, limit, args.cpu)
                archive.add(key, result)
            row[name] = result
        if problem_set.is_mip:
            row = with_primal_gaps(row, model, problem, constant)
        rows[problem.name] = (
            row if problem.is_proven else reconciled(row, model, limit, problem.gap)
        )
        print(tables.problem_line(problem.name, rows[problem.name]), flush=True)
    return rows


def _find(name: str, args: argparse.Namespace) -> tuple[ProblemSet, Problem]:
    for problem_set in SETS.values():
        for problem in problem_set.problems(args.data):
            if problem.name == name and isinstance(problem.source, Path):
                return problem_set, problem
    sys.exit(f"no set has a problem named {name}")


def _file(name: str, args: argparse.Namespace) -> Path:
    source = _find(name, args)[1].source
    assert isinstance(source, Path)
    return source


def _run_memory(args: argparse.Namespace) -> list[str]:
    limit, lines = args.limit or max(problem_set.limit for problem_set in SETS.values()), []
    for name in args.memory_of.split(","):
        problem_set, problem = _find(name, args)
        model, problem, _ = problem_set.load(problem, args.seed, is_mip=False)
        for pair in _MEMORY_SOLVERS:
            works = {solver: partial(footprint.solving, solver, model, limit) for solver in pair}
            runs = {it: isolated(work, args.cpu, fresh=True) for it, work in works.items()}
            figures = {solver: memory for solver, (memory, _) in runs.items()}
            lines += ["", *tables.figures(f"memory on {name}", ["peak MiB", "growth MiB"], figures)]
            for solver, (_, answer) in runs.items():
                if answer is None or problem_set.is_mip or SOLVERS[solver].accuracy is not None:
                    continue
                if fault := find_fault(model, problem.optimum, answer, is_proven=problem.is_proven):
                    lines.append(f"memory on {name}: {solver} is wrong: {fault}")
    return lines


def _run_reading(args: argparse.Namespace) -> list[str]:
    path = _file(args.reading_of, args)
    figures = {}
    for module in _READERS:
        work = partial(footprint.reading, module, path)
        runs = [isolated(work, args.cpu, fresh=True) for _ in range(REPEATS)]
        columns = zip(*((r.first * 1000, r.second * 1000, *r.memory) for r in runs), strict=True)
        figures[module] = [min(column) for column in columns]
    headings = ["first ms", "second ms", "peak MiB", "growth MiB"]
    return ["", *tables.figures(f"reading {args.reading_of}", headings, figures)]


def _run_debug_solution(args: argparse.Namespace) -> list[str]:
    archive, lines = Archive(args.archive), [""]
    for problem_set in (problem_set for problem_set in SETS.values() if problem_set.is_mip):
        problems = _chosen(problem_set, args)
        known = [(p, archive.starting_with(_key(problem_set, p, args))) for p in problems]
        limit = args.limit or problem_set.limit
        count = max(SOLVERS[name].threads for name in args.solvers)
        lines += debug_solution.check(problem_set, known, args.seed, limit, args.cpu, count)
    return lines


def _run_stopping(args: argparse.Namespace) -> list[str]:
    chosen = [(p, it.is_mip) for it in SETS.values() for p in _chosen(it, args)]
    return [
        "",
        *stopping.measure([it for it in chosen if it[0].name in stopping.PROBLEMS], args.cpu),
    ]


_OTHER_PARTS: dict[str, Callable[[argparse.Namespace], list[str]]] = {
    "debug-solution": _run_debug_solution,
    "stopping": _run_stopping,
    "memory": _run_memory,
    "reading": _run_reading,
    "loading": lambda args: ["", *loading.from_sparse(args.cpu)],
    "features": lambda args: ["", *features.compare(args.limit or 20, args.cpu)],
    "tours": lambda args: ["", *tours.compare(args.release, args.limit or 20, args.cpu)],
    "resolving": lambda args: ["", *resolving.compare(args.cpu)],
    "mathprog": lambda args: ["", *mathprog.compare(args.data / "osemosys", args.cpu)],
    "growth": lambda args: ["", *growth.report(args.cpu)],
    "scale": lambda args: ["", *scale.report(args.cpu)],
    "threads": lambda args: ["", *threads.speed_up("25fv47", _file("25fv47", args), args.seed)],
    "scripts": lambda args: ["", *scripts.compare(_file(args.reading_of, args), args.cpu)],
}
_PARTS = (*SETS, *_OTHER_PARTS)


def main() -> None:
    """Run the parts that the command line names, and print their summaries at the end."""
    args = _parse()
    archive = Archive(args.archive)
    summaries, results = [], {}
    for part in args.parts or _PARTS:
        if part in SETS:
            if rows := _run_set(SETS[part], args, archive):
                summaries += ["", *tables.summary(part, rows, SETS[part].shift)]
                results[part] = rows
            continue
        try:
            summaries += _OTHER_PARTS[part](args)
        except Died as death:
            summaries += ["", f"{part}: not measured, {death}"]
    if not summaries:
        sys.exit(f"no problem matches {args.only}")
    searches = [row for part in results if SETS[part].is_mip for row in results[part].values()]
    print(*summaries, *scaling.summary(searches), sep="\n")
    if args.profile and results:
        profiles.draw(results, args.profile)


if __name__ == "__main__":
    main()
