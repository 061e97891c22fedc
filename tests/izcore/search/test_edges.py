"""Keywords, hooks and contexts where they meet each other."""

import itertools

import pytest

from izcore import NoGoodSet, Op, Selection, Solver, Status, UsageError, hookimpl
from tests.models import pigeons, queens


def observer(**hooks):
    return type("Observer", (), {name: staticmethod(hookimpl(f)) for name, f in hooks.items()})()


def fail():
    raise KeyError("mine")


def test_an_incomplete_solution_neither_shows_nor_keeps_its_free_variables():
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, 2, name="v")
    solver.add(y != z)
    result = solver.minimize(x, [x], choose="input_order", complete=False, keep=True)
    assert solver.is_consistent and (x.value, y.size, z.size) == (0, 3, 3)
    with pytest.raises(UsageError, match="left free"):
        result.solution[y]
    lazy = solver.solve([x, y], choose=lambda: None, complete=False)
    assert repr(lazy.solution) == "Solution(v[0]=0, v[1]=?)"


def test_an_incomplete_search_still_branches():
    solver, xs = pigeons(3)
    with pytest.raises(UsageError, match="needs a chooser"):
        solver.solve(xs, select="max_to_min", complete=False)
    assert solver.solve(xs, choose="default", complete=False).status is Status.UNSATISFIABLE


@pytest.mark.parametrize("hook", ["iz_leave", "iz_search_end", "iz_teardown"])
def test_a_search_that_raises_as_it_ends_keeps_nothing(hook):
    solver = Solver()
    x, y = solver.int_vars(2, 0, 3)
    with pytest.raises(KeyError):
        solver.solve(
            [x + y, x], choose="input_order", keep=True, observers=observer(**{hook: fail})
        )
    assert (x.size, y.size, solver.constraints) == (4, 4, [])


@pytest.mark.parametrize(
    ("hook", "bound", "status", "objective"),
    [
        ("iz_setup", 0, Status.UNKNOWN, None),
        ("iz_setup", 4, Status.OPTIMAL, 0),
        ("iz_solution", 0, Status.SATISFIED, 9),
        ("iz_found", 0, Status.UNKNOWN, None),
        ("iz_found", 3, Status.OPTIMAL, 0),
    ],
)
def test_a_plugins_bound_is_no_proof(hook, bound, status, objective):
    solver = Solver()
    x = solver.int_var(0, 9)
    bounding = observer(**{hook: lambda search: search.bound_objective(bound)})
    result = solver.minimize(x, select="max_to_min", observers=bounding)
    assert (result.status, result.objective, result.is_complete) == (status, objective, True)


def blocked(values):
    return [(i, Selection(Op.EQ, value)) for i, value in enumerate(values)]


@pytest.mark.parametrize("is_inside", [False, True])
@pytest.mark.parametrize("when", ["between solutions", "iz_setup", "with an expression"])
def test_a_nogood_added_in_a_search_belongs_to_the_callers_context(when, is_inside):
    solver = Solver()
    xs = solver.bool_vars(2)
    nogoods = NoGoodSet(xs)

    def rows():
        return sorted(s[xs] for s in solver.solutions(xs, choose="input_order", nogoods=nogoods))

    label = solver.save_context() if is_inside else None
    add = lambda: nogoods.add(blocked([1, 0]))  # noqa: E731
    if when == "between solutions":
        for solution in solver.solutions(xs):
            if solution[xs] == [1, 0]:
                add()
    elif when == "iz_setup":
        solver.solve(xs, nogoods=nogoods, observers=observer(iz_setup=add))
    else:
        solver.minimize(xs[0] + xs[1], nogoods=nogoods, observers=observer(iz_solution=add))
    assert rows() == [[0, 0], [0, 1], [1, 1]]
    if is_inside:
        solver.restore_context(label)
        assert len(rows()) == 4


def test_nogoods_that_rest_on_the_objectives_definition_go_with_it():
    solver, q = queens(6)
    divisor = solver.int_var(0, 1)
    solver.add((divisor == 0) | (q[0] == q[5] + 2))  # no solution has a divisor of 1
    nogoods = NoGoodSet([divisor, *q])
    options = {"choose": "input_order", "nogoods": nogoods, "restart": "luby:scale=1"}
    result = solver.minimize(q[0] // divisor, q, **options)
    assert result.status is Status.UNSATISFIABLE and result.stats.restarts
    assert len(list(solver.solutions(q, **options))) == 4


def test_a_destructor_meets_no_nogood_of_the_closed_context():
    solver = Solver()
    xs = solver.bool_vars(3)
    lasting = NoGoodSet(xs)
    counts = []

    def destroy():
        counts.append(len(list(solver.solutions(xs, choose="input_order", nogoods=lasting))))

    with solver.context():
        lasting.add(blocked([0]))
        NoGoodSet(xs, filters=observer(iz_nogood_destroy=destroy))
    assert counts == [8]


def test_reading_a_set_in_a_context_leaves_it_no_dead_variable():
    solver, q = queens(8)
    nogoods = NoGoodSet(q[:1])
    solver.solve(q, choose="input_order", nogoods=nogoods, restart="luby:scale=1")
    with solver.context():
        solver.int_var(0, 5)
        assert any(index > 0 for nogood in nogoods for index, _ in nogood)
    assert set(nogoods.variables.sizes) == {8}


@pytest.mark.parametrize("workers", [1, 2])
def test_an_iterator_does_not_start_after_its_context(workers):
    solver = Solver()
    x = solver.int_var(0, 3)
    with solver.context():
        inner = solver.save_context()
        solver.add(x > 1)
        early, late = (solver.solutions(workers=workers) for _ in range(2))
        solver.forget_context(inner)
        assert sorted(solution[x] for solution in early) == [2, 3]
    with pytest.raises(UsageError, match="has been restored"):
        next(late)
    with pytest.raises(UsageError, match="cannot keep"):
        solver.solutions(keep=True)


def test_the_fail_limit_is_exact_under_learning():
    solver, xs = pigeons(9)
    for limit in range(1, 200):
        assert solver.solve(xs, choose="vsids", learn="uip", fail_limit=limit).stats.fails == limit


@pytest.mark.parametrize("pair", [("iz_enter", "iz_leave"), ("iz_search_start", "iz_search_end")])
def test_hooks_stay_paired_when_another_plugins_hook_raises(pair):
    for raising in pair:
        heard = []
        hooks = {pair[0]: lambda: heard.append(1), pair[1]: lambda: heard.append(-1)}  # noqa: B023
        solver, q = queens(5)
        with pytest.raises(KeyError):
            solver.solve(q, observers=[observer(**{raising: fail}), observer(**hooks)])
        assert heard and sum(heard) == 0 <= min(itertools.accumulate(heard))


def test_several_mappings_of_selectors_all_count():
    solver = Solver()
    x, y = solver.int_vars(2, 0, 3)
    result = solver.solve(select=[{x: "max_to_min"}, {x: "min_to_max", y: "max_to_min"}])
    assert result.solution[x, y] == [3, 3]
