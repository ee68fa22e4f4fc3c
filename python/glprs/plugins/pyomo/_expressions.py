"""A constraint or an objective of Pyomo's as numbers, with all that those numbers rest on."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pyomo.common.numeric_types import native_types
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core.expr import MonomialTermExpression, value
from pyomo.repn import generate_standard_repn

from .._shared.building import Bounds, bounds


class Linear(NamedTuple):
    """A linear expression.

    Attributes:
        variables: All that occur in it, by their `id`, even if their terms have vanished.
        inputs: The components whose `state` has gone into the numbers.
        terms: The variables that have a coefficient.
    """

    variables: dict[int, Any]
    inputs: list[Any]
    terms: Sequence[Any]
    coefficients: Sequence[float]
    constant: float


def state(component: Any) -> Any:
    """Return what an expression takes from a parameter, a fixed variable or a named expression."""
    if component.is_named_expression_type():
        return component.expr
    return None if component.is_variable_type() and not component.fixed else component.value


def has_changed(component: Any, old: Any) -> bool:
    """Return whether the `state` of `component` is no longer `old`."""
    new = state(component)
    # Comparing two expressions would make a third.
    return new is not old and (component.is_named_expression_type() or bool(new != old))


def _leaves(roots: Iterable[Any]) -> tuple[dict[int, Any], list[Any]]:
    """Return the variables in some expressions, and the parameters and named expressions."""
    variables, inputs, pending = {}, {}, [roots]
    while pending:
        for node in pending.pop():
            kind = node.__class__
            if kind is MonomialTermExpression:
                node, variable = node.args
                variables[id(variable)] = variable
                kind = node.__class__
            if kind in native_types:
                continue
            if node.is_variable_type():
                variables[id(node)] = node
            elif node.is_named_expression_type():
                if id(node) not in inputs:
                    inputs[id(node)] = node
                    pending.append((node.expr,))
            elif node.is_expression_type():
                pending.append(node.args)
            elif node.is_parameter_type():
                inputs[id(node)] = node
    return variables, list(inputs.values())


def linear(owner: Any, expression: Any) -> Linear:
    """Return `expression` of the component `owner`, or refuse it if it is not linear.

    A fixed variable stays a term wherever that is linear, so that it has its reduced cost, and
    fixing it elsewhere or freeing it is only a change of bounds.
    """
    variables, inputs = _leaves((expression,))
    fixed = [it for it in variables.values() if it.fixed]
    try:
        for variable in fixed:
            variable.fixed = False
        form = generate_standard_repn(expression, quadratic=False)
    finally:
        for variable in fixed:
            variable.fixed = True
    if form.nonlinear_expr is not None and fixed:
        form, inputs = generate_standard_repn(expression, quadratic=False), inputs + fixed
    if form.nonlinear_expr is not None:
        raise IncompatibleModelError(f"glprs solves only linear models, and {owner.name} is not")
    return Linear(variables, inputs, form.linear_vars, form.linear_coefs, value(form.constant))


def row(constraint: Any) -> tuple[Linear, Bounds]:
    """Return the body of `constraint`, and the bounds of its terms."""
    low, body, high = constraint.to_bounded_expression()
    form = linear(constraint, body)
    if low.__class__ not in native_types or high.__class__ not in native_types:
        fixed, inputs = _leaves((low, high))
        form.inputs.extend([*inputs, *fixed.values()])
        low, high = (None if it is None else value(it) for it in (low, high))
    lower, upper = bounds(low, high)
    return form, (lower - form.constant, upper - form.constant)


def domain(variable: Any) -> tuple[float, float, bool]:
    """Return the bounds of a variable's column, and whether that is integer."""
    if variable.fixed:
        if variable.value is None:
            raise ValueError(f"the variable {variable.name} is fixed, but has no value")
        # A model whose integer variables are all fixed is an LP, and has duals.
        return variable.value, variable.value, False
    is_continuous = variable.is_continuous()
    if not (is_continuous or variable.is_integer()):
        message = f"glprs takes only real and integer variables, and {variable.name} is neither"
        raise IncompatibleModelError(message)
    return *bounds(*variable.bounds), not is_continuous
