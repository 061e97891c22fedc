"""An array's items as the model knows them: their names, and their rows."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from izplugins.flatzinc._values import brief

_MOST_DIMENSIONS = 16  # beyond them, an array counts as flat


def item_names(name: str, index_sets: Sequence[range]) -> Iterable[str]:
    """Such as t[3,2], row by row."""
    if not all(index_sets):
        return ()
    name = brief(name)
    *outer, inner = index_sets
    if len(index_sets) > _MOST_DIMENSIONS:
        return (f"{name}[...]" for _ in product(*index_sets))
    openings = (f"{name}[{''.join(f'{i},' for i in row)}" for row in product(*outer))
    return (f"{opening}{index}]" for opening in openings for index in inner)


def nested(items: Sequence[Any], index_sets: Sequence[range]) -> Sequence[Any]:
    if len(index_sets) > _MOST_DIMENSIONS:
        return items
    for indexes in index_sets[:0:-1] if items else ():
        items = [items[i : i + len(indexes)] for i in range(0, len(items), len(indexes))]
    return items
