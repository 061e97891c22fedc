"""The predefined choice functions, and any choice function as a chooser."""

from collections.abc import Callable, Sequence
from operator import index as as_integer
from typing import Any

from izcore import IntVar, PluginError, Variables

#: Returns a variable or its index; None or -1 when there is none.
FindFreeVar = Callable[[Sequence[IntVar]], Any]


def cs_findFreeVar(allvars: Sequence[IntVar]) -> IntVar | None:
    return next((vint for vint in allvars if not vint.is_fixed), None)


def cs_findFreeVarNbElements(allvars: Sequence[IntVar]) -> IntVar | None:
    return _least(allvars, lambda vint: vint.size)


def cs_findFreeVarNbElementsMin(allvars: Sequence[IntVar]) -> IntVar | None:
    return _least(allvars, lambda vint: (vint.size, vint.min))


def cs_findFreeVarNbConstraints(allvars: Sequence[IntVar]) -> IntVar | None:
    return _least(allvars, lambda vint: -vint.degree)


_COMPILED: list[tuple[FindFreeVar, str]] = [
    (cs_findFreeVar, "input_order"),
    (cs_findFreeVarNbElements, "first_fail"),
    (cs_findFreeVarNbElementsMin, "first_fail_min"),
    (cs_findFreeVarNbConstraints, "occurrence"),
]


def chooser_of(function: FindFreeVar, allvars: Sequence[IntVar]) -> object:
    for predefined, name in _COMPILED:
        if function is predefined:
            return name
    if not callable(function):
        raise TypeError(f"findFreeVar must be a function, not {function!r}")

    def findFreeVar(variables: Variables) -> Any:
        chosen = function(allvars)
        if isinstance(chosen, IntVar):
            try:
                return variables.index(chosen)
            except ValueError:
                raise PluginError(f"findFreeVar returned {chosen!r}, not one of allvars") from None
        return None if hasattr(chosen, "__index__") and as_integer(chosen) == -1 else chosen

    return findFreeVar


def column_chooser_of(function: Callable[..., Any]) -> Callable[[int, Sequence[IntVar]], Any]:
    """A predefined function chooses among the cells of the row."""
    if not any(function is predefined for predefined, _ in _COMPILED):
        return function

    def findFreeCol(row: int, cells: Sequence[IntVar]) -> int | None:
        chosen = function(cells)
        return next((column for column, vint in enumerate(cells) if vint is chosen), None)

    return findFreeCol


def _least(allvars: Sequence[IntVar], key: Callable[[IntVar], Any]) -> IntVar | None:
    return min((vint for vint in allvars if not vint.is_fixed), key=key, default=None)
