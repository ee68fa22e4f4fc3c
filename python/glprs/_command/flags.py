"""The command line. Each flag is spelled as glpsol's for the same job."""

import argparse
from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NoReturn

from .._basis import glp_adv_basis, glp_cpx_basis, glp_std_basis
from .._constants import (
    GLP_BR_DTH,
    GLP_BR_FFV,
    GLP_BR_LFV,
    GLP_BR_MFV,
    GLP_BR_PCH,
    GLP_BT_BFS,
    GLP_BT_BLB,
    GLP_BT_BPH,
    GLP_BT_DFS,
    GLP_DUAL,
    GLP_MAX,
    GLP_MIN,
    GLP_MPS_DECK,
    GLP_MPS_FILE,
    GLP_OFF,
    GLP_ON,
    GLP_ORD_AMD,
    GLP_ORD_NONE,
    GLP_ORD_QMD,
    GLP_ORD_SYMAMD,
    GLP_PRIMAL,
    GLP_PT_PSE,
    GLP_PT_STD,
    GLP_RT_FLIP,
    GLP_RT_HAR,
    GLP_RT_STD,
)
from .._core import __version__
from .._exact import glp_exact
from .._interior import glp_interior
from .._iocp import CUT_FIELDS
from .._parameters import INT_MAX
from .._simplex import glp_simplex

SIMPLEX_FIELDS = ("meth", "pricing", "r_test", "presolve", "tm_lim")
"""The flags' values that go into the field of `glp_smcp` with the same name."""

INTERIOR_FIELDS = ("ord_alg", "crossover", "threads", "tm_lim")
"""Likewise for `glp_iptcp`."""

SEARCH_FIELDS = ("br_tech", "bt_tech", "fp_heur", *CUT_FIELDS, "binarize", "mip_gap")
"""Likewise for `glp_iocp`."""

# A flag, the value that it sets, what it sets it to, and its help. The last flag for a value wins.
_Switch = tuple[str, str, object, str]
_PROBLEM_SWITCHES: tuple[_Switch, ...] = (
    ("--mps", "fmt", GLP_MPS_DECK, "FILE is in the fixed MPS format"),
    ("--freemps", "fmt", GLP_MPS_FILE, "FILE is in the free MPS format (the default)"),
    ("--min", "sense", GLP_MIN, "minimize, whatever the file says"),
    ("--max", "sense", GLP_MAX, "maximize, whatever the file says"),
    ("--nomip", "relax", True, "treat integer columns as continuous"),
    ("--hide", "hide", True, "remove all names from the problem"),
    ("--check", "check", True, "read and write the problem, but do not solve it"),
)
_SIMPLEX_SWITCHES: tuple[_Switch, ...] = (
    ("--simplex", "solver", glp_simplex, "solve by the simplex method (the default)"),
    ("--exact", "solver", glp_exact, "solve in exact arithmetic"),
    ("--xcheck", "xcheck", True, "go on from the final basis in exact arithmetic"),
    ("--primal", "meth", GLP_PRIMAL, "use the primal method"),
    ("--dual", "meth", GLP_DUAL, "use the dual method"),
    ("--std", "basis", glp_std_basis, "start from the basis of all rows"),
    ("--adv", "basis", partial(glp_adv_basis, flags=0), "start from a triangular basis"),
    ("--bib", "basis", glp_cpx_basis, "start from Bixby's basis"),
    ("--steep", "pricing", GLP_PT_PSE, "price by steepest edge"),
    ("--nosteep", "pricing", GLP_PT_STD, "price by Dantzig's rule"),
    ("--relax", "r_test", GLP_RT_HAR, "use Harris's ratio test"),
    ("--norelax", "r_test", GLP_RT_STD, "use the textbook ratio test"),
    ("--flip", "r_test", GLP_RT_FLIP, "use the ratio test that flips bounds"),
    ("--presol", "presolve", GLP_ON, "presolve; this ignores a starting basis"),
    ("--nopresol", "presolve", GLP_OFF, "do not presolve"),
    ("--scale", "scale", True, "scale by GLPK's recipe"),
    (
        "--noscale",
        "scale",
        False,
        "do not scale; this also implies --primal --relax --nopresol "
        "wherever no other flag is given",
    ),
)
_INTERIOR_SWITCHES: tuple[_Switch, ...] = (
    ("--interior", "solver", glp_interior, "solve by the interior-point method"),
    ("--nord", "ord_alg", GLP_ORD_NONE, "keep the order of the rows"),
    ("--qmd", "ord_alg", GLP_ORD_QMD, "order by exact minimum degree"),
    ("--amd", "ord_alg", GLP_ORD_AMD, "order by approximate minimum degree"),
    ("--symamd", "ord_alg", GLP_ORD_SYMAMD, "order by the column form of that"),
    ("--crossover", "crossover", GLP_ON, "go on to a basic solution, and report that"),
)
_SEARCH_SWITCHES: tuple[_Switch, ...] = (
    ("--first", "br_tech", GLP_BR_FFV, "branch on the first fractional column"),
    ("--last", "br_tech", GLP_BR_LFV, "branch on the last fractional column"),
    ("--mostf", "br_tech", GLP_BR_MFV, "branch on the column nearest to a half"),
    ("--drtom", "br_tech", GLP_BR_DTH, "branch by Driebeek's and Tomlin's penalties"),
    ("--pcost", "br_tech", GLP_BR_PCH, "branch by pseudocosts"),
    ("--dfs", "bt_tech", GLP_BT_DFS, "go back to the newest node"),
    ("--bfs", "bt_tech", GLP_BT_BFS, "go back to the oldest node"),
    ("--bestb", "bt_tech", GLP_BT_BLB, "go back to the node with the best bound"),
    ("--bestp", "bt_tech", GLP_BT_BPH, "go back to the node with the best projection"),
    ("--intopt", "intopt", GLP_ON, "presolve first, and let the search solve the relaxation"),
    ("--nointopt", "intopt", GLP_OFF, "do not presolve for the search"),
    ("--binarize", "binarize", GLP_ON, "have presolve replace integer columns by binary digits"),
    ("--fpump", "fp_heur", GLP_ON, "run the feasibility pump"),
    ("--gomory", "gmi_cuts", GLP_ON, "add Gomory's cuts"),
    ("--mir", "mir_cuts", GLP_ON, "add mixed-integer rounding cuts"),
    ("--cover", "cov_cuts", GLP_ON, "add cover cuts"),
    ("--clique", "clq_cuts", GLP_ON, "add clique cuts"),
    ("--cuts", "cuts", True, "add all four kinds of cuts"),
)
_EPILOG = """\
The exit status is 0 if the solver reached an answer or a limit, 1 if a file could not be
read or written or the problem could not be solved, 2 for a wrong command line, and 130 after
Ctrl-C."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}; try '{self.prog} --help'\n")


def _milliseconds(text: str) -> int:
    try:
        seconds = float(text)
    except ValueError:
        seconds = -1.0
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return ceil(min(seconds * 1000, INT_MAX))


def _threads(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= INT_MAX):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of threads")
    return int(text)


def _gap(text: str) -> float:
    try:
        gap = float(text)
    except ValueError:
        gap = -1.0
    if not gap >= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a relative gap")
    return gap


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Return the flags' values, with None for those not given. Exits on a wrong command line."""
    parser = _Parser(
        prog="glprs",
        usage="%(prog)s [options] FILE",
        description="Solve the linear or mixed-integer program in an MPS file.",
        epilog=_EPILOG,
        allow_abbrev=False,
    )
    parser.add_argument("file", metavar="FILE", help="plain, or compressed by gzip, bzip2 or xz")
    parser.add_argument("-v", "--version", action="version", version=f"glprs {__version__}")
    problem = parser.add_argument_group("the problem")
    output = parser.add_argument_group("output")
    simplex = parser.add_argument_group("the solver", "It chooses whatever no flag decides.")
    interior = parser.add_argument_group("the interior-point method")
    search = parser.add_argument_group(
        "the search of a MIP", "Once a kind of cut is named, the others are off."
    )
    for group, switches in (
        (problem, _PROBLEM_SWITCHES),
        (simplex, _SIMPLEX_SWITCHES),
        (interior, _INTERIOR_SWITCHES),
        (search, _SEARCH_SWITCHES),
    ):
        for flag, dest, value, text in switches:
            group.add_argument(flag, dest=dest, action="store_const", const=value, help=text)
    problem.add_argument("--name", help="rename the problem")
    for *names, text in (
        ("-o", "--output", "write a report of the solution"),
        ("--wmps", "write the problem in the fixed MPS format"),
        ("--wfreemps", "write the problem in the free MPS format"),
        ("--log", "write a copy of all that is printed"),
    ):
        output.add_argument(*names, metavar="FILE", help=text)
    simplex.add_argument(
        "--tmlim",
        dest="tm_lim",
        type=_milliseconds,
        metavar="SECONDS",
        help="limit the solve's time",
    )
    interior.add_argument("--threads", type=_threads, metavar="N", help="use up to N threads")
    search.add_argument(
        "--mipgap", dest="mip_gap", type=_gap, metavar="GAP", help="stop at this relative gap"
    )
    parser.set_defaults(fmt=GLP_MPS_FILE, solver=glp_simplex)
    return parser.parse_args(argv)
