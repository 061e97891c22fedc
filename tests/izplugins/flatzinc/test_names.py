"""The model's own names, on its variables and in `search.outputs`."""

import pytest

from izcore import Registry, Solver, StrategyError
from izplugins.flatzinc import Phase, Problem
from tests.izplugins.flatzinc.models import every_answer


def declared(count, domain="0..9"):
    return "".join(f"var {domain}: X_INTRODUCED_{i}_;" for i in range(count))


def array(name, numbers, shape, sort="int"):
    items = ", ".join(f"X_INTRODUCED_{i}_" for i in numbers)
    return (
        f"array [1..{len(numbers)}] of var {sort}: {name} :: output_array([{shape}]) = [{items}];"
    )


def names(output):
    return [names(part) for part in output] if isinstance(output, list) else output.name


def outputs_of(problem):
    seen = {}

    def iz_setup(search):
        seen.update(search.outputs)

    problem.solve(observers=iz_setup)
    return {name: names(output) for name, output in seen.items()}


def test_arrays_are_nested_and_their_items_named_by_the_index_sets(load):
    problem = load(f"""{declared(7)} var 0..1: flag :: output_var;
        {array("t", range(6), "2..3, -1..1")} {array("none", [], "1..0, 1..999999999999")}
        solve satisfy;""")
    assert outputs_of(problem) == {
        "flag": "flag",
        "t": [["t[2,-1]", "t[2,0]", "t[2,1]"], ["t[3,-1]", "t[3,0]", "t[3,1]"]],
        "none": [],
    }
    assert problem.solver.outputs["t"][1][0] is problem.outputs["t"].variables[3]


def test_a_scalars_name_comes_first_and_a_constant_is_its_value(load):
    problem = load("""var 0..9: x; var 0..9: y :: output_var;
        array [1..3] of var int: a :: output_array([1..3]) = [x, y, 7]; solve satisfy;""")
    assert outputs_of(problem) == {"y": "y", "a": ["a[1]", "y", "7"]}


def test_an_alias_lends_its_name_and_a_view_is_written_in_the_models_names(load):
    problem = load(f"""{declared(4)} {array("a", [1, 2, 3], "1..3")}
        constraint int_eq(X_INTRODUCED_0_, X_INTRODUCED_1_);
        constraint int_lin_eq([1, -1], [X_INTRODUCED_3_, X_INTRODUCED_2_], 2); solve satisfy;""")
    assert outputs_of(problem) == {"a": ["a[1]", "a[2]", "a[2]+2"]}


def test_a_boolean_that_stands_for_a_condition(load):
    problem = load(f"""var 1..3: x :: output_var; {declared(2, "bool")}
        {array("b", [0, 1], "1..2", "bool")} constraint int_le_reif(x, 1, X_INTRODUCED_0_);
        constraint int_eq_reif(x, 2, X_INTRODUCED_1_); solve satisfy;""")
    assert outputs_of(problem) == {"x": "x", "b": ["b[1]", "b[2]"]}
    found = sorted(every_answer(problem), key=lambda answer: answer["x"])
    assert found == [{"x": x, "b": [x <= 1, x == 2]} for x in (1, 2, 3)]


def test_an_array_of_very_many_dimensions_is_flat(load):
    problem = load(f"{declared(1)} {array('a', [0], ', '.join(['1..1'] * 50))} solve satisfy;")
    assert outputs_of(problem) == {"a": ["a[...]"]}


def test_no_reader_can_pass_on_a_name_of_code(idea):
    registry = Registry()
    registry.allow_unpackaged()
    solver = Solver(registry)
    phase = Phase(solver.bool_vars(2), "idea.py:last", "indomain_min")
    with pytest.raises(StrategyError, match="a model may name only installed plugins"):
        Problem(solver, {}, phases=[phase]).solve()
