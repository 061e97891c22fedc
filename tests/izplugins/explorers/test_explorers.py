import itertools

import pytest

from izcore import Branching, Solver, Status, StrategyError, hookimpl
from izplugins.explorers.best_first import BestFirst
from izplugins.explorers.discrepancy import Lds
from tests.izcore.search.branchers import BRANCHERS, SETTINGS
from tests.izcore.search.models import listed, random_model, random_solutions
from tests.izplugins.searching import assert_finds_all_and_the_best, leaves, selections
from tests.models import GOLOMB_LENGTHS, golomb, pigeons, queens

EXPLORERS = ["lds", "dds", "lds:step=3", "best_first", "best_first:backtracks=0,max_waiting=3"]
STRATEGIES = [
    {"choose": "dom_w_deg"},
    {"choose": "random", "select": "indomain_split_random"},
    {"choose": ["shaving", "strong_branching"]},
    {"select": "median_and_rest"},
]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("explore", ["depth_first", *EXPLORERS, ["lds", "best_first"]], ids=str)
def test_all_solutions_and_a_proof(explore, setting):
    for place, strategy in enumerate(STRATEGIES):
        seeds = range(3 * place, 3 * place + 3)
        assert_finds_all_and_the_best(seeds, explore=explore, **strategy, **SETTINGS[setting])


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("explore", EXPLORERS)
def test_under_every_kind_of_branching(explore, learn):
    for seed, brancher in enumerate(BRANCHERS.values()):
        solver, xs = random_model(seed)
        solutions = solver.solutions(xs, choose=brancher(xs), explore=explore, learn=learn)
        assert listed(solutions, xs) == random_solutions(seed)
        assert solutions.result.is_complete


@pytest.mark.parametrize("choose", ["default", ["lns", "first_fail"]], ids=str)
@pytest.mark.parametrize("explore", ["lds", "dds", "best_first"])
def test_beside_plugins_that_restart(explore, choose):
    solver, marks = golomb(6)
    result = solver.minimize(marks[-1], marks, choose=choose, explore=explore)
    assert (result.status, result.objective) == (Status.OPTIMAL, GOLOMB_LENGTHS[6])


@pytest.mark.parametrize("explore", ["lds", "dds"])
def test_runs_that_never_grow_still_reach_a_proof(explore):
    solver, xs = pigeons(6)
    result = solver.solve(xs, explore=explore, select="indomain_min", restart="constant:scale=3")
    assert result.status is Status.UNSATISFIABLE


@pytest.mark.parametrize("explore", EXPLORERS)
def test_a_brancher_that_proves_nothing_does_not_keep_it_going(explore):
    solver = Solver()
    xs = solver.int_vars(3, 0, 2)

    def iz_branch():
        free = [x for x in xs if not x.is_fixed]
        return Branching([free[0] == 0, free[0] == 1]) if free else None

    solutions = solver.solutions(xs, choose=iz_branch, explore=explore)
    assert listed(solutions, xs) == list(itertools.product((0, 1), repeat=3))
    assert not solutions.result.is_complete


@pytest.mark.parametrize("setting", SETTINGS)
def test_depth_first_is_the_tree_of_no_explorer(setting):
    solver, xs = pigeons(7)
    options = {"choose": "dom_w_deg", **SETTINGS[setting]}
    expected = selections(solver, xs, **options)
    assert selections(solver, xs, explore="depth_first", **options) == expected
    assert len(expected) > 100


@pytest.mark.parametrize("learn", [None, "uip"])
def test_the_leaves_come_in_the_order_of_the_papers(learn):
    assert leaves(3, explore="lds", learn=learn) == "000 001 010 100 011 101 110 111".split()
    assert leaves(3, explore="dds", learn=learn) == "000 100 010 110 001 011 101 111".split()
    assert leaves(3, explore="dds:step=2", learn=learn)[:4] == "000 010 100 110".split()
    sums = [sum(map(int, leaf)) for leaf in leaves(4, 3, explore="lds", learn=learn)]
    assert len(sums) == 81 and sums == sorted(sums)


def test_an_instance_starts_afresh_in_each_search():
    for explorer in (Lds(), BestFirst()):
        assert leaves(6, explore=explorer) == leaves(6, explore=explorer)


def test_with_no_objective_best_first_takes_the_fewest_discrepancies():
    ones = [leaf.count("1") for leaf in leaves(5, explore="best_first:backtracks=0")]
    assert len(ones) == 32 and ones == sorted(ones)


def test_a_dive_backtracks_as_often_as_it_may():
    assert leaves(4, explore="best_first:backtracks=2")[:4] == "0000 0001 0010 0100".split()
    assert leaves(4, explore="best_first:max_waiting=0") == leaves(4, explore="depth_first")


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_best_first_goes_on_where_the_bound_is_best(sense):
    solver = Solver()
    xs = solver.bool_vars(4)
    gain = xs[0] * 8 + xs[1] * 4 + xs[2] * 2 + xs[3]
    found = []

    def iz_solution(solution):
        found.append("".join(map(str, solution[xs])))

    objective = gain if sense == "maximize" else -gain
    getattr(solver, sense)(objective, xs, explore="best_first:backtracks=0", observers=iz_solution)
    assert found == ["0000", "1000", "1100", "1110", "1111"]


class Queue:
    """Counts the nodes that the explorer after it keeps waiting."""

    waiting = most = 0

    @hookimpl(wrapper=True)
    def iz_explore(self):
        verdict = yield
        self.waiting += verdict is False
        self.most = max(self.most, self.waiting)
        return verdict

    @hookimpl(wrapper=True)
    def iz_resume(self):
        self.waiting -= 1
        return (yield)


def test_no_more_nodes_wait_than_may():
    solver, q = queens(8)
    queue = Queue()
    found = solver.solutions(q, explore="best_first:backtracks=0,max_waiting=5", observers=queue)
    assert len(list(found)) == 92 and queue.most == 5


def test_dives_grow_until_few_decisions_are_repeated():
    def share_repeated(explore):
        depths = []

        @hookimpl(wrapper=True)
        def iz_resume():
            node = yield
            depths.append(node.depth)
            return node

        solver, xs = pigeons(8)
        stats = solver.solve(xs, select="indomain_min", explore=explore, observers=iz_resume).stats
        return sum(depths) / (sum(depths) + stats.nodes)

    assert 0.02 < share_repeated("best_first") < 0.15 < share_repeated("best_first:backtracks=1")


@pytest.mark.parametrize(
    "explore",
    ["lds:step=0", "dds:step=-1", "best_first:backtracks=-1", "best_first:max_waiting=-1"],
)
def test_bad_parameters_are_refused(explore):
    with pytest.raises(StrategyError, match=explore.split(":")[1].split("=")[0] + " must be"):
        Solver().solve(explore=explore)
