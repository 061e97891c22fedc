"""MiniZinc models through `iz solve` and `iz compare`: however they are saved, and with a seed."""

import codecs
import json
import shutil
import subprocess
import sys

import attrs
import pytest

from izplugins.experiments import Comparison, compare, read_results
from izplugins.experiments._instances import find_instances
from tests.gecode import gecode_in, needs_gecode
from tests.packages import iz

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")

SAVED = {
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "unmarked utf-16": lambda text: text.encode("utf-16-le"),
    "returns": lambda text: text.replace("\n", "\r").encode(),
    "plain": str.encode,
}
FILES = {
    "model": '% crème\ninclude "parts/goal.mzn";\nint: n; var 1..n: x;\noutput ["é \\(x)"];\n',
    "data": "% the size\nn = 9;\n",
    "parts/goal.mzn": '% aim\ninclude "../limit.mzn";\nsolve maximize x;\n',
    "limit.mzn": '% include "model.mzn";\nconstraint x mod 4 = 3;\n',
}
RANDOM = "int: k = uniform(1, 1000000); var k..k + 5: x; solve minimize x;"


def save(folder, how, names=("model.mzn", "data.dzn"), only=FILES):
    (folder / "parts").mkdir()
    paths = {name: folder / name for name in FILES}
    paths["model"], paths["data"] = (folder / name for name in names)
    for name, text in FILES.items():
        paths[name].write_bytes(SAVED[how if name in only else "plain"](text))
    return paths["model"], paths["data"]


def solve(*arguments, **options):
    done = iz("solve", *arguments, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@needs_minizinc
@pytest.mark.parametrize(
    ("how", "names", "only"),
    [
        *((how, ("model.mzn", "data.dzn"), FILES) for how in SAVED),
        *(("utf-16", ("model.mzn", "data.dzn"), [name]) for name in ("data", "limit.mzn")),
        ("plain", ("MODEL.MZN", "data.Dzn"), FILES),
    ],
)
def test_however_a_model_is_saved(how, names, only, tmp_path):
    save(tmp_path, how, names, only)
    assert solve(*names, cwd=tmp_path) == "é 7\n----------\n==========\n"


@needs_minizinc
def test_copies_find_the_includes_that_minizinc_would(tmp_path):
    (tmp_path / "real").mkdir()
    text = f'include "table.mzn"; include "{tmp_path}/x.mzn"; include "near.mzn";'
    (tmp_path / "real/m.mzn").write_text(text, "utf-16")
    (tmp_path / "real/table.mzn").write_text("constraint false;")  # the library's comes first
    (tmp_path / "real/near.mzn").write_text('include "../x.mzn"; constraint table([x], [| n |]);')
    (tmp_path / "x.mzn").write_text("int: n; var 1..9: x;", "utf-8-sig")
    (tmp_path / "link.mzn").symlink_to("real/m.mzn")
    (tmp_path / "n.JSON").write_text('{"n": 4}', "utf-16")
    files = [tmp_path / name for name in ("link.mzn", "x.mzn", "n.JSON")]
    assert solve(*files) == "x = 4;\n----------\n"


@needs_minizinc
def test_a_marked_model_on_standard_input(tmp_path):
    model, data = save(tmp_path, "marked")
    command = [sys.executable, "-m", "izplugins.commands", "solve", "--format", "mzn", "-", data]
    printed = subprocess.check_output(command, input=model.read_bytes(), cwd=tmp_path)
    assert printed.startswith("é 7\n".encode())


@needs_minizinc
def test_messages_name_the_users_file(tmp_path):
    model = tmp_path / "Zoë's.MZN"
    model.write_text("var 1..3: x;\nconstraint y > 1;\n", "utf-16")
    done = iz("solve", model)
    assert done.returncode == 2 and f"{model}:2." in done.stderr
    error = json.loads(iz("solve", "--json", model).stdout)
    assert (error["location"]["filename"], error["location"]["firstLine"]) == (str(model), 2)
    [run] = compare([model], ["default"]).runs
    assert run.status == "error" and f"{model}:2." in run.message


@needs_minizinc
def test_a_damaged_file_is_named(tmp_path):
    (tmp_path / "m.mzn").write_bytes("var 1..3: x;\n".encode("utf-16")[:-1])
    done = iz("solve", tmp_path / "m.mzn")
    assert done.returncode == 2 and "m.mzn:1: it is not valid utf-16" in done.stderr


@needs_gecode
def test_a_comparison_reads_them_too(tmp_path):
    save(tmp_path, "utf-16", ("MODEL.MZN", "DATA.DZN"))
    flat = tmp_path / "parts/flat.FZN"
    flat.write_text("var 1..7: x :: output_var;\nsolve maximize x;\n", "utf-16")
    (tmp_path / "limit.mzn").rename(tmp_path / "parts/limit.mzn")
    (tmp_path / "parts/goal.mzn").write_text('include "limit.mzn"; solve maximize x;', "utf-16")
    runs = compare([tmp_path, flat], ["default"], baselines=[gecode_in(tmp_path)]).runs
    assert [(run.instance, run.objective, run.check) for run in runs] == [
        *[("MODEL/DATA", 7, "passed")] * 2,
        *[("flat", 7, "passed")] * 2,
    ]


@needs_minizinc
def test_one_seed_gives_one_model(tmp_path):
    model = tmp_path / "m.mzn"
    model.write_text(RANDOM)
    seeds = [[], ["-r", 0], ["-r", 7], ["-r", 7], ["-r", -5], ["-r", -5]]
    answers = [solve(model, *seed) for seed in seeds]
    assert answers[::2] == answers[1::2] and len(set(answers)) == 3


@needs_minizinc
@pytest.mark.parametrize("seed", [3, -3, 2**40])
def test_the_search_has_the_same_seed_as_on_flatzinc(seed, tmp_path):
    goal = "solve :: int_search([x], input_order, indomain_random, complete) satisfy;"
    (tmp_path / "m.mzn").write_text(f"var 1..1000000: x; {goal}")
    (tmp_path / "m.fzn").write_text(f"var 1..1000000: x :: output_var; {goal}")
    assert solve(tmp_path / "m.mzn", "-r", seed) == solve(tmp_path / "m.fzn", "-r", seed)


@needs_gecode
def test_runs_on_random_data_are_judged_seed_by_seed(tmp_path):
    model, results = tmp_path / "m.mzn", tmp_path / "results.jsonl"
    model.write_text(RANDOM)
    options = {"baselines": [gecode_in(tmp_path)], "seeds": [7, -5], "results": results}
    comparison = compare([model], ["first_fail"], **options)
    assert not comparison.contradictions and not read_results(results).contradictions
    first, second, third, fourth = runs = comparison.runs
    assert {run.check for run in runs} == {"passed"}
    assert first.objective == second.objective != third.objective == fourth.objective
    assert solve(model, "-r", 7).startswith(f"x = {first.objective};")
    assert compare([model], ["first_fail"], **options).runs == runs
    mistaken = attrs.evolve(second, objective=second.objective + 1)
    assert len(Comparison([first, mistaken, third, fourth]).contradictions) == 1


@pytest.mark.parametrize(
    ("name", "text", "is_random"),
    [
        ("m.mzn", "int: k = poisson (3);", True),
        ("part.mzn", 'string: s = "100%"; bool: b = bernoulli(0.5);', True),
        ("d.dzn", "k = uniform(1..9);", True),
        ("m.mzn", "% uniform(1, 2)\n/* normal(\n0, 1) */ int: gamma;", False),
        ("m.mzn", 'string: s = "normal (size)"; int: k = nonuniform(3);', False),
    ],
)
def test_only_random_data_makes_each_seed_an_instance(name, text, is_random, tmp_path):
    for file, start in {"m.mzn": 'include "part.mzn";', "part.mzn": "", "d.dzn": ""}.items():
        (tmp_path / file).write_text(start + text * (file == name), "utf-16")
    [instance] = find_instances([tmp_path])
    assert len({instance.hash, instance.hash_with(0), instance.hash_with(1)}) == 1 + 2 * is_random
