"""The caller's side of a search that runs in other processes."""

import copy
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import cython
from cython import bint, cast, p_uchar
from cython.cimports.izcore.engine.arrays import IntArray, filled
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.types import i32, i64, make_view
from cython.cimports.izcore.model.expressions import IntVar, Literal, make_variable
from cython.cimports.izcore.model.lowering import Constraint
from cython.cimports.izcore.model.portable import RowFormat
from cython.cimports.izcore.model.solution import Solution
from cython.cimports.izcore.model.state import State
from cython.cimports.izcore.search.loop import Loop
from cython.cimports.izcore.search.plugin import Plugin

from izcore.errors import UsageError
from izcore.model.checking import check_solution
from izcore.model.portable import PortableModel
from izcore.model.replica import Replica, literal_in, variable_in
from izcore.model.results import Result, Statistics
from izcore.model.running import Run

#: Pickles an object, with these reducers by type.
Dumps = Callable[[object, Mapping[type, Callable[[Any], Any]]], bytes]


@cython.final
@cython.cclass
class Delegation:
    """A search whose work is done elsewhere. Between `open` and `close` it holds the solver.

    Of the `options` of `solve`, it honours the limits, `check`, `keep` and `observers`, which
    hear of the start, of each announced solution and of the end.
    """

    run: Any
    state: State
    loop: Loop
    checks: bint
    keeps: bint
    used: IntArray  # by variable, while packing
    format: RowFormat
    serials: IntArray
    was_abandoned = cython.declare(bint, visibility="readonly")

    def __cinit__(
        self, solver: Any, variables: Any, objective: Any, sense: i32, options: dict[str, Any]
    ) -> None:
        self.state = solver._state
        self.checks = bool(options.get("check"))
        self.keeps = bool(options.get("keep"))
        idle = dict.fromkeys(("select", "restart", "nogoods", "learn", "hint"))
        options = {**options, **idle, "choose": False}
        self.run = Run(solver, self.state, variables, objective, sense, options)

    def open(self, enumerating: bint) -> None:
        """Follow it with `close`, even if it raises."""
        self.loop = self.run.lend(enumerating)

    def close(self, completed: bint = False) -> None:
        """Give the solver back; if the search `completed` with no exception, honour `keep`."""
        self.run.take_back()
        if completed and self.keeps and self.loop.best is not None:
            self.state.assign(self.loop.best)

    def suspend(self) -> None:
        """Between the solutions of an iterator, restoring a context may close the search."""
        self.state.suspended = self

    def resume(self) -> None:
        self.state.suspended = self.state.activity = None
        self.state.occupy("searching")

    def abandon(self, label: int) -> None:
        self.run.abandon(label)
        self.was_abandoned = True

    @property
    def search(self) -> Any:
        return self.loop

    @property
    def bound(self) -> int | None:
        """The objective value that a solution must now beat."""
        bound: int | None = self.search.bound
        return bound

    @property
    def row_size(self) -> int:
        """The length of what `Replica.values` gives, once the model is packed."""
        return 0 if self.format is None else self.format.size

    def is_stopped(self) -> bool:
        """By `cancel`, `stop`, the time limit or an observer."""
        return not self.loop.root_level or not self.loop.store.poll()

    def pack(self, cargo: object, dumps: Dumps) -> PortableModel:
        """The model as it is now. Variables within `cargo` arrive as the replica's."""
        store: Store = self.state.store
        declared = {cast(IntVar, x).view.side >> 1: x for x in self.state.declared_variables()}
        self.used = filled(store.count, False)
        reducers: dict[type, Any] = {
            IntVar: self._reduce_variable,
            Literal: self._reduce_literal,
            Constraint: _reduce_constraint,
            Delegation: _reduce_delegation,
            type(self.loop.solver): self._reduce_solver,
        }
        contents = (
            store.model.constraints(),
            self.loop.variables.items,
            self.loop.objective,
            cargo,
        )
        pickled = dumps(contents, reducers)
        self.format = RowFormat()
        self.serials = filled(store.count, -1)
        self.serials.at[0] = store.variables[0].serial
        domains = []
        number: i32
        for number in range(1, store.count):
            if self.used.at[number] or number in declared:
                variable: IntVar = self.state_variable(number, declared)
                domains.append((number, variable.ranges(), number in declared, variable.label))
                self.format.add(number, store.lower[2 * number], -store.lower[2 * number + 1])
                self.serials.at[number] = store.variables[number].serial
        registry = copy.copy(self.state.registry)
        registry._loaded, registry._made_bare = {}, set()
        return PortableModel(dumps(registry, {}), domains, pickled)

    def solution(self, values: bytes) -> Solution:
        """From what `Replica.values` gave."""
        if self.count_rows(values) != 1:
            raise ValueError("these are not the values of one solution")
        return self.solution_at(values, 0)

    def announce_each(self, rows: bytes) -> Iterator[Any]:
        """The solutions of joined rows, each announced as it is taken. A stop ends it early."""
        return _Announcements(self, rows, self.count_rows(rows))

    @cython.ccall
    @cython.exceptval(-1)
    def announce(self, solution: Solution) -> bint:
        """Make it the search's latest solution, unless it is no better than the bound."""
        loop: Loop = self.loop
        store: Store = loop.store
        if loop.optimizing:
            cost: i64 = -solution.objective if loop.maximizing else solution.objective
            if cost > loop.cost_limit:
                return False
            loop.cost_limit = cost - 1
        if self.checks:
            check_solution(self.state, solution)
        loop.best = solution
        loop.solutions += 1
        loop.run_has_solution = True
        if loop.on_solution:
            store.push()
            try:
                sent: IntArray = self.format.numbers
                i: i32
                for i in range(sent.size):  # hooks may read the solution from the domains
                    number: i32 = sent.at[i]
                    store.fix(make_view(2 * number, 1, 0), solution.values.at[number], 0)
                plugin: Plugin
                for plugin in loop.on_solution:
                    plugin.solution()
            finally:
                store.pop_to(loop.root_level)
        return True

    def result(self, stats: Statistics, is_complete: bool) -> Result:
        """Of the announced solutions, with the status that a sequential search would give."""
        result: Result = self.run.conclude(stats, is_complete)
        return result

    def show(self, work: Statistics) -> None:
        """Let observers see the workers' counts."""
        self.loop.fails = work.fails
        self.loop.choice_points = work.choice_points
        self.loop.nodes = work.nodes
        self.loop.restarts = work.restarts

    @cython.cfunc
    @cython.exceptval(-1)
    def count_rows(self, rows: bytes) -> cython.Py_ssize_t:
        if self.format is None or len(rows) % self.format.size:
            raise ValueError("these are not the values of this model")
        return len(rows) // self.format.size

    @cython.cfunc
    def solution_at(self, rows: bytes, place: cython.Py_ssize_t) -> Solution:
        solution: Solution = Solution.__new__(Solution)
        solution.values = filled(self.serials.size, 0)
        solution.serials = self.serials
        solution.identity = self.state.store.identity
        solution.shown = self.loop.variables.items
        self.format.read(cast(p_uchar, rows) + place * self.format.size, solution.values.at)
        if self.loop.optimizing:
            solution.objective = solution[self.loop.objective]
        return solution

    @cython.cfunc
    def state_variable(self, number: i32, declared: dict[Any, Any]) -> IntVar:
        if number in declared:
            return cast(IntVar, declared[number])
        return make_variable(self.state.store, make_view(2 * number, 1, 0), None)

    def _reduce_variable(self, x: IntVar) -> tuple[Any, ...]:
        self.state.variable(x)  # raises for one that is gone, or another solver's
        self.used.at[x.view.side >> 1] = True
        return variable_in, (self, x.view.side, x.view.scale, x.view.offset, x.label)

    def _reduce_literal(self, literal: Literal) -> tuple[Any, ...]:
        self.state.literal(literal)
        self.used.at[literal.atom.side >> 1] = True
        return literal_in, (self, literal.atom.side, literal.atom.kind, literal.atom.value)

    def _reduce_solver(self, solver: object) -> tuple[Any, ...]:
        if solver is not self.loop.solver:
            raise UsageError("it refers to another solver")
        return getattr, (self, "solver")


@cython.final
@cython.cclass
class _Announcements:
    delegation: Delegation
    rows: bytes
    place: cython.Py_ssize_t
    count: cython.Py_ssize_t

    def __cinit__(self, delegation: Delegation, rows: bytes, count: cython.Py_ssize_t) -> None:
        self.delegation = delegation
        self.rows = rows
        self.count = count

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Solution:
        loop: Loop = self.delegation.loop
        while self.place < self.count and loop.root_level:
            if loop.store.deadline < 1e300 or loop.store.stop_event is not None:
                loop.store.poll_soon()  # any time may have passed
            if loop.store.stopped or not loop.store.spend(16):
                break
            solution: Solution = self.delegation.solution_at(self.rows, self.place)
            self.place += 1
            if self.delegation.announce(solution):
                return solution
        raise StopIteration


def _reduce_constraint(constraint: Constraint) -> tuple[Any, ...]:
    return Constraint, (constraint.kind, *constraint.arguments)


def _reduce_delegation(delegation: object) -> tuple[Any, ...]:
    return Replica, ()  # which _Unpickler answers with the replica that is being built
