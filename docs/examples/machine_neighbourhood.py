"""A neighbourhood for job shops: sequence a few machines anew (Applegate and Cook, 1991)."""

import math
from itertools import pairwise

from izcore import Registry, Solver, hookimpl
from izplugins.constraints import disjunctive, maximum


class FreeMachines:
    """Free some machines, and keep the order of the tasks on each of the others."""

    @hookimpl
    def iz_setup(self, search):
        self.machines = [
            list(zip(*constraint.arguments, strict=True))
            for constraint in search.solver.constraints
            if constraint.name in ("disjunctive", "disjunctive_strict")
        ]

    @hookimpl
    def iz_neighbourhood(self, best, size, search):
        kept = len(self.machines) - math.ceil(size * len(self.machines))
        for tasks in search.random.sample(self.machines, kept):
            in_order = sorted(tasks, key=lambda task: best[task[0]])
            for (start, duration), (next_start, _) in pairwise(in_order):
                yield start + duration <= next_start


if __name__ == "__main__":
    # The 6 by 6 job shop of Fisher and Thompson (1963): steps as (machine, duration).
    JOBS = [
        [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
        [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
        [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
        [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
        [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
        [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
    ]
    registry = Registry()
    registry.add("neighbourhood", "machines", FreeMachines)
    solver, machines, ends = Solver(registry), {}, []
    for job in JOBS:
        steps = [(solver.int_var(0, 200), duration) for _, duration in job]
        solver.add(start + duration <= later for (start, duration), (later, _) in pairwise(steps))
        ends.append(sum(steps[-1]))
        for (machine, _), step in zip(job, steps, strict=True):
            machines.setdefault(machine, []).append(step)
    solver.add(disjunctive(*zip(*steps, strict=True)) for steps in machines.values())
    result = solver.minimize(maximum(ends), restart="lns:neighbourhood=machines,relax=0.4")
    print(result.status.name, result.objective)
    assert result.objective == 55
