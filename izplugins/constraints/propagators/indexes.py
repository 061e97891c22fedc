"""The base of propagators whose variables' values are indexes."""

from typing import Any

from cython import cast
from cython.cimports.izcore.compiled import (
    ON_DOMAIN,
    QUICK,
    Propagator,
    Store,
    View,
    ViewArray,
    filled,
    i32,
    i64,
    make_view,
    views_of,
)
from cython.cimports.izplugins.constraints.propagators.values import (
    first_bits,
    words_for,
)


class Indexes(Propagator):
    def start(self, store: Store, xs: ViewArray, size: i32, priority: i32) -> i32:
        self.xs, self.size = xs, size
        self.width = words_for(size + 1)
        self.domains = filled(cast(i64, xs.size) * self.width, 0)
        store.add(self, priority, False)
        i: i32
        word: i32
        for i in range(xs.size):
            for word in range(self.width):
                self.domain(i)[word] = first_bits(size - 64 * word)
            store.subscribe_tagged(self, xs.at[i], ON_DOMAIN, i if priority == QUICK else -1)
        return 0


def from_zero(store: Store, variables: Any, first: Any, size: i64) -> ViewArray:
    xs: ViewArray = views_of(variables)
    i: i32
    for i in range(xs.size):
        x: View = xs.at[i]
        if not (store.set_min(x, first, 0) and store.set_max(x, first + size - 1, 0)):
            return None
        xs.at[i] = make_view(x.side, x.scale, x.offset - first)
    return xs
