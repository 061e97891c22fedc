"""The values of all variables at one moment."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, overload

import cython
from cython import bint, cast
from cython.cimports.izcore.engine.arrays import IntArray, filled
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.types import i32, i64, variable_of
from cython.cimports.izcore.model.expressions import (
    Comparison,
    Expr,
    Function,
    IntVar,
    Junction,
    Literal,
    Sum,
    as_operand,
)

from izcore.arguments import is_unordered, refuse_misreading, warn
from izcore.errors import UsageError
from izcore.search.ops import Op

if TYPE_CHECKING:
    import izcore

    _Key = TypeVar("_Key")

_LEFT_FREE = cython.declare(i64, -2)  # in place of a serial


class Solution:
    """`solution[x]` is the value of a variable or an expression; of a sequence, a list.

    `objective` is the objective's value, or None. It stays valid whatever the solver does next.
    """

    if TYPE_CHECKING:  # for users' type checkers, which read no .pxd file
        objective: int | None

    def __init__(self) -> None:
        raise TypeError("a Solution is made by a search")

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, key: izcore.Expr | int) -> int: ...
        @overload
        def __getitem__(  # type: ignore[overload-overlap]
            self, key: Mapping[_Key, izcore.Expr | int]
        ) -> dict[_Key, int]: ...
        @overload
        def __getitem__(self, key: Iterable[izcore.Expr | int]) -> list[int]: ...
        @overload
        def __getitem__(self, key: Iterable[Iterable[izcore.Expr | int]]) -> list[list[int]]: ...
        @overload
        def __getitem__(self, key: object) -> Any: ...

    def __getitem__(self, key: Any) -> Any:
        if type(key) is IntVar:
            return _value(self, key)
        return _evaluate(self, key, {}, 0)

    def __iter__(self) -> Any:
        raise TypeError("index a solution by variables: solution[x] or solution[xs]")

    def __repr__(self) -> str:
        shown = self.shown or ()
        parts = [f"{variable.name}={_shown(self, variable)}" for variable in shown[:12]]
        parts += ["..."] * (len(shown) > 12)
        parts += [] if self.objective is None else [f"objective={self.objective}"]
        return f"Solution({', '.join(parts)})"


@cython.cfunc
def _shown(solution: Solution, variable: IntVar) -> object:
    is_free: bint = solution.serials.at[variable_of(variable.view.side)] == _LEFT_FREE
    return "?" if is_free else _value(solution, variable)


def take_snapshot(store: Store, shown: object, previous: Solution) -> Solution:
    solution: Solution = Solution.__new__(Solution)
    solution.values = IntArray.__new__(IntArray)
    solution.values.reserve(store.count)
    solution.values.size = store.count
    i: i32
    for i in range(store.count):
        solution.values.at[i] = store.lower[2 * i]
    # Variables come and go as on a stack, so the newest one vouches for the others.
    newest: i32 = store.count - 1
    if (
        previous is not None
        and previous.serials.size == store.count
        and previous.serials.at[newest] == store.variables[newest].serial
    ):
        solution.serials = previous.serials
    else:
        solution.serials = filled(store.count, 0)
        for i in range(store.count):
            solution.serials.at[i] = store.variables[i].serial
    solution.identity = store.identity
    solution.shown = shown
    return solution


def forget_free_variables(solution: Solution, store: Store) -> None:
    """For a search that does not complete its solutions."""
    solution.serials = filled(store.count, _LEFT_FREE)
    i: i32
    for i in range(store.count):
        if store.lower[2 * i] == -store.lower[2 * i + 1]:
            solution.serials.at[i] = store.variables[i].serial


@cython.cfunc
def _value(solution: Solution, term: Expr) -> i64:
    variable: i32 = variable_of(term.view.side)
    if term.store is None or term.store.identity is not solution.identity:
        raise UsageError(f"{term!r} belongs to another solver")
    if variable >= solution.values.size or solution.serials.at[variable] != term.serial:
        if variable < solution.values.size and solution.serials.at[variable] == _LEFT_FREE:
            raise UsageError(f"{term!r} was left free in this solution, as complete=False allows")
        raise UsageError(f"{term!r} did not exist when this solution was found")
    value: i64 = solution.values.at[variable]
    return (-value if term.view.side & 1 else value) * term.view.scale + term.view.offset


@cython.cfunc
def _evaluate(solution: Solution, key: Any, known: dict[Any, Any], depth: i32) -> Any:
    if isinstance(key, IntVar):
        return _value(solution, key)
    if isinstance(key, Expr):
        if key not in known:
            known[key] = _compute(solution, key, known)
        return known[key]
    if depth > 100:
        raise RecursionError("sequences are nested over 100 deep")
    if not isinstance(key, list | tuple):
        if isinstance(key, Mapping):
            return {name: _evaluate(solution, part, known, depth + 1) for name, part in key.items()}
        if isinstance(key, str) or not isinstance(key, Iterable):
            number = as_operand(key)
            if number is None:
                raise TypeError(f"a solution is indexed by variables, not by {key!r}")
            return number
        refuse_misreading(key, "the index of a solution")
        if is_unordered(key):
            warn("a solution was indexed by a set, so its values come in no particular order")
    return [_evaluate(solution, part, known, depth + 1) for part in key]


@cython.cfunc
def _compute(solution: Solution, expression: Expr, known: dict[Any, Any]) -> Any:
    if isinstance(expression, Literal):
        value: i64 = _value(solution, expression)
        signed = -value if expression.view.side & 1 else value
        return int(expression.op.holds(signed, expression.value))
    if isinstance(expression, Sum):
        total: Sum = expression
        values = _evaluate(solution, total.terms[: total.length], known, 0)
        coefficients = total.scaled_coefficients()
        return total.offset + sum([coefficients[i] * values[i] for i in range(total.length)])
    if isinstance(expression, Comparison):
        comparison: Comparison = expression
        sides = _evaluate(solution, (comparison.left, comparison.right), known, 0)
        return int(Op(comparison.op).holds(*sides))
    if isinstance(expression, Junction):
        junction: Junction = expression
        truths = _evaluate(solution, junction.operands[: junction.length], known, 0)
        return int((all(truths) if junction.is_conjunction else any(truths)) != junction.is_negated)
    if not isinstance(expression, Function):
        raise TypeError("this expression is empty")
    function: Function = cast(Function, expression)
    return function.compute(*_evaluate(solution, function.arguments, known, 0))
