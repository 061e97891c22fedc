"""`long` has 32 bits on Windows, so Cython must never take it for the type of a value."""

import re
from pathlib import Path

import pytest

from izcore.build import INCLUDE_PATH

Main = pytest.importorskip("Cython.Compiler.Main")

SOURCE = """
import cython
from izcore.engine.types cimport i32, i64, i128

def types(i32 small, i64 value):
    cdef i128 wide = value
    return (
        cython.typeof(value + 1), cython.typeof(2 * value), cython.typeof(small * value),
        cython.typeof(max(value, 0)), cython.typeof(wide * value), cython.typeof(value * wide),
    )
"""


def test_mixed_arithmetic_keeps_the_wider_type(tmp_path):
    (tmp_path / "mixed.pyx").write_text(SOURCE)
    result = Main.compile(
        str(tmp_path / "mixed.pyx"),
        include_path=[INCLUDE_PATH],
        compiler_directives={"language_level": 3, "cdivision": True},
    )
    assert result.num_errors == 0
    types = re.findall(r"SET_ITEM\(.*?_u_(\w+)\)", Path(result.c_file).read_text())
    assert types == ["i64"] * 4 + ["i128"] * 2
