"""Plugin packages for tests: metadata written directly, and real ones installed by pip."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import izcore


def write_package(folder, name, entry_points, **modules):
    """What pip would leave in `folder`."""
    metadata = folder / f"{name.replace('-', '_')}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(textwrap.dedent(entry_points))
    for module, source in modules.items():
        (folder / f"{module}.py").write_text(textwrap.dedent(source))
    return metadata


def python(*arguments, path=(), cwd=None, **variables):
    """Run the interpreter with these folders, and then this izcore, on its path."""
    folders = [*path, Path(izcore.__file__).parent.parent]
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        env={**os.environ, **variables, "PYTHONPATH": os.pathsep.join(map(str, folders))},
        cwd=cwd,
        capture_output=True,
        text=True,
    )


def iz(*arguments, **options):
    return python("-m", "izplugins.commands", *arguments, **options)


def pip_install(target, *sources):
    options = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--quiet"]
    arguments = ["-m", "pip", "install", *options, "--target", target, *sources]
    done = python(*arguments, cwd=target.parent, CFLAGS="-O0")
    assert done.returncode == 0, done.stdout + done.stderr
