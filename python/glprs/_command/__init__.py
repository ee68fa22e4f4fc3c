"""The ``glprs`` command as a process: its output, its signals and its exit status."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .._terminal import glp_term_hook
from .flags import parse
from .job import run

__all__ = ["main"]

# What a shell reports for a process that SIGINT or SIGPIPE has ended.
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its exit status."""
    if argv is None:
        _trim_start_up()
    try:
        flags = parse(sys.argv[1:] if argv is None else argv)
        with _copying_output(flags.log):
            return 0 if run(flags) else 1
    except KeyboardInterrupt:
        print("glprs: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes the stream once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"glprs: {where}{error.strerror}", file=sys.stderr)
        return 1


def _trim_start_up() -> None:
    """PuLP and Pyomo start the command for every solve, so a small problem's time is all here."""
    # On import, NumPy's BLAS would start a spinning thread for each core. It is hardly used here.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # The collector would search the modules again and again as they load, and once more on exit.
    gc.disable()
    atexit.register(gc.freeze)


@contextmanager
def _copying_output(path: str | None) -> Iterator[None]:
    if path is None:
        yield
        return
    # Line by line, so that the log can be followed and outlasts a process that is killed.
    with open(path, "w", buffering=1, encoding="utf-8") as log:
        glp_term_hook(lambda file, text: file.writelines([text]), log)
        try:
            yield
        finally:
            glp_term_hook(None)
