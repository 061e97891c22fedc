"""The backend, through MiniZinc itself."""

import json
import os
import shutil
import signal
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from click.testing import CliRunner

import izcore
from izplugins.commands.main import main
from izplugins.commands.solve import solve
from tests.differential.comparison import REFERENCE
from tests.packages import iz
from tests.programs import ROOT

EXAMPLES = ROOT / "docs/examples"
needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs minizinc")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    folder = tmp_path / "zoë's home"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("PYTHONPATH", str(Path(izcore.__file__).parent.parent))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    return folder


def configuration():
    return Path(CliRunner().invoke(main, ["minizinc", "config"]).stdout.strip())


def minizinc(*arguments, model=None):
    command = ["minizinc", *map(str, arguments), *(["-"] if model else [])]
    done = subprocess.run(command, input=model, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_configuration_declares_only_flags_that_exist():
    settings = json.loads(configuration().read_text())
    flags = {flag for parameter in solve.params for flag in parameter.opts}
    assert {*settings["stdFlags"], *(entry[0] for entry in settings["extraFlags"])} <= flags
    assert Path(settings["mznlib"], "redefinitions.mzn").is_file()
    assert settings["version"] == izcore.__version__


def test_the_configuration_needs_no_writable_cache(home, monkeypatch):
    (home / ".cache").write_text("a file in the way")
    monkeypatch.setattr("tempfile.tempdir", str(home))
    assert configuration().is_file()


def test_it_says_how_to_get_minizinc(home, monkeypatch):
    monkeypatch.setenv("PATH", str(home))
    result = CliRunner().invoke(main, ["solve", str(EXAMPLES / "magic_square.mzn")])
    assert result.exit_code == 2 and "minizinc.org" in result.stderr


@needs_minizinc
def test_installed_it_is_found_by_name_and_takes_our_flags():
    assert CliRunner().invoke(main, ["minizinc", "install"]).exit_code == 0
    files = EXAMPLES / "job_shop.mzn", EXAMPLES / "job_shop.dzn"
    output = minizinc("--solver", "izcore", "--choose", "dom_w_deg", "--restart", "luby", *files)
    assert output.startswith("makespan = 16\n") and output.endswith("==========\n")


@needs_minizinc
def test_iz_solve_takes_a_model_and_data():
    flags = "-a", "--json", "--select", "indomain_max", "-r", "-1", "--check", "-D", "n=3"
    done = iz("solve", *flags, EXAMPLES / "magic_square.mzn")
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    squares = [m["output"]["json"]["cell"] for m in messages if m["type"] == "solution"]
    assert len(squares) == 8 and squares[0] == [[8, 3, 4], [1, 5, 9], [6, 7, 2]]
    assert messages[-1] == {"type": "status", "status": "ALL_SOLUTIONS"}


@needs_minizinc
def test_a_bad_model_has_status_2(home):
    (home / "m.mzn").write_text("var 0.0..1.0: share; solve maximize share;")
    done = iz("solve", home / "m.mzn")
    assert done.returncode == 2 and "share is a float variable" in done.stderr


@needs_minizinc
def test_warm_start():
    model = (
        "var 1..9: x; var 1..9: y; constraint x < y; solve :: warm_start([x, y], [4, 7]) satisfy;"
    )
    assert minizinc("--solver", configuration(), model=model).startswith("x = 4;\ny = 7;\n")


@needs_minizinc
@pytest.mark.parametrize(
    "model",
    [
        """var set of 1..3: s; var set of 2..4: t; var 1..4: x;
        constraint card(s intersect t) = 1 /\\ x in s diff t /\\ not (s subset t);
        solve :: set_search([s, t], input_order, indomain_min, complete) satisfy;
        output [show([i in s | i in 1..4] ++ [i in t | i in 1..4]), show(x)];""",
        """array[0..2] of var -2..2: x; var bool: b; var bool: c;
        constraint x[0] < x[1] \\/ (x[2] in {-2, 1} /\\ b) \\/ (x[1] + 2 * x[2] = 3 /\\ (b xor c));
        constraint (x[0] != 1 -> x[1] <= 0) \\/ (b = c /\\ x[2] != x[0]) \\/ (b < c);
        constraint x[x[0]] >= 0 \\/ max(x) = 1 \\/ x[1] div x[2] = -1 \\/ pow(x[0], 3) = min(x);""",
        """var bool: b; var -2..2: x; var -2..2: y; var -2..2: z;
        constraint b <- (bool2int(x >= y) + x - x > z);""",
        """var bool: b; var 0..2: x; var 0..2: y; var bool: p;
        constraint b \\/ xorall([x > 0, y > 1 \\/ p]);""",
    ],
    ids=["sets", "disjunctions", "cancelled terms", "parity"],
)
def test_the_library_keeps_the_solutions_that_gecode_finds(model):
    ours = minizinc("--solver", configuration(), "-a", model=model).split("----------\n")
    theirs = minizinc(*REFERENCE, "-a", model=model)
    assert len(ours) > 10 and sorted(ours) == sorted(theirs.split("----------\n"))


@needs_minizinc
@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("b <- bool2int(x in s) + y - y > 0", lambda b, x, y, s: b or x not in s),
        ("b \\/ xorall([x in s, y > 0])", lambda b, x, y, s: b or (x in s) != (y > 0)),
    ],
    ids=["cancelled terms", "parity"],
)
def test_sets_are_not_half_reified(condition, holds, tmp_path):
    model = f"var bool: b; var 0..2: x; var -1..1: y; var set of 1..2: s; constraint {condition};"
    (tmp_path / "m.mzn").write_text(model)
    assignments = product((False, True), range(3), range(-1, 2), [(), (1,), (2,), (1, 2)])
    printed = iz("solve", "-a", tmp_path / "m.mzn").stdout
    assert printed.count("----------") == sum(holds(*values) for values in assignments)


@needs_minizinc
@pytest.mark.parametrize("whole_group", [True, False])
def test_an_interrupt_gives_the_best_solution(whole_group, tmp_path):
    model = tmp_path / "pigeons.mzn"
    model.write_text("""array [1..20] of var 1..20: p; var 1..20: top :: output = max(p);
        constraint forall(i, j in 1..20 where i < j)(p[i] != p[j]);
        solve :: int_search(p, input_order, indomain_min) minimize top;""")
    script = "from izplugins.commands.main import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", script, "solve", "-v", model],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
    ) as process:
        assert any("objective 20" in line for line in process.stderr)
        (os.killpg if whole_group else os.kill)(process.pid, signal.SIGINT)
        output = process.communicate()[0]
    assert "top = 20;" in output and process.returncode == 0


@needs_minizinc
@pytest.mark.parametrize(
    ("goal", "flags", "values"),
    [
        ("satisfy", ["-n", 0], "1234"),
        ("satisfy", ["-n", 2], "12"),
        ("satisfy", ["-n", 2**32, "-t", 2**32], "1234"),
        ("maximize x", ["-n", 2], "12"),
    ],
)
def test_counts_mean_the_same_for_a_model_as_for_flatzinc(tmp_path, goal, flags, values):
    model = f"var 1..4: x; solve :: int_search([x], input_order, indomain_min) {goal};"
    (tmp_path / "m.mzn").write_text(model)
    lines = iz("solve", tmp_path / "m.mzn", *flags).stdout.splitlines()
    assert "".join(line[4] for line in lines if line.startswith("x = ")) == values
