import json

import pytest
from click.testing import CliRunner
from iz_scorer.model import BUNDLED, FEATURES, load
from iz_scorer.problems import list_colouring
from iz_scorer.training import main, samples

from izcore import Solver, StrategyError
from izcore.testing import check_plugin


def test_conformance():
    check_plugin("scorer", examples=40)


def train(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def nodes(choose):
    """On problems that are larger than those of training, and not among them."""
    solvers = (list_colouring(seed, 22) for seed in range(1000, 1030))
    return sum(solver.solve(choose=choose).stats.nodes for solver in solvers)


def test_the_bundled_model_is_what_its_command_trains(tmp_path):
    assert train("--generate", 300, "-o", tmp_path / "model.json").exit_code == 0
    assert load(tmp_path / "model.json") == pytest.approx(load(BUNDLED), abs=0.05)


def test_it_learned_to_do_better_than_the_choices_that_it_saw():
    assert 2 * nodes("scorer") < nodes("random")


def test_a_model_of_size_alone_is_first_fail(tmp_path):
    model = json.loads(BUNDLED.read_text())
    model["weights"] = dict.fromkeys(FEATURES, 0) | {"log_size": 1}
    (tmp_path / "model.json").write_text(json.dumps(model))
    assert nodes(f"scorer:model={tmp_path / 'model.json'}") == nodes("first_fail")


def test_a_subtree_that_a_limit_cut_short_is_no_sample(tmp_path):
    solver = Solver()
    solver.bool_vars(3)
    trace = f"trace:domains=true,path={tmp_path / 'trace'}"
    with solver.solutions(choose="input_order", observers=trace) as solutions:
        for _ in range(5):
            next(solutions)
    assert [round(2.718282**size) for _, size in samples(tmp_path / "trace")] == [2, 2, 6]


def test_traces_that_cannot_be_used(tmp_path):
    trace, output = tmp_path / "trace", tmp_path / "model.json"
    assert "No such file" in train(trace, "-o", output).stderr
    solver = Solver()
    solver.bool_vars(3)
    solver.solve(choose="random", observers=f"trace:path={trace}")
    assert "trace:domains=true" in train(trace, "-o", output).stderr
    assert "one of the traces" in train(trace, "-o", trace).stderr
    assert "no finished choice point" in train("-o", output).stderr
    assert not output.exists()


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"format": "iz-scorer-model", "version": 2}'])
def test_a_file_that_is_no_model(tmp_path, text):
    (tmp_path / "model").write_text(text)
    with pytest.raises(StrategyError, match="is not a model"):
        Solver().solve(choose=f"scorer:model={tmp_path / 'model'}")
