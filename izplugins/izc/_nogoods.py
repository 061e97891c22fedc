"""Nogood sets."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs

from izcore import IntVar, NoGood, NoGoodSet, Selection, Variables, as_tuple, hookimpl
from izplugins.izc._session import current, is_true
from izplugins.izc._variables import in_order

CSnoGood = NoGood
CSnoGoodSet = NoGoodSet
Filter = Callable[[NoGoodSet, NoGood, Variables, Any], object]


@attrs.define
class _Prefilter:
    function: Filter = attrs.field(validator=attrs.validators.is_callable())
    ext: object

    @hookimpl
    def iz_nogood_prefilter(self, nogoods: NoGoodSet, nogood: NoGood, variables: Variables) -> bool:
        return is_true(self.function(nogoods, nogood, variables, self.ext))


@attrs.define
class _Destructor:
    function: Callable[[NoGoodSet, Any], object] = attrs.field(
        validator=attrs.validators.is_callable()
    )
    ext: object

    @hookimpl
    def iz_nogood_destroy(self, nogoods: NoGoodSet) -> None:
        self.function(nogoods, self.ext)


def cs_createNoGoodSet(
    vars: Iterable[IntVar],
    prefilter: Filter | None = None,
    maxNoGood: int = 0,
    destructorNotify: Callable[[NoGoodSet, Any], object] | None = None,
    ext: Any = None,
) -> NoGoodSet:
    """prefilter(ngs, ng, vars, ext) says whether to record; destructorNotify takes (ngs, ext)."""
    session = current()
    filters = [
        None if prefilter is None else _Prefilter(prefilter, ext),
        None if destructorNotify is None else _Destructor(destructorNotify, ext),
    ]
    ngs = NoGoodSet(in_order(vars, "vars"), maxNoGood, filters)
    session.nogood_sets = [*(other for other in session.nogood_sets if not other.released), ngs]
    return ngs


def cs_getNbNoGoods(ngs: NoGoodSet) -> int:
    return len(ngs)


def cs_getNbNoGoodElements(ng: NoGood) -> int:
    return len(ng)


def cs_getNoGoodElementAt(ng: NoGood, index: int) -> tuple[int, Selection]:
    """The index of a variable of the set, and the selection on it."""
    return ng[index]


def cs_filterNoGood(ngs: NoGoodSet, filter: Filter, ext: Any = None) -> None:
    """Remove those for which filter(ngs, ng, vars, ext) is False."""
    ngs.filter(lambda ng: is_true(filter(ngs, ng, ngs.variables, ext)))


def cs_addNoGood(ngs: NoGoodSet, index: Sequence[int], vs: Sequence[Selection]) -> None:
    if len(index) != len(vs):
        raise ValueError(f"there are {len(index)} indexes but {len(vs)} selections")
    ngs.add(zip(as_tuple(index, "index"), as_tuple(vs, "vs"), strict=True))


def cs_setMaxNbNoGoods(ngs: NoGoodSet, max: int) -> None:
    ngs.max_count = max
