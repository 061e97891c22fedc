"""A linear model of how much a variable adds to the size of the subtree that it starts."""

import json
import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

FEATURES = ("log_size", "is_pair", "density", "relative_minimum", "log_degree", "off_centre")
BUNDLED = Path(__file__).with_name("model.json")
_HEADER = {"format": "iz-scorer-model", "version": 1}


def features(sizes: ArrayLike, minima: ArrayLike, maxima: ArrayLike, degrees: ArrayLike) -> Floats:
    """A row for each variable, and a column for each of FEATURES."""
    size, low, high, degree = (np.asarray(a, np.float64) for a in (sizes, minima, maxima, degrees))
    return np.column_stack(
        [
            np.log(size),
            size == 2,
            size / np.maximum(high - low + 1, size),
            (low - low.min()) / (high.max() - low.min() + 1),
            np.log1p(degree),
            np.abs(np.linspace(-1, 1, len(size))),
        ]
    )


def save(weights: Floats, path: str | os.PathLike[str]) -> None:
    named = dict(zip(FEATURES, weights.round(6).tolist(), strict=True))
    Path(path).write_text(json.dumps({**_HEADER, "weights": named}, indent=2) + "\n")


def load(path: str | os.PathLike[str]) -> Floats:
    try:
        model = json.loads(Path(path).read_bytes())
        if {key: model[key] for key in _HEADER} != _HEADER:
            raise ValueError("it has another format or version")
        weights = np.array([float(model["weights"][name]) for name in FEATURES])
        if not np.isfinite(weights).all():
            raise ValueError("a weight is not finite")
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} is not a model of iz-scorer-train: {cause}") from error
    return weights
