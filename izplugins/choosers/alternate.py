"""Several strategies taking turns in one search."""

from collections.abc import Iterable
from typing import Any

import cython
from cython import bint, cast, pointer
from cython.cimports.izcore.compiled import (
    NO_OPINION,
    Branch,
    FloatArray,
    IntArray,
    Plugin,
    Strategy,
    f64,
    floats,
    i32,
    i64,
    make_view,
)

from izplugins.choosers.composition import compose

# Work is counted in the engine's steps, not in seconds, so that a search can be repeated.
_SHORTEST_PLAIN_RUN = cython.declare(f64, 3e6)
_PROMISING = cython.declare(f64, 100)
# Trying this many assignments takes about as long as setting up to learn.
_MOST_TINY_ASSIGNMENTS = cython.declare(f64, 1024)


@cython.cclass
class Alternate(Plugin):
    """Run each of several strategies in turn, changing at restarts, over all of the variables.

    An arm is (choose, select, learns, share): each run goes to the arm that is furthest
    behind its share of the work. An arm that does not learn runs for long stretches, without
    the learned nogoods, and resumes where it stopped. Its share is multiplied by up to 16 while
    its progress promises an end soon: learning is then not paying back what it costs.
    """

    arms: list[Any]
    strategies: list[Any]
    learns: IntArray
    shares: FloatArray
    debts: FloatArray  # work done, over the share at that time
    current: Strategy
    arm: i32
    run_began: i64
    run_ends: i64
    boosts: FloatArray
    spent: FloatArray
    search_began: i64

    def __init__(self, arms: Iterable[tuple[object, object, bool, float]] = ()) -> None:
        self.arms = [(choose, select, learns, share) for choose, select, learns, share in arms]

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.widen()
        arms = self.arms or [(None, None, True, 1.0)]
        self.strategies = []
        self.learns = IntArray()
        self.shares = floats(len(arms), 0)
        self.debts = floats(len(arms), 0)
        self.spent = floats(len(arms), 0)
        self.boosts = floats(len(arms), 1)
        self.arm = 0
        self.search_began = self.run_began = self.store.work - self.store.fuel
        stop = self.start + self.variables.size
        for choose, select, learns, share in arms:
            if not share > 0:
                raise ValueError(f"an arm's share must be positive, not {share}")
            self.shares.at[self.learns.size] = share
            self.learns.push(bool(learns))
            self.strategies.append(
                self.search.bind(start=self.start, stop=stop, choose=choose, select=select)
            )
        self.current = self.strategies[0]
        return 0

    @cython.cfunc
    def restart_limit(self, restart: i64) -> i64:
        work: i64 = self.store.work - self.store.fuel
        share: f64 = self.shares.at[self.arm] * self.boosts.at[self.arm]
        self.debts.at[self.arm] += (work - self.run_began) / share
        self.spent.at[self.arm] += work - self.run_began
        self.run_began = work
        arm: i32
        for arm in range(self.debts.size):
            if self.debts.at[arm] < self.debts.at[self.arm]:
                self.arm = arm
        self.current = self.strategies[self.arm]
        learns: bint = self.learns.at[self.arm]
        self.search.learning_wanted = learns
        if learns or self.debts.size == 1:
            self.run_ends = -1
            return NO_OPINION
        self.run_ends = work + cast(i64, max(_SHORTEST_PLAIN_RUN, self.spent.at[self.arm] / 4))
        return -1

    @cython.cfunc
    def end_plain_run(self, work: i64) -> None:
        # How long the rest of the tree would take, as a multiple of all the work so far.
        pace: f64 = max(self.search.progress, 1e-12) / (work - self.run_began)
        remaining: f64 = 1 / pace / (work - self.search_began)
        self.boosts.at[self.arm] = min(max(_PROMISING / remaining, 1), 16)
        self.search.restart_wanted = True
        self.run_ends = -1

    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        if 0 <= self.run_ends < self.store.work - self.store.fuel and self.search.fails:
            self.end_plain_run(self.store.work - self.store.fuel)
        position: i32 = self.current.choose_variable()
        return position - self.start if position >= 0 else -1

    @cython.cfunc
    @cython.exceptval(-1)
    def value_init(self, branch: pointer[Branch]) -> i32:
        return self.current.value_init(branch)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.arms,)

    def __repr__(self) -> str:
        return f"Alternate({self.arms!r})"


@cython.cclass
class Default(Alternate):
    """The search used when no strategy is named; `str()` of it gives its composition.

    `guide` is a chooser, which may also select, that the model's author recommends.
    """

    guide: object
    keywords: dict[str, Any]

    def __init__(self, guide: object = None) -> None:
        self.guide = guide
        self.keywords = {}

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.arms, self.keywords = compose(self.search, self.guide, self.is_tiny())
        Alternate.setup(self)
        if self.keywords:
            self.search.bind(**self.keywords)
        return 0

    @cython.cfunc
    def is_tiny(self) -> bint:
        assignments: f64 = 1
        variable: i32
        for variable in range(self.store.count):
            assignments *= self.store.size(make_view(2 * variable, 1, 0))
            if assignments > _MOST_TINY_ASSIGNMENTS:
                return False
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.guide,)

    def __str__(self) -> str:
        named = "".join([f", {key}={value!r}" for key, value in self.keywords.items()])
        return f"choose={Alternate.__repr__(self)}{named}"
