from collections import Counter

import pytest

from izcore import Registry, Solver, hookimpl
from izcore.description import parameters_of
from izplugins.choosers.by_conflict import Chb, Vsids
from izplugins.choosers.by_propagation import Activity
from izplugins.choosers.ranking import RankedChooser
from tests.izcore.search.branchers import SETTINGS
from tests.izplugins.choosers.test_choosers import DEFINITIONS, colouring
from tests.izplugins.searching import assert_finds_all_and_the_best, selections

RANKED = [
    entry.name
    for entry in Registry(third_party=False).entries("chooser")
    if issubclass(entry.load(), RankedChooser)
]
SIZES = [25, 220]  # scanned, and ranked in a tree


@pytest.mark.parametrize("name", RANKED)
def test_all_solutions_and_the_best(name):
    for setting in SETTINGS.values():
        assert_finds_all_and_the_best(range(3), choose=f"{name}:random_ties=true", **setting)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", sorted(set(RANKED) - {"conflict_order"}))  # which has no ties
def test_the_seed_matters_only_when_asked(name, size):
    solver = Solver()
    xs = solver.int_vars(size, 0, 2)
    off, on = (
        [selections(solver, xs, choose=choose, seed=seed) for seed in (1, 1, 2)]
        for choose in (name, f"{name}:random_ties=true")
    )
    assert off[0] == off[1] == off[2]
    assert on[0] == on[1] != on[2]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("name", sorted(DEFINITIONS.keys() & RANKED))
def test_only_ties_are_broken(name, learn, size):
    solver, xs = colouring(size)
    key, firsts = DEFINITIONS[name], []

    def iz_enter(index):
        best = min((i for i, x in enumerate(xs) if not x.is_fixed), key=lambda i: key(xs[i]))
        assert key(xs[index]) == key(xs[best])
        firsts.append(index == best)

    options = {"restart": "luby:scale=5", "fail_limit": 60, "learn": learn, "observers": iz_enter}
    solver.minimize(sum(xs), xs, choose=f"{name}:random_ties=true", **options)
    assert not all(firsts)


@pytest.mark.parametrize("size", SIZES)
def test_each_run_draws_again_and_evenly(size):
    solver = Solver()
    xs = [solver.int_var(0, 1 if i in (0, 7, size - 1) else 2) for i in range(size)]
    firsts = Counter()

    class Restarter:
        @hookimpl
        def iz_enter(self, index, search):
            firsts[index] += 1
            (search.restart if firsts.total() < 600 else search.stop)()

    solver.solve(xs, choose="first_fail:random_ties=true", observers=Restarter)
    assert set(firsts) == {0, 7, size - 1} and min(firsts.values()) > 160


def test_earlier_parameters_keep_their_places():
    for chooser, first in [(Vsids, "decay"), (Chb, "step"), (Activity, "decay")]:
        assert [each.name for each in parameters_of(chooser)] == [first, "random_ties"]
