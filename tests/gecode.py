"""Gecode as a baseline, under any version of MiniZinc."""

import json
import shutil

import pytest

needs_gecode = pytest.mark.skipif(
    not (shutil.which("minizinc") and shutil.which("fzn-gecode")),
    reason="needs MiniZinc and Gecode",
)


def gecode_in(folder):
    """With the standard library: only Debian's MiniZinc finds the one that Debian's Gecode has."""
    solver = {"id": "test.gecode", "name": "Gecode", "version": "1"}
    solver |= {"executable": shutil.which("fzn-gecode"), "stdFlags": ["-a", "-r", "-s", "-t"]}
    (folder / "gecode.msc").write_text(json.dumps(solver))
    return str(folder / "gecode.msc")
