"""Each solver behind one interface: take the arrays, solve, and give the answer."""

import ctypes
import ctypes.util
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import glprs
import numpy as np
from glprs import _bulk
from glprs._bulk import Model
from glprs._interior import interior_iterations
from numpy.typing import NDArray

from .checker import Answer, Claim


class Session(NamedTuple):
    """A solver that holds a problem. Only `solve` is timed, and `answer` is given its result."""

    solve: Callable[[], Any]
    answer: Callable[[Any], Answer]


@dataclass(frozen=True)
class Solver:
    """How to load a solver's library, which may raise ImportError, and to hand it a problem."""

    library: Callable[[], Any]
    prepare: Callable[[Any, Model], Session]
    is_peer: bool = True


_GlpSession = Callable[[Any, Any], Session]


def _simplex_session(glp: Any, problem: Any, **fields: int) -> Session:
    """The simplex of glprs or of GLPK, with these parameters assigned."""
    parm = None
    if fields:
        parm = glp.glp_smcp()
        glp.glp_init_smcp(parm)
        for field, value in fields.items():
            setattr(parm, field, value)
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

    return Session(lambda: glp.glp_simplex(problem, parm), answer)


def _exact_session(glp: Any, problem: Any) -> Session:
    """The simplex of glprs or of GLPK, and then its exact solver from the basis reached."""
    simplex = _simplex_session(glp, problem)

    def solve() -> Any:
        simplex.solve()
        return glp.glp_exact(problem, None)

    return Session(solve, simplex.answer)


def _interior_session(glp: Any, problem: Any) -> Session:
    """The interior-point solver of glprs or of GLPK, which does not tell its iterations."""
    claims: dict[int, Claim] = {glp.GLP_OPT: "optimal", glp.GLP_NOFEAS: "infeasible"}

    def answer(code: int) -> Answer:
        claim = claims.get(glp.glp_ipt_status(problem)) if code == 0 else None
        x = [glp.glp_ipt_col_prim(problem, j + 1) for j in range(glp.glp_get_num_cols(problem))]
        return Answer(claim, np.array(x), interior_iterations(problem) if glp is glprs else 0)

    return Session(lambda: glp.glp_interior(problem, None), answer)


def _prepare_glprs(glp: Any, model: Model, session: _GlpSession) -> Session:
    glp.glp_term_out(glp.GLP_OFF)
    problem = glp.glp_create_prob()
    _bulk.load(problem, model)
    return session(glp, problem)


def _prepare_glpk(glp: Any, model: Model, session: _GlpSession) -> Session:
    glp.glp_term_out(glp.GLP_OFF)
    problem = glp.glp_create_prob()
    glp.glp_set_obj_dir(problem, glp.GLP_MAX if model.maximize else glp.GLP_MIN)
    types = {(0, 0): glp.GLP_FR, (1, 0): glp.GLP_LO, (0, 1): glp.GLP_UP, (1, 1): glp.GLP_DB}
    for add, set_bounds, lowers, uppers in (
        (glp.glp_add_rows, glp.glp_set_row_bnds, model.row_lower, model.row_upper),
        (glp.glp_add_cols, glp.glp_set_col_bnds, model.col_lower, model.col_upper),
    ):
        for lower, upper in zip(lowers.tolist(), uppers.tolist(), strict=True):
            code = glp.GLP_FX if lower == upper else types[lower > -np.inf, upper < np.inf]
            set_bounds(problem, add(problem, 1), code, lower, upper)
    size = len(model.row_lower) + 1
    ind, val = glp.intArray(size), glp.doubleArray(size)
    starts, rows, values = model.starts.tolist(), model.indices.tolist(), model.values.tolist()
    for j, cost in enumerate(model.cost.tolist()):
        # Item by item, because swiglpk's conversion of whole lists is unreliable.
        for k, entry in enumerate(range(starts[j], starts[j + 1]), 1):
            ind[k], val[k] = rows[entry] + 1, values[entry]
        glp.glp_set_mat_col(problem, j + 1, starts[j + 1] - starts[j], ind, val)
        glp.glp_set_obj_coef(problem, j + 1, cost)
    return session(glp, problem)


def _prepare_highs(highspy: Any, model: Model, options: dict[str, str]) -> Session:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    for option, value in options.items():
        highs.setOptionValue(option, value)
    columns = len(model.cost)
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
        np.zeros(columns, np.int32),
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
        return Answer(claims.get(highs.getModelStatus()), x, iterations)

    return Session(highs.run, answer)


@cache
def _load_clp() -> Any:
    for name in ("ClpSolver", "Clp"):
        path = ctypes.util.find_library(name)
        if path and hasattr(clp := ctypes.CDLL(path), "Clp_newModel"):
            clp.Clp_newModel.restype = ctypes.c_void_p
            clp.Clp_getColSolution.restype = ctypes.POINTER(ctypes.c_double)
            return clp
    raise ImportError("Clp's shared library is not installed")


def _prepare_clp(clp: Any, model: Model) -> Session:
    handle = ctypes.c_void_p(clp.Clp_newModel())
    clp.Clp_setLogLevel(handle, 0)
    vectors = (model.col_lower, model.col_upper, model.cost, model.row_lower, model.row_upper)
    # Clp's infinity is the greatest double, which is what nan_to_num gives.
    arrays: list[NDArray[Any]] = [
        model.starts.astype(np.intc),
        model.indices.astype(np.intc),
        model.values,
    ]
    arrays += map(np.nan_to_num, vectors)
    columns = len(model.cost)
    clp.Clp_loadProblem(handle, columns, len(model.row_lower), *(a.ctypes for a in arrays))
    clp.Clp_setOptimizationDirection(handle, ctypes.c_double(-1 if model.maximize else 1))
    claims: dict[int, Claim] = {0: "optimal", 1: "infeasible", 2: "unbounded"}

    def answer(_: object) -> Answer:
        x = np.array(clp.Clp_getColSolution(handle)[:columns])
        return Answer(claims.get(clp.Clp_status(handle)), x, clp.Clp_numberIterations(handle))

    return Session(partial(clp.Clp_initialSolve, handle), answer)


def _ours(session: Callable[..., Session] = _simplex_session, **fields: int) -> Solver:
    prepare = partial(_prepare_glprs, session=partial(session, **fields))
    return Solver(lambda: glprs, prepare, is_peer=False)


def _glpk(session: Callable[..., Session] = _simplex_session, **fields: int) -> Solver:
    prepare = partial(_prepare_glpk, session=partial(session, **fields))
    return Solver(partial(importlib.import_module, "swiglpk"), prepare)


def _highs(**options: str) -> Solver:
    prepare = partial(_prepare_highs, options=options)
    return Solver(partial(importlib.import_module, "highspy"), prepare)


SOLVERS = {
    "glprs": _ours(),
    "glprs-primal": _ours(meth=glprs.GLP_PRIMAL),
    "glprs-dual": _ours(meth=glprs.GLP_DUAL),
    "highs": _highs(),
    "clp": Solver(_load_clp, _prepare_clp),
    "glpk": _glpk(),
    "glpk-tuned": _glpk(presolve=glprs.GLP_ON),
    "glprs-ipm": _ours(_interior_session),
    "highs-ipm": _highs(solver="ipm", run_crossover="off"),
    "glpk-ipm": _glpk(_interior_session),
    "glprs-exact": _ours(_exact_session),
    "glpk-exact": _glpk(_exact_session),
}
