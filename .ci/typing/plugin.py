"""A mypy plugin for modules in Cython's pure-Python mode.

Before mypy reads anything, it writes a `cython.cimports` stub for each .pxd file, and a copy
of each compiled module, line for line, whose classes inherit what their .pxd declares.
"""

import ast
import re
import sys
from functools import partial
from pathlib import Path

from mypy.errorcodes import ATTR_DEFINED
from mypy.plugin import Plugin
from mypy.types import Instance, get_proper_type

HERE = Path(__file__).parent
sys.path.append(str(HERE))

from pxd_stubs import stub_of  # noqa: E402

PACKAGES = ("izcore", "izplugins")
STUBS = HERE / "cython" / "cimports"
COPIES = Path("build/typing")
# To Cython any reference may be None, and it checks each returned object against its type.
COMPILED_FLAGS = "# mypy: no-strict-optional, no-warn-return-any"


class CythonPlugin(Plugin):
    def __init__(self, options):
        super().__init__(options)
        files = {}
        for path in _sources("*.pxd"):
            stub = STUBS / path.with_suffix(".pyi")
            files[stub] = stub_of(path, _module_name(path))
            for folder in path.parents:
                files.setdefault(STUBS / folder / "__init__.pyi", "")
        fields = set(re.findall(r"^    (\w+):", "".join(files.values()), re.MULTILINE))
        options.shadow_file = []
        for path in _sources("*.py"):
            source = path.read_text(encoding="utf-8")
            if re.search(r"^(import|from) cython\b", source, re.MULTILINE):
                source = _structs_as_classes(source, fields)
                copy = COPIES / path
                files[copy] = _with_declarations(path, source)
                options.shadow_file += [
                    [str(name), str(copy)] for name in (path, path.resolve(), f"./{path}")
                ]
        files[STUBS / "fields.pyi"] = "from typing import Any\nclass Fields:\n" + "".join(
            f"    {name}: Any\n" for name in sorted(fields)
        )
        _write_changed(files)

    def get_attribute_hook(self, fullname):
        owner, _, name = fullname.rpartition(".")
        is_field = owner == "cython.cimports.fields.Fields"
        return partial(_field_through_pointer, name) if is_field else None


def _field_through_pointer(name, context):
    if not context.type.args:  # the class of all fields itself, as mypy checks its stub
        return context.default_attr_type
    target = get_proper_type(context.type.args[0])
    if not isinstance(target, Instance):
        return context.default_attr_type
    if field := target.type.get(name):
        return field.type
    message = f'"{target.type.name}" has no field "{name}"'
    context.api.fail(message, context.context, code=ATTR_DEFINED)
    return context.default_attr_type


def _sources(pattern):
    return [path for package in PACKAGES for path in sorted(Path(package).rglob(pattern))]


def _module_name(path):
    return ".".join(path.with_suffix("").parts)


def _with_declarations(path, source):
    source = _cinit_as_init(_arrays_as_pointers(source))
    source = re.sub(r"\b(cast|declare)\((\s*)object\b", r"\1(\2_cython._object", source)
    source = re.sub(r"pointer\[[\w.\[]*\bvoid\]+?(?=[,)\s])", "_cython.p_void", source)
    footer = [COMPILED_FLAGS, "import cython as _cython"]
    if (pxd := path.with_suffix(".pxd")).exists():
        footer.append(f"import cython.cimports.{_module_name(path)} as _pxd")
        for name in re.findall(r"^cdef class (\w+).*:", pxd.read_text("utf-8"), re.MULTILINE):
            source = re.sub(
                rf"^class {name}(\(.*\))?:", f"class {name}(_pxd.{name}_pxd):", source, flags=re.M
            )
        # Its own classes it may cimport as well as define.
        own = rf"^from cython\.cimports\.{_module_name(path)} import (\([^)]*\)|.*)"
        source = re.sub(own, lambda found: _without_defined(found[0], source), source, flags=re.M)
    return source + "\n".join(footer) + "\n"


def _without_defined(statement, source):
    for name in re.findall(r"^(?:class|def) (\w+)", source, re.MULTILINE):
        statement = re.sub(rf"(?<=[ (]){name}\b", f"{name} as _own_{name}", statement)
    return statement


def _structs_as_classes(source, fields):
    """Also add their fields' names to `fields`."""

    def as_class(found):
        members = ast.parse(found[0]).body[0].value.keywords
        fields.update(member.arg for member in members)
        body = "; ".join(f"{member.arg}: {ast.unparse(member.value)}" for member in members)
        return f"class {found[1]}: {body}" + "\n" * found[0].count("\n")

    return re.sub(r"^(\w+) = (?:cython\.)?struct\([^)]*\)", as_class, source, flags=re.MULTILINE)


def _cinit_as_init(source):
    classes = re.split(r"^(?=class )", source, flags=re.MULTILINE)
    return "".join(
        text if "def __init__(" in text else text.replace("def __cinit__(", "def __init__(")
        for text in classes
    )


def _arrays_as_pointers(source):
    """The C array `i64[4]` is no type to mypy."""
    lines = source.encode().splitlines(keepends=True)
    types = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.AnnAssign):
            types.append(node.annotation)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("declare"):
            types += node.args[:1]
    for node in types:
        if isinstance(node, ast.Subscript) and ast.unparse(node.slice).isdigit():
            line = lines[node.lineno - 1]
            pointer = f"_cython.pointer[{ast.unparse(node.value)}]".encode()
            lines[node.lineno - 1] = line[: node.col_offset] + pointer + line[node.end_col_offset :]
    return b"".join(lines).decode()


def _write_changed(files):
    """An unchanged file keeps its date, and so its place in mypy's cache."""
    for stale in set(STUBS.rglob("*.pyi")) - set(files):
        stale.unlink()
    for path, text in files.items():
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")


def plugin(version):
    return CythonPlugin
