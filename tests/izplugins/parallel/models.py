import os
import signal
from pathlib import Path

from izcore import Solver, hookimpl
from izplugins.constraints import all_different


def queens(n):
    solver = Solver()
    q = solver.int_vars(n, 0, n - 1, name="q")
    for slope in (0, 1, -1):
        solver.add(all_different(v + slope * i for i, v in enumerate(q)))
    return solver, q


def pigeons(n):
    solver = Solver()
    xs = solver.int_vars(n, 1, n - 1)
    solver.add(x != y for i, x in enumerate(xs) for y in xs[:i])
    return solver, xs


def golomb(n):
    solver = Solver()
    marks = solver.int_vars(n, 0, n * n, name="mark")
    solver.add(marks[0] == 0, (a < b for a, b in zip(marks, marks[1:], strict=False)))
    solver.add(all_different(b - a for i, b in enumerate(marks) for a in marks[:i]))
    return solver, marks


class Fatal:
    """Kills the process that it is in, at a fail: the first `times` that any copy gets there."""

    def __init__(self, folder, times=1, at_fail=50):
        self.folder, self.times, self.at_fail = folder, times, at_fail

    @hookimpl
    def iz_conflict(self, search):
        for turn in range(self.times if search.fails == self.at_fail else 0):
            try:
                Path(self.folder, f"death{turn}").touch(exist_ok=False)
            except FileExistsError:
                continue
            os.kill(os.getpid(), signal.SIGKILL)


class Roll:
    """Leaves a file named after each process that searches."""

    def __init__(self, folder):
        self.folder = folder

    @hookimpl
    def iz_enter(self, depth):
        if depth == 0:
            Path(self.folder, f"{os.getpid()}.pid").touch()

    @property
    def pids(self):
        return [int(path.stem) for path in Path(self.folder).glob("*.pid")]


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
