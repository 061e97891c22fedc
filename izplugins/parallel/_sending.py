"""Pickles plugins, functions and exceptions for another process."""

import io
import os
import pickle
import traceback
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

from izcore import IzError, PluginError
from izcore.description import parameters_of
from izcore.runners import is_compiled


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    reducers: Mapping[type, Callable[[Any], Any]]

    def reducer_override(self, thing: Any) -> Any:
        kind: Any = type(thing)
        if kind in self.reducers:
            return self.reducers[kind](thing)
        if is_compiled(thing) and kind.__reduce__ is object.__reduce__:
            names = [parameter.name for parameter in parameters_of(kind)]
            if not all(hasattr(thing, name) for name in names):
                raise TypeError(f"a compiled {kind.__name__} has no __reduce__: give it by name")
            return partial(kind, **{name: getattr(thing, name) for name in names}), ()
        return super().reducer_override(thing)


def dumps(thing: object, reducers: Mapping[type, Callable[[Any], Any]]) -> bytes:
    """Functions and classes that a worker could not import go by value."""
    file = io.BytesIO()
    pickler = _Pickler(file)
    pickler.reducers = reducers
    pickler.dump(thing)
    return file.getvalue()


def packed_error(error: BaseException) -> bytes:
    """The error as it is, with the worker's traceback as a note; or else a stand-in."""
    where = f"on a worker at {os.uname().nodename}"
    note = f"Raised {where}:\n{''.join(traceback.format_exception(error))}"
    if isinstance(error, PluginError):
        error.args = (f"{where}, {error}",)
    try:
        error.add_note(note)
        packed = dumps(error, {})
        pickle.loads(packed)
    except Exception:
        stand_in = IzError(f"{where}, {type(error).__name__}: {error}")
        stand_in.add_note(note)
        packed = pickle.dumps(stand_in)
    return packed
