"""Small models with their solutions by brute force, and an observer that writes all down."""

import functools
import itertools
import random

from izcore import Solver, hookimpl


@functools.cache
def queens_solutions(n):
    return [
        rows
        for rows in itertools.permutations(range(n))
        if all(abs(rows[i] - rows[j]) != i - j for i in range(n) for j in range(i))
    ]


def _rules(seed):
    """Each rule works on variables and on values alike, and propagates weakly."""
    rng = random.Random(seed)
    domains = [sorted(rng.sample(range(-2, 5), rng.randint(3, 5))) for _ in range(5)]
    rules = []
    for _ in range(rng.randint(6, 11)):
        (a, b, c), k = rng.sample(range(5), 3), rng.randint(-1, 3)
        shapes = [
            lambda v, a=a, b=b, k=k: v[a] != v[b] + k,
            lambda v, a=a, b=b, c=c, k=k: v[a] + v[b] != v[c] + k,
            lambda v, a=a, b=b, c=c, k=k: (v[a] + v[b] + v[c]) % 3 != k % 3,
            lambda v, a=a, b=b, c=c, k=k: (v[a] + v[b] - v[c]) % 2 == k % 2,
            lambda v, a=a, b=b, c=c, k=k: (v[a] < v[b]) | (v[b] + v[c] > k),
        ]
        rules.append(rng.choice(shapes))
    return domains, rules


def random_model(seed):
    domains, rules = _rules(seed)
    solver = Solver()
    xs = [solver.int_var(values=domain) for domain in domains]
    solver.add(rule(xs) for rule in rules)
    return solver, xs


@functools.cache
def random_solutions(seed):
    domains, rules = _rules(seed)
    return [v for v in itertools.product(*domains) if all(rule(v) for rule in rules)]


def listed(solutions, variables):
    return sorted(tuple(solution[variables]) for solution in solutions)


def covers(nogood, values):
    return all(selection.op.holds(values[index], selection.value) for index, selection in nogood)


class Recorder:
    def __init__(self):
        self.events = []

    def of(self, kind):
        return [event[1:] for event in self.events if event[0] == kind]

    @hookimpl
    def iz_search_start(self, max_fails):
        self.events.append(("start", max_fails))

    @hookimpl
    def iz_search_end(self, result, fails, max_fails):
        self.events.append(("end", result, fails, max_fails))

    @hookimpl
    def iz_enter(self, depth, index):
        self.events.append(("enter", depth, index))

    @hookimpl
    def iz_leave(self, depth, index):
        self.events.append(("leave", depth, index))

    @hookimpl
    def iz_before_selection(self, depth, index, selection):
        self.events.append(("before", depth, index, *selection))

    @hookimpl
    def iz_after_selection(self, result, depth, index, selection):
        self.events.append(("after", result, depth, index, *selection))

    @hookimpl
    def iz_found(self, depth):
        self.events.append(("found", depth))
