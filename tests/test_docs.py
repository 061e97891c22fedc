"""Every Python block of the manual runs, and so does every example. Links lead somewhere."""

import re
import shutil
import subprocess
import sys
import textwrap

import pytest

from tests.programs import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = sorted(ROOT.glob("docs/examples/*.py"))
BLOCK = re.compile(r"^( *)```python\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def program_of(text):
    """The page's blocks, each at its own lines, so that a traceback points into the page."""
    program = ""
    for block in BLOCK.finditer(text):
        program += "\n" * (text.count("\n", 0, block.start(2)) - program.count("\n"))
        program += textwrap.dedent(block[2])
    return program


def run(folder, *arguments):
    """As from the root of a checkout, but what it writes does not land there."""
    shutil.copytree(ROOT / "docs", folder / "docs")
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr


def name_of(path):
    return path.name


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=name_of
)
def test_the_blocks_of_a_page_run_in_order(page, tmp_path):
    program = program_of(page.read_text("utf-8"))
    run(tmp_path, "-c", f"exec(compile({program!r}, {str(page)!r}, 'exec'))")


@pytest.mark.parametrize("example", EXAMPLES, ids=name_of)
def test_an_example_runs(example, tmp_path):
    run(tmp_path, example.relative_to(ROOT))


def test_blocks_are_found_with_their_lines():
    text = "a\n```python\nx = 1\n```\n```sh\nls\n```\n- item\n  ```python\n  y = 2\n  ```\n"
    assert program_of(text).splitlines() == ["", "", "x = 1", *[""] * 6, "y = 2"]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_to_files_are_not_broken(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\(([^):#\s]+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
