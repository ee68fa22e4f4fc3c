"""The command's run of a MathProg model, before and after the solve."""

from argparse import Namespace

from .._base import polling
from .._base.constants import GLP_FEAS, GLP_OPT
from .._core import glp_prob
from .._formats.calls import FAILURE, SUCCESS, say
from .._mathprog import routines
from .signals import Signals
from .solutions import Kind


class ModelRun:
    """Each step returns a routine's code. Without a model, nothing follows the solve."""

    def __init__(self, flags: Namespace, signals: Signals) -> None:
        self._flags, self._signals, self._has_answered = flags, signals, False
        self._tran: routines.glp_tran | None = None

    def generate(self, problem: glp_prob) -> int:
        """Read the model and its data, and put what it generates into `problem`."""
        flags, tran = self._flags, routines.glp_mpl_alloc_wksp()
        if flags.seed is not None:
            routines.glp_mpl_init_rand(tran, flags.seed)
        if (
            routines.glp_mpl_read_model(tran, flags.file, bool(flags.data))
            or any(routines.glp_mpl_read_data(tran, path) for path in flags.data)
            or routines.glp_mpl_generate(tran, flags.display)
        ):
            return FAILURE
        routines.glp_mpl_build_prob(tran, problem)
        self._tran = tran
        return SUCCESS

    def postsolve(self, problem: glp_prob, kind: Kind) -> int:
        """Execute the statements after ``solve``, if there is a solution of this `kind`."""
        if self._tran is None:
            return SUCCESS
        if kind.status(problem) not in (GLP_OPT, GLP_FEAS):
            say("Without a solution, no statement after solve is executed")
            return SUCCESS
        with polling.checking(self._answer_signal):
            return routines.glp_mpl_postsolve(self._tran, problem, kind.code)

    def _answer_signal(self) -> None:
        """These statements write the solution, so a first signal does not end them."""
        if self._signals.first is not None and not self._has_answered:
            self._has_answered = True
            say("Warning: the statements after solve go on; a second signal stops them")
