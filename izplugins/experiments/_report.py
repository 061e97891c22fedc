"""A comparison as one HTML page."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr
from functools import cache
from html import escape
from importlib import import_module
from importlib.util import find_spec
from io import StringIO
from pathlib import Path

from izplugins._files import FilePath
from izplugins.experiments._comparison import Comparison
from izplugins.experiments._runs import FAILURES, Run
from izplugins.experiments._settings import as_text
from izplugins.experiments._tables import SCORE_HEADINGS, remarks, score_rows, versions_used

_HEAD = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="izcore-report 1">
<title>Comparison of strategies</title>
<style>
  body { max-width: 900px; margin: 20px auto; padding: 0 16px; color: #1c2430; background: #fff;
    font: 14px/1.45 system-ui, sans-serif }
  h1 { font-size: 22px; margin: 0 } h2 { font-size: 17px; margin: 22px 0 2px }
  p { margin: 4px 0 8px; color: #59636e }
  .wide { overflow-x: auto }
  table { border-collapse: collapse; font-variant-numeric: tabular-nums; min-width: 60% }
  th, td { padding: 3px 12px; text-align: right; border-bottom: 1px solid #e3e7eb }
  th:first-child, td:first-child { text-align: left }
  #scores tbody tr:last-child { font-style: italic; color: #59636e }
  #contradictions { background: #b42318; color: #fff; padding: 1px 16px; margin: 12px 0 }
  .best { font-weight: 700 } .unsolved { color: #7d8590 } .bad { color: #b42318; font-weight: 700 }
  svg { max-width: 100%; height: auto }
  .grid { display: grid; grid-template-columns: repeat(var(--columns), 1fr) }
  .key { margin-right: 16px; white-space: nowrap }
</style>
</head>
<body>
<h1>Comparison of strategies</h1>"""


def write_html(comparison: Comparison, path: FilePath) -> None:
    page = "\n".join([_HEAD, *_sections(comparison), "</body>\n</html>\n"])
    Path(path).write_text(page, encoding="utf-8", errors="backslashreplace")


def plot_advice() -> str | None:
    """What to do to get plots; None if they can be drawn."""
    if find_spec("matplotlib") is None:
        return "pip install 'izcore[plot]'"
    return _broken_plots()


@cache  # a second import of what failed half-way gives another error
def _broken_plots() -> str | None:
    try:
        # NumPy prints a traceback of its own for a module that was built for NumPy 1.
        with redirect_stderr(StringIO()):
            import_module("izplugins.experiments._plots")
    except Exception as error:
        cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
        return f"pip install --upgrade matplotlib, as this one cannot be imported ({cause})"
    return None


def _sections(comparison: Comparison) -> Iterator[str]:
    runs = comparison.runs
    limits = ", ".join(f"{limit:g} s" for limit in sorted({run.time_limit for run in runs}))
    yield _paragraph(
        f"Instances: {len({run.instance_hash for run in runs})}. "
        f"Seeds: {len({run.seed for run in runs})}. Time limit: {limits}."
    )
    if comparison.contradictions:
        yield '<div id="contradictions" role="alert"><h2>Some answers are wrong</h2>'
        yield _list(comparison.contradictions) + "</div>"
    yield _table("scores", SCORE_HEADINGS, [map(_cell, row) for row in score_rows(comparison)])
    yield _paragraph(
        "PAR2 is the mean time, with twice the limit for an unsolved run. Fails are summed over "
        "the runs that every strategy solved. Borda is the MiniZinc Challenge's score."
    )
    if remarks(comparison):
        yield "<h2>Trouble</h2>" + _list(remarks(comparison))
    if advice := plot_advice():
        yield _paragraph(f"For plots, {advice} and run the same command again.")
    elif runs:
        yield from _figures(comparison)
    yield from _differences(comparison)
    yield from _runs(comparison)
    yield "<h2>Set-up</h2>"
    settings = {run.strategy: as_text(run.settings) for run in runs}
    versions = {name: ", ".join(used) for name, used in versions_used(comparison).items()}
    hosts = ", ".join(sorted({run.host for run in runs}))
    facts = [*settings.items(), *versions.items(), ("machines", hosts)]
    yield _list(f"{name}: {value}" for name, value in facts)


def _figures(comparison: Comparison) -> Iterator[str]:
    from izplugins.experiments._plots import Plots

    plots = Plots(comparison)
    yield f'<h2>Solved over time</h2><div id="cactus">{plots.cactus()}</div>'
    differences = comparison.differences()
    if differences:
        yield "<h2>Pair by pair</h2>"
        yield _paragraph(
            "Each point is one instance and seed, in seconds. Above the diagonal, the strategy "
            "along the bottom is faster. Points beyond a dotted line are unsolved."
        )
        yield _grid("scatters", 3, [plots.scatter(one.first, one.second) for one in differences])
    improving = defaultdict(list)
    for run in comparison.runs:
        if run.objectives:
            improving[run.instance_hash].append(run)
    if improving:
        yield "<h2>Objective over time</h2><p>"
        for name, (colour, _) in plots.looks.items():
            yield f'<span class="key"><b style="color: {colour}">━</b> {escape(name)}</span>'
        yield "A mark ends a line where optimality was proved.</p>"
        yield _grid("objectives", 2, map(plots.objectives, improving.values()))
    if differences:
        yield f'<h2>How sure</h2><div id="intervals">{plots.differences(differences)}</div>'


def _differences(comparison: Comparison) -> Iterator[str]:
    rows = []
    for first, second, mean, low, high in comparison.differences():
        interval, verdict = "–", "too few runs"
        if low is not None and high is not None:
            interval = f"{low:+.2f} to {high:+.2f}"
            verdict = first if high < 0 else second if low > 0 else "not shown"
        rows.append(map(_cell, (f"{first} − {second}", f"{mean:+.2f}", interval, verdict)))
    if rows:
        yield _table("differences", ("PAR2 of", "difference", "95% interval", "faster"), rows)
        yield _paragraph(
            "A paired bootstrap over instances, or with one instance over its seeds. It is too "
            "narrow with fewer than about twenty, and takes no account of there being many pairs."
        )


def _runs(comparison: Comparison) -> Iterator[str]:
    best = set(map(id, comparison.best_runs()))
    rows: dict[tuple[object, ...], dict[str, Run]] = defaultdict(dict)
    for run in sorted(comparison.runs, key=lambda run: (run.instance, run.seed)):
        contest = run.instance, run.seed, run.instance_hash, run.time_limit, run.memory_limit
        rows[contest][run.strategy] = run

    def outcome(run: Run | None) -> str:
        if run is None:
            return _cell("")
        objective = "" if run.objective is None else f" ({run.objective})"
        if comparison.is_wrong(run) or run.status in FAILURES:
            return _cell("wrong" if comparison.is_wrong(run) else run.status, "bad")
        if not comparison.is_solved(run):
            return _cell(f"–{objective}", "unsolved")
        return _cell(f"{run.seconds:.2f}{objective}", "best" if id(run) in best else "")

    yield "<h2>Every run</h2>" + _paragraph("Seconds to solve, and the best objective.")
    yield _table(
        "runs",
        ("instance", "seed", *comparison.strategies),
        [
            [*map(_cell, contest[:2]), *(outcome(row.get(name)) for name in comparison.strategies)]
            for contest, row in rows.items()
        ],
    )


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _list(items: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _cell(text: object, style: str = "") -> str:
    return f'<td class="{style}">{escape(str(text))}</td>'


def _table(name: str, headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    table = f'<table id="{name}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return f'<div class="wide">{table}</div>'


def _grid(name: str, columns: int, figures: Iterable[str]) -> str:
    return f'<div id="{name}" class="grid" style="--columns: {columns}">{"".join(figures)}</div>'
