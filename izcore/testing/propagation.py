"""Compares a model's propagators, and their explanations, with brute force."""

from math import prod
from random import Random
from typing import Any

from izcore import Registry, Solution
from izcore.testing.audit import ExplanationAudit
from izcore.testing.cases import Case, brute_force, build, smaller, with_shared_variables
from izcore.testing.faults import Fault, blaming, compare_solutions

_SELECTORS = ("indomain_random", "indomain_split_random", "outdomain_random")
_UNSOUND = "has an unsound explanation"
# A fault with shared variables shows in few models, so many are tried, but only small ones.
_SHARING_MODELS = 4
_MOST_SHARING_ASSIGNMENTS = 48


def examine_constraints(case: Case, registry: Registry | None = None) -> None:
    """The same solutions with and without learning, and only sound explanations, or a Fault.

    Some like models, whose arguments share variables, are examined too.
    """
    registry = registry or Registry()
    _examine(case, registry, _SELECTORS)
    random = Random(repr(case.domains))
    for _ in range(_SHARING_MODELS):
        like = with_shared_variables(case, random)
        if like != case and prod(map(len, like.domains)) <= _MOST_SHARING_ASSIGNMENTS:
            selector = random.choice(_SELECTORS)
            if fault := _fault_in(like, registry, selector):
                raise _reduced(fault, like, registry, selector)


def _fault_in(case: Case, registry: Registry, selector: str) -> Fault | None:
    try:
        _examine(case, registry, (selector,))
    except Fault as fault:
        return None if _is_refused(case, registry) else fault
    return None


def _is_refused(case: Case, registry: Registry) -> bool:
    """The new views may break what the constraint requires of its arguments."""
    with blaming(case):
        try:
            build(case, registry)
        except (ValueError, OverflowError):
            return True
    return False


def _reduced(fault: Fault, case: Case, registry: Registry, selector: str) -> Fault:
    """The caller can shrink only the model that this one was made from."""
    for less in smaller(case):
        found = _fault_in(less, registry, selector)
        if found and found.problem == fault.problem:
            return _reduced(found, less, registry, selector)
    return fault


def _examine(case: Case, registry: Registry, selectors: tuple[str, ...]) -> None:
    with blaming(case):
        solver, xs = build(case, registry)
        expected = brute_force(case, registry)
    for seed, select in enumerate(selectors):
        strategy: dict[str, Any] = {"choose": "random", "select": select, "seed": seed}
        call = f"list(solver.solutions(choose='random', select={select!r}, seed={seed}"
        with blaming(case, f"{call}))"):
            audit = ExplanationAudit()
            solutions = list(solver.solutions(xs, learn=audit, check=True, **strategy))
            found = [tuple(solution[xs]) for solution in solutions]
            compare_solutions(found, expected, "has an unsound propagator")
        with blaming(case, f"{call}, learn='uip'))"):
            _examine_claims(audit.claims[:150], solutions[:: 1 + len(solutions) // 60])
            learned = solver.solutions(xs, learn="uip", check=True, **strategy)
            compare_solutions([tuple(solution[xs]) for solution in learned], expected, _UNSOUND)
    with blaming(case, f"{call}))"):
        # Nothing is asked why in this one, which is a path of its own in many propagators.
        again = [tuple(solution[xs]) for solution in solver.solutions(xs, **strategy)]
        compare_solutions(again, expected, "has an unsound propagator")
        if again != [tuple(solution[xs]) for solution in solver.solutions(xs, **strategy)]:
            raise Fault("leaks state between searches", "the same search, twice, gave two trees")


def _examine_claims(claims: list[Any], solutions: list[Solution]) -> None:
    for reasons, consequence, were_true in claims:
        if not were_true:
            raise Fault(_UNSOUND, f"{reasons} were not all true when {consequence} was inferred")
        for solution in solutions:
            if not solution[consequence] and all(solution[reasons]):
                outcome = f"imply {consequence}" if consequence.variable.name != "0" else "fail"
                raise Fault(_UNSOUND, f"it says that {reasons} {outcome}, but see {solution}")
