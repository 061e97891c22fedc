"""Search of a matrix: a row, then a column, then a value."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import attrs

from izcore import IntVar, Op, PluginError, Selection, Variables, hookimpl


def _require_rows(_: object, __: object, matrix: object) -> None:
    if hasattr(matrix, "columns"):
        raise TypeError("matrix is a table, whose [] gives columns, not rows: write .to_numpy()")


@attrs.define
class ByMatrix:
    """Branch on `matrix[row][column]`, which must be among the search's variables.

    `choose_row(matrix)` returns the row, or None or -1 when it has none left, and
    `choose_column(row, matrix[row])` the column. Unless the search names a selector, values
    are tried from the least `criteria(row, column, value)`; on a tie, from the smaller.
    """

    matrix: Sequence[Sequence[IntVar]] = attrs.field(validator=_require_rows)
    choose_row: Callable[[Any], int | None]
    choose_column: Callable[[int, Any], int | None]
    criteria: Callable[[int, int, int], Any] | None = None
    _cell: tuple[int, int] | None = attrs.field(default=None, init=False, repr=False)

    @hookimpl
    def iz_choose_variable(self, variables: Variables) -> int | None:
        self._cell = None
        row = self.choose_row(self.matrix)
        if row is None or row == -1:
            return None
        cells = self.matrix[_within(row, len(self.matrix), "row")]
        column = _within(self.choose_column(row, cells), len(cells), f"column, in row {row},")
        if cells[column] not in variables:
            raise PluginError(f"the matrix cell ({row}, {column}) is no variable of the search")
        self._cell = row, column
        return variables.index(cells[column])

    @hookimpl
    def iz_value_init(self, variable: IntVar) -> Iterator[int]:
        cell, self._cell = self._cell, None
        if self.criteria is None or cell is None:
            return iter(variable)
        return iter(sorted(variable, key=partial(self.criteria, *cell)))

    @hookimpl
    def iz_value_next(self, state: Iterator[int]) -> Selection | None:
        value = next(state, None)
        return None if value is None else Selection(Op.EQ, value)


def _within(index: Any, count: int, what: str) -> int:
    if not hasattr(index, "__index__") or not 0 <= index < count:
        raise PluginError(f"the matrix {what} that was chosen is {index!r}, not 0 to {count - 1}")
    return int(index)
