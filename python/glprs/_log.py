"""The lines that the simplex solver prints while it runs. The core calls these methods."""

from . import _terminal
from ._constants import GLP_MSG_ALL, GLP_MSG_ERR, GLP_MSG_ON
from ._scaling import describe_magnitudes


class SimplexLog:
    """Prints what the message level `level` asks for, counting iterations on from `done`."""

    def __init__(self, level: int, done: int) -> None:
        self._level = level
        self._done = done

    def say(self, level: int, line: str) -> None:
        """Print `line`, unless `level` is more detailed than was asked for."""
        if level <= self._level:
            _terminal.write(line + "\n")

    def size(self, rows: int, cols: int, nonzeros: int, prefix: str = "") -> None:
        """Print the size of a problem."""
        counts = (_counted(rows, "row"), _counted(cols, "column"), _counted(nonzeros, "non-zero"))
        self.say(GLP_MSG_ALL, prefix + ", ".join(counts))

    def presolved(self, rows: int, cols: int, nonzeros: int) -> None:
        """Print what presolve has left."""
        self.size(rows, cols, nonzeros, prefix="Presolved to ")

    def scaled(self, least: float, greatest: float) -> None:
        """Print the range of a matrix that the solver has scaled on its own."""
        self.say(GLP_MSG_ALL, f"Scaled to {describe_magnitudes(least, greatest)}")

    def chose(self, dual: bool) -> None:
        """Print the method that the solver has chosen."""
        self.say(GLP_MSG_ALL, f"Using the {'dual' if dual else 'primal'} simplex method")

    def iteration(
        self,
        count: int,
        dual: bool,
        optimizing: bool,
        objective: float | None,
        infeasibility: float,
        fixed_basics: int,
    ) -> None:
        """Print a progress line."""
        mark = ("|" if dual else "*") if optimizing else " "
        value = "" if objective is None else f"obj = {objective:17.9e}"
        state = f"infeas = {infeasibility:10.3e} ({fixed_basics})"
        self.say(GLP_MSG_ON, f"{mark}{self._done + count:6d}: {value:23}  {state}")

    def repaired(self, columns: int) -> None:
        """Warn that the basis had become singular."""
        self.say(GLP_MSG_ERR, f"Warning: singular basis; {_counted(columns, 'column')} replaced")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
