"""Search annotations, and the ways of setting them aside."""

from itertools import pairwise

import pytest

from izcore import InputError, Status
from tests.izplugins.flatzinc.models import every_answer

FREE = "var 1..3: x :: output_var; var 1..2: y :: output_var; var bool: hidden;"
DOWNWARD = "int_search([x, y], input_order, indomain_max, complete)"


def pairs(problem, **options):
    return [(answer["x"], answer["y"]) for answer in every_answer(problem, **options)]


def test_phases_are_searched_in_order(load):
    problem = load(f"""{FREE} solve :: seq_search([
        int_search([y, 7], input_order, indomain_max, complete),
        seq_search([int_search([x], first_fail, indomain_median, complete)])]) satisfy;""")
    assert pairs(problem) == [(2, 2), (1, 2), (3, 2), (2, 1), (1, 1), (3, 1)]


def test_a_named_strategy_replaces_the_annotation(load):
    problem = load(f"{FREE} solve :: {DOWNWARD} satisfy;")
    assert pairs(problem)[:2] == [(3, 2), (3, 1)]
    assert pairs(problem, choose="first_fail")[:2] == [(1, 1), (2, 1)]
    assert pairs(problem, select="indomain_min")[:2] == [(1, 1), (1, 2)]


@pytest.mark.parametrize("options", [{}, {"free": True}, {"choose": "random"}])
@pytest.mark.parametrize("annotation", ["", ":: bool_search([hidden], input_order, indomain)"])
def test_each_distinct_output_comes_once(annotation, options, load):
    problem = load(f"{FREE} solve {annotation} satisfy;")
    assert sorted(pairs(problem, **options)) == [(x, y) for x in (1, 2, 3) for y in (1, 2)]


def test_a_named_chooser_sees_the_variables_that_are_not_shown(load):
    problem = load(f"{FREE} var 1..9: made :: var_is_introduced; solve satisfy;")
    variables, _ = problem.plan(choose="first_fail")
    assert [variable.name for variable in variables] == ["x", "y", "hidden"]


@pytest.mark.parametrize("options", [{}, {"free": True}, {"choose": "first_fail"}])
def test_warm_start(options, load):
    problem = load(f"""{FREE} solve :: seq_search([
        warm_start_array([warm_start([x, 4], [2, 4]), warm_start([y], [1])]),
        {DOWNWARD}]) satisfy;""")
    assert problem.values(problem.solve(**options).solution) == {"x": 2, "y": 1}


@pytest.mark.parametrize(
    ("annotation", "strategy"),
    [
        ("restart_luby(2)", "luby:scale=2"),
        ("restart_linear(2)", "linear:scale=2"),
        ("restart_constant(2)", "constant:scale=2"),
        ("restart_geometric(1.5, 2)", "geometric:base=1.5,scale=2"),
        ("restart_none", None),
    ],
)
def test_restarts(annotation, strategy, load):
    problem = load(f"""array [1..4] of var 1..3: p;
        constraint iz_all_different(p, "value");
        solve :: int_search(p, input_order, indomain_min) :: {annotation} satisfy;""")
    result = problem.solve()
    assert problem.restart == strategy
    assert result.status is Status.UNSATISFIABLE
    assert (result.stats.restarts > 0) == (strategy is not None)


def test_an_unknown_strategy_has_a_stand_in(load):
    problem = load(f"{FREE} solve :: int_search([x, y], wisest, indomain_max) satisfy;")
    assert "there is no chooser wisest: first_fail stands in" in problem.warnings[0]
    assert pairs(problem)[:2] == [(3, 2), (2, 2)]


def test_improving_solutions_are_heard_up_to_the_limit(load):
    problem = load("var 1..9: x; solve :: int_search([x], input_order, indomain_min) maximize x;")
    heard = []
    result = problem.solve(solution_limit=3, on_solution=lambda s: heard.append(s.objective))
    assert (heard, result.status) == ([1, 2, 3], Status.SATISFIED)


def test_a_constant_objective(load):
    result = load(f"{FREE} solve minimize 4;").solve()
    assert (result.status, result.objective) == (Status.OPTIMAL, 4)


def relaxing(annotations):
    """Any one of six bits may be set to improve on a solution: o counts them."""
    bits = ", ".join(f"b{i}" for i in range(6))
    return f"""{"".join(f"var 0..1: b{i};" for i in range(6))} var 0..6: o;
        array [1..6] of var int: b :: output_array([1..6]) = [{bits}];
        constraint int_lin_eq([1, 1, 1, 1, 1, 1, -1], [{bits}, o], 0);
        solve :: {annotations} maximize o;"""


def improvements(problem, **options):
    found = []
    result = problem.solve(on_solution=lambda s: found.append(problem.values(s)["b"]), **options)
    assert (result.status, result.objective, problem.warnings) == (Status.OPTIMAL, 6, [])
    return found


UPWARD = "int_search(b, input_order, indomain_min)"


@pytest.mark.parametrize("seed", range(5))
def test_relax_and_reconstruct_keeps_the_variables_that_it_names(seed, load):
    problem = load(relaxing(f"{UPWARD} :: relax_and_reconstruct([b3, b4, b5], 100)"))
    found = improvements(problem, seed=seed)
    assert found[:4] == [[0] * (3 - k) + [1] * k + [0] * 3 for k in range(4)]
    assert improvements(problem, choose="input_order")[1] == [0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize("options", [{}, {"free": True}, {"learn": "uip"}, {"workers": 2}])
@pytest.mark.parametrize("others", ["restart_none", f"{UPWARD} :: restart_luby(1)"])
def test_relax_and_reconstruct_still_proves_the_optimum(others, options, load):
    problem = load(relaxing(f"{others} :: relax_and_reconstruct(b, 70)"))
    assert improvements(problem, **options)[-1] == [1] * 6


def test_relax_and_reconstruct_from_a_given_solution(load):
    problem = load(relaxing(f"{UPWARD} :: relax_and_reconstruct(b, 50, [1, 0, 1, 0, 0, 0])"))
    assert improvements(problem)[0] == [1, 0, 1, 0, 0, 0]


@pytest.mark.parametrize("arguments", ["b, 101", "b", "3, 50", "b, 50, [1]"])
def test_relax_and_reconstruct_with_wrong_arguments(arguments, load):
    with pytest.raises(InputError, match="the annotation"):
        load(relaxing(f"relax_and_reconstruct({arguments})"))


@pytest.mark.parametrize("start", ["", ", [0, 0, 0, 0, 0, 0]"])
def test_relax_and_reconstruct_keeps_the_best_values_and_not_the_first(start, load):
    found = improvements(load(relaxing(f"{UPWARD} :: relax_and_reconstruct(b, 100{start})")))
    assert len(found) == 7
    for before, after in pairwise(found):
        assert sum(old != new for old, new in zip(before, after, strict=True)) == 1


@pytest.mark.parametrize(("factor", "goal"), [(2, "maximize"), (-1, "minimize")])
def test_an_objective_that_is_a_view_of_an_output_does_not_creep(load, factor, goal):
    problem = load(f"""var 1..2: z; var 0..1000: y :: output_var; var int: o;
        constraint int_lin_eq([{factor}, -1], [y, o], -1);
        solve :: int_search([z], input_order, indomain_max, complete) {goal} o;""")
    result = problem.solve()
    assert (result.objective, result.stats.solutions) == (1000 * factor + 1, 1)


@pytest.mark.parametrize("free", [False, True])
def test_an_explorer_gets_one_tree(load, free):
    def iz_explore():
        return True

    extras = ":: restart_luby(1) :: relax_and_reconstruct([x, y], 50)"
    _, options = load(f"{FREE} solve :: {DOWNWARD} {extras} minimize y;").plan(
        free=free, explore=iz_explore
    )
    assert set(options) == {"choose", "explore"} and "indomain_max" in repr(options["choose"])
    _, options = load(f"{FREE} solve satisfy;").plan(free=free, explore=iz_explore)
    assert options == {"explore": iz_explore}
