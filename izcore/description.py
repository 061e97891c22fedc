"""What there is to know about a plugin: its documentation, parameters and hooks."""

import inspect
from dataclasses import dataclass

from izcore.errors import PluginError
from izcore.model.kinds import ConstraintKind
from izcore.parameters import Parameter, documentation_of, parameters_of
from izcore.registry import KIND_OF_KEYWORD, KINDS, PluginEntry
from izcore.search.catalogue import hook_names, implementations, resolve_one
from izcore.search.hooks import NAMES, Implementation

__all__ = [
    "KINDS",
    "KIND_OF_KEYWORD",
    "Description",
    "Parameter",
    "PluginEntry",
    "describe",
    "parameters_of",
]

_WITHOUT_HOOKS = ("constraint", "format", "command", "runner")


@dataclass(frozen=True)
class Description:
    """`problem` says why the plugin cannot be used, and is None if it can."""

    documentation: str = ""
    parameters: tuple[Parameter, ...] = ()
    hooks: tuple[str, ...] = ()
    problem: str | None = None

    @property
    def summary(self) -> str:
        """The first paragraph of the documentation, on one line."""
        return " ".join(self.documentation.partition("\n\n")[0].split())


def describe(entry: PluginEntry) -> Description:
    """Import and validate a plugin. A broken one gives a description too."""
    try:
        plugin = entry.load()
        if entry.kind == "constraint":
            if not isinstance(plugin, ConstraintKind):
                raise PluginError(f"the constraint {entry.name!r} is not an izcore.ConstraintKind")
            return Description(documentation_of(plugin), _arguments_of(plugin))
        hooks = [] if entry.kind in _WITHOUT_HOOKS else hooks_of(plugin, entry.kind, entry.name)
        return Description(documentation_of(plugin), tuple(parameters_of(plugin)), tuple(hooks))
    except PluginError as error:
        return Description(problem=str(error))
    except (Exception, SystemExit) as error:
        return Description(problem=f"{type(error).__name__}: {error}")


def hooks_of(plugin: object, kind: str, label: str | None = None) -> list[str]:
    """The hooks of a class, an instance or a function, in the order of `izcore.hookspecs`."""
    label = label or getattr(plugin, "__name__", type(plugin).__name__)
    if not isinstance(plugin, type):
        found = resolve_one(plugin, kind, label)[2]
    elif any(parameter.is_required for parameter in parameters_of(plugin)):
        found = implementations(plugin.__new__(plugin), kind, label)  # type: ignore[call-overload]
    else:
        found = resolve_one(plugin(), kind, label)[2]
    return list(dict.fromkeys(hook_names(sorted(found, key=_place))))


def _place(found: Implementation) -> int:
    return (*NAMES, "analyze").index(found.hook)


def _arguments_of(kind: ConstraintKind) -> tuple[Parameter, ...]:
    """Named as in `check`."""
    try:
        names = list(inspect.signature(kind.check).parameters)
    except ValueError:  # a builtin
        names = []
    if len(names) != len(kind.signature):
        names = [f"argument{i + 1}" for i in range(len(kind.signature))]
    return tuple(
        Parameter(name, sort.name.lower()) for name, sort in zip(names, kind.signature, strict=True)
    )
