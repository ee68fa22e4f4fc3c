"""What --check, --iis and --feasrelax print in the place of a solve."""

from argparse import Namespace
from dataclasses import replace

from .. import _core
from .._base import bulk
from .._base.features import Features
from .._core import GlpError, glp_prob
from .._formats.calls import say
from .streams import answer


def inquire(problem: glp_prob, flags: Namespace) -> bool:
    """Print what the flags ask about the problem, and return whether that worked."""
    if flags.task == "check":
        _describe(problem)
        return True
    try:
        (_explain if flags.task == "iis" else _relax)(_without_integers(problem, flags))
    except GlpError as error:
        say(str(error))
        return False
    return True


def _without_integers(problem: glp_prob, flags: Namespace) -> glp_prob:
    """Return the problem's relaxation if --nomip is given, and otherwise the problem."""
    if not flags.relax:
        return problem
    model = bulk.export(problem)
    model.integer[:] = False
    return bulk.new_problem(replace(model, features=Features()))


def _describe(problem: glp_prob) -> None:
    vectors = bulk.vectors(problem)
    say("--- Problem Characteristics ---")
    for what, count in (
        ("rows", len(vectors.row_lower)),
        ("columns", len(vectors.cost)),
        ("non-zeros (matrix)", _core.nonzeros(problem)),
        ("non-zeros (objrow)", int((vectors.cost != 0).sum())),
    ):
        say(f"Number of {what:18} = {count:8}")


def _explain(problem: glp_prob) -> None:
    from .._explanations.routines import find_iis

    if not (subset := find_iis(problem)):
        answer("The problem is feasible, so it has no infeasible subset")
        return
    answer("Irreducible infeasible subset: these cannot all hold, but without any one they can")
    for member in subset:
        answer(f"  {member}")


def _relax(problem: glp_prob) -> None:
    from .._explanations.relaxation import feasibility_relaxation

    if (relaxation := feasibility_relaxation(problem)) is None:
        answer("The problem is infeasible whatever the bounds of its rows are")
        return
    answer(f"The least total violation of the rows is {relaxation.total:.10g}")
    for bound, amount in relaxation.violations.items():
        answer(f"  {bound} is missed by {amount:.10g}")
