"""Cuts what a search has left into subproblems that propagation does not refute.

Many more of them than workers even out the load (Régin, Rezgui and Malapert, 2013).
"""

import heapq
import math
from time import monotonic

from izcore import IntVar, Op
from izcore.runners import Condition, Replica

Conditions = tuple[Condition, ...]
Path = list[tuple[Condition, bool]]

# Each part lists all its conditions, so those of a very deep path would take quadratic room.
_MOST_ALTERNATIVES = 128
_SECONDS_TO_BISECT = 0.1


def remainder(path: Path) -> tuple[list[Conditions], bool]:
    """The parts to the right of a path, from left to right, and whether the path was too deep.

    If it was, the first part holds some of what was already searched.
    """
    parts: list[Conditions] = []
    above: list[Condition] = []
    is_too_deep = False
    for (number, op, value), has_alternative in path:
        if has_alternative:
            is_too_deep = len(parts) == _MOST_ALTERNATIVES
            if is_too_deep:
                break
            parts.append((*above, (number, int(Op(op).opposite), value)))
        above.append((number, op, value))
    return [tuple(above), *reversed(parts)], is_too_deep


def bisected(
    replica: Replica, parts: list[Conditions], path: Path, count: int, stop: object
) -> list[Conditions]:
    """Halve the widest parts, on the variables that the path chose, until there are `count`."""
    deadline = monotonic() + _SECONDS_TO_BISECT
    decisions: dict[int, tuple[IntVar, int, int]] = {}
    for (number, op, value), has_alternative in path:
        if has_alternative and number not in decisions and len(decisions) < _MOST_ALTERNATIVES:
            decisions[number] = replica.variable(number), op, value
    # Entries are (-log size, place, conditions, the conditions of its halves if it has any).
    heap: list[tuple[float, tuple[int, ...], Conditions, Conditions]] = []

    def offer(place: tuple[int, ...], conditions: Conditions) -> None:
        size = 0.0
        halves: Conditions = ()
        with replica.solver.context():
            if monotonic() < deadline:
                if not replica.narrow(conditions, stop):
                    return
                for number, (variable, op, value) in decisions.items():
                    size += math.log(variable.size)
                    if not halves and not variable.is_fixed:
                        middle = (variable.min + variable.max) // 2
                        halves = (number, int(Op.LE), middle), (number, int(Op.GE), middle + 1)
                        if op == Op.GE or (op == Op.EQ and value > middle):
                            halves = halves[::-1]
        heapq.heappush(heap, (-size, place, conditions, halves))

    for place in reversed(range(len(parts))):  # the widest first, in case time runs out
        offer((place,), parts[place])
    while heap and heap[0][3] and len(heap) < count and monotonic() < deadline:
        _, places, conditions, halves = heapq.heappop(heap)
        for place, half in enumerate(halves):
            offer((*places, place), (*conditions, half))
    return [conditions for _, _, conditions, _ in sorted(heap, key=lambda entry: entry[1])]
