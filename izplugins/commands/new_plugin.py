"""`iz new-plugin`: write a package that installs, runs by name and passes its tests."""

import os
import re
import shlex
from pathlib import Path
from string import Template

import click

from izcore import HOOK_API, Registry
from izplugins.commands.main import BadInput

_TEMPLATES = Path(__file__).with_name("templates")
# For each kind: how `solve` is given it, and how `iz solve` is.
_USES = {
    "chooser": ('choose="$name"', "--choose $name"),
    "brancher": ('choose="$name"', "--choose $name"),
    "selector": ('select="$name"', "--select $name"),
    "explorer": ('choose="first_fail", explore="$name"', "--explore $name"),
    "neighbourhood": (
        'choose=["lns:neighbourhood=$name", "first_fail"]',
        "--choose lns:neighbourhood=$name --choose first_fail",
    ),
    "restart": ('choose="dom_w_deg", restart="$name:scale=2"', "--restart $name"),
    "nogood-filter": (
        'choose="dom_w_deg", learn="uip", nogoods="$name"',
        "--learn uip --nogoods $name",
    ),
    "observer": ('observers="$name"', "--observe $name"),
    "constraint": ("", ""),
}
_WITH_OWN_TESTS = ("constraint", "neighbourhood")


@click.command("new-plugin")
@click.argument("name")
@click.option("--kind", type=click.Choice(list(_USES)), default="chooser", show_default=True)
@click.option("--compiled", is_flag=True, help="Compile it against the kernel, with Cython.")
@click.option(
    "--folder", type=click.Path(path_type=Path), help="Where to write it: ./NAME if not given."
)
def new_plugin(name: str, kind: str, compiled: bool, folder: Path | None) -> None:
    """Write a plugin package to start from.

    NAME is the name that the plugin will run by. No file is ever overwritten.
    """
    if not re.fullmatch(r"[a-z][a-z0-9]*([_-][a-z0-9]+)*", name) or len(name) > 60:
        raise BadInput(f"{name!r} cannot be a name: use up to 60 of a-z, 0-9 and _, as in my_idea")
    values = _values(name, kind, compiled)
    for entry in Registry().entries(_registered_kind(kind)):
        if entry.name == name and entry.package != values["package"]:
            raise BadInput(f"the package {entry.package} already has the {kind} {name!r}")
    folder = folder or Path(name)
    files = {
        folder / Template(path).substitute(values): _filled(template, values)
        for path, template in _layout(kind, compiled).items()
    }
    _write_all(files)
    click.echo("\n".join(f"Wrote {path}" for path in files))
    click.echo(f'\nNext:\n  cd {shlex.quote(str(folder))}\n  pip install -e ".[test]"\n  pytest')


def _registered_kind(kind: str) -> str:
    return "chooser" if kind == "brancher" else kind.replace("-", "_")


def _values(name: str, kind: str, compiled: bool) -> dict[str, str]:
    words = re.split("[_-]", name)
    keywords, flags = (Template(use).substitute(name=name) for use in _USES[kind])
    values = {
        "name": name,
        "kind": kind.replace("-", " "),
        "group": f"izcore.{_registered_kind(kind)}s",
        "package": "-".join(["iz", *words]),
        "module": "_".join(["iz", *words]),
        "class_name": "".join(map(str.capitalize, words + kind.split("-"))),
        "hook_api": str(HOOK_API),
        "keywords": keywords,
        "flags": flags,
        "cython": ', "Cython>=3.3,<4"' if compiled else "",
    }
    has_kind_module = compiled and kind == "constraint"
    values["target"] = "kind:KIND" if has_kind_module else f"plugin:{values['class_name']}"
    values["usage"] = _filled("usage_constraint.md" if kind == "constraint" else "usage.md", values)
    values["rebuilding"] = _filled("rebuilding.md", values) if compiled else ""
    return values


def _layout(kind: str, compiled: bool) -> dict[str, str]:
    """The template of each file."""
    layout = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        ".gitignore": "gitignore",
        "src/$module/__init__.py": "init.py",
        "src/$module/plugin.py": f"{'compiled' if compiled else 'plain'}/{kind}.py",
        "tests/test_$module.py": f"test_{kind if kind in _WITH_OWN_TESTS else 'search'}.py",
    }
    if compiled:
        layout["setup.py"] = "compiled/setup.py"
        if kind == "constraint":
            layout["src/$module/kind.py"] = "compiled/kind.py"
    return layout


def _filled(template: str, values: dict[str, str]) -> str:
    return Template((_TEMPLATES / f"{template}.in").read_text(encoding="utf-8")).substitute(values)


def _write_all(files: dict[Path, str]) -> None:
    for path in files:
        if os.path.lexists(path):
            raise BadInput(f"{path} already exists, so nothing was written")
    written = []
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8") as file:
                written.append(path)
                file.write(text)
    except OSError as error:
        for done in written:
            done.unlink()
        raise BadInput(f"cannot write {path}: {error.strerror}") from error
