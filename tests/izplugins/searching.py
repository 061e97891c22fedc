"""Holds a whole strategy to brute force."""

from izcore import Solver, Status, hookimpl
from izcore.testing import SolutionAudit
from tests.izcore.search.models import listed, queens_solutions, random_model, random_solutions
from tests.models import queens


def assert_finds_all_and_the_best(seeds=range(8), **options):
    """On random models, and on queens for the sake of all_different and views."""
    models = [(*random_model(seed), random_solutions(seed)) for seed in seeds]
    for seed, (solver, xs, known) in enumerate([*models, (*queens(6), queens_solutions(6))]):
        solutions = solver.solutions(xs, seed=seed, **options)
        assert listed(solutions, xs) == known
        assert solutions.result.is_complete
        audit = SolutionAudit([dict(zip(xs, values, strict=True)) for values in known])
        result = solver.maximize(2 * xs[1] - xs[3], xs, observers=audit, seed=seed, **options)
        assert result.objective == max((2 * v[1] - v[3] for v in known), default=None)
        assert result.status is (Status.OPTIMAL if known else Status.UNSATISFIABLE)


def leaves(size, values=2, **options):
    """The solutions of a model with no constraint, as strings of digits, in their order."""
    solver = Solver()
    xs = solver.int_vars(size, 0, values - 1)
    return ["".join(map(str, s[xs])) for s in solver.solutions(xs, **options)]


class Selections:
    """Writes down each as (index, op, value)."""

    def __init__(self):
        self.made = []

    @hookimpl
    def iz_before_selection(self, index, selection):
        self.made.append((index, *selection))


def selections(solver, xs, **options):
    observer = Selections()
    solver.solve(xs, observers=observer, **options)
    return observer.made
