"""The printed results. Every ratio is the first solver's figure over another's."""

from collections.abc import Iterator, Mapping, Sequence
from math import nan
from statistics import fmean, geometric_mean

from .timing import Result

Row = Mapping[str, Result]
"""Each solver's result on one problem."""

_NAME_WIDTH = 20

# A loss by more than this factor is named, unless the winner takes less than this many seconds.
_HEAVY_LOSS = 2.0
_TRIFLING = 0.010


def shifted_geometric_mean(seconds: Sequence[float], shift: float) -> float:
    """The geometric mean after adding `shift`, less `shift`: the shortest times weigh less."""
    return geometric_mean(time + shift for time in seconds) - shift


def problem_heading(solvers: Sequence[str]) -> Iterator[str]:
    """The two lines above those of `problem_line`."""
    first, *others = solvers
    yield f"{'':{_NAME_WIDTH}}{first:>18}" + "".join(f" |{name:>26}" for name in others)
    columns = f"{'ms':>10}{'iters':>8}"
    yield f"{'problem':{_NAME_WIDTH}}{columns}" + f" |{columns}{'ratio':>8}" * len(others)


def problem_line(name: str, row: Row) -> str:
    """Time and iterations for each solver, and the ratio of the times."""

    def cell(result: Result) -> str:
        time = f"{result.seconds * 1000:.2f}" if result.verdict == "solved" else result.verdict
        return f"{time:>10}{result.iterations:8}"

    def ratio(result: Result) -> str:
        both_solved = first.verdict == result.verdict == "solved"
        return f"{first.seconds / result.seconds:8.2f}" if both_solved else f"{'-':>8}"

    first, *others = row.values()
    return f"{name:{_NAME_WIDTH}}{cell(first)}" + "".join(f" |{cell(r)}{ratio(r)}" for r in others)


def summary(title: str, rows: Mapping[str, Row], shift: float) -> Iterator[str]:
    """A line for each solver on a whole set, then one for each heavy loss and failure."""
    solvers = list(next(iter(rows.values())))
    results = {solver: [row[solver] for row in rows.values()] for solver in solvers}
    means = {s: shifted_geometric_mean([r.seconds for r in results[s]], shift) for s in solvers}
    has_gaps = any(result.primal_gap is not None for result in results[solvers[0]])
    heading = "  solved   wrong   mean ms   ratio" + "  points  primal gap" * has_gaps
    yield f"{f'{title} ({len(rows)})':{_NAME_WIDTH}}{heading}"
    for solver in solvers:
        verdicts = [result.verdict for result in results[solver]]
        counts = f"{verdicts.count('solved'):8}{verdicts.count('wrong'):8}"
        ratio = means[solvers[0]] / means[solver]
        line = f"{solver:{_NAME_WIDTH}}{counts}{means[solver] * 1000:10.2f}{ratio:8.2f}"
        yield line + _quality(results[solver]) if has_gaps else line
    yield from _heavy_losses(rows)
    for solver in solvers:
        for name, result in zip(rows, results[solver], strict=True):
            if result.verdict != "solved":
                yield f"  {solver} on {name}: {result.verdict}, {result.cause}"


def _quality(results: Sequence[Result]) -> str:
    """For how many problems there is a feasible point, and the mean primal gap."""
    points = sum(result.objective is not None for result in results)
    gap = fmean(result.primal_gap for result in results if result.primal_gap is not None)
    return f"{points:8}{gap:12.4f}"


def _heavy_losses(rows: Mapping[str, Row]) -> Iterator[str]:
    for name, row in rows.items():
        first, fastest = next(iter(row)), min(row, key=lambda solver: row[solver].seconds)
        factor = row[first].seconds / row[fastest].seconds
        is_notable = factor > _HEAVY_LOSS and row[fastest].seconds > _TRIFLING
        if is_notable and row[first].verdict == "solved":
            yield f"  {first} on {name}: {factor:.1f} times {fastest}"


def figures(
    title: str, headings: Sequence[str], rows: Mapping[str, Sequence[float]]
) -> Iterator[str]:
    """A table of some programs' figures, and then the ratios of the first's to each other's."""
    (_, first), *others = rows.items()
    lines = dict(rows)
    for name, values in others:
        ratios = [
            ours / theirs if theirs else nan for ours, theirs in zip(first, values, strict=True)
        ]
        lines["ratio" if len(others) == 1 else f"ratio to {name}"] = ratios
    width, widths = max(_NAME_WIDTH, len(title)), [max(12, len(it) + 1) for it in headings]
    yield f"{title:{width}}" + "".join(map(str.rjust, headings, widths))
    for name, values in lines.items():
        yield f"{name:{width}}" + "".join(map("{:{}.2f}".format, values, widths))
