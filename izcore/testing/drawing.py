"""Random small models, from Hypothesis."""

import builtins
from collections.abc import Callable, Iterable
from itertools import combinations
from random import Random
from typing import Any, TypeVar

from hypothesis import strategies as st

from izcore import Arg, ConstraintKind, Op
from izcore.testing.cases import Case, Lit, Var, with_shared_variables

_Int = builtins.int  # Draw has a method of that name
_T = TypeVar("_T")
_FAR = 2**40


class Draw:
    """Makes arguments: constants, views and repeated variables among them."""

    def __init__(self, draw: st.DrawFn, most_assignments: _Int = 3000) -> None:
        self.draw = draw
        self.domains: list[list[_Int]] = []
        self.room = most_assignments

    def int(self, low: _Int = -4, high: _Int = 4) -> _Int:
        return self.draw(st.integers(low, high))

    def ints(self, size: _Int, low: _Int = -4, high: _Int = 4) -> tuple[_Int, ...]:
        return tuple(self.int(low, high) for _ in range(size))

    def choice(self, options: Iterable[_T]) -> _T:
        return self.draw(st.sampled_from(list(options)))

    def op(self) -> Op:
        return self.choice(Op)

    def ranges(self, low: _Int = -5, high: _Int = 5) -> tuple[tuple[_Int, _Int], ...]:
        values = sorted(self.draw(st.sets(st.integers(low, high))))
        return tuple((value, value) for value in values)

    def var(self, low: _Int = -4, high: _Int = 4) -> Var | _Int:
        """Something whose values are mostly from low to high."""
        shape = self.int(0, 11)
        if self.domains and (shape == 11 or (self.room < 2 and shape < 6)):
            return Var(self.int(0, len(self.domains) - 1), self.choice([1, 1, -1]), self.int(0, 1))
        if shape == 10 or self.room < 2:
            return self.int(low, high)
        first = self.int(low, high)
        drawn = set(range(first, min(first + self.int(1, 5), high) + 1))
        if shape >= 5 or len(drawn) < 2:
            drawn = self.draw(
                st.sets(st.integers(low, high), min_size=min(2, high - low + 1), max_size=5)
            )
        values = sorted(drawn)[: self.room]
        self.room //= len(values)
        scale = {8: -1, 9: self.choice([2, -3])}.get(shape, 1)
        offset = self.int(-2, 2) if shape >= 7 and abs(low) < _FAR else 0
        self.domains.append(sorted({(value - offset) // scale for value in values}))
        return Var(len(self.domains) - 1, scale, offset)

    def vars(self, size: _Int, low: _Int = -4, high: _Int = 4) -> tuple[Var | _Int, ...]:
        return tuple(self.var(low, high) for _ in range(size))

    def literal(self) -> Lit | bool:
        x = self.var(0, 1) if self.int(0, 2) < 2 else self.var()
        if not isinstance(x, Var):
            return x > 0
        return Lit(x.index, self.op(), self.choice(self.domains[x.index]))

    def literals(self, size: _Int) -> tuple[Lit | bool, ...]:
        return tuple(self.literal() for _ in range(size))


def cases(
    name: str | ConstraintKind,
    make_arguments: Callable[[Draw], Iterable[Any]],
    most_assignments: int = 3000,
) -> st.SearchStrategy[Case]:
    """Models of one constraint. In a third of them, its arguments are made to share variables."""

    @st.composite
    def case(draw: st.DrawFn) -> Case:
        maker = Draw(draw, most_assignments)
        drawn = Case(maker.domains, [(name, tuple(make_arguments(maker)))])
        # Hypothesis's own choices are mostly the plainest, and seldom line up two views.
        random = Random(f"{maker.int(0, 99)} {drawn.domains}")
        return with_shared_variables(drawn, random) if random.randrange(3) == 0 else drawn

    return case()


def arguments_by_signature(signature: Iterable[Arg], d: Draw) -> tuple[Any, ...]:
    """Sequences of one length, and often no negative number: most constraints accept these."""
    size = d.choice([2, 3, 1, 4, 0])
    low = d.choice([0, -4])
    makers: dict[Arg, Callable[[], object]] = {
        Arg.INT: lambda: d.int(low),
        Arg.INTS: lambda: d.ints(size, low),
        Arg.ROWS: lambda: tuple(d.ints(size, low) for _ in range(d.int(0, 6))),
        Arg.VAR: lambda: d.var(low),
        Arg.VARS: lambda: d.vars(size, low),
        Arg.LITERAL: d.literal,
        Arg.LITERALS: lambda: d.literals(size),
        Arg.RANGES: d.ranges,
        Arg.OP: d.op,
        Arg.OPTION: lambda: None,
    }
    return tuple(makers[sort]() for sort in signature)


@st.composite
def search_cases(draw: st.DrawFn) -> Case:
    """Models whose searches meet holes, views, constants, repeats and values past 32 bits."""
    d = Draw(draw, 200)
    xs = d.vars(d.choice([2, 3, 4, 5, 1, 0]), -2, 3)
    constraints: list[Any] = []
    for _ in range(d.int(0, 4) if len(xs) > 1 else 0):
        scope = tuple(draw(st.permutations(xs))[: d.int(2, 4)])
        if d.int(0, 2) == 2:
            constraints.append(("all_different", (scope, "value")))
        else:
            factors = tuple(d.choice([1, -1, 2]) for _ in scope)
            op = d.choice([Op.NEQ, Op.EQ, Op.LE])
            constraints.append(("linear", (factors, scope, op, d.int(-2, 3))))
    searched = xs[d.choice([0, 0, 0, 1]) :]
    if d.int(0, 5) == 5:
        searched += (d.var(_FAR - 2, _FAR + 2),)
    return Case(d.domains, constraints, searched)


def hard_cases() -> list[Case]:
    """Six queens, and six pigeons in five holes: enough fails for restarts and learning."""

    def apart(values: int, diagonals: tuple[int, ...]) -> Case:
        return Case(
            [list(range(values))] * 6,
            [
                ("linear", ((1, -1), (Var(i), Var(j)), Op.NEQ, slope * (j - i)))
                for i, j in combinations(range(6), 2)
                for slope in diagonals
            ],
        )

    return [apart(6, (0, 1, -1)), apart(5, (0,))]
