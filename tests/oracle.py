"""Small random instances of a constraint, and brute force to compare the solver with."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

from hypothesis import strategies as st

from izcore import Constraint, Op, Solver
from izcore.testing.audit import ExplanationAudit


@dataclass(frozen=True)
class Var:
    """scale * variables[index] + offset."""

    index: int
    scale: int = 1
    offset: int = 0


@dataclass(frozen=True)
class Lit:
    index: int
    op: Op
    value: int


class Case(NamedTuple):
    domains: list
    constraints: list  # of (name, arguments)


class Draw:
    """Makes arguments: constants, views and repeated variables among them."""

    def __init__(self, draw, most_assignments=3000):
        self.draw = draw
        self.domains = []
        self.room = most_assignments

    def int(self, low=-4, high=4):
        return self.draw(st.integers(low, high))

    def ints(self, size, low=-4, high=4):
        return tuple(self.int(low, high) for _ in range(size))

    def choice(self, options):
        return self.draw(st.sampled_from(list(options)))

    def op(self):
        return self.choice(Op)

    def ranges(self, low=-5, high=5):
        values = sorted(self.draw(st.sets(st.integers(low, high))))
        return tuple((value, value) for value in values)

    def var(self, low=-4, high=4):
        """Something whose values are mostly from low to high."""
        shape = self.int(0, 11)
        if self.domains and (shape == 11 or (self.room < 2 and shape < 6)):
            return Var(self.int(0, len(self.domains) - 1), self.choice([1, 1, -1]), self.int(0, 1))
        if shape == 10 or self.room < 2:
            return self.int(low, high)
        first = self.int(low, high)
        values = set(range(first, min(first + self.int(1, 5), high) + 1))
        if shape >= 5 or len(values) < 2:
            values = self.draw(
                st.sets(st.integers(low, high), min_size=min(2, high - low + 1), max_size=5)
            )
        values = sorted(values)[: self.room]
        self.room //= len(values)
        scale = {8: -1, 9: self.choice([2, -3])}.get(shape, 1)
        offset = self.int(-2, 2) if shape >= 7 and abs(low) < 2**40 else 0
        self.domains.append(sorted({(value - offset) // scale for value in values}))
        return Var(len(self.domains) - 1, scale, offset)

    def vars(self, size, low=-4, high=4):
        return tuple(self.var(low, high) for _ in range(size))

    def literal(self):
        x = self.var(0, 1) if self.int(0, 2) < 2 else self.var()
        if not isinstance(x, Var):
            return x > 0
        return Lit(x.index, self.op(), self.choice(self.domains[x.index]))

    def literals(self, size):
        return tuple(self.literal() for _ in range(size))


def cases(name, make_arguments, most_assignments=3000):
    @st.composite
    def case(draw):
        maker = Draw(draw, most_assignments)
        return Case(maker.domains, [(name, make_arguments(maker))])

    return case()


def substitute(argument, values):
    """Works on integers, and on the solver's variables."""
    if isinstance(argument, Var):
        return argument.scale * values[argument.index] + argument.offset
    if isinstance(argument, Lit):
        x, value = values[argument.index], argument.value
        return (x == value, x != value, x <= value, x < value, x >= value, x > value)[argument.op]
    if isinstance(argument, tuple):
        return tuple(substitute(part, values) for part in argument)
    return argument


def brute_force(case):
    registry = Solver().registry
    checks = [(registry.load("constraint", name).check, given) for name, given in case.constraints]
    return [
        values
        for values in itertools.product(*case.domains)
        if all(check(*substitute(given, values)) for check, given in checks)
    ]


def build(case):
    solver = Solver()
    xs = [solver.int_var(values=domain) for domain in case.domains]
    solver.add(Constraint(name, *substitute(given, xs)) for name, given in case.constraints)
    return solver, xs


SELECTORS = ["indomain_random", "indomain_split_random", "outdomain_random"]


def assert_agrees_with_brute_force(case):
    """The same solutions with and without learning, and only sound explanations."""
    expected = brute_force(case)
    solver, xs = build(case)
    for seed, select in enumerate(SELECTORS):
        strategy = {"choose": "random", "select": select, "seed": seed, "check": True}
        audit = ExplanationAudit()
        solutions = list(solver.solutions(xs, learn=audit, **strategy))
        assert sorted(tuple(solution[xs]) for solution in solutions) == expected
        sample = solutions[:: 1 + len(solutions) // 60]
        for reasons, consequence, were_true in audit.claims[:150]:
            assert were_true, (reasons, consequence)
            for solution in sample:
                assert solution[consequence] or not all(solution[reasons]), (reasons, consequence)
        learned = solver.solutions(xs, learn="uip", **strategy)
        assert sorted(tuple(solution[xs]) for solution in learned) == expected
