"""Explorers and unpackaged strategies, on the command line."""

import json

import pytest
from click.testing import CliRunner

from izcore.description import KIND_OF_KEYWORD
from izplugins.commands.main import main
from izplugins.commands.solve import solve
from tests.izplugins.commands.test_minizinc import configuration, home, needs_minizinc
from tests.izplugins.observers.test_tree import rows_of
from tests.packages import iz

__all__ = ["home"]

FREE = "var 1..3: x :: output_var; var 1..3: y :: output_var;"
DOWNWARD = f"{FREE} solve :: int_search([x, y], input_order, indomain_max) satisfy;"
GRID = """array [0..1, 2..3] of var 1..4: t;
    constraint forall (i in 0..1) (t[i,2] < t[i,3]);
    solve :: int_search(array1d(t), input_order, indomain_min) satisfy;"""


def run(*arguments, text=None):
    return CliRunner().invoke(main, list(arguments), input=text)


def sums(text, *flags):
    result = run("solve", "-", "-a", "--json", *flags, text=text)
    *solutions, end = map(json.loads, result.stdout.splitlines())
    assert end["status"] == "ALL_SOLUTIONS"
    return [sum(solution["output"]["json"].values()) for solution in solutions]


def test_every_keyword_has_a_flag_that_minizinc_knows():
    spellings = {each.opts[0] for each in solve.params if each.name in KIND_OF_KEYWORD}
    declared = {entry[0] for entry in json.loads(configuration().read_text())["extraFlags"]}
    assert len(spellings) == len(KIND_OF_KEYWORD) and "--explore" in spellings <= declared


@pytest.mark.parametrize("flags", [[], ["-f"]])
def test_an_explorer_walks_the_annotated_tree(idea, flags):
    assert sums(DOWNWARD, "--explore", "idea.py:Widening", *flags) == [6, 5, 5, 4, 4, 4, 3, 3, 2]


def test_without_an_annotation_it_walks_the_variables_in_order(idea):
    found = sums(f"{FREE} solve satisfy;", "--explore", "idea.py:Widening")
    assert found == [2, 3, 3, 4, 4, 4, 5, 5, 6]


@pytest.mark.parametrize(
    "flags",
    [
        ["--choose", "idea.py:Downward:skip=1"],
        ["--choose", "idea.py:Downward:skip=1", "-p", "2"],
        ["--portfolio", "idea.py:Downward:skip=1 explore=idea.py:Widening"],
    ],
)
def test_a_file_with_parameters(idea, flags):
    result = run("solve", "-", *flags, text=DOWNWARD)
    assert result.stdout == "x = 2;\ny = 2;\n----------\n", result.stderr


def test_a_misspelt_name_is_bad_input(idea):
    result = run("solve", "missing.fzn", "--explore", "idea.py:Widenin")
    assert result.exit_code == 2 and "did you mean Widening" in result.stderr


def test_an_annotation_cannot_name_code_even_where_the_flags_do(idea):
    idea.with_name("planted.py").write_text("open('ran', 'w').close()")
    planted = {"id": "planted.py:Name", "args": []}
    search = {"id": "int_search", "args": [["x"], planted, planted]}
    model = {
        "variables": {"x": {"type": "int", "domain": [[1, 3]]}},
        "constraints": [],
        "output": ["x"],
        "solve": {"method": "satisfy", "ann": [search]},
    }
    result = run("solve", "-", "--explore", "idea.py:Widening", text=json.dumps(model))
    assert result.stdout == "x = 1;\n----------\n" and "stands in" in result.stderr
    model["constraints"] = [planted]
    assert run("solve", "-", "--explore", "idea.py:Widening", text=json.dumps(model)).exit_code == 2
    assert not idea.with_name("ran").exists()


@needs_minizinc
def test_a_model_takes_them_and_its_tree_has_its_own_names(idea):
    idea.with_name("grid.mzn").write_text(GRID)
    strategy = ["--choose", "idea.py:Downward", "--explore", "idea.py:Widening"]
    done = iz("solve", "grid.mzn", *strategy, "--observe", "tree", cwd=idea.parent)
    assert done.stdout.endswith("----------\n"), done.stderr
    rows = rows_of(idea.with_name("tree.html"))[0]
    assert rows[1:3] == [(1, "t[0,2] == 3"), (2, "t[1,2] == 3")]


def test_one_is_described(idea):
    assert run("plugins", "idea.py:Downward").stdout == (
        "idea.py:Downward (chooser, unpackaged)\n\n  Greatest values first.\n\n"
        "Parameters:\n  skip: int = 0\n\nHooks: iz_branch\n"
    )
    assert "(neighbourhood, unpackaged)" in run("plugins", "idea.py:KeepFirst").stdout
    assert "--kind chooser" in run("plugins", "idea.py:last").stderr
    assert "iz_choose_variable" in run("plugins", "idea.py:last", "--kind", "chooser").stdout


def test_they_are_checked(idea):
    names = ["idea.py:Downward:skip=1", "idea.py:KeepFirst"]
    result = run("plugins", "check", *names, "--examples", "3")
    assert result.stdout.splitlines() == [f"{name} passed on 5 models" for name in names]


@pytest.mark.parametrize("flags", [[], ["-p", "2"]])
def test_a_neighbourhood_of_lns(idea, flags):
    text = "var 1..3: x :: output_var; var 1..9: y :: output_var; solve maximize y;"
    result = run("solve", "-", "--choose", "lns:neighbourhood=idea.py:KeepFirst", *flags, text=text)
    assert result.stdout.endswith("y = 9;\n----------\n==========\n"), result.stderr
    assert idea.with_name("asked").exists()
