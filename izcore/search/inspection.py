"""Finds and validates the hooks that a Python object implements, through pluggy."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import pluggy

from izcore import hookspecs
from izcore.compatibility import HOOK_API
from izcore.errors import PluginError
from izcore.search.hooks import ARGUMENTS, NAMES, Implementation

# The argument that a function of one argument means, where that is not the hook's first.
_ONLY_ARGUMENT = {"iz_value_init": "variable", "iz_nogood_prefilter": "nogood"}


def implementations_of(plugin: object, label: str) -> list[Implementation]:
    found: list[Implementation] = []
    manager = _manager()
    for attribute, function in _methods_of(plugin).items():
        options = manager.parse_hookimpl_opts(_holder(attribute, function), attribute)
        if options is None:
            if attribute.startswith("iz_"):
                _require_hook(attribute, label)
                raise PluginError(f"the plugin {label} has {attribute} without @izcore.hookimpl")
            continue
        name = options.get("specname") or attribute
        if name not in NAMES and options.get("optionalhook"):
            continue
        _require_hook(name, label)
        hook = NAMES.index(name)
        implementation = _validated(manager, name, function, label)
        for ignored in sorted(set(implementation.kwargnames) & set(ARGUMENTS[hook])):
            warnings.warn(
                f"{label}.{attribute}: {ignored} has a default, so it never receives a value",
                stacklevel=2,
            )
        is_wrapper = implementation.wrapper or implementation.hookwrapper
        rank = 0 if implementation.tryfirst else 2 if implementation.trylast else 1
        if not is_wrapper and any(other.hook == hook and not other.is_wrapper for other in found):
            raise PluginError(f"the plugin {label} implements {name} twice")
        found.append(Implementation(hook, attribute, implementation.argnames, rank, is_wrapper))
    return found


def _methods_of(plugin: object) -> dict[str, Callable[..., Any]]:
    """Properties are not read: before iz_setup, they may well raise."""
    methods = {}
    for name in dir(plugin):
        declared = inspect.getattr_static(plugin, name, None)
        if not name.startswith("__") and not isinstance(declared, property | cached_property):
            value = getattr(plugin, name, None)
            if callable(value):
                methods[name] = value
    return methods


def _validated(
    manager: pluggy.PluginManager, name: str, function: Callable[..., Any], label: str
) -> pluggy.HookImpl:
    _require_positional(function, f"{label}.{name}")
    try:
        manager.register(_holder(name, function))
    except pluggy.PluginValidationError as error:
        raise PluginError(
            f"the plugin {label} has an invalid {name}: {str(error).splitlines()[-1]}. "
            f"Hook API {HOOK_API} offers it {', '.join(ARGUMENTS[NAMES.index(name)])}"
        ) from error
    implementations: list[pluggy.HookImpl] = getattr(manager.hook, name).get_hookimpls()
    return next(each for each in implementations if each.function == function)


def _require_positional(function: Callable[..., Any], label: str) -> None:
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and parameter.default is parameter.empty:
            raise PluginError(f"{label} cannot be given {parameter.name}, which is keyword-only")


def arguments_of(function: Callable[..., Any], hook: int, label: str) -> tuple[str, ...]:
    """What a plain function is given: by name if it uses the hook's names, else in order."""
    offered = ARGUMENTS[hook]
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # a builtin
        return (_ONLY_ARGUMENT.get(NAMES[hook], offered[0]),)
    _require_positional(function, label)
    positional = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    names = tuple(p.name for p in parameters if p.kind in positional and p.default is p.empty)
    if any(p.kind is p.VAR_POSITIONAL for p in parameters):
        return tuple(name for name in offered if name not in ("search", "variable"))
    if set(names) <= set(offered):
        return names
    if len(names) > len(offered):
        raise PluginError(f"{label} takes {names}, but {NAMES[hook]} offers only {offered}")
    if len(names) == 1:
        return (_ONLY_ARGUMENT.get(NAMES[hook], offered[0]),)
    return tuple(name if name in offered else offered[i] for i, name in enumerate(names))


def through_pluggy(
    hook: int, inner: Callable[..., Any], wrappers: Sequence[tuple[object, str]]
) -> Callable[..., Any]:
    """A function of all the hook's arguments that calls `inner` inside the plugins' wrappers."""
    name, names = NAMES[hook], ARGUMENTS[hook]

    def implementation(*arguments: object) -> object:
        return inner(*arguments)

    # pluggy reads argument names from the code object of what a function wraps.
    implementation.__wrapped__ = getattr(hookspecs, name)  # type: ignore[attr-defined]
    manager = _manager()
    manager.register(_holder(name, hookspecs.hookimpl(implementation)))
    for plugin, attribute in reversed(wrappers):  # pluggy calls the last registered first
        manager.register(_holder(name, getattr(plugin, attribute)))
    caller = getattr(manager.hook, name)

    def call(*arguments: object) -> object:
        result = caller(**dict(zip(names, arguments, strict=True)))
        if isinstance(result, list) and not caller.spec.opts["firstresult"]:
            return all(vote is None or vote for vote in result)
        return result

    return call


def _manager() -> pluggy.PluginManager:
    manager = pluggy.PluginManager("izcore")
    manager.add_hookspecs(hookspecs)
    return manager


def _holder(name: str, function: Callable[..., Any]) -> object:
    holder = type(hookspecs)(f"{name}_{id(function)}")
    setattr(holder, name, function)
    return holder


def _require_hook(name: str, label: str) -> None:
    if name not in NAMES:
        near = get_close_matches(name, NAMES, n=1)
        advice = f"did you mean {near[0]}?" if near else "does it need a newer izcore?"
        raise PluginError(f"the plugin {label} implements {name}, which is no hook; {advice}")
