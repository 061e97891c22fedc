"""Monte Carlo tree search by UCT (Kocsis and Szepesvári, 2006), as a brancher that probes.

A simulation is a dive of nested probes, rewarded by the share of the variables that it fixes.
The half that was visited most is tried first, and the other after it, so the search is complete.
"""

import math
from contextlib import ExitStack

from izcore import Expr, Search, Solver, Variables, hookimpl
from izplugins.constraints import all_different


class Point:
    def __init__(self, condition: Expr | None = None) -> None:
        self.condition, self.visits, self.reward = condition, 0, 0.0
        self.children: list[Point] = []

    def best_child(self) -> "Point":
        def promise(child: Point) -> float:
            if not child.visits:
                return math.inf
            return child.reward / child.visits + math.sqrt(2 * math.log(self.visits) / child.visits)

        return max(self.children, key=promise)


class MonteCarlo:
    def __init__(self, simulations: int = 12) -> None:
        self.simulations = simulations

    @hookimpl
    def iz_branch(self, variables: Variables, search: Search) -> Expr | None:
        root = Point()
        for _ in range(self.simulations):
            simulate(root, variables, search)
        best = max(root.children, key=lambda child: (child.visits, child.reward), default=root)
        return best.condition


def simulate(root: Point, variables: Variables, search: Search) -> None:
    path = [root]
    with ExitStack() as probes:
        while free := [x for x in variables if not x.is_fixed]:
            x, point = min(free, key=lambda x: x.size), path[-1]
            if point.visits or point is root:  # in the tree
                lower = x <= (x.min + x.max) // 2
                point.children = point.children or [Point(lower), Point(~lower)]
                path.append(point.best_child())
                condition = path[-1].condition
            else:  # below its new leaf
                condition = x == x.next_value(search.random.randrange(x.min - 1, x.max))
            if not probes.enter_context(search.probe(condition)):
                break
    for point in path:
        point.visits += 1
        point.reward += 1 - len(free) / max(len(variables), 1)


if __name__ == "__main__":
    solver = Solver()
    queens = solver.int_vars(12, 0, 11)
    for slope in (-1, 0, 1):
        solver.add(all_different(q + slope * row for row, q in enumerate(queens)))
    print(*solver.solve(queens, choose=MonteCarlo).solution[queens])
