"""Roster a ward for two weeks, and share the nights as evenly as the rules allow."""

from itertools import pairwise

from izcore import Solver
from izplugins.constraints import count, global_cardinality, lex_less_equal, maximum, regular

NURSES, DAYS = 7, 14
OFF, DAY, NIGHT = range(3)
COVER = {DAY: 3, NIGHT: 2}  # nurses on each shift of every day
LONGEST_RUN = 4  # working days in a row

# A state is (the last shift, the days worked in a row). No day shift follows a night.
rules = {}
for last in (OFF, DAY, NIGHT):
    for worked in range(LONGEST_RUN + 1):
        rules[(last, worked), OFF] = (OFF, 0)
        if worked < LONGEST_RUN:
            rules[(last, worked), NIGHT] = (NIGHT, worked + 1)
            if last != NIGHT:
                rules[(last, worked), DAY] = (DAY, worked + 1)

solver = Solver()
roster = [solver.int_vars(DAYS, OFF, NIGHT) for _ in range(NURSES)]
solver.add(regular(shifts, rules, (OFF, 0), rules.values()) for shifts in roster)
solver.add(global_cardinality(day, COVER) for day in zip(*roster, strict=True))
solver.add(lex_less_equal(a, b) for a, b in pairwise(roster))  # nurses are interchangeable
nights = [count(shifts, NIGHT) for shifts in roster]
solver.add(sum(nights) == COVER[NIGHT] * DAYS)  # implied, but it makes the proof short

result = solver.minimize(maximum(nights))
print(result.status.name, result.objective)
for shifts in roster:
    print(*(".DN"[shift] for shift in result.solution[shifts]))
