"""Follows docs/tutorial.md, in an environment that borrows this one's packages for step 1."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import izcore
from tests.programs import ROOT


def commands():
    """The page's shell blocks, and for each block that names its file, a command that saves it."""
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    for language, text in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page):
        if language == "sh":
            yield text
        elif language != "toml":
            yield f"cat >{text.split()[1]} <<'BLOCK'\n{text}BLOCK\n"


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_the_new_heuristic_runs_by_name_everywhere(tmp_path):
    environment = tmp_path / "env"
    venv.create(environment)
    folders = [Path(izcore.__file__).parent.parent, *filter(os.path.isdir, sys.path)]
    site = Path(sysconfig.get_path("purelib", "venv", {"base": environment}))
    (site / "borrowed.pth").write_text("\n".join(map(str, folders)))
    _, *steps, _ = commands()  # the first and the last fetch packages
    stand_ins = {"iz": "izplugins.commands", "pip": "pip", "pytest": "pytest"}
    preamble = [f'{name}() {{ python -m {module} "$@"; }}\n' for name, module in stand_ins.items()]
    done = subprocess.run(
        ["bash", "-ec", "".join([". env/bin/activate\n", *preamble, *steps])],
        cwd=tmp_path,
        env={
            **os.environ,
            "PIP_NO_INDEX": "1",
            "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one backwards
            "XDG_CACHE_HOME": str(tmp_path / "cache"),
        },
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "2 passed" in done.stdout
    fails = dict(re.findall(r"(?m)^(\S+) SATISFIED (\d+) fails$", done.stdout))
    assert int(fails["culprit"]) < int(fails["input_order"])
    assert len(re.findall(r"q = .*\n----------\n", done.stdout)) == 2
