"""Choosers that watch what each selection's propagation does."""

import cython
from cython import address, bint, cast, pointer
from cython.cimports.izcore.compiled import (
    LIMIT,
    AtomArray,
    Event,
    FloatArray,
    IntArray,
    Plugin,
    Store,
    View,
    at_least,
    at_most,
    counting,
    f64,
    filled,
    floats,
    i32,
    i64,
    i128,
    make_view,
    variable_of,
)
from cython.cimports.izplugins.choosers.ranking import TieBreakingChooser, draw_free, highest_first

from izplugins._parameters import count


@cython.final
@cython.cclass
class _Shrinkage:
    """The plugin's variables that the last selection or probe narrowed, and the share left."""

    indexes: IntArray
    shares: FloatArray  # by index
    seen_at: IntArray
    measures: i64

    def __cinit__(self, size: i32) -> None:
        self.indexes = IntArray()
        self.shares = floats(size, 1)
        self.seen_at = filled(size, -1)

    @cython.cfunc
    @cython.exceptval(-1)
    def measure(self, plugin: Plugin) -> i32:
        store: Store = plugin.store
        self.indexes.size = 0
        self.measures += 1
        position: i32
        for position in range(store.levels[store.level - 1].events, store.event_count):
            event: pointer[Event] = address(store.events[position])
            index: i32 = plugin.first_index(variable_of(event.asked.side))
            while index >= 0 and self.seen_at.at[index] != self.measures:
                self.seen_at.at[index] = self.measures
                self.indexes.push(index)
                size: f64 = store.size(plugin.variables.views.at[index])
                self.shares.at[index] = size / _size_before(store, position)
                index = plugin.next_index(index)
        return 0


@cython.cfunc
@cython.exceptval(check=False)
def _size_before(store: Store, position: i32) -> f64:
    side: i32 = store.events[position].asked.side & ~1
    low: i64 = store.min(make_view(side, 1, 0))
    high: i64 = store.max(make_view(side, 1, 0))
    later: i32 = store.variables[variable_of(side)].last_event
    while later >= position:
        low, high = store.events[later].old[0], -store.events[later].old[1]
        later = store.events[later].previous
    return high - low + 1 - store.events[position].old_holes


@cython.cclass
class Activity(TieBreakingChooser):
    """The most often narrowed, for the domain's size (Michel and Van Hentenryck, 2012)."""

    decay: f64
    bump: f64
    activities: FloatArray
    shrinkage: _Shrinkage

    @cython.annotation_typing(False)
    def __init__(self, decay: float = 0.999, random_ties: bool = False) -> None:
        super().__init__(random_ties)
        if not 0.1 <= decay <= 1:
            raise ValueError(f"decay must be from 0.1 to 1, not {decay}")
        self.decay = decay
        self.narrowing_helps = True

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.bump = 1
        self.activities = floats(self.variables.size, 1)
        self.shrinkage = _Shrinkage(self.variables.size)
        return TieBreakingChooser.setup(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        self.age(self.activities, cython.address(self.bump), self.decay)
        i: i32
        self.shrinkage.measure(self)
        for i in range(self.shrinkage.indexes.size):
            self.activities.at[self.shrinkage.indexes.at[i]] += self.bump
            self.touch(self.shrinkage.indexes.at[i])
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        size: f64 = self.store.size(self.variables.views.at[index])
        return highest_first(self.activities.at[index] / size)


@cython.cclass
class Impact(TieBreakingChooser):
    """The least search space expected to remain (Refalo, 2004).

    Impacts are averaged by variable and learned during the search. With `probes`, they are first
    measured at the root: each value is propagated on trial, or in a domain of more than `probes`
    values, each of that many ranges. A trial that fails counts as a fail, and removes no value.
    """

    probes: i64
    remaining: FloatArray  # the mean share of the search space that a selection leaves
    samples: IntArray
    shrinkage: _Shrinkage

    @cython.annotation_typing(False)
    def __init__(self, probes: int = 0, random_ties: bool = False) -> None:
        super().__init__(random_ties)
        self.probes = count(probes, "probes")

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.narrowing_helps = True
        self.remaining = floats(self.variables.size, 0.5)
        self.samples = filled(self.variables.size, 1)
        self.shrinkage = _Shrinkage(self.variables.size)
        index: i32
        for index in range(self.variables.size if self.probes and not self.store.failed else 0):
            if not self.store.is_fixed(self.variables.views.at[index]):
                self.probe(index)
        return TieBreakingChooser.setup(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def probe(self, index: i32) -> i32:
        store: Store = self.store
        x: View = self.variables.views.at[index]
        extent: i64 = 0  # from a range's first value to its last
        if store.size(x) > self.probes:
            extent = min((cast(i128, store.max(x)) - store.min(x)) // self.probes, 2 * (LIMIT - 1))
        part: AtomArray = AtomArray()
        total: f64 = 0
        trials: i64 = 0
        low: i64 = store.min(x)
        while low <= store.max(x) and not store.stopped:
            high: i64 = min(cast(i128, low) + extent, store.max(x))
            part.size = 0
            part.push(at_least(x, low))
            part.push(at_most(x, high))
            if self.search.begin_probe(part.at, part.size):
                total += self.share_left()
            self.search.end_probe()
            trials += 1
            low = store.next_value(x, high)
        if not store.stopped:
            self.remaining.at[index] = total / store.size(x)
            self.samples.at[index] = trials
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def share_left(self) -> f64:
        self.shrinkage.measure(self)
        left: f64 = 1
        i: i32
        for i in range(self.shrinkage.indexes.size):
            left *= self.shrinkage.shares.at[self.shrinkage.indexes.at[i]]
        return left

    @cython.cfunc
    @cython.exceptval(-1)
    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        left: f64 = self.share_left() if result else 0
        self.samples.at[index] += 1
        self.remaining.at[index] += (left - self.remaining.at[index]) / min(
            self.samples.at[index], 8
        )
        return self.touch(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        size: f64 = self.store.size(self.variables.views.at[index])
        return -highest_first(size * (self.remaining.at[index] + 1e-12))


@cython.cclass
class PropagationGuided(Plugin):
    """The variable that the last selections narrowed most, or else one at random.

    It makes the neighbourhoods of Perron, Shaw and Furnon (2004) for `lns`.
    """

    shrinkage: _Shrinkage
    recent: IntArray  # the most narrowed of each selection last
    shuffled: IntArray
    unfixed: i64

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.shrinkage = _Shrinkage(self.variables.size)
        self.recent = IntArray()
        self.shuffled = counting(self.variables.size)
        self.unfixed = self.variables.size
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def search_start(self, max_fails: i64) -> i32:
        self.recent.size = 0
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        if not result or self.recent.size > self.variables.size:
            self.recent.size = 0
            return 0
        self.shrinkage.measure(self)
        shares = self.shrinkage.shares.at
        first: i32 = self.recent.size
        i: i32
        for i in range(self.shrinkage.indexes.size):
            index = self.shrinkage.indexes.at[i]
            if not self.store.is_fixed(self.variables.views.at[index]):
                self.recent.push(index)
                last: i32 = self.recent.size - 1
                if last > first and shares[self.recent.at[last - 1]] < shares[index]:
                    self.recent.at[last] = self.recent.at[last - 1]
                    self.recent.at[last - 1] = index
        return 0

    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        while self.recent.size:
            index: i32 = self.recent.pop()
            if not self.store.is_fixed(self.variables.views.at[index]):
                return index
        return draw_free(self, self.shuffled, address(self.unfixed))
