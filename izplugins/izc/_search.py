"""The search functions. One that succeeds leaves its solution in the variables."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from izcore import IntVar, NoGoodSet, Search, as_tuple
from izplugins.choosers.matrix import ByMatrix
from izplugins.izc._choosers import FindFreeVar, chooser_of, column_chooser_of, cs_findFreeVar
from izplugins.izc._notify import CSsearchNotify, observers_of
from izplugins.izc._selectors import CSvalueSelector, selectors_by_variable
from izplugins.izc._session import current
from izplugins.izc._variables import checked, in_order
from izplugins.selectors.criteria import ByCriteria

Matrix = Sequence[Sequence[IntVar]]


def cs_search(allvars: Iterable[IntVar], findFreeVar: FindFreeVar) -> bool:
    return cs_searchFail(allvars, findFreeVar, -1)


def cs_Vsearch(*vints: IntVar) -> bool:
    return cs_search(vints, cs_findFreeVar)


def cs_searchFail(allvars: Iterable[IntVar], findFreeVar: FindFreeVar, NbFailsMax: int) -> bool:
    return _run(_array(allvars), findFreeVar, fail_limit=NbFailsMax, keep=True)


def cs_searchCriteria(
    allvars: Iterable[IntVar], findFreeVar: FindFreeVar, criteria: Callable[[int, int], Any]
) -> bool:
    """Values are tried from the least criteria(index, val)."""
    return cs_searchCriteriaFail(allvars, findFreeVar, criteria, -1)


def cs_searchCriteriaFail(
    allvars: Iterable[IntVar],
    findFreeVar: FindFreeVar,
    criteria: Callable[[int, int], Any],
    NbFailsMax: int,
) -> bool:
    select = ByCriteria(criteria)
    return _run(_array(allvars), findFreeVar, select=select, fail_limit=NbFailsMax, keep=True)


def cs_searchMatrix(
    matrix: Matrix,
    findFreeRow: Callable[[Matrix], int | None],
    findFreeCol: Callable[..., Any],
    criteria: Callable[[int, int, int], Any] | None,
) -> bool:
    """findFreeRow(matrix), then findFreeCol(row, matrix[row]), then criteria(row, col, val)."""
    return cs_searchMatrixFail(matrix, findFreeRow, findFreeCol, criteria, -1)


def cs_searchMatrixFail(
    matrix: Matrix,
    findFreeRow: Callable[[Matrix], int | None],
    findFreeCol: Callable[..., Any],
    criteria: Callable[[int, int, int], Any] | None,
    NbFailsMax: int,
) -> bool:
    return current().run(
        _array([vint for row in as_tuple(matrix, "matrix") for vint in as_tuple(row, "a row")]),
        choose=ByMatrix(matrix, findFreeRow, column_chooser_of(findFreeCol), criteria),
        fail_limit=NbFailsMax,
        keep=True,
    )


def cs_searchValueSelectorFail(
    allvars: Iterable[IntVar],
    selectors: Iterable[CSvalueSelector],
    findFreeVar: FindFreeVar,
    NbFailsMax: int,
    notify: CSsearchNotify | None = None,
) -> bool:
    return cs_searchValueSelectorRestartNG(
        allvars, selectors, findFreeVar, None, None, NbFailsMax, None, notify
    )


def cs_searchValueSelectorRestartNG(
    allvars: Iterable[IntVar],
    selectors: Iterable[CSvalueSelector],
    findFreeVar: FindFreeVar,
    maxFailFunction: Callable[[Any], int] | None,
    maxFailState: Any,
    nbFailsMax: int,
    ngs: NoGoodSet | None = None,
    notify: CSsearchNotify | None = None,
) -> bool:
    """Each run may have maxFailFunction(maxFailState) fails, and all together nbFailsMax."""
    array = _array(allvars)
    if ngs is not None and not isinstance(ngs, NoGoodSet):
        raise TypeError(f"expected a CSnoGoodSet, not {ngs!r}")
    return _run(
        array,
        findFreeVar,
        select=selectors_by_variable(array, as_tuple(selectors, "selectors")),
        restart=None if maxFailFunction is None else lambda: maxFailFunction(maxFailState),
        fail_limit=nbFailsMax,
        nogoods=ngs,
        observers=observers_of(notify, array),
        keep=True,
    )


def cs_findAll(
    allvars: Iterable[IntVar],
    findFreeVar: FindFreeVar,
    found: Callable[[Sequence[IntVar]], object],
) -> bool:
    """Call found(allvars) at each solution, restore, and return whether there was one."""
    array = _array(allvars)
    has_solution = False

    def iz_found() -> bool:
        nonlocal has_solution
        has_solution = True
        found(array)
        return False

    _run(array, findFreeVar, observers=iz_found)
    return has_solution


def cs_minimize(
    allvars: Iterable[IntVar],
    findFreeVar: FindFreeVar,
    cost: IntVar,
    found: Callable[[Sequence[IntVar], IntVar], object],
) -> bool:
    """Like cs_findAll, but found(allvars, cost) is called at each better solution."""
    array = _array(allvars)
    checked(cost)

    def iz_solution(search: Search) -> None:
        found(array, cost)
        search.restart()  # iZ-C defines each step as a new search, under the new bound

    return _run(array, findFreeVar, cost=cost, observers=iz_solution)


def _array(allvars: Iterable[IntVar]) -> Sequence[IntVar]:
    array = in_order(allvars, "allvars")
    for vint in array:
        checked(vint)
    return array


def _run(array: Sequence[IntVar], findFreeVar: FindFreeVar, **options: Any) -> bool:
    return current().run(array, choose=chooser_of(findFreeVar, array), **options)
