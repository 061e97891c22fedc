import pytest

from izcore import PluginError, Solver
from izplugins.choosers.matrix import ByMatrix
from izplugins.constraints import all_different


def latin_square(n):
    solver = Solver()
    rows = [solver.int_vars(n, 0, n - 1) for _ in range(n)]
    solver.add(map(all_different, [*rows, *zip(*rows, strict=True)]))
    return solver, rows


def last_row(rows):
    return max((i for i, row in enumerate(rows) if not all(x.is_fixed for x in row)), default=None)


def first_column(row, cells):
    return next(i for i, x in enumerate(cells) if not x.is_fixed)


@pytest.mark.parametrize("learn", [None, "uip"])
def test_it_finds_all_576_latin_squares_of_order_4(learn):
    solver, rows = latin_square(4)
    choose = ByMatrix(rows, last_row, first_column, lambda row, column, value: -value)
    found = [repr(s[rows]) for s in solver.solutions(rows, choose=choose, learn=learn)]
    assert len(found) == len(set(found)) == 576
    assert found[0] == "[[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]]"


def test_a_named_selector_comes_first_and_other_variables_are_completed():
    solver, rows = latin_square(3)
    choose = ByMatrix(rows[:1], last_row, first_column, lambda row, column, value: -value)
    assert solver.solve(rows, choose=choose).solution[rows] == [[2, 1, 0], [0, 2, 1], [1, 0, 2]]
    assert solver.solve(rows, choose=choose, select="min_to_max").solution[rows[0]] == [0, 1, 2]


def test_bad_choices_are_named():
    solver, rows = latin_square(3)
    with pytest.raises(PluginError, match="row that was chosen is 3"):
        solver.solve(rows, choose=ByMatrix(rows, len, first_column))
    with pytest.raises(PluginError, match=r"cell \(2, 0\) is no variable of the search"):
        solver.solve(rows[0], choose=ByMatrix(rows, last_row, first_column))
