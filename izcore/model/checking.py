"""Checks a solution against the posted constraints, without their propagators."""

from typing import Any

from izcore.errors import CheckError
from izcore.model.kinds import Arg


def check_solution(state: Any, solution: Any) -> None:
    for constraint in state.constraints():
        kind = state.lowering.kind(constraint.kind)
        values = [
            _value(solution, sort, argument)
            for sort, argument in zip(kind.signature, constraint.arguments, strict=True)
        ]
        if not kind.check(*values):
            raise CheckError(f"a solution breaks {constraint!r}, with the values {values}")


def _value(solution: Any, sort: Arg, argument: Any) -> object:
    if sort is Arg.LITERAL:
        return bool(solution[argument])
    if sort is Arg.LITERALS:
        return list(map(bool, solution[argument]))
    return solution[argument] if sort in (Arg.VAR, Arg.VARS) else argument
