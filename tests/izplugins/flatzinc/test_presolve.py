"""Presolving removes what it should, and keeps the solutions in the awkward cases."""

import pytest

from izcore import Status
from tests.izplugins.flatzinc.models import every_answer


def test_equations_leave_one_variable_within_every_domain(load):
    problem = load("""
        var 0..100: x :: output_var; var {3, 7, 9, 11}: y :: output_var; var -4..9: z :: output_var;
        constraint int_lin_eq([2, -1], [x, y], -1);
        constraint int_plus(z, x, 0);
        solve satisfy;""")
    assert len(problem.solver.variables) == 1
    assert every_answer(problem, choose="input_order") == [
        {"x": x, "y": 2 * x + 1, "z": -x} for x in (1, 3, 4)
    ]


@pytest.mark.parametrize("suffix", ["reif", "imp"])
def test_comparisons_with_constants_need_no_variables(suffix, load):
    problem = load(f"""
        var 1..5: x :: output_var; var bool: a; var bool: b;
        constraint int_le_{suffix}(x, 2, a); constraint int_lin_le_{suffix}([-1], [x], -5, b);
        constraint bool_clause([a, b], []);
        solve satisfy;""")
    assert [constraint.name for constraint in problem.solver.constraints] == ["clause"]
    assert len(problem.solver.variables) == 1
    assert sorted(answer["x"] for answer in every_answer(problem)) == [1, 2, 5]


@pytest.mark.parametrize(
    "use", ["bool_clause([], [b])", "bool_not(b, true)", "int_ge_imp(x, 9, b)", "bool_lt(b, true)"]
)
def test_an_implication_stays_one_if_its_condition_may_be_wanted_false(use, load):
    problem = load(f"""var 1..3: x :: output_var; var bool: b;
        constraint int_le_imp(x, 2, b); constraint {use}; solve satisfy;""")
    assert sorted(answer["x"] for answer in every_answer(problem)) == [1, 2, 3]


def test_conditions_about_each_other(load):
    problem = load("""
        var bool: a :: output_var; var bool: b :: output_var; var 0..1: i; var 0..1: j;
        constraint bool2int(a, i); constraint bool2int(b, j);
        constraint int_eq_reif(i, 0, b); constraint int_eq_reif(j, 0, a);
        solve satisfy;""")
    assert sorted(tuple(answer.values()) for answer in every_answer(problem)) == [(0, 1), (1, 0)]


@pytest.mark.parametrize(("total", "status"), [(0, Status.SATISFIED), (1, Status.UNSATISFIABLE)])
def test_a_long_cycle_of_equations(total, status, load):
    size = 20_000
    lines = [f"var 0..{size}: x{i};" for i in range(size)]
    lines += [f"constraint int_plus(x{i - 1}, 1, x{i});" for i in range(size - 1, 0, -1)]
    lines.append(f"constraint int_plus(x0, {size - 1 + total}, x{size - 1}); solve satisfy;")
    problem = load("\n".join(lines))
    assert len(problem.solver.variables) == 1
    assert problem.solve().status is status


def test_unbounded_variables_scaled_again_and_again_do_not_wrap(load):
    lines = [f"var int: x{i} :: output_var;" for i in range(5)]
    lines += [f"constraint int_lin_eq([10000, -1], [x{i}, x{i + 1}], -7);" for i in range(4)]
    problem = load(
        "\n".join(lines) + "solve :: int_search([x0], input_order, indomain_max) maximize x4;"
    )
    values = list(problem.values(problem.solve(check=True).solution).values())
    assert values[0] == 230  # the most for which x4 is within 2**61
    assert values[1:] == [10000 * value + 7 for value in values[:-1]]


@pytest.mark.parametrize(("goal", "value"), [("minimize", -(2**61)), ("maximize", 2**61)])
def test_the_range_of_an_unbounded_variable(goal, value, load):
    problem = load(f"var int: x; solve :: int_search([], input_order, indomain) {goal} x;")
    assert problem.solve().objective == value


def test_values_at_the_limit(load):
    problem = load(f"""var {2**62 - 2}..{2**62}: x :: output_var;
        var {-(2**62)}..0: y :: output_var;
        constraint int_plus(x, y, 1); constraint int_le_reif(x, {2**62 - 1}, true);
        solve satisfy;""")
    assert every_answer(problem, choose="input_order") == [
        {"x": x, "y": 1 - x} for x in (2**62 - 2, 2**62 - 1)
    ]


@pytest.mark.parametrize(
    "items",
    [
        "var 1..0: x :: output_var;",
        "var {}: x :: output_var;",
        "var 1..3: x :: output_var = 4;",
        "var 1..3: x; var 5..6: y = x;",
        "array [1..1] of var 1..3: xs = [4];",
        "var 1..3: x; array [1..1] of var {0, 4}: xs = [x];",
        "var int: x; constraint int_lin_eq([2], [x], 1);",
        "constraint bool_eq(true, false);",
    ],
)
def test_contradictions_in_declarations(items, load):
    assert load(f"{items} solve satisfy;").solve().status is Status.UNSATISFIABLE
