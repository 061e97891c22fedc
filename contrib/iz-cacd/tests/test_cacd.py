import random
from collections import Counter

import pytest

from izcore import Solver, hookimpl
from izcore.testing import check_plugin


@pytest.mark.parametrize("strategy", ["cacd", "cacd:by_domain=true"])
def test_conformance(strategy):
    check_plugin(strategy, examples=40)


class Reference:
    """The same definition in plain Python, with a scan in place of the ranking."""

    def __init__(self, by_domain):
        self.by_domain = by_domain
        self.weights = Counter()
        self.path = []

    @hookimpl
    def iz_enter(self, index):
        self.path.append(index)

    @hookimpl
    def iz_leave(self):
        self.path.pop()

    @hookimpl
    def iz_conflict(self, involved, variables):
        future = [i for i in involved if i not in self.path or not variables[i].is_fixed]
        for i in future:
            self.weights[i] += 1 / (len(future) * variables[i].size)

    @hookimpl
    def iz_choose_variable(self, variables):
        def rank(i):
            size = variables[i].size
            return -self.weights[i] / (size if self.by_domain else 1), size

        return min((i for i, x in enumerate(variables) if not x.is_fixed), key=rank, default=None)


@pytest.mark.parametrize("size", [40, 150])  # the base class scans the first, and ranks the second
@pytest.mark.parametrize("by_domain", [False, True])
@pytest.mark.parametrize("select", ["min_to_max", "lower_and_upper"])
def test_the_tree_is_that_of_the_definition(size, by_domain, select):
    solver, source = Solver(), random.Random(size)
    colours = solver.int_vars(size, 0, 3)
    for _ in range(9 * size // 2):
        x, y, z = source.sample(colours, 3)
        solver.add(x != y, x + y != 2 * z)

    def stats(choose):
        options = {"select": select, "restart": "luby:scale=20", "fail_limit": 300}
        return solver.solve(choose=choose, **options).stats

    compiled = stats(f"cacd:by_domain={by_domain}")
    assert compiled == stats(Reference(by_domain))
    assert compiled.fails > 50 and compiled != stats("first_fail")
