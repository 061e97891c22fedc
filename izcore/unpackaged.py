"""Imports a plugin that is named by its place: "module:Name" or "path/file.py:Name"."""

import os
import sys
import zlib
from importlib import import_module
from types import ModuleType
from typing import Any

from izcore.compatibility import require_stamped_package
from izcore.errors import PluginError


def load_unpackaged(reference: str, folder: str) -> Any:
    """A relative path starts at `folder`. Raises PluginError, whatever the code raises."""
    source, _, name = reference.partition(":")
    try:
        if source.endswith(".py"):
            found: Any = _run_file(os.path.normpath(os.path.join(folder, source)))
        else:
            found = _import(source, name, folder)
        for attribute in name.split("."):
            if not hasattr(found, attribute):
                raise PluginError(_missing(source, found, attribute))
            found = getattr(found, attribute)
    except (Exception, SystemExit) as error:
        cause = "" if isinstance(error, PluginError) else f"{type(error).__name__}: "
        raise PluginError(f"{reference} cannot be loaded: {cause}{error}") from error
    return found


def _import(module: str, name: str, folder: str) -> ModuleType:
    require_stamped_package(module)
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        advice = ""
        if os.path.isfile(os.path.join(folder, f"{module}.py")):
            advice = f"; for the file, write {module}.py:{name}"
        raise PluginError(f"there is no plugin or module named {module!r}{advice}") from error


def _run_file(path: str) -> ModuleType:
    """Once for each content, so that its plugins share one module and an edit takes effect."""
    try:
        with open(path, "rb") as file:
            text = file.read()
    except OSError as error:
        raise PluginError(f"{path}: {error.strerror}") from error
    name = f"_unpackaged_{zlib.crc32(os.fsencode(path)):08x}{zlib.crc32(text):08x}"
    if name in sys.modules:
        return sys.modules[name]
    if os.path.dirname(path) not in sys.path:  # last, so that its neighbours hide no module
        sys.path.append(os.path.dirname(path))
    module = sys.modules[name] = ModuleType(name)  # dataclasses look their module up
    module.__file__ = path
    try:
        exec(compile(text, path, "exec"), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _missing(source: str, owner: object, attribute: str) -> str:
    from difflib import get_close_matches

    near = get_close_matches(attribute, dir(owner))
    advice = f"; did you mean {' or '.join(near)}?" if near else ""
    return f"{source} has no {attribute!r}{advice}"
