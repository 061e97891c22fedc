"""A built-in strategy's constructor converts no argument without saying so."""

import pytest

from izcore import ModelWarning, Registry, Solver
from izcore.description import parameters_of
from izplugins.choosers.alternate import Alternate
from izplugins.choosers.matrix import ByMatrix
from izplugins.choosers.phases import Phases

pytestmark = pytest.mark.filterwarnings("error::izcore.ModelWarning")


def parameters(kind):
    return [
        pytest.param(entry.load(), parameter, id=f"{entry.name}:{parameter.name}")
        for entry in Registry(third_party=False).entries()
        if entry.kind in ("chooser", "selector", "restart", "learner", "nogood_filter", "observer")
        for parameter in parameters_of(entry.load())
        if parameter.type == kind
    ]


@pytest.mark.parametrize(("plugin", "parameter"), parameters("int"))
def test_a_fraction_is_not_rounded_without_a_word(plugin, parameter):
    plugin(**{parameter.name: float(parameter.default)})
    try:
        made = plugin(**{parameter.name: 1.5})
    except (ModelWarning, ValueError) as complaint:
        assert parameter.name in str(complaint)
    else:
        assert getattr(made, parameter.name) == 1.5


@pytest.mark.parametrize(("plugin", "parameter"), parameters("bool"))
def test_a_word_is_not_taken_for_true(plugin, parameter):
    with pytest.raises(TypeError, match=f"{parameter.name} is True or False"):
        plugin(**{parameter.name: "false"})


def test_the_parts_of_a_composed_strategy():
    with pytest.raises(TypeError, match="order"):
        Phases({(1, "first_fail", None), (2, "smallest", None)})
    with pytest.raises(ModelWarning, match="whole number"):
        Phases([(1.5, "first_fail", None)])
    with pytest.raises(TypeError, match="learns"):
        Alternate([("first_fail", None, 0.5, True)])
    frame = pytest.importorskip("pandas").DataFrame([Solver().bool_vars(2)])
    with pytest.raises(TypeError, match="to_numpy"):
        ByMatrix(frame, len, max)
