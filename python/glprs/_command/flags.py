"""The command line. Each flag is spelled as glpsol's for the same job."""

import argparse
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from math import ceil, ulp
from typing import Any, NoReturn

from .._base.constants import GLP_PDHG
from .._core import __version__
from .._formats import glp_read_sol
from .._formats.by_name import format_by_name
from .._formats.mps.options import MAX_FORMS
from .._params.values import INT_MAX
from .._routines.environment import glp_version
from .._solvers.interior import glp_interior
from .._solvers.simplex import glp_simplex
from . import switches
from .outputs import find_clash

# Tools take the first number in this for GLPK's version, and refuse an old one.
_VERSION = f"""\
GLPSOL--GLPK LP/MIP Solver {glp_version()}
This is glprs {__version__}, an independent solver with that interface."""
_EPILOG = """\
The exit status is 0 if the solver reached an answer or a limit, 1 if a file
could not be read or written or the solver failed, 2 for a wrong command line,
and 128 plus its number after a signal. SIGINT, SIGTERM and SIGHUP stop the
solver as a time limit does, and the best solution is written."""
# The default of glpsol, and of ps_tm_lim.
_PROXY_SECONDS = "60"
# The flags of glpsol that ask for something that we do not have.
_MISSING = {
    flag: what
    for what, flags in (
        ("graph problems", "--mincost --maxflow"),
        ("CNF-SAT", "--cnf --wcnf --minisat --objbnd"),
        ("other factorization than that of --luf --ft", "--btf --cbg --cgr"),
    )
    for flag in flags.split()
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        advice = "" if message.endswith("?") else f"; try '{self.prog} --help'"
        self.exit(2, f"{self.prog}: {message}{advice}\n")

    def destinations(self) -> dict[str, str]:
        """Return the value that each flag sets."""
        return {name: action.dest for action in self._actions for name in action.option_strings}


def _number(text: str, what: str, least: float = 0) -> float:
    with suppress(ValueError):
        if float(text) >= least:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not {what}")


def _milliseconds(text: str) -> int:
    return ceil(min(_number(text, "a number of seconds") * 1000, INT_MAX))


def _count(text: str, things: str, least: int) -> int:
    if not (text.isdecimal() and least <= int(text) <= INT_MAX):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of {things}")
    return int(text)


def _threads(text: str) -> int:
    return _count(text, "threads", least=0)


def _megabytes(text: str) -> int:
    return _count(text, "megabytes", least=1)


def _nodes(text: str) -> int:
    return _count(text, "nodes", least=0)


def _error(text: str) -> float:
    if (error := _number(text, "a relative error")) >= 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a relative error")
    return error


def _gap(text: str) -> float:
    return _number(text, "a gap")


def _infinity(text: str) -> float:
    return _number(text, "a size above 0", least=ulp(0))


def _seed(text: str) -> int:
    """glpsol takes any integer, and '?' for one that differs from run to run."""
    if not re.fullmatch(r"\?|[-+]?\d{1,100}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is neither an integer nor '?'")
    return (time.time_ns() if text == "?" else int(text)) % (INT_MAX + 1)


class _WithoutBasis(argparse.Action):
    """A flag of `glp_interior` that also selects that routine."""

    def __call__(self, _: object, flags: argparse.Namespace, value: Any, __: object = None) -> None:
        flags.solver = glp_interior
        setattr(flags, self.dest, value if self.const is None else self.const)


class _SavedBasis(argparse.Action):
    """--ini is one of the flags that choose the basis, of which the last holds, and an input."""

    def __call__(self, _: object, flags: argparse.Namespace, path: Any, __: object = None) -> None:
        flags.ini, flags.basis = path, lambda problem: glp_read_sol(problem, path)


def _with_proxy_time(words: Sequence[str]) -> Iterator[str]:
    """The time after --proxy is optional, and argparse would take the file's name for it."""
    for word, following in pairwise([*words, ""]):
        yield word
        if word == "--proxy" and not re.fullmatch(r"[\d.]+", following):
            yield _PROXY_SECONDS


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Return the flags' values, with None for those not given. Exits on a wrong command line."""
    parser = _parser()
    for word in words:
        if word == "-":
            parser.error("'-' names no file; write /dev/stdin or /dev/stdout")
        if word in _MISSING:
            parser.error(f"{word} is not available: glprs has no {_MISSING[word]}")
    flags, unknown = parser.parse_known_intermixed_args(list(_with_proxy_time(words)))
    known = parser.destinations()
    # argparse takes an unknown flag's argument for FILE, so only the flag is surely wrong.
    if unknown:
        parser.error(_complaint(unknown[0], list(known)))
    if wrong := _assign_files(flags):
        parser.error(wrong)
    if clash := find_clash(flags):
        parser.error(clash)
    spelled = (word.partition("=")[0] for word in words)
    flags.given = {word: known[word] for word in spelled if word in known}
    return flags


def _assign_files(flags: argparse.Namespace) -> str | None:
    """Tell the problem's file and its format from the data files, or return what is wrong."""
    if flags.model is not None:
        flags.files, flags.format = [flags.model, *flags.files], flags.format or "math"
    elif flags.format in (None, "math"):
        flags.files.sort(key=lambda path: format_by_name(path) != "math")
    if not flags.files:
        return "no FILE is given"
    flags.file, *more = flags.files
    implied = format_by_name(flags.file) or ("math" if flags.data else "freemps")
    flags.format, flags.data = flags.format or implied, flags.data + more
    if flags.format == "math" or not (flags.data or flags.display):
        return None
    return f"unknown argument {more[0]}" if more else "-d and -y are for a model in MathProg"


def _complaint(word: str, known: list[str]) -> str:
    if not word.startswith("-"):
        return f"unknown argument {word}"
    from difflib import get_close_matches

    spelled = "--" + word.partition("=")[0].lstrip("-").lower()
    near = [it for it in known if it.startswith(spelled)] or get_close_matches(
        spelled, known, 1, 0.7
    )
    return f"unknown flag {word}" + (f"; did you mean {near[0]}?" if near else "")


def _parser() -> _Parser:
    parser = _Parser(
        prog="glprs",
        usage="%(prog)s [options] FILE [DATA ...]",
        description="Solve the linear or mixed-integer program in a file, or run a model.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="plain, or compressed by gzip, bzip2 or xz; without a flag for its format it is free "
        "MPS, unless its name says .lp, .glp or .mod; further files are the data of a model",
    )
    parser.add_argument("-v", "--version", action="version", version=_VERSION)
    problem = parser.add_argument_group("the problem")
    mps = parser.add_argument_group("where solvers disagree on MPS", "GLPK's way is the default.")
    output = parser.add_argument_group("output")
    simplex = parser.add_argument_group("the solver", "It chooses whatever no flag decides.")
    interior = parser.add_argument_group("the interior-point method")
    search = parser.add_argument_group(
        "the search of a MIP", "Once a kind of cut is named, the others are off."
    )
    for group, table in (
        (problem, switches.PROBLEM_SWITCHES),
        (mps, switches.MPS_SWITCHES),
        (simplex, switches.SIMPLEX_SWITCHES),
        (interior, switches.INTERIOR_SWITCHES),
        (search, switches.SEARCH_SWITCHES),
    ):
        for names, dest, value, text in table:
            group.add_argument(
                *names.split(), dest=dest, action="store_const", const=value, help=text
            )
    for group, names, dest, text in (
        (problem, "-m --model", "model", "read a model in MathProg"),
        (output, "-y --display", "display", "write what a model prints, and do not print it"),
        (problem, "-r --read", "read", "do not solve, but check a solution that -w has written"),
        (output, "-o --output", "output", "write a report of the solution"),
        (output, "-w --write", "write", "write the solution for programs to read"),
        (output, "--ranges --bounds", "ranges", "write a sensitivity report of an LP's optimum"),
        (output, "--wmps", "wmps", "write the problem in the fixed MPS format"),
        (output, "--wfreemps", "wfreemps", "write the problem in the free MPS format"),
        (output, "--wlp --wcpxlp", "wlp", "write the problem in the CPLEX LP format"),
        (output, "--wglp", "wglp", "write the problem in GLPK's own format"),
        (output, "--log", "log", "write a copy of all that is printed"),
        (search, "--plot", "plot", "draw the bound and the best solution over time, as in a.png"),
        (search, "--use", "use", "start with the integer solution that -w has written"),
        (search, "--save", "save_sol", "write each better integer solution as -w would"),
    ):
        group.add_argument(*names.split(), dest=dest, metavar="FILE", help=text)
    for group, names, dest, convert, metavar, text in (
        (problem, "--name", "name", str, "NAME", "rename the problem"),
        (problem, "--infinity", "infinity", _infinity, "SIZE", "read such a bound as no bound"),
        (
            simplex,
            "--seed",
            "seed",
            _seed,
            "N",
            "select the random choices and a model's random numbers; '?' takes any seed",
        ),
        (simplex, "--tmlim --time-limit", "tm_lim", _milliseconds, "SECONDS", "limit the time"),
        (simplex, "--memlim", "memlim", _megabytes, "MB", "limit the solve's memory"),
        (simplex, "--threads", "threads", _threads, "N", "use up to N threads, not every core"),
        (search, "--mipgap --gap", "mip_gap", _gap, "GAP", "stop at this relative gap"),
        (search, "--absgap", "mip_abs_gap", _gap, "GAP", "stop at this absolute gap"),
        (search, "--nodelim", "node_lim", _nodes, "N", "stop after N nodes"),
        (
            search,
            "--proxy",
            "ps_tm_lim",
            _milliseconds,
            "SECONDS",
            f"run the proximity search; SECONDS may be left out, for {_PROXY_SECONDS}",
        ),
    ):
        group.add_argument(*names.split(), dest=dest, type=convert, metavar=metavar, help=text)
    problem.add_argument(
        "-d",
        "--data",
        action="append",
        default=[],
        metavar="FILE",
        help="read the model's data, in the place of its own; may be repeated",
    )
    output.add_argument("-q", "--quiet", action="store_true", help="print no progress")
    simplex.add_argument(
        "--ini", action=_SavedBasis, metavar="FILE", help="start from a basis that -w has written"
    )
    interior.add_argument(
        "--pdhg",
        action=_WithoutBasis,
        dest="interior_meth",
        nargs=0,
        const=GLP_PDHG,
        help="solve by the first-order method, which needs no factorization",
    )
    interior.add_argument(
        "--kkt",
        action=_WithoutBasis,
        dest="tol_kkt",
        type=_error,
        metavar="ERROR",
        help="stop at these relative residuals and gap; implies --interior",
    )
    mps.add_argument(
        "--mps-max-as",
        dest="max_as",
        choices=MAX_FORMS,
        help="how a maximization is written",
    )
    parser.set_defaults(solver=glp_simplex)
    return parser
