"""The conditions of task_orders order their tasks, with and without order variables."""

import pytest

from izcore import Literal, Solver
from izplugins.constraints import cumulative, diffn, disjunctive, task_orders


def assert_they_order(solver, order, **options):
    ways = [(order.before, order.first, order.second), (order.after, order.second, order.first)]
    for condition, first, second in ways:
        with solver.context():
            solver.add(condition)
            gap = second.start - first.start - first.duration
            assert solver.minimize(gap, choose="input_order", **options).objective == 0


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("count", [3, 100, 101])
def test_disjunctive(count, learn):
    solver = Solver()
    a, b = solver.int_vars(2, 0, 6)
    solver.add(disjunctive([a, 7 - b, *range(20, 18 + count)], [2, 3] + [1] * (count - 2)))
    orders = task_orders(solver)
    assert len(orders) == count * (count - 1) // 2
    order = orders[0]
    assert isinstance(order.before, Literal) == (count <= 100)
    assert order.first.start is a and order.constraint is solver.constraints[0]
    assert (order.second.start.base, order.second.start.offset) == (b, 7)
    assert [order.first.duration.value, order.second.duration.value] == [2, 3]
    assert_they_order(solver, order, learn=learn)


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("count", [3, 50, 51])
def test_diffn(count, learn):
    solver = Solver()
    xs, ys = solver.int_vars(2, 0, 3), solver.int_vars(2, 0, 3)
    far, ones = list(range(20, 18 + count)), [1] * (count - 2)
    solver.add(diffn(xs + far, ys + far, [2, 3, *ones], [1, 2, *ones]))
    orders = task_orders(solver)
    assert len(orders) == count * (count - 1)
    for axis, starts in enumerate([xs, ys]):
        order = orders[axis]
        assert order.axis == axis and order.first.start is starts[0]
        assert isinstance(order.before, Literal) == (count <= 50)
        assert_they_order(solver, order, learn=learn)


def test_a_cumulative_has_orders_only_if_no_two_tasks_fit_together():
    solver = Solver()
    starts = solver.int_vars(3, 0, 9)
    solver.add(cumulative(starts, [2] * 3, [2] * 3, 4))
    assert task_orders(solver) == []
    with solver.context():
        solver.add(cumulative(starts, [2] * 3, [2] * 3, 3))
        assert len(task_orders(solver)) == 3
    assert task_orders(solver) == []


def test_from_a_search_and_with_an_optional_task():
    solver, seen = Solver(), []
    starts, runs = solver.int_vars(2, 0, 9), solver.bool_var()
    solver.add(disjunctive(starts, [2, 2], present=[1, runs]))

    def iz_branch(search):
        (order,) = task_orders(search)
        seen.append(order.second.present.variable)
        return order.after if runs.is_fixed else order.second.present

    assert solver.solve(choose=iz_branch).solution[starts] == [2, 0]
    assert seen[0] is runs


def test_an_empty_model_and_a_wrong_argument():
    assert task_orders(Solver()) == []
    with pytest.raises(TypeError, match="a Solver or a Search"):
        task_orders([])
