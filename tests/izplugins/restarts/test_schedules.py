import pytest

from izcore import PluginError, Status, StrategyError
from tests.izcore.search.models import (
    Recorder,
    listed,
    queens_solutions,
    random_model,
    random_solutions,
)
from tests.models import pigeons, queens


@pytest.mark.parametrize(
    ("restart", "limits"),
    [
        ("constant:scale=3", [3, 3, 3, 3]),
        ("linear:scale=3", [3, 6, 9, 12]),
        ("geometric:scale=8", [8, 12, 18, 27, 40]),
        ("geometric:scale=1,base=2", [1, 2, 4, 8, 16]),
        ("luby:scale=2", [2 * n for n in (1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1)]),
        ("luby", [100, 100, 200]),
        (lambda restart: 10 - restart, [10, 9, 8]),
        ([lambda restart: 7 if restart == 1 else None, "constant:scale=2"], [2, 7, 2]),
    ],
)
def test_each_run_has_its_limit_and_uses_it(restart, limits):
    solver, xs = pigeons(9)
    recorder = Recorder()
    result = solver.solve(
        xs, choose="input_order", restart=restart, fail_limit=sum(limits), observers=recorder
    )
    assert recorder.of("start") == [(limit,) for limit in limits]
    assert recorder.of("end") == [(False, limit, limit) for limit in limits]
    assert (result.stats.restarts, result.stats.fails) == (len(limits) - 1, sum(limits))


def test_the_fail_limit_cuts_the_last_run_short_and_a_negative_limit_is_none():
    solver, xs = pigeons(6)
    recorder = Recorder()
    options = {"choose": "input_order", "observers": recorder}
    solver.solve(xs, restart="constant:scale=4", fail_limit=10, **options)
    result = solver.solve(xs, restart=lambda restart: 1 - 2 * restart, **options)
    assert recorder.of("start") == [(4,), (4,), (2,), (1,), (-1,)]
    assert result.status is Status.UNSATISFIABLE


@pytest.mark.parametrize("restart", ["constant:scale=1", lambda: 0])
def test_limits_that_never_grow_still_end(restart):
    solver, xs = pigeons(5)
    assert solver.solve(xs, choose="input_order", restart=restart).status is Status.UNSATISFIABLE


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("nogoods", [None, True, "max_length:length=1", "most_used:count=2"])
@pytest.mark.parametrize("restart", ["constant:scale=1", "luby:scale=2"])
def test_solutions_yields_each_once_and_ends(restart, nogoods, learn):
    options = {"choose": "random", "restart": restart, "nogoods": nogoods, "learn": learn}
    solver, q = queens(8)
    found = solver.solutions(q, select="indomain_random", **options)
    assert listed(found, q) == queens_solutions(8)
    assert found.stats.restarts > 10
    for seed in range(20):  # the others are completed, and restarts come in the midst of that
        solver, xs = random_model(seed)
        expected = sorted({values[:2] for values in random_solutions(seed)})
        assert listed(solver.solutions(xs[:2], **options), xs[:2]) == expected


@pytest.mark.parametrize("learn", [None, "uip"])
def test_a_restart_after_each_solution_repeats_none(learn):
    def iz_solution(search):
        search.restart()

    solver, q = queens(7)
    found = solver.solutions(q, choose="random", learn=learn, observers=iz_solution)
    assert listed(found, q) == queens_solutions(7)


def test_bad_schedules_are_refused():
    solver, q = queens(4)
    for restart in "luby:scale=0", "geometric:base=0.5", "linear:scale=x":
        with pytest.raises(StrategyError, match="scale|base"):
            solver.solve(q, restart=restart)
    with pytest.raises(PluginError, match="not a number of fails"):
        solver.solve(q, restart=lambda: 1.5)
