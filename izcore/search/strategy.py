"""Asks choosers and selectors in their order, and holds them to their contracts."""

import cython
from cython import bint, cast, p_void, pointer
from cython.cimports.izcore.engine.types import EQ, Atom, compare, i32, opposite
from cython.cimports.izcore.search.plugin import Branch, Plugin, select

from izcore.errors import PluginError, UsageError


class Strategy(Plugin):
    """Plugins bound by `Search.bind`."""

    def choose(self) -> int | None:
        """The index in `search.variables` that the choosers pick, or None."""
        if self.search is None:
            raise UsageError("the search that this strategy was bound to has ended")
        position: i32 = self.choose_variable()
        return None if position < 0 else position

    def choose_variable(self) -> i32:
        chooser: Plugin
        for chooser in self.choosers:
            index: i32 = chooser.choose_variable()
            if index == -1:
                continue
            if not 0 <= index < chooser.variables.size:
                raise PluginError(
                    f"the chooser {chooser.label} returned {index}, "
                    f"but there are {chooser.variables.size} variables"
                )
            if self.store.is_fixed(chooser.variables.views.at[index]):
                raise PluginError(
                    f"the chooser {chooser.label} returned {index}, "
                    f"but {chooser.variables[index]!r} is fixed"
                )
            return index + self.start
        return -1

    def value_init(self, branch: pointer[Branch]) -> i32:
        branch.index = branch.position - self.start
        if self.preferrers and _prefers(self, branch):
            branch.selector = cast(p_void, self.two_way)
            return 0
        if self.by_index is not None and 0 <= branch.index < len(self.by_index):
            if self.by_index[branch.index] is not None:
                return cast(Strategy, self.by_index[branch.index]).value_init(branch)
        if not 0 <= branch.index < self.selector.variables.size:  # chosen by a widened plugin
            branch.selector = cast(p_void, self.two_way)
            select(branch, EQ, self.store.min(branch.view))
            return 0
        branch.selector = cast(p_void, self.selector)
        return self.selector.value_init(branch)


@cython.cfunc
@cython.exceptval(-1)
def _prefers(strategy: Strategy, branch: pointer[Branch]) -> bint:
    preferrer: Plugin
    for preferrer in strategy.preferrers:
        if 0 <= branch.index < preferrer.variables.size and preferrer.value_prefer(branch):
            atom: Atom = compare(branch.view, branch.op, branch.value)
            if not strategy.store.is_true(atom) and not strategy.store.is_false(atom):
                return True
    return False


class TwoWay(Plugin):
    def value_next(self, branch: pointer[Branch]) -> bint:
        if branch.step == 1:
            branch.op = opposite(branch.op)
        return branch.step < 2
