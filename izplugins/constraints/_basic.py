"""Arithmetic, logic and indexing."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any, SupportsIndex

from izcore import Constraint, Expr, Function, IntVar, Op

Operand = Expr | SupportsIndex
Condition = Expr | bool


def linear(
    coefficients: Iterable[SupportsIndex], xs: Iterable[Operand], op: Op, bound: SupportsIndex
) -> Constraint:
    """The weighted sum compares so with the bound, without building an expression."""
    return Constraint("linear", tuple(coefficients), tuple(xs), op, bound)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return reduce(or_, conditions, False)


def all_of(conditions: Iterable[Condition]) -> Condition:
    return reduce(and_, conditions, True)


def implies(condition: Condition, consequence: Condition) -> Condition:
    return (~condition if isinstance(condition, Expr) else not condition) | consequence


def xor(conditions: Iterable[Condition]) -> Constraint:
    """An odd number of the conditions hold."""
    return Constraint("xor", tuple(conditions))


def member(x: Operand, values: Iterable[Any], *, truth: Condition = True) -> Constraint:
    """x is among the values (integers or ranges) exactly when `truth` holds."""
    listed = values if isinstance(values, range) else tuple(values)
    if truth is True:
        return Constraint("member", x, listed)
    return Constraint("member_reif", x, listed, truth)


def maximum(xs: Iterable[Operand]) -> Expr:
    return Function(
        "maximum",
        (_not_empty(xs, "maximum"),),
        lambda items: (max(x.min for x in items), max(x.max for x in items)),
        max,
    )


def minimum(xs: Iterable[Operand]) -> Expr:
    return Function(
        "minimum",
        (_not_empty(xs, "minimum"),),
        lambda items: (min(x.min for x in items), min(x.max for x in items)),
        min,
    )


def element(items: Iterable[Operand], index: Operand) -> Expr:
    """items[index], which keeps the index from 0 to len(items) - 1."""
    listed = _not_empty(items, "element")
    kind = "var_element" if any(isinstance(item, Expr) for item in listed) else "element"
    return Function(kind, (index, listed), _element_bounds, lambda at, values: values[at])


def trunc_div(x: Operand, y: Operand) -> Expr:
    """x / y rounded toward zero, as in C and MiniZinc. It keeps y from 0."""
    return Function("div", (x, y), _dividend_bounds, _truncated)


def trunc_mod(x: Operand, y: Operand) -> Expr:
    """The remainder of `trunc_div`, which has the sign of x."""
    return Function("mod", (x, y), _dividend_bounds, lambda a, b: a - b * _truncated(a, b))


def power(x: Operand, exponent: Operand) -> Expr:
    """x ** exponent; for a negative exponent, rounded toward zero."""
    return Function(
        "pow", (x, exponent), _power_bounds, lambda a, b: a ** abs(b) if b >= 0 or a * a == 1 else 0
    )


def _not_empty(xs: Iterable[Operand], name: str) -> tuple[Operand, ...]:
    listed = tuple(xs)
    if not listed:
        raise ValueError(f"{name} needs at least one item")
    return listed


def _element_bounds(index: IntVar, items: Sequence[IntVar | int]) -> tuple[int, int]:
    return (
        min(item if isinstance(item, int) else item.min for item in items),
        max(item if isinstance(item, int) else item.max for item in items),
    )


def _truncated(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def _dividend_bounds(x: IntVar, y: IntVar) -> tuple[int, int]:
    reach = max(-x.min, x.max)
    return -reach, reach


def _power_bounds(x: IntVar, exponent: IntVar) -> tuple[int, int]:
    reach = max(-x.min, x.max, 1) ** min(max(exponent.max, 0), 64)
    return -reach if x.min < 0 else 0, reach
