"""What reading and writing a problem have in common, whatever the format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from .. import _core
from .._base import features, limits
from .._base.features import Piecewise
from .._core import glp_prob
from .._output.wording import counted
from .._routines.piecewise import add_function
from .calls import FAILURE, SUCCESS, read_file, say, warn, write_file
from .faults import FormatError, Remark

if TYPE_CHECKING:
    from .._base.bulk import Model


class Reading(NamedTuple):
    """A model, and the warnings and counts to print about its file."""

    model: "Model"
    remarks: list[Remark]
    lines: int
    dropped_rows: int = 0
    """The free rows of the file that the model leaves out."""
    dropped_nonzeros: int = 0
    functions: Sequence[Piecewise] = ()
    """The piecewise-linear functions that are yet to be added to the model."""


class Writer(Protocol):
    """Spells a model in some format."""

    warnings: list[str]

    def lines(self) -> Iterator[str]:
        """Yield the file's lines. Raises FormatError for a model that the format cannot hold."""


def read_problem(
    P: glp_prob,
    path: str,
    parse: Callable[[Iterable[bytes]], Reading],
    unit: str = "lines",
    titled: bool = True,
) -> int:
    """Replace the problem by what `parse` makes of a file, and print GLPK's summary of it.

    `unit` is the format's word for lines. `titled` adds the problem's and the objective's name.
    """
    # Any getter refuses what is not a live problem.
    _core.sense(P)
    say(f"Reading problem data from '{path}'...")
    reading = read_file(path, lambda blocks: _load(P, parse(blocks)))
    if reading is None:
        return FAILURE
    warn(path, reading.remarks)
    model = reading.model
    for title, name in (("Problem", model.name), ("Objective", model.objective_name)):
        if titled and name:
            say(f"{title}: {name}")
    _describe(P, reading)
    say(f"{reading.lines} {unit} were read")
    if reading.dropped_rows == 1:
        say("One free row was removed")
    elif reading.dropped_rows:
        say(f"{reading.dropped_rows} free rows were removed")
    return SUCCESS


def _load(P: glp_prob, reading: Reading) -> Reading:
    from .._base import bulk

    model = reading.model
    if cause := limits.excess(len(model.row_lower), len(model.cost), len(model.values)):
        raise FormatError(cause)
    bulk.load(P, model)
    for function in reading.functions:
        add_function(P, function)
    return reading


def _describe(P: glp_prob, reading: Reading) -> None:
    rows = counted(len(reading.model.row_names) + reading.dropped_rows, "row")
    nonzeros = counted(_core.nonzeros(P) + reading.dropped_nonzeros, "non-zero")
    say(f"{rows}, {counted(len(reading.model.col_names), 'column')}, {nonzeros}")
    integers, binaries = _core.num_integers(P), _core.num_binaries(P)
    if integers == 1:
        say(f"One variable is {'binary' if binaries else 'integer'}")
    elif integers:
        share = {0: "none", 1: "one", integers: "all"}.get(binaries, binaries)
        verb = "is" if binaries == 1 else "are"
        say(f"{integers} integer variables, {share} of which {verb} binary")
    for noun, count in features.constraint_counts(P).items():
        say(counted(count, noun))


def write_problem(path: str, writer: Writer, unit: str = "lines") -> int:
    """Write a problem's file, and say how that went."""
    say(f"Writing problem data to '{path}'...")
    count = write_file(path, writer.lines())
    if count is None:
        return FAILURE
    for warning in writer.warnings:
        say(f"Warning: {warning}")
    say(f"{count} {unit} were written")
    return SUCCESS
