"""The flags that take no argument, and the parameters that flags set."""

from argparse import Namespace
from functools import partial
from typing import TypeVar

from .._base.constants import (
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
from .._params.iocp import CUT_FIELDS
from .._routines.basis import glp_adv_basis, glp_cpx_basis, glp_std_basis
from .._solvers.exact import glp_exact
from .._solvers.interior import glp_interior
from .._solvers.simplex import glp_simplex

_T = TypeVar("_T")

MPS_FIELDS = ("rhs_negated", "neg_ub_free", "int_unbounded", "max_as", "infinity", "restore")
"""The flags' values that go into the field of `glp_mpscp` with the same name."""

LP_FIELDS = ("restore", "infinity")
"""The flags' values that go into the field of `glp_cpxcp` with the same name."""

SIMPLEX_FIELDS = ("meth", "pricing", "r_test", "presolve", "tm_lim", "seed", "threads")
"""The flags' values that go into the field of `glp_smcp` with the same name."""

INTERIOR_FIELDS = ("ord_alg", "tol_kkt", "crossover", "threads", "tm_lim")
"""The flags' values that go into the field of `glp_iptcp` with the same name."""

SEARCH_FIELDS = (
    "br_tech",
    "bt_tech",
    "fp_heur",
    *CUT_FIELDS,
    "binarize",
    "mip_gap",
    "mip_abs_gap",
    "node_lim",
    "save_sol",
    "seed",
    "threads",
)
"""The flags' values that go into the field of `glp_iocp` with the same name."""

# A flag's spellings, the value that it sets, what it sets it to, and its help. The last one wins.
_Switch = tuple[str, str, object, str]
PROBLEM_SWITCHES: tuple[_Switch, ...] = (
    ("--mps", "format", "mps", "FILE is in the fixed MPS format"),
    ("--freemps", "format", "freemps", "FILE is in the free MPS format"),
    ("--lp", "format", "lp", "FILE is in the CPLEX LP format"),
    ("--cpxlp", "format", "cpxlp", "the same, as PuLP spells it"),
    ("--glp", "format", "glp", "FILE is in GLPK's own format"),
    ("--math", "format", "math", "FILE is a model in MathProg"),
    (
        "--norestore --lp-norestore",
        "restore",
        GLP_OFF,
        "keep the columns that stand in for ranges and the constant",
    ),
    ("--min", "sense", GLP_MIN, "minimize, whatever the file says"),
    ("--max", "sense", GLP_MAX, "maximize, whatever the file says"),
    ("--nomip", "relax", True, "treat integer columns as continuous"),
    ("--hide", "hide", True, "remove all names from the problem"),
    ("--check", "task", "check", "read and write the problem, but do not solve it"),
    ("--iis", "task", "iis", "print an irreducible infeasible subset of the rows and bounds"),
    (
        "--feasrelax",
        "task",
        "relax",
        "print the least violation of the rows that allows a solution",
    ),
)
MPS_SWITCHES: tuple[_Switch, ...] = (
    ("--mps-rhs-negated", "rhs_negated", GLP_ON, "the objective's constant is minus its RHS"),
    ("--mps-rhs-constant", "rhs_negated", GLP_OFF, "the constant is the RHS itself, as in glpsol"),
    ("--mps-neg-ub-free", "neg_ub_free", GLP_ON, "a negative upper bound removes the lower one"),
    ("--mps-int-unbounded", "int_unbounded", GLP_ON, "a marked column is not binary by default"),
    ("--mps-int-binary", "int_unbounded", GLP_OFF, "its default upper bound is 1, as in glpsol"),
)
SIMPLEX_SWITCHES: tuple[_Switch, ...] = (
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
    ("--luf --ft", "factors", None, "use LU factors and Forrest and Tomlin's update, as always"),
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
INTERIOR_SWITCHES: tuple[_Switch, ...] = (
    ("--interior", "solver", glp_interior, "solve by the interior-point method"),
    ("--nord", "ord_alg", GLP_ORD_NONE, "keep the order of the rows"),
    ("--qmd", "ord_alg", GLP_ORD_QMD, "order by exact minimum degree"),
    ("--amd", "ord_alg", GLP_ORD_AMD, "order by approximate minimum degree"),
    ("--symamd", "ord_alg", GLP_ORD_SYMAMD, "order by the column form of that"),
    ("--crossover", "crossover", GLP_ON, "go on to a basic solution, and report that"),
)
SEARCH_SWITCHES: tuple[_Switch, ...] = (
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
    ("--stats", "stats", True, "print what each technique has cost and achieved"),
)


def assigned(parm: _T, flags: Namespace, fields: tuple[str, ...]) -> _T:
    """Return `parm`, after assigning those of its `fields` for which a flag was given."""
    for field in fields:
        if (value := getattr(flags, field)) is not None:
            setattr(parm, field, value)
    return parm
