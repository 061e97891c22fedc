"""The caller takes every worker's solutions, so its iterator is compiled."""

from typing import Any, Self

import cython
from cython import bint

from izcore import Result, Solution, Statistics, Status, UsageError


@cython.final
@cython.cclass
class Solutions:
    """As `izcore.Solutions`, in no set order."""

    _search: Any
    _ready: Any  # an iterator
    _is_advancing: bint
    _is_open: bint
    _is_closed: bint

    def __cinit__(self, search: Any) -> None:
        self._search = search
        self._ready = iter(())

    @property
    def result(self) -> Result:
        result: Result = self._search.result()
        return result

    @property
    def stats(self) -> Statistics:
        return self.result.stats

    @property
    def status(self) -> Status:
        return self.result.status

    def close(self) -> None:
        if self._is_advancing:
            raise UsageError("a solutions() iterator cannot be closed while it searches: cancel()")
        if not self._is_closed:
            self._is_closed = True
            self._search.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Solution:
        solution: Solution | None = next(self._ready, None)
        return self._advance() if solution is None else solution

    def _advance(self) -> Solution:
        search, delegation = self._search, self._search.delegation
        if self._is_advancing:
            raise UsageError("this solutions() iterator is already searching")
        if delegation.was_abandoned:
            self.close()
            raise UsageError("the context of this solutions() iterator has been restored")
        if self._is_closed:
            raise StopIteration
        found = False
        self._is_advancing = True
        try:
            if self._is_open:
                delegation.resume()
            else:
                self._is_open = True
                search.open()
            found = search.advance()
        finally:
            self._is_advancing = False
            if not found:
                self.close()
        if not found:
            raise StopIteration
        delegation.suspend()
        self._ready = search.plain_solutions()
        solution: Solution = search.search.best
        return solution

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Solutions: {self.stats.solutions} so far>"
