"""lns with every sort of neighbourhood, and the built-in ones."""

import functools
import random
import runpy

import pytest

from izcore import Registry, Solver, Status, StrategyError, hookimpl
from izplugins.choosers import improving
from izplugins.choosers.by_domain import Random
from izplugins.choosers.lns import Lns
from izplugins.constraints import all_different, cumulative, maximum
from izplugins.neighbourhoods.schedules import TimeWindow
from izplugins.neighbourhoods.variables import RandomVariables
from tests.izcore.search.branchers import SETTINGS
from tests.programs import ROOT
from tests.schedules import FT06, FT06_OPTIMUM, job_shop, optimum_of, project


def any_conditions(best, variables, search):
    """Of every sort, whether or not the best solution has them."""
    x, y, z = search.random.sample(list(variables), 3)
    conditions = [x + 1 <= y, z == best[z], all_different([x, z]), (y >= 2) & (y != z), False]
    return search.random.sample(conditions, 4)


NEIGHBOURHOODS = {
    "random_variables": "random_variables",
    "random_tasks": "random_tasks",
    "time_window": "time_window",
    "joined": "time_window + random+random_variables",
    "function": any_conditions,
    "objects": [RandomVariables, TimeWindow(), Random, any_conditions],
    "chooser": "random",
}


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("choose", ["first_fail", "set_times", "precedences"])
@pytest.mark.parametrize("name", NEIGHBOURHOODS)
def test_a_proof_stays_a_proof(name, choose, setting):
    for seed in range(16):
        solver, _, cost = project(seed, seed % 2 == 0).model()
        options = {"choose": [Lns(0.3, 8, NEIGHBOURHOODS[name]), choose], **SETTINGS[setting]}
        result = solver.minimize(cost, select="max_to_min", seed=seed, check=True, **options)
        assert result.objective == optimum_of(seed, seed % 2 == 0)
        assert result.status is (Status.OPTIMAL if result.solution else Status.UNSATISFIABLE)


@pytest.mark.parametrize("learn", [None, "uip"])
def test_conditions_are_imposed_in_order_and_false_ones_are_skipped(learn):
    solver, found, heard = Solver(), [], []
    a, b, c = xs = [solver.int_var(0, 9, name) for name in "abc"]

    def near(best):
        return [a > 20, b + 20 <= a, c + 2 <= b, c == 3, c == 4] if best[a] == 9 else None

    def iz_enter_alternative(conditions):
        heard.extend(map(repr, conditions))

    def iz_solution(solution):
        found.append(solution[xs])

    options = {"select": "max_to_min", "observers": [iz_enter_alternative, iz_solution]}
    solver.add(a >= b)
    result = solver.minimize(a, restart=Lns(neighbourhood=near), learn=learn, **options)
    assert found[:2] == [[9, 9, 9], [8, 8, 3]] and heard == [repr(c + 2 <= b)]
    assert (result.status, result.objective) == (Status.OPTIMAL, 0)


def test_several_take_turns_and_are_told_the_size():
    calls = []

    def note(name, size):
        calls.append((name, size))

    registry = Registry()
    for name in ("one", "two"):
        registry.add("neighbourhood", name, functools.partial(note, name))
    solver = Solver(registry)
    solver.maximize(solver.int_var(0, 5), select="min_to_max", restart="lns:neighbourhood=one+two")
    assert calls[:3] == [("one", 0.2), ("two", 0.2), ("one", 0.2)]


def test_every_way_to_give_a_chooser_makes_the_same_tree():
    def first_free(variables, size=0):
        return next((i for i, x in enumerate(variables) if not x.is_fixed), None)

    class FirstFree:
        @hookimpl
        def iz_choose_variable(self, variables):
            return first_free(variables)

    solver, _, makespan = job_shop(FT06)
    plugin = Registry().load("chooser", "input_order")
    ways = ["input_order", plugin, plugin(), FirstFree, first_free, ["input_order", "random"]]
    results = [
        solver.minimize(makespan, choose="smallest", restart=Lns(0.5, 9, way), fail_limit=200)
        for way in ways
    ]
    assert len({(result.stats.nodes, result.objective) for result in results}) == 1
    assert improving.Lns is Lns


def test_a_chooser_is_not_shut_out_by_a_brancher():
    asked = []
    solver, _, makespan = job_shop(FT06)
    lns = Lns(neighbourhood=lambda search: asked.append(search.nodes))
    nodes = []

    def iz_search_start(search):
        nodes.append(search.nodes)

    solver.minimize(makespan, choose="precedences", restart=lns, observers=iz_search_start)
    assert asked and set(asked) <= set(nodes)  # at the first node of a run


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("time_windows", StrategyError, "did you mean time_window"),
        ("random+", ValueError, "a name is missing"),
        (3, StrategyError, "not a chooser"),
    ],
)
def test_a_wrong_neighbourhood_is_refused(name, error, message):
    with pytest.raises(error, match=message):
        Solver().solve(choose=Lns(neighbourhood=name))


class Asking:
    """Keeps what a neighbourhood gives for the first solution, at the root of the next run."""

    def __init__(self, name, size):
        self.name, self.size = name, size

    @hookimpl
    def iz_setup(self, search):
        self.strategy = search.bind(neighbourhood=self.name)

    @hookimpl
    def iz_solution(self, search):
        search.restart()

    @hookimpl
    def iz_search_start(self, search):
        if search.best is not None:
            self.conditions = self.strategy.neighbourhood(self.size)
            search.stop()


@pytest.mark.parametrize(("size", "kept"), [(0, 36), (0.25, 27), (1, 0)])
def test_random_variables_keeps_its_share(size, kept):
    solver, starts, makespan = job_shop(FT06)
    asking = Asking("random_variables", size)
    best = solver.minimize(makespan, starts, choose="smallest", observers=asking).solution
    assert len({condition.variable for condition in asking.conditions}) == kept
    assert all(best[asking.conditions])


@pytest.mark.parametrize("name", ["random_tasks", "time_window"])
def test_the_kept_orders_alone_respect_a_capacity(name):
    for seed in range(10):
        rng = random.Random(seed)
        durations, demands = ([rng.randint(1, 3) for _ in range(7)] for _ in range(2))
        solver, asking = Solver(), Asking(name, 0)
        starts = solver.int_vars(7, 0, 25)
        with solver.context():
            solver.add(cumulative(starts, durations, demands, 4))
            options = {"select": "indomain_random", "seed": seed, "observers": asking}
            best = solver.minimize(maximum(starts), **options).solution
        assert all(best[asking.conditions])
        solver.add(asking.conditions)
        earliest = [x.min for x in starts]
        assert Solver().add(cumulative(earliest, durations, demands, 4))


@pytest.mark.parametrize("name", ["random_tasks", "time_window"])
def test_keeping_orders_beats_backtracking(name):
    rng = random.Random(0)
    jobs = [[(m, rng.randint(1, 99)) for m in rng.sample(range(10), 10)] for _ in range(12)]
    solver, _, makespan = job_shop(jobs)
    options = {"choose": "set_times", "fail_limit": 2000}
    near = solver.minimize(makespan, restart=f"lns:neighbourhood={name},fails=50", **options)
    assert near.objective < solver.minimize(makespan, **options).objective


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_examples_find_a_published_optimum(setting):
    brancher = runpy.run_path(ROOT / "docs/examples/precedence_brancher.py")["LeastSlack"]
    near = runpy.run_path(ROOT / "docs/examples/machine_neighbourhood.py")["FreeMachines"]
    solver, _, makespan = job_shop(FT06)
    for choose in (brancher, [Lns(0.4, 50, near), brancher]):
        result = solver.minimize(makespan, choose=choose, **SETTINGS[setting])
        assert (result.status, result.objective) == (Status.OPTIMAL, FT06_OPTIMUM)
