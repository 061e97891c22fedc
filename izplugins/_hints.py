"""An earlier solution as a hint."""

from collections.abc import Iterable

from izcore import IntVar, Solution, UsageError


def values_in(solution: Solution, variables: Iterable[IntVar]) -> dict[IntVar, int]:
    """Of those variables that the solution has. It must come from their solver."""
    values: dict[IntVar, int] = {}
    is_own = False
    for variable in variables:
        try:
            values[variable] = solution[variable]
        except UsageError:  # it is newer than the solution, or was left free
            is_own = is_own or _require_same_solver(solution, variable)
    return values


def _require_same_solver(solution: Solution, variable: IntVar) -> bool:
    zero = 0 * variable
    try:
        return solution[zero] == 0  # each solution of a solver has its constants
    except UsageError:
        raise UsageError(
            "the hint is a solution of another solver: give a mapping from this solver's "
            "variables to values, such as dict(zip(new_variables, solution[old_variables]))"
        ) from None
