"""A value order given by a function."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import attrs

from izcore import IntVar, Op, Selection, hookimpl

__all__ = ["ByCriteria"]


@attrs.define
class ByCriteria:
    """Each value in turn, from the least `criteria(index, value)`; on a tie, the smaller value."""

    criteria: Callable[[int, int], Any] = attrs.field(validator=attrs.validators.is_callable())

    @hookimpl
    def iz_value_init(self, index: int, variable: IntVar) -> Iterator[int]:
        return iter(sorted(variable, key=partial(self.criteria, index)))

    @hookimpl
    def iz_value_next(self, state: Iterator[int]) -> Selection | None:
        value = next(state, None)
        return None if value is None else Selection(Op.EQ, value)
