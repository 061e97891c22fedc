import pytest
from hypothesis import given
from hypothesis import strategies as st

from izcore import Constraint, Registry, Solver
from tests.izplugins.constraints.arguments import ARGUMENTS
from tests.oracle import assert_agrees_with_brute_force, cases


def test_every_registered_constraint_is_tested():
    registered = {entry.name for entry in Registry(third_party=False).entries("constraint")}
    assert registered == set(ARGUMENTS)


@pytest.mark.parametrize(
    ("name", "shape"), [(name, i) for name in ARGUMENTS for i in range(len(ARGUMENTS[name]))]
)
@given(data=st.data())
def test_solutions_and_explanations(name, shape, data):
    assert_agrees_with_brute_force(data.draw(cases(name, ARGUMENTS[name][shape])))


@pytest.mark.parametrize("kind", ["div", "mod"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_dividend_may_reach_the_end_of_the_range(kind, sign):
    solver = Solver()
    x, y = solver.int_var(values=[0, sign * 2**62]), solver.int_var(2, 3)
    z = solver.int_var(-(2**61), 2**61)
    solver.add(Constraint(kind, x, y, z))
    expected = {
        (sign * a, b, sign * divmod(a, b)[kind == "mod"]) for a in (0, 2**62) for b in (2, 3)
    }
    assert {tuple(s[x, y, z]) for s in solver.solutions(choose="input_order")} == expected
