"""Run a program that might crash, or that must start afresh, in a process of its own."""

import subprocess
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent


def run_python(program, folder=ROOT):
    """What the program prints. It must end well, with nothing on stderr."""
    command = [sys.executable, "-c", textwrap.dedent(program)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder, timeout=600)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout[-500:]
    return done.stdout
