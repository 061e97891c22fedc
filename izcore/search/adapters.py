"""Python implementations of hooks as compiled plugins, and the other way round for wrappers."""

from collections.abc import Callable
from operator import index as as_integer
from types import MethodType
from typing import Any

import cython
from cython import NULL, address, bint, cast, p_void, pointer
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.ref import Py_DECREF, Py_INCREF
from cython.cimports.izcore.engine.arrays import AtomArray, IntArray
from cython.cimports.izcore.engine.types import INFINITE, i32, i64
from cython.cimports.izcore.search.capi import PyObject_Vectorcall
from cython.cimports.izcore.search.nogoods import NoGoodSet
from cython.cimports.izcore.search.plugin import (
    AFTER_SELECTION,
    BEFORE_SELECTION,
    CHOOSE_VARIABLE,
    CONFLICT,
    ENTER,
    FOUND,
    LEARNED,
    LEAVE,
    NO_OPINION,
    RESTART_LIMIT,
    SEARCH_END,
    SEARCH_START,
    SOLUTION,
    VALUE_END,
    VALUE_INIT,
    VALUE_PREFER,
    Branch,
    Plugin,
    select,
)
from cython.cimports.izcore.search.strategy import Strategy
from cython.cimports.izcore.search.vocabulary import Selection, make_selection

from izcore.errors import PluginError
from izcore.search.hooks import ARGUMENTS


class Caller:
    def __cinit__(self, function: Callable[..., Any], hook: int, names: tuple[str, ...]) -> None:
        self.function = function
        if isinstance(function, MethodType):
            self.function, self.receiver = function.__func__, function.__self__
        for name in names[:8]:
            self.picks[self.count] = ARGUMENTS[hook].index(name)
            self.wanted |= 1 << self.picks[self.count]
            self.count += 1

    def __call__(self, *arguments: object) -> Any:
        a, b, c, d, e, f = arguments + (None,) * (6 - len(arguments))
        return self.call(a, b, c, d, e, f)

    def call(self, a: object, b: object, c: object, d: object, e: object, f: object) -> Any:
        offered = cython.declare(pointer[PyObject][6])
        offered[0] = cast(pointer[PyObject], a)
        offered[1] = cast(pointer[PyObject], b)
        offered[2] = cast(pointer[PyObject], c)
        offered[3] = cast(pointer[PyObject], d)
        offered[4] = cast(pointer[PyObject], e)
        offered[5] = cast(pointer[PyObject], f)
        picked = cython.declare(pointer[PyObject][9])
        i: i32
        for i in range(self.count):
            picked[i + 1] = offered[self.picks[i]]
        if self.receiver is None:
            return PyObject_Vectorcall(self.function, picked + 1, self.count, NULL)
        picked[0] = cast(pointer[PyObject], self.receiver)
        return PyObject_Vectorcall(self.function, picked, self.count + 1, NULL)


class PythonHook(Plugin):
    def setup(self) -> i32:
        self.caller.call(self.variables, self.search, None, None, None, None)
        return 0

    def teardown(self) -> i32:
        return self.setup()  # the same arguments, to another function

    def choose_variable(self) -> i32:
        index = self.caller.call(self.variables, self.search, None, None, None, None)
        if index is None:
            return -1
        if type(index) is not int:
            index = _integer(self, index, "an index or None")
        if not 0 <= index < self.variables.size:
            raise PluginError(
                f"the chooser {self.label} returned {index}, "
                f"but there are {self.variables.size} variables"
            )
        return cast(i32, index)

    def value_prefer(self, branch: pointer[Branch]) -> bint:
        return _take_selection(self, branch, _ask_about_variable(self, self.caller, branch))

    def restart_limit(self, restart: i64) -> i64:
        limit = self.caller.call(restart, self.search, None, None, None, None)
        if limit is None:
            return NO_OPINION
        return cast(i64, min(max(_integer(self, limit, "a number of fails"), -1), INFINITE >> 1))

    def search_start(self, max_fails: i64) -> i32:
        self.caller.call(max_fails, self.variables, self.search, None, None, None)
        return 0

    def search_end(self, result: bint, fails: i64, max_fails: i64) -> i32:
        self.caller.call(result, fails, max_fails, self.variables, self.search, None)
        return 0

    def enter(self, depth: i32, index: i32) -> i32:
        self.caller.call(depth, index, self.variables, self.search, None, None)
        return 0

    def leave(self, depth: i32, index: i32) -> i32:
        return self.enter(depth, index)

    def before_selection(self, depth: i32, index: i32, op: i32, value: i64) -> i32:
        selection = make_selection(op, value) if self.caller.wanted & 4 else None
        self.caller.call(depth, index, selection, self.variables, self.search, None)
        return 0

    def after_selection(self, result: bint, depth: i32, index: i32, op: i32, value: i64) -> i32:
        selection = make_selection(op, value) if self.caller.wanted & 8 else None
        self.caller.call(result, depth, index, selection, self.variables, self.search)
        return 0

    def found(self, depth: i32) -> bint:
        accepted = self.caller.call(depth, self.variables, self.search, None, None, None)
        return accepted is None or bool(accepted)

    def solution(self) -> i32:
        self.caller.call(self.search.best, self.variables, self.search, None, None, None)
        return 0

    def conflict(self) -> i32:
        origin: i32 = self.store.conflict_origin()
        constraint = None
        if self.caller.wanted & 1 and 0 <= origin < len(self.store.posted):
            constraint = self.store.model.constraint_at(origin)
        involved = None
        if self.caller.wanted & 2:
            failed_on: IntArray = IntArray()
            self.store.conflict_variables(failed_on)
            involved = _indexes(self, failed_on)
        self.caller.call(constraint, involved, self.variables, self.search, None, None)
        return 0

    def learned(self, nogood: AtomArray) -> i32:
        shown = None
        if self.caller.wanted & 1:
            nogoods: NoGoodSet = self.search.nogoods
            shown = nogoods.show(nogood.at, nogood.size, self.search.lbd)
        involved = None
        if self.caller.wanted & 2:
            met: IntArray = IntArray()
            i: i32
            for i in range(self.search.involved.size):
                met.push(self.search.involved.at[i].side >> 1)
            involved = _indexes(self, met)
        self.caller.call(shown, involved, self.variables, self.search, None, None)
        return 0


class PythonSelector(Plugin):
    def value_init(self, branch: pointer[Branch]) -> i32:
        state = _ask_about_variable(self, self.on_init, branch)
        Py_INCREF(state)
        branch.held = cast(p_void, state)
        return 0

    def value_next(self, branch: pointer[Branch]) -> bint:
        state = cast(object, branch.held)
        selection = self.on_next.call(state, self.search, None, None, None, None)
        return _take_selection(self, branch, selection)

    def value_end(self, branch: pointer[Branch]) -> i32:
        state = cast(object, branch.held)
        Py_DECREF(state)
        branch.held = NULL
        if self.on_end is not None:
            self.on_end.call(state, self.search, None, None, None, None)
        return 0


@cython.cfunc
def _ask_about_variable(plugin: Plugin, caller: Caller, branch: pointer[Branch]) -> Any:
    variable = plugin.variables.items[branch.index]
    return caller.call(plugin.variables, branch.index, variable, plugin.search, None, None)


@cython.cfunc
@cython.exceptval(-1)
def _take_selection(plugin: Plugin, branch: pointer[Branch], selection: object) -> bint:
    if selection is None:
        return False
    if not isinstance(selection, Selection):
        raise PluginError(f"the selector {plugin.label} gave {selection!r}, not a Selection")
    return select(branch, cast(Selection, selection).code, cast(Selection, selection).number)


@cython.cfunc
def _integer(plugin: Plugin, result: Any, expected: str) -> Any:
    if isinstance(result, bool) or not hasattr(type(result), "__index__"):
        raise PluginError(f"the plugin {plugin.label} returned {result!r}, not {expected}")
    return as_integer(result)


@cython.cfunc
def _indexes(plugin: Plugin, engine_variables: IntArray) -> list[int]:
    found = set()
    i: i32
    for i in range(engine_variables.size):
        index: i32 = plugin.first_index(engine_variables.at[i])
        while index >= 0:
            found.add(index)
            index = plugin.next_index(index)
    return sorted(found)


@cython.final
@cython.cclass
class _CompiledState:
    """A compiled selector's choice point, as a wrapper sees it."""

    branch: Branch
    owner: Plugin  # while it is open
    search: object


def call_from_python(plugins: list[Any], hook: i32, arguments: tuple[Any, ...]) -> Any:
    """Run a hook's implementations for pluggy, which has wrappers to put around them."""
    plugin: Plugin
    result = None
    for plugin in plugins:
        if VALUE_PREFER <= hook <= VALUE_END:
            result = _call_selector(plugin, hook, arguments)
        elif hook == CHOOSE_VARIABLE:
            result = _checked_choice(plugin)
        elif hook == RESTART_LIMIT:
            limit: i64 = plugin.restart_limit(arguments[0])
            result = None if limit == NO_OPINION else limit
        elif hook == FOUND:
            if not plugin.found(arguments[0]):
                result = False
            continue
        else:
            _notify(plugin, hook, arguments)
        if result is not None:
            break
    return result


@cython.cfunc
def _checked_choice(chooser: Plugin) -> Any:
    """Through a strategy of its own, so that a bad choice is not blamed on the wrapper."""
    alone: Strategy = Strategy.__new__(Strategy)
    alone.store = chooser.store
    alone.choosers = [chooser]
    index: i32 = alone.choose_variable()
    return None if index == -1 else index


@cython.cfunc
def _call_selector(plugin: Plugin, hook: i32, arguments: tuple[Any, ...]) -> Any:
    state: _CompiledState
    if hook in (VALUE_PREFER, VALUE_INIT):
        if not 0 <= arguments[1] < plugin.variables.size:  # chosen by a widened plugin
            return None
        state = _CompiledState()
        state.branch.index = arguments[1]
        state.branch.position = state.branch.index + plugin.start
        state.branch.view = plugin.variables.views.at[state.branch.index]
        state.branch.selector = cast(p_void, plugin)
        if hook == VALUE_INIT:
            plugin.value_init(address(state.branch))
            state.owner, state.search = plugin, plugin.search
            return state
        if not plugin.value_prefer(address(state.branch)):
            return None
    else:
        if (
            not isinstance(arguments[0], _CompiledState)
            or cast(_CompiledState, arguments[0]).owner is not plugin
            or cast(_CompiledState, arguments[0]).search is not plugin.search
        ):
            raise PluginError(f"a wrapper replaced the state of the selector {plugin.label}")
        state = arguments[0]
        selector: Plugin = cast(Plugin, state.branch.selector)
        if hook == VALUE_END:
            state.owner = None
            selector.value_end(address(state.branch))
            return None
        if not selector.value_next(address(state.branch)):
            return None
        state.branch.step += 1
    return make_selection(state.branch.op, state.branch.value)


@cython.cfunc
@cython.exceptval(-1)
def _notify(plugin: Plugin, hook: i32, given: tuple[Any, ...]) -> i32:
    if hook == SEARCH_START:
        return plugin.search_start(given[0])
    if hook == SEARCH_END:
        return plugin.search_end(given[0], given[1], given[2])
    if hook == SOLUTION:
        return plugin.solution()
    if hook == CONFLICT:
        return plugin.conflict()
    if hook == LEARNED:
        return plugin.learned(plugin.search.nogood)
    depth: i32 = given[hook == AFTER_SELECTION]
    index: i32 = given[1 + (hook == AFTER_SELECTION)] - plugin.start
    if not 0 <= index < plugin.variables.size:
        return 0
    if hook == ENTER:
        return plugin.enter(depth, index)
    if hook == LEAVE:
        return plugin.leave(depth, index)
    if hook == BEFORE_SELECTION:
        return plugin.before_selection(depth, index, given[2].op, given[2].value)
    return plugin.after_selection(given[0], depth, index, given[3].op, given[3].value)
