"""The base of compiled plugins, and the running search as every plugin sees it."""

from typing import TYPE_CHECKING, Any

import cython
from cython import bint, cast, p_void, pointer
from cython.cimports.izcore.engine.arrays import AtomArray
from cython.cimports.izcore.engine.types import EQ, INFINITE, i32, i64
from cython.cimports.izcore.search.plugin import (
    AFTER_SELECTION,
    ANALYZE,
    BEFORE_SELECTION,
    CHOOSE_VARIABLE,
    CONFLICT,
    ENTER,
    FOUND,
    LEARNED,
    LEAVE,
    NO_OPINION,
    RESTART_LIMIT,
    SEARCH_END,
    SEARCH_START,
    SETUP,
    SOLUTION,
    TEARDOWN,
    VALUE_END,
    VALUE_INIT,
    VALUE_NEXT,
    VALUE_PREFER,
    Branch,
    select,
)

from izcore.errors import UsageError

if TYPE_CHECKING:
    from collections.abc import Mapping
    from random import Random

    import izcore


class Plugin:
    """A plugin whose hooks are C calls. `plugin.pxd` lists the methods to override."""

    def setup(self) -> i32:
        return 0

    def teardown(self) -> i32:
        return 0

    def choose_variable(self) -> i32:
        return -1

    def value_prefer(self, branch: pointer[Branch]) -> bint:
        return False

    def value_next(self, branch: pointer[Branch]) -> bint:
        """Each value in turn, as the kernel completes a search that names no selector."""
        value: i64 = self.store.next_value(branch.view, branch.value if branch.step else -INFINITE)
        return value != INFINITE and select(branch, EQ, value)

    def value_init(self, branch: pointer[Branch]) -> i32:
        return 0

    def value_end(self, branch: pointer[Branch]) -> i32:
        return 0

    def restart_limit(self, restart: i64) -> i64:
        return NO_OPINION

    def search_start(self, max_fails: i64) -> i32:
        return 0

    def search_end(self, result: bint, fails: i64, max_fails: i64) -> i32:
        return 0

    def enter(self, depth: i32, index: i32) -> i32:
        return 0

    def leave(self, depth: i32, index: i32) -> i32:
        return 0

    def before_selection(self, depth: i32, index: i32, op: i32, value: i64) -> i32:
        return 0

    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        return 0

    def found(self, depth: i32) -> bint:
        return True

    def solution(self) -> i32:
        return 0

    def conflict(self) -> i32:
        return 0

    def learned(self, nogood: AtomArray) -> i32:
        return 0

    def analyze(self, nogood: AtomArray) -> i32:
        return 0

    def widen(self) -> i32:
        search: Search = self.search
        if self.variables is search.variables and not search.enumerating:
            if search.reach is search.variables:
                search.reach = search.variables.with_all_others()
            self.variables = search.reach
        return 0

    def first_index(self, variable: i32) -> i32:
        return _within(self, self.search.reach.first_index(variable))

    def next_index(self, index: i32) -> i32:
        return _within(self, self.search.reach.next_index(index + self.start))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _within(plugin: Plugin, position: i32) -> i32:
    while 0 <= position < plugin.start:
        position = plugin.search.reach.next_index(position)
    position -= plugin.start
    return position if 0 <= position < plugin.variables.size else -1


def overridden_hooks(plugin: Plugin) -> list[int]:
    """The hooks that a compiled plugin implements, found from its table of C methods."""
    base: Plugin = Plugin.__new__(Plugin)
    differs = {
        SETUP: cast(p_void, plugin.setup) != cast(p_void, base.setup),
        TEARDOWN: cast(p_void, plugin.teardown) != cast(p_void, base.teardown),
        CHOOSE_VARIABLE: cast(p_void, plugin.choose_variable) != cast(p_void, base.choose_variable),
        VALUE_PREFER: cast(p_void, plugin.value_prefer) != cast(p_void, base.value_prefer),
        VALUE_INIT: cast(p_void, plugin.value_init) != cast(p_void, base.value_init),
        VALUE_NEXT: cast(p_void, plugin.value_next) != cast(p_void, base.value_next),
        VALUE_END: cast(p_void, plugin.value_end) != cast(p_void, base.value_end),
        RESTART_LIMIT: cast(p_void, plugin.restart_limit) != cast(p_void, base.restart_limit),
        SEARCH_START: cast(p_void, plugin.search_start) != cast(p_void, base.search_start),
        SEARCH_END: cast(p_void, plugin.search_end) != cast(p_void, base.search_end),
        ENTER: cast(p_void, plugin.enter) != cast(p_void, base.enter),
        LEAVE: cast(p_void, plugin.leave) != cast(p_void, base.leave),
        BEFORE_SELECTION: (
            cast(p_void, plugin.before_selection) != cast(p_void, base.before_selection)
        ),
        AFTER_SELECTION: cast(p_void, plugin.after_selection) != cast(p_void, base.after_selection),
        FOUND: cast(p_void, plugin.found) != cast(p_void, base.found),
        SOLUTION: cast(p_void, plugin.solution) != cast(p_void, base.solution),
        CONFLICT: cast(p_void, plugin.conflict) != cast(p_void, base.conflict),
        LEARNED: cast(p_void, plugin.learned) != cast(p_void, base.learned),
        ANALYZE: cast(p_void, plugin.analyze) != cast(p_void, base.analyze),
    }
    return [hook for hook in differs if differs[hook]]


class Search:
    """The running search: the `search` argument of hooks.

    It shows `solver`, `variables`, `objective` (a variable, or None), `maximizing`,
    `enumerating`, `best` (the last solution, or None), `nogoods` (a set, or None), `depth`,
    `requested` (the strategy keywords as they were given), and the
    counters `fails`, `choice_points`, `nodes`, `restarts` and `solutions`.
    """

    if TYPE_CHECKING:  # for users' type checkers, which read no .pxd file
        solver: izcore.Solver
        variables: izcore.Variables
        objective: izcore.IntVar | None
        nogoods: izcore.NoGoodSet | None
        best: izcore.Solution | None
        requested: Mapping[str, Any]
        maximizing: bool
        enumerating: bool
        depth: int
        fails: int
        choice_points: int
        nodes: int
        restarts: int
        solutions: int

    def __init__(self) -> None:
        raise TypeError("a Search is made by Solver.solve")

    @property
    def progress(self) -> float:
        """Roughly what share of this run's tree has been searched, if it does not learn."""
        return 0.0

    @property
    def bound(self) -> int | None:
        """The objective value that a solution must now beat, or None."""
        if not self.optimizing or self.cost_limit == INFINITE:
            return None
        return -self.cost_limit - 1 if self.maximizing else self.cost_limit + 1

    @property
    def is_complete(self) -> bool:
        """In `iz_teardown`: whether it left no solution, or no better one, unfound."""
        return False

    @property
    def random(self) -> "Random":
        """The random source, seeded by the search's `seed`."""
        if self.python_random is None:
            from random import Random

            self.python_random = Random(self.seed)
        source: Random = self.python_random
        return source

    def bind(self, *, start: int = 0, stop: Any = None, **strategy: Any) -> Any:
        """In `iz_setup`, add plugins by the keywords of `solve`, over `variables[start:stop]`.

        They hear every notification, but choose only when asked: the result's `choose()`
        returns the index in `search.variables` that they pick, or None. Only a compiled plugin
        can also pass on their selections.
        """
        if self.binder is None:
            raise UsageError("plugins can be bound only in iz_setup")
        return self.binder.bind(start, stop, **strategy)

    def restart(self) -> None:
        """End this run before the next selection, and begin another."""
        self.restart_wanted = True

    def stop(self) -> None:
        """End the search before the next selection, as a limit does."""
        if self.root_level:
            self.store.stopped = True

    def pause_learning(self, paused: bool = True) -> None:
        """From the next run on, backtrack without learning; or learn again."""
        self.learning_wanted = not paused

    def bound_objective(self, value: int) -> None:
        """From now on, accept only solutions better than this, as if one had been found."""
        if not self.optimizing:
            raise UsageError("this search has no objective")
        limit = (-value if self.maximizing else value) - 1
        self.cost_limit = max(min(self.cost_limit, limit), -INFINITE)
