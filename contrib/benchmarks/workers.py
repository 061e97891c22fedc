"""Two worker processes against one, by the wall clock."""

import itertools
import time
from collections.abc import Iterator

from measuring import Row

import izcore
from izplugins.constraints import all_different


def queens(solver):
    q = solver.int_vars(14, 0, 13)
    solver.add(all_different(v + slope * i for i, v in enumerate(q)) for slope in (0, 1, -1))
    return q


def costas(solver):
    x = solver.int_vars(12, 0, 11)
    solver.add(all_different(x))
    solver.add(all_different(b - a for a, b in zip(x, x[d:], strict=False)) for d in range(1, 11))
    return x


def pigeons(solver):
    x = solver.int_vars(12, 0, 10)
    solver.add(x[0] < x[1], x[1] < x[2], (a != b for a, b in itertools.combinations(x, 2)))
    return x


# With their numbers of solutions: OEIS A000170 and A008404.
PROBLEMS = {
    "all solutions of 14 queens": (queens, 365_596),
    "all Costas arrays of order 12": (costas, 7852),
    "12 pigeons do not fit 11 holes": (pigeons, 0),
}


def rows() -> Iterator[Row]:
    for work, (model, expected) in PROBLEMS.items():
        seconds, problem = [], ""
        for workers in (2, 1):
            solver = izcore.Solver()
            x = model(solver)
            start = time.perf_counter()
            search = solver.solutions(x, choose="first_fail", workers=workers)
            found = [bytes(solution[x]) for solution in search]
            seconds.append(time.perf_counter() - start)
            if not (len(found) == len(set(found)) == expected and search.result.is_complete):
                problem = f"{len(found)} solutions with {workers} workers, not {expected}"
        yield Row(f"{work}, two workers", *seconds, "one worker", "s", problem)
