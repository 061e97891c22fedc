"""Decides how a plugin is to be examined, and reports the outcome."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from izcore import ConstraintKind, Registry, StrategyError, UsageError
from izcore.description import entries_named, kind_of, split_strategy
from izcore.search.catalogue import resolve
from izcore.testing.cases import Case, build
from izcore.testing.faults import ConformanceError, blaming
from izcore.testing.propagation import examine_constraints
from izcore.testing.searching import KEYWORD_OF_KIND, SearchExaminer

if TYPE_CHECKING:
    from izcore.testing.drawing import Draw

_KINDS = (*KEYWORD_OF_KIND, "neighbourhood", "constraint")


def check_plugin(
    plugin: object,
    kind: str | None = None,
    *,
    registry: Registry | None = None,
    arguments: Callable[[Draw], Iterable[Any]] | None = None,
    examples: int = 100,
    seed: int = 0,
) -> int:
    """Run a plugin over generated models, and return on how many it passed.

    `plugin` is a strategy string, a class, an instance, a function or a ConstraintKind. Only
    a function needs `kind`. `arguments` draws a constraint's arguments, where its signature
    does not say enough. Raises ConformanceError, with the smallest model for each problem.
    """
    __tracebackhide__ = True  # for pytest
    if find_spec("hypothesis") is None:
        raise UsageError("the conformance kit needs Hypothesis: pip install hypothesis")
    if examples < 1:
        raise ValueError(f"examples must be at least 1, not {examples}")
    if kind is not None and kind not in _KINDS:
        raise StrategyError(f"the kit checks no {kind!r}, only: {', '.join(_KINDS)}")
    registry = registry or Registry()
    passed = 0
    for each in [kind] if kind else _kinds_of(plugin, registry):
        passed += _check(plugin, each, registry, arguments, examples, seed)
    return passed


def _check(
    plugin: Any,
    kind: str,
    registry: Registry,
    arguments: Callable[[Draw], Iterable[Any]] | None,
    examples: int,
    seed: int,
) -> int:
    __tracebackhide__ = True
    from izcore.testing import drawing
    from izcore.testing.hunting import Hunt

    if kind == "constraint":
        loaded = registry.load(kind, plugin) if isinstance(plugin, str) else plugin
        if not isinstance(loaded, ConstraintKind):
            raise StrategyError(f"the constraint {plugin!r} is not an izcore.ConstraintKind")
        label = f"the constraint {loaded.name}"
        make = arguments or partial(drawing.arguments_by_signature, loaded.signature)
        hunt = Hunt(partial(_examine_unless_refused, registry))
        faults = hunt.run(drawing.cases(plugin, make, 600), (), examples, seed)
    else:
        names = " and ".join(name for _, name, _ in resolve(registry, kind, plugin))
        label = f"the {kind.replace('_', ' ')} {names}"
        hunt = Hunt(SearchExaminer(plugin, kind, registry))
        faults = hunt.run(drawing.search_cases(), drawing.hard_cases(), examples, seed)
    if faults:
        raise ConformanceError(label, faults) from faults[0].__cause__
    if not hunt.passed:
        raise UsageError(f"{label} refused all generated arguments: give check_plugin arguments=")
    return hunt.passed


def _examine_unless_refused(registry: Registry, case: Case) -> bool:
    with blaming(case):
        try:
            build(case, registry)
        except (ValueError, OverflowError):  # how a constraint states what it requires
            return False
    examine_constraints(case, registry)
    return True


def _kinds_of(plugin: object, registry: Registry) -> list[str]:
    if isinstance(plugin, str):
        named = {entry.kind for entry in entries_named(registry, split_strategy(plugin)[0])}
        if named.isdisjoint(_KINDS):
            raise StrategyError(f"{plugin} is a {min(named)}, which the kit does not check")
        return [kind for kind in _KINDS if kind in named]
    kind = kind_of(plugin)
    if kind is None:
        raise StrategyError(f"say which kind of plugin {plugin!r} is, such as kind='chooser'")
    return [kind]
