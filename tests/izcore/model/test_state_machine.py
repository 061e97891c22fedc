"""The public interface, driven at random beside a model of it that enumerates."""

import itertools
import operator

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from izcore import Solver, Status, UsageError

FORMULAS = [
    lambda x, y, k: x + y,
    lambda x, y, k: k * x - y,
    lambda x, y, k: x * y,
    lambda x, y, k: abs(x - y),
    lambda x, y, k: x,
    lambda x, y, k: (x + y) % 3,
    lambda x, y, k: (x < y) + (y == k),
    lambda x, y, k: (x != k) | (y > x),
]
RELATIONS = [operator.ne, operator.le, operator.ge, operator.ne, operator.eq, operator.lt]
places = st.integers(0, 4)
small = st.integers(-3, 3)
formulas = st.tuples(st.sampled_from(FORMULAS), places, places, small)
strategies = st.sampled_from(
    [
        {},
        {"choose": "first_fail"},
        {"choose": "dom_w_deg", "select": "indomain_split", "restart": "luby:scale=1"},
        {"choose": "random", "select": "outdomain_random", "learn": "uip"},
        {"select": "max_to_min", "restart": "constant:scale=1", "nogoods": True},
    ]
)


def apply(formula, values):
    function, first, second, constant = formula
    return function(values[first % len(values)], values[second % len(values)], constant)


class Machine(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.solver = Solver()
        self.xs = []
        self.rows = [()]  # every solution
        self.saved = []
        self.gone = []
        self.snapshots = []

    @initialize()
    def start(self):
        self.new_variable({-2, -1, 0, 1, 3})
        self.new_variable({0, 1, 2, 3})

    @precondition(lambda self: len(self.xs) < 5)
    @rule(values=st.sets(small, min_size=1, max_size=4))
    def new_variable(self, values):
        self.xs = [*self.xs, self.solver.int_var(values=values)]
        self.rows = [(*row, value) for row in self.rows for value in sorted(values)]

    @rule(formula=formulas, relation=st.sampled_from(RELATIONS), bound=small)
    def add(self, formula, relation, bound):
        rows = [row for row in self.rows if relation(apply(formula, row), bound)]
        if rows or self.saved:
            assert self.solver.add(relation(apply(formula, self.xs), bound)) or not rows
            self.rows = rows

    @rule(formula=formulas)
    def add_and_raise(self, formula):
        with pytest.raises(TypeError):
            self.solver.add(apply(formula, self.xs) == 1, None)

    @rule()
    def save(self):
        assert self.solver.save_context() == len(self.saved)
        self.saved.append((self.xs, self.rows))

    @precondition(lambda self: self.saved)
    @rule(label=places, forget=st.booleans())
    def close(self, label, forget):
        label %= len(self.saved)
        if forget and self.rows:
            self.solver.forget_context(label)
        else:
            self.solver.restore_context(label)
            self.gone += self.xs[len(self.saved[label][0]) :]
            self.xs, self.rows = self.saved[label]
        del self.saved[label:]

    @precondition(lambda self: self.gone)
    @rule()
    def use_a_variable_that_is_gone(self):
        with pytest.raises(UsageError):
            self.solver.add(self.gone[-1] <= self.xs[0])

    @rule(strategy=strategies, formula=st.none() | formulas, keep=st.booleans())
    def search(self, strategy, formula, keep):
        keep = keep and bool(self.saved)
        if formula is None:
            result = self.solver.solve(keep=keep, check=True, **strategy)
            assert result.status is (Status.SATISFIED if self.rows else Status.UNSATISFIABLE)
        else:
            result = self.solver.maximize(apply(formula, self.xs), keep=keep, **strategy)
            assert result.status is (Status.OPTIMAL if self.rows else Status.UNSATISFIABLE)
            assert result.objective == max((apply(formula, row) for row in self.rows), default=None)
        if result:
            row = tuple(result.solution[self.xs])
            assert row in self.rows
            self.snapshots.append((result.solution, self.xs, row))
            self.rows = [row] if keep else self.rows

    @rule(strategy=strategies, count=places, most=st.none() | places)
    def enumerate(self, strategy, count, most):
        given = self.xs[:count]
        solutions = itertools.islice(self.solver.solutions(given, **strategy), most)
        found = [tuple(solution[given]) for solution in solutions]
        expected = {row[:count] for row in self.rows}
        assert set(found) <= expected
        assert len(found) == len(set(found)) == len(list(expected)[:most])

    @rule(strategy=strategies, limit=st.integers(0, 2))
    def search_with_a_limit(self, strategy, limit):
        status = self.solver.solve(fail_limit=limit, **strategy).status
        assert status is not (Status.UNSATISFIABLE if self.rows else Status.SATISFIED)

    @invariant()
    def no_solution_is_lost(self):
        assert self.solver.is_consistent or not self.rows
        assert list(map(id, self.solver.variables)) == list(map(id, self.xs))
        for x, column in zip(self.xs, zip(*self.rows, strict=True), strict=False):
            assert set(column) <= set(x)

    @invariant()
    def solutions_never_change(self):
        assert all(tuple(solution[xs]) == row for solution, xs, row in self.snapshots)


TestMachine = Machine.TestCase
TestMachine.settings = settings(stateful_step_count=30)
