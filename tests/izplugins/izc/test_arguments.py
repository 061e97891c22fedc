"""Arguments that C's types would have refused."""

import pytest

from izcore import ModelWarning
from izplugins import izc
from izplugins.izc import cs_createCSintArray, cs_findFreeVar, cs_getSolver

pytestmark = pytest.mark.filterwarnings("error::izcore.ModelWarning")

UNORDERED = {
    "AllNeq": izc.cs_AllNeq,
    "Sigma": izc.cs_Sigma,
    "Min": izc.cs_Min,
    "Max": izc.cs_Max,
    "OccurDomain": lambda array: izc.cs_OccurDomain(1, array),
    "OccurConstraints": lambda array: izc.cs_OccurConstraints(izc.CSINT(1), 1, array),
}
ORDERED = {
    "ScalProd": lambda array: izc.cs_ScalProd(array, [1, 2]),
    "VarElement": lambda array: izc.cs_VarElement(izc.CSINT(1), array),
    "Index": lambda array: izc.cs_Index(array, 1),
}
INDEXED = {
    "eventKnown": lambda array: izc.cs_eventKnown(array, lambda *_: True),
    "search": lambda array: izc.cs_search(array, cs_findFreeVar),
    "createNoGoodSet": izc.cs_createNoGoodSet,
}
OF_INTEGERS = {
    "InArray": lambda array: izc.cs_InArray(izc.CSINT(1), array),
    "NotInArray": lambda array: izc.cs_NotInArray(izc.CSINT(1), array),
    "FromDomain": izc.cs_createCSintFromDomain,
    "Element": lambda array: izc.cs_Element(izc.CSINT(1), array),
    "vector": lambda array: izc.cs_ScalProd(cs_createCSintArray(2, 0, 1), array),
}


@pytest.mark.parametrize("name", [*UNORDERED, *ORDERED, *INDEXED, *OF_INTEGERS])
def test_an_array_is_no_mapping_or_text(name):
    function = (UNORDERED | ORDERED | INDEXED | OF_INTEGERS)[name]
    items = [5, 7] if name in OF_INTEGERS else cs_createCSintArray(2, 0, 3)
    for array, cause in ((dict(enumerate(items)), "keys"), (b"\0\1", "text")):
        with pytest.raises(TypeError, match=cause):
            function(array)
    if name in ORDERED:
        with pytest.raises(TypeError, match="order"):
            function(set(items))
    elif name in INDEXED:
        with pytest.warns(ModelWarning, match="give a list"):
            assert function(set(items)) not in (None, False)
    elif name in UNORDERED:
        assert function(set(items)) is not None and cs_getSolver().is_consistent


@pytest.mark.parametrize(
    "slip",
    [
        lambda xs: izc.cs_NEQ(xs, 1),
        lambda xs: izc.cs_Neq(xs[0], None),
        lambda xs: izc.cs_Neq(xs, None),
        lambda xs: izc.cs_Eq(xs, xs),
        lambda xs: izc.cs_ReifEQ(xs, 1),
        lambda xs: izc.cs_ReifNEQ(xs[0], "1"),
        lambda xs: izc.cs_IfEq(xs, xs[0], 1, 1),
        lambda xs: izc.cs_IfNeq(xs[0], None, 1, 1),
        lambda xs: izc.cs_OccurDomain(1, [xs, xs]),
        lambda xs: izc.cs_OccurConstraints(xs[0], [1], xs),
        lambda xs: izc.cs_Index([xs], 1),
        lambda xs: izc.cs_getDomain(xs),
        lambda xs: izc.cs_isIn([1, 2], 1),
        lambda xs: izc.cs_setName("x", xs[0]),
        lambda xs: izc.cs_cancelSearch(1),
    ],
)
def test_what_is_no_variable_is_not_compared_as_one(slip):
    with pytest.raises(TypeError):
        slip(cs_createCSintArray(2, 0, 3))
    assert cs_getSolver().constraints == []


def test_integers_may_stand_for_variables():
    assert izc.cs_Le(1, 2) and izc.cs_getValue(izc.cs_OccurDomain(1, [1, 2, 1])) == 2
    assert not izc.cs_Eq(1, 2)


def test_a_selection_is_not_a_selector():
    with pytest.raises(ValueError, match="CS_VALUE_SELECTOR"):
        izc.cs_getValueSelector(izc.CS_VALUE_SELECTION_GE)


def test_a_search_of_a_set_finds_a_solution():
    xs = cs_createCSintArray(3, 0, 2)
    izc.cs_AllNeq(xs)
    with pytest.warns(ModelWarning, match="allvars is a set"):
        assert izc.cs_search(set(xs), cs_findFreeVar)
    assert sorted(map(izc.cs_getValue, xs)) == [0, 1, 2]


def test_a_scalar_product_takes_a_dictionary_keyed_by_variables():
    weights = {izc.CSINT(1): 3, izc.CSINT(2): 10}
    assert izc.cs_getValue(izc.cs_ScalProd(weights, weights.values())) == 23
