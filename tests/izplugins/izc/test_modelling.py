import itertools
import operator
import re
from pathlib import Path

import pytest

from izcore import UsageError
from izplugins import izc
from tests.izplugins.izc.models import all_solutions

DOMAINS = [[-3, -1, 0, 1, 2], [-2, 0, 1, 3], [0, 1, 2]]
COMPARISONS = dict(
    zip(
        ["Eq", "Neq", "Le", "Lt", "Ge", "Gt"],
        [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt],
        strict=True,
    )
)
# A name, its arguments from x, y and z, and its meaning on those arguments' values.
RELATIONS = [
    *[(name, lambda x, y, z: (x, y), test) for name, test in COMPARISONS.items()],
    *[(name.upper(), lambda x, y, z: (x, 1), test) for name, test in COMPARISONS.items()],
    ("InArray", lambda x, y, z: (x, [2, -3, 7, 1, 2]), lambda x, array: x in array),
    ("InArray", lambda x, y, z: (x, []), lambda x, array: False),
    ("NotInArray", lambda x, y, z: (x, [2, -1, 7]), lambda x, array: x not in array),
    ("InInterval", lambda x, y, z: (x, -2, 1), lambda x, a, b: a <= x <= b),
    ("InInterval", lambda x, y, z: (x, 1, 0), lambda x, a, b: False),
    ("NotInInterval", lambda x, y, z: (x, -1, 1), lambda x, a, b: not a <= x <= b),
    ("NotInInterval", lambda x, y, z: (x, 1, 0), lambda x, a, b: True),
    ("AllNeq", lambda *v: (v,), lambda v: len(set(v)) == 3),
    ("OccurConstraints", lambda x, y, z: (z, 1, [x, y, x]), lambda n, v, a: a.count(v) == n),
    ("OccurConstraints", lambda x, y, z: (z, 1, []), lambda n, v, a: n == 0),
    ("IfEq", lambda x, y, z: (x, y, 1, 3), lambda x, y, a, b: (x == a) == (y == b)),
    ("IfNeq", lambda x, y, z: (x, y, 1, 3), lambda x, y, a, b: (x, y) != (a, b)),
]
# These give every value that the result may have.
FUNCTIONS = [
    *[
        (f"Reif{name}", arguments, lambda a, b, test=test: [test(a, b)])
        for base, test in COMPARISONS.items()
        for name, arguments in [
            (base, lambda x, y, z: (x, y)),
            (base.upper(), lambda *v: (v[0], 1)),
        ]
    ],
    ("Add", lambda x, y, z: (x, y), lambda x, y: [x + y]),
    ("Sub", lambda x, y, z: (x, y), lambda x, y: [x - y]),
    ("Mul", lambda x, y, z: (x, y), lambda x, y: [x * y]),
    ("Div", lambda x, y, z: (x, y), lambda x, y: [int(x / y)] if y else []),
    ("Abs", lambda x, y, z: (x,), lambda x: [abs(x)]),
    ("Sigma", lambda *v: (v,), lambda v: [sum(v)]),
    ("Sigma", lambda *v: ([],), lambda v: [0]),
    ("ScalProd", lambda *v: (v, [2, 0, -3]), lambda v, _: [2 * v[0] - 3 * v[2]]),
    ("Min", lambda *v: (v,), lambda v: [min(v)]),
    ("Max", lambda *v: (v,), lambda v: [max(v)]),
    ("Element", lambda x, y, z: (x, [7, -4]), lambda i, a: [a[i]] if 0 <= i < 2 else []),
    ("VarElement", lambda x, y, z: (x, [y, z]), lambda i, a: [a[i]] if 0 <= i < 2 else []),
    ("Index", lambda *v: (v, 1), lambda v, n: [i for i in range(3) if v[i] == n]),
    ("OccurDomain", lambda *v: (1, v), lambda n, v: [v.count(n)]),
]


@pytest.mark.parametrize("where", ["posted", "in a demon"])
@pytest.mark.parametrize(("name", "arguments", "holds"), RELATIONS, ids=[r[0] for r in RELATIONS])
def test_relations_agree_with_brute_force(name, arguments, holds, where):
    xs = list(map(izc.cs_createCSintFromDomain, DOMAINS))
    expected = [v for v in itertools.product(*DOMAINS) if holds(*arguments(*v))]
    post = getattr(izc, f"cs_{name}")
    if where == "posted":
        assert post(*arguments(*xs)) == bool(expected)
    else:
        izc.cs_eventKnown(xs[2:], lambda *_: post(*arguments(*xs)))
    assert sorted(all_solutions(xs, izc.cs_findFreeVarNbElements)) == expected


@pytest.mark.parametrize(("name", "arguments", "results"), FUNCTIONS, ids=[f[0] for f in FUNCTIONS])
def test_functions_agree_with_brute_force(name, arguments, results):
    xs = list(map(izc.cs_createCSintFromDomain, DOMAINS))
    result = getattr(izc, f"cs_{name}")(*arguments(*xs))
    expected = [(*v, r) for v in itertools.product(*DOMAINS) for r in results(*arguments(*v))]
    assert all_solutions([*xs, result]) == expected
    assert sorted(v[::-1] for v in all_solutions([result, *xs[::-1]])) == expected


def test_a_function_that_cannot_hold_returns_none():
    x = izc.cs_createCSint(5, 6)
    izc.cs_saveContext()
    for call in [
        lambda: izc.cs_Element(x, [1]),
        lambda: izc.cs_VarElement(x, [x]),
        lambda: izc.cs_Index([x], 7),
        lambda: izc.cs_Index([], 7),
    ]:
        assert call() is None
        izc.cs_restoreAndSaveContext()


def test_accessors():
    x = izc.cs_createCSintFromDomain([9, 1, 2, 5])
    izc.cs_Neq(x, izc.cs_createCSint(0, 9))
    assert (izc.cs_getMin(x), izc.cs_getMax(x), izc.cs_getNbElements(x)) == (1, 9, 4)
    assert (izc.cs_getDomain(x), izc.cs_getNbConstraints(x)) == ([1, 2, 5, 9], 1)
    assert [izc.cs_getNextValue(x, v) for v in (izc.INT_MIN, 2, 9)] == [1, 5, izc.INT_MAX]
    assert [izc.cs_getPreviousValue(x, v) for v in (izc.INT_MAX, 5, 1)] == [9, 2, izc.INT_MIN]
    assert izc.cs_isIn(x, 5) and not izc.cs_isIn(x, 4)
    assert izc.cs_isFree(x) and not izc.cs_isInstantiated(x) and izc.cs_getName(x) is None
    with pytest.raises(ValueError, match="not fixed"):
        izc.cs_getValue(x)
    assert izc.cs_GT(x, 5) and izc.cs_isInstantiated(x) and izc.cs_getValue(x) == 9


def test_printf(capsys):
    x, wide = izc.cs_createCSintFromDomain([1, 2, 3, 5]), izc.cs_createNamedCSint(0, 10**12, "%d")
    izc.cs_NotInInterval(wide, 1, 10**11)
    izc.cs_printf("%T|%A|%3T|%-3ld|%.1f%%|%s\n", x, [izc.CSINT(-4), wide], izc.CSINT(7), 5, 2, "%T")
    assert capsys.readouterr().out == (
        "{1..3, 5}|-4, %d: {0, 100000000001..1000000000000}|  7|5  |2.0%|%T\n"
    )
    for arguments in ["%T"], ["%T", 3], ["", x], ["%y", 1], ["%"]:
        with pytest.raises((TypeError, ValueError), match="%|format"):
            izc.cs_printf(*arguments)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("close", "maxima"),
    [
        (lambda label: izc.cs_restoreContext(), [7, 8, 9]),
        (lambda label: izc.cs_restoreAndSaveContext(), [7, 7, 8, 9]),
        (izc.cs_restoreContextUntil, [8, 9]),
        (lambda label: izc.cs_restoreAll(), [9]),
        (lambda label: izc.cs_acceptContext(), [6, 8, 9]),
        (lambda label: izc.cs_forgetSaveContext(), [6, 8, 9]),
        (izc.cs_forgetSaveContextUntil, [6, 9]),
        (lambda label: izc.cs_acceptAll(), [6]),
    ],
)
def test_contexts(close, maxima):
    x, labels = izc.cs_createCSint(0, 9), []
    for bound in 8, 7, 6:
        labels.append(izc.cs_saveContext())
        izc.cs_LE(x, bound)
    close(labels[1])
    for maximum in maxima[:-1]:
        assert izc.cs_getMax(x) == maximum
        izc.cs_restoreContext()
    with pytest.raises(UsageError, match="no context"):
        izc.cs_restoreContext()
    izc.cs_restoreAll()
    izc.cs_acceptAll()
    assert izc.cs_getMax(x) == maxima[-1]


def test_a_search_belongs_to_the_open_context_and_a_failure_lasts_until_it_is_restored():
    x = izc.cs_createCSint(0, 9)
    izc.cs_saveContext()
    assert izc.cs_GE(x, 2) and izc.cs_Vsearch(x)
    assert not izc.cs_EQ(x, 3) and not izc.cs_Vsearch(x)
    izc.cs_restoreContext()
    assert izc.cs_getNbElements(x) == 10
    assert izc.cs_Vsearch(x)
    izc.cs_acceptAll()
    izc.cs_restoreAll()
    assert izc.cs_getValue(x) == 0


def test_the_manual_names_everything():
    page = Path(__file__).parents[3] / "docs" / "izc.md"
    assert set(izc.__all__) <= set(re.findall(r"\w+", page.read_text(encoding="utf-8")))
