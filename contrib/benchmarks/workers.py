"""Two worker processes against one, by the wall clock."""

import itertools
import json
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from measuring import Row, run_process

import izcore
from izplugins.constraints import all_different


def queens(solver):
    q = solver.int_vars(14, 0, 13)
    solver.add(all_different(v + slope * i for i, v in enumerate(q)) for slope in (0, 1, -1))
    return q


def golomb(solver):
    marks = solver.int_vars(11, 0, 64)
    solver.add(marks[0] == 0, (a < b for a, b in itertools.pairwise(marks)))
    solver.add(all_different(b - a for a, b in itertools.combinations(marks, 2)))
    solver.add(marks[1] - marks[0] < marks[-1] - marks[-2])
    return marks


def pigeons(solver):
    x = solver.int_vars(11, 0, 9)
    solver.add(a != b for a, b in itertools.combinations(x, 2))
    return x


# Each takes five to twelve seconds. The numbers of solutions follow from OEIS A000170 and A003022.
PROBLEMS = {
    "all solutions of 14 queens, first_fail": (queens, "first_fail", 365_596),
    "all solutions of 14 queens, the default": (queens, None, 365_596),
    "no Golomb ruler of 11 marks within 64, input_order": (golomb, "input_order", 0),
    "11 pigeons do not fit 10 holes, the default": (pigeons, None, 0),
}


def search(work: str, workers: int) -> tuple[float, bool]:
    """The seconds, and whether the answer was right."""
    model, choose, expected = PROBLEMS[work]
    solver = izcore.Solver()
    x = model(solver)
    start = time.perf_counter()
    if not expected:
        status = solver.solve(x, choose=choose, workers=workers).status
        return time.perf_counter() - start, status is izcore.Status.UNSATISFIABLE
    solutions = solver.solutions(x, choose=choose, workers=workers)
    found = [bytes(solution[x]) for solution in solutions]
    seconds = time.perf_counter() - start
    return seconds, len(found) == len(set(found)) == expected and solutions.result.is_complete


def run(work: str, workers: int) -> tuple[float, bool]:
    """In a program of its own, so that each run pays for its imports."""
    return json.loads(run_process([sys.executable, __file__, work, workers]).output)


def rows(runs: int) -> Iterator[Row]:
    """Two unrelated searches at once show how much of a second core the machine really has."""
    with ThreadPoolExecutor(2) as pool:
        for work in PROBLEMS:
            rounds = [
                [run(work, 2), run(work, 1), *pool.map(run, [work] * 2, [1, 1])]
                for _ in range(runs)
            ]
            two, one, *pair = (
                statistics.median(seconds for seconds, _ in column)
                for column in zip(*rounds, strict=True)
            )
            is_right = all(right for turn in rounds for _, right in turn)
            yield Row(work, two, one, "one worker", "s", "" if is_right else "a wrong answer")
            yield Row("  half of two separate searches at once", sum(pair) / 4, one, "one worker")


if __name__ == "__main__":
    print(json.dumps(search(sys.argv[1], int(sys.argv[2]))))
