"""Tells Python's logging what a search does."""

import logging

import attrs

from izcore import Expr, Search, Selection, Variables, hookimpl
from izplugins.observers._alternatives import alternative_text
from izplugins.observers._summary import summary


@attrs.define
class Log:
    """Log the start, each solution and the end at INFO; each run and selection at DEBUG.

    DEBUG must be enabled for `logger` before the search starts: otherwise nodes cost nothing.
    """

    logger: str = "izcore.search"

    @hookimpl
    def iz_setup(self, variables: Variables, search: Search) -> None:
        logger = logging.getLogger(self.logger)
        logger.info("search of %d variables", len(variables))
        if logger.isEnabledFor(logging.DEBUG):
            search.bind(observers=_Details(logger))

    @hookimpl
    def iz_solution(self, search: Search) -> None:
        self._report("solution", search)

    @hookimpl
    def iz_teardown(self, search: Search) -> None:
        self._report("finished", search)

    def _report(self, event: str, search: Search) -> None:
        logger = logging.getLogger(self.logger)
        if logger.isEnabledFor(logging.INFO):
            logger.info("%s: %s", event, summary(search))


@attrs.define
class _Details:
    logger: logging.Logger
    alternatives: int = 0  # those that are open, which the search's depth leaves out
    trying: tuple[int, int, int] | None = None  # the node, depth and rank of one that may yet fail

    @hookimpl
    def iz_search_start(self, max_fails: int, search: Search) -> None:
        limit = "none" if max_fails < 0 else max_fails
        self.logger.debug("run %d: fail limit %s", search.restarts, limit)

    @hookimpl
    def iz_after_selection(
        self, result: bool, depth: int, index: int, selection: Selection, variables: Variables
    ) -> None:
        self.logger.debug(
            "depth %d: %s %s %d %s",
            depth + self.alternatives,
            variables[index].name,
            selection.op.symbol,
            selection.value,
            "holds" if result else "fails",
        )

    @hookimpl
    def iz_enter_alternative(self, rank: int, conditions: list[Expr], search: Search) -> None:
        depth = search.depth + self.alternatives
        self.alternatives += 1
        self.trying = search.nodes, depth, rank
        self.logger.debug("depth %d: alternative %d: %s", depth, rank, alternative_text(conditions))

    @hookimpl
    def iz_leave_alternative(self) -> None:
        self.alternatives -= 1
        self.trying = None

    @hookimpl
    def iz_solution(self) -> None:
        self.trying = None

    @hookimpl
    def iz_conflict(self, search: Search) -> None:
        trying, self.trying = self.trying, None
        if trying is not None and trying[0] == search.nodes:
            self.logger.debug("depth %d: alternative %d fails", *trying[1:])
