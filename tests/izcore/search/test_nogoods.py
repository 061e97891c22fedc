import gc
import itertools
import random

import pytest

from izcore import NoGoodSet, Op, Selection, Solver, Status, UsageError, hookimpl
from tests.izcore.search.models import (
    covers,
    listed,
    queens_solutions,
    random_model,
    random_solutions,
)
from tests.models import pigeons, queens

SELECTORS = ["min_to_max", "lower_and_upper", "median_and_rest", "outdomain_random"]
OFTEN = {"choose": "random", "restart": "constant:scale=1"}
LEARNERS = [None, "uip"]


def equal(index, value):
    return index, Selection(Op.EQ, value)


def full_solutions(solver, nogoods):
    """The values of the set's variables, which under learning include those of expressions."""
    variables = list(nogoods.variables)
    return listed(solver.solutions(choose="input_order", check=True), variables)


@pytest.mark.parametrize("learn", LEARNERS)
@pytest.mark.parametrize("select", SELECTORS)
def test_no_recorded_nogood_has_a_solution(select, learn):
    checked = 0
    for seed in range(16):
        solver, xs = random_model(seed)
        nogoods = NoGoodSet([-xs[0], 2 * xs[1] + 1, *xs[2:]])
        options = {"select": select, "learn": learn, "nogoods": nogoods, **OFTEN}
        for run in range(3):
            result = solver.solve(xs, seed=run, **options)
            assert bool(result) == bool(random_solutions(seed))
        solver.minimize(xs[2], xs, **options)
        assert listed(solver.solutions(xs, **options), xs) == random_solutions(seed)
        recorded, solutions = list(nogoods), full_solutions(solver, nogoods)
        assert [v[:5] for v in solutions] == sorted(
            (-a, 2 * b + 1, *rest) for a, b, *rest in random_solutions(seed)
        )
        assert not any(covers(nogood, values) for nogood in recorded for values in solutions)
        checked += len(recorded) * bool(solutions)
    assert checked > 15


def test_the_reduced_nogoods_of_a_known_path():
    solver, xs = pigeons(5)
    nogoods = NoGoodSet(xs)
    # Under x0 = 0: x1 = 1 is refuted by two fails, and below x1 = 2, x2 = 1 by the third.
    solver.solve(xs, choose="input_order", select="min_to_max", nogoods=nogoods, fail_limit=3)
    assert [list(nogood) for nogood in nogoods] == [
        [equal(0, 0), (1, Selection(Op.LE, 1))],
        [equal(0, 0), equal(1, 2), (2, Selection(Op.LE, 2))],
    ]


@pytest.mark.parametrize("select", SELECTORS)
def test_nogoods_carry_a_proof_over_restarts_and_searches(select):
    solver, xs = pigeons(6)
    options = {"choose": "input_order", "select": select}
    assert not solver.solve(xs, restart="constant:scale=3", fail_limit=2000, **options).is_complete
    result = solver.solve(xs, restart="constant:scale=3", fail_limit=2000, nogoods=True, **options)
    assert result.status is Status.UNSATISFIABLE
    nogoods = NoGoodSet(xs)
    results = (solver.solve(xs, fail_limit=5, nogoods=nogoods, **options) for _ in range(200))
    assert any(result.status is Status.UNSATISFIABLE for result in results)


@pytest.mark.parametrize("learn", LEARNERS)
def test_none_outlives_its_context(learn):
    solver, q = queens(7)
    nogoods = NoGoodSet(q)
    options = {"nogoods": nogoods, "learn": learn, **OFTEN}
    nogoods.add([equal(0, 0), equal(1, 0)])
    with solver.context():
        inner = solver.save_context()
        solver.add(q[0] + q[1] == q[2] + q[3] + 5)
        solver.solve(q, **options)
        solver.forget_context(inner)
        count = len(nogoods)
        with solver.context():
            nogoods.add([])
            assert solver.solve(q, **options).status is Status.UNSATISFIABLE
        assert len(nogoods) == count > 1
    assert len(nogoods) == 1
    assert listed(solver.solutions(q, **options), q) == queens_solutions(7)


@pytest.mark.parametrize("learn", LEARNERS)
@pytest.mark.parametrize("cause", ["bound", "given bound", "rejection", "enumeration"])
@pytest.mark.parametrize("fail_limit", [None, 25])
def test_none_outlives_a_bound_or_a_rejection(cause, learn, fail_limit):
    def iz_found():
        return False

    def iz_setup(search):
        search.bound_objective(2)

    for seed in range(4):
        solver, q = queens(7)
        nogoods = NoGoodSet(q)
        options = {"nogoods": nogoods, "learn": learn, "seed": seed, **OFTEN}
        if cause == "bound":
            solver.minimize(q[3], q, fail_limit=fail_limit, **options)
        elif cause == "given bound":
            solver.minimize(q[3], q, observers=iz_setup, fail_limit=fail_limit, **options)
        elif cause == "rejection":
            assert not solver.solve(q, observers=iz_found, fail_limit=fail_limit, **options)
        else:
            list(solver.solutions(q, fail_limit=fail_limit, **options))
        assert not any(covers(nogood, rows) for nogood in nogoods for rows in queens_solutions(7))
        assert listed(solver.solutions(q, **options), q) == queens_solutions(7)


@pytest.mark.parametrize("learn", LEARNERS)
@pytest.mark.parametrize("when", ["before", "during"])
def test_nogoods_added_by_hand_forbid_exactly_what_they_say(learn, when):
    def iz_after_selection():
        if waiting and rng.random() < 0.5:
            nogoods.add(waiting.pop())

    def iz_found(variables):
        assert not any(covers(n, [v.value for v in variables]) for n in added[len(waiting) :])

    for seed in range(150):
        rng = random.Random(seed)
        solver = Solver()
        xs = solver.int_vars(3, 0, 4)
        views = [xs[0], -xs[1], 2 * xs[2], xs[0] + 1]
        nogoods = NoGoodSet(views)
        added = [
            [
                (i, Selection(rng.choice(list(Op)), rng.randint(views[i].min, views[i].max)))
                for i in rng.choices(range(4), k=rng.randint(1, 4))
            ]
            for _ in range(rng.randint(1, 6))
        ]
        added[0] *= 2
        waiting = added[:]
        while waiting and when == "before":
            assert nogoods.add(waiting.pop())
        options = {"choose": "random", "select": SELECTORS[seed % 4], "learn": learn, "seed": seed}
        observers = [iz_after_selection, iz_found]
        found = listed(solver.solutions(views, nogoods=nogoods, observers=observers, **options), xs)
        expected = [
            (a, b, c)
            for a, b, c in itertools.product(range(5), repeat=3)
            if not any(covers(nogood, [a, -b, 2 * c, a + 1]) for nogood in added)
        ]
        assert found == expected if when == "before" else set(found) >= set(expected)
        assert [x.size for x in xs] == [5, 5, 5]


def test_nogoods_propagate_before_any_fail_unit_ones_included():
    solver = Solver()
    xs = solver.int_vars(3, 0, 2)
    nogoods = NoGoodSet(xs)
    nogoods.add([equal(0, 0)])
    nogoods.add([equal(0, 1), (1, Selection(Op.LT, 2))])
    nogoods.add([equal(0, 1), equal(1, 2), (2, Selection(Op.NEQ, 1))])
    result = solver.solve(xs, choose="input_order", nogoods=nogoods)
    assert (result.solution[xs], result.stats.fails, result.stats.nodes) == ([1, 2, 1], 0, 1)
    assert [(nogood.uses, nogood.by_hand) for nogood in nogoods] == [(1, True)] * 3


def test_an_equality_reads_back_as_one_even_at_a_bound():
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, 5)
    nogoods = NoGoodSet([x, -2 * y, z])
    nogoods.add([equal(0, 0), equal(1, -10), equal(2, 3)])
    assert list(nogoods) == [(equal(0, 0), equal(1, -10), equal(2, 3))]


@pytest.mark.parametrize("learn", LEARNERS)
def test_a_prefilter_sees_each_nogood_and_decides(learn):
    def short(nogoods, nogood, variables):
        assert list(variables) == list(nogoods.variables) == xs
        offered.append(set(nogood))
        return len(nogood) <= 2

    offered = []
    solver, xs = pigeons(6)
    nogoods = NoGoodSet(xs, filters=short)
    solver.solve(xs, nogoods=nogoods, learn=learn, fail_limit=100, **OFTEN)
    assert [len(nogood) for nogood in nogoods] == [len(n) for n in offered if len(n) <= 2]
    assert len(nogoods) < len(offered)
    assert not nogoods.add([equal(0, 1), equal(1, 2), equal(2, 3)])
    assert nogoods.add([equal(0, 1), equal(1, 2)])


@pytest.mark.parametrize("learn", LEARNERS)
def test_filtering_between_and_during_searches(learn):
    def iz_after_selection(search):
        search.nogoods.filter(lambda nogood: search.random.random() < 0.9)

    solver, q = queens(7)
    nogoods = NoGoodSet(q)
    for value in range(7):
        nogoods.add([equal(0, value)])
    nogoods.filter(lambda nogood: nogood[0][1].value != 3)
    found = listed(solver.solutions(q, nogoods=nogoods, learn=learn, **OFTEN), q)
    assert found == [rows for rows in queens_solutions(7) if rows[0] == 3]
    options = {"nogoods": True, "learn": learn, "observers": iz_after_selection, **OFTEN}
    assert listed(solver.solutions(q, **options), q) == queens_solutions(7)


@pytest.mark.parametrize("learn", LEARNERS)
def test_max_count_holds_throughout_and_spares_those_added_by_hand(learn):
    def iz_after_selection():
        sizes.append(len(nogoods))

    sizes = []
    solver, xs = pigeons(7)
    nogoods = NoGoodSet(xs, max_count=8)
    nogoods.add([equal(i, i) for i in range(5)])
    options = {"learn": learn, "observers": iz_after_selection, **OFTEN}
    solver.solve(xs, nogoods=nogoods, fail_limit=200, **options)
    assert max(sizes) == 8
    nogoods.max_count = 1
    assert [set(nogood) for nogood in nogoods] == [{equal(i, i) for i in range(5)}]


class Destructor:
    def __init__(self, error=None):
        self.sizes, self.error = [], error

    @hookimpl
    def iz_nogood_destroy(self, nogoods):
        self.sizes.append(len(list(nogoods)))
        if self.error:
            raise self.error


def test_a_set_is_released_once_with_its_context():
    solver, q = queens(6)
    own, named = Destructor(), Destructor()
    with solver.context():
        nogoods = NoGoodSet(q, filters=own)
        for _ in range(2):
            solver.solve(q, nogoods=[nogoods, named], **OFTEN)
        assert own.sizes == named.sizes == [] and not nogoods.released
    nogoods.release()
    assert len(own.sizes) == len(named.sizes) == 1 and nogoods.released
    for use in [
        lambda: len(nogoods),
        lambda: list(nogoods),
        lambda: nogoods.add([equal(0, 0)]),
        lambda: nogoods.filter(bool),
        lambda: setattr(nogoods, "max_count", 1),
        lambda: solver.solve(q, nogoods=nogoods),
    ]:
        with pytest.raises(UsageError, match="released"):
            use()
    assert solver.solve(q)


def test_a_destructor_can_read_the_nogoods_of_the_context_that_ends():
    solver, q = queens(6)
    destructor = Destructor()
    with solver.context():
        nogoods = NoGoodSet(q, filters=destructor)
        nogoods.add([equal(0, 0)])
        with solver.context():
            nogoods.add([equal(0, 1)])
        nogoods.add([equal(0, 2)])
        del nogoods
        gc.collect()
    assert destructor.sizes == [2]


def test_a_destructor_can_read_a_set_whose_variables_are_gone():
    solver, destructor = Solver(), Destructor()
    with solver.context():
        q = queens(8, solver)[1]
        nogoods = NoGoodSet(q[:7], filters=destructor)
        nogoods.add([equal(0, 0)])
        solver.solve(q[::-1], choose="input_order", nogoods=nogoods, fail_limit=5)
        assert len(nogoods) > 1  # on q[7], which has no index yet
    assert destructor.sizes == [1]


def test_every_destructor_runs_even_if_one_raises():
    solver, q = queens(6)
    destructors = [Destructor(KeyError()), Destructor(), Destructor()]
    with pytest.raises(KeyError), solver.context():
        sets = [NoGoodSet(q, filters=destructors[2]), NoGoodSet(q, filters=destructors[:2])]
    assert [destructor.sizes for destructor in destructors] == [[0]] * 3
    assert all(nogoods.released for nogoods in sets) and solver.solve(q)


def test_the_set_of_a_search_is_destroyed_at_its_end():
    solver, xs = pigeons(5)
    destructor = Destructor()
    solver.solve(xs, nogoods=destructor, **OFTEN)
    assert len(destructor.sizes) == 1 and destructor.sizes[0] > 0


def test_misuse_is_refused():
    def iz_enter():
        nogoods.release()

    solver, q = queens(6)
    nogoods = NoGoodSet(q)
    with pytest.raises(UsageError, match="during its search"):
        solver.solve(q, nogoods=nogoods, observers=iz_enter)
    with pytest.raises(UsageError, match="another solver"):
        queens(4)[0].solve(nogoods=nogoods)
    with pytest.raises(IndexError, match="no variable has index -1"):
        nogoods.add([equal(-1, 0)])
    with pytest.raises(TypeError, match="expected a Selection"):
        nogoods.add([(0, 0)])
    assert solver.solve(q, nogoods=nogoods)
