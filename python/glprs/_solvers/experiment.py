"""What the tests and the benchmarks can change in a search, and users cannot."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .. import _core


@dataclass
class Experiment:
    """The settings of one search, and what its self-check has found."""

    disabled: Sequence[str] = ()
    """The names of the techniques to leave out."""
    debug_solution: Sequence[float] | None = None
    """A feasible point, from index 0. No step may cut it off unless it keeps one as good."""
    lost_by: str | None = field(default=None, init=False)
    """After the search, the step that has lost that point."""

    def __post_init__(self) -> None:
        known = _core.techniques()
        if unknown := set(self.disabled).difference(known):
            raise ValueError(f"unknown technique {min(unknown)}; choose from {', '.join(known)}")
