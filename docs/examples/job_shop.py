"""Schedule jobs on machines, so that the last one ends as early as it can."""

from itertools import pairwise

from izcore import Solver
from izplugins.constraints import disjunctive, maximum

# Each job is its steps in order, as (machine, duration).
JOBS = [
    [("saw", 4), ("drill", 3), ("paint", 5)],
    [("drill", 6), ("saw", 2), ("paint", 3)],
    [("paint", 2), ("saw", 5), ("drill", 4)],
    [("saw", 3), ("paint", 4), ("drill", 2)],
]

solver = Solver()
horizon = sum(duration for job in JOBS for _, duration in job)
starts = [solver.int_vars(len(job), 0, horizon) for job in JOBS]
by_machine = {}
ends = []
for job, times in zip(JOBS, starts, strict=True):
    steps = [(start, duration) for start, (_, duration) in zip(times, job, strict=True)]
    solver.add(start + duration <= later for (start, duration), (later, _) in pairwise(steps))
    ends.append(sum(steps[-1]))
    for (machine, _), step in zip(job, steps, strict=True):
        by_machine.setdefault(machine, []).append(step)
for steps in by_machine.values():
    solver.add(disjunctive([start for start, _ in steps], [duration for _, duration in steps]))

result = solver.minimize(maximum(ends))
print(result.status.name, result.objective)
for times in starts:
    print(*result.solution[times])
