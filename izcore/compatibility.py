"""Refuses plugins that need newer hooks, or were compiled against other C declarations."""

import functools
import os
import re
import sys
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES

from izcore.errors import PluginError

#: A new hook or argument does not raise this: an izcore that lacks one refuses it by name.
HOOK_API = 1

#: The folder that holds the packages whose .pxd files make up the layout.
INCLUDE_PATH = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
#: In an extension that `izcore.build` made, this comes before the layout.
STAMP = "izcore-layout-1:"

_OWN_PACKAGES = ("izcore", "izplugins")
_STRING_OR_COMMENT = r"""(?s)("{3}.*?"{3}|'{3}.*?'{3}|"[^"\n]*"|'[^'\n]*')|#[^\n]*"""
_REBUILD = (
    "build it again against this izcore: pip install --force-reinstall --no-deps --no-cache-dir "
    "with the plugin's source"
)


def require_hook_api(plugin: object, label: str) -> None:
    needed = getattr(plugin, "hook_api", HOOK_API)
    if type(needed) is not int:
        raise PluginError(f"the hook_api of the plugin {label} must be an integer, not {needed!r}")
    if needed > HOOK_API:
        raise PluginError(
            f"the plugin {label} needs hook API {needed}, and this izcore has {HOOK_API}: "
            "upgrade izcore, or install an older version of the plugin"
        )


@functools.cache
def layout() -> str:
    """A digest of the shipped .pxd files, without their comments and blank lines."""
    from hashlib import sha256

    digest = sha256()
    for module, path in _declarations().items():
        with open(path, encoding="utf-8") as file:
            code = re.sub(_STRING_OR_COMMENT, lambda match: match[1] or "", file.read())
        lines = filter(None, map(str.rstrip, code.splitlines()))
        digest.update("\n".join([module, *lines, ""]).encode())
    return digest.hexdigest()[:16]


def require_layout(module: str, stamp: str) -> None:
    """Every extension that `izcore.build` made calls this before any of its own code runs.

    Its name and arguments can therefore never change.
    """
    if stamp != STAMP + layout():
        raise PluginError(
            f"{module} was compiled against another izcore (layout {stamp.rpartition(':')[2]}, "
            f"and this one has {layout()}); {_REBUILD}"
        )


def require_stamped_package(module: str) -> None:
    """Before a module is imported: refuse it if its package has an unchecked extension."""
    package = module.partition(".")[0]
    if package in _OWN_PACKAGES:
        return
    from importlib.util import find_spec

    try:
        spec = find_spec(package)
    except (ImportError, ValueError):  # importing it will say what is wrong
        return
    if spec is not None:
        _require_stamps(spec.origin or "", *(spec.submodule_search_locations or ()))


def require_stamped_module(module: str | None) -> None:
    """The same for one module that was imported without the registry."""
    if module and module.partition(".")[0] not in _OWN_PACKAGES:
        path = getattr(sys.modules.get(module), "__file__", None)
        if path:
            _require_stamp(path)


@functools.cache  # only a success is remembered
def _require_stamps(origin: str, *folders: str) -> None:
    _require_stamp(origin)
    for folder in folders:
        for path in _files_under(folder):
            _require_stamp(path)


def _require_stamp(path: str) -> None:
    if not path.endswith(tuple(EXTENSION_SUFFIXES)) or not os.path.getsize(path):
        return
    from mmap import ACCESS_READ, mmap

    with open(path, "rb") as file, mmap(file.fileno(), 0, access=ACCESS_READ) as content:
        if content.find(STAMP.encode()) >= 0:  # it checks itself when it is imported
            return
        # Cython finds the C classes and functions of a cimported module by its name.
        named = set(re.findall(rb"(iz(?:core|plugins)\.[\w.]+)\0", content))
    if any(name.decode() in _declarations() for name in named):
        raise PluginError(
            f"{path} uses izcore's C declarations, but does not say which version of them: "
            "build it with izcore.build.extensions in its setup.py"
        )


@functools.cache
def _declarations() -> dict[str, str]:
    """The path of each .pxd file, by the name of its module."""
    paths = [
        path
        for package in _OWN_PACKAGES
        for path in _files_under(os.path.join(INCLUDE_PATH, package))
        if path.endswith(".pxd")
    ]
    named = {os.path.relpath(path, INCLUDE_PATH)[:-4].replace(os.sep, "."): path for path in paths}
    return dict(sorted(named.items()))


def _files_under(folder: str) -> Iterator[str]:
    for parent, _, names in os.walk(folder):
        for name in names:
            yield os.path.join(parent, name)
