"""A search as JSON Lines, and the reader of such files."""

import json
import os
from collections.abc import Iterator
from typing import Any, TextIO

import izcore
from izcore import (
    Branching,
    Constraint,
    Expr,
    InputError,
    Search,
    Selection,
    Solution,
    Variables,
    hookimpl,
)
from izplugins._files import FilePath, json_lines, require_format
from izplugins._parameters import flag
from izplugins.observers._alternatives import condition_text
from izplugins.observers._recording import Recorder

__all__ = ["Trace", "read_trace"]

_FORMAT = "izcore-trace"
_VERSION = 1


class Trace(Recorder):
    """Write every step of the search to `path`, as JSON Lines.

    `domains` adds all variables' sizes and bounds to each choice point. After `limit` events,
    only the end is written. A path that ends in .gz is compressed.
    """

    def __init__(
        self,
        path: "str | os.PathLike[str]" = "trace.jsonl",
        domains: bool = False,
        limit: int | None = None,
    ) -> None:
        if limit is not None and limit < 0:
            raise ValueError(f"limit is a number of events, not {limit}")
        super().__init__(path)
        self.domains = flag(domains, "domains")
        self.limit = limit

    def _listen(self, file: TextIO) -> object:
        self._writer = _Writer(file, self.domains, self.limit)
        return self._writer

    def _finish(self) -> None:
        self._writer.finish()
        del self._writer


def read_trace(path: FilePath) -> Iterator[dict[str, Any]]:
    """Yield a trace's events as dicts, lazily: "begin" first and, unless it was killed, "end"."""
    records = json_lines(path)
    _, header = next(records, (1, dict[str, Any]()))
    require_format(header, _FORMAT, _VERSION, path)
    yield header
    for number, record in records:
        if not isinstance(record.get("event"), str):
            raise InputError('this line has no "event"', os.fspath(path), number)
        yield record


class _Writer:
    def __init__(self, file: TextIO, domains: bool, limit: int | None) -> None:
        self.file = file
        self.domains = domains
        self.limit = limit
        self.count = 0
        self.encode = json.JSONEncoder(separators=(",", ":")).encode
        self.counts_on_entering: list[tuple[int, int, int]] = []

    @property
    def is_full(self) -> bool:
        return self.limit is not None and self.count >= self.limit

    def write(self, event: str, **fields: object) -> None:
        if not self.is_full:
            self.write_always(event, **fields)
        self.count += 1

    def write_always(self, event: str, **fields: object) -> None:
        self.file.write(self.encode({"event": event, **fields}) + "\n")

    def domains_of(self, variables: Variables) -> dict[str, object]:
        if not self.domains or self.is_full:
            return {}
        return {
            "sizes": variables.sizes.tolist(),
            "minima": variables.minima.tolist(),
            "maxima": variables.maxima.tolist(),
        }

    def leave(self, event: str, search: Search, **place: int) -> None:
        nodes, fails, solutions = self.counts_on_entering.pop()
        self.write(
            event,
            depth=len(self.counts_on_entering),
            **place,
            nodes=search.nodes - nodes,
            fails=search.fails - fails,
            solutions=search.solutions - solutions,
        )

    def finish(self) -> None:
        search = self.search
        self.write_always(
            "end",
            nodes=search.nodes,
            fails=search.fails,
            choice_points=search.choice_points,
            restarts=search.restarts,
            solutions=search.solutions,
            complete=search.is_complete,
            omitted=0 if self.limit is None else max(self.count - self.limit, 0),
        )

    @hookimpl
    def iz_setup(self, variables: Variables, search: Search) -> None:
        self.search = search
        self.variables = variables
        self.write_always(
            "begin",
            format=_FORMAT,
            version=_VERSION,
            izcore=izcore.__version__,
            variables=[variable.name for variable in variables],
            degrees=[variable.degree for variable in variables],
            given=len(search.variables),
            objective=None if search.objective is None else search.objective.name,
            maximizing=search.maximizing,
        )

    @hookimpl
    def iz_search_start(self, max_fails: int, search: Search) -> None:
        self.write("run", number=search.restarts, max_fails=max_fails)

    @hookimpl
    def iz_enter(self, index: int, variables: Variables, search: Search) -> None:
        depth = len(self.counts_on_entering)  # the hook's own counts only the given variables
        self.counts_on_entering.append((search.nodes, search.fails, search.solutions))
        self.write("enter", depth=depth, index=index, **self.domains_of(variables))

    @hookimpl
    def iz_leave(self, index: int, search: Search) -> None:
        self.leave("leave", search, index=index)

    @hookimpl
    def iz_enter_alternative(
        self, branching: Branching, rank: int, conditions: list[Expr], search: Search
    ) -> None:
        depth = len(self.counts_on_entering)
        self.counts_on_entering.append((search.nodes - 1, search.fails, search.solutions))
        self.write(
            "enter_alternative",
            depth=depth,
            rank=rank,
            conditions=[] if self.is_full else list(map(condition_text, conditions)),
            exhaustive=branching.exhaustive,
            **self.domains_of(self.variables),
        )

    @hookimpl
    def iz_leave_alternative(self, rank: int, search: Search) -> None:
        self.leave("leave_alternative", search, rank=rank)

    @hookimpl
    def iz_before_selection(self, index: int, selection: Selection) -> None:
        depth = len(self.counts_on_entering) - 1
        self.write(
            "select", depth=depth, index=index, op=selection.op.symbol, value=selection.value
        )

    @hookimpl
    def iz_conflict(self, constraint: Constraint | None, involved: list[int]) -> None:
        name = None if constraint is None else constraint.name
        self.write("fail", constraint=name, involved=involved)

    @hookimpl
    def iz_solution(self, solution: Solution, search: Search) -> None:
        self.write(
            "solution", values=search.variables.minima.tolist(), objective=solution.objective
        )
