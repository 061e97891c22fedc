"""Models with published answers, and random ones with brute-force answers."""

import itertools
import random

from izcore import Solver
from izplugins.constraints import all_different, element, maximum

QUEENS_SOLUTIONS = {4: 2, 5: 10, 6: 4, 7: 40, 8: 92, 9: 352, 10: 724}  # OEIS A000170
GOLOMB_LENGTHS = {4: 6, 5: 11, 6: 17, 7: 25, 8: 34}  # OEIS A003022


def queens(n, solver=None):
    solver = solver or Solver()
    q = solver.int_vars(n, 0, n - 1, name="q")
    solver.add(all_different(q))
    solver.add(all_different(v + i for i, v in enumerate(q)))
    solver.add(all_different(v - i for i, v in enumerate(q)))
    return solver, q


def golomb(n):
    solver = Solver()
    marks = solver.int_vars(n, 0, n * n, name="mark")
    solver.add(marks[0] == 0, (a < b for a, b in itertools.pairwise(marks)))
    solver.add(all_different(b - a for a, b in itertools.combinations(marks, 2)))
    return solver, marks


def pigeons(count):
    """One more than there are holes. Pairwise, so that no search refutes 25 of them."""
    solver = Solver()
    xs = solver.int_vars(count, 0, count - 2)
    solver.add(x != y for i, x in enumerate(xs) for y in xs[:i])
    return solver, xs


def domains(variables):
    return [x.ranges() for x in variables]


def random_model(seed):
    """(solver, variables, all solutions). The conditions work on integers and variables alike."""
    rng = random.Random(seed)
    domains = [sorted(rng.sample(range(-3, 6), rng.randint(2, 5))) for _ in range(7)]
    conditions = [_random_condition(rng) for _ in range(rng.randint(5, 11))]
    solver = Solver()
    xs = [solver.int_var(values=domain) for domain in domains]
    solver.add(condition(xs, element, maximum) for condition in conditions)
    solutions = [
        values
        for values in itertools.product(*domains)
        if all(condition(values, tuple.__getitem__, max) for condition in conditions)
    ]
    return solver, xs, solutions


def _random_condition(rng):
    a, b, c, d = rng.sample(range(7), 4)
    k, m = rng.randint(-2, 4), rng.randint(1, 3)
    return rng.choice(
        [
            lambda x, pick, top: x[a] + m * x[b] != x[c] + k,
            lambda x, pick, top: (x[a] + m <= x[b]) | (x[b] + k <= x[a]),
            lambda x, pick, top: (x[a] == x[b]) | (x[c] != k) | (x[d] > m),
            lambda x, pick, top: (x[a] * x[b] - x[c]) % 3 != m - 1,
            lambda x, pick, top: pick((x[a], x[b], x[c]), x[d] % 3) >= k - 2,
            lambda x, pick, top: top((x[a], -x[b])) != abs(x[c] - x[d]),
            lambda x, pick, top: (x[a] < x[b]) + (x[b] < x[c]) + (x[c] == k) + (x[d] != x[a]) >= 2,
            lambda x, pick, top: (sum(x) - m * x[a] <= 8 + k) & (sum(x) + x[b] >= k),
        ]
    )
