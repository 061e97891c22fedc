"""Constraints whose arguments are views of one variable."""

import pytest

from izcore import Arg, Constraint, Solver, Status
from izcore.testing import ConformanceError, check_plugin
from izplugins.constraints import (
    PythonPropagator,
    count,
    cumulative,
    lex_less,
    lex_less_equal,
    nvalue,
)
from tests.oracle import Case, Var, assert_agrees_with_brute_force

X, Y, Z = Var(0), Var(1), Var(2)
SCALES_AND_OFFSETS = [(1, 1), (1, -1), (1, 2), (-1, 2), (2, -1), (2, 1), (-3, 4)]


@pytest.mark.parametrize(("scale", "offset"), SCALES_AND_OFFSETS)
@pytest.mark.parametrize("is_strict", [0, 1])
def test_lex_on_two_views_of_a_variable(scale, offset, is_strict):
    view = Var(0, scale, offset)
    for xs, ys in [((view, Y), (X, Z)), ((Y, X), (Z, view))]:
        domains = [[0, 1, 2], [0, 1], [0, 1]]
        assert_agrees_with_brute_force(Case(domains, [("lex", (xs, ys, is_strict))]))


@pytest.mark.parametrize(("scale", "offset"), SCALES_AND_OFFSETS)
@pytest.mark.parametrize("total", [1, 2, Z])
def test_counting_a_view_of_an_item(scale, offset, total):
    arguments = ((X, Y), Var(0, scale, offset), total)
    assert_agrees_with_brute_force(Case([[0, 1, 2], [1, 2], [0, 1, 2]], [("count", arguments)]))


def test_a_value_cannot_have_two_counts_that_differ():
    solver = Solver()
    xs, total = solver.int_vars(3, 0, 1), solver.int_var(0, 2)
    solver.add(Constraint("global_cardinality", xs, [1, 1], [total, total + 1], 0, "domain"))
    assert solver.solve().status is Status.UNSATISFIABLE


def test_nvalue_by_pairs_tells_a_variable_from_its_successor():
    solver = Solver()
    x = solver.int_var(0, 1000)
    assert not solver.add(nvalue([x, x + 1]) == 1)


@pytest.mark.parametrize(
    "impossible",
    [
        lambda x: lex_less_equal([x + 1], [x]),
        lambda x: lex_less([x, x], [x, x - 1]),
        lambda x: count([x + 1, x - 1], x) >= 1,
    ],
)
def test_shifted_views_are_compared_at_once_on_any_range(impossible):
    solver = Solver()
    assert not solver.add(impossible(solver.int_var(-(2**60), 2**60)))


def test_a_task_whose_duration_grows_as_its_demand_is_cut():
    solver = Solver()
    x = solver.int_var(0, 3)
    start = solver.int_var(values=[0, 9])
    solver.add(cumulative([0, start, 3], [5 - x, 1, 1], [x, 2, 3], 3), start == 0)
    # A demand of 1 is all that fits beside the second task, and then it runs into the third.
    assert not solver.add(x >= 1)


class RetiresTooSoon(PythonPropagator):
    """x == y. It is right unless narrowing one also moves the other."""

    signature = (Arg.VAR, Arg.VAR)
    check = staticmethod(lambda x, y: x == y)

    def propagate(self, x, y):
        for one, other in [(x, y), (y, x)]:
            if not (self.set_min(one, other.min) and self.set_max(one, other.max)):
                return False
        return not (x.is_fixed and y.is_fixed) or self.retire()


def test_the_kit_finds_a_fault_that_needs_two_views_of_a_variable():
    with pytest.raises(ConformanceError) as caught:
        check_plugin(RetiresTooSoon)
    [fault] = caught.value.faults
    assert fault.problem == "accepts a wrong solution"
    assert fault.model.count("int_var") == 1
