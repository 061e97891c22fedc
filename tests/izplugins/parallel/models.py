import os
import signal
from pathlib import Path

from izcore import hookimpl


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


def die(folder, *_):
    """Kill this process, and leave a file to count."""
    Path(folder, f"death{os.getpid()}").touch()
    os.kill(os.getpid(), signal.SIGKILL)


class Refuser:
    """A strategy that never finds a solution of its own."""

    @hookimpl
    def iz_choose_variable(self):
        return None

    @hookimpl
    def iz_found(self):
        return False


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
