"""Scores all variables at once, from the kernel's buffers."""

import numpy as np

import izcore
from iz_scorer.model import BUNDLED, features, load
from izcore import Variables


class Scorer:
    """The variable for which a trained model predicts the smallest subtree.

    `model` is a file from iz-scorer-train, in place of the bundled one.
    """

    hook_api = 1

    def __init__(self, model: str | None = None) -> None:
        self.weights = load(model or BUNDLED)

    @izcore.hookimpl
    def iz_setup(self, variables: Variables) -> None:
        self.degrees = np.array([variable.degree for variable in variables], np.float64)

    @izcore.hookimpl
    def iz_choose_variable(self, variables: Variables) -> int | None:
        sizes = np.asarray(variables.sizes)
        free = np.flatnonzero(sizes > 1)
        if not len(free):
            return None
        scores = features(sizes, variables.minima, variables.maxima, self.degrees) @ self.weights
        return int(free[scores[free].argmin()])
