"""Branchers, explorers and probes give the same answers with workers."""

import pytest

from izcore import Branching, Registry, Solver, Status, hookimpl
from tests.izcore.search.branchers import BRANCHERS, SETTINGS, free_of
from tests.izcore.search.models import listed, queens_solutions, random_model, random_solutions
from tests.izcore.search.test_exploring import Postponing, Widening
from tests.izplugins.parallel.test_splitting import Inline
from tests.models import pigeons, queens


class Probing:
    """Removes a least value that fails on trial, and otherwise leaves the node to the choosers."""

    @hookimpl
    def iz_branch(self, variables, search):
        for x in free_of(variables):
            with search.probe(x == x.min) as holds:
                pass
            if not holds:
                return Branching([x > x.min], exhaustive=True)


class Ends:
    """Only the least and the greatest value, once few variables are left."""

    @hookimpl
    def iz_branch(self, variables):
        free = free_of(variables)
        if 0 < len(free) < 4:
            return Branching([free[0] == free[0].min, free[0] == free[0].max])


STRATEGIES = {
    **{name: lambda xs, kind=kind: {"choose": kind(xs)} for name, kind in BRANCHERS.items()},
    "probing": lambda xs: {"choose": Probing},
    "widening": lambda xs: {"explore": Widening},
    "postponing": lambda xs: {"explore": Postponing, "choose": BRANCHERS["Overlapping"](xs)},
}


def cost(v):
    return v[0] * v[1] + v[2] - v[4]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", STRATEGIES)
def test_cut_as_often_as_can_be(name, setting):
    for seed in range(2):
        solver, xs = random_model(seed)
        known = random_solutions(seed)
        options = {**STRATEGIES[name](xs), **SETTINGS[setting], "seed": seed}
        for count in (5, 2):
            found = solver.solutions(xs[:count], executor=Inline(), **options)
            assert listed(found, xs[:count]) == sorted({values[:count] for values in known})
            assert found.result.is_complete
        result = solver.maximize(cost(xs), xs, executor=Inline(), **options)
        assert result.objective == max(map(cost, known), default=None)
        assert result.status is (Status.OPTIMAL if known else Status.UNSATISFIABLE)


@pytest.mark.parametrize("setting", SETTINGS)
def test_an_inexhaustive_brancher_proves_nothing_false(setting):
    for seed in range(12):
        solver, xs = random_model(seed)
        known = random_solutions(seed)
        options = {"choose": Ends, **SETTINGS[setting]}
        solutions = solver.solutions(xs, executor=Inline(), **options)
        found = listed(solutions, xs)
        assert found == sorted(set(found) & set(known))
        assert found == known or not solutions.result.is_complete
        result = solver.maximize(cost(xs), xs, executor=Inline(), **options)
        assert result.objective == max(map(cost, known), default=None) or not result.is_complete


@pytest.mark.parametrize("name", ["Precedences", "probing", "postponing"])
def test_on_two_processes(name):
    solver, q = queens(8)
    options = {**STRATEGIES[name](q), "workers": 2}
    found = solver.solutions(q, **options)
    assert listed(found, q) == queens_solutions(8) and found.result.is_complete
    result = solver.maximize(cost(q), q, **options)
    assert (result.status, result.objective) == (
        Status.OPTIMAL,
        max(map(cost, queens_solutions(8))),
    )


def test_an_inexhaustive_brancher_on_two_processes():
    solver, xs = pigeons(6)
    assert solver.solve(xs, choose=Ends, workers=2).status is Status.UNKNOWN
    assert solver.solve(xs, portfolio=[Ends, "first_fail"]).status is Status.UNSATISFIABLE


def test_the_outputs_arrive():
    def iz_branch(search):
        x = search.outputs["grid"][1][0]
        assert (x.name, search.outputs["alone"].name) == ("v[2]", "alone")
        return x == x.max

    solver = Solver()
    v = solver.int_vars(4, 0, 3, "v")
    solver.int_var(0, 1, "alone")
    solver.add_output("grid", [v[:2], v[2:]])
    assert solver.solve(choose=iz_branch, portfolio=[{}], workers=2).solution[v] == [0, 0, 3, 0]


def test_an_explorer_in_a_portfolio_does_not_inherit_the_default_search():
    def iz_explore(search):
        assert search.requested.get("choose") is None

    solver, q = queens(6)
    portfolio = [{"explore": iz_explore}]
    assert solver.solve(q, choose="default", portfolio=portfolio, executor=Inline())


def test_an_instance_from_a_file_is_copied_whole(idea):
    registry = Registry()
    registry.allow_unpackaged()
    solver = Solver()
    xs = solver.int_vars(2, 0, 3)
    brancher = registry.create("chooser", "idea.py:Downward:skip=1")
    assert solver.solve(portfolio=[brancher], workers=2).solution[xs] == [2, 2]
