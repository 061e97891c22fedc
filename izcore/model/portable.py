"""Carries a search to other processes: the model goes as plain data, and values come back."""

import copy
import io
import pickle
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import cython
from cython import bint, cast, p_char, pointer
from cython.cimports.izcore.engine.arrays import IntArray, filled
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.types import (
    INFINITE,
    NEQ,
    Atom,
    View,
    at_least,
    at_most,
    compare,
    different,
    i32,
    i64,
    make_atom,
    make_view,
)
from cython.cimports.izcore.model.expressions import IntVar, Literal, make_literal, make_variable
from cython.cimports.izcore.model.lowering import Constraint
from cython.cimports.izcore.model.solution import Solution
from cython.cimports.izcore.model.state import State
from cython.cimports.izcore.search.loop import Loop
from cython.cimports.izcore.search.plugin import Plugin
from cython.cimports.izcore.search.tree import Frame
from cython.cimports.libc.string import memcpy

from izcore.errors import UsageError
from izcore.model.checking import check_solution
from izcore.model.results import Statistics
from izcore.model.running import Run
from izcore.model.solver import Solver
from izcore.search.ops import Op

#: (variable number, op, value). The numbers are the same in every replica of one model.
Condition = tuple[int, int, int]
#: Pickles an object, with these reducers by type.
Dumps = Callable[[object, Mapping[type, Callable[[Any], Any]]], bytes]


class PortableModel(NamedTuple):
    """Variables that a constraint's `post` made are left out: posting makes them again."""

    registry: bytes
    domains: list[tuple[int, list[tuple[int, int]], bool, object]]  # number, runs, declared, name
    contents: bytes  # the constraints, the search's variables and objective, and the cargo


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
    sent: IntArray  # the variables in a row of values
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
        if not self.loop.optimizing or self.loop.cost_limit == INFINITE:
            return None
        return -self.loop.cost_limit - 1 if self.loop.maximizing else self.loop.cost_limit + 1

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
        self.sent = IntArray()
        self.serials = filled(store.count, -1)
        self.serials.at[0] = store.variables[0].serial
        domains = []
        number: i32
        for number in range(1, store.count):
            if self.used.at[number] or number in declared:
                variable: IntVar = self.state_variable(number, declared)
                domains.append((number, variable.ranges(), number in declared, variable.label))
                self.sent.push(number)
                self.serials.at[number] = store.variables[number].serial
        registry = copy.copy(self.state.registry)
        registry._loaded, registry._made_bare = {}, set()
        return PortableModel(dumps(registry, {}), domains, pickled)

    def solution(self, values: bytes) -> Solution:
        """From what `Replica.values` gave."""
        if self.sent is None or len(values) != 8 * self.sent.size:
            raise ValueError("these are not the values of this model")
        solution: Solution = Solution.__new__(Solution)
        solution.values = filled(self.serials.size, 0)
        solution.serials = self.serials
        solution.identity = self.state.store.identity
        solution.shown = self.loop.variables.items
        source: p_char = values
        i: i32
        for i in range(self.sent.size):
            memcpy(solution.values.at + self.sent.at[i], source + 8 * cast(i64, i), 8)
        if self.loop.optimizing:
            solution.objective = solution[self.loop.objective]
        return solution

    def announce(self, solution: Solution) -> bool:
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
                i: i32
                for i in range(self.sent.size):  # hooks may read the solution from the domains
                    number: i32 = self.sent.at[i]
                    store.fix(make_view(2 * number, 1, 0), solution.values.at[number], 0)
                plugin: Plugin
                for plugin in loop.on_solution:
                    plugin.solution()
            finally:
                store.pop_to(loop.root_level)
        return True

    def show(self, work: Statistics) -> None:
        """Let observers see the workers' counts."""
        self.loop.fails = work.fails
        self.loop.choice_points = work.choice_points
        self.loop.nodes = work.nodes
        self.loop.restarts = work.restarts

    @cython.cfunc
    def state_variable(self, number: i32, declared: dict[Any, Any]) -> IntVar:
        if number in declared:
            return cast(IntVar, declared[number])
        return make_variable(self.state.store, make_view(2 * number, 1, 0), None)

    def _reduce_variable(self, x: IntVar) -> tuple[Any, ...]:
        self.state.variable(x)  # raises for one that is gone, or another solver's
        self.used.at[x.view.side >> 1] = True
        return _variable_in, (self, x.view.side, x.view.scale, x.view.offset, x.label)

    def _reduce_literal(self, literal: Literal) -> tuple[Any, ...]:
        self.state.literal(literal)
        self.used.at[literal.atom.side >> 1] = True
        return _literal_in, (self, literal.atom.side, literal.atom.kind, literal.atom.value)

    def _reduce_solver(self, solver: object) -> tuple[Any, ...]:
        if solver is not self.loop.solver:
            raise UsageError("it refers to another solver")
        return getattr, (self, "solver")


def _reduce_constraint(constraint: Constraint) -> tuple[Any, ...]:
    return Constraint, (constraint.kind, *constraint.arguments)


def _reduce_delegation(delegation: object) -> tuple[Any, ...]:
    return Replica, ()  # which _Unpickler answers with the replica that is being built


@cython.final
@cython.cclass
class Replica:
    """A model, rebuilt: `solver`, the search's `variables` and `objective`, and the `cargo`.

    This and `narrow` raise InterruptedAddError once `stop` is set.
    """

    solver = cython.declare(object, visibility="readonly")
    variables = cython.declare(object, visibility="readonly")
    objective = cython.declare(object, visibility="readonly")
    cargo = cython.declare(object, visibility="readonly")
    state: State
    own: dict[int, Any]  # by the original's number; they are the first variables, in order
    count: i32

    def __cinit__(self, model: PortableModel, stop: object = None) -> None:
        self.solver = Solver(pickle.loads(model.registry))
        self.state = self.solver._state
        self.own = {}
        self.change(self._rebuild, model, stop)
        self.count = self.state.store.count

    def variable(self, number: int) -> Any:
        return cast(object, self.state).variable_at(number)

    def values(self, solution: Solution) -> bytes:
        if solution.identity is not self.state.store.identity:
            raise UsageError("this solution belongs to another solver")
        return cast(bytes, cast(p_char, solution.values.at + 1)[: 8 * len(self.own)])

    def narrow(self, conditions: Iterable[Condition], stop: object = None) -> bool:
        """Impose them and propagate, until the context is restored. False if that fails."""
        self.change(_impose, conditions, stop)
        return not self.state.store.failed

    def has_skipped_values(self, search: Loop) -> bool:
        """Whether a selector left part of a domain untried."""
        return bool(search.is_partial)

    def path(self, search: Loop) -> tuple[list[tuple[Condition, bool]] | None, bool]:
        """Where a search is, when it polls its `stop` or is in `iz_conflict`.

        These are the conditions that lead to the present node, each with whether its opposite
        is yet to be searched; or None if nothing is left. The flag says that what they leave
        is exactly the unsearched part: otherwise, as under learning, it holds more than that.
        """
        is_exact: bint = search.learner is None and not search.restarts
        steps: list[Any] = []
        if not search.is_running or not search.frame_count:
            is_done: bint = search.is_running and is_exact and not search.is_descending
            return None if is_done else steps, is_exact
        depth: i32
        i: i32
        for depth in range(search.frame_count):
            frame: pointer[Frame] = search.frames + depth
            view: View = frame.branch.view
            # Split on a variable that only completes a solution, and two parts would report it.
            if view.side >> 1 >= self.count or search.enumerating and frame.branch.position < 0:
                break
            if is_exact:
                if frame.low > frame.high:
                    steps.append(((0, NEQ, 0), False))
                    break
                if frame.low > frame.first_low:
                    steps.append((self.condition(at_least(view, frame.low)), False))
                if frame.high < frame.first_high:
                    steps.append((self.condition(at_most(view, frame.high)), False))
                is_innermost: bint = depth + 1 == search.frame_count
                end: i32 = search.tried.size if is_innermost else frame[1].first_tried
                for i in range(frame.first_tried, end):
                    steps.append((self.condition(different(view, search.tried.at[i])), False))
            if frame.is_decided:
                steps.append((self.condition(frame.decision), not (is_exact and frame.is_last)))
        return steps, is_exact

    @cython.cfunc
    def condition(self, atom: Atom) -> Any:
        literal: Any = make_literal(self.state.store, atom)
        return atom.side >> 1, int(literal.op), literal.value

    @cython.cfunc
    def change(self, action: Any, argument: object, stop: object) -> None:
        self.state.occupy("adding constraints")
        try:
            self.state.set_limits(None, stop)
            self.state.transact(action, argument)
        finally:
            self.state.vacate()

    def _rebuild(self, state: State, model: PortableModel) -> None:
        for number, runs, is_declared, name in model.domains:
            view: View = state.store.new_variable(runs[0][0], runs[-1][1])
            for i in range(1, len(runs)):
                state.store.remove_range(view, runs[i - 1][1] + 1, runs[i][0] - 1)
            self.own[number] = make_variable(state.store, view, name)
            if is_declared:
                state.declared.append(self.own[number])
        declared_count = len(state.declared)
        unpickler = _Unpickler(io.BytesIO(model.contents))
        unpickler.replica = self
        constraints, self.variables, self.objective, self.cargo = unpickler.load()
        for constraint in constraints:
            state.post(constraint)
        state.store.propagate()
        if len(state.declared) != declared_count:
            raise UsageError("a constraint that calls Solver.int_var cannot go to workers")


@cython.final
@cython.cclass
class Greeter(Plugin):
    """Calls a function with the search as it is set up. A Python hook would slow every node."""

    callback: Any

    def __init__(self, callback: Callable[[Any], object]) -> None:
        self.callback = callback

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.callback(self.search)
        return 0


class _Unpickler(pickle.Unpickler):
    replica: Replica

    def find_class(self, module: str, name: str) -> Any:
        found = pickle.Unpickler.find_class(self, module, name)
        return partial(_itself, self.replica) if found is Replica else found


def _itself(replica: Replica) -> Replica:
    return replica


@cython.cfunc
@cython.exceptval(-1)
def _side_in(replica: Replica, side: i32) -> i32:
    return side if side < 2 else cast(IntVar, replica.own[side >> 1]).view.side | side & 1


def _variable_in(replica: Replica, side: i32, scale: i32, offset: i64, label: object) -> IntVar:
    if side > 1 and not side & 1 and scale == 1 and offset == 0:
        own: IntVar = replica.own[side >> 1]
        if own.label == label if isinstance(label, str) else own.label is label:
            return own
    view: View = make_view(_side_in(replica, side), scale, offset)
    return make_variable(replica.state.store, view, label)


def _literal_in(replica: Replica, side: i32, kind: i32, value: i64) -> Literal:
    return make_literal(replica.state.store, make_atom(_side_in(replica, side), kind, value))


def _impose(state: State, conditions: Iterable[Condition]) -> None:
    store: Store = state.store
    for number, op, value in conditions:
        view: View = cast(IntVar, cast(object, state).variable_at(number)).view
        if not store.failed:
            store.enforce(compare(view, Op(op), value), 0)
