"""The search methods in docs/examples, against brute force and published counts."""

import runpy

import pytest

from izcore import Op, Solver
from tests.izcore.search.branchers import SETTINGS
from tests.izcore.search.models import listed, queens_solutions
from tests.izplugins.searching import assert_finds_all_and_the_best, leaves, selections
from tests.models import queens
from tests.programs import ROOT

CLASSES_OF_QUEENS = {4: 1, 5: 2, 6: 1, 7: 6, 8: 12}  # OEIS A002562


def example(file, name):
    return runpy.run_path(str(ROOT / "docs/examples" / f"{file}.py"))[name]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize(
    ("keyword", "file", "name"),
    [
        ("explore", "discrepancy_search", "LimitedDiscrepancy"),
        ("choose", "strong_branching", "StrongBranching"),
        ("choose", "monte_carlo_tree_search", "MonteCarlo"),
    ],
)
def test_all_solutions_and_the_best(keyword, file, name, setting, capsys):
    options = {keyword: example(file, name), **SETTINGS[setting]}
    if "restart" in options and name == "MonteCarlo":  # each of its simulations may be a fail
        options["restart"] = "geometric:scale=50"
    assert_finds_all_and_the_best(range(3), **options)
    assert capsys.readouterr().out == ""


def test_the_discrepancy_search_is_the_built_in_one():
    explorer = example("discrepancy_search", "LimitedDiscrepancy")
    assert leaves(4, 3, explore=explorer) == leaves(4, 3, explore="lds")


def test_strong_branching_splits_what_propagates_most():
    solver = Solver()
    idle, x, y = solver.int_vars(3, 0, 3)
    solver.add(x == y)
    brancher = example("strong_branching", "StrongBranching")
    assert selections(solver, [idle, x, y], choose=brancher)[0] == (1, Op.LE, 1)


def test_simulations_steer_away_from_a_half_with_no_solution():
    solver = Solver()
    switch, xs = solver.bool_var(), solver.int_vars(6, 0, 2)
    solver.add((switch == 1) | (x != y) for i, x in enumerate(xs) for y in xs[:i])
    brancher = example("monte_carlo_tree_search", "MonteCarlo")
    assert selections(solver, [switch, *xs], choose=brancher)[0] == (0, Op.GE, 1)


def least_image(rows):
    images = []
    for _ in range(4):
        rows = tuple(len(rows) - 1 - rows.index(column) for column in range(len(rows)))
        images += [rows, rows[::-1]]
    return min(images)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("size", CLASSES_OF_QUEENS)
def test_symmetry_breaking_keeps_a_solution_of_each_class(size, setting):
    solver, q = queens(size)
    brancher = example("symmetry_breaking", "BoardSymmetry")
    found = listed(solver.solutions(q, choose=brancher, **SETTINGS[setting]), q)
    assert set(found) <= set(queens_solutions(size))
    assert set(map(least_image, found)) == set(map(least_image, queens_solutions(size)))
    if "restart" not in SETTINGS[setting]:
        assert len(found) == CLASSES_OF_QUEENS[size]
