import itertools
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from izcore import Op, PluginError, Selection, UsageError
from izplugins import izc
from tests.izcore.search.models import covers, queens_solutions
from tests.izcore.search.test_notifications import FIRST_BRANCH, SECOND_BRANCH, UNWIND
from tests.izplugins.izc.models import (
    all_solutions,
    ascending,
    first_free_index,
    pigeons,
    queens,
    values,
)

PREDEFINED = [
    izc.cs_findFreeVar,
    izc.cs_findFreeVarNbElements,
    izc.cs_findFreeVarNbElementsMin,
    izc.cs_findFreeVarNbConstraints,
]


def counters():
    return izc.cs_getNbFails(), izc.cs_getNbChoicePoints()


def test_a_hand_written_smallest_domain_chooser_searches_as_the_predefined_one():
    def smallest_domain(allvars):
        best = None
        for vint in filter(izc.cs_isFree, allvars):
            if best is None or izc.cs_getNbElements(vint) < izc.cs_getNbElements(best):
                best = vint
        return best

    q = queens(8)
    by_hand = all_solutions(q, smallest_domain)
    fails, choice_points = counters()
    assert all_solutions(q, izc.cs_findFreeVarNbElements) == by_hand
    assert counters() == (2 * fails, 2 * choice_points) and fails > 0
    assert sorted(by_hand) == queens_solutions(8)


def test_the_restart_search_with_a_growing_limit():
    def next_limit(state):
        state["limit"] += 10
        return state["limit"] - 10

    q = queens(14)
    ngs = izc.cs_createNoGoodSet(q, None, 0, None, None)
    limits = []
    notify = izc.cs_createSearchNotify(limits)
    izc.cs_searchNotifySetSearchStart(notify, lambda maxFails, allvars, ext: ext.append(maxFails))
    assert izc.cs_searchValueSelectorRestartNG(
        q, ascending(q), first_free_index, next_limit, {"limit": 10}, 100_000, ngs, notify
    )
    assert values(q) == (0, 2, 4, 6, 11, 9, 12, 3, 13, 8, 1, 5, 7, 10)  # the least of all
    assert len(limits) > 3 and limits == list(range(10, 10 * len(limits) + 1, 10))
    assert izc.cs_getNbNoGoods(ngs) > 0


def test_printing_all_solutions(capsys):
    numbers = itertools.count(1)
    q = queens(4)
    assert izc.cs_findAll(
        q, izc.cs_findFreeVar, lambda allvars: izc.cs_printf("%d) %A\n", next(numbers), allvars)
    )
    assert capsys.readouterr().out == "1) 1, 3, 0, 2\n2) 2, 0, 3, 1\n"
    assert all(map(izc.cs_isFree, q))


@pytest.mark.parametrize("findFreeVar", PREDEFINED)
def test_minimising_by_repeated_search_makes_the_steps_of_cs_minimize(findFreeVar):
    weights = [-3, 1, 4, -1, 5, -9, 2, 6]
    q = queens(8)
    cost = izc.cs_ScalProd(q, weights)
    steps, repeated = [], []
    assert izc.cs_minimize(
        q, findFreeVar, cost, lambda allvars, c: steps.append((values(allvars), izc.cs_getMin(c)))
    )
    assert izc.cs_isFree(cost)
    while (not repeated or izc.cs_LT(cost, repeated[-1][1])) and izc.cs_search(q, findFreeVar):
        repeated.append((values(q), izc.cs_getMin(cost)))
        izc.cs_restoreAll()
    assert steps == repeated and len(steps) > 1
    least = min(sum(map(int.__mul__, weights, rows)) for rows in queens_solutions(8))
    assert steps[-1][1] == least


@pytest.mark.parametrize("count", [9, 130])
@pytest.mark.parametrize("findFreeVar", PREDEFINED)
def test_a_predefined_function_chooses_the_same_called_or_compiled(findFreeVar, count):
    def enter(depth, index, allvars, ext):
        assert allvars[index] is findFreeVar(allvars)

    rng = random.Random(count)
    xs = [izc.cs_createCSint(rng.randint(0, 3), rng.randint(7, 10)) for _ in range(count)]
    for _ in range(count):
        izc.cs_Neq(*rng.sample(xs, 2))
    notify = izc.cs_createSearchNotify(None)
    izc.cs_searchNotifySetEnter(notify, enter)
    assert izc.cs_searchValueSelectorFail(xs, ascending(xs), findFreeVar, -1, notify)
    assert findFreeVar(xs) is None and izc.cs_getNbChoicePoints() > count // 2


def test_success_instantiates_only_what_was_chosen_and_failure_restores():
    x, y, z = izc.cs_createCSintArray(3, 1, 3)
    assert izc.cs_search([x, y], lambda allvars: x if izc.cs_isFree(x) else None)
    assert [izc.cs_getDomain(v) for v in (x, y, z)] == [[1], [1, 2, 3], [1, 2, 3]]
    assert izc.cs_Vsearch(z, x) and izc.cs_isFree(y) and values([z]) == (1,)
    assert izc.cs_Vsearch()
    xs = pigeons(3)
    assert not izc.cs_search(xs, izc.cs_findFreeVar)
    assert not izc.cs_minimize(xs, izc.cs_findFreeVar, xs[0], pytest.fail)
    assert all_solutions(xs) == [] and all(izc.cs_getNbElements(v) == 3 for v in xs)
    assert izc.cs_EQ(y, 2)


def test_the_counters_are_exact_add_up_and_are_live():
    seen = []
    xs = pigeons(3)
    izc.cs_search(xs, lambda allvars: seen.append(counters()) or izc.cs_findFreeVar(allvars))
    assert seen == [(0, 0), (0, 1), (2, 2), (4, 3)] and counters() == (6, 4)
    izc.cs_end()
    izc.cs_init()
    assert counters() == (0, 0)


def first_free_row(matrix):
    return next((i for i, row in enumerate(matrix) if any(map(izc.cs_isFree, row))), -1)


LIMITED = [
    lambda xs, n: izc.cs_searchFail(xs, izc.cs_findFreeVar, n),
    lambda xs, n: izc.cs_searchCriteriaFail(xs, first_free_index, lambda i, v: v, n),
    lambda xs, n: izc.cs_searchMatrixFail(
        [xs[:4], xs[4:]], first_free_row, izc.cs_findFreeVar, lambda r, c, v: v, n
    ),
    lambda xs, n: izc.cs_searchValueSelectorFail(xs, ascending(xs), first_free_index, n, None),
    lambda xs, n: izc.cs_searchValueSelectorRestartNG(
        xs, ascending(xs), izc.cs_findFreeVar, next, itertools.count(2), n, None, None
    ),
]


@pytest.mark.parametrize("search", LIMITED)
def test_a_fail_limit_counts_from_the_call(search):
    q = queens(8)
    for total in 7, 14:
        assert not search(q, 7)
        assert izc.cs_getNbFails() == total and all(izc.cs_getNbElements(v) == 8 for v in q)
    assert search(q, -1) and values(q) == queens_solutions(8)[0]


def test_criteria_order_the_values_and_ties_go_to_the_smaller():
    xs = izc.cs_createCSintArray(3, 0, 9)
    izc.cs_NEQ(xs[1], 5)
    assert izc.cs_searchCriteria(xs, izc.cs_findFreeVar, lambda i, v: abs(v - (2, 5, 20)[i]))
    assert values(xs) == (2, 4, 9)


def test_a_matrix_is_searched_by_row_then_column_then_criteria():
    def last_free_column(row, cells):
        column = max(c for c, vint in enumerate(cells) if izc.cs_isFree(vint))
        visited.append((row, column))
        return column

    visited = []
    matrix = [izc.cs_createCSintArray(3, 0, 99) for _ in range(2)]
    assert izc.cs_searchMatrix(
        matrix, first_free_row, last_free_column, lambda r, c, v: abs(v - 10 * r - c)
    )
    assert visited == [(0, 2), (0, 1), (0, 0), (1, 2), (1, 1), (1, 0)]
    assert list(map(values, matrix)) == [(0, 1, 2), (10, 11, 12)]


@pytest.mark.parametrize(
    ("constant", "expected"),
    [
        ("MIN_TO_MAX", [(Op.EQ, -5), (Op.EQ, -4), (Op.EQ, -1), (Op.EQ, 2)]),
        ("MAX_TO_MIN", [(Op.EQ, 2), (Op.EQ, -1), (Op.EQ, -4), (Op.EQ, -5)]),
        ("LOWER_AND_UPPER", [(Op.LE, -2), (Op.GT, -2)]),
        ("UPPER_AND_LOWER", [(Op.GE, -1), (Op.LT, -1)]),
        ("MEDIAN_AND_REST", [(Op.EQ, -4), (Op.NEQ, -4)]),
    ],
)
def test_the_predefined_selectors(constant, expected):
    x = izc.cs_createCSintFromDomain([2, -5, -1, -4])
    made = []
    notify = izc.cs_createSearchNotify(None)
    izc.cs_searchNotifySetBeforeValueSelection(
        notify, lambda depth, index, vs, allvars, ext: depth or made.append((vs.op, vs.value))
    )
    izc.cs_searchNotifySetFound(notify, lambda depth, allvars, ext: False)
    selector = izc.cs_getValueSelector(getattr(izc, f"CS_VALUE_SELECTOR_{constant}"))
    assert not izc.cs_searchValueSelectorFail([x], [selector], first_free_index, -1, notify)
    assert made == expected


def test_a_user_selector_has_data_for_each_choice_point():
    def init(index, allvars, data):
        assert allvars is q and not vars(data)
        data.left = [
            izc.CSvalueSelection(op, izc.cs_getMax(allvars[index]))
            for op in (izc.CS_VALUE_SELECTION_LT, izc.CS_VALUE_SELECTION_GE)
        ]
        entered.append(index)
        return True

    def following(index, allvars, data):
        return data.left.pop() if data.left else None

    def end(index, allvars, data):
        assert entered.pop() == index
        return True

    q, entered = queens(8), []
    selector = izc.cs_createValueSelector(init, following, end)
    selectors = [selector] * 7 + ascending(q)[:1]
    assert izc.cs_searchValueSelectorFail(q, selectors, first_free_index, -1, None)
    assert values(q) == queens_solutions(8)[-1] and not entered
    izc.cs_freeValueSelector(selector)
    with pytest.raises(UsageError, match="freed"):
        izc.cs_searchValueSelectorFail(q, selectors, first_free_index, -1, None)


def test_a_selector_whose_init_fails_tries_nothing_but_is_ended():
    ended = []
    selector = izc.cs_createValueSelector(lambda *_: False, pytest.fail, lambda *_: ended.append(1))
    x = izc.cs_createCSint(0, 1)
    assert not izc.cs_searchValueSelectorFail([x], [selector], first_free_index, -1, None)
    assert ended == [1]


def test_all_seven_notifications_in_their_exact_order():
    def writer(kind):
        def write(*arguments):
            *given, allvars, events = arguments
            assert allvars is xs
            parts = [a if isinstance(a, Selection) else [a] for a in given]
            events.append((kind, *itertools.chain(*parts)))
            return True

        return write

    x, y, z = xs = izc.cs_createCSintArray(3, 0, 1)
    izc.cs_getSolver().add(y != z, x | y | ~z, x | ~y | z)
    events = []
    notify = izc.cs_createSearchNotify(events)
    izc.cs_searchNotifySetSearchStart(notify, writer("start"))
    izc.cs_searchNotifySetSearchEnd(notify, writer("end"))
    izc.cs_searchNotifySetBeforeValueSelection(notify, writer("before"))
    izc.cs_searchNotifySetAfterValueSelection(notify, writer("after"))
    izc.cs_searchNotifySetEnter(notify, writer("enter"))
    izc.cs_searchNotifySetLeave(notify, writer("leave"))
    izc.cs_searchNotifySetFound(notify, writer("found"))
    assert izc.cs_searchValueSelectorFail(xs, ascending(xs), first_free_index, 9, notify)
    assert events == [("start", 9), *FIRST_BRANCH, *SECOND_BRANCH, *UNWIND, ("end", True, 2, 9)]
    izc.cs_freeSearchNotify(notify)
    with pytest.raises(UsageError, match="freed"):
        izc.cs_searchNotifySetEnter(notify, None)


def restarting(xs, ngs, most=-1, notify=None):
    return izc.cs_searchValueSelectorRestartNG(
        xs, ascending(xs), first_free_index, lambda state: state, 2, most, ngs, notify
    )


def test_nogoods_are_prefiltered_inspected_filtered_and_limited():
    def elements(ng):
        return [izc.cs_getNoGoodElementAt(ng, i) for i in range(izc.cs_getNbNoGoodElements(ng))]

    def prefilter(ngs, ng, allvars, offered):
        assert list(map(id, allvars)) == list(map(id, q))
        offered.append(elements(ng))
        return len(offered[-1]) < 4

    q, offered = queens(8), []
    ngs = izc.cs_createNoGoodSet(q, prefilter, 0, None, offered)
    assert not restarting(q, ngs, 20)
    assert not any(covers(ng, rows) for ng in offered for rows in queens_solutions(8))
    assert 0 < izc.cs_getNbNoGoods(ngs) == sum(len(ng) < 4 for ng in offered) < len(offered)
    izc.cs_filterNoGood(ngs, lambda ngs, ng, allvars, size: len(elements(ng)) == size, 3)
    assert 1 < izc.cs_getNbNoGoods(ngs) == sum(len(ng) == 3 for ng in offered)
    izc.cs_addNoGood(ngs, [0], [Selection(Op.LT, 3)])
    izc.cs_setMaxNbNoGoods(ngs, 1)
    assert izc.cs_getNbNoGoods(ngs) == 1
    izc.cs_setMaxNbNoGoods(ngs, 0)
    assert izc.cs_searchValueSelectorRestartNG(
        q, ascending(q), first_free_index, None, None, -1, ngs, None
    )
    assert values(q) == min(rows for rows in queens_solutions(8) if rows[0] >= 3)


def test_rejected_solutions_are_found_again_by_the_next_search():
    q, seen = queens(6), set()
    ngs = izc.cs_createNoGoodSet(q, None, 0, None, None)
    notify = izc.cs_createSearchNotify(None)
    izc.cs_searchNotifySetFound(notify, lambda depth, allvars, ext: bool(seen.add(values(allvars))))
    assert not restarting(q, ngs, notify=notify)
    assert sorted(seen) == queens_solutions(6)
    assert restarting(q, ngs) and values(q) == queens_solutions(6)[0]


def test_a_set_is_destroyed_once_with_its_context_or_by_cs_end():
    q, destroyed = queens(6), []
    outer = izc.cs_createNoGoodSet(q, None, 0, lambda ngs, ext: destroyed.append(ext), "outer")
    izc.cs_saveContext()
    inner = izc.cs_createNoGoodSet(q, None, 0, lambda ngs, ext: destroyed.append(ext), "inner")
    assert restarting(q, inner)
    izc.cs_restoreContext()
    assert destroyed == ["inner"]
    with pytest.raises(UsageError, match="released"):
        izc.cs_getNbNoGoods(inner)
    assert restarting(q, outer)
    izc.cs_end()
    assert destroyed == ["inner", "outer"]


def endless_search(started, compiled):
    def findFreeVar(allvars):
        started.set()
        return izc.cs_findFreeVar(allvars)

    xs = pigeons(30)
    if compiled:
        izc.cs_eventKnown(xs[:1], lambda *_: started.set())
    found = izc.cs_search(xs, izc.cs_findFreeVar if compiled else findFreeVar)
    return found, {izc.cs_getNbElements(x) for x in xs}


@pytest.mark.parametrize("compiled", [False, True])
def test_cancel_from_another_thread(compiled):
    started = threading.Event()
    with ThreadPoolExecutor() as pool:
        pool.submit(lambda: started.wait() and izc.cs_cancelSearch())
        assert endless_search(started, compiled) == (False, {30})
    izc.cs_cancelSearch()  # with no search running, it has no effect on the next
    assert izc.cs_search(queens(6), izc.cs_findFreeVar)


def test_threads_have_their_own_solvers_and_are_cancelled_one_by_one():
    def work(started):
        izc.cs_init()
        results.append(endless_search(started, False))
        izc.cs_end()

    results, events = [], [threading.Event(), threading.Event()]
    threads = [threading.Thread(target=work, args=[event], daemon=True) for event in events]
    for thread, started in zip(threads, events, strict=True):
        thread.start()
        started.wait()
    try:
        assert counters() == (0, 0)
        found = []
        izc.cs_findAll(queens(5), izc.cs_findFreeVar, lambda _: found.append(izc.cs_cancelSearch()))
        izc.cs_cancelSearch(threads[0])
        threads[0].join()
        assert len(found) == len(results) == 1 and threads[1].is_alive()
    finally:
        izc.cs_cancelSearch()
    threads[1].join()
    assert results == [(False, {30})] * 2


def test_errors_name_their_cause_and_leave_everything_usable():
    q, other = queens(6), izc.cs_createCSint(0, 1)
    for call, error, message in [
        (lambda: izc.cs_search(q, lambda _: other), PluginError, "not one of allvars"),
        (lambda: izc.cs_search(q, lambda _: q[0]), PluginError, "is fixed"),
        (lambda: izc.cs_search(q, lambda _: 6), PluginError, "there are 6"),
        (lambda: izc.cs_search(q, lambda _: 1 / 0), ZeroDivisionError, "division"),
        (lambda: izc.cs_search(q, lambda _: izc.cs_EQ(other, 0)), UsageError, "hook or callback"),
        (lambda: izc.cs_search(q, lambda _: izc.cs_Vsearch()), UsageError, "hook or callback"),
        (lambda: izc.cs_search(q, 6), TypeError, "must be a function"),
        (lambda: izc.cs_Vsearch(1, other), TypeError, "expected a CSint"),
        (lambda: izc.cs_searchMatrix([q], lambda _: 0, lambda *_: -1, None), PluginError, "column"),
        (lambda: izc.cs_searchValueSelectorFail(q, [], len, -1), ValueError, "0 selectors"),
        (lambda: izc.cs_getValueSelector(5), ValueError, "CS_VALUE_SELECTOR"),
        (izc.cs_restoreContext, UsageError, "no context is open"),
        (izc.cs_init, UsageError, "already called"),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert all_solutions(q) == queens_solutions(6)
    izc.cs_end()
    with pytest.raises(UsageError, match="cs_init"):
        izc.cs_createCSint(0, 1)
