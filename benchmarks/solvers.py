"""Each solver behind one interface: take the arrays, solve, and give the answer."""

import ctypes
import ctypes.util
import importlib
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import glprs
import numpy as np
from glprs._base import bulk
from glprs._base.bulk import Model
from glprs._params.iocp import CUT_FIELDS
from glprs._routines.interior_solution import interior_iterations
from glprs._solvers.experiment import Experiment
from glprs._solvers.intopt import search
from numpy.typing import NDArray

from .checker import Answer, Claim
from .problems import entry_columns


class Session(NamedTuple):
    """A solver that holds a problem. Only `solve` is timed, and `answer` is given its result."""

    solve: Callable[[], Any]
    answer: Callable[[Any], Answer]
    set_limit: Callable[[float], object] | None = None
    """Makes a search stop by itself after so many seconds, so that what it has can be judged."""
    set_gap: Callable[[float], object] | None = None
    """Lets a search stop at this relative gap, and then claim an optimum."""
    set_threads: Callable[[int], object] | None = None
    critical_path: Callable[[], "CriticalPath | None"] | None = None


class CriticalPath(NamedTuple):
    """The seconds of a search, its work if each thread had a core, and their work of waiting."""

    seconds: float
    work: float
    waiting: float


@dataclass(frozen=True)
class Solver:
    """How to load a solver's library, which may raise ImportError, and to hand it a problem."""

    library: Callable[[], Any]
    prepare: Callable[[Any, Model], Session]
    is_peer: bool = True
    solves_mips: bool = False
    accuracy: float | None = None
    """The relative error at which it stops, if it is not to find the optimum itself."""
    threads: int = 1


_GlpSession = Callable[[Any, Any], Session]


def _parameters(glp: Any, kind: str, fields: Mapping[str, float]) -> Any:
    """A class of parameters with these fields assigned, or None if there are none."""
    if not fields:
        return None
    parm = getattr(glp, f"glp_{kind}")()
    getattr(glp, f"glp_init_{kind}")(parm)
    for field, value in fields.items():
        setattr(parm, field, value)
    return parm


def _simplex_session(glp: Any, problem: Any, **fields: int) -> Session:
    """The simplex of glprs or of GLPK, with these parameters assigned."""
    parm = _parameters(glp, "smcp", fields)
    claims: dict[int, Claim] = {
        glp.GLP_OPT: "optimal",
        glp.GLP_NOFEAS: "infeasible",
        glp.GLP_UNBND: "unbounded",
    }

    def answer(code: int) -> Answer:
        status = glp.glp_get_status(problem) if code == 0 else None
        claim = claims.get(glp.GLP_NOFEAS if code == glp.GLP_ENOPFS else status or 0)
        x = [glp.glp_get_col_prim(problem, j + 1) for j in range(glp.glp_get_num_cols(problem))]
        return Answer(claim, np.array(x), glp.glp_get_it_cnt(problem))

    def set_threads(count: int) -> None:
        nonlocal parm
        parm = _parameters(glp, "smcp", {**fields, "threads": count})

    return Session(lambda: glp.glp_simplex(problem, parm), answer, set_threads=set_threads)


def _exact_session(glp: Any, problem: Any) -> Session:
    """The simplex of glprs or of GLPK, and then its exact solver from the basis reached."""
    simplex = _simplex_session(glp, problem)

    def solve() -> Any:
        simplex.solve()
        return glp.glp_exact(problem, None)

    return Session(solve, simplex.answer)


def _search_session(
    glp: Any, problem: Any, experiment: Experiment | None = None, /, **fields: int
) -> Session:
    """The search of glprs or of GLPK, after the simplex unless the search is told to presolve."""
    claims: dict[int, Claim] = {
        glp.GLP_OPT: "optimal",
        glp.GLP_FEAS: "feasible",
        glp.GLP_NOFEAS: "infeasible",
    }
    limits: list[float] = []
    relaxation = _simplex_session(glp, problem)
    intopt = glp.glp_intopt if experiment is None else partial(search, experiment=experiment)
    parm = _parameters(glp, "iocp", {"mip_gap": 0.0, **fields})

    def solve() -> Any:
        start = time.perf_counter()
        if not fields.get("presolve"):
            relaxation.solve()
        for limit in limits:
            parm.tm_lim = max(0, int(1000 * (limit - (time.perf_counter() - start))))
        return intopt(problem, parm)

    def answer(code: int) -> Answer:
        is_infeasible = code == glp.GLP_EROOT and glp.glp_get_status(problem) == glp.GLP_NOFEAS
        status = glp.GLP_NOFEAS if is_infeasible else glp.glp_mip_status(problem)
        status = glp.GLP_OPT if code == glp.GLP_EMIPGAP else status
        x = [glp.glp_mip_col_val(problem, j + 1) for j in range(glp.glp_get_num_cols(problem))]
        bound = glp.glp_mip_obj_bound(problem) if glp is glprs else None
        return Answer(claims.get(status), np.array(x), glp.glp_get_it_cnt(problem), bound)

    def set_threads(count: int) -> None:
        assert relaxation.set_threads is not None
        relaxation.set_threads(count)
        parm.threads = count

    def critical_path() -> CriticalPath | None:
        figures = glprs.get_statistics(problem)
        path, waiting = figures.get("critical_path"), figures.get("waiting", {"work": 0})
        return CriticalPath(path["time"], path["work"], waiting["work"]) if path else None

    set_gap = partial(setattr, parm, "mip_gap")
    if glp is not glprs:
        return Session(solve, answer, None, set_gap)
    return Session(solve, answer, limits.append, set_gap, set_threads, critical_path)


def _default_session(glp: Any, problem: Any) -> Session:
    return (_search_session if glp.glp_get_num_int(problem) else _simplex_session)(glp, problem)


def _tuned_session(glp: Any, problem: Any) -> Session:
    if not glp.glp_get_num_int(problem):
        return _simplex_session(glp, problem, presolve=glp.GLP_ON)
    switches = dict.fromkeys(("presolve", *CUT_FIELDS), glp.GLP_ON)
    return _search_session(glp, problem, br_tech=glp.GLP_BR_PCH, **switches)


def _interior_session(glp: Any, problem: Any, **fields: float) -> Session:
    """The interior-point solver of glprs or of GLPK, which does not tell its iterations."""
    parm = _parameters(glp, "iptcp", fields)
    claims: dict[int, Claim] = {glp.GLP_OPT: "optimal", glp.GLP_NOFEAS: "infeasible"}

    def answer(code: int) -> Answer:
        claim = claims.get(glp.glp_ipt_status(problem)) if code == 0 else None
        x = [glp.glp_ipt_col_prim(problem, j + 1) for j in range(glp.glp_get_num_cols(problem))]
        y = [glp.glp_ipt_row_dual(problem, i + 1) for i in range(glp.glp_get_num_rows(problem))]
        iterations = interior_iterations(problem) if glp is glprs else 0
        return Answer(claim, np.array(x), iterations, duals=np.array(y))

    def set_threads(count: int) -> None:
        nonlocal parm
        parm = _parameters(glp, "iptcp", {**fields, "threads": count})

    return Session(lambda: glp.glp_interior(problem, parm), answer, set_threads=set_threads)


def _prepare_glprs(glp: Any, model: Model, session: _GlpSession) -> Session:
    glp.glp_term_out(glp.GLP_OFF)
    problem = glp.glp_create_prob()
    bulk.load(problem, model)
    return session(glp, problem)


def bound_type(glp: Any, lower: float, upper: float) -> int:
    """The constant of the module `glp` for these bounds, of which a missing one is infinite."""
    types = [[glp.GLP_FR, glp.GLP_UP], [glp.GLP_LO, glp.GLP_DB]]
    code = types[int(lower > -np.inf)][int(upper < np.inf)]
    return int(glp.GLP_FX if lower == upper else code)


def _prepare_glpk(glp: Any, model: Model, session: _GlpSession) -> Session:
    glp.glp_term_out(glp.GLP_OFF)
    problem = glp.glp_create_prob()
    glp.glp_set_obj_dir(problem, glp.GLP_MAX if model.maximize else glp.GLP_MIN)
    for add, set_bounds, lowers, uppers in (
        (glp.glp_add_rows, glp.glp_set_row_bnds, model.row_lower, model.row_upper),
        (glp.glp_add_cols, glp.glp_set_col_bnds, model.col_lower, model.col_upper),
    ):
        for lower, upper in zip(lowers.tolist(), uppers.tolist(), strict=True):
            set_bounds(problem, add(problem, 1), bound_type(glp, lower, upper), lower, upper)
    size = len(model.row_lower) + 1
    ind, val = glp.intArray(size), glp.doubleArray(size)
    starts, rows, values = model.starts.tolist(), model.indices.tolist(), model.values.tolist()
    for j, cost in enumerate(model.cost.tolist()):
        # Item by item, because swiglpk's conversion of whole lists is unreliable.
        for k, entry in enumerate(range(starts[j], starts[j + 1]), 1):
            ind[k], val[k] = rows[entry] + 1, values[entry]
        glp.glp_set_mat_col(problem, j + 1, starts[j + 1] - starts[j], ind, val)
        glp.glp_set_obj_coef(problem, j + 1, cost)
        if model.integer[j]:
            glp.glp_set_col_kind(problem, j + 1, glp.GLP_IV)
    return session(glp, problem)


def _prepare_highs(highspy: Any, model: Model, options: dict[str, str | float]) -> Session:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    for option, value in options.items():
        highs.setOptionValue(option, value)
    columns, is_mip = len(model.cost), model.integer.any()
    # This form takes the arrays as they are, so no second copy counts against its memory.
    highs.passModel(
        columns,
        len(model.row_lower),
        len(model.values),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize),
        0.0,
        *(model.cost, model.col_lower, model.col_upper, model.row_lower, model.row_upper),
        *(model.starts.astype(np.int32), model.indices.astype(np.int32), model.values),
        model.integer.astype(np.int32),
    )
    status = highspy.HighsModelStatus
    claims: dict[Any, Claim] = {
        status.kOptimal: "optimal",
        status.kInfeasible: "infeasible",
        status.kUnbounded: "unbounded",
    }

    def answer(_: object) -> Answer:
        x = np.array(highs.getSolution().col_value)
        info = highs.getInfo()
        iterations = max(info.simplex_iteration_count, info.ipm_iteration_count, 0)
        has_point = is_mip and info.primal_solution_status == highspy.kSolutionStatusFeasible
        claim = claims.get(highs.getModelStatus(), "feasible" if has_point else None)
        if "kkt_tolerance" in options:
            # It may disown a point at which its own method has stopped; the checker decides.
            duals = np.array(highs.getSolution().row_dual)
            return Answer(claim or "optimal", x, info.pdlp_iteration_count, duals=duals)
        return Answer(claim, x, iterations)

    def set_threads(count: int) -> None:
        highs.setOptionValue("threads", count)
        highs.setOptionValue("parallel", "on")

    set_limit = partial(highs.setOptionValue, "time_limit")
    set_gap = partial(highs.setOptionValue, "mip_rel_gap")
    return Session(highs.run, answer, set_limit if is_mip else None, set_gap, set_threads)


@cache
def _load_clp() -> Any:
    for name in ("ClpSolver", "Clp"):
        path = ctypes.util.find_library(name)
        if path and hasattr(clp := ctypes.CDLL(path), "Clp_newModel"):
            clp.Clp_newModel.restype = ctypes.c_void_p
            clp.Clp_getColSolution.restype = ctypes.POINTER(ctypes.c_double)
            return clp
    raise ImportError("Clp's shared library is not installed")


def _load_coin_problem(load: Any, handle: ctypes.c_void_p, model: Model) -> None:
    """Calls `load`, which is `Clp_loadProblem` or `Cbc_loadProblem`."""
    vectors = (model.col_lower, model.col_upper, model.cost, model.row_lower, model.row_upper)
    # Their infinity is the greatest double, which is what nan_to_num gives.
    arrays: list[NDArray[Any]] = [
        model.starts.astype(np.intc),
        model.indices.astype(np.intc),
        model.values,
    ]
    arrays += map(np.nan_to_num, vectors)
    load(handle, len(model.cost), len(model.row_lower), *(a.ctypes for a in arrays))


def _prepare_clp(clp: Any, model: Model) -> Session:
    handle = ctypes.c_void_p(clp.Clp_newModel())
    clp.Clp_setLogLevel(handle, 0)
    _load_coin_problem(clp.Clp_loadProblem, handle, model)
    columns = len(model.cost)
    clp.Clp_setOptimizationDirection(handle, ctypes.c_double(-1 if model.maximize else 1))
    claims: dict[int, Claim] = {0: "optimal", 1: "infeasible", 2: "unbounded"}

    def answer(_: object) -> Answer:
        x = np.array(clp.Clp_getColSolution(handle)[:columns])
        return Answer(claims.get(clp.Clp_status(handle)), x, clp.Clp_numberIterations(handle))

    return Session(partial(clp.Clp_initialSolve, handle), answer)


@cache
def _load_cbc() -> Any:
    path = ctypes.util.find_library("CbcSolver")
    if not path:
        raise ImportError("Cbc's shared library is not installed")
    cbc = ctypes.CDLL(path)
    cbc.Cbc_newModel.restype = ctypes.c_void_p
    cbc.Cbc_getColSolution.restype = ctypes.POINTER(ctypes.c_double)
    return cbc


def _prepare_cbc(cbc: Any, model: Model) -> Session:
    handle = ctypes.c_void_p(cbc.Cbc_newModel())
    _load_coin_problem(cbc.Cbc_loadProblem, handle, model)
    cbc.Cbc_setLogLevel(handle, 0)
    cbc.Cbc_setObjSense(handle, ctypes.c_double(-1 if model.maximize else 1))
    for j in np.flatnonzero(model.integer).tolist():
        cbc.Cbc_setInteger(handle, j)

    def answer(_: object) -> Answer:
        iterations = cbc.Cbc_getIterationCount(handle)
        if cbc.Cbc_isProvenOptimal(handle):
            x = np.array(cbc.Cbc_getColSolution(handle)[: len(model.cost)])
            return Answer("optimal", x, iterations)
        is_infeasible = cbc.Cbc_isProvenInfeasible(handle)
        return Answer("infeasible" if is_infeasible else None, np.empty(0), iterations)

    def set_gap(gap: float) -> None:
        cbc.Cbc_setAllowableFractionGap(handle, ctypes.c_double(gap))

    return Session(partial(cbc.Cbc_solve, handle), answer, set_gap=set_gap)


def _prepare_scip(pyscipopt: Any, model: Model) -> Session:
    def finite(bounds: NDArray[np.float64]) -> list[float | None]:
        return [None if np.isinf(bound) else bound for bound in bounds.tolist()]

    scip = pyscipopt.Model()
    scip.hideOutput()
    kinds = ["I" if is_integer else "C" for is_integer in model.integer.tolist()]
    cols = zip(kinds, finite(model.col_lower), finite(model.col_upper), model.cost, strict=True)
    x = [scip.addVar(vtype=kind, lb=lower, ub=upper, obj=cost) for kind, lower, upper, cost in cols]
    if model.maximize:
        scip.setMaximize()
    rows: list[list[Any]] = [[] for _ in model.row_lower]
    for i, j, value in zip(model.indices, entry_columns(model), model.values.tolist(), strict=True):
        rows[i].append(value * x[j])
    for row, lhs, rhs in zip(rows, finite(model.row_lower), finite(model.row_upper), strict=True):
        if (lhs, rhs) != (None, None):
            scip.addCons(pyscipopt.ExprCons(pyscipopt.quicksum(row), lhs=lhs, rhs=rhs))

    claims: dict[str, Claim] = {
        "optimal": "optimal",
        "gaplimit": "optimal",
        "infeasible": "infeasible",
        "unbounded": "unbounded",
    }

    def answer(_: object) -> Answer:
        claim = claims.get(scip.getStatus(), "feasible" if scip.getNSols() else None)
        values = [scip.getVal(column) for column in x] if claim in ("optimal", "feasible") else []
        return Answer(claim, np.array(values), scip.getNLPIterations())

    set_limit, set_gap = (partial(scip.setParam, f"limits/{it}") for it in ("time", "gap"))
    return Session(scip.optimize, answer, set_limit if model.integer.any() else None, set_gap)


def _ours(session: Callable[..., Session] = _simplex_session, **fields: float) -> Solver:
    prepare = partial(_prepare_glprs, session=partial(session, **fields))
    return Solver(lambda: glprs, prepare, is_peer=False)


def _glpk(session: Callable[..., Session] = _simplex_session, **fields: int) -> Solver:
    prepare = partial(_prepare_glpk, session=partial(session, **fields))
    return Solver(partial(importlib.import_module, "swiglpk"), prepare)


def _highs(**options: str | float) -> Solver:
    prepare = partial(_prepare_highs, options=options)
    return Solver(partial(importlib.import_module, "highspy"), prepare)


def _find_release(folder: Path) -> Path:
    if not (folder / "glprs" / "__init__.py").exists():
        raise ImportError(f"glprs is not installed in {folder}")
    return folder


def import_release(folder: Path) -> ModuleType:
    """Each solve has a process of its own, in which the other version can replace this one."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "glprs"]:
        del sys.modules[name]
    sys.path.insert(0, str(folder))
    return importlib.import_module("glprs")


def _prepare_release(folder: Path, model: Model) -> Session:
    from scipy.sparse import csc_array

    glp = import_release(folder)
    shape = (len(model.row_lower), len(model.cost))
    matrix = csc_array((model.values, model.indices, model.starts), shape)
    bounds = (model.row_lower, model.row_upper, model.col_lower, model.col_upper)
    glp.glp_term_out(glp.GLP_OFF)
    kinds = {"integer": model.integer, "maximize": model.maximize}
    return _default_session(glp, glp.from_arrays(model.cost, matrix, *bounds, **kinds))


def release(folder: Path) -> Solver:
    """The version of glprs that is installed in `folder`, as a peer."""
    return Solver(partial(_find_release, folder), _prepare_release, solves_mips=True)


def without(techniques: list[str]) -> Solver:
    """The search of glprs with these techniques switched off. An unknown name raises ValueError."""
    experiment = Experiment(disabled=techniques)
    solver = _ours(lambda glp, problem: _search_session(glp, problem, experiment))
    return replace(solver, solves_mips=True)


_ROUGH = 1e-4
"""The accuracy at which first-order methods are compared."""

SOLVERS = {
    "glprs": replace(_ours(_default_session), solves_mips=True),
    "glprs-primal": _ours(meth=glprs.GLP_PRIMAL),
    "glprs-dual": _ours(meth=glprs.GLP_DUAL),
    "highs": replace(_highs(), solves_mips=True),
    "clp": Solver(_load_clp, _prepare_clp),
    "cbc": Solver(_load_cbc, _prepare_cbc, solves_mips=True),
    "scip": Solver(partial(importlib.import_module, "pyscipopt"), _prepare_scip, solves_mips=True),
    "glpk": replace(_glpk(_default_session), solves_mips=True),
    "glpk-tuned": replace(_glpk(_tuned_session), solves_mips=True),
    "glprs-ipm": _ours(_interior_session),
    "highs-ipm": _highs(solver="ipm", run_crossover="off"),
    "glprs-crossover": _ours(_interior_session, crossover=glprs.GLP_ON),
    "highs-ipx": _highs(solver="ipx"),
    "highs-hipo": _highs(solver="hipo"),
    "glprs-pdhg": replace(
        _ours(_interior_session, meth=glprs.GLP_PDHG, tol_kkt=_ROUGH), accuracy=_ROUGH
    ),
    "highs-pdlp": replace(_highs(solver="pdlp", kkt_tolerance=_ROUGH), accuracy=_ROUGH),
    "glpk-ipm": _glpk(_interior_session),
    "glprs-exact": _ours(_exact_session),
    "glpk-exact": _glpk(_exact_session),
}


def with_threads(name: str) -> Solver:
    """The solver that a name such as ``glprs:4`` stands for. Any other raises ValueError."""
    base, _, count = name.partition(":")
    is_threaded = base in SOLVERS and base.startswith(("glprs", "highs")) and "exact" not in base
    if not (is_threaded and count.isdecimal() and int(count) > 0):
        raise ValueError(f"{name} is not a solver of glprs or HiGHS and a number of threads")
    return replace(SOLVERS[base], threads=int(count))
