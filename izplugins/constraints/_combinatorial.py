"""Constraints on which values a list of variables takes, how often, and in what order."""

from collections.abc import Hashable, Iterable, Mapping
from operator import index
from typing import Any, SupportsIndex, TypeVar

from izcore import Constraint, Expr, Function
from izplugins.constraints._basic import Operand

State = TypeVar("State", bound=Hashable)


def all_different(xs: Iterable[Operand], strength: str = "value") -> Constraint:
    """No two are equal. `strength` is "value", "bounds" or "domain"."""
    return Constraint("all_different", tuple(xs), strength)


def all_different_except(
    xs: Iterable[Operand], values: Iterable[Any] = (0,), strength: str = "value"
) -> Constraint:
    """No two are equal, unless to one of the values (integers or ranges)."""
    exempt = values if isinstance(values, range) else tuple(values)
    return Constraint("all_different_except", tuple(xs), exempt, strength)


def table(xs: Iterable[Operand], rows: Iterable[Iterable[SupportsIndex]]) -> Constraint:
    """The variables equal one of the rows."""
    return Constraint("table", tuple(xs), tuple(map(tuple, rows)))


def negative_table(xs: Iterable[Operand], rows: Iterable[Iterable[SupportsIndex]]) -> Constraint:
    """The variables equal none of the rows."""
    return Constraint("negative_table", tuple(xs), tuple(map(tuple, rows)))


def regular(
    xs: Iterable[Operand],
    transitions: Mapping[tuple[State, int], State],
    start: State,
    accepting: Iterable[State],
) -> Constraint:
    """Reading xs leads from `start` to an accepting state.

    `transitions[state, value]` is the next state; a pair that is missing rejects.
    """
    if not isinstance(transitions, Mapping):
        raise TypeError("transitions is a mapping from (state, value) to the next state")
    states = dict.fromkeys([start, *(state for state, _ in transitions), *transitions.values()])
    numbers = {state: number for number, state in enumerate(states)}
    symbols = sorted({index(value) for _, value in transitions})
    columns = {value: column for column, value in enumerate(symbols)}
    successors = [[-1] * len(symbols) for _ in states]
    for (state, value), target in transitions.items():
        successors[numbers[state]][columns[index(value)]] = numbers[target]
    final = [numbers[state] for state in accepting if state in numbers]
    return Constraint("regular", tuple(xs), symbols, successors, 0, 0, final)


def inverse(
    xs: Iterable[Operand], ys: Iterable[Operand], strength: str = "value", *, first: int = 0
) -> Constraint:
    """xs[i] == j exactly when ys[j] == i, with indexes counted from `first`."""
    return Constraint("inverse", tuple(xs), first, tuple(ys), first, strength)


def circuit(
    successors: Iterable[Operand], strength: str = "value", *, first: int = 0
) -> Constraint:
    """One cycle visits every node. Nodes are counted from `first`; none follows itself."""
    return Constraint("circuit", tuple(successors), first, strength)


def subcircuit(
    successors: Iterable[Operand], strength: str = "value", *, first: int = 0
) -> Constraint:
    """One cycle, or none, visits the nodes that are not their own successors."""
    return Constraint("subcircuit", tuple(successors), first, strength)


def lex_less(xs: Iterable[Operand], ys: Iterable[Operand]) -> Constraint:
    """xs < ys, as Python compares lists."""
    return Constraint("lex", tuple(xs), tuple(ys), 1)


def lex_less_equal(xs: Iterable[Operand], ys: Iterable[Operand]) -> Constraint:
    """xs <= ys, as Python compares lists."""
    return Constraint("lex", tuple(xs), tuple(ys), 0)


def value_precede(
    earlier: SupportsIndex, later: SupportsIndex, xs: Iterable[Operand]
) -> Constraint:
    """If `later` occurs, `earlier` occurs before it."""
    return value_precede_chain((earlier, later), xs)


def value_precede_chain(values: Iterable[SupportsIndex], xs: Iterable[Operand]) -> Constraint:
    """Each of the values occurs only after the one before it has."""
    return Constraint("value_precede_chain", tuple(values), tuple(xs))


def global_cardinality(
    xs: Iterable[Operand],
    counts: Mapping[int, Operand | range],
    strength: str = "domain",
    *,
    closed: bool = False,
) -> Constraint:
    """Each key occurs as often as its count, or its range of counts, says.

    If `closed`, no other value occurs.
    """
    if not isinstance(counts, Mapping):
        raise TypeError("counts is a mapping from each value to how often it occurs")
    ranges = [count for count in counts.values() if isinstance(count, range)]
    if not ranges:
        return Constraint(
            "global_cardinality", tuple(xs), (*counts,), (*counts.values(),), int(closed), strength
        )
    if any(count.step != 1 for count in ranges):
        raise ValueError("a range of counts must have the step 1")
    if any(isinstance(count, Expr) for count in counts.values()):
        raise TypeError("counts cannot mix ranges with variables: make a variable for each range")
    lows = [count.start if isinstance(count, range) else count for count in counts.values()]
    highs = [count.stop - 1 if isinstance(count, range) else count for count in counts.values()]
    return Constraint(
        "global_cardinality_low_up", tuple(xs), (*counts,), lows, highs, int(closed), strength
    )


def count(xs: Iterable[Operand], value: Operand) -> Expr:
    """How many of xs equal the value."""
    return Function(
        "count",
        (tuple(xs), value),
        lambda items, _: (0, len(items)),
        lambda items, wanted: list(items).count(wanted),
    )


def nvalue(xs: Iterable[Operand]) -> Expr:
    """How many different values xs take."""
    return Function(
        "nvalue", (tuple(xs),), lambda items: (0, len(items)), lambda items: len(set(items))
    )
