import os
import re
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.ideas import write_idea

# IZCORE_EXAMPLES=5000 turns the quick, seeded property tests into a long, random hunt.
EXAMPLES = os.environ.get("IZCORE_EXAMPLES")
settings.register_profile(
    "izcore",
    max_examples=int(EXAMPLES or 100),
    derandomize=EXAMPLES is None,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("izcore")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _failed_if_a_tool_is_missing((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _failed_if_a_tool_is_missing((yield))


def _failed_if_a_tool_is_missing(report):
    """CI installs every tool, so there a test may not skip for want of one."""
    if os.environ.get("IZCORE_REQUIRE_TOOLS") and isinstance(report.longrepr, tuple):
        reason = report.longrepr[2]
        if re.search("minizinc|gecode|chrom|browser|could not import", reason, re.IGNORECASE):
            report.outcome, report.longrepr = "failed", reason
    return report


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder on the path, whose modules are forgotten afterwards."""
    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.syspath_prepend(folder)
    yield folder
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(folder)):
            del sys.modules[name]


@pytest.fixture
def idea(tmp_path, monkeypatch):
    """The file idea.py, in the working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])  # loading it adds its folder
    return write_idea(tmp_path)
