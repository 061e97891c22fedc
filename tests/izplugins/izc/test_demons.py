import random

import pytest

from izplugins import izc
from tests.izcore.search.models import listed, queens_solutions
from tests.izplugins.izc.models import all_solutions, values


def listen(array):
    def writer(kind):
        def write(vint, index, value, given, events):
            assert vint is given[index] is array[index]
            events.append((kind, index, value))
            return True

        return write

    events = []
    izc.cs_eventKnown(array, lambda val, index, _, log: log.append(("known", index, val)), events)
    izc.cs_eventNewMin(array, writer("min"), events)
    izc.cs_eventNewMax(array, writer("max"), events)
    izc.cs_eventNeq(array, writer("neq"), events)
    izc.cs_eventAllKnown(array, lambda given, log: log.append(("all", values(given))), events)
    return events


def expected_events(index, old, new):
    if len(new) == 1:
        return [("known", index, new[0])] * (len(old) > 1)
    return (
        [("min", index, old[0])] * (old[0] != new[0])
        + [("max", index, old[-1])] * (old[-1] != new[-1])
        + [("neq", index, v) for v in old if new[0] < v < new[-1] and v not in new]
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_four_events_exclude_one_another_across_contexts_and_failures(seed):
    rng = random.Random(seed)
    x, y = izc.cs_createCSintArray(2, 0, 12)
    array = [x, y, izc.cs_getSolver().as_variable(3 - 2 * x), x]
    events = listen(array)
    assert events == []
    depth = 0
    for _ in range(150):
        izc.cs_saveContext()
        depth += 1
        events.clear()
        before = list(map(izc.cs_getDomain, array))
        vint, value = rng.choice([x, y]), rng.randint(0, 12)
        call, *arguments = rng.choice(
            [
                (izc.cs_NEQ, value),
                (izc.cs_NotInInterval, value, value + 3),
                (izc.cs_InArray, rng.sample(range(13), 9)),
                (rng.choice([izc.cs_GE, izc.cs_LE, izc.cs_EQ]), value),
            ]
        )
        holds = call(vint, *arguments)
        if holds:
            after = list(map(izc.cs_getDomain, array))
            expected = [e for i in range(4) for e in expected_events(i, before[i], after[i])]
            if before != after and not any(map(izc.cs_isFree, array)):
                expected.append(("all", values(array)))
            assert sorted(events) == sorted(expected)
        if not holds or rng.random() < 0.2:
            depth = rng.randrange(depth)
            izc.cs_restoreContextUntil(depth)


def test_variables_that_are_already_known_are_reported_at_once():
    array = [izc.CSINT(4), izc.CSINT(5)]
    assert listen(array) == [("known", 0, 4), ("known", 1, 5), ("all", (4, 5))]
    izc.cs_saveContext()
    assert not izc.cs_eventAllKnown(array, lambda *_: False, None)
    izc.cs_restoreContext()
    assert not izc.cs_eventKnown(array, lambda val, *_: val == 4, None)


def test_a_demon_hears_its_own_changes_once():
    def known(val, index, array, heard):
        heard.append(index)
        return index == 2 or izc.cs_EQ(array[index + 1], val + 1)

    array, heard = [izc.CSINT(1), *izc.cs_createCSintArray(2, 0, 9)], []
    assert izc.cs_eventKnown(array, known, heard)
    assert heard == [0, 1, 2] and values(array) == (1, 2, 3)


def test_queens_by_demons_with_and_without_learning():
    def placed(row, column, q, extra):
        return all(
            izc.cs_NEQ(other, row + slope * (i - column))
            for i, other in enumerate(q)
            for slope in (-1, 0, 1)
            if i != column
        )

    q = izc.cs_createCSintArray(7, 0, 6)
    izc.cs_eventKnown(q, placed, None)
    assert all_solutions(q) == queens_solutions(7)
    learning = izc.cs_getSolver().solutions(q, choose="random", learn="uip", check=True)
    assert listed(learning, q) == queens_solutions(7)


def test_a_demon_that_a_demon_posts_goes_on_backtracking():
    x, y = izc.cs_createCSintArray(2, 0, 2)
    izc.cs_eventKnown([x], lambda a, *_: izc.cs_eventKnown([y], lambda b, *_: a < b))
    assert all_solutions([x, y]) == [(0, 1), (0, 2), (1, 2)]


def test_an_exception_in_a_demon_undoes_the_call_that_woke_it():
    x = izc.cs_createCSint(0, 9)
    izc.cs_eventNewMin([x], lambda vint, *_: 1 / (izc.cs_getMin(vint) - 3))
    with pytest.raises(ZeroDivisionError):
        izc.cs_GE(x, 3)
    assert izc.cs_getMin(x) == 0 and izc.cs_GE(x, 4)
