"""A problem that is kept equal to a model of Pyomo's, by sending it only what has changed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pyomo.common.numeric_types import native_types
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core.base import maximize

from ..._arrays.edits import del_cols, del_rows, set_coefficients, set_cols, set_rows
from ..._core import glp_prob
from .._shared.building import Bounds, Rows, add_empty_cols, ordered_set, replace_sets, set_aim
from ._expressions import Linear, domain, has_changed, linear, row, state

_NOTHING = Linear({}, [], (), (), 0.0)
# It stands for the objective in a set of constraints, as an objective has no hash.
_OBJECTIVE = "objective"


class _Sent(NamedTuple):
    """What has been sent for a constraint or the objective, and from which `source`."""

    source: Any
    form: Linear
    sides: Bounds | None = None


class Mirror:
    """A variable has a column for as long as a constraint, a set or the objective has it.

    Attributes:
        problem: The problem.
        variables: The variable of each column.
        cols: The column of each variable, by its `id`.
        rows: The row of each constraint, in the order of the rows.
        sets: The members and their weights of each special ordered set, in the problem's order.
        objective: The objective, or None.
    """

    def __init__(self) -> None:
        self.problem = glp_prob()
        self.variables: list[Any] = []
        self.cols: dict[int, int] = {}
        self.rows: dict[Any, int] = {}
        self.sets: dict[Any, tuple[int, list[tuple[int, float]]]] = {}
        self.objective: Any = None
        self._domains: list[tuple[float, float, bool]] = []
        self._sent: dict[Any, _Sent] = {}
        self._aim, self._sense = _Sent(None, _NOTHING), None
        self._uses = Counter[int]()
        # Each input by its `id`, with its state and the components whose numbers rest on it.
        self._inputs: dict[int, tuple[Any, Any, set[Any]]] = {}
        # Those whose input has changed, until they are sent again.
        self._outdated: set[Any] = set()
        self._may_have_unused = False

    def add_constraints(self, constraints: Iterable[Any]) -> None:
        """Append a row for each of `constraints`."""
        rows, new = Rows(), list[Any]()
        for constraint in constraints:
            if constraint in self.rows:
                raise ValueError(f"the constraint {constraint.name} has been added before")
            form, sides = row(constraint)
            self._hold(constraint, form, new)
            self._sent[constraint] = _Sent(constraint.expr, form, sides)
            self.rows[constraint] = len(self.rows)
            rows.add(self._cols_of(form.terms), form.coefficients, sides)
        self._add_cols(new)
        rows.append_to(self.problem)

    def remove_constraints(self, constraints: Sequence[Any]) -> None:
        """Delete the rows of `constraints`."""
        if not constraints:
            return
        for constraint in constraints:
            if constraint not in self._sent:
                raise ValueError(f"the constraint {constraint.name} has not been added")
            self._release(constraint, self._sent.pop(constraint).form)
        del_rows(self.problem, [self.rows.pop(it) for it in constraints])
        self.rows = {it: i for i, it in enumerate(self.rows)}

    def set_objective(self, objective: Any) -> None:
        """Replace the objective, or with None remove it."""
        source = None if objective is None else objective.expr
        old, form = self._aim.form, _NOTHING if source is None else linear(objective, source)
        new: list[Any] = []
        self._release(_OBJECTIVE, old)
        self._hold(_OBJECTIVE, form, new)
        self._add_cols(new)
        if costs := self._difference(old, form):
            set_cols(self.problem, list(costs), cost=list(costs.values()))
        self.objective, self._aim = objective, _Sent(source, form)
        self._sense = None if objective is None else objective.sense
        set_aim(self.problem, self._sense == maximize, form.constant)

    def set_sets(self, constraints: Sequence[Any]) -> None:
        """Make these all the special ordered sets."""
        members = {it: list(it.get_items()) for it in constraints}
        sets = {it: (it.level, [(id(v), float(w)) for v, w in members[it]]) for it in members}
        if list(sets.items()) == list(self.sets.items()):
            return
        new: list[Any] = []
        for constraint, (level, _) in sets.items():
            if level not in (1, 2):
                message = f"glprs has sets of the types 1 and 2, and {constraint.name} has {level}"
                raise IncompatibleModelError(message)
            self._use({id(it): it for it, _ in members[constraint]}, new)
        for _, pairs in self.sets.values():
            self._uses.subtract({key for key, _ in pairs})
        self._add_cols(new)
        self.sets, self._may_have_unused = sets, True
        ordered = [
            ordered_set(level, ((self.cols[key], weight) for key, weight in pairs))
            for level, pairs in sets.values()
        ]
        replace_sets(self.problem, ordered)

    def update_variables(self, variables: Iterable[Any]) -> None:
        """Send the bounds and the kinds of `variables`, where those have changed."""
        changed = {}
        for variable in variables:
            j = self.cols.get(id(variable))
            if j is not None and (new := domain(variable)) != self._domains[j]:
                changed[j] = self._domains[j] = new
        if changed:
            lower, upper, integer = zip(*changed.values(), strict=True)
            set_cols(self.problem, list(changed), lower=lower, upper=upper, integer=integer)

    def with_mutable_bounds(self) -> list[Any]:
        """Return the variables whose bounds are expressions."""
        return [it for it in self.variables if not {type(it.lower), type(it.upper)} <= native_types]

    def check_inputs(self, parameters: bool, fixed: bool, named: bool) -> None:
        """Note what rests on the changed inputs of the kinds that are chosen."""
        for key, (component, old, owners) in self._inputs.items():
            is_named, is_fixed = component.is_named_expression_type(), component.is_variable_type()
            is_chosen = named if is_named else fixed if is_fixed else parameters
            if is_chosen and has_changed(component, old):
                self._outdated |= owners
                self._inputs[key] = component, state(component), owners

    def check_constraints(self) -> None:
        """Note the constraints that have been given another expression."""
        self._outdated.update(it for it, sent in self._sent.items() if it.expr is not sent.source)

    def check_objective(self) -> None:
        """Note if the objective has been given another expression or sense."""
        it = self.objective
        if it is not None and (it.expr is not self._aim.source or it.sense != self._sense):
            self._outdated.add(_OBJECTIVE)

    def send_outdated(self) -> None:
        """Send what the checks have noted. A row keeps its place and its status in the basis."""
        outdated, self._outdated = self._outdated, set()
        if _OBJECTIVE in outdated:
            self.set_objective(self.objective)
        new, entries, sides = list[Any](), list[tuple[int, int, float]](), dict[int, Bounds]()
        # The order of a set would vary from run to run, and with it that of new columns.
        for constraint in sorted(outdated & self.rows.keys(), key=self.rows.__getitem__):
            i, old = self.rows[constraint], self._sent[constraint]
            self._sent[constraint] = sent = _Sent(constraint.expr, *row(constraint))
            self._release(constraint, old.form)
            self._hold(constraint, sent.form, new)
            entries += [(i, j, it) for j, it in self._difference(old.form, sent.form).items()]
            if sent.sides is not None and sent.sides != old.sides:
                sides[i] = sent.sides
        self._add_cols(new)
        if entries:
            set_coefficients(self.problem, *zip(*entries, strict=True))
        if sides:
            lower, upper = zip(*sides.values(), strict=True)
            set_rows(self.problem, list(sides), lower=lower, upper=upper)

    def remove_unused(self) -> None:
        """Delete the columns of the variables that nothing has any longer."""
        if not self._may_have_unused:
            return
        self._may_have_unused = False
        if unused := [key for key, count in self._uses.items() if not count]:
            del_cols(self.problem, [self.cols.pop(key) for key in unused])
            for key in unused:
                del self._uses[key]
            self.variables = [self.variables[j] for j in self.cols.values()]
            self._domains = [self._domains[j] for j in self.cols.values()]
            self.cols = {key: j for j, key in enumerate(self.cols)}

    def _cols_of(self, variables: Iterable[Any]) -> Iterable[int]:
        return map(self.cols.__getitem__, map(id, variables))

    def _difference(self, old: Linear, new: Linear) -> dict[int, float]:
        """Return the coefficients, by column, that turn `old` into `new`."""
        before = dict(zip(self._cols_of(old.terms), old.coefficients, strict=True))
        after = dict(zip(self._cols_of(new.terms), new.coefficients, strict=True))
        vanished = {j: 0.0 for j in before if j not in after}
        return vanished | {j: it for j, it in after.items() if before.get(j) != it}

    def _use(self, variables: dict[int, Any], new: list[Any]) -> None:
        """Count a use of `variables`. Those that get their number here are added to `new`."""
        self._uses.update(variables.keys())
        if len(self._uses) > len(self.cols):
            for key, variable in variables.items():
                if key not in self.cols:
                    self.cols[key] = len(self.cols)
                    new.append(variable)

    def _add_cols(self, new: list[Any]) -> None:
        if new:
            domains = [domain(it) for it in new]
            lower, upper, integer = zip(*domains, strict=True)
            add_empty_cols(self.problem, [0.0] * len(new), lower, upper, integer)
            self.variables += new
            self._domains += domains

    def _hold(self, owner: Any, form: Linear, new: list[Any]) -> None:
        self._use(form.variables, new)
        for component in form.inputs:
            if (known := self._inputs.get(id(component))) is None:
                self._inputs[id(component)] = component, state(component), {owner}
                continue
            _, old, owners = known
            if has_changed(component, old):
                # The other owners have been sent with the old state.
                self._outdated |= owners
                self._inputs[id(component)] = component, state(component), owners
            owners.add(owner)

    def _release(self, owner: Any, form: Linear) -> None:
        self._uses.subtract(form.variables.keys())
        self._may_have_unused |= bool(form.variables)
        self._outdated.discard(owner)
        for key in set(map(id, form.inputs)):
            (owners := self._inputs[key][2]).remove(owner)
            if not owners:
                del self._inputs[key]
