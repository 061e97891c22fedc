import pytest

from izcore import ModelWarning, Solver, UsageError


@pytest.mark.parametrize("options", [{}, {"choose": "first_fail"}, {"workers": 2}])
def test_a_solution_of_another_solver_is_refused(options):
    first, second = Solver(), Solver()
    first.int_var(7, 7, "x")
    second.int_var(0, 9, "x")
    with pytest.raises(UsageError, match=r"another solver.*dict\(zip"):
        second.solve(hint=first.solve().solution, **options)


def test_a_solution_need_not_have_the_newer_variables():
    solver = Solver()
    x = solver.int_var(0, 9)
    earlier = solver.maximize(x).solution
    y = solver.int_var(0, 9)
    assert solver.solve([y, x], hint=earlier).solution[[x, y]] == [9, 0]


@pytest.mark.parametrize("top", [9, 9999])
def test_a_hint_for_a_variable_that_the_search_was_not_given(top):
    solver = Solver()
    x, y = solver.int_vars(2, 0, top)
    solver.add(x >= y)
    assert solver.solve([x], hint={y: 7}).solution[y] == 7
    with pytest.warns(ModelWarning, match="not among the search's"):
        assert solver.solve([x], hint={y: 7}, choose="input_order").solution[y] == 0


def test_a_hint_by_name_is_refused():
    solver = Solver()
    solver.int_var(0, 9, "x")
    with pytest.raises(TypeError, match="keys of a hint are variables"):
        solver.solve(hint={"x": 7})
