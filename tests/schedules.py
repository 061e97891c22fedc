"""Small scheduling problems, and their solutions by brute force."""

import functools
import itertools
import random
from typing import NamedTuple

from izcore import Solver
from izplugins.constraints import cumulative, disjunctive, maximum

# Fisher and Thompson (1963), 6 by 6: each job is its steps, as (machine, duration).
FT06 = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
]
FT06_OPTIMUM = 55
COUNT, LATEST = 4, 7


def job_shop(jobs, solver=None):
    solver = solver or Solver()
    horizon = sum(duration for job in jobs for _, duration in job)
    machines, ends, starts = {}, [], []
    for job in jobs:
        end = None
        for machine, duration in job:
            starts.append(solver.int_var(0, horizon))
            if end is not None:
                solver.add(end <= starts[-1])
            end = starts[-1] + duration
            machines.setdefault(machine, []).append((starts[-1], duration))
        ends.append(end)
    solver.add(disjunctive(*zip(*steps, strict=True)) for steps in machines.values())
    return solver, starts, maximum(ends)


class Project(NamedTuple):
    """`rules` and `cost` are functions of the starts, as numbers or as variables."""

    domains: list
    durations: list
    resources: list  # (demands, capacity)
    rules: list
    cost: object

    def model(self):
        solver = Solver()
        starts = [solver.int_var(values=values) for values in self.domains]
        for demands, capacity in self.resources:
            used = [task for task in zip(starts, self.durations, demands, strict=True) if task[2]]
            columns = list(zip(*used, strict=True))
            solver.add(
                cumulative(*columns, capacity) if capacity > 1 else disjunctive(*columns[:2])
            )
        solver.add(rule(starts) for rule in self.rules)
        return solver, starts, self.cost(starts, maximum)

    def allows(self, starts):
        return all(rule(starts) for rule in self.rules) and all(
            sum(demands[i] for i in range(COUNT) if 0 <= time - starts[i] < self.durations[i])
            <= capacity
            for demands, capacity in self.resources
            for time in starts
        )


def project(seed, is_regular):
    """In a regular one, no solution suffers when a task starts earlier, as far as it can."""
    rng = random.Random(seed)
    durations = [rng.choice([0, 1, 2, 2, 3, 3]) for _ in range(COUNT)]
    domains = [[t for t in range(LATEST + 1) if rng.random() < 0.85] for _ in range(COUNT)]
    resources = []
    for capacity in rng.choices([1, 2, 3], k=2):
        users = rng.sample(range(COUNT), rng.randint(2, COUNT))
        demands = [rng.randint(1, capacity) * (i in users) for i in range(COUNT)]
        resources.append((demands, capacity))
    rules = []
    for _ in range(rng.randint(0, 2)):
        i, j = sorted(rng.sample(range(COUNT), 2))
        lag = rng.choice([durations[i], durations[i], 0, 1])
        rules.append(lambda s, i=i, j=j, lag=lag: s[i] + lag <= s[j])
    weights = [rng.randint(1, 5) for _ in range(COUNT)]
    costs = [
        lambda s, most: most([x + d for x, d in zip(s, durations, strict=True)]),
        lambda s, most: sum(w * x for w, x in zip(weights, s, strict=True)),
        lambda s, most: sum(w * most([x - 2, 0]) for w, x in zip(weights, s, strict=True)),
    ]
    if not is_regular:
        a, b, c = rng.sample(range(COUNT), 3)
        twists = [
            lambda s: s[a] <= s[b] + 1,
            lambda s: s[a] == s[b] + 2,
            lambda s: s[a] + s[b] >= 7,
            lambda s: s[a] + s[b] <= s[c],
            lambda s: s[a] != s[b] + 1,
            lambda s: (s[a] >= 4) | (s[b] >= 5),
            lambda s: (s[a] <= s[b]) & (s[b] <= s[a]),
        ]
        if seed % 3:
            rules.append(rng.choice(twists))
        else:
            costs = [
                lambda s, most: s[a] - 2 * s[b],
                lambda s, most: -most(s),
                lambda s, most: most([s[a] - 4, 4 - s[a]]) + s[b],
            ]
    return Project(domains, durations, resources, rules, rng.choice(costs))


@functools.cache
def solutions_of(seed, is_regular):
    problem = project(seed, is_regular)
    return list(filter(problem.allows, itertools.product(*problem.domains)))


def optimum_of(seed, is_regular):
    cost = project(seed, is_regular).cost
    return min((cost(starts, max) for starts in solutions_of(seed, is_regular)), default=None)
