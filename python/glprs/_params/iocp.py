"""The parameters of the branch-and-cut solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import isinf
from typing import Any, NamedTuple

from .._base import checks
from .._base.c_types import Array
from .._base.checks import FileName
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
    GLP_MSG_ALL,
    GLP_MSG_ON,
    GLP_OFF,
    GLP_ON,
    GLP_PP_ALL,
    GLP_PP_NONE,
    GLP_PP_ROOT,
)
from .._base.records import versioned
from .._core import glp_tree
from .fields import (
    INT_MAX,
    Unassigned,
    count,
    limit,
    message_level,
    real,
    reset,
    strategy,
    switch,
    tolerance,
)

__all__ = ["glp_init_iocp", "glp_iocp"]

CUT_FIELDS = ("gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts")
"""The switches of the cuts, in the order of their classes ``GLP_RF_GMI`` to ``GLP_RF_CLQ``."""

_ROUTINE = "glp_intopt"
_BRANCHING_RULES = (GLP_BR_FFV, GLP_BR_LFV, GLP_BR_MFV, GLP_BR_DTH, GLP_BR_PCH)
_BACKTRACKING_RULES = (GLP_BT_DFS, GLP_BT_BFS, GLP_BT_BLB, GLP_BT_BPH)
_PROPAGATION_LEVELS = (GLP_PP_NONE, GLP_PP_ROOT, GLP_PP_ALL)
_MAX_NODE_DATA = 256


@versioned
@dataclass(slots=True, kw_only=True)
class glp_iocp:
    """The parameters of `glp_intopt`. A new instance has the defaults.

    A field that you assign is obeyed to the letter. While `br_tech`, `bt_tech`, `pp_tech`,
    `presolve` or the switch of a heuristic or a cut is left alone it reads as GLPK's default, but
    the solver makes that choice itself. GLPK does not have the last four fields.

    Attributes:
        msg_lev: What to print, as in `glp_smcp`.
        br_tech: The fractional column to branch on: the first (``GLP_BR_FFV``), the last
            (``GLP_BR_LFV``), the one nearest to a half (``GLP_BR_MFV``), or that of Driebeek's and
            Tomlin's penalties (``GLP_BR_DTH``) or of pseudocosts (``GLP_BR_PCH``).
        bt_tech: The node to go back to: the newest (``GLP_BT_DFS``), the oldest (``GLP_BT_BFS``),
            or that with the best bound (``GLP_BT_BLB``) or projection (``GLP_BT_BPH``).
        pp_tech: Where to tighten bounds from the rows: nowhere (``GLP_PP_NONE``), at the root
            (``GLP_PP_ROOT``) or at every node (``GLP_PP_ALL``).
        sr_heur: Whether to round the solutions of relaxations where no row can object. With a
            callback that happens only if you assign ``GLP_ON``.
        fp_heur: Whether to look for a first solution with the feasibility pump.
        ps_heur: Whether to improve the first solution by proximity search.
        ps_tm_lim: The most milliseconds for that.
        gmi_cuts: Whether to add Gomory's mixed-integer cuts.
        mir_cuts: Whether to add mixed-integer rounding cuts.
        cov_cuts: Whether to add cover cuts.
        clq_cuts: Whether to add clique cuts.
        tol_int: A value this near to an integer is rounded, provided that the point stays feasible.
        tol_obj: The relative amount by which a node must promise to beat the best solution. Up to
            the default value, it only caps the solver's own, which ignores the constant.
        mip_gap: Stop once `glp_mip_gap` is at most this.
        tm_lim: The most milliseconds for one search.
        out_frq: The milliseconds between two progress lines.
        out_dly: The milliseconds before the root relaxation prints its progress.
        cb_func: None, or a function that the search calls as ``cb_func(tree, cb_info)``.
        cb_info: Any object.
        cb_size: The number of bytes, up to 256, that `glp_ios_node_data` keeps with each node.
        presolve: With ``GLP_ON`` the relaxation need not have been solved. ``GLP_OFF`` forbids
            presolve, and so does a callback.
        binarize: Whether presolve replaces bounded integer columns by their binary digits.
        flip: Whether the relaxations are solved with long steps that flip bounds.
        use_sol: Whether the stored integer solution, if there is one, serves as `start` does.
        save_sol: None, or a file to which `glp_write_mip` writes each better solution. The last
            ``*`` in its name stands for the solution's number: 001, 002 and so on.
        alien: Whether to hand the problem to another solver. There is none, so it must be off.
        start: None, or a point to begin with: an array with element 0 unused, or a mapping from
            column numbers to values. The solver completes or repairs it if it can, and otherwise
            goes on without it. Its values take the place of those from `use_sol`.
        mip_abs_gap: Stop once the best solution's objective is at most this far from the bound.
        node_lim: The most nodes for one search.
        auto: With ``GLP_OFF`` the solver chooses nothing: every default means what it says, and no
            other heuristic runs.
    """

    msg_lev: int = GLP_MSG_ALL
    br_tech: int = Unassigned(GLP_BR_DTH)
    bt_tech: int = Unassigned(GLP_BT_BLB)
    pp_tech: int = Unassigned(GLP_PP_ALL)
    sr_heur: int = Unassigned(GLP_ON)
    fp_heur: int = Unassigned(GLP_OFF)
    ps_heur: int = Unassigned(GLP_OFF)
    ps_tm_lim: int = 60000
    gmi_cuts: int = Unassigned(GLP_OFF)
    mir_cuts: int = Unassigned(GLP_OFF)
    cov_cuts: int = Unassigned(GLP_OFF)
    clq_cuts: int = Unassigned(GLP_OFF)
    tol_int: float = 1e-5
    tol_obj: float = 1e-7
    mip_gap: float = 0.0
    tm_lim: int = INT_MAX
    out_frq: int = 5000
    out_dly: int = 10000
    cb_func: Callable[[glp_tree, Any], object] | None = None
    cb_info: Any = None
    cb_size: int = 0
    presolve: int = Unassigned(GLP_OFF)
    binarize: int = GLP_OFF
    flip: int = GLP_ON
    use_sol: int = GLP_OFF
    save_sol: FileName | None = None
    alien: int = GLP_OFF
    start: Array | Mapping[int, float] | None = None
    mip_abs_gap: float = 0.0
    node_lim: int = INT_MAX
    auto: int = GLP_ON


def glp_init_iocp(parm: glp_iocp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    reset("glp_init_iocp", parm, glp_iocp)


class Settings(NamedTuple):
    """Checked parameters, as the core takes them. None is the solver's choice, or never."""

    msg_lev: int
    br_tech: int | None
    bt_tech: int | None
    pp_tech: int | None
    sr_heur: bool | None
    fp_heur: bool | None
    ps_heur: bool | None
    ps_tm_lim: int
    cuts: tuple[bool | None, ...]
    presolve: bool | None
    binarize: bool
    flip: bool
    use_sol: bool
    save_sol: str | None
    auto: bool
    tol_int: float
    tol_obj: float
    mip_gap: float
    mip_abs_gap: float
    node_lim: int | None
    tm_lim: int | None
    out_frq: int | None
    out_dly: int
    cb_func: Callable[[glp_tree, Any], object] | None
    cb_info: object
    cb_size: int


def settings(parm: glp_iocp) -> Settings:
    """Check `parm`, and work out what it leaves to the solver."""
    checks.instance(_ROUTINE, "parm", parm, glp_iocp)
    auto = switch(_ROUTINE, "auto", parm.auto)

    def choice(name: str, auto: bool = auto) -> bool | None:
        code = strategy(_ROUTINE, name, getattr(parm, name), (GLP_OFF, GLP_ON), auto)
        return None if code is None else code == GLP_ON

    msg_lev = message_level(_ROUTINE, parm.msg_lev)
    out_frq = count(_ROUTINE, "out_frq", parm.out_frq)
    if switch(_ROUTINE, "alien", parm.alien):
        raise checks.wrong_value(_ROUTINE, "alien", parm.alien, "glprs has no other solver")
    path = None if parm.save_sol is None else checks.file_name(_ROUTINE, "save_sol", parm.save_sol)
    if not (parm.cb_func is None or callable(parm.cb_func)):
        raise checks.wrong_type(_ROUTINE, "cb_func", parm.cb_func, "callable or None")
    return Settings(
        msg_lev=msg_lev,
        br_tech=strategy(_ROUTINE, "br_tech", parm.br_tech, _BRANCHING_RULES, auto),
        bt_tech=strategy(_ROUTINE, "bt_tech", parm.bt_tech, _BACKTRACKING_RULES, auto),
        pp_tech=strategy(_ROUTINE, "pp_tech", parm.pp_tech, _PROPAGATION_LEVELS, auto),
        # Unless it asks for rounded points, a callback is shown the optima of relaxations only.
        sr_heur=choice("sr_heur", auto or parm.cb_func is not None),
        fp_heur=choice("fp_heur"),
        ps_heur=choice("ps_heur"),
        ps_tm_lim=count(_ROUTINE, "ps_tm_lim", parm.ps_tm_lim),
        cuts=tuple(map(choice, CUT_FIELDS)),
        presolve=choice("presolve"),
        binarize=switch(_ROUTINE, "binarize", parm.binarize),
        flip=switch(_ROUTINE, "flip", parm.flip),
        use_sol=switch(_ROUTINE, "use_sol", parm.use_sol),
        save_sol=path,
        auto=auto,
        tol_int=tolerance(_ROUTINE, "tol_int", parm.tol_int),
        tol_obj=tolerance(_ROUTINE, "tol_obj", parm.tol_obj),
        mip_gap=_gap("mip_gap", parm.mip_gap),
        mip_abs_gap=_gap("mip_abs_gap", parm.mip_abs_gap),
        node_lim=limit(_ROUTINE, "node_lim", parm.node_lim),
        tm_lim=limit(_ROUTINE, "tm_lim", parm.tm_lim),
        out_frq=out_frq if msg_lev >= GLP_MSG_ON else None,
        out_dly=count(_ROUTINE, "out_dly", parm.out_dly),
        cb_func=parm.cb_func,
        cb_info=parm.cb_info,
        cb_size=count(_ROUTINE, "cb_size", parm.cb_size, most=_MAX_NODE_DATA),
    )


def _gap(name: str, value: object) -> float:
    gap = real(_ROUTINE, name, value)
    if gap < 0:
        raise checks.wrong_value(_ROUTINE, name, value, "must not be negative")
    return gap


def start_values(start: Any, cols: int) -> dict[int, float]:
    """Check the field `start` of a problem with `cols` columns. Return its values by column."""
    if start is None:
        return {}
    if isinstance(start, Mapping):
        given = {count(_ROUTINE, "a column of start", j, 1, cols): start[j] for j in start}
    elif checks.length(_ROUTINE, "start", start, "an array, a mapping or None") <= cols:
        cause = f"too short: it needs {cols + 1} elements, as element 0 is unused"
        raise checks.wrong_value(_ROUTINE, "start", start, cause)
    else:
        given = {j: start[j] for j in range(1, cols + 1)}
    for j, value in given.items():
        if isinf(real(_ROUTINE, f"start[{j}]", value)):
            raise checks.wrong_value(_ROUTINE, f"start[{j}]", value, "not a finite number")
    return {j: float(value) for j, value in given.items()}
