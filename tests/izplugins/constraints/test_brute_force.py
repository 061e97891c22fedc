import pytest
from hypothesis import given
from hypothesis import strategies as st

from izcore import Registry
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
