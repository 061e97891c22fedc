"""What the kit reports."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from izcore.errors import CheckError, IzError, PluginError
from izcore.testing.cases import Case, source_of

NO_PROGRESS = "makes no progress"
_BREACHES = {
    " is fixed": "chooses a fixed variable",
    ", but there are ": "chooses out of range",
    "removes no value": NO_PROGRESS,
    "nothing to try": NO_PROGRESS,
    "narrow no domain": NO_PROGRESS,
    "which is not waiting": "resumes a node that is not waiting",
}


class Fault(AssertionError):
    """One `problem`, its `detail`, and as `model` a program that shows it."""

    def __init__(self, problem: str, detail: str) -> None:
        super().__init__(problem, detail)
        self.problem = problem
        self.detail = detail
        self.model = ""

    def __str__(self) -> str:
        lines = "".join(f"\n    {line}" for line in self.model.splitlines())
        return f"{self.problem}: {self.detail}{lines}"


class ConformanceError(IzError, AssertionError):
    """A plugin failed the conformance kit. `faults` has one `Fault` for each kind of problem."""

    def __init__(self, label: str, faults: Sequence[Fault]) -> None:
        super().__init__("\n\n".join(f"{label} {fault}" for fault in faults))
        self.faults = list(faults)


@contextmanager
def blaming(case: Case, call: str = "") -> Iterator[None]:
    """Whatever goes wrong inside comes out as a Fault, with the model and this call."""
    try:
        yield
    except Exception as error:
        fault = error if isinstance(error, Fault) else _as_fault(error)
        fault.model = fault.model or "\n".join([*source_of(case), call]).strip()
        if fault is error:
            raise
        raise fault from error


def compare_solutions(found: Iterable[object], expected: Iterable[object], lost: str) -> None:
    """Raise a Fault unless each expected solution was found once, and no other."""
    counts, wanted = Counter(found), dict.fromkeys(expected)
    for values, count in counts.items():
        if values not in wanted:
            raise Fault("accepts a wrong solution", f"{values} is none")
        if count > 1:
            raise Fault("repeats solutions", f"{values} came {count} times")
    for values in wanted:
        if values not in counts:
            raise Fault(lost, f"{values} is a solution, but was not found")


def _as_fault(error: Exception) -> Fault:
    if isinstance(error, CheckError):
        return Fault("accepts a wrong solution", str(error))
    if isinstance(error, PluginError):
        known = (problem for words, problem in _BREACHES.items() if words in str(error))
        return Fault(next(known, "breaks its contract"), str(error))
    return Fault(f"raises {type(error).__name__}", str(error))
