"""Keeps `s + f(s)` linked when `s` is a sum, as in `stock + order - minimum([stock, 3])`.

`f` is given a variable for the sum. If the outer sum repeated the terms in place of that variable,
what propagation finds out about the one would never reach the other.
"""

from typing import Any, NamedTuple

from izcore.model.expressions import IntVar

Weights = dict[IntVar, int]


class SumArgument(NamedTuple):
    variable: IntVar
    weights: Weights
    offset: int


def sum_among(sums: dict[IntVar, Any], arguments: tuple[Any, ...]) -> SumArgument | None:
    """An argument that stands for one of the sums, each (coefficients, variables, offset)."""
    for argument in arguments:
        for part in argument if type(argument) is tuple else (argument,):
            if type(part) is IntVar and part in sums:
                coefficients, variables, offset = sums[part]
                weights = _by_variable(coefficients, variables)
                if len(weights) > 1:
                    return SumArgument(part, weights, offset)
    return None


def reuse_argument(
    functions: dict[IntVar, SumArgument], coefficients: list[int], variables: list[IntVar]
) -> int:
    """Replace, in place, the terms that one function's argument stands for.

    Returns what that adds to the constant.
    """
    # In a recurrence, the last function has the longest argument.
    known = next((functions[x] for x in reversed(variables) if x in functions), None)
    if known is None:
        return 0
    weights = _by_variable(coefficients, variables)
    first, first_weight = next(iter(known.weights.items()))
    ratio = weights.get(first, 0) // first_weight
    if not ratio or any(weights.pop(x, 0) != ratio * each for x, each in known.weights.items()):
        return 0
    weights[known.variable] = weights.get(known.variable, 0) + ratio
    variables[:], coefficients[:] = list(weights), list(weights.values())
    return -ratio * known.offset


def _by_variable(coefficients: list[int], variables: list[IntVar]) -> Weights:
    weights: Weights = {}
    for coefficient, variable in zip(coefficients, variables, strict=True):
        weights[variable] = weights.get(variable, 0) + coefficient
    return {variable: weight for variable, weight in weights.items() if weight}
