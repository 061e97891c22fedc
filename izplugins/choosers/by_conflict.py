"""Choosers that go where the search has failed."""

import cython
from cython import bint, cast
from cython.cimports.izcore.compiled import (
    AtomArray,
    FloatArray,
    IntArray,
    Plugin,
    f64,
    filled,
    floats,
    i32,
    i64,
    i128,
    variable_of,
)
from cython.cimports.izplugins.choosers.ranking import TieBreakingChooser, highest_first


@cython.cclass
class _Blaming(TieBreakingChooser):
    """Calls `blame` once for each variable of a conflict: of its analysis, if there is one."""

    scores: FloatArray
    blamed_at: IntArray  # the number of the variable's last conflict
    failed_on: IntArray
    conflicts: i64
    uses_analysis: bint

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.scores = floats(self.variables.size, 0)
        self.blamed_at = filled(self.variables.size, 0)
        self.failed_on = IntArray()
        self.conflicts = 0
        return TieBreakingChooser.setup(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def conflict(self) -> i32:
        if not (self.uses_analysis and self.search.learning):
            self.store.conflict_variables(self.failed_on)
            self.blame_all()
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def learned(self, nogood: AtomArray) -> i32:
        if self.uses_analysis:
            self.failed_on.size = 0
            i: i32
            for i in range(self.search.involved.size):
                self.failed_on.push(variable_of(self.search.involved.at[i].side))
            self.blame_all()
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def blame_all(self) -> i32:
        self.conflicts += 1
        i: i32
        for i in range(self.failed_on.size):
            index: i32 = self.first_index(self.failed_on.at[i])
            while index >= 0 and self.blamed_at.at[index] != self.conflicts:
                self.blamed_at.at[index] = self.conflicts
                self.blame(index)
                index = self.next_index(index)
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def blame(self, index: i32) -> i32:
        return 0


@cython.cclass
class DomWDeg(_Blaming):
    """The smallest domain for its weighted degree (Boussemart, Hemery, Lecoutre and Saïs, 2004).

    A variable's weight is its degree, plus one for each failure of one of its constraints.
    """

    def __cinit__(self) -> None:
        self.narrowing_helps = True

    @cython.cfunc
    @cython.exceptval(-1)
    def blame(self, index: i32) -> i32:
        self.scores.at[index] += 1
        return self.touch(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        x = self.variables.views.at[index]
        weight: f64 = self.scores.at[index] + self.store.variables[variable_of(x.side)].degree
        return highest_first(weight / cast(f64, self.store.size(x)))


@cython.cclass
class Vsids(_Blaming):
    """The variable most active in recent conflicts (Moskewicz et al., 2001)."""

    decay: f64
    bump: f64

    @cython.annotation_typing(False)
    def __init__(self, decay: float = 0.95, random_ties: bool = False) -> None:
        super().__init__(random_ties)
        if not 0.1 <= decay <= 1:
            raise ValueError(f"decay must be from 0.1 to 1, not {decay}")
        self.decay = decay

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.uses_analysis = True
        self.reads_domain = False
        self.bump = 1
        return _Blaming.setup(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def blame_all(self) -> i32:
        self.age(self.scores, cython.address(self.bump), self.decay)
        return _Blaming.blame_all(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def blame(self, index: i32) -> i32:
        self.scores.at[index] += self.bump
        return self.touch(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        return highest_first(self.scores.at[index])


@cython.cclass
class Chb(_Blaming):
    """Conflict history (Liang, Ganesh, Poupart and Czarnecki, 2016), for the domain's size.

    Each narrowed variable is rewarded by how recently it was in a conflict. The weight of a
    new reward starts at `step` and falls to 0.06.
    """

    step: f64

    @cython.annotation_typing(False)
    def __init__(self, step: float = 0.4, random_ties: bool = False) -> None:
        super().__init__(random_ties)
        if not 0 < step <= 1:
            raise ValueError(f"step must be above 0 and at most 1, not {step}")
        self.step = step
        self.uses_analysis = self.narrowing_helps = True

    @cython.cfunc
    @cython.exceptval(-1)
    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        step: f64 = max(self.step - 1e-6 * self.conflicts, min(self.step, 0.06))
        position: i32
        for position in range(
            self.store.levels[self.store.level - 1].events, self.store.event_count
        ):
            index = self.first_index(variable_of(self.store.events[position].asked.side))
            while index >= 0:
                reward: f64 = (0.9 if result else 1.0) / (
                    self.conflicts - self.blamed_at.at[index] + 1
                )
                self.scores.at[index] += step * (reward - self.scores.at[index])
                self.touch(index)
                index = self.next_index(index)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        size: f64 = self.store.size(self.variables.views.at[index])
        return highest_first((self.scores.at[index] + 1e-9) / size)


@cython.cclass
class _ByOutcome(TieBreakingChooser):
    """Counts, for each variable, its selections and those of them that failed."""

    selections: IntArray
    failures: IntArray
    failed_at: IntArray

    @cython.cfunc
    @cython.exceptval(-1)
    def setup(self) -> i32:
        self.selections = filled(self.variables.size, 0)
        self.failures = filled(self.variables.size, 0)
        self.failed_at = filled(self.variables.size, 0)
        return TieBreakingChooser.setup(self)

    @cython.cfunc
    @cython.exceptval(-1)
    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        self.selections.at[index] += 1
        if not result:
            self.failures.at[index] += 1
            self.failed_at.at[index] = self.search.fails
        return self.touch(index)


@cython.cclass
class Frba(_ByOutcome):
    """The highest failure rate, with aging, for the domain's size (Li, Yin and Li, 2021)."""

    def __cinit__(self) -> None:
        self.narrowing_helps = True

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        rate: f64 = (self.failures.at[index] + 0.5) / (self.selections.at[index] + 1)
        if self.failed_at.at[index]:
            rate += 1.0 / (self.search.fails - self.failed_at.at[index] + 1)
        return highest_first(rate / cast(f64, self.store.size(self.variables.views.at[index])))


@cython.cclass
class ConflictOrder(_ByOutcome):
    """The variable that failed most recently (Gay, Hartert, Lecoutre and Schaus, 2015).

    It stands before other choosers, which decide when no free variable has failed.
    """

    tryfirst = True

    def __cinit__(self) -> None:
        self.reads_domain = False

    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        index: i32 = TieBreakingChooser.choose_variable(self)
        return index if index >= 0 and self.failed_at.at[index] else -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def rank(self, index: i32) -> i128:
        return -self.failed_at.at[index]


@cython.cclass
class LastConflict(Plugin):
    """The variable that failed last, until it is fixed (Lecoutre, Saïs, Tabary and Vidal, 2009).

    It stands before other choosers, which decide at all other times.
    """

    tryfirst = True
    culprit: i32

    @cython.cfunc
    @cython.exceptval(-1)
    def search_start(self, max_fails: i64) -> i32:
        self.culprit = -1
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        if not result and self.culprit < 0:
            self.culprit = index
        return 0

    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        if self.culprit >= 0 and self.store.is_fixed(self.variables.views.at[self.culprit]):
            self.culprit = -1
        return self.culprit
