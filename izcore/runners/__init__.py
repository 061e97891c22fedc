"""What a runner needs: the plugin that takes over a search with `workers=` or `executor=`."""

from izcore.registry import Registry
from izcore.runners.delegation import Delegation
from izcore.runners.portable import Condition, PortableModel
from izcore.runners.replica import Greeter, Replica
from izcore.search.catalogue import hook_names, resolve
from izcore.search.plugin import Plugin

__all__ = [
    "Condition",
    "Delegation",
    "Greeter",
    "PortableModel",
    "Replica",
    "is_compiled",
    "strategy_hooks",
]


def strategy_hooks(registry: Registry, kind: str, strategy: object) -> set[str]:
    """The hooks that a name, a class, an instance, a function or a list of these implements."""
    return {name for _, _, found in resolve(registry, kind, strategy) for name in hook_names(found)}


def is_compiled(plugin: object) -> bool:
    """Whether it is an instance of a compiled plugin, whose C fields pickle cannot see."""
    return isinstance(plugin, Plugin)
