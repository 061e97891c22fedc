"""The choosers that probe: strong_branching, singleton, shaving, and impact at its start."""

import math

import pytest

from izcore import Op, Solver, Status, StrategyError, hookimpl
from izplugins.choosers.shaving import Singleton
from tests.izcore.search.branchers import SETTINGS
from tests.izcore.search.models import random_model
from tests.izplugins.searching import assert_finds_all_and_the_best, selections
from tests.models import GOLOMB_LENGTHS, golomb, pigeons, queens

CHOOSERS = [
    "strong_branching",
    "strong_branching:candidates=1",
    "singleton",
    ["singleton:limit=3,depth=1", "dom_w_deg"],
    ["shaving", "first_fail"],
    ["shaving:depth=0", "strong_branching"],
    "impact:probes=2",
    "impact:probes=100",
]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("choose", CHOOSERS, ids=str)
def test_all_solutions_and_the_best(choose, setting):
    assert_finds_all_and_the_best(range(12), choose=choose, **SETTINGS[setting])
    solver, marks = golomb(5)
    result = solver.minimize(marks[-1], marks, choose=choose, **SETTINGS[setting])
    assert (result.status, result.objective) == (Status.OPTIMAL, GOLOMB_LENGTHS[5])


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("choose", CHOOSERS, ids=str)
def test_a_limit_in_the_middle_of_the_trials_proves_nothing(choose, learn):
    solver, q = queens(6)
    for limit in range(1, 30):
        result = solver.solve(q, choose=choose, learn=learn, fail_limit=limit, check=True)
        assert result.status in (Status.UNKNOWN, Status.SATISFIED)
        assert result.stats.fails <= limit
    assert [x.size for x in q] == [6] * 6


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("choose", CHOOSERS, ids=str)
def test_the_widest_domains_and_no_variables(choose, learn):
    solver = Solver()
    assert solver.solve(choose=choose, learn=learn).status is Status.SATISFIED
    x, y = solver.int_var(-(2**62), 2**62 - 2), solver.int_var(values=[-(2**62), 0, 2**62 - 2])
    solver.add((x > 2**61) | (y > 0), (x > 2**61) | (y <= 0))
    result = solver.solve([x, y], choose=choose, select="indomain_split", learn=learn)
    assert result.solution[x] > 2**61


def holds(search, condition):
    with search.probe(condition) as outcome:
        return outcome


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize(
    ("name", "tried"), [("singleton", list), ("shaving", lambda x: [x.min, x.max])]
)
def test_the_next_chooser_sees_only_values_that_survive(name, tried, learn):
    def refuted_at_each_node(*before):
        counts = []

        def iz_choose_variable(variables, search):
            counts.append(sum(not holds(search, x == v) for x in variables for v in tried(x)))

        for solver, xs in [queens(7), *map(random_model, range(6))]:
            list(solver.solutions(xs, choose=[*before, iz_choose_variable], learn=learn))
        return counts

    counts = refuted_at_each_node(name)
    assert len(counts) > 50 and not any(counts)
    assert any(refuted_at_each_node())


def test_shaving_crosses_a_wide_range_in_few_trials():
    solver = Solver()
    x, b = solver.int_var(0, 10**12), solver.bool_var()
    solver.add((x >= 10**11) | (b == 1), (x >= 10**11) | (b == 0))
    result = solver.solve([x, b], choose="shaving")
    assert result.solution[x] == 10**11 and result.stats.fails < 1000


def test_depth_zero_is_the_root_alone_and_is_kept_over_restarts():
    solver, xs = pigeons(5)
    plain = solver.solve(xs, choose="input_order").stats
    assert solver.solve(xs, choose="singleton:depth=0").stats.nodes == plain.nodes
    assert solver.solve(xs, choose="singleton").stats.nodes < plain.nodes

    solver = Solver()
    x, b = solver.int_var(0, 60), solver.bool_var()
    solver.add((x >= 50) | (b == 1), (x >= 50) | (b == 0))
    singleton = Singleton(depth=0)
    for _ in range(2):
        stats = solver.solve([x, b], choose=singleton, restart="constant:scale=5").stats
        assert (stats.fails, stats.restarts) == (50, 1)


class StrongReferee:
    """Works out each first selection from the definition."""

    checked = 0

    def measure(self, condition, variables, search):
        def state():
            bound = 0 if search.objective is None else search.objective.min
            return bound, -sum(map(math.log, variables.sizes))

        before = state()
        with search.probe(condition) as outcome:
            assert outcome
            return [now - then for now, then in zip(state(), before, strict=True)]

    @hookimpl
    def iz_enter(self, index, variables, search):
        free = [i for i, x in enumerate(variables) if not x.is_fixed]
        scores = {}
        for i in sorted(free, key=lambda i: variables[i].size)[:3]:
            lower = variables[i] <= (variables[i].min + variables[i].max) // 2
            (a, b), (c, d) = (self.measure(half, variables, search) for half in (lower, ~lower))
            scores[i] = max(a, 1e-6) * max(c, 1e-6), round(b * d, 6)
        assert scores[index] == max(scores.values())
        self.checked += 1


def test_strong_branching_takes_the_best_of_its_candidates():
    referee = StrongReferee()
    options = {"choose": "strong_branching:candidates=3", "observers": referee}
    for solver, xs in [queens(7), *map(random_model, range(6))]:
        list(solver.solutions(xs, **options))
        solver.minimize(xs[0] + 2 * xs[1] - xs[4], xs, **options)
    assert referee.checked > 100


def test_strong_branching_begins_with_the_half_of_the_better_bound():
    solver = Solver()
    xs = solver.int_vars(3, 0, 7)
    result = solver.maximize(xs[0] - xs[1] + xs[2], xs, choose="strong_branching")
    assert (result.objective, result.stats.solutions) == (14, 1)


@pytest.mark.parametrize("seed", range(8))
def test_impact_begins_where_the_trials_left_least(seed):
    solver, xs = random_model(seed)
    left = {}

    def iz_enter(index, search):
        for i, x in enumerate(xs):
            for value in list(x) if not x.is_fixed else ():
                with search.probe(x == value) as outcome:
                    left[i] = left.get(i, 0) + outcome * math.prod(y.size for y in xs)
        assert left[index] == min(left.values())
        search.stop()

    solver.solve(xs, choose="impact:probes=5", observers=iz_enter)
    assert left or not solver.is_consistent


def test_impact_probes_ranges_of_a_large_domain():
    solver = Solver()
    idle, x, y = solver.int_var(0, 3), solver.int_var(0, 999), solver.int_var(0, 999)
    solver.add(x == y)
    assert selections(solver, [idle, x, y], choose="impact")[0] == (0, Op.EQ, 0)
    assert selections(solver, [idle, x, y], choose="impact:probes=4")[0] == (1, Op.EQ, 0)


@pytest.mark.parametrize(
    "choose",
    ["strong_branching:candidates=0", "shaving:depth=-1", "singleton:limit=-1", "impact:probes=-1"],
)
def test_bad_parameters_are_refused(choose):
    with pytest.raises(StrategyError, match=choose.split(":")[1].split("=")[0] + " must be"):
        Solver().solve(choose=choose)
