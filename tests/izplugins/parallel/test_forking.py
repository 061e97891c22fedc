"""A worker is a copy of its caller only where nobody could tell."""

import os
import signal
import subprocess
import sys

import pytest

from tests.izplugins.parallel.models import is_alive
from tests.izplugins.parallel.test_runner import wait_until

PRELUDE = """
import atexit, os, signal, sys, threading, weakref
from izcore import Registry, Solver
from izplugins.constraints import all_different
forks = []
os.register_at_fork(after_in_parent=lambda: forks.append(1))
solver = Solver(Registry(third_party=False))
def queens(n):
    q = solver.int_vars(n, 0, n - 1)
    solver.add(all_different(v + slope * i for i, v in enumerate(q)) for slope in (0, 1, -1))
def count(**options):
    return sum(1 for _ in solver.solutions(workers=2, **{"choose": "first_fail", **options}))
"""


def start(script):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    environment.pop("PYTHONUNBUFFERED", None)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([sys.executable, "-c", PRELUDE + script], env=environment, **pipes)


@pytest.mark.parametrize(
    ("script", "forks"),
    [
        ("print(count())", 2),
        ("print(count(choose='default'))", 2),
        ("signal.signal(signal.SIGCHLD, signal.SIG_IGN); print(count())", 2),
        ("threading.Thread(target=signal.pause, daemon=True).start(); print(count())", 0),
        ("print(count(choose=lambda variables: None))", 0),
        ("solver.registry.add('chooser', 'mine', lambda: None); print(count(choose='mine'))", 0),
    ],
)
def test_who_is_forked(script, forks):
    output, _ = start(f"queens(8); {script}; print(len(forks))").communicate()
    assert output.split() == ["92", str(forks)]


def test_nothing_of_the_caller_is_run_or_written_twice():
    script = """
class Garbage:
    def __del__(self):
        os.write(2, b"collected\\n" * (os.getpid() != caller))
caller = os.getpid()
queens(10)
import gc; gc.disable()
cycle = Garbage(); cycle.cycle = cycle; del cycle
atexit.register(print, "exit")
print("buffered")
print(count(), len(forks))
"""
    assert start(script).communicate()[0].split() == ["buffered", "724", "2", "exit"]


def test_forks_hold_no_file_of_the_caller_and_die_with_it(tmp_path):
    script = f"""
import tempfile; tempfile.tempdir = {str(tmp_path)!r}
source, sink = os.pipe()
queens(20)
found = solver.solutions(choose="first_fail", workers=2)
next(found)
os.close(sink)
assert os.read(source, 1) == b""
print(len(forks), open(f"/proc/self/task/{{os.getpid()}}/children").read(), flush=True)
signal.pause()
"""
    with start(script) as caller:
        try:
            forks, *pids = map(int, caller.stdout.readline().split())
            assert forks == len(pids) == 2 and all(map(is_alive, pids))
        finally:
            caller.send_signal(signal.SIGKILL)
    wait_until(lambda: not any(map(is_alive, pids)))
