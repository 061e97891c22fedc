"""Extensions built against other declarations are refused before any of their code runs."""

import shutil
from pathlib import Path

import pytest

import izcore
import izplugins
from izcore import compatibility
from tests.packages import iz, python, write_package

SOURCE = """
import cython
from cython.cimports.izcore.compiled import Plugin, i32

print("its code ran")

@cython.cclass
class Mine(Plugin):
    @cython.cfunc
    @cython.exceptval(-2)
    def choose_variable(self) -> i32:
        return self.variables.size
"""
SETUP = """
import sys
sys.path.insert(0, "later")
import izcore.build
from Cython.Build import cythonize
from setuptools import setup

stale = izcore.build.extensions("stale")
directives = dict(language_level=3, cdivision=True)
by_hand = cythonize("unstamped.py", include_path=[{real!r}], compiler_directives=directives)
setup(ext_modules=stale + by_hand, py_modules=[])
"""
REAL = str(Path(izcore.__file__).parent.parent)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """`stale` is built for an izcore whose classes differ, at equal size; `unstamped` by hand."""
    folder = tmp_path_factory.mktemp("built")
    for package in (izcore, izplugins):
        shutil.copytree(package.__path__[0], folder / "later" / package.__name__)
    declarations = folder / "later/izcore/search/plugin.pxd"
    before, after = "cdef Variables variables", "cdef object label"
    text = declarations.read_text().replace(before, "\0", 1).replace(after, before, 1)
    declarations.write_text(text.replace("\0", after))
    entry_points = "[izcore.choosers]\nstale = stale:Mine\nunstamped = unstamped:Mine"
    write_package(folder, "mine", entry_points, stale=SOURCE, unstamped=SOURCE)
    (folder / "setup.py").write_text(SETUP.format(real=REAL))
    done = python("-P", "setup.py", "build_ext", "--inplace", cwd=folder, CFLAGS="-O0")
    assert done.returncode == 0, done.stderr
    return folder


@pytest.mark.parametrize(
    ("name", "advice"),
    [("stale", "build it again against this izcore"), ("unstamped", "izcore.build.extensions")],
)
def test_by_name(built, name, advice):
    done = iz("plugins", "check", name, path=[built])
    assert (done.returncode, done.stdout) == (2, "")
    assert advice in done.stderr


def test_a_stale_extension_refuses_a_plain_import(built):
    done = python("-c", "import stale", path=[built])
    assert (done.returncode, done.stdout) == (1, "")
    assert "PluginError: stale was compiled against another izcore" in done.stderr


@pytest.mark.parametrize("strategy", ["Mine", "Mine()", "type('Child', (Mine,), {})()"])
def test_an_unstamped_class_is_not_called(built, strategy):
    program = f"from unstamped import Mine; import izcore; izcore.Solver().solve(choose={strategy})"
    done = python("-c", program, path=[built])
    assert done.returncode == 1 and "izcore.build.extensions" in done.stderr


def test_an_extension_that_has_nothing_to_do_with_the_kernel_is_welcome():
    pytest.importorskip("numpy")
    assert compatibility.require_stamped_package("numpy.random") is None


@pytest.mark.parametrize(
    ("text", "is_same"),
    [
        ('# why\n\ncdef extern from *:  # so\n    int a "#1"  \n', True),
        ('cdef extern from *:\r\n    int a "#1"\r\n', True),
        ('cdef extern from *:\n    int a "#2"\n', False),
        ('cdef extern from *:\n    long a "#1"\n', False),
    ],
)
def test_the_layout_follows_the_declarations_but_not_their_comments(
    tmp_path, monkeypatch, text, is_same
):
    def layout_of(text):
        path.write_bytes(text.encode())
        return compatibility.layout.__wrapped__()

    path = tmp_path / "a.pxd"
    monkeypatch.setattr(compatibility, "_declarations", lambda: {"izcore.a": path})
    assert (layout_of(text) == layout_of('cdef extern from *:\n    int a "#1"\n')) is is_same
