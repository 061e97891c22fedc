import math

import pytest
from iz_bandit import Bandit

from izcore import Solver, Status, StrategyError
from izcore.testing import check_plugin
from izplugins.choosers.phases import Phases
from izplugins.constraints import all_different


@pytest.mark.parametrize("strategy", ["bandit", "bandit:arms=random+largest,scale=1"])
def test_conformance(strategy):
    check_plugin(strategy, examples=40)


def test_an_instance_can_serve_again():
    check_plugin(Bandit(scale=2), examples=10)


def pigeons(count, idle=0):
    """One hole too few, after variables that have nothing to do with it."""
    solver = Solver()
    idlers = solver.int_vars(idle, 0, 9)
    birds = solver.int_vars(count, 2, count)
    solver.add(all_different(birds, "value"))
    return solver, idlers + birds


def test_it_prefers_the_arm_that_refutes_more():
    bandit = Bandit("input_order+first_fail", scale=1, exploration=0.1)
    solver, xs = pigeons(7, idle=20)
    assert solver.solve(xs, choose="input_order", fail_limit=5000).status is Status.UNKNOWN
    assert solver.solve(xs, choose=bandit, fail_limit=5000).status is Status.UNSATISFIABLE
    assert bandit.pulls[1] > 10 * bandit.pulls[0] > 0


def test_the_reward():
    """Three pigeons, two holes: both values of the first fail, which refutes all 8 assignments."""
    bandit = Bandit("input_order")
    solver, xs = pigeons(3)
    solver.solve(xs, choose=bandit)
    assert (bandit.pulls, bandit.rewards) == ([1], [pytest.approx(1)])
    solver.solve(xs, choose=bandit, fail_limit=1)
    assert bandit.rewards == [pytest.approx(math.log(4) / math.log(8))]


def test_the_searchs_own_restarts_come_first():
    solver, xs = pigeons(6)
    assert solver.solve(xs, choose="bandit:scale=1").stats.restarts > 0
    assert (
        solver.solve(xs, choose="bandit:scale=1", restart="constant:scale=999").stats.restarts == 0
    )


def test_as_one_phase_of_a_search():
    solver, xs = pigeons(5, idle=1)
    phases = Phases([(1, "input_order", None), (5, "bandit:scale=1", None)])
    assert solver.solve(xs, choose=phases).status is Status.UNSATISFIABLE


@pytest.mark.parametrize(
    ("settings", "cause"),
    [("arms=first_fial", "did you mean"), ("arms=a+", "joined by"), ("exploration=-1", "from 0")],
)
def test_bad_parameters(settings, cause):
    with pytest.raises(StrategyError, match=cause):
        Solver().solve(choose=f"bandit:{settings}")
