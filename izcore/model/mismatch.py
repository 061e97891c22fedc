"""What == and != give when the two sides cannot be compared in a model."""

import operator
from collections.abc import Callable, Iterable
from reprlib import repr as brief
from typing import Any, NoReturn


def _logical(operation: Callable[[bool, Any], Any]) -> Callable[["Mismatch", object], Any]:
    def method(self: "Mismatch", other: object) -> Any:
        if not isinstance(other, int | Mismatch):
            return NotImplemented
        return Mismatch(bool(operation(self.truth, int(other))), *self.comparison)

    return method


class Mismatch:
    """True or false to Python, as `x in [None, "a"]` needs; an error in any part of a model."""

    __slots__ = ("comparison", "truth")

    def __init__(
        self, truth: bool, left: object, is_equality: bool, right: object, advice: str | None
    ) -> None:
        self.truth = truth
        self.comparison = left, is_equality, right, advice

    def __bool__(self) -> bool:
        return self.truth

    def __int__(self) -> int:
        return int(self.truth)

    def __hash__(self) -> int:
        return hash(self.truth)

    def __repr__(self) -> str:
        return repr(self.truth)

    def refuse(self, *_: object) -> NoReturn:
        left, is_equality, right, advice = self.comparison
        written = f"{brief(left)} {'==' if is_equality else '!='} {brief(right)}"
        raise TypeError(f"{written} cannot be part of a model: {advice or _advice(right)}")

    __eq__, __ne__ = _logical(operator.eq), _logical(operator.ne)
    __and__ = __rand__ = _logical(operator.and_)
    __or__ = __ror__ = _logical(operator.or_)
    __xor__ = __rxor__ = _logical(operator.xor)
    # Whatever reads an operand or an integer asks for __index__.
    __index__ = __invert__ = __neg__ = __le__ = __lt__ = __ge__ = __gt__ = refuse
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = refuse


def mismatch(left: object, is_equality: bool, right: object, advice: str | None = None) -> Any:
    """Python's own answer, marked. The right side has its say, as it would have had."""
    answer = getattr(type(right), "__eq__" if is_equality else "__ne__")(right, left)
    if answer is NotImplemented:
        answer = not is_equality
    elif not isinstance(answer, bool) and getattr(answer, "ndim", None) != 0:
        return answer
    return Mismatch(bool(answer), left, is_equality, right, advice)


def _advice(right: object) -> str:
    if isinstance(right, str | bytes):
        return "variables take integers, so convert the text with int(), or number your labels"
    if isinstance(right, Iterable):
        return "write member(x, values) or member(x, values, truth=False), or compare each item"
    return "compare with an integer or an expression"
