"""Looks for the smallest models on which an examination fails."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Flaky, Unsatisfiable
from hypothesis.strategies import SearchStrategy

from izcore.testing.cases import Case, smaller
from izcore.testing.faults import Fault


class Hunt:
    """`examine` raises a Fault, or returns False for a model that the plugin refuses."""

    def __init__(self, examine: Callable[[Case], bool | None]) -> None:
        self.examine = examine
        self.passed = 0
        self.smallest: dict[str, tuple[Case, Fault]] = {}

    def run(
        self, models: SearchStrategy[Case], more: Iterable[Case], examples: int, seed: int
    ) -> list[Fault]:
        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=examples,
            database=None,
            deadline=None,
            derandomize=False,
            phases=(Phase.generate, Phase.shrink),
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @hypothesis.given(models)
        def passes(case: Case) -> None:
            before = self.passed
            if self._problem_of(case):
                raise _Failed
            hypothesis.assume(self.passed > before)

        # A plugin with leaking or random state is flaky by nature; its faults are kept anyway.
        with suppress(_Failed, Flaky, Unsatisfiable):
            passes()
        for case in more:
            if not self.smallest:
                self._problem_of(case)
        for problem in list(self.smallest):
            while self._reduce(problem):
                pass
        return [fault for _, fault in self.smallest.values()]

    def _reduce(self, problem: str) -> bool:
        """Try each reduction once. This also serves where Hypothesis cannot shrink."""
        first, _ = self.smallest[problem]
        kept = 0
        while case := next(islice(smaller(self.smallest[problem][0]), kept, None), None):
            before, _ = self.smallest[problem]
            self._problem_of(case)
            kept += self.smallest[problem][0] is before
        return self.smallest[problem][0] is not first

    def _problem_of(self, case: Case) -> str | None:
        try:
            self.passed += self.examine(case) is not False
        except Fault as fault:
            known = self.smallest.get(fault.problem)
            if known is None or case.size < known[0].size:
                self.smallest[fault.problem] = case, fault
            return fault.problem
        return None


class _Failed(Exception):
    """Tells Hypothesis to shrink."""
