import json

import pytest
from click.testing import CliRunner

from izplugins.commands.main import main
from tests.packages import iz, pip_install, python
from tests.programs import ROOT

KINDS = ["chooser", "selector", "restart", "nogood-filter", "observer", "constraint"]
KINDS += ["brancher", "explorer", "neighbourhood"]
QUEENS = ROOT / "docs/examples/queens.fzn"


def new_plugin(*arguments):
    return CliRunner().invoke(main, ["new-plugin", *map(str, arguments)])


@pytest.fixture(scope="module", params=["plain", "compiled"])
def installed(request, tmp_path_factory):
    """One package of each kind, installed by pip: (the prefix of their names, their folder)."""
    style, folder = request.param, tmp_path_factory.mktemp(request.param)
    for kind in KINDS:
        flags = ["--compiled"] * (style == "compiled")
        made = new_plugin(f"{style}-{kind}", "--kind", kind, "--folder", folder / kind, *flags)
        assert made.exit_code == 0, made.output
    pip_install(folder / "site", *(folder / kind for kind in KINDS))
    return style, folder


def test_each_kind_installs_and_passes_its_own_tests(installed):
    style, folder = installed
    done = python("-m", "pytest", "-q", *KINDS, path=[folder / "site"], cwd=folder)
    assert f"{2 * len(KINDS)} passed" in done.stdout, done.stdout
    assert len(list(folder.glob("site/*/*.so"))) == (len(KINDS) if style == "compiled" else 0)


def test_each_kind_is_listed_with_its_parameters(installed):
    style, folder = installed
    records = map(json.loads, iz("plugins", "--json", path=[folder / "site"]).stdout.splitlines())
    mine = {
        each["name"].removeprefix(f"{style}-").replace("-", "_"): each
        for each in records
        if each["package"].startswith(f"iz-{style}")
    }
    assert [name for name, each in mine.items() if each["kind"] != name] == ["brancher"]
    assert {kind: [p["default"] for p in each["parameters"]] for kind, each in mine.items()} == {
        "chooser": ["false"],
        "brancher": ["3"],
        "explorer": ["2"],
        "neighbourhood": [],
        "selector": [],
        "restart": ["100"],
        "nogood_filter": ["8"],
        "observer": [],
        "constraint": [None] * 3,
    }
    assert mine["restart"]["summary"] == "Runs have 1, 4, 9, ... times `scale` fails."
    assert mine["constraint"]["summary"] == "x + gap <= y."


def test_they_run_by_name_from_the_command_line(installed):
    style, folder = installed
    done = iz(
        *("solve", QUEENS, "--check", "--choose", f"{style}-chooser:narrowest=true"),
        *("--select", f"{style}-selector", "--restart", f"{style}-restart:scale=1"),
        *("--nogoods", f"{style}-nogood-filter:longest=3", "--observe", f"{style}-observer"),
        *("--choose", f"{style}-brancher:least=8", "--explore", f"{style}-explorer:step=1"),
        path=[folder / "site"],
    )
    assert done.stdout.endswith("----------\n"), done.stderr
    assert "the deepest failure" in done.stderr


def test_no_package_asks_an_index_for_izcore(installed):
    for metadata in installed[1].glob("site/*.dist-info/METADATA"):
        assert "Requires-Dist: izcore" not in metadata.read_text()
    assert len(list(installed[1].glob("site/*.dist-info"))) == len(KINDS)


@pytest.mark.parametrize("taken", ["pyproject.toml", "tests/test_iz_idea.py", "tests"])
def test_nothing_is_overwritten_or_left_half_written(tmp_path, taken):
    (tmp_path / taken).parent.mkdir(exist_ok=True)
    (tmp_path / taken).write_text("mine")
    result = new_plugin("idea", "--folder", tmp_path)
    assert result.exit_code == 2 and taken in result.stderr
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


@pytest.mark.parametrize("name", ["", "../up", "9lives", "a b", 'a"', "a_", "é", "first_fail"])
def test_a_name_that_would_not_work_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    result = new_plugin(name)
    assert result.exit_code == 2 and repr(name) in result.stderr
    assert not list(tmp_path.iterdir())
