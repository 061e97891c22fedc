"""The kit on branchers, explorers and neighbourhoods."""

import random

import pytest

import izcore
from izcore import Branching, hookimpl
from izcore.testing import check_plugin
from tests.izcore.search.branchers import free_of
from tests.izcore.search.test_exploring import FewestFirst, Postponing, Widening
from tests.izcore.testing.test_broken_plugins import domain_sizes, faults_of


class Ends:
    """It leaves out the values between."""

    def __init__(self, exhaustive):
        self.exhaustive = exhaustive

    @hookimpl
    def iz_branch(self, variables):
        for x in free_of(variables):
            return Branching([x == x.min, x == x.max], self.exhaustive)


class GivesUp:
    @hookimpl
    def iz_branch(self, variables):
        return Branching([]) if len(free_of(variables)) == 1 else None


class Dithers:
    @hookimpl
    def iz_branch(self):
        return Branching([[]], exhaustive=True)


class Forgets(Postponing):
    @hookimpl
    def iz_resume(self):
        return self.waiting[0] if len(self.waiting) == 1 else None


class NeverWidens(Widening):
    @hookimpl
    def iz_resume(self, search):
        search.restart()


class Window:
    @hookimpl
    def iz_neighbourhood(self, best, size, variables, search):
        return [x == best[x] for x in variables if search.random.random() >= size]


def backwards(best, variables):
    pairs = zip(variables, variables[1:], strict=False)
    return [x >= y if best[x] <= best[y] else x < y for x, y in pairs]


def unseeded(best, variables):
    return [x == best[x] for x in variables if random.random() < 0.5]


def gives_values(best, variables):
    return [best[x] for x in variables]


@pytest.mark.parametrize("plugin", [Ends(False), GivesUp, Widening, Postponing, Window])
def test_a_sound_one_passes(plugin):
    assert check_plugin(plugin, examples=10) == 12


def test_a_brancher_that_wrongly_says_it_is_exhaustive():
    fault = faults_of(Ends(True))["loses solutions"]
    assert "though it said exhaustive=True" in fault.detail
    assert [size for size in domain_sizes(fault) if size > 1] == [3]


@pytest.mark.parametrize(
    ("plugin", "kind", "problem"),
    [
        (Dithers, None, "makes no progress"),
        (Forgets, None, "skips nodes"),
        (NeverWidens, None, "makes no progress"),
        (FewestFirst, None, "resumes a node that is not waiting"),  # it ignores is_resumable
        (backwards, "neighbourhood", "excludes the best solution"),
        (unseeded, "neighbourhood", "gives different trees from one seed"),
        (gives_values, "neighbourhood", "breaks its contract"),
    ],
)
def test_a_broken_one_is_caught(plugin, kind, problem):
    assert problem in faults_of(plugin, kind, examples=10)


def test_the_model_of_a_neighbourhoods_fault_shows_it():
    fault = faults_of(gives_values, "neighbourhood", examples=10)["breaks its contract"]
    with pytest.raises(izcore.PluginError) as raised:
        exec(fault.model, {"gives_values": gives_values})
    assert str(raised.value) == fault.detail
