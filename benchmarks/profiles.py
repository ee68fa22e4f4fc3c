"""Performance profiles (Dolan and Moré, 2002): how often a solver is near to the fastest."""

import importlib
from collections.abc import Mapping
from pathlib import Path

from .tables import Row

_WIDEST_FACTOR = 32
_PANELS_ACROSS = 2


def factors(rows: Mapping[str, Row], solver: str) -> list[float]:
    """The solver's time over the fastest one's on each problem that it solves, in rising order."""
    return sorted(
        row[solver].seconds / min(result.seconds for result in row.values())
        for row in rows.values()
        if row[solver].verdict == "solved"
    )


def draw(sets: Mapping[str, Mapping[str, Row]], path: Path) -> None:
    """Write a picture with a panel for each set. The suffix of `path` tells the format."""
    across = min(len(sets), _PANELS_ACROSS)
    down = -(-len(sets) // across)
    figure = importlib.import_module("matplotlib.figure").Figure(
        figsize=(4.5 * across, 3 * down), layout="constrained"
    )
    colours: dict[str, str] = {}
    for place, (title, rows) in enumerate(sets.items(), 1):
        panel = figure.add_subplot(down, across, place)
        for solver in next(iter(rows.values())):
            steps = [factor for factor in factors(rows, solver) if factor < _WIDEST_FACTOR]
            shares = [100 * count / len(rows) for count in (*range(len(steps) + 1), len(steps))]
            colour = colours.setdefault(solver, f"C{len(colours)}")
            panel.step([1, *steps, _WIDEST_FACTOR], shares, colour, where="post", label=solver)
        panel.set_xscale("log", base=2)
        panel.xaxis.set_major_formatter("{x:g}")
        panel.set(title=f"{title} ({len(rows)})", xlim=(1, _WIDEST_FACTOR), ylim=(0, 102))
        panel.set(xlabel="within this factor of the fastest", ylabel="% of the problems")
        panel.legend(loc="lower right", fontsize="small")
    figure.savefig(path)
