"""Compile every module that imports cython, in parallel.

IZCORE_SANITIZE=1 builds with AddressSanitizer and UBSan.
"""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

JOBS = os.cpu_count() or 1
SANITIZE = os.environ.get("IZCORE_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
COMPILE_FLAGS = ["-O1", "-g", *SANITIZERS] if SANITIZE else ["-O2", "-g0", "-fvisibility=hidden"]
DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "embedsignature": True,
    "embedsignature.format": "c",  # the only one that shows a constructor's parameters
}


class ParallelBuild(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or JOBS


def extensions() -> list[Extension]:
    sources = [path for package in ("izcore", "izplugins") for path in Path(package).rglob("*.py")]
    return [
        Extension(
            ".".join(path.with_suffix("").parts),
            [path.as_posix()],
            extra_compile_args=COMPILE_FLAGS,
            extra_link_args=SANITIZERS if SANITIZE else [],
        )
        for path in sorted(sources)
        if re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            extensions(), nthreads=JOBS, build_dir="build/c", compiler_directives=DIRECTIVES
        ),
        cmdclass={"build_ext": ParallelBuild},
    )
