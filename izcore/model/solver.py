"""The solver: a model, and searches over it."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex, TypedDict, Unpack

from izcore.errors import UsageError
from izcore.model.arithmetic import ranges_of
from izcore.model.running import Run, Solutions
from izcore.model.state import State
from izcore.registry import Registry

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from threading import Event

    from izcore.model.expressions import Expr, IntVar, Literal
    from izcore.model.lowering import Constraint
    from izcore.model.results import Result
    from izcore.model.solution import Solution


class SearchOptions(TypedDict, total=False):
    """The keywords of `solve`, `solutions`, `minimize` and `maximize`.

    A strategy is a name such as "luby:scale=100", a plugin instance, a function, or a list
    of these. With `choose` or `select`, the search is exactly that tree. With neither, it is
    the chooser named "default".
    """

    choose: object
    select: object  # one for all, or a mapping by variable
    restart: object
    nogoods: object  # a NoGoodSet, True for one of the search's own, or nogood filters
    learn: object
    observers: object
    hint: Mapping[Any, int] | Solution | None  # values to try first
    fail_limit: int | None
    time_limit: float | None  # seconds
    stop: Event | None
    seed: int | None
    check: bool  # test each solution against every constraint's own definition
    keep: bool  # leave the solution in the domains
    complete: bool  # False: a solution is wherever the choosers have nothing left
    workers: int | None
    executor: Executor | None
    portfolio: Sequence[str | Mapping[str, object]] | None  # strategies that run side by side


class Solver:
    """Variables, constraints and searches. One thread uses it at a time; any may `cancel`."""

    def __init__(self, registry: Registry | None = None) -> None:
        self.registry = Registry() if registry is None else registry
        self._state = State(self.registry)

    def int_var(
        self,
        lo: SupportsIndex | None = None,
        hi: SupportsIndex | None = None,
        name: str | None = None,
        *,
        values: Iterable[Any] | None = None,
    ) -> IntVar:
        """A variable from `lo` to `hi` inclusive, or over `values`: integers or ranges."""
        if values is None and lo is not None and hi is not None:
            return self._state.int_var(lo, hi, name)
        if values is None or lo is not None or hi is not None:
            raise TypeError("int_var takes either lo and hi, or values")
        return self._state.sparse_var(ranges_of(values), name)

    def bool_var(self, name: str | None = None) -> IntVar:
        return self._state.int_var(0, 1, name)

    def int_vars(
        self,
        count: SupportsIndex,
        lo: SupportsIndex | None = None,
        hi: SupportsIndex | None = None,
        name: str | None = None,
        *,
        values: Iterable[Any] | None = None,
    ) -> list[IntVar]:
        """A list of variables, named name[0], name[1] and so on."""
        if operator.index(count) < 0:
            raise ValueError(f"cannot make {count} variables")
        ranges = None if values is None else ranges_of(values)
        return [self.int_var(lo, hi, name and f"{name}[{i}]", values=ranges) for i in range(count)]

    def bool_vars(self, count: SupportsIndex, name: str | None = None) -> list[IntVar]:
        return self.int_vars(count, 0, 1, name)

    def owns(self, variable: IntVar) -> bool:
        """Whether the variable is this solver's."""
        return self._state.owns(variable)

    def as_variable(self, expression: Expr | SupportsIndex) -> IntVar:
        """A variable that equals the expression."""
        return self._state.as_variable(expression)

    def as_literal(self, condition: Expr | bool) -> Literal:
        """The condition in the form `variable op value`, on a new 0/1 variable if need be."""
        literal: Literal = self._state.as_literal(condition)
        return literal

    def add(
        self,
        *constraints: Constraint | Expr | bool | Iterable[Any],
        time_limit: float | None = None,
    ) -> bool:
        """Post and propagate, and return whether the model is still consistent.

        If it raises, nothing is posted. A failed model stays failed until its context is restored.
        """
        return self._state.add(constraints, time_limit)

    @property
    def is_consistent(self) -> bool:
        return self._state.is_consistent

    @property
    def variables(self) -> list[IntVar]:
        """Those made by `int_var` and its kin, in order."""
        return self._state.variables()

    @property
    def constraints(self) -> list[Constraint]:
        """What was posted, with expressions broken into the constraints of plugins."""
        return self._state.constraints()

    @contextmanager
    def context(self) -> Iterator[Solver]:
        """Undo, on leaving, every variable, constraint and narrowing made inside."""
        label = self.save_context()
        try:
            yield self
        finally:
            self.restore_context(label)

    def save_context(self) -> int:
        """Open a context, and return its label: how many were open before it."""
        return self._state.save()

    def restore_context(self, label: int) -> None:
        """Undo that context and all later ones."""
        self._state.restore(label, False)

    def forget_context(self, label: int) -> None:
        """Close that context and all later ones, keeping what was done in them."""
        self._state.restore(label, True)

    def solve(
        self, variables: Iterable[Any] | None = None, **options: Unpack[SearchOptions]
    ) -> Result:
        """Find one solution, branching first on `variables` (default: all)."""
        return self._search(variables, None, 0, options)

    def minimize(
        self,
        objective: Expr | SupportsIndex,
        variables: Iterable[Any] | None = None,
        **options: Unpack[SearchOptions],
    ) -> Result:
        return self._search(variables, objective, 1, options)

    def maximize(
        self,
        objective: Expr | SupportsIndex,
        variables: Iterable[Any] | None = None,
        **options: Unpack[SearchOptions],
    ) -> Result:
        return self._search(variables, objective, -1, options)

    def solutions(
        self, variables: Iterable[Any] | None = None, **options: Unpack[SearchOptions]
    ) -> Solutions:
        """Yield, lazily and once each, the assignments of `variables` that have a solution."""
        if options.get("keep"):
            raise UsageError("solutions() cannot keep a solution: it restores the solver")
        if _is_parallel(options):
            found: Solutions = self._runner().solutions(self, variables, options)
            return found
        return Solutions(Run(self, self._state, variables, None, 0, dict(options)))

    def cancel(self) -> None:
        """Stop the running search, or `add`, from any thread. With none, it does nothing."""
        self._state.cancel()

    def _search(self, variables: object, objective: object, sense: int, options: Any) -> Result:
        if _is_parallel(options):
            result: Result = self._runner().search(self, variables, objective, sense, options)
            return result
        return Run(self, self._state, variables, objective, sense, options).complete()

    def _runner(self) -> Any:
        return self.registry.create("runner", "parallel")

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled: build the model again")

    def __repr__(self) -> str:
        state = "" if self.is_consistent else ", failed"
        return (
            f"<Solver: {len(self.variables)} variables, {len(self.constraints)} constraints{state}>"
        )


def _is_parallel(options: SearchOptions) -> bool:
    is_elsewhere = options.get("executor") is not None or bool(options.get("portfolio"))
    return is_elsewhere or options.get("workers") not in (None, 1)
