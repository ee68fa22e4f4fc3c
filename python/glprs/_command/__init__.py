"""The ``glprs`` command as a process: its start, its last line and its exit status."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from .._core import GlpError
from .signals import Signals
from .streams import Streams

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its exit status."""
    if argv is None:
        _speed_up_start()
    with Signals() as signals, Streams(signals) as streams:
        status, cause = 1, None
        try:
            status = _run(sys.argv[1:] if argv is None else argv, signals, streams)
        except KeyboardInterrupt:
            signals.note("SIGINT")
        except Exception as error:
            if not (isinstance(error, GlpError | MemoryError | OSError) or _is_loading(error)):
                raise
            cause = _describe(error)
        signals.defer()
        if signals.ending is not None:
            status, cause = signals.ending
        elif cause is None and streams.failure is not None:
            status, cause = 1, _describe(streams.failure)
        if cause:
            print(f"glprs: {cause}", file=sys.stderr)
        return status


def _run(words: Sequence[str], signals: Signals, streams: Streams) -> int:
    # These load only now, so that a signal or a lack of memory meanwhile ends in one line too.
    from .flags import parse
    from .job import memory_limit, run
    from .outputs import Outputs

    flags = parse(words)
    output = streams.filtering(flags.log, flags.quiet)
    with Outputs(flags) as outputs, output, memory_limit(flags.memlim):
        if outputs.are_writable() and run(flags, signals):
            return 0
    # The last line of a run that has failed gives the cause.
    print(streams.held_back, end="")
    return 1


def _is_loading(error: BaseException) -> bool:
    """The loader and a module that starts tell of a failed allocation by errors of any class."""
    entry = error.__traceback__
    while entry is not None and entry.tb_frame.f_code.co_name != "<module>":
        entry = entry.tb_next
    return entry is not None or isinstance(error, ImportError | SystemError)


def _describe(error: BaseException) -> str:
    """Return the cause of an error in one line."""
    while error.__cause__ is not None:
        error = error.__cause__
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    text = str(error).strip().rpartition("\n")[2]
    if _is_loading(error) and not isinstance(error, ModuleNotFoundError):
        return f"a library could not be loaded, perhaps for lack of memory: {text}"
    return text


def _speed_up_start() -> None:
    """PuLP and Pyomo start the command for every solve, so a small problem's time is all here."""
    # On import, NumPy's BLAS would start a spinning thread for each core. It is hardly used here.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # The collector would search the modules again and again as they load, and once more on exit.
    gc.disable()
    atexit.register(gc.freeze)
