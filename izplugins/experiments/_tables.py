"""A comparison as rows of text, for the terminal, the report and CSV."""

import csv
import json

from izplugins._files import FilePath
from izplugins.experiments._comparison import Comparison
from izplugins.experiments._runs import FAILURES
from izplugins.experiments._settings import as_text

SCORE_HEADINGS = ("strategy", "solved", "wrong", "PAR2 (s)", "fails", "Borda")

_CSV_FIELDS = (
    "instance strategy seed status solved wrong objective check seconds cpu_seconds fails nodes "
    "restarts goal time_limit memory_limit settings versions instance_hash host finished message"
).split()


def score_rows(comparison: Comparison) -> list[tuple[str, ...]]:
    return [
        (
            score.strategy,
            f"{score.solved}/{score.runs}",
            str(score.wrong),
            f"{score.par2:.2f}",
            "–" if score.fails is None else f"{score.fails:,}",
            "–" if score.borda is None else f"{score.borda:.2f}",
        )
        for score in (*comparison.scores(), comparison.virtual_best())
    ]


def remarks(comparison: Comparison) -> list[str]:
    """Runs that failed or could not be checked, and packages that changed between runs."""
    found = [
        f"{run.instance}: {run.strategy} with seed {run.seed}: "
        + ": ".join(filter(None, ["not checked" if run.check else run.status, run.message]))
        for run in comparison.runs
        if run.status in FAILURES or run.check == "undecided"
    ]
    for package, versions in versions_used(comparison).items():
        if len(versions) > 1:
            found.append(f"the runs were made with {package} {' and '.join(versions)}")
    return found


def versions_used(comparison: Comparison) -> dict[str, list[str]]:
    used: dict[str, list[str]] = {}
    for pair in sorted({(k, str(v)) for run in comparison.runs for k, v in run.versions.items()}):
        used.setdefault(pair[0], []).append(pair[1])
    return used


def write_csv(comparison: Comparison, path: FilePath) -> None:
    with open(path, "w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(_CSV_FIELDS)
        for run in comparison.runs:
            derived = {
                "solved": int(comparison.is_solved(run)),
                "wrong": int(comparison.is_wrong(run)),
                "settings": as_text(run.settings),
                "versions": json.dumps(run.versions),
            }
            cells = [derived[key] if key in derived else getattr(run, key) for key in _CSV_FIELDS]
            writer.writerow(map(_inert, cells))


def _inert(cell: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_risky else cell
