"""What is read has the solutions that brute force finds from the builtins' definitions."""

import os
from random import Random

import pytest

from izcore import Status
from tests.izplugins.flatzinc.models import BUILTINS, PRESOLVED, every_answer, random_model

ROUNDS = int(os.environ.get("IZCORE_EXAMPLES", 100))


def assert_same_answers(model, problem, **options):
    expected = {tuple(known[name] for name in model.outputs) for known in model.solutions()}
    found = [tuple(values.values()) for values in every_answer(problem, check=True, **options)]
    assert sorted(found) == sorted(expected), model.text()


@pytest.mark.parametrize("builtin", BUILTINS, ids=lambda entry: f"{entry[0]}/{len(entry[1])}")
def test_each_builtin(builtin, load):
    random = Random(builtin[0])
    for _ in range(ROUNDS // 8):
        model = random_model(random, [builtin])
        model.outputs = list(model.domains)
        assert_same_answers(model, load(model.text()), choose="input_order")


@pytest.mark.parametrize("form", ["text", "json"])
def test_mixtures_that_presolving_rewrites(form, load):
    random = Random(form)
    for _ in range(ROUNDS * 6):
        choices = random.choices(PRESOLVED, k=random.randint(1, 4)) + random.choices(BUILTINS)
        model = random_model(random, choices)
        options = random.choice([{}, {"choose": "first_fail"}])
        assert_same_answers(model, load(getattr(model, form)()), **options)


def test_optima(load):
    random = Random(0)
    for _ in range(ROUNDS * 3):
        model = random_model(random, random.choices(PRESOLVED, k=3))
        model.goal, best = random.choice([("minimize", min), ("maximize", max)])
        model.objective = random.choice(list(model.domains))
        expected = best((known[model.objective] for known in model.solutions()), default=None)
        result = load(model.text()).solve(check=True)
        assert result.objective == expected, model.text()
        assert result.status is (Status.UNSATISFIABLE if expected is None else Status.OPTIMAL)
