"""`iz plugins`: list, describe and check what is installed."""

import json
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

import click

from izcore import Registry
from izcore.description import KINDS, Description, PluginEntry, describe, entries_named

_kind_option = click.option(
    "--kind",
    type=click.Choice([kind.replace("_", "-") for kind in KINDS]),
    callback=lambda _context, _option, kind: kind and kind.replace("-", "_"),
    help="Only plugins of this kind.",
)


class _ShowsByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or args[0] not in ("check", *ctx.help_option_names):
            args = ["show", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_ShowsByDefault, subcommand_metavar="[NAME] | check NAME...")
def plugins() -> None:
    """List the plugins, describe one, or check one.

    \b
    iz plugins [--kind KIND] [--json]         one line for each
    iz plugins [--kind KIND] [--json] NAME    its documentation, parameters and hooks

    NAME may also be module:Name or path/file.py:Name.
    """


@plugins.command(hidden=True)
@click.argument("name", required=False)
@_kind_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
def show(name: str | None, kind: str | None, as_json: bool) -> None:
    """List the plugins, or describe those called NAME."""
    registry = _registry()
    entries = registry.entries(kind) if name is None else entries_named(registry, name, kind)
    described = [(entry, describe(entry)) for entry in entries]
    if as_json:
        for entry, description in described:
            click.echo(json.dumps(_record(entry, description)))
    elif name is None:
        _print_table(described)
    else:
        click.echo("\n\n".join(_page(*pair) for pair in described))
    if name is not None and any(description.problem for _, description in described):
        raise click.exceptions.Exit(1)


@plugins.command()
@click.argument("strategies", nargs=-1, required=True, metavar="NAME...")
@_kind_option
@click.option(
    "--examples",
    type=click.IntRange(1),
    default=100,
    show_default=True,
    help="How many models to generate.",
)
@click.option("--seed", type=int, default=0, help="Another seed gives other models.")
def check(strategies: tuple[str, ...], kind: str | None, examples: int, seed: int) -> None:
    """Run the conformance kit on plugins.

    NAME may have parameters, as in luby:scale=2. The exit status is 1 if a plugin fails.
    """
    from izcore.testing import ConformanceError, check_plugin

    failed = False
    for strategy in strategies:
        try:
            count = check_plugin(strategy, kind, registry=_registry(), examples=examples, seed=seed)
        except ConformanceError as error:
            click.echo(str(error))
            failed = True
        else:
            click.echo(f"{strategy} passed on {count} models")
    if failed:
        raise click.exceptions.Exit(1)


def _registry() -> Registry:
    registry = Registry()
    registry.allow_unpackaged()
    return registry


def _print_table(described: Sequence[tuple[PluginEntry, Description]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    claims = Counter((entry.kind, entry.name) for entry, _ in described)
    table = Table(box=None, pad_edge=False)
    for heading in ("kind", "name", "package", "parameters", "summary"):
        table.add_column(heading, overflow="fold", no_wrap=heading in ("kind", "name"))
    for entry, description in described:
        summary = description.summary
        if description.problem:
            summary = f"BROKEN: {' '.join(description.problem.split())}"
        elif claims[entry.kind, entry.name] > 1:
            summary = f"AMBIGUOUS: say {entry.package}/{entry.name}. {summary}"
        parameters = ", ".join(
            each.name if each.is_required else str(each) for each in description.parameters
        )
        cells = (entry.kind.replace("_", "-"), entry.name, entry.package, parameters, summary)
        table.add_row(*map(Text, cells), style="red" if description.problem else None)
    if Console().is_terminal:
        Console().print(table)
        return
    console = Console(width=100_000)  # one line for each, for grep
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(map(str.rstrip, captured.get().splitlines())))


def _page(entry: PluginEntry, description: Description) -> str:
    kind = entry.kind.replace("_", " ")
    source = f"from {entry.package} {entry.version}" if entry.package else "unpackaged"
    parts = [f"{entry.name} ({kind}, {source})"]
    if description.problem:
        parts.append(f"BROKEN: {description.problem}")
    if description.documentation:
        parts.append(textwrap.indent(description.documentation, "  "))
    lines = [
        f"  {each.name}: {each.type}{'' if each.is_required else f' = {each.written_default}'}"
        for each in description.parameters
    ]
    if lines:
        parts.append("\n".join(["Parameters:", *lines]))
    if description.hooks:
        parts.append(f"Hooks: {', '.join(description.hooks)}")
    return "\n\n".join(parts)


def _record(entry: PluginEntry, description: Description) -> dict[str, Any]:
    return {
        "kind": entry.kind,
        "name": entry.name,
        "package": entry.package,
        "version": entry.version,
        "summary": description.summary,
        "documentation": description.documentation,
        "parameters": [
            {"name": each.name, "type": each.type, "default": each.written_default}
            for each in description.parameters
        ],
        "hooks": description.hooks,
        "problem": description.problem,
    }
