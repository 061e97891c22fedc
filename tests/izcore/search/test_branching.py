"""iz_branch, against brute force, under every way of searching."""

import itertools

import pytest

from izcore import Branching, NoGoodSet, Op, PluginError, Selection, Solver, Status, hookimpl
from izcore.testing import SolutionAudit
from izplugins.choosers.alternate import Alternate
from izplugins.choosers.phases import Phases
from izplugins.constraints import all_different
from tests.izcore.search.branchers import BRANCHERS, SETTINGS, free_of
from tests.izcore.search.models import Recorder, listed, random_model, random_solutions
from tests.models import domains, queens

SEEDS = range(12)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", BRANCHERS)
def test_every_solution_is_found_once(name, setting):
    for seed in SEEDS:
        solver, xs = random_model(seed)
        before = domains(xs), len(solver.constraints)
        for count in (5, 2):
            options = {"choose": BRANCHERS[name](xs), "seed": seed, **SETTINGS[setting]}
            solutions = solver.solutions(xs[:count], check=True, **options)
            expected = sorted({values[:count] for values in random_solutions(seed)})
            assert listed(solutions, xs[:count]) == expected
            assert solutions.result.is_complete
        assert (domains(xs), len(solver.constraints)) == before


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", BRANCHERS)
def test_the_optimum_is_proved(name, setting):
    for seed in SEEDS:
        solver, xs = random_model(seed)
        known = random_solutions(seed)
        audit = SolutionAudit([dict(zip(xs, values, strict=True)) for values in known])
        options = {"choose": BRANCHERS[name](xs), "observers": audit, **SETTINGS[setting]}
        result = solver.maximize(xs[0] * xs[1] + xs[2] - xs[4], xs, seed=seed, **options)
        assert result.objective == max((v[0] * v[1] + v[2] - v[4] for v in known), default=None)
        assert result.status is (Status.OPTIMAL if known else Status.UNSATISFIABLE)


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("name", BRANCHERS)
def test_a_nogood_set_keeps_only_what_is_true_of_the_model(name, learn):
    for seed in SEEDS:
        solver, xs = random_model(seed)
        nogoods = NoGoodSet(xs)
        options = {"restart": "luby:scale=1", "nogoods": nogoods, "learn": learn}
        solver.solve(xs, choose=BRANCHERS[name](xs), **options)
        found = solver.solutions(xs, choose="input_order", nogoods=nogoods)
        assert listed(found, xs) == random_solutions(seed)


@pytest.mark.parametrize("learn", [None, "uip"])
def test_a_condition_comes_before_its_negation(learn):
    solver = Solver()
    a, b = solver.int_vars(2, 0, 4)

    def iz_branch(search):
        return b + 3 <= a if not search.nodes else None

    found = [s[a, b] for s in solver.solutions(choose=iz_branch, learn=learn)]
    assert found[:3] == [[3, 0], [4, 0], [4, 1]]
    assert sorted(found) == [list(pair) for pair in itertools.product(range(5), repeat=2)]


@pytest.mark.parametrize("learn", [None, "uip"])
def test_without_the_plugins_word_nothing_is_proved(learn):
    solver = Solver()
    x = solver.int_var(0, 5)

    def only(values, exhaustive):
        def iz_branch():
            return None if x.is_fixed else Branching([x == v for v in values], exhaustive)

        return {"choose": iz_branch, "learn": learn}

    assert solver.minimize(x, **only([4, 2], False)).status is Status.SATISFIED
    assert solver.minimize(x, **only([4, 2], False)).objective == 2
    assert solver.minimize(x, **only([4, 0], True)).status is Status.OPTIMAL
    assert solver.solve(**only([], False)).status is Status.UNKNOWN
    assert solver.solve(**only([], False)).stats.fails == 1
    assert solver.solve(**only([], True)).status is Status.UNSATISFIABLE


@pytest.mark.parametrize("learn", [None, "uip"])
def test_a_generator_is_resumed_at_its_node_and_closed(learn):
    solver, log = Solver(), []
    x = solver.int_var(0, 3)

    def alternatives():
        try:
            for value in range(4):
                log.append(x.size)
                yield x == value
        finally:
            log.append("closed")

    def iz_branch():
        return None if x.is_fixed else Branching(alternatives(), exhaustive=True)

    def iz_found():
        return x.value == 2

    assert solver.solve(choose=iz_branch, observers=iz_found, learn=learn).solution[x] == 2
    assert log == [4, 4, 4, "closed"]


@pytest.mark.parametrize("learn", [None, "uip"])
def test_observers_hear_of_every_decision(learn):
    solver, heard = Solver(), []
    a, b, hidden = (solver.int_var(0, 1, name) for name in ("a", "b", "hidden"))
    script = [a == 1, hidden == 1, Branching([[a < b], [], b == 1], True)]

    class Listener(Recorder):
        @hookimpl
        def iz_branch(self):
            return script.pop(0) if script else None

        @hookimpl
        def iz_enter_alternative(self, rank, conditions):
            heard.append((rank, list(map(repr, conditions))))

        @hookimpl
        def iz_leave_alternative(self, rank):
            heard.append(rank)

    listener = Listener()
    assert solver.solve([a, b], choose=listener, learn=learn).solution[a, b, hidden] == [1, 0, 1]
    assert listener.of("before") == [(0, 0, Op.EQ, 1), (1, 1, Op.EQ, 0)]
    assert heard == [(0, ["(hidden == 1)"]), (0, ["(a < b)"]), 0, (1, []), 1, 0]


def test_a_whole_constraint_can_be_an_alternative_and_is_not_kept():
    solver = Solver()
    xs = solver.int_vars(3, 0, 2)

    def iz_branch(search):
        return None if search.nodes else Branching([all_different(xs)])

    assert solver.solve(choose=iz_branch, keep=True).solution[xs] == [0, 1, 2]
    assert [x.value for x in xs] == [0, 1, 2] and not solver.constraints


@pytest.mark.parametrize("nest", [Phases, Alternate])
def test_a_brancher_works_inside_another_strategy(nest):
    def iz_branch(variables):
        return next((x == x.max for x in free_of(variables)), None)

    solver = Solver()
    xs = solver.int_vars(3, 0, 2)
    inner = Phases([(2, iz_branch, None)]) if nest is Phases else nest([(iz_branch, None, 1, 1)])
    assert solver.solve(choose=inner).solution[xs] == [2, 2, 0 if nest is Phases else 2]


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda x: 0, "returned 0: expected one condition"),
        (lambda x: True, "returned True: expected one condition"),
        (lambda x: [x == 1], "expected one condition"),
        (lambda x: x, "expected a condition or a 0/1 variable"),
        (lambda x: Branching([3]), "in an alternative of a Branching"),
        (lambda x: Branching([[]], True), "narrow no domain"),
    ],
)
def test_a_result_that_is_no_decision_is_refused(result, message):
    solver, q = queens(5)

    def iz_branch():
        return result(q[0])

    with pytest.raises(PluginError, match=message):
        solver.solve(choose=iz_branch)
    assert len(list(solver.solutions(q))) == 10


def test_a_chooser_that_returns_a_condition_is_told_the_hooks_name():
    solver, q = queens(5)
    with pytest.raises(PluginError, match="iz_branch"):
        solver.solve(choose=lambda variables: variables[0] == 1)
    with pytest.raises(TypeError, match="list of alternatives"):
        Branching(q[0] == 1)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("hook", ["iz_value_next", "iz_search_end"])
def test_a_restart_as_the_tree_runs_out_happens_and_is_judged_alone(hook, setting):
    class Widening:
        """Run 0 tries only each least value."""

        @hookimpl
        def iz_value_init(self, variable, search):
            return [Selection(Op.EQ, v) for v in variable][: None if search.restarts else 1][::-1]

        @hookimpl
        def iz_value_next(self, state, search):
            if not state and not search.restarts and hook == "iz_value_next":
                search.restart()
            return state.pop() if state else None

        @hookimpl
        def iz_search_end(self, search):
            if hook == "iz_search_end":
                search.restart()

    for seed in SEEDS:
        solver, xs = random_model(seed)
        solutions = solver.solutions(xs, select=Widening, **SETTINGS[setting])
        assert listed(solutions, xs) == random_solutions(seed)
        assert solutions.result.is_complete
