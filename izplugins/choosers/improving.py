"""Ways to reach better solutions sooner. Both only order the tree, so a proof stays a proof."""

import cython
from cython import address, bint, cast, pointer
from cython.cimports.izcore.compiled import (
    EQ,
    GE,
    INFINITE,
    LE,
    LIMIT,
    NO_OPINION,
    Branch,
    IntArray,
    Plugin,
    Store,
    Strategy,
    View,
    f64,
    filled,
    i32,
    i64,
    select,
    variable_of,
)

from izplugins._parameters import whole


@cython.cclass
class Lns(Plugin):
    """Large neighbourhood search (Shaw, 1998), as `restart=` or before other choosers.

    After the first solution, each run of `fails` fails begins by giving variables their
    values in the best solution, until the share `relax` of them is left free. `neighbourhood`
    is the chooser that picks them: "random", "propagation_guided" or any other. These are
    ordinary decisions, so a run that exhausts its neighbourhood goes on to a larger one.
    """

    tryfirst = True
    relax: f64
    fails: i64
    neighbourhood: object
    picker: Strategy
    best: IntArray
    to_fix: i64  # trailed: how many more variables to fix
    events_seen: i64  # trailed
    is_fixing: bint
    chosen: i32

    @cython.annotation_typing(False)
    def __init__(
        self, relax: float = 0.2, fails: int = 200, neighbourhood: object = "random"
    ) -> None:
        fails = whole(fails, "fails")
        if not 0 <= relax <= 1 or not 0 < fails <= LIMIT:
            raise ValueError("relax must be from 0 to 1, and fails positive")
        self.relax = relax
        self.fails = fails
        self.neighbourhood = neighbourhood

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.best = None
        self.is_fixing = False
        self.chosen = -1
        stop = self.start + self.variables.size
        self.picker = self.search.bind(start=self.start, stop=stop, choose=self.neighbourhood)
        return 0

    @cython.cfunc
    def restart_limit(self, restart: i64) -> i64:
        return NO_OPINION if self.best is None else self.fails

    @cython.cfunc
    @cython.exceptval(-1)
    def solution(self) -> i32:
        if self.search.optimizing:
            self.best = filled(self.variables.size, 0)
            index: i32
            for index in range(self.variables.size):
                self.best.at[index] = self.store.min(self.variables.views.at[index])
            self.search.restart_wanted = True
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def search_start(self, max_fails: i64) -> i32:
        self.is_fixing = self.best is not None
        free: i64 = 0
        index: i32
        for index in range(self.variables.size * self.is_fixing):
            free += not self.store.is_fixed(self.variables.views.at[index])
        self.to_fix = cast(i64, free * (1 - self.relax))
        self.events_seen = self.store.event_count
        return 0

    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        self.chosen = -1
        if self.is_fixing and self.count_down() > 0:
            _attempt: i32
            for _attempt in range(8):  # the objective is the one variable that must change
                position: i32 = self.picker.choose_variable()
                if position < 0:
                    break
                if variable_of(self.variables.views.at[position - self.start].side) != variable_of(
                    self.search.cost.side
                ):
                    self.chosen = position - self.start
                    return self.chosen
        self.is_fixing = False
        return -1

    @cython.cfunc
    def count_down(self) -> i64:
        store: Store = self.store
        to_fix: i64 = self.to_fix
        position: i32
        for position in range(self.events_seen, store.event_count):
            side: i32 = store.events[position].asked.side
            if store.variables[variable_of(side)].last_event == position:
                is_fixed: bint = store.lower[side] == -store.lower[side ^ 1]
                to_fix -= is_fixed and self.first_index(variable_of(side)) >= 0
        self.assign(address(self.to_fix), to_fix)
        self.assign(address(self.events_seen), store.event_count)
        return to_fix

    @cython.cfunc
    @cython.exceptval(-1)
    def value_prefer(self, branch: pointer[Branch]) -> bint:
        if branch.index != self.chosen:
            return False
        nearest: i64 = self.store.next_value(branch.view, self.best.at[branch.index] - 1)
        return select(branch, EQ, self.store.max(branch.view) if nearest == INFINITE else nearest)


@cython.cclass
class ObjectiveProbe(Plugin):
    """At the root, first ask for a much better objective, so as not to creep down a wide range.

    The step doubles with each solution, falls after a run without one, and never passes the
    middle of what is left. It needs the objective among the variables, and learning or restarts.
    """

    step: i64
    chosen: i32

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.step = 0
        self.chosen = -1
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def solution(self) -> i32:
        self.step = min(2 * self.step + 1, LIMIT >> 1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def search_end(self, result: bint, fails: i64, max_fails: i64) -> i32:
        if not result:
            self.step >>= 2
        return 0

    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        self.chosen = -1
        search = self.search
        if search.optimizing and self.store.level == self.store.search_level and self.stride() > 0:
            self.chosen = self.first_index(variable_of(search.cost.side))
        return self.chosen

    @cython.cfunc
    @cython.exceptval(check=False)
    def stride(self) -> i64:
        cost: View = self.search.cost
        width: i64 = (self.store.max(cost) - self.store.min(cost)) // cost.scale
        return min(self.step >> 3, (width + 1) >> 1)

    @cython.cfunc
    @cython.exceptval(-1)
    def value_prefer(self, branch: pointer[Branch]) -> bint:
        if branch.index != self.chosen:
            return False
        x: View = branch.view
        if x.side == self.search.cost.side:
            return select(branch, LE, self.store.max(x) - self.stride() * x.scale)
        return select(branch, GE, self.store.min(x) + self.stride() * x.scale)
