"""iz_explore and iz_resume, with explorers in plain Python."""

import pytest

from izcore import PluginError, Solver, Status, hookimpl
from izcore.testing import SolutionAudit
from tests.izcore.search.branchers import BRANCHERS, SETTINGS
from tests.izcore.search.models import listed, random_model, random_solutions


class Widening:
    """Each run allows one more discrepancy."""

    limit = 0

    @hookimpl
    def iz_explore(self, node):
        return node.discrepancies <= self.limit

    @hookimpl
    def iz_resume(self, search):
        self.limit += 1
        search.restart()


class Postponing:
    """Passes over nodes at random, and comes back to them in random order."""

    @hookimpl
    def iz_search_start(self):
        self.waiting = []

    @hookimpl
    def iz_explore(self, node, search):
        if node.is_resumable and search.random.random() < 0.4:
            self.waiting.append(node)
            return False

    @hookimpl
    def iz_resume(self, search):
        return self.waiting.pop(search.random.randrange(len(self.waiting)))


class FewestFirst(Postponing):
    """Every second alternative waits, and the one with the fewest discrepancies goes on."""

    @hookimpl
    def iz_explore(self, node):
        if node.rank:
            self.waiting.append(node)
        return not node.rank

    @hookimpl
    def iz_resume(self):
        self.waiting.sort(key=lambda node: (-node.discrepancies, -node.depth))
        return self.waiting.pop()


STRATEGIES = {
    "values": lambda xs: {"choose": "dom_w_deg"},
    "halves": lambda xs: {"choose": "random", "select": "indomain_split_random"},
    "holes": lambda xs: {"select": "median_and_rest"},
    **{name: lambda xs, kind=kind: {"choose": kind(xs)} for name, kind in BRANCHERS.items()},
}


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("explorer", [Widening, Postponing])
def test_an_explorer_finds_all_and_ends_with_a_proof(explorer, strategy, setting):
    for seed in range(6):
        solver, xs = random_model(seed)
        known = random_solutions(seed)
        options = {"explore": explorer, "seed": seed, **STRATEGIES[strategy](xs)}
        options |= SETTINGS[setting]
        solutions = solver.solutions(xs, **options)
        assert listed(solutions, xs) == known
        assert solutions.result.is_complete
        audit = SolutionAudit([dict(zip(xs, values, strict=True)) for values in known])
        result = solver.minimize(xs[3] - 2 * xs[1], xs, observers=audit, **options)
        assert result.objective == min((v[3] - 2 * v[1] for v in known), default=None)
        assert result.status is (Status.OPTIMAL if known else Status.UNSATISFIABLE)


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("explorer", [Widening, FewestFirst])
def test_leaves_come_in_the_order_of_their_discrepancies(explorer, learn):
    solver = Solver()
    xs = solver.int_vars(3, 0, 2)
    sums = [sum(s[xs]) for s in solver.solutions(xs, explore=explorer, learn=learn)]
    assert len(sums) == 27 and sums == sorted(sums)


def test_a_node_says_where_it_is():
    solver, nodes = Solver(), []
    x, y = solver.int_vars(2, 0, 1)

    def iz_explore(node):
        nodes.append((node.depth, node.rank, node.discrepancies, node.bound))

    solver.maximize(x + 2 * y, [x, y], explore=iz_explore)
    assert nodes == [(0, 0, 0, 3), (1, 0, 0, 2), (1, 1, 1, 2), (0, 1, 1, 3)]


def test_a_node_that_is_never_resumed_leaves_no_proof():
    solver = Solver()
    x = solver.int_var(0, 3)
    result = solver.maximize(x, explore=lambda node: node.rank < 2)
    assert (result.status, result.objective, result.is_complete) == (Status.SATISFIED, 1, False)


def test_a_node_is_resumed_only_once():
    class Stubborn(FewestFirst):
        @hookimpl
        def iz_resume(self):
            return self.waiting[0]

    solver = Solver()
    with pytest.raises(PluginError, match="Stubborn resumed .* not waiting"):
        list(solver.solutions(solver.bool_vars(3), explore=Stubborn))
    with pytest.raises(PluginError, match="returned 1, not True or False"):
        solver.solve(explore=lambda node: 1)
