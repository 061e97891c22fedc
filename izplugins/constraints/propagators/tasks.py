"""What the scheduling and packing propagators share. `tasks.pxd` describes it."""

from typing import Any

import cython
from cython.cimports.izcore.compiled import (
    AT_LEAST,
    LIMIT,
    ON_BOUNDS,
    ON_MIN,
    Atom,
    AtomArray,
    Explanation,
    Propagator,
    Store,
    View,
    ViewArray,
    always,
    at_least,
    filled,
    i32,
    i64,
    make_view,
    negation,
)
from cython.cimports.izplugins.constraints.propagators.pacing import cost_at_least


class Tasks:
    def __cinit__(self) -> None:
        self.starts, self.durations, self.actives = ViewArray(), ViewArray(), AtomArray()

    def push(self, start: View, duration: View, active: Atom) -> i32:
        self.starts.push(start)
        self.durations.push(duration)
        self.actives.push(active)
        self.size += 1
        return 0

    def require_range(self, store: Store, name: str) -> i32:
        i: i32
        for i in range(self.size):
            duration: View = self.durations.at[i]
            room: i64 = LIMIT - max(store.max(duration), -store.min(duration))
            reach: i64 = max(store.max(self.starts.at[i]), -store.min(self.starts.at[i]))
            if reach > room or reach == LIMIT or not room:
                raise OverflowError(f"in {name}, a position plus a size may pass ±2**62")
        return 0

    def subscribe(self, store: Store, propagator: Propagator, events: i32) -> i32:
        i: i32
        for i in range(self.size):
            store.subscribe(propagator, self.starts.at[i], events & ON_BOUNDS)
            store.subscribe(propagator, self.durations.at[i], events & ON_MIN)
            store.subscribe(
                propagator, make_view(self.actives.at[i].side, 1, 0), events & ON_BOUNDS
            )
        cost_at_least(propagator, self.size)
        return 0


class Timeline:
    pass


def make_tasks(shortest: i64) -> Tasks:
    tasks: Tasks = Tasks()
    tasks.shortest = shortest
    return tasks


def make_timeline(capacity: i32) -> Timeline:
    timeline: Timeline = Timeline()
    timeline.starts, timeline.ends = filled(capacity, 0), filled(capacity, 0)
    return timeline


def both(store: Store, a: Atom, b: Atom) -> Atom:
    if store.is_true(a) or store.is_false(b):
        return _as_bound(store, b)
    if store.is_true(b) or store.is_false(a):
        return _as_bound(store, a)
    result: Atom = at_least(store.new_variable(0, 1), 1)
    store.add_implication(result, a)
    store.add_implication(result, b)
    clause: AtomArray = AtomArray()
    clause.push(negation(a))
    clause.push(negation(b))
    clause.push(result)
    store.add_clause(clause)
    return result


@cython.cfunc
def _as_bound(store: Store, atom: Atom) -> Atom:
    """So that only changes of bounds need wake a propagator."""
    if store.is_true(atom):
        return always()
    atom = store.simplest(atom)
    return atom if atom.kind == AT_LEAST else at_least(store.indicator(atom), 1)


def explain_too_late(why: Explanation, first: View, length: i64, second: View) -> i32:
    low: i64 = why.max(second)
    high: i64 = why.min(first) + length - 1
    split: i64 = low + (high - low) // 2
    if why.root_max(second) <= high:
        split = why.root_max(second)
    elif why.root_min(first) + length > low:
        split = why.root_min(first) + length - 1
    why.add_at_most(second, split)
    return why.add_at_least(first, split + 1 - length)


def require_same_size(name: str, arrays: dict[str, Any]) -> i32:
    if len(set(map(len, arrays.values()))) > 1:
        counts = ", ".join([f"{len(array)} {what}" for what, array in arrays.items()])
        raise ValueError(f"{name} needs arrays of one length, but has {counts}")
    return 0
