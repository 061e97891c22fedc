"""Strong branching (Applegate, Bixby, Chvátal and Cook, 1995), as a brancher that probes.

It tries both halves of a few domains, and splits the one that leaves the least to search.
"""

import math

from izcore import Expr, Search, Solver, Variables, hookimpl
from izplugins.constraints import all_different


def space_left(condition: Expr, variables: Variables, search: Search) -> int:
    with search.probe(condition) as holds:
        return math.prod(variables.sizes) if holds else 0


class StrongBranching:
    def __init__(self, candidates: int = 5) -> None:
        self.candidates = candidates

    @hookimpl
    def iz_branch(self, variables: Variables, search: Search) -> Expr | None:
        free = sorted((x for x in variables if not x.is_fixed), key=lambda x: x.size)
        best, least = None, math.inf
        for x in free[: self.candidates]:
            lower = x <= (x.min + x.max) // 2
            left = 0
            for half in (lower, ~lower):
                space = space_left(half, variables, search)
                if not space:
                    return half  # it fails at once, and only the other half remains
                left += space
            if left < least:
                best, least = lower, left
        return best


if __name__ == "__main__":
    solver = Solver()
    queens = solver.int_vars(12, 0, 11)
    for slope in (-1, 0, 1):
        solver.add(all_different(q + slope * row for row, q in enumerate(queens)))
    print(*solver.solve(queens, choose=StrongBranching).solution[queens])
