"""Neighbourhoods that keep the values of variables."""

import cython
from cython import cast
from cython.cimports.izcore.compiled import (
    Conditions,
    IntArray,
    Plugin,
    View,
    equal,
    f64,
    filled,
    i32,
    no_conditions,
    variable_of,
)


@cython.cclass
class RandomVariables(Plugin):
    """Free variables drawn at random, and keep the values of the others (Shaw, 1998).

    The objective is always free.
    """

    best: IntArray

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.best = filled(self.variables.size, 0)
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def solution(self) -> i32:
        index: i32
        for index in range(self.variables.size):
            self.best.at[index] = self.store.min(self.variables.views.at[index])
        return 0

    @cython.cfunc
    def make_neighbourhood(self, size: f64) -> Conditions:
        candidates: IntArray = IntArray()
        objective: i32 = variable_of(self.search.cost.side)
        index: i32
        for index in range(self.variables.size):
            x: View = self.variables.views.at[index]
            if not self.store.is_fixed(x) and variable_of(x.side) != objective:
                candidates.push(index)
        conditions: Conditions = no_conditions(self.store)
        _kept: i32
        for _kept in range(cast(i32, candidates.size * (1 - size))):
            place: i32 = self.search.random_below(candidates.size)
            index = candidates.at[place]
            candidates.at[place] = candidates.pop()
            conditions.atoms.push(equal(self.variables.views.at[index], self.best.at[index]))
        return conditions
