"""Comparing explorers, and strategies that no package holds."""

from pathlib import Path

import pytest

from izcore import InputError, PluginError
from izplugins.experiments import compare, read_results
from izplugins.experiments._config import read_config
from tests.ideas import write_idea

CLIMB = "var 1..5: x :: output_var; solve :: int_search([x], input_order, indomain_min) maximize x;"


@pytest.fixture
def climb(idea):
    idea.with_name("climb.fzn").write_text(CLIMB)
    return "climb.fzn"


def steps(run):
    return [objective for _, objective in run.objectives]


def test_they_run_and_an_edit_repeats_only_their_runs(idea, climb):
    strategies = ["annotated", "idea.py:Downward:skip=1 explore=idea.py:Widening"]
    before = compare([climb], strategies, results="results.jsonl").runs
    assert [(run.status, run.check) for run in before] == [("optimal", "passed")] * 2
    assert list(map(steps, before)) == [[1, 2, 3, 4, 5], [4, 5]]
    assert compare([climb], strategies, results="results.jsonl").runs == before
    idea.write_text(idea.read_text().replace("reversed(free[0])", "free[0]"))
    after = compare([climb], strategies, results="results.jsonl").runs
    assert after[0] == before[0] and steps(after[1])[0] == 2
    assert len({run.strategy for run in read_results("results.jsonl").runs}) == 3


def test_a_mistake_stops_the_comparison(climb):
    with pytest.raises(PluginError, match="did you mean Widening"):
        compare([climb], ["explore=idea.py:Widenin"])
    with pytest.raises(InputError, match="ideas.py"):
        compare([climb], ["lns:neighbourhood=ideas.py:KeepFirst"])


def test_paths_in_a_toml_file_start_at_its_folder(climb):
    write_idea("lab").rename("lab/own.py")
    Path("lab/plan.toml").write_text("""instances = ["../climb.fzn"]
        [strategies]
        wide = { explore = "own.py:Widening" }
        near = "lns:fails=9,neighbourhood=own.py:KeepFirst observers=trace:path=a.py"
    """)
    config = read_config("lab/plan.toml")
    assert config["strategies"].pop("near") == {
        "choose": ["lns:fails=9,neighbourhood=lab/own.py:KeepFirst"],
        "observers": ["trace:path=a.py"],
    }
    [run] = compare(config["instances"], config["strategies"]).runs
    assert (run.status, steps(run)) == ("optimal", [1, 2, 3, 4, 5])
