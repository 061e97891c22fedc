"""set_times and precedences, against brute force."""

import itertools
import random

import pytest

from izcore import NoGoodSet, Op, Selection, Solver, Status, StrategyError, hookimpl
from izplugins.choosers.set_times import SetTimes
from izplugins.constraints import cumulative, diffn, disjunctive, maximum, task_orders
from tests.izcore.search.branchers import SETTINGS, Precedences
from tests.izcore.search.models import listed
from tests.schedules import FT06, FT06_OPTIMUM, job_shop, optimum_of, project, solutions_of

TRAPS = [231, 286, 555, 781, 863, 934, 1079, 1297]  # irregular ones in which postponing loses
SEEDS = [*range(30), *TRAPS]
BRANCHERS = ["set_times", "set_times:dominance=off", "precedences"]


def assert_proved(result, optimum):
    assert result.objective == optimum
    assert result.status is (Status.UNSATISFIABLE if optimum is None else Status.OPTIMAL)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("is_regular", [True, False])
@pytest.mark.parametrize("choose", BRANCHERS)
def test_the_optimum_is_proved(choose, is_regular, setting):
    for seed in SEEDS:
        solver, _, cost = project(seed, is_regular).model()
        options = {"choose": choose, "check": True, **SETTINGS[setting]}
        optimum = optimum_of(seed, is_regular)
        assert_proved(solver.minimize(cost, **options), optimum)
        if optimum is not None:
            solver.add(cost <= optimum)
            assert solver.solve(**options).status is Status.SATISFIED
            solver.add(cost < optimum)
            assert solver.solve(**options).status is Status.UNSATISFIABLE


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("choose", ["set_times", "set_times:dominance=trust", "precedences"])
def test_every_solution_is_found_once(choose, setting):
    for seed in range(6):
        solver, starts, _ = project(seed, seed % 2 == 0).model()
        found = solver.solutions(starts, choose=choose, **SETTINGS[setting])
        assert listed(found, starts) == solutions_of(seed, seed % 2 == 0)
        assert found.result.is_complete


def test_the_check_allows_regular_problems_and_is_needed_for_the_others():
    postponing = misled = 0
    for seed in SEEDS:
        solver, _, cost = project(seed, True).model()
        brancher = SetTimes()
        solver.minimize(cost, choose=brancher)
        postponing += brancher.postpones
        solver, _, cost = project(seed, False).model()
        trusting = solver.minimize(cost, choose="set_times:dominance=trust")
        misled += trusting.objective != optimum_of(seed, False)
    assert postponing >= 30 and misled == len(TRAPS)


def test_a_guess_that_gave_up_a_node_proves_nothing():
    for seed in SEEDS:
        solver, _, cost = project(seed, False).model()
        result = solver.minimize(cost, choose="set_times:dominance=guess")
        if result.status in (Status.OPTIMAL, Status.UNSATISFIABLE):
            assert result.objective == optimum_of(seed, False)


def two_tasks():
    solver = Solver()
    a, b = solver.int_vars(2, 0, 9)
    solver.add(disjunctive([a, b], [2, 3]))
    return solver, a, b


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_plugin_that_rejects_solutions_ends_the_postponing(setting):
    for seed in SEEDS:
        problem = project(seed, True)
        solver, starts, cost = problem.model()

        def iz_found(starts=starts):
            return sum(x.value for x in starts) % 4 == 3

        costs = [problem.cost(s, max) for s in solutions_of(seed, True) if sum(s) % 4 == 3]
        result = solver.minimize(cost, choose="set_times", observers=iz_found, **SETTINGS[setting])
        assert_proved(result, min(costs, default=None))


def test_a_given_nogood_is_a_constraint_too():
    solver, a, b = two_tasks()
    nogoods = NoGoodSet([a, b])
    nogoods.add([(0, Selection(Op.LE, 3)), (1, Selection(Op.LE, 3))])
    assert_proved(solver.minimize(a + b, choose="set_times", nogoods=nogoods), 4)


@pytest.mark.parametrize(("values", "optimum"), [(range(8, 20), 8), ([3, 4, 7, 9], 7)])
def test_a_makespan_that_is_not_free_to_fall(values, optimum):
    solver, a, b = two_tasks()
    makespan = solver.int_var(values=values)
    solver.add(makespan == maximum([a + 2, b + 3]))
    assert_proved(solver.minimize(makespan, choose="set_times"), optimum)


@pytest.mark.parametrize("way", ["fixed", "linked", "objective"])
def test_a_model_that_uses_the_order_variables(way):
    solver, a, b = two_tasks()
    (order,) = task_orders(solver)
    cost = a + b
    if way == "fixed":
        solver.add(order.after)
    elif way == "linked":
        flag = solver.bool_var()
        solver.add(flag | order.after)
        cost += 9 * flag
    else:
        cost = order.before.variable
    brancher = SetTimes()
    assert_proved(solver.minimize(cost, choose=brancher), 0 if way == "objective" else 3)
    assert not brancher.postpones


def test_ends_and_tasks_without_a_resource_are_understood():
    solver, a, b = two_tasks()
    end, wait, makespan = solver.int_vars(3, 0, 20)
    solver.add([end == a + 2, end <= b, wait + 4 <= a, b + 3 <= makespan])
    brancher = SetTimes()
    assert_proved(solver.maximize(-makespan, choose=brancher), -9)
    assert brancher.postpones


def test_without_resources_the_tasks_are_the_variables():
    solver = Solver()
    a, b = solver.int_vars(2, 0, 9)
    solver.add(a + 4 <= b)
    assert solver.solve(choose="set_times", select="max_to_min").solution[a, b] == [0, 4]


@pytest.mark.parametrize("setting", SETTINGS)
def test_postponing_is_sound_below_another_branchers_decisions(setting):
    for seed in SEEDS:
        solver, starts, cost = project(seed, True).model()
        choose = [Precedences(starts), "set_times"]
        result = solver.minimize(cost, choose=choose, seed=seed, **SETTINGS[setting])
        assert_proved(result, optimum_of(seed, True))


class BreadthFirst:
    @hookimpl
    def iz_search_start(self):
        self.waiting = []

    @hookimpl
    def iz_explore(self, node):
        if node.rank:
            self.waiting.append(node)
        return not node.rank

    @hookimpl
    def iz_resume(self):
        return self.waiting.pop(0) if self.waiting else None


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("choose", BRANCHERS)
def test_a_node_can_be_resumed(choose, learn):
    for seed in SEEDS:
        solver, _, cost = project(seed, True).model()
        result = solver.minimize(cost, choose=choose, explore=BreadthFirst, learn=learn)
        assert_proved(result, optimum_of(seed, True))


@pytest.mark.parametrize("choose", BRANCHERS)
def test_a_published_optimum(choose):
    solver, _, makespan = job_shop(FT06)
    assert_proved(solver.minimize(makespan, choose=choose), FT06_OPTIMUM)


def test_postponing_does_not_try_every_start():
    solver = Solver()
    starts = solver.int_vars(4, 0, 200)
    solver.add(disjunctive(starts, [10, 20, 30, 40]))
    postponing, trying = (solver.minimize(sum(starts), choose=each) for each in BRANCHERS[:2])
    assert_proved(postponing, 10 + 30 + 60)
    assert 5 * postponing.stats.nodes < trying.stats.nodes


def test_a_node_that_is_given_up_counts_towards_the_limit():
    solver = Solver()
    starts = solver.int_vars(14, 0, 500)
    solver.add(cumulative(starts, range(1, 15), [2, 3] * 7, 6))
    result = solver.minimize(sum(starts), choose="set_times", fail_limit=50)
    assert result.status is Status.SATISFIED and result.stats.nodes < 500


def test_the_pair_with_least_slack_is_ordered_first_the_roomier_way():
    solver = Solver()
    a, b, c = solver.int_var(0, 30), solver.int_var(2, 6), solver.int_var(0, 5)
    solver.add(disjunctive([a, b, c], [1, 2, 2]))
    seen = []

    def iz_branch(search):
        seen.append((a.size, b.min, c.max))

    solver.solve(choose=[iz_branch, "precedences"])
    assert seen[:2] == [(31, 2, 5), (31, 2, 4)]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("choose", ["set_times", "precedences"])
@pytest.mark.parametrize("padding", [0, 100])
def test_optional_tasks_of_variable_length(padding, choose, setting):
    """With padding, the constraint has no order variables."""
    for strict in (False, True):
        solver = Solver()
        starts, duration, present = (
            solver.int_vars(3, 0, 3),
            solver.int_var(0, 2),
            solver.bool_var(),
        )
        every = [*starts, *range(10, 10 + padding)], [duration, 2, 1] + [1] * padding
        solver.add(disjunctive(*every, present=[1, 1, present] + [1] * padding, strict=strict))
        expected = [
            (*s, d, p)
            for *s, d, p in itertools.product(*[range(4)] * 3, range(3), range(2))
            if all(
                x + m <= y or y + n <= x or not (strict or m)
                for (x, m), (y, n) in itertools.combinations(
                    [(s[0], d), (s[1], 2), (s[2], 1)][: 2 + p], 2
                )
            )
        ]
        xs = [present, duration, *starts]
        found = solver.solutions(xs, choose=choose, **SETTINGS[setting])
        assert listed(found, [*starts, duration, present]) == expected


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("padding", [0, 50])
def test_rectangles_are_placed(padding, setting):
    for seed in range(4):
        rng = random.Random(seed)
        widths, heights = ([rng.randint(1, 2) for _ in range(3)] for _ in range(2))
        solver = Solver()
        xs, ys = solver.int_vars(3, 0, 2), solver.int_vars(3, 0, 1)
        far, ones = list(range(10, 10 + padding)), [1] * padding
        solver.add(diffn(xs + far, ys + far, widths + ones, heights + ones))
        expected = [
            v
            for v in itertools.product(*[range(3)] * 3, *[range(2)] * 3)
            if all(
                not (-widths[i] < v[i] - v[j] < widths[j])
                or not (-heights[i] < v[3 + i] - v[3 + j] < heights[j])
                for i, j in itertools.combinations(range(3), 2)
            )
        ]
        options = {"choose": "precedences", **SETTINGS[setting]}
        assert listed(solver.solutions(xs + ys, **options), xs + ys) == expected
        assert_proved(
            solver.minimize(sum(xs + ys), **options), min(map(sum, expected), default=None)
        )


def test_an_unknown_dominance_is_refused():
    with pytest.raises(StrategyError, match="check, trust, guess or off"):
        Solver().solve(choose="set_times:dominance=yes")
