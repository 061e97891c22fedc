"""A search as one HTML page."""

import json
import os
from importlib.resources import files
from typing import TextIO

from izcore import Constraint, Expr, Search, Selection, Solution, Variables, hookimpl
from izplugins.observers._alternatives import alternative_text
from izplugins.observers._recording import Recorder

__all__ = ["Tree"]

# The kinds of row, as tree.html numbers them.
_RUN, _DECISION, _FAIL, _SOLUTION = range(4)
_VALUES_SHOWN = 12


class Tree(Recorder):
    """Write the search tree to `path`, as an HTML page that needs no other file.

    It shows the first `limit` nodes, and says so if there were more.
    """

    def __init__(self, path: "str | os.PathLike[str]" = "tree.html", limit: int = 200_000) -> None:
        if limit < 1:
            raise ValueError(f"limit is a positive number of nodes, not {limit}")
        super().__init__(path)
        self.limit = limit

    def _listen(self, file: TextIO) -> object:
        self._outline = _Outline(self.limit)
        return self._outline

    def _finish(self) -> None:
        page = files(__package__).joinpath("tree.html").read_text(encoding="utf-8")
        # With no "<" in it, no name from a model can end the script element.
        data = json.dumps(self._outline.as_data(), separators=(",", ":")).replace("<", "\\u003c")
        del self._outline
        self._file.write(page.replace("TREE_DATA", data))


class _Outline:
    """The rows of the tree from top to bottom, each with its level of indentation."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.is_cut = False
        self.levels: list[int] = []
        self.kinds: list[int] = []
        self.labels: list[int] = []
        self.label_numbers: dict[str, int] = {}
        self.open_depths: list[int] = []  # of the decisions above the present node
        self.depth = 0  # the search's own leaves out alternatives, and variables not given
        self.trying: int | None = None  # the last row's node, while that may still fail
        self.decision = ""

    def add(self, depth: int, kind: int, label: str) -> None:
        if len(self.kinds) >= self.limit:
            self.is_cut = True
            return
        self.trying = None
        while self.open_depths and self.open_depths[-1] >= depth:
            self.open_depths.pop()
        self.levels.append(len(self.open_depths))
        self.kinds.append(kind)
        self.labels.append(self.number_of(label))
        if kind in (_RUN, _DECISION):
            self.open_depths.append(depth)

    def decide(self, decision: str) -> None:
        self.decision = decision
        self.add(self.depth - 1, _DECISION, decision)

    def number_of(self, label: str) -> int:
        return self.label_numbers.setdefault(label, len(self.label_numbers))

    def as_data(self) -> dict[str, object]:
        search = self.search
        is_satisfied = search.solutions and search.objective is None and not search.enumerating
        return {
            "totals": {
                "nodes": search.nodes,
                "fails": search.fails,
                "solutions": search.solutions,
                "restarts": search.restarts,
            },
            "isUnfinished": not (search.is_complete or is_satisfied),
            "isCut": self.is_cut,
            "levels": self.levels,
            "kinds": self.kinds,
            "labels": self.labels,
            "texts": list(self.label_numbers),
        }

    @hookimpl
    def iz_setup(self, variables: Variables, search: Search) -> None:
        self.search = search
        self.names = [variable.name for variable in variables]

    @hookimpl
    def iz_search_start(self, max_fails: int, search: Search) -> None:
        label = f"restart {search.restarts}" if search.restarts else "start"
        self.add(-1, _RUN, label if max_fails < 0 else f"{label}, for up to {max_fails} fails")

    @hookimpl
    def iz_enter(self) -> None:
        self.depth += 1

    @hookimpl
    def iz_leave(self) -> None:
        self.depth -= 1

    @hookimpl
    def iz_before_selection(self, index: int, selection: Selection, search: Search) -> None:
        if not self.is_cut:
            self.decide(f"{self.names[index]} {selection.op.symbol} {selection.value}")
            self.trying = search.nodes + 1

    @hookimpl
    def iz_after_selection(self) -> None:
        self.trying = None

    @hookimpl
    def iz_enter_alternative(self, conditions: list[Expr], search: Search) -> None:
        self.depth += 1
        if not self.is_cut:
            self.decide(alternative_text(conditions))
            self.trying = search.nodes

    @hookimpl
    def iz_leave_alternative(self) -> None:
        self.depth -= 1
        self.trying = None

    @hookimpl
    def iz_conflict(self, constraint: Constraint | None, search: Search) -> None:
        if self.is_cut:
            return
        cause = "fails" if constraint is None else f"fails in {constraint.name}"
        if self.trying == search.nodes:
            self.trying = None
            self.kinds[-1] = _FAIL
            self.labels[-1] = self.number_of(f"{self.decision}  {cause}")
            self.open_depths.pop()
        else:  # after a backjump, or while the other variables are completed
            self.add(self.depth, _FAIL, f"propagation {cause}")

    @hookimpl
    def iz_solution(self, solution: Solution, search: Search) -> None:
        if self.is_cut:
            return
        shown = [str(variable.min) for variable in search.variables[:_VALUES_SHOWN]]
        shown += ["…"] * (len(search.variables) > _VALUES_SHOWN)
        objective = "" if solution.objective is None else f", objective {solution.objective}"
        label = f"solution {search.solutions}{objective}: {', '.join(shown)}"
        self.add(self.depth, _SOLUTION, label)
