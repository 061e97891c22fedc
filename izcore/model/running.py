"""One call of solve, solutions, minimize or maximize, from taking the solver to giving it back."""

from collections.abc import Iterator, Mapping
from operator import index as as_integer
from time import perf_counter
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

import cython
from cython import bint, cast
from cython.cimports.izcore.engine.types import INFINITE, i32, minus
from cython.cimports.izcore.model.expressions import Expr, IntVar
from cython.cimports.izcore.model.solution import Solution, take_snapshot
from cython.cimports.izcore.model.state import State
from cython.cimports.izcore.search.loop import Loop
from cython.cimports.izcore.search.nogoods import NoGoodSet
from cython.cimports.izcore.search.vocabulary import Variables

from izcore.errors import InterruptedAddError, UsageError
from izcore.model.checking import check_solution
from izcore.model.results import Result, Statistics, Status
from izcore.model.solution import forget_free_variables
from izcore.search.nogoods import enter_search

if TYPE_CHECKING:  # users' type checkers cannot follow a cimport
    import izcore

_SATISFIED = cython.declare(object, Status.SATISFIED)


@cython.final
@cython.cclass
class Run:
    solver: Any
    state: State
    loop: Loop
    given: Any
    objective: object
    sense: i32  # 1 to minimise, -1 to maximise
    options: dict[str, Any]
    checks: bint
    is_enumerating: bint
    is_open: bint
    is_closed: bint
    was_abandoned: bint
    base_level: i32
    context: list[Any]
    started: cython.double
    stats: object

    def __cinit__(
        self,
        solver: object,
        state: State,
        variables: Any,
        objective: object,
        sense: i32,
        options: dict[str, Any],
    ) -> None:
        for keyword in options:
            if keyword not in _KEYWORDS:
                raise TypeError(f"a search takes no keyword {keyword!r}")
        self.solver = solver
        self.state = state
        self.context = state.watch_context()
        self.given = None if variables is None else _flattened(variables, 0)
        self.objective = objective
        self.sense = sense
        self.options = options
        self.checks = bool(options.get("check"))

    def complete(self) -> Result:
        """Search to the first solution, or when optimising to the last."""
        keep: bint = bool(self.options.get("keep"))
        try:
            self.open()
            while self.loop.root_level and self.loop.advance() and self.sense:
                pass
        except BaseException:
            keep = False
            raise
        finally:
            self.close(keep and not self.sense)
        if keep and self.sense and self.loop.best is not None:
            self.state.assign(self.loop.best)
        return self.result()

    @cython.cfunc
    def open(self) -> None:
        state: State = self.state
        options = self.options
        if self.context[0] < 0:
            raise UsageError("the context of this solutions() iterator has been restored")
        state.occupy("searching")
        self.is_open = True
        self.started = perf_counter()
        self.base_level = state.store.level
        loop: Loop = Loop.__new__(Loop)
        self.loop = loop
        loop.store = state.store
        state.set_limits(options.get("time_limit"), options.get("stop"))
        keywords, nogoods = _strategy(self)
        try:
            given = _prepare_model(self)
        except InterruptedAddError:
            return
        loop.solver = self.solver
        loop.variables = loop.reach = Variables(state.store, given)
        loop.enumerating = self.is_enumerating
        loop.completes = bool(options.get("complete", True))
        loop.snapshot = self.snapshot
        limit = options.get("fail_limit")
        loop.fail_limit = -1 if limit is None else min(max(as_integer(limit), -1), INFINITE >> 1)
        seed = options.get("seed")
        loop.seed = 0 if seed is None else as_integer(seed)
        loop.random_state = loop.seed & 0xFFFFFFFFFFFFFFFF
        loop.requested = MappingProxyType(options)
        has_scratch_level: bint = state.store.level > self.base_level
        loop.begin(keywords, nogoods)
        if has_scratch_level and nogoods is not None:  # an expression may constrain, as x // y does
            loop.first_local_serial = loop.recorded.pool.next_serial

    @cython.cfunc
    def close(self, keep: bint) -> None:
        self.is_closed = True
        if not self.is_open:
            return
        self.is_open = False
        self.state.suspended = None
        try:
            self.loop.finish(keep)
        except BaseException:
            keep = False
            raise
        finally:
            self.loop.snapshot = None
            if keep and self.loop.is_at_solution:
                self.state.store.merge_to(self.base_level)
            self.state.store.pop_to(self.base_level)
            try:
                self.stats = self.statistics()  # Python code, where Ctrl-C can strike
            finally:
                self.state.vacate()

    def lend(self, is_enumerating: bint) -> Loop:
        """Open it for a runner, which advances the loop itself or not at all."""
        self.is_enumerating = is_enumerating
        self.open()
        return self.loop

    def take_back(self) -> None:
        self.close(False)

    def abandon(self, label: int) -> None:
        """Before that context is closed."""
        if not 0 <= label < self.base_level:
            raise UsageError(f"no context with the label {label} is open")
        self.was_abandoned = True
        self.close(False)

    def snapshot(self) -> Solution:
        loop: Loop = self.loop
        solution: Solution = take_snapshot(loop.store, loop.variables.items, loop.best)
        if not loop.completes:
            forget_free_variables(solution, loop.store)
        if self.sense:
            solution.objective = self.sense * loop.store.min(loop.cost)
        if self.checks:
            check_solution(self.state, solution)
        return solution

    @cython.cfunc
    def statistics(self) -> Any:
        loop: Loop = self.loop
        if self.stats is not None or loop is None:
            return self.stats or Statistics()
        return Statistics(
            loop.fails,
            loop.choice_points,
            loop.nodes,
            loop.restarts,
            loop.solutions,
            loop.learned_count,
            loop.max_depth,
            loop.store.propagations - loop.first_propagations if loop.tried is not None else 0,
            perf_counter() - self.started,
        )

    @cython.ccall
    def result(self) -> Any:
        loop: Any = self.loop
        return self.conclude(self.statistics(), loop is not None and loop.is_complete)

    @cython.ccall
    def conclude(self, stats: Any, is_complete: bint) -> Any:
        loop: Loop = self.loop
        best: Solution = None if loop is None else loop.best
        is_proof: bint = is_complete
        if is_complete and self.sense:  # a bound from a plugin may have cut off better solutions
            is_proof = cast(object, loop).bound == (None if best is None else best.objective)
        if best is None:
            status = Status.UNSATISFIABLE if is_proof else Status.UNKNOWN
            return Result(status, None, None, stats, is_complete)
        status = Status.OPTIMAL if is_proof and self.sense else _SATISFIED
        return Result(status, best, best.objective, stats, is_complete)


_KEYWORDS = cython.declare(
    frozenset,
    frozenset(
        "choose select restart nogoods learn observers hint fail_limit time_limit stop seed "
        "check keep complete workers executor portfolio".split()
    ),
)


@cython.cfunc
def _flattened(variables: Any, depth: i32) -> list[Any]:
    if (
        isinstance(variables, Expr)
        or hasattr(variables, "__index__")
        and not hasattr(variables, "flat")
    ):
        return [variables]
    if isinstance(variables, str) or depth > 32:
        raise TypeError(f"expected variables, not {variables!r}")
    flat: list[Any] = []
    for item in variables.values() if isinstance(variables, Mapping) else variables:
        if isinstance(item, Expr) or not hasattr(item, "__iter__"):
            flat.append(item)
        else:
            flat += _flattened(item, depth + 1)
    return flat


@cython.cfunc
def _prepare_model(run: Run) -> Any:
    """The variables to search. Those that stand for expressions last as long as the search."""
    state: State = run.state
    wanted: list[Any] = state.declared_variables()[:] if run.given is None else run.given[:]
    if run.sense:
        wanted.append(run.objective)
    for item in wanted:
        if type(item) is not IntVar:
            state.store.push()
            wanted = state.transact(_lower_each, wanted)
            break
    if run.sense:
        objective: IntVar = state.variable(wanted.pop())
        run.loop.objective = objective
        run.loop.optimizing = True
        run.loop.maximizing = run.sense < 0
        run.loop.cost = objective.view if run.sense > 0 else minus(objective.view)
        run.loop.cost_limit = INFINITE
    return wanted


def _lower_each(state: State, expressions: list[Any]) -> list[IntVar]:
    return [state.variable(expression) for expression in expressions]


@cython.cfunc
def _strategy(run: Run) -> tuple[Any, Any]:
    options = run.options
    choose, select, hint = options.get("choose"), options.get("select"), options.get("hint")
    registry = run.state.registry
    if choose is None and not options.get("complete", True):
        raise UsageError("complete=False needs a chooser: name one with choose=")
    is_free = choose is None and select is None
    if is_free and registry.has("chooser", "default"):
        choose = "default"
    if hint is not None:
        others = select if isinstance(select, list | tuple) else [select]
        select = [registry.load("selector", "hint")(hint, is_free), *others]
    nogoods: NoGoodSet = None
    filters = options.get("nogoods")
    if filters is not None:
        listed = filters if isinstance(filters, list | tuple) else [filters]
        sets = [item for item in listed if isinstance(item, NoGoodSet)]
        if len(sets) > 1:
            raise UsageError("a search records into one nogood set")
        if sets:
            nogoods, filters = sets[0], [item for item in listed if item is not sets[0]]
            nogoods.require_open()
            if nogoods.store is not run.state.store:
                raise UsageError("this nogood set belongs to another solver")
            enter_search(nogoods)
    keywords = {
        "choose": choose,
        "select": select,
        "restart": options.get("restart"),
        "learn": options.get("learn"),
        "nogoods": filters,
        "observers": options.get("observers"),
    }
    return keywords, nogoods


@cython.final
@cython.cclass
class Solutions:
    """An iterator that searches for each solution when it is asked for.

    From its first solution until it is finished, closed or dropped, it holds the solver.
    `result` has the status so far, the last solution and the statistics.
    """

    run: Run
    is_advancing: bint

    def __cinit__(self, run: Run) -> None:
        self.run = run
        run.is_enumerating = True

    @property
    def result(self) -> Result:
        result: Result = self.run.result()
        return result

    @property
    def stats(self) -> Statistics:
        return self.result.stats

    @property
    def status(self) -> Status:
        return self.result.status

    def close(self) -> None:
        if self.is_advancing:
            raise UsageError("a solutions() iterator cannot be closed while it searches: cancel()")
        self.run.close(False)

    def __iter__(self) -> "Iterator[izcore.Solution]":
        return self

    def __next__(self) -> "izcore.Solution":
        run: Run = self.run
        if self.is_advancing:
            raise UsageError("this solutions() iterator is already searching")
        if run.was_abandoned:
            raise UsageError("the context of this solutions() iterator has been restored")
        if run.is_closed:
            raise StopIteration
        found: bint = False
        self.is_advancing = True
        try:
            if run.is_open:
                run.state.suspended = run.state.activity = None
                run.state.occupy("searching")
                if run.loop.store.deadline < 1e300 or run.loop.store.stop_event is not None:
                    run.loop.store.poll_soon()  # any time may have passed
            else:
                run.open()
            found = run.loop.root_level and run.loop.advance()
        finally:
            try:
                if not found:
                    run.close(False)
            finally:
                self.is_advancing = False
        if not found:
            raise StopIteration
        run.state.suspended = run
        return cast(Solution, run.loop.best)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self.run is not None:
            self.run.close(False)

    def __repr__(self) -> str:
        return f"<Solutions: {self.stats.solutions} so far>"
