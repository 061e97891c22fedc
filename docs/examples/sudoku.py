"""Fill a grid so that each row, column and box has every digit once."""

from izcore import Solver
from izplugins.constraints import all_different

PUZZLE = [
    "....9.5.8",
    "...1...76",
    ".....2..1",
    "...4...39",
    ".9.....6.",
    "15...6...",
    "6..5.....",
    "28...9...",
    "7.3.1....",
]

solver = Solver()
grid = [solver.int_vars(9, 1, 9) for _ in range(9)]
for i in range(9):
    solver.add(grid[i][j] == int(given) for j, given in enumerate(PUZZLE[i]) if given != ".")
    top, left = i // 3 * 3, i % 3 * 3
    box = [cell for row in grid[top : top + 3] for cell in row[left : left + 3]]
    for cells in (grid[i], [row[i] for row in grid], box):
        solver.add(all_different(cells, "domain"))

solution = solver.solve(choose="first_fail").solution
for row in grid:
    print(*solution[row])
