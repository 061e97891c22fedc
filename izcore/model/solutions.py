"""The iterator that `Solver.solutions` returns."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

import cython
from cython import cast
from cython.cimports.izcore.model.running import Run
from cython.cimports.izcore.model.solution import Solution

from izcore.errors import UsageError
from izcore.model.results import Result, Statistics, Status

if TYPE_CHECKING:  # users' type checkers cannot follow a cimport
    import izcore


@cython.final
@cython.cclass
class Solutions:
    """An iterator that searches for each solution when it is asked for.

    From its first solution until it is finished, closed or dropped, it holds the solver.
    `result` has the status so far, the last solution and the statistics.
    """

    run: Run

    def __cinit__(self, run: Run) -> None:
        self.run = run

    @property
    def result(self) -> Result:
        result: Result = self.run.result()
        return result

    @property
    def stats(self) -> Statistics:
        return self.result.stats

    @property
    def status(self) -> Status:
        return self.result.status

    def close(self) -> None:
        if self.run.is_advancing:
            raise UsageError("a solutions() iterator cannot be closed while it searches: cancel()")
        self.run.close(False)

    def __iter__(self) -> "Iterator[izcore.Solution]":
        return self

    def __next__(self) -> "izcore.Solution":
        if not self.run.resume(True, False):
            raise StopIteration
        return cast(Solution, self.run.search.best)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self.run is not None:
            self.run.close(False)

    def __repr__(self) -> str:
        return f"<Solutions: {self.stats.solutions} so far>"
