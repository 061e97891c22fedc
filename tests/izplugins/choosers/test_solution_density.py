import math
import random

import pytest

from izcore import Op, Solver, hookimpl
from izplugins.constraints import all_different
from tests.izcore.search.branchers import SETTINGS
from tests.izcore.search.models import listed, queens_solutions
from tests.izplugins.searching import assert_finds_all_and_the_best, selections
from tests.models import GOLOMB_LENGTHS, golomb, queens


@pytest.mark.parametrize("setting", SETTINGS)
def test_all_solutions_and_the_best(setting):
    options = {"choose": "max_sd", **SETTINGS[setting]}
    assert_finds_all_and_the_best(range(2), **options)
    solver, q = queens(7)
    assert listed(solver.solutions(q, **options), q) == queens_solutions(7)
    some = sorted({rows[2:4] for rows in queens_solutions(7)})
    assert listed(solver.solutions(q[2:4], **options), q[2:4]) == some
    solver, marks = golomb(5)
    assert solver.minimize(marks[-1], **options).objective == GOLOMB_LENGTHS[5]


def densities(scope):
    """By (variable, value), from the bound on each assignment's own matrix."""
    free = [x for x in scope if not x.is_fixed]
    for x in free:
        bounds = {}
        for value in x:
            sizes = [y.size - (value in y) for y in free if y is not x]
            bounds[value] = math.prod(math.factorial(size) ** (1 / size) for size in sizes)
        for value, bound in bounds.items():
            yield x.base, (value - x.offset) // x.scale, bound / sum(bounds.values())


@pytest.mark.parametrize("seed", range(5))
def test_each_choice_has_the_highest_density(seed):
    rng, solver = random.Random(seed), Solver()
    xs = [solver.int_var(values=rng.sample(range(8), rng.randint(3, 6))) for _ in range(9)]
    scopes = [
        [rng.choice([x, x + 1, 7 - x, 2 * x - 3]) for x in rng.sample(xs, 6)] for _ in range(4)
    ]
    solver.add(map(all_different, scopes))

    class Referee:
        checked = 0

        @hookimpl
        def iz_before_selection(self, index, selection, search):
            found = [each for scope in scopes for each in densities(scope)]
            own = [d for x, value, d in found if x is xs[index] and value == selection.value]
            if selection.op is Op.EQ and found:
                assert max(own) == pytest.approx(max(density for _, _, density in found))
                self.checked += 1
            if self.checked == 40:
                search.stop()

    referee = Referee()
    list(solver.solutions(xs, choose="max_sd", observers=referee))
    assert referee.checked == 40


def test_a_value_that_no_other_variable_wants_comes_first():
    solver = Solver()
    xs = [solver.int_var(1, 3), solver.int_var(1, 3), solver.int_var(values=[1, 2, 3, 9])]
    solver.add(all_different([*xs, 0]))
    assert selections(solver, xs, choose="max_sd")[0] == (2, Op.EQ, 9)


def test_wide_domains_are_left_to_the_next_chooser():
    solver = Solver()
    xs = [solver.int_var(-(2**61), 2**61), solver.int_var(-(2**61), 0), solver.int_var(0, 2**61)]
    solver.add(all_different(xs))
    assert selections(solver, xs, choose=["max_sd", "first_fail"]) == selections(
        solver, xs, choose="first_fail"
    )
