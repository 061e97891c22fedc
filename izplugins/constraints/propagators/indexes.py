"""The base of propagators whose variables' values are indexes."""

from typing import Any

from cython import bint, cast
from cython.cimports.izcore.compiled import (
    ON_DOMAIN,
    QUICK,
    IntArray,
    Propagator,
    Store,
    View,
    ViewArray,
    i32,
    i64,
    make_view,
    views_of,
)
from cython.cimports.izplugins.constraints.propagators.pacing import cost_at_least
from cython.cimports.izplugins.constraints.propagators.values import (
    first_bits,
    words_for,
)


class Indexes(Propagator):
    def start(self, store: Store, xs: ViewArray, size: i32, priority: i32) -> bint:
        self.xs, self.size = xs, size
        self.width = words_for(size + 1)
        self.domains = IntArray()
        self.domains.reserve(cast(i64, xs.size) * self.width)
        i: i32
        word: i32
        for i in range(xs.size):
            for word in range(self.width):
                self.domain(i)[word] = first_bits(size - 64 * word)
            if not store.spend(self.width):
                return False
        store.add(self, priority, False)
        for i in range(xs.size):
            store.subscribe_tagged(self, xs.at[i], ON_DOMAIN, i if priority == QUICK else -1)
        cost_at_least(self, xs.size)
        return True


def from_zero(store: Store, variables: Any, first: Any, size: i64) -> ViewArray:
    xs: ViewArray = views_of(variables)
    i: i32
    for i in range(xs.size):
        x: View = xs.at[i]
        if not (store.set_min(x, first, 0) and store.set_max(x, first + size - 1, 0)):
            return None
        xs.at[i] = make_view(x.side, x.scale, x.offset - first)
    return xs
