"""Symmetry breaking during search (Gent and Smith, 2000), as a brancher.

Once a placement has been searched, its mirror images and rotations are ruled out with it. The
variables are the rows of a square board, their values the columns, and the model must have all of
the board's symmetries. One solution of each class is found; after a restart, perhaps more.
"""

from functools import reduce
from operator import or_

from izcore import Branching, Expr, Solver, Variables, hookimpl
from izplugins.constraints import all_different

SYMMETRIES = [
    lambda row, column, last: (row, last - column),
    lambda row, column, last: (last - row, column),
    lambda row, column, last: (last - row, last - column),
    lambda row, column, last: (column, row),
    lambda row, column, last: (column, last - row),
    lambda row, column, last: (last - column, row),
    lambda row, column, last: (last - column, last - row),
]


class BoardSymmetry:
    @hookimpl
    def iz_setup(self, variables: Variables) -> None:
        self.first = min((x.min for x in variables), default=0)  # the number of the first column

    @hookimpl
    def iz_branch(self, variables: Variables) -> Branching | None:
        row = next((row for row, x in enumerate(variables) if not x.is_fixed), None)
        if row is None:
            return None
        placed = [(i, x.min - self.first) for i, x in enumerate(variables) if x.is_fixed]
        placed.append((row, variables[row].min - self.first))

        def not_all(cells: list[tuple[int, int]]) -> Expr:
            return reduce(or_, [variables[i] != self.first + j for i, j in cells])

        last = len(variables) - 1
        images = [not_all([image(i, j, last) for i, j in placed]) for image in SYMMETRIES]
        here = variables[row] == variables[row].min
        # Exhaustive up to symmetry: no class of solutions is lost.
        return Branching([here, [~here, *images]], exhaustive=True)


if __name__ == "__main__":
    solver = Solver()
    queens = solver.int_vars(8, 0, 7)
    for slope in (-1, 0, 1):
        solver.add(all_different(q + slope * row for row, q in enumerate(queens)))
    for solution in solver.solutions(queens, choose=BoardSymmetry):
        print(*solution[queens])
