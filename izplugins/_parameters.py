"""Checks of the numbers and flags that plugins take, which would be converted without a word.

Cython converts an argument to its annotated type, unless `annotation_typing` is off.
"""

import warnings
from typing import Any

from izcore import ModelWarning


def flag(value: Any, name: str) -> bool:
    if value is not None and (isinstance(value, str) or value not in (0, 1)):
        raise TypeError(f"{name} is True or False, not {value!r}")
    return bool(value)


def whole(value: Any, name: str) -> int:
    """A fraction may be meant, as in n / 3, or belong to another parameter."""
    if not hasattr(value, "__int__") and not hasattr(value, "__index__"):
        raise TypeError(f"{name} is a whole number, not {value!r}")
    number = int(value)
    if number != value:
        message = f"{name} is a whole number, so {value!r} is taken as {number}"
        warnings.warn(message, ModelWarning, stacklevel=2)
    return number


def count(value: Any, name: str, least: int = 0) -> int:
    """A whole number that fits a C integer."""
    number = whole(value, name)
    if not least <= number <= 2**62:
        raise ValueError(f"{name} must be from {least} to 2**62, not {number}")
    return number
