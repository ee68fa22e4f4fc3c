"""The one place that extends linopy's closed lists of solvers.

linopy takes a solver's name to a member of the enumeration ``SolverName``, and that member's name
to a class in its module ``solvers``. It asks only three solvers for an infeasible subset.
"""

from functools import wraps
from typing import Any

from linopy import Model, solvers


def register(name: str, solver: Any) -> None:
    """Make the class `solver` known as `name`. A linopy with other lists is left as it is."""
    # All that is changed below is looked up first.
    names, probed = solvers.SolverName, solvers._SOLVER_PROBE_ORDER
    refreshes = [solvers.available_solvers.refresh, solvers.licensed_solvers.refresh]
    theirs = Model.compute_infeasibilities
    tables = names._member_map_, names._value2member_map_, names._member_names_

    member = object.__new__(names)
    member._name_, member._value_, member.__objclass__ = solver.__name__, name, names
    type.__setattr__(names, solver.__name__, member)
    tables[0][solver.__name__] = tables[1][name] = member
    tables[2].append(solver.__name__)
    setattr(solvers, solver.__name__, solver)
    # Coming last, it does not replace the solver that linopy chooses by default.
    solvers._SOLVER_PROBE_ORDER = (*probed, name)
    for refresh in refreshes:
        refresh()

    @wraps(theirs)
    def compute_infeasibilities(model: Any) -> Any:
        is_ours = isinstance(model.solver, solver) and model.solver_model is not None
        return model.solver.infeasible_labels() if is_ours else theirs(model)

    Model.compute_infeasibilities = compute_infeasibilities
    if name not in solvers.available_solvers or type(solvers.Solver.from_name(name)) is not solver:
        raise ImportError("its lists of solvers cannot be extended")
