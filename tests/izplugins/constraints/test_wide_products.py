"""Products, powers and divisions of variables that have no useful bounds."""

from itertools import product
from math import isqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izcore import Constraint, Solver, Status
from izplugins.constraints import power, trunc_div, trunc_mod

FAR = 2**30


class Budget:
    """A `stop` that allows some millions of steps, where creeping bounds take billions."""

    def __init__(self):
        self.polls_left = 500

    def is_set(self):
        self.polls_left -= 1
        return self.polls_left < 0


def all_solutions(solver, xs, **options):
    found = solver.solutions(xs, stop=Budget(), check=True, **options)
    values = sorted(tuple(solution[xs]) for solution in found)
    assert found.result.is_complete
    return values


@pytest.mark.parametrize("options", [{}, {"choose": "input_order"}])
def test_the_least_pythagorean_triple(options):
    solver = Solver()
    x, y, z = solver.int_vars(3, 1, FAR)
    solver.add(x * x + y * y == z * z, x < y)
    result = solver.minimize(z, stop=Budget(), **options)
    assert (result.status, result.solution[x, y, z]) == (Status.OPTIMAL, [3, 4, 5])


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("exponent", "sign"), [(2, -1), (3, -1), (3, 1), (4, -1)])
def test_powers_a_small_distance_apart(exponent, sign, order, learn):
    """As FlatZinc gives it: the equation may come before or after the powers."""
    solver = Solver()
    gap = solver.int_var(values=[value for value in range(-40, 41) if value])
    x, y = solver.int_vars(2, -(2**61), 2**61)
    a, b = solver.int_vars(2, -(2**60), 2**60)
    constraints = [
        Constraint("pow", x, exponent, a + 3),
        Constraint("pow", y, exponent, 5 - b),
        (a + 3) + sign * (5 - b) == gap,
    ]
    solver.add(constraints[::order])
    near = product(range(-45, 46), repeat=2)
    expected = [(u**exponent + sign * v**exponent, u, v) for u, v in near]
    found = all_solutions(solver, [gap, x, y], choose="input_order", learn=learn)
    assert found == sorted(row for row in expected if 0 < abs(row[0]) <= 40)


@pytest.mark.parametrize("gap", [1, 2, 15, -17, 48])
@pytest.mark.parametrize("form", ["sum", "named", "view"])
def test_a_difference_of_squares(gap, form):
    solver = Solver()
    x, y = solver.int_vars(2, -FAR, FAR)
    a, b = solver.int_vars(2, 0, FAR**2)
    if form == "sum":
        solver.add(x * x - y * y == gap)
    elif form == "named":
        solver.add(a == x * x, b == y * y, a - b == gap)
    else:
        solver.add(Constraint("times", x, x, a + gap), Constraint("times", y, y, a))
    near = product(range(-50, 51), repeat=2)
    assert all_solutions(solver, [x, y]) == [(u, v) for u, v in near if u * u - v * v == gap]


def test_equal_powers_stay_unbounded():
    solver = Solver()
    x, y = solver.int_vars(2, 0, FAR)
    gap = solver.int_var(-1, 1)
    solver.add(x * x - y * y == gap)
    assert solver.solve([x], select="max_to_min").solution[x, y, gap] == [FAR, FAR, 0]


def test_a_sum_of_two_cubes():
    solver = Solver()
    x, y = solver.int_vars(2, -(10**6), 10**6)
    solver.add(x * x * x + y * (y * y) == 1729)
    assert all_solutions(solver, [x, y]) == [(1, 12), (9, 10), (10, 9), (12, 1)]


@pytest.mark.parametrize("extra", [0, 1])
def test_a_product_of_consecutive_numbers(extra):
    solver = Solver()
    x, root = solver.int_var(-FAR, FAR), 10**9 - 7
    solver.add(x * (x + 1) == root * (root + 1) + extra)
    assert all_solutions(solver, [x]) == ([] if extra else [(-root - 1,), (root,)])


@pytest.mark.parametrize(
    ("divide", "remain"), [(trunc_div, trunc_mod), (lambda x, y: x // y, lambda x, y: x % y)]
)
def test_a_quotient_and_its_remainder(divide, remain):
    solver = Solver()
    x, y = solver.int_vars(2, -(2**60), 2**60)
    solver.add(divide(x, y) == 5, remain(x, y) == 3)
    result = solver.minimize(y, stop=Budget())
    assert (result.status, result.solution[x, y]) == (Status.OPTIMAL, [23, 4])


def test_bounds_that_creep_give_way_to_the_search():
    solver = Solver()
    x, y = solver.int_vars(2, 1, FAR)
    solver.add(x * x - 2 * (y * y) == 1)  # the greatest solution is hundreds of millions down
    assert solver.solve([y], choose="input_order", stop=Budget()).solution[x, y] == [3, 2]


@pytest.mark.parametrize("learn", [None, "uip"])
def test_a_creep_that_gave_way_loses_no_solution(learn):
    solver = Solver()
    x, y = solver.int_vars(2, 1, FAR)
    solver.add(x * x - 2 * (y * y) == 1, y > 3000)
    least = next(v for v in range(3001, FAR) if isqrt(2 * v * v + 1) ** 2 == 2 * v * v + 1)
    result = solver.solve([y], choose="input_order", learn=learn, stop=Budget())
    assert result.solution[y] == least


def truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# Each as the solver writes it, and as plain Python does if that differs.
TERMS = [
    (lambda x, y: x * x, None),
    (lambda x, y: y * y, None),
    (lambda x, y: x * y, None),
    (lambda x, y: x * x * x, None),
    (lambda x, y: -y * (y * y), None),
    (lambda x, y: (2 * x + 1) * (3 - x), None),
    (lambda x, y: (y - 2) * (y + 1), None),
    (lambda x, y: power(y, 3), lambda x, y: y**3),
    (lambda x, y: x // y, None),
    (lambda x, y: x % y, None),
    (lambda x, y: -x % y, None),
    (trunc_div, truncated),
    (trunc_mod, lambda x, y: x - y * truncated(x, y)),
]


@given(
    st.lists(
        st.tuples(st.sampled_from([1, -1, 2]), st.sampled_from(TERMS)), min_size=2, max_size=4
    ),
    st.integers(-6, 6),
    st.integers(-6, 6).filter(bool),
)
def test_what_is_posted_for_wide_variables_holds_for_small_values(terms, planted_x, planted_y):
    def total(u, v):
        return sum(weight * (plain or term)(u, v) for weight, (term, plain) in terms)

    solver = Solver()
    x, y = solver.int_vars(2, -(10**6), 10**6)
    wanted = total(planted_x, planted_y)
    equation = sum(weight * term(x, y) for weight, (term, _) in terms) == wanted
    solver.add(equation, y != 0, abs(x) <= 9, abs(y) <= 9)
    near = product(range(-9, 10), repeat=2)
    expected = [(u, v) for u, v in near if v and total(u, v) == wanted]
    assert all_solutions(solver, [x, y], choose="input_order", learn="uip") == expected
