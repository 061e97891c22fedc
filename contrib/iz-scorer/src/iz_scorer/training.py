"""`iz-scorer-train`: fit the model to the subtrees of search traces."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np

from iz_scorer.model import FEATURES, Floats, features, save
from iz_scorer.problems import record
from izcore import InputError, IzError
from izplugins.observers.trace import read_trace

_RIDGE = 1e-3


def samples(path: Path) -> Iterator[tuple[Floats, float]]:
    """For each finished choice point: its features, and the logarithm of its subtree's nodes.

    The chosen variable's features count from the mean of the free ones, which it was picked
    among. After them comes what all candidates share, so that it is not credited to the choice.
    """
    events = read_trace(path)
    header = next(events)
    entered: list[Floats] = []
    left: list[tuple[Floats, float]] = []
    for event in events:
        if event["event"] == "enter":
            if "sizes" not in event:
                raise InputError("record it with trace:domains=true", os.fspath(path))
            rows = features(event["sizes"], event["minima"], event["maxima"], header["degrees"])
            free = rows[np.asarray(event["sizes"]) > 1]
            shared = [1, len(free), free[:, 0].sum(), *free.mean(axis=0)]
            entered.append(np.concatenate([rows[event["index"]] - free.mean(axis=0), shared]))
        elif event["event"] == "leave":
            left.append((entered.pop(), np.log(max(event["nodes"], 1))))
        elif event["event"] == "select":  # the search goes on, so no limit cut these short
            yield from left
            left.clear()
        elif event["event"] == "run":
            left.clear()


def train(paths: Iterable[Path]) -> tuple[Floats, int]:
    """Ridge regression. Returns the weights of FEATURES, and the number of samples."""
    found: list[tuple[Floats, float]] = []
    for path in paths:
        try:
            found += samples(path)
        except (LookupError, TypeError, ValueError) as error:
            raise InputError(f"an event is damaged: {error!r}", os.fspath(path)) from error
    if not found:
        raise InputError("the traces have no finished choice point: search with more fails")
    x, y = map(np.array, zip(*found, strict=True))
    weights = np.linalg.solve(x.T @ x + _RIDGE * len(x) * np.eye(x.shape[1]), x.T @ y)
    return weights[: len(FEATURES)], len(x)


@click.command()
@click.argument("traces", nargs=-1, type=click.Path(path_type=Path))
@click.option("--generate", default=0, metavar="N", help="Also search N generated problems.")
@click.option("-o", "--output", required=True, type=click.Path(dir_okay=False, path_type=Path))
def main(traces: tuple[Path, ...], generate: int, output: Path) -> None:
    """Train a model on TRACES from `--choose random --observe trace:domains=true`."""
    if output.resolve() in [trace.resolve() for trace in traces]:
        raise click.UsageError(f"{output} is one of the traces")
    try:
        with TemporaryDirectory() as folder:
            weights, count = train([*traces, *record(generate, Path(folder))])
        save(weights, output)
    except (IzError, OSError) as error:
        raise click.UsageError(str(error)) from error
    click.echo(f"Wrote {output}, from {count} choice points")
