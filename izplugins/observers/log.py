"""Tells Python's logging what a search does."""

import logging

import attrs

from izcore import Search, Selection, Variables, hookimpl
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
            depth,
            variables[index].name,
            selection.op.symbol,
            selection.value,
            "holds" if result else "fails",
        )
