"""A picture of the bound and the best solution over time. It needs Matplotlib."""

from collections.abc import Sequence
from importlib import import_module
from math import isfinite, nan
from types import ModuleType
from typing import Any

from .observing import Progress


def matplotlib(module: str) -> ModuleType:
    """Return a module of Matplotlib, or say how to get it."""
    try:
        return import_module(f"matplotlib.{module}")
    except ModuleNotFoundError:
        cause = "a plot needs Matplotlib: pip install 'glprs[plot]'"
        raise ModuleNotFoundError(cause, name="matplotlib") from None


def draw(history: Sequence[Progress], axes: Any) -> None:
    """Draw the two curves of `history` on Matplotlib's `axes`."""
    for label, field in (("best solution", "objective"), ("bound", "bound")):
        values = [getattr(it, field) for it in history]
        known = [it if it is not None and isfinite(it) else nan for it in values]
        axes.step([it.seconds for it in history], known, ".-", where="post", label=label)
    axes.set(xlabel="seconds", ylabel="objective", xlim=(0, None))
    axes.legend()


def save(history: Sequence[Progress], path: str) -> None:
    """Write the picture to a file, in the format that its suffix names. It needs no display."""
    figure = matplotlib("figure").Figure(layout="constrained")
    draw(history, figure.subplots())
    figure.savefig(path)
