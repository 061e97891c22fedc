"""Plugins that the kit runs beside the one that it examines."""

from collections.abc import Generator, Iterator

import izcore
from izcore import Branching, Expr, Search, Variables
from izcore.testing.faults import Fault


class BranchingWatcher:
    """Notes what the branchers claim. A Branching with no alternative is never notified."""

    def __init__(self) -> None:
        self.claims: set[bool] = set()

    @izcore.hookimpl(wrapper=True)
    def iz_branch(self) -> Generator[None, object, object]:
        decision = yield
        if isinstance(decision, Branching):
            self.claims.add(decision.exhaustive)
        return decision


class LazyValues:
    """Gives the last variable's values from a generator, below which no node can be resumed."""

    @izcore.hookimpl
    def iz_branch(self, variables: Variables) -> Branching | None:
        free = [x for x in variables if not x.is_fixed]
        if len(free) != 1:
            return None
        values: Iterator[Expr] = (free[0] == value for value in list(free[0]))
        return Branching(values, exhaustive=True)


class NeighbourhoodFirst:
    """After each solution, it starts again: in a neighbourhood of it, and then everywhere."""

    def __init__(self, neighbourhood: object) -> None:
        self.neighbourhood = neighbourhood

    @izcore.hookimpl
    def iz_setup(self, search: Search) -> None:
        self.bound = search.bind(neighbourhood=self.neighbourhood)
        self.is_due = False

    @izcore.hookimpl
    def iz_solution(self, search: Search) -> None:
        self.is_due = True
        search.restart()

    @izcore.hookimpl
    def iz_branch(self, search: Search) -> Branching | None:
        if not self.is_due:
            return None
        self.is_due = False
        asked = [self._conditions(size, search) for size in (0.0, 0.3, 0.7, 1.0)]
        return Branching([asked[search.solutions % len(asked)], []], exhaustive=True)

    def _conditions(self, size: float, search: Search) -> list[object]:
        conditions: list[object] = self.bound.neighbourhood(size) or []
        for condition in conditions:
            if isinstance(condition, Expr) and search.best and not search.best[condition]:
                raise Fault(
                    "excludes the best solution",
                    f"at size {size}, {condition!r} is false in {search.best!r}",
                )
        return conditions
