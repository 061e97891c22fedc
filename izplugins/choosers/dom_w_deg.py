"""Weighted degree."""

import cython
from cython.cimports.izcore.compiled import FloatArray, IntArray, floats, i32, i128
from cython.cimports.izplugins.choosers.ranking import RankedChooser, highest_first


@cython.cclass
class DomWDeg(RankedChooser):
    """The smallest domain for its weighted degree (Boussemart, Hemery, Lecoutre and Saïs, 2004).

    A variable's weight is its degree, plus one for each failure of one of its constraints.
    """

    weights: FloatArray
    failed_on: IntArray

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.narrowing_helps = True
        self.failed_on = IntArray()
        self.weights = floats(self.variables.size, 0)
        index: i32
        for index in range(self.variables.size):
            variable: i32 = self.variables.views.at[index].side >> 1
            self.weights.at[index] = self.store.variables[variable].degree
        return RankedChooser.setup(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def conflict(self) -> i32:
        self.store.conflict_variables(self.failed_on)
        i: i32
        for i in range(self.failed_on.size):
            index: i32 = self.first_index(self.failed_on.at[i])
            while index >= 0:
                self.weights.at[index] += 1
                self.touch(index)
                index = self.next_index(index)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        size = self.store.size(self.variables.views.at[index])
        return highest_first(self.weights.at[index] / cython.cast(cython.double, size))
