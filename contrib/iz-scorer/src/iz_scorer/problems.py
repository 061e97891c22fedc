"""Generated problems to train on, for those who have no traces of their own."""

import random
from collections.abc import Iterator
from pathlib import Path

from izcore import Solver
from izplugins.observers.trace import Trace


def list_colouring(seed: int, size: int = 14) -> Solver:
    """A random graph of uneven degrees, in which each vertex has its own few colours."""
    source = random.Random(seed)
    solver = Solver()
    xs = [solver.int_var(values=source.sample(range(5), source.randint(2, 5))) for _ in range(size)]
    pull = [source.uniform(0.45, 1) for _ in xs]
    for i in range(size):
        solver.add(xs[i] != xs[j] for j in range(i) if source.random() < pull[i] * pull[j])
    return solver


def record(count: int, folder: Path) -> Iterator[Path]:
    """Traces of random choices, so that good and bad ones are both seen."""
    for seed in range(count):
        path = folder / f"{seed}.jsonl"
        options = {"choose": "random", "seed": seed, "observers": Trace(path, True, 3000)}
        with list_colouring(seed).solutions(fail_limit=300, **options) as solutions:
            for _ in zip(range(100), solutions, strict=False):
                pass
        yield path
