"""Notifications: each callback becomes a function that is named after its hook."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs

from izcore import IntVar, Selection, UsageError

Callback = Callable[..., Any]


@attrs.define(eq=False)
class CSsearchNotify:
    """From cs_createSearchNotify."""

    _ext: object
    _callbacks: dict[str, Callback] | None = attrs.field(factory=dict, init=False)  # None: freed


def cs_createSearchNotify(ext: Any = None) -> CSsearchNotify:
    return CSsearchNotify(ext)


def cs_freeSearchNotify(notify: CSsearchNotify) -> None:
    notify._callbacks = notify._ext = None


def cs_searchNotifySetSearchStart(notify: CSsearchNotify, searchStart: Callback | None) -> None:
    """searchStart(maxFails, allvars, ext)"""
    _set(notify, "iz_search_start", searchStart)


def cs_searchNotifySetSearchEnd(notify: CSsearchNotify, searchEnd: Callback | None) -> None:
    """searchEnd(result, nbFails, maxFails, allvars, ext)"""
    _set(notify, "iz_search_end", searchEnd)


def cs_searchNotifySetBeforeValueSelection(
    notify: CSsearchNotify, beforeValueSelection: Callback | None
) -> None:
    """beforeValueSelection(depth, index, vs, allvars, ext)"""
    _set(notify, "iz_before_selection", beforeValueSelection)


def cs_searchNotifySetAfterValueSelection(
    notify: CSsearchNotify, afterValueSelection: Callback | None
) -> None:
    """afterValueSelection(result, depth, index, vs, allvars, ext)"""
    _set(notify, "iz_after_selection", afterValueSelection)


def cs_searchNotifySetEnter(notify: CSsearchNotify, enter: Callback | None) -> None:
    """enter(depth, index, allvars, ext)"""
    _set(notify, "iz_enter", enter)


def cs_searchNotifySetLeave(notify: CSsearchNotify, leave: Callback | None) -> None:
    """leave(depth, index, allvars, ext)"""
    _set(notify, "iz_leave", leave)


def cs_searchNotifySetFound(notify: CSsearchNotify, found: Callback | None) -> None:
    """found(depth, allvars, ext), which returns False to go on searching."""
    _set(notify, "iz_found", found)


def observers_of(notify: CSsearchNotify | None, allvars: Sequence[IntVar]) -> list[Callback]:
    """Only the hooks that have a callback, so that the others cost nothing."""
    if notify is None:
        return []
    call, ext = dict(_callbacks(notify)), notify._ext

    def iz_search_start(max_fails: int) -> None:
        call["iz_search_start"](max_fails, allvars, ext)

    def iz_search_end(result: bool, fails: int, max_fails: int) -> None:
        call["iz_search_end"](result, fails, max_fails, allvars, ext)

    def iz_before_selection(depth: int, index: int, selection: Selection) -> None:
        call["iz_before_selection"](depth, index, selection, allvars, ext)

    def iz_after_selection(result: bool, depth: int, index: int, selection: Selection) -> None:
        call["iz_after_selection"](result, depth, index, selection, allvars, ext)

    def iz_enter(depth: int, index: int) -> None:
        call["iz_enter"](depth, index, allvars, ext)

    def iz_leave(depth: int, index: int) -> None:
        call["iz_leave"](depth, index, allvars, ext)

    def iz_found(depth: int) -> Any:
        return call["iz_found"](depth, allvars, ext)

    hooks: list[Callback] = [
        iz_search_start,
        iz_search_end,
        iz_before_selection,
        iz_after_selection,
        iz_enter,
        iz_leave,
        iz_found,
    ]
    return [hook for hook in hooks if hook.__name__ in call]


def _callbacks(notify: CSsearchNotify) -> dict[str, Callback]:
    if not isinstance(notify, CSsearchNotify):
        raise TypeError(f"expected a CSsearchNotify, not {notify!r}")
    if notify._callbacks is None:
        raise UsageError("this CSsearchNotify was freed")
    return notify._callbacks


def _set(notify: CSsearchNotify, hook: str, callback: Callback | None) -> None:
    if callback is None:
        _callbacks(notify).pop(hook, None)
    elif callable(callback):
        _callbacks(notify)[hook] = callback
    else:
        raise TypeError(f"expected a function, not {callback!r}")
