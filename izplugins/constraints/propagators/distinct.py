"""all_different, by removing each fixed variable's value from the others."""

from typing import Any

import cython
from cython import bint
from cython.cimports.izcore.compiled import (
    ON_FIXED,
    QUICK,
    Explanation,
    Propagator,
    Store,
    ViewArray,
    i32,
    i64,
    views_of,
)

from izcore import Arg, ConstraintKind
from izplugins.constraints.checks import basic


@cython.final
@cython.cclass
class _ByValue(Propagator):
    """The data of an inference is the variable that took the value."""

    xs: ViewArray

    @cython.cfunc
    @cython.exceptval(-1)
    def notice(self, store: Store, tag: i32, step: i64) -> i32:
        value: i64 = store.min(self.xs.at[tag])
        store.fuel -= self.xs.size
        i: i32
        for i in range(self.xs.size):
            if i != tag and not store.remove(self.xs.at[i], value, tag):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def propagate(self, store: Store) -> bint:
        i: i32
        for i in range(self.xs.size):
            if store.is_fixed(self.xs.at[i]) and not (self.notice(store, i, 0) and store.spend(1)):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def explain(self, why: Explanation) -> i32:
        return why.add_value(self.xs.at[why.data])


def _post(store: Store, xs: Any, strength: object) -> None:
    propagator: _ByValue = _ByValue()
    propagator.xs = views_of(xs)
    store.add(propagator, QUICK, False)
    i: i32
    for i in range(propagator.xs.size):
        store.subscribe_tagged(propagator, propagator.xs.at[i], ON_FIXED, i)


ALL_DIFFERENT = ConstraintKind("all_different", (Arg.VARS, Arg.OPTION), _post, basic.all_different)
