import random

import pytest

from izcore import Solver, StrategyError, hookimpl
from tests.izcore.search.branchers import SETTINGS
from tests.izplugins.searching import assert_finds_all_and_the_best, selections


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("variant", range(4))
def test_all_solutions_and_the_best(variant, setting):
    assert_finds_all_and_the_best(choose=f"pick_on_dom:variant={variant}", **SETTINGS[setting])


def chosen_after_a_conflict(variant, through_helper):
    """start = 0 fixes `chain` and then `fan`, which narrows `wide` and then fails."""
    solver = Solver()
    start, idle, chain, fan, a, b, helper = solver.bool_vars(7)
    wide = solver.int_var(0, 99)
    solver.add(chain <= start, fan <= chain)
    cause = fan
    if through_helper:
        solver.add(helper <= fan)
        cause = helper
    solver.add(wide <= 99 * cause, a <= cause, b <= cause, a + b + 2 * start >= 1)
    xs = [start, idle, chain, fan, a, b, wide]
    made = selections(solver, xs, choose=f"pick_on_dom:variant={variant}")
    assert [(index, value) for index, _, value in made[:2]] == [(0, 0), (0, 1)]
    return made[2][0]


@pytest.mark.parametrize("through_helper", [False, True])
@pytest.mark.parametrize("variant", range(4))
def test_the_variable_that_drove_the_propagation_is_next(variant, through_helper):
    assert chosen_after_a_conflict(variant, through_helper) == 3


class Referee:
    """The definition in plain Python, where each constraint narrows a variable at most once."""

    def __init__(self, size, variant):
        self.scores, self.variant, self.conflicts = [0] * size, variant, 0

    @hookimpl
    def iz_conflict(self, constraint, variables, search):
        changed, picks = [], []

        def last_changed(constraint):
            scope = {variables.index(x) for x in constraint.variables}
            return next(index for index in reversed(changed) if index in scope)

        for cause, variable, removed in search.prunings():
            if cause is not None:
                picks.append((last_changed(cause), removed))
            changed.append(variables.index(variable))
        picks.append((last_changed(constraint), 1))
        scale = 100 / sum(removed for _, removed in picks) if self.variant >= 2 else 1
        if self.variant == 3:
            scale = scale * (len(variables) - search.depth) / len(variables)
        for index, removed in picks:
            self.scores[index] += scale * removed if self.variant else 1
        self.conflicts += 1

    @hookimpl
    def iz_enter(self, index, variables):
        free = [i for i, x in enumerate(variables) if not x.is_fixed]
        assert index == min(
            free, key=lambda i: (-self.scores[i] / variables[i].size, variables[i].size)
        )


@pytest.mark.parametrize("size", [40, 120])  # scanned, and ranked in a tree
@pytest.mark.parametrize("variant", range(4))
def test_each_choice_follows_the_definition(variant, size):
    rng, solver = random.Random(size), Solver()
    xs = solver.int_vars(size, 0, 3)
    pairs = {tuple(sorted(rng.sample(range(size), 2))) for _ in range(5 * size)}
    solver.add(xs[i] != xs[j] for i, j in sorted(pairs))
    referee = Referee(size, variant)
    solver.solve(xs, choose=f"pick_on_dom:variant={variant}", observers=referee, fail_limit=60)
    assert referee.conflicts > 20


def test_there_are_four_variants():
    with pytest.raises(StrategyError, match="variant must be 0, 1, 2 or 3"):
        Solver().solve(choose="pick_on_dom:variant=4")
