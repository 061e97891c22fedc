import itertools
import random

import pytest

from izcore import NoGoodSet, Op, PluginError, Selection, Solver, Status
from tests.izcore.search.models import Recorder, covers, listed, random_model, random_solutions
from tests.models import pigeons, queens

STRATEGIES = [
    {},
    {"learn": "uip"},
    {"restart": "constant:scale=1"},
    {"restart": "luby:scale=1", "nogoods": True},
    {"restart": "luby:scale=1", "learn": "uip"},
]


def splitting(op):
    def select(variable):
        value = variable.max if op in (Op.LT, Op.GE) else variable.min
        yield Selection(op, value)
        yield Selection(op.opposite, value)

    return select


def overlapping(variable, search):
    """Random selections, some useless, until every value is covered; then one too many."""
    values = list(variable)
    left = set(values)
    while left:
        selection = Selection(
            Op(search.random.randrange(6)), search.random.randint(values[0] - 1, values[-1] + 1)
        )
        taken = {value for value in values if selection.op.holds(value, selection.value)}
        if len(taken) < len(values):
            left -= taken
            yield selection
    yield Selection(Op.EQ, values[0])


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("select", [*map(splitting, Op), overlapping], ids=[*Op.__members__, "any"])
def test_each_solution_once_and_the_optimum(select, strategy):
    for seed in range(12):
        solver, xs = random_model(seed)
        expected = random_solutions(seed)
        views = [xs[0], -xs[1], 3 * xs[2] + 1, 2 - 2 * xs[3], xs[4]]
        found = solver.solutions(views, select=select, seed=seed, **strategy)
        assert listed(found, xs) == expected
        assert found.result.is_complete
        best = solver.maximize(xs[1] - xs[3], views, select=select, seed=seed, **strategy)
        assert best.status is (Status.OPTIMAL if expected else Status.UNSATISFIABLE)
        assert best.objective == max((v[1] - v[3] for v in expected), default=None)


def test_a_variable_that_stays_free_is_chosen_afresh():
    solver = Solver()
    xs = [solver.int_var(0, 3), solver.int_var(0, 2)]
    recorder = Recorder()
    solver.solve(xs, choose="anti_first_fail", select="lower_and_upper", observers=recorder)
    assert recorder.of("enter") == [(0, 0), (1, 1), (2, 0), (3, 1)]


def only_the_ends(variable):
    yield Selection(Op.EQ, variable.min)
    yield Selection(Op.EQ, variable.max)


# With nogoods, the ends move inward from run to run, until nothing is left untried.
@pytest.mark.parametrize("strategy", [{}, {"restart": "luby:scale=1"}])
def test_a_partial_selector_proves_nothing(strategy):
    solver, xs = pigeons(5)
    assert solver.solve(xs, select=only_the_ends, **strategy).status is Status.UNKNOWN
    solver = Solver()
    x, y = solver.int_vars(2, 0, 4)
    solver.add((x + y) % 2 == 1)
    result = solver.minimize(abs(x - 2) + abs(y - 2), [x, y], select=only_the_ends, **strategy)
    assert result.status in (Status.SATISFIED, Status.UNKNOWN) and not result.is_complete


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_what_a_partial_selector_skips_is_neither_a_proof_nor_a_nogood(strategy):
    def some(variable):
        yield from (Selection(Op.EQ, value) for value in list(variable) if rng.random() < 0.8)

    for seed in range(25):
        rng = random.Random(seed)
        solver, xs = random_model(seed)
        expected = random_solutions(seed)
        nogoods = NoGoodSet(xs)
        options = {**strategy, "select": some, "nogoods": nogoods}
        found = solver.solutions(xs, **options)
        values = listed(found, xs)
        assert len(set(values)) == len(values) and set(values) <= set(expected)
        assert values == expected or not found.result.is_complete
        assert solver.solve(xs, **options).status is not Status.UNSATISFIABLE or not expected
        assert listed(solver.solutions(xs, choose="first_fail", nogoods=nogoods), xs) == expected
        mine = [nogood for nogood in nogoods if all(index < len(xs) for index, _ in nogood)]
        assert not any(covers(nogood, v) for nogood in mine for v in expected)


@pytest.mark.parametrize(
    "selection", [(Op.NEQ, 9), (Op.LE, 3), (Op.LT, 4), (Op.GE, 0), (Op.GT, -1)]
)
def test_a_selection_that_reduces_nothing_is_an_error(selection):
    def idle():
        yield Selection(*selection)

    solver, q = queens(4)
    with pytest.raises(PluginError, match="selector idle .* removes no value"):
        solver.solve(q, select=idle)
    assert solver.solve(q)


@pytest.mark.parametrize("value", [0, 99], ids=["tried", "absent"])
def test_a_selector_that_repeats_itself_for_ever_is_an_error(value):
    solver, q = queens(4)
    with pytest.raises(PluginError, match="leave nothing to try"):
        solver.solve(q, select=lambda: itertools.repeat(Selection(Op.EQ, value)))


def test_each_variable_may_have_its_own_selector():
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, 9)
    select = {x: "max_to_min", y: splitting(Op.GT), z: "median_and_rest"}
    assert solver.solve([x, y, z], select=select).solution[x, y, z] == [9, 9, 4]
