"""A way to reach better solutions sooner. It only orders the tree, so a proof stays a proof."""

import cython
from cython import bint, pointer
from cython.cimports.izcore.compiled import (
    GE,
    LE,
    LIMIT,
    Branch,
    Plugin,
    View,
    i32,
    i64,
    select,
    variable_of,
)

from izplugins.choosers.lns import Lns as Lns  # programs import it from here too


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
