"""A file of plugins, one of each kind, that no package holds."""

from pathlib import Path

SOURCE = '''
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import izcore


@dataclass
class Downward:
    """Greatest values first."""

    skip: int = 0

    @izcore.hookimpl
    def iz_branch(self, variables):
        free = [x for x in variables if not x.is_fixed]
        if not free:
            return None
        values = list(reversed(free[0]))
        values = values[self.skip :] + values[: self.skip]
        return izcore.Branching([free[0] == value for value in values], exhaustive=True)


class Widening:
    limit = 0

    @izcore.hookimpl
    def iz_explore(self, node):
        return node.discrepancies <= self.limit

    @izcore.hookimpl
    def iz_resume(self, search):
        self.limit += 1
        search.restart()


class KeepFirst:
    @izcore.hookimpl
    def iz_neighbourhood(self, best, variables):
        Path(__file__).with_name("asked").touch()
        return [x == best[x] for x in variables[:1]]


def last(variables):
    return max((i for i, x in enumerate(variables) if not x.is_fixed), default=None)
'''


def write_idea(folder):
    path = Path(folder, "idea.py")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(SOURCE)
    return path
