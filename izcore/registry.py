"""From names to plugins, through entry points."""

from __future__ import annotations

import functools
import re
import sys
from collections.abc import Iterable
from typing import Any

from izcore.errors import PluginError, StrategyError
from izcore.parameters import instantiate, split_strategy

#: The kinds of plugin. Each has the entry-point group "izcore.<kind>s".
KINDS = (
    "chooser",
    "selector",
    "restart",
    "nogood_filter",
    "observer",
    "learner",
    "constraint",
    "format",
    "command",
    "runner",
)
_KIND_OF_SECTION = {f"[izcore.{kind}s]": kind for kind in KINDS}


class PluginEntry:
    """A named plugin, not imported until it is loaded."""

    def __init__(self, kind: str, name: str, target: object, source: Any) -> None:
        self.kind = kind
        self.name = name
        self._target = target
        self._source = source

    @functools.cached_property
    def package(self) -> str:
        """The distribution that provides it; "" for one added by `Registry.add`."""
        return self._metadata("name")

    @functools.cached_property
    def version(self) -> str:
        return self._metadata("version")

    def load(self) -> Any:
        """Import the class or function. Raises PluginError if that fails."""
        if self._source is None:
            return self._target
        from importlib_metadata import EntryPoint

        try:
            return EntryPoint(self.name, str(self._target), f"izcore.{self.kind}s").load()
        except (Exception, SystemExit) as error:
            raise PluginError(
                f"the {self.kind} {self.name!r} of package {self.package} cannot be loaded "
                f"from {self._target!r}: {type(error).__name__}: {error}"
            ) from error

    def _metadata(self, field: str) -> str:
        try:
            return "" if self._source is None else str(getattr(self._source, field))
        except Exception:  # damaged metadata must not hide a plugin that works
            return "?"

    def __repr__(self) -> str:
        return f"<{self.kind} {self.package}/{self.name}>"


class Registry:
    """The plugins that a solver can name.

    `blocked` hides plugins by "name", "package/name" or "package/*". With
    `third_party=False`, only izcore's own entry points are used.
    """

    def __init__(self, *, blocked: Iterable[str] = (), third_party: bool = True) -> None:
        names = [blocked] if isinstance(blocked, str) else blocked
        self._blocked = {_qualified(*name.rpartition("/")[::2]) for name in names}
        self._third_party = third_party
        self._added: dict[tuple[str, str], PluginEntry] = {}
        self._loaded: dict[tuple[str, str], Any] = {}
        self._made_bare: set[tuple[str, str]] = set()

    def add(self, kind: str, name: str, plugin: object) -> None:
        """Name a class or function with no packaging. It hides an installed one of that name."""
        _require_kind(kind)
        if not re.fullmatch(r"[\w.-]+", name):
            raise ValueError(f"{name!r} cannot be a plugin's name")
        self._added[kind, name] = PluginEntry(kind, name, plugin, None)
        self._loaded.clear()
        self._made_bare.clear()

    def entries(self, kind: str | None = None) -> list[PluginEntry]:
        """All plugins, or those of one kind, by kind and name. None is imported."""
        if kind is not None:
            _require_kind(kind)
        keys = {key for key in (*_installed(), *self._added) if kind in (None, key[0])}
        ordered = sorted(keys, key=lambda key: (KINDS.index(key[0]), key[1]))
        return [entry for key in ordered for entry in self._claims(*key)]

    def has(self, kind: str, name: str) -> bool:
        return (kind, name) in self._loaded or bool(self._claims(kind, name))

    def entry(self, kind: str, name: str) -> PluginEntry:
        """The one plugin called "name" or "package/name"."""
        _require_kind(kind)
        claims = self._claims(kind, name)
        if not claims:
            _scan.cache_clear()  # it may have been installed since
            claims = self._claims(kind, name)
        if not claims:
            raise StrategyError(self._unknown(kind, name))
        if len(claims) > 1:
            choices = " or ".join(f"{entry.package}/{entry.name}" for entry in claims)
            raise StrategyError(f"several packages have a {kind} named {name!r}: say {choices}")
        return claims[0]

    def load(self, kind: str, name: str) -> Any:
        """The plugin's class or function."""
        if (kind, name) not in self._loaded:
            self._loaded[kind, name] = self.entry(kind, name).load()
        return self._loaded[kind, name]

    def create(self, kind: str, strategy: str) -> object:
        """A fresh instance for a string such as "luby:scale=100"."""
        if (kind, strategy) in self._made_bare:
            return self._loaded[kind, strategy]()
        name, settings = split_strategy(strategy)
        plugin = self.load(kind, name)
        if not isinstance(plugin, type):
            if settings:
                raise StrategyError(f"{name} has no parameters")
            return plugin
        instance = instantiate(plugin, name, settings)
        if not settings:
            self._made_bare.add((kind, name))
        return instance

    def _claims(self, kind: str, qualified: str) -> list[PluginEntry]:
        package, _, name = qualified.rpartition("/")
        if not package and (kind, name) in self._added:
            return [self._added[kind, name]]
        return [
            entry
            for entry in _installed().get((kind, name), ())
            if self._allows(entry)
            and (not package or _normalised(package) == _normalised(entry.package))
        ]

    def _allows(self, entry: PluginEntry) -> bool:
        if not self._third_party and entry.package != "izcore":
            return False
        return not self._blocked or self._blocked.isdisjoint(
            (entry.name, _qualified(entry.package, entry.name), _qualified(entry.package, "*"))
        )

    def _unknown(self, kind: str, name: str) -> str:
        from difflib import get_close_matches

        problem = f"there is no {kind.replace('_', ' ')} named {name!r}"
        others = [other for other in KINDS if self._claims(other, name)]
        if others:
            return f"{problem}; that is a {others[0].replace('_', ' ')}"
        names = sorted({entry.name for entry in self.entries(kind)})
        near = get_close_matches(name.rpartition("/")[2], names)
        if near:
            return f"{problem}; did you mean {' or '.join(near)}?"
        return f"{problem}; there are: {', '.join(names)}" if names else f"{problem}, nor any other"


def _require_kind(kind: str) -> None:
    if kind not in KINDS:
        raise ValueError(f"{kind!r} is not a kind of plugin; the kinds are {', '.join(KINDS)}")


def _normalised(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()


def _qualified(package: str, name: str) -> str:
    return f"{_normalised(package)}/{name}" if package else name


def _installed() -> dict[tuple[str, str], list[PluginEntry]]:
    return _scan(tuple(sys.path))


@functools.lru_cache(maxsize=1)
def _scan(_path: tuple[str, ...]) -> dict[tuple[str, str], list[PluginEntry]]:
    """Read entry points line by line: the library gives up on all at one malformed line."""
    from importlib_metadata import distributions

    found: dict[tuple[str, str], list[PluginEntry]] = {}
    for distribution in distributions():
        try:
            text = distribution.read_text("entry_points.txt") or ""
        except (OSError, ValueError):
            continue
        kind = None
        for line in map(str.strip, text.splitlines() if "[izcore." in text else ()):
            if line.startswith("["):
                kind = _KIND_OF_SECTION.get(line)
            elif kind and line and not line.startswith(("#", ";")):
                name, _, target = line.partition("=")
                entry = PluginEntry(kind, name.strip(), target.strip(), distribution)
                claims = found.setdefault((kind, entry.name), [])
                if not any(_is_shadowed(entry, earlier) for earlier in claims):
                    claims.append(entry)
    return found


def _is_shadowed(entry: PluginEntry, earlier: PluginEntry) -> bool:
    """One package can be on the path twice, as in a checkout that is also installed."""
    return entry._target == earlier._target or entry.package == earlier.package
