"""The orders that break symmetry: lex and value precedence."""

from typing import Any

import cython
from cython import address, bint
from cython.cimports.izcore.compiled import (
    HANDLED,
    ON_MAX,
    ON_MIN,
    QUICK,
    SCHEDULE,
    Atom,
    AtomArray,
    Explanation,
    Inequalities,
    IntArray,
    Propagator,
    Store,
    View,
    ViewArray,
    at_least,
    at_most,
    constant,
    equal,
    i32,
    i64,
    ints_of,
    same_view,
    shifted,
    views_of,
)
from cython.cimports.izplugins.constraints.propagators.pacing import cost_at_least
from cython.cimports.izplugins.constraints.propagators.values import distinct_values

from izcore import Arg, ConstraintKind
from izplugins.constraints.checks import combinatorial

# The data of an inference is 4 times its place, plus these. A failure at the end is -1.
_RAISES_Y = cython.declare(i64, 1)
_IS_STRICT = cython.declare(i64, 2)


@cython.final
@cython.cclass
class _Lex(Propagator):
    """Domain consistent if no variable repeats (Frisch et al., 2002)."""

    xs: ViewArray
    ys: ViewArray
    is_strict: bint
    first: i64  # trailed: before this place the lists are equal
    horizon: i64  # trailed: after `first` and before this place, no x can be less than its y

    @cython.cfunc
    @cython.exceptval(-1)
    def notice(self, store: Store, tag: i32, step: i64) -> i32:
        return SCHEDULE if self.first <= tag <= self.horizon else HANDLED

    @cython.cfunc
    @cython.exceptval(-1)
    def propagate(self, store: Store) -> bint:
        xs, ys = self.xs.at, self.ys.at
        size: i64 = self.xs.size
        first: i64 = self.first
        while first < size:
            if not self.order(store, first, False):
                return False
            if store.min(xs[first]) < store.max(ys[first]):
                break
            # Two views of one variable may have moved each other, and then are ordered again.
            first += store.max(xs[first]) == store.min(ys[first])
        if first == size:
            return store.fail(-1) if self.is_strict else store.retire(self)
        if store.max(xs[first]) < store.min(ys[first]):
            return store.retire(self)
        if first != self.first:
            store.assign(address(self.first), first)
        horizon: i64 = first + 1
        while horizon < size and store.min(xs[horizon]) == store.max(ys[horizon]):
            horizon += 1
        if horizon != self.horizon:
            store.assign(address(self.horizon), horizon)
        if self.is_strict if horizon == size else store.min(xs[horizon]) > store.max(ys[horizon]):
            return self.order(store, first, True)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def order(self, store: Store, place: i64, is_strict: bint) -> bint:
        x, y = self.xs.at[place], self.ys.at[place]
        data: i64 = 4 * place + is_strict * _IS_STRICT
        return store.set_max(x, store.max(y) - is_strict, data) and store.set_min(
            y, store.min(x) + is_strict, data + _RAISES_Y
        )

    @cython.cfunc
    @cython.exceptval(-1)
    def explain(self, why: Explanation) -> i32:
        xs, ys = self.xs.at, self.ys.at
        narrowed: i64 = why.data >> 2 if why.data >= 0 else self.xs.size
        place: i64
        for place in range(narrowed):
            _explain_gap(why, xs[place], ys[place], 0)
        if why.data < 0:
            return 0
        gap: i64 = why.data & _IS_STRICT != 0
        if why.data & _RAISES_Y:
            why.add_at_least(xs[narrowed], why.needed_min(ys[narrowed]) - gap)
        else:
            why.add_at_most(ys[narrowed], why.needed_max(xs[narrowed]) + gap)
        for place in range(narrowed + 1, self.xs.size if gap else 0):
            is_last: bint = why.min(xs[place]) > why.max(ys[place])
            _explain_gap(why, xs[place], ys[place], is_last)
            if is_last:
                break
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def describe_bound(self, store: Store, cases: Inequalities) -> bint:
        xs, ys = self.xs.at, self.ys.at
        narrowed: i64 = cases.data >> 2
        place: i64
        for place in range(narrowed):
            _require_gap(store, cases, xs[place], ys[place], 0)
        gap: i64 = cases.data & _IS_STRICT != 0
        for place in range(narrowed + 1, self.xs.size if gap else 0):
            is_last: bint = store.min(xs[place]) > store.max(ys[place])
            _require_gap(store, cases, xs[place], ys[place], is_last)
            if is_last:
                break
        return cases.ordered(shifted(xs[narrowed], gap), ys[narrowed])


@cython.cfunc
@cython.exceptval(-1)
def _require_gap(store: Store, cases: Inequalities, x: View, y: View, gap: i64) -> i32:
    cases.require(at_most(y, store.max(y)))
    return cases.require(at_least(x, store.max(y) + gap))


@cython.cfunc
@cython.exceptval(-1)
def _explain_gap(why: Explanation, x: View, y: View, gap: i64) -> i32:
    """x was at least y + gap."""
    why.add_at_most(y, why.max(y))
    return why.add_at_least(x, why.max(y) + gap)


def _post_lex(store: Store, xs: Any, ys: Any, is_strict: bint) -> None:
    lex: _Lex = _Lex.__new__(_Lex)
    lex.is_strict = is_strict if len(xs) == len(ys) else len(xs) > len(ys)
    lex.xs, lex.ys = ViewArray(), ViewArray()
    left: ViewArray = views_of(xs)
    right: ViewArray = views_of(ys)
    place: i32
    for place in range(min(left.size, right.size)):
        x, y = left.at[place], right.at[place]
        if same_view(x, y):
            continue
        if x.side == y.side and x.scale == y.scale:  # their bounds would only chase each other
            x, y = constant(x.offset > y.offset), constant(x.offset < y.offset)
        lex.xs.push(x)
        lex.ys.push(y)
    store.add(lex, QUICK, False)
    for place in range(lex.xs.size):
        store.subscribe_tagged(lex, lex.xs.at[place], ON_MIN, place)
        store.subscribe_tagged(lex, lex.ys.at[place], ON_MAX, place)
    cost_at_least(lex, lex.xs.size)


@cython.cfunc
@cython.exceptval(-1)
def _post_chain(store: Store, values: IntArray, xs: ViewArray) -> i32:
    """Clauses on how many of the values have occurred (after Gange and Stuckey, 2018)."""
    clause: AtomArray = AtomArray()
    before: View = constant(0)
    place: i32
    rank: i32
    for place in range(xs.size):
        x: View = xs.at[place]
        for rank in range(1, values.size):
            store.add_implication(equal(x, values.at[rank]), at_least(before, rank))
        if place == xs.size - 1 or not store.spend(values.size):
            break
        most: i64 = min(store.max(before) + 1, values.size - 1)
        after: View = store.new_variable(0, most)
        for rank in range(1, most + 1):
            occurred: Atom = at_least(after, rank)
            store.add_implication(at_least(before, rank), occurred)
            store.add_implication(equal(x, values.at[rank - 1]), occurred)
            store.add_implication(occurred, at_least(before, rank - 1))
            clause.size = 0
            clause.push(at_most(after, rank - 1))
            clause.push(at_least(before, rank))
            clause.push(equal(x, values.at[rank - 1]))
            store.add_clause(clause)
        before = after
    return 0


def _post_precedence(store: Store, values: Any, xs: Any) -> None:
    chain: IntArray = ints_of(values)
    views: ViewArray = views_of(xs)
    # A value that is listed twice must follow itself, so it cannot occur, nor can those after it.
    usable: i32 = chain.size
    if distinct_values(chain).size < chain.size:
        lasts = {value: place for place, value in enumerate(values)}
        usable = min([place for place, value in enumerate(values) if lasts[value] != place])
    rank: i32
    place: i32
    for rank in range(usable, chain.size):
        for place in range(views.size):
            store.remove(views.at[place], chain.at[rank], 0)
        if not store.spend(views.size):
            return
    chain.size = usable
    if usable > 1:
        _post_chain(store, chain, views)


LEX = ConstraintKind("lex", (Arg.VARS, Arg.VARS, Arg.INT), _post_lex, combinatorial.lex)
VALUE_PRECEDE_CHAIN = ConstraintKind(
    "value_precede_chain", (Arg.INTS, Arg.VARS), _post_precedence, combinatorial.value_precede_chain
)
