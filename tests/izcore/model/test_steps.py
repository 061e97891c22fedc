"""solver.steps: the caller makes the decisions."""

import threading

import pytest

from izcore import Branching, Status, UsageError
from tests.izcore.search.models import random_model, random_solutions
from tests.models import pigeons, queens


def smallest(search):
    sizes = search.variables.sizes
    return min((i for i, size in enumerate(sizes) if size > 1), key=sizes.__getitem__)


@pytest.mark.parametrize("options", [{}, {"learn": "uip", "restart": "luby:scale=2"}])
def test_the_callers_choices_make_the_tree_of_the_same_chooser(options):
    solver, q = queens(10)
    threads = threading.active_count()
    with solver.steps(q, **options) as steps:
        for search in steps:
            assert threading.active_count() == threads
            steps.decide(smallest(search))
    expected = solver.solve(q, choose="first_fail", **options)
    assert steps.result.stats == expected.stats
    assert steps.result.solution[q] == expected.solution[q]


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("seed", range(10))
def test_any_kind_of_decision_leads_to_the_optimum(seed, learn):
    solver, xs = random_model(seed)
    with solver.steps(xs, maximize=xs[0] - xs[1], learn=learn) as steps:
        for count, search in enumerate(steps):
            x = xs[smallest(search)]
            with search.probe(x == x.min) as holds:
                assert x.is_fixed or not holds
            decisions = [x > x.min, x <= xs[0], Branching([x == v for v in x], True)]
            if count % 4 < 3:
                steps.decide(decisions[count % 4])
    best = max((v[0] - v[1] for v in random_solutions(seed)), default=None)
    assert steps.result.objective == best and steps.result.is_complete


def test_a_bad_decision_is_refused_and_the_search_goes_on():
    solver, q = queens(8)
    solver.add(q[0] == 0)
    steps = solver.steps(q, keep=True)
    with pytest.raises(UsageError, match="not waiting"):
        steps.decide(1)
    search = next(steps)
    for decision, error in [
        (0, ValueError),
        (8, IndexError),
        ("1", TypeError),
        (q[1] < 9, ValueError),
    ]:
        with pytest.raises(error):
            steps.decide(decision)
    with search.probe(), pytest.raises(UsageError, match="inside"):
        next(steps)
    with pytest.raises(UsageError, match="iterator is open"):
        solver.add(q[1] != 3)
    assert list(steps) and [x.value for x in q] == [0, 4, 7, 5, 2, 6, 1, 3]


def test_limits_and_closing_give_the_solver_back():
    solver, xs = pigeons(7)
    steps = solver.steps(fail_limit=5)
    assert list(steps) and steps.result.status is Status.UNKNOWN and steps.result.stats.fails == 5
    steps = solver.steps()
    next(steps), next(steps)
    del steps
    assert [x.size for x in xs] == [6] * 7 and solver.add(xs[0] == 0)
    with pytest.raises(UsageError, match="cannot have workers"):
        solver.steps(workers=2)
