"""For the setup.py of a compiled plugin: `setup(ext_modules=extensions("my_package.chooser"))`."""

import os
from pathlib import Path
from typing import Any

from izcore.compatibility import INCLUDE_PATH, STAMP, layout

__all__ = ["INCLUDE_PATH", "extensions"]

# The inline functions of the .pxd files are right only with the first two, and a
# constructor's parameters are read from the signature that the last two record.
_DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "auto_pickle": False,
    "embedsignature": True,
    "embedsignature.format": "c",
}
_FLAGS = ["-g0", "-fvisibility=hidden"]

# Cython sets up a module's classes from the kernel's before the module's first statement,
# so a check in Python would come too late. This takes the place of its entry point.
_GUARD = """\
#undef PyInit_{name}
#include <Python.h>

PyObject *izcore_unchecked_init(void);

PyMODINIT_FUNC PyInit_{name}(void) {{
    PyObject *checks = PyImport_ImportModule("izcore.compatibility");
    PyObject *passed =
        checks ? PyObject_CallMethod(checks, "require_layout", "ss", "{module}", "{stamp}") : NULL;
    Py_XDECREF(checks);
    Py_XDECREF(passed);
    return passed ? izcore_unchecked_init() : NULL;
}}
"""


def extensions(*modules: str, root: str | os.PathLike[str] = ".", **options: Any) -> list[Any]:
    """Extensions for these modules, whose .py or .pyx sources are under `root`.

    Each gets the directives that the kernel needs, and refuses to be imported beside an
    izcore with other C declarations. `options` go to `setuptools.Extension`.
    """
    from Cython.Build import cythonize
    from setuptools import Extension  # type: ignore[import-untyped, unused-ignore]

    folder = Path("build", f"izcore-{layout()}")
    folder.mkdir(parents=True, exist_ok=True)
    made = []
    for module in modules:
        if not module.isascii() or not all(map(str.isidentifier, module.split("."))):
            raise ValueError(f"expected a module's name, such as package.chooser, not {module!r}")
        name = module.rpartition(".")[2]
        guard = folder / f"{module}.guard.c"
        guard.write_text(_GUARD.format(name=name, module=module, stamp=STAMP + layout()))
        settings = options | {
            "define_macros": [
                (f"PyInit_{name}", "izcore_unchecked_init"),
                *options.get("define_macros", ()),
            ],
            "extra_compile_args": [*_FLAGS, *options.get("extra_compile_args", ())],
        }
        [translated] = cythonize(  # type: ignore[no-untyped-call]
            [Extension(module, [_source_of(module, Path(root))], **settings)],
            build_dir=str(folder),
            include_path=[str(root), INCLUDE_PATH],
            compiler_directives=_DIRECTIVES,
        )
        translated.sources.append(guard.as_posix())
        made.append(translated)
    return made


def _source_of(module: str, root: Path) -> str:
    stem = root.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem.with_suffix(".pyx")):
        if path.is_file():
            return path.as_posix()
    raise FileNotFoundError(f"the module {module} has no source: {stem}.py or {stem}.pyx")
