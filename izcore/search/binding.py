"""Binds each hook once per search, so that the loop makes only C calls."""

from collections.abc import Mapping
from functools import partial
from operator import itemgetter
from typing import Any

import cython
from cython import cast
from cython.cimports.izcore.engine.terms import Term, view_of
from cython.cimports.izcore.engine.types import View, i32, same_view
from cython.cimports.izcore.search.adapters import (
    Caller,
    PythonHook,
    PythonSelector,
    call_from_python,
)
from cython.cimports.izcore.search.nogoods import NoGoodSet
from cython.cimports.izcore.search.plugin import (
    CHOOSE_VARIABLE,
    NOGOOD_DESTROY,
    NOGOOD_PREFILTER,
    SETUP,
    TEARDOWN,
    VALUE_END,
    VALUE_INIT,
    VALUE_NEXT,
    VALUE_PREFER,
    Plugin,
    Search,
)
from cython.cimports.izcore.search.strategy import Strategy, TwoWay
from cython.cimports.izcore.search.vocabulary import Variables

from izcore.errors import UsageError
from izcore.registry import KIND_OF_KEYWORD
from izcore.search.catalogue import resolve
from izcore.search.hooks import ARGUMENTS

_KIND_OF_KEYWORD = cython.declare(dict, dict(KIND_OF_KEYWORD))
# Among the listeners: the adapters of wrapped hooks, each with the plugins inside it.
_STAND_INS = cython.declare(object, "stand-ins")
_by_rank = cython.declare(object, itemgetter(0))


class Binder:
    def __cinit__(self, search: Search, registry: object) -> None:
        self.search = search
        self.registry = registry
        self.seen = {}
        self.listeners = {}
        self.wrappers = {}
        self.attached = []
        self.pending_setups = []
        self.teardowns = []
        self.prefilters = []
        self.destroyers = []

    def bind(self, start: Any, stop: Any, **keywords: Any) -> Strategy:
        return self.strategy(start, stop, keywords, [])

    def strategy(
        self, start: Any, stop: Any, keywords: dict[str, Any], more: list[Any]
    ) -> Strategy:
        variables: Variables = self.search.variables
        if stop is not None and stop > variables.size:  # for a plugin that was widened
            variables = self.search.reach
        first, last, _ = slice(start, stop).indices(variables.size)
        if last - first != variables.size:
            variables = Variables(self.search.store, variables.items[first:last])
        strategy: Strategy = Strategy.__new__(Strategy)
        _attach(self, strategy, variables, first, "inner" if self.attached else "outermost")

        mapping = None
        selecting = []  # those named as selectors come before a chooser that also selects
        named = []
        for keyword, value in keywords.items():
            if keyword not in _KIND_OF_KEYWORD:
                raise TypeError(f"{keyword!r} is not a keyword that names plugins")
            if value is None:
                continue
            if keyword == "nogoods":
                self.wants_nogoods |= value is not False
                if value is not True:
                    named += resolve(self.registry, "nogood_filter", value)
            elif keyword == "select":
                parts = value if isinstance(value, list | tuple) else [value]
                for part in parts:
                    if type(part) is not str and isinstance(part, Mapping):
                        mapping = part if mapping is None else {**part, **mapping}
                    else:
                        selecting += resolve(self.registry, "selector", part)
                named += selecting
            else:
                named += resolve(self.registry, _KIND_OF_KEYWORD[keyword], value)
        named += more
        for plugin, label, found in named:
            _register(self, strategy, plugin, label, found)

        strategy.choosers = _wrapped(
            self, strategy, CHOOSE_VARIABLE, _chain(self, named, CHOOSE_VARIABLE)
        )
        _assign_selector(self, strategy, selecting + named)
        if mapping is not None:
            _assign_by_variable(self, strategy, mapping)

        setups, self.pending_setups = _in_order(self.pending_setups), []
        if self.wrappers and _is_outermost(self, strategy):
            _set_up_in_wrappers(self, strategy, setups)
        else:
            _set_up(self, setups)
        return strategy

    def hook(self, hook: cython.int) -> list[Any]:
        ranked = self.listeners.get(hook)
        if ranked is None and not self.wrappers:
            return []
        whole: Plugin = self.attached[0]
        return _wrapped(self, whole, hook, _in_order(ranked or []))

    def detach(self) -> cython.int:
        plugin: Plugin
        for plugin in self.attached:
            plugin.search = None
        self.attached = []
        return 0


@cython.cfunc
@cython.exceptval(-1)
def _attach(binder: Binder, plugin: Plugin, variables: Variables, start: i32, label: object) -> i32:
    if plugin.search is not None:
        raise UsageError(f"this instance of {label} already serves a search")
    plugin.search = binder.search
    plugin.store = binder.search.store
    plugin.variables = variables
    plugin.start = start
    plugin.label = label
    binder.attached.append(plugin)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _register(binder: Binder, scope: Plugin, plugin: Any, label: object, found: list[Any]) -> i32:
    """Make the plugin's hooks callable from C, and enrol those that every plugin hears."""
    if id(plugin) in binder.seen:
        earlier: Plugin = binder.seen[id(plugin)]["scope"]
        if earlier.start != scope.start or earlier.variables.size != scope.variables.size:
            raise UsageError(f"one instance of {label} cannot serve two lists of variables")
        return 0
    hooks: dict[Any, Any] = {"scope": scope, "plugin": plugin}
    binder.seen[id(plugin)] = hooks
    if isinstance(plugin, Plugin):
        _attach(binder, plugin, scope.variables, scope.start, label)
    selector: PythonSelector = None
    hook: i32
    for hook, attribute, arguments, rank, is_wrapper in found:
        if is_wrapper:
            binder.has_python = True
            binder.wrappers.setdefault(hook, []).append((plugin, attribute))
            continue
        bound = plugin
        if attribute is not None:
            binder.has_python = True
            caller: Caller = Caller(getattr(plugin, attribute), hook, arguments)
            if hook in (NOGOOD_PREFILTER, NOGOOD_DESTROY):
                chain = binder.prefilters if hook == NOGOOD_PREFILTER else binder.destroyers
                chain.append((rank, (plugin, caller)))
                continue
            if VALUE_INIT <= hook <= VALUE_END:
                if selector is None:
                    selector = _python_selector(binder, scope, label)
                _set_selector_hook(selector, hook, caller)
                bound = selector
            else:
                bound = _python_hook(binder, scope, label, caller)
        if VALUE_INIT <= hook <= VALUE_END:
            hooks[VALUE_INIT] = (rank, bound)
        elif hook <= VALUE_PREFER:
            hooks[hook] = (rank, bound)
        else:
            binder.listeners.setdefault(hook, []).append((rank, bound))
    if SETUP in hooks or TEARDOWN in hooks:
        rank, setup = hooks.get(SETUP, (1, None))
        binder.pending_setups.append((rank, (setup, hooks.get(TEARDOWN))))
    return 0


@cython.ccall
def _set_up(binder: Binder, setups: list[Any]) -> None:
    """The loop takes teardowns from the end, so that the last set up is the first torn down."""
    for setup, teardown in setups:
        if setup is not None:
            cast(Plugin, setup).setup()
        if teardown is not None:
            ranked = binder.listeners.setdefault(TEARDOWN, [])
            ranked.insert(0, teardown)
            binder.teardowns = _in_order(ranked)[::-1]


@cython.cfunc
def _set_up_in_wrappers(binder: Binder, scope: Plugin, setups: list[Any]) -> None:
    inner = partial(_without_arguments, partial(_set_up, binder, setups))
    _through_wrappers(binder, SETUP, inner)(scope.variables, binder.search)
    if TEARDOWN in binder.wrappers:
        inner = partial(_without_arguments, partial(_tear_down, binder.teardowns))
        caller: Caller = _through_wrappers(binder, TEARDOWN, inner)
        binder.teardowns = [_python_hook(binder, scope, "teardown", caller)]
    for adapter, plugins in binder.listeners.pop(_STAND_INS, ()):
        _widen_like(adapter, plugins)


@cython.cfunc
def _widen_like(stand_in: Plugin, plugins: list[Any]) -> None:
    """What stands in for wrapped plugins must reach every variable that one of them does."""
    plugin: Plugin
    for plugin in plugins:
        if plugin.variables.size > stand_in.variables.size:
            stand_in.variables = plugin.variables


def _without_arguments(action: Any, *_: object) -> None:
    action()


def _tear_down(teardowns: list[Any]) -> None:
    if teardowns:
        try:
            cast(Plugin, teardowns.pop()).teardown()
        finally:
            _tear_down(teardowns)


@cython.cfunc
def _python_hook(binder: Binder, scope: Plugin, label: object, caller: Caller) -> PythonHook:
    adapter: PythonHook = PythonHook.__new__(PythonHook)
    adapter.caller = caller
    _attach(binder, adapter, scope.variables, scope.start, label)
    return adapter


@cython.cfunc
def _python_selector(binder: Binder, scope: Plugin, label: object) -> PythonSelector:
    adapter: PythonSelector = PythonSelector.__new__(PythonSelector)
    _attach(binder, adapter, scope.variables, scope.start, label)
    return adapter


@cython.cfunc
def _set_selector_hook(selector: PythonSelector, hook: i32, caller: Caller) -> None:
    if hook == VALUE_INIT:
        selector.on_init = caller
    elif hook == VALUE_NEXT:
        selector.on_next = caller
    else:
        selector.on_end = caller


@cython.cfunc
def _in_order(ranked: list[Any]) -> list[Any]:
    """pluggy's order: tryfirst, then as named, then trylast."""
    if len(ranked) > 1:
        ranked = sorted(ranked, key=_by_rank)
    return [plugin for _, plugin in ranked]


@cython.cfunc
def _chain(binder: Binder, named: list[Any], hook: i32) -> list[Any]:
    ranked = []
    for plugin, _, _ in named:
        entry = binder.seen[id(plugin)].get(hook)
        if entry is not None and entry not in ranked:
            ranked.append(entry)
    return _in_order(ranked)


@cython.cfunc
@cython.exceptval(-1)
def _assign_selector(binder: Binder, strategy: Strategy, named: list[Any]) -> i32:
    strategy.two_way = TwoWay.__new__(TwoWay)
    strategy.preferrers = _wrapped(
        binder, strategy, VALUE_PREFER, _chain(binder, named, VALUE_PREFER)
    )
    selectors = _chain(binder, named, VALUE_INIT)
    if selectors:
        strategy.selector = selectors[0]
    else:
        strategy.selector = Plugin.__new__(Plugin)
        _attach(binder, strategy.selector, strategy.variables, strategy.start, "completion")
    if _is_outermost(binder, strategy) and not binder.wrappers.keys().isdisjoint(
        (VALUE_INIT, VALUE_NEXT, VALUE_END)
    ):
        inner: Plugin = strategy.selector
        outer: PythonSelector = _python_selector(binder, strategy, inner.label)
        hook: i32
        for hook in (VALUE_INIT, VALUE_NEXT, VALUE_END):
            _set_selector_hook(
                outer, hook, _through_wrappers(binder, hook, _selector_hook(inner, hook))
            )
        binder.listeners.setdefault(_STAND_INS, []).append((outer, [inner]))
        strategy.selector = outer
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _assign_by_variable(binder: Binder, strategy: Strategy, mapping: Any) -> i32:
    variables: Variables = strategy.variables
    strategy.by_index = [None] * variables.size
    made: dict[Any, Strategy] = {}
    for variable, value in mapping.items():
        view: View = view_of(variable)
        if cast(Term, variable).store is not variables.store:
            raise UsageError(f"{variable!r} belongs to another solver")
        key = value if isinstance(value, str) else id(value)
        if key not in made:
            own: Strategy = Strategy.__new__(Strategy)
            _attach(binder, own, variables, strategy.start, strategy.label)
            named = resolve(binder.registry, "selector", value)
            for plugin, label, found in named:
                _register(binder, own, plugin, label, found)
            _assign_selector(binder, own, named)
            if not _chain(binder, named, VALUE_INIT):
                own.selector = strategy.selector
            made[key] = own
        index: i32 = variables.first_index(view.side >> 1)
        while index >= 0:
            if same_view(variables.views.at[index], view):
                strategy.by_index[index] = made[key]
            index = variables.next_index(index)
    return 0


@cython.cfunc
def _is_outermost(binder: Binder, scope: Plugin) -> cython.bint:
    """Wrappers go around the strategy that the loop calls, not those that plugins bind."""
    return bool(scope.label == "outermost")


@cython.cfunc
def _wrapped(binder: Binder, scope: Plugin, hook: i32, plugins: list[Any]) -> list[Any]:
    if hook not in binder.wrappers or not _is_outermost(binder, scope):
        return plugins
    caller: Caller = _through_wrappers(binder, hook, partial(_call_all, plugins, hook))
    wrapper, _ = binder.wrappers[hook][0]
    stand_in: Plugin = _python_hook(binder, scope, type(wrapper).__name__, caller)
    _widen_like(stand_in, plugins)
    binder.listeners.setdefault(_STAND_INS, []).append((stand_in, plugins))  # again after setup
    return [stand_in]


@cython.cfunc
def _selector_hook(selector: Plugin, hook: i32) -> object:
    """A Python selector is called as it is, so that wrappers see its own state."""
    if isinstance(selector, PythonSelector):
        python: PythonSelector = selector
        caller = (python.on_init, python.on_next, python.on_end)[hook - VALUE_INIT]
        return partial(_call_all, [], hook) if caller is None else caller
    return partial(_call_all, [selector], hook)


@cython.cfunc
def _through_wrappers(binder: Binder, hook: i32, inner: Any) -> Caller:
    from izcore.search.inspection import through_pluggy

    function = through_pluggy(hook, inner, binder.wrappers.get(hook, []))
    return Caller(function, hook, ARGUMENTS[hook])


def _call_all(plugins: list[Any], hook: int, *arguments: object) -> object:
    return call_from_python(plugins, hook, arguments)


def nogood_hooks(binder: Binder, hook: int) -> list[tuple[object, Any]]:
    """The (plugin, caller) pairs of a hook that a nogood set calls, wrappers included."""
    pairs = _in_order(binder.prefilters if hook == NOGOOD_PREFILTER else binder.destroyers)
    if hook not in binder.wrappers:
        return pairs
    if hook == NOGOOD_DESTROY:  # the set calls those that it already has, and must not twice
        known = [id(plugin) for plugin, _ in cast(NoGoodSet, binder.search.nogoods).destroyers]
        pairs = [pair for pair in pairs if id(pair[0]) not in known]
    inner = partial(_all_accept, [caller for _, caller in pairs])
    return [(binder.wrappers[hook][0][0], _through_wrappers(binder, hook, inner))]


def _all_accept(callers: list[Any], *arguments: object) -> bool:
    for caller in callers:
        accepted = caller(*arguments)
        if accepted is not None and not accepted:
            return False
    return True
