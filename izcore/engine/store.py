"""The propagation queue, and the levels that undo domains, state and constraints."""

from time import monotonic

import cython
from cython import address, bint, cast, p_void, pointer, size_t, sizeof, void
from cython.cimports.izcore.engine.arrays import AtomArray, IntArray, filled
from cython.cimports.izcore.engine.clauses import (
    DIFFERENT_TABLE,
    EQUAL_TABLE,
    WATCH_BITS,
    Clause,
    Clauses,
)
from cython.cimports.izcore.engine.domains import CLAUSE, GIVEN, Event, Variable
from cython.cimports.izcore.engine.explanation import Explanation
from cython.cimports.izcore.engine.store import (
    FAILED,
    HANDLED,
    ON_BOUNDS,
    ON_DOMAIN,
    ON_FIXED,
    ON_MAX,
    ON_MIN,
    PRIORITIES,
    SCHEDULE,
    Level,
    SavedCell,
    Slot,
    Store,
    Subscriber,
    Subscribers,
)
from cython.cimports.izcore.engine.types import (
    AT_LEAST,
    LIMIT,
    Atom,
    View,
    at_least,
    constant,
    i32,
    i64,
    i128,
    make_view,
    negation,
    reallocate,
    same_atom,
)
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset

from izcore.engine.interpreter import yield_to_interpreter

# The kinds of entry in Store.additions, whose higher bits say which one.
_VARIABLE = cython.declare(i64, 0)
_PROPAGATOR = cython.declare(i64, 1)
_CLAUSE = cython.declare(i64, 2)
_DEGREE = cython.declare(i64, 3)
_POSTED = cython.declare(i64, 4)
_OWNED = cython.declare(i64, 5)

_FUEL_BETWEEN_POLLS = cython.declare(i64, 20_000)
_EVENTS_BEFORE_COMPACTING = cython.declare(i64, 1 << 15)


class Propagator:
    """The base of compiled propagators. `store.pxd` describes the methods to override."""

    def propagate(self, store: Store) -> bint:
        return True

    def notice(self, store: Store, tag: i32, step: i64) -> i32:
        return SCHEDULE

    def explain(self, why: Explanation) -> i32:
        store: Store = cast(Store, why.domains)
        i: i32
        for i in range(self.scope_start, self.scope_end):
            why.add_domain(make_view(2 * store.scopes.at[i], 1, 0))
        return 0

    def reset(self) -> i32:
        return 0


class Store(Clauses):
    def __cinit__(self) -> None:
        self.identity = object()
        self.propagators = []
        self.posted = []
        self.owned = []
        self.released = []
        self.scopes = IntArray()
        self.retired = IntArray()
        self.notes = IntArray()
        self.additions = IntArray()
        self.running = -1
        self.cause = GIVEN
        self.deadline = float("inf")
        priority: i32
        for priority in range(PRIORITIES):
            self.queue_head[priority] = -1
        self._add_variable(0, 0)

    def __dealloc__(self) -> None:
        i: i32
        for i in range(4 * self.count):
            free(self.subscribers[i].at)
        free(self.subscribers)
        free(self.slots)
        free(self.levels)
        free(self.cells)

    def _make_room(self, capacity: i64) -> i32:
        self.subscribers = cast(
            pointer[Subscribers], reallocate(self.subscribers, 4 * capacity, sizeof(Subscribers))
        )
        return Clauses._make_room(self, capacity)

    def _add_variable(self, low: i64, high: i64) -> i32:
        variable: i32 = Clauses._add_variable(self, low, high)
        memset(self.subscribers + 4 * variable, 0, 4 * sizeof(Subscribers))
        return variable

    def _drop_variable(self) -> void:
        Clauses._drop_variable(self)
        i: i32
        for i in range(4 * self.count, 4 * self.count + 4):
            free(self.subscribers[i].at)

    def _grow_cells(self) -> i32:
        capacity: i64 = 2 * cast(i64, self.cell_count) + 64
        self.cells = cast(pointer[SavedCell], reallocate(self.cells, capacity, sizeof(SavedCell)))
        self.cell_capacity = capacity
        return 0

    def new_variable(self, low: i64, high: i64) -> View:
        if low > high:
            raise ValueError(f"the domain {low}..{high} is empty")
        if low < -LIMIT or high > LIMIT:
            raise OverflowError(f"the domain {low}..{high} does not fit in ±2**62")
        if cast(i128, high) - low > 2 * cast(i128, LIMIT) - 2:
            raise OverflowError(f"the domain {low}..{high} does not fit: it is too wide to count")
        _reserve_addition(self)
        variable: i32 = self._add_variable(low, high)
        _log_addition(self, _VARIABLE, 0)
        return make_view(2 * variable, 1, 0)

    def add(self, propagator: Propagator, priority: i32, idempotent: bint) -> i32:
        number: i32 = len(self.propagators)
        if number == self.slot_capacity:
            capacity: i64 = 2 * cast(i64, number) + 16
            self.slots = cast(pointer[Slot], reallocate(self.slots, capacity, sizeof(Slot)))
            self.slot_capacity = capacity
        _reserve_addition(self)
        self.propagators.append(propagator)
        _log_addition(self, _PROPAGATOR, 0)
        propagator.number = number
        propagator.origin = len(self.posted) - 1
        propagator.scope_start = propagator.scope_end = self.scopes.size
        propagator.cost += 4
        slot: pointer[Slot] = address(self.slots[number])
        slot.propagator = cast(p_void, propagator)
        slot.is_queued = slot.is_retired = False
        slot.priority = min(max(priority, 0), PRIORITIES - 1)
        slot.is_idempotent = idempotent
        self.schedule(number)
        return 0

    def subscribe(self, propagator: Propagator, x: View, events: i32) -> i32:
        return self.subscribe_tagged(propagator, x, events, -1)

    def subscribe_tagged(self, propagator: Propagator, x: View, events: i32, tag: i32) -> i32:
        if propagator.number != len(self.propagators) - 1:
            raise RuntimeError("a propagator must subscribe before the next one is added")
        if self.is_fixed(x):
            return 0
        variable: i32 = x.side >> 1
        if (
            propagator.scope_end == propagator.scope_start
            or self.scopes.at[self.scopes.size - 1] != variable
        ):
            self.scopes.push(variable)
            propagator.scope_end += 1
            propagator.cost += 1
        which: i32
        for which in range(4):
            if events >> which & 1:
                listed: i32 = which ^ (x.side & 1) if which < 2 else which
                _add_subscriber(self, 4 * variable + listed, propagator.number, tag)
        return 0

    def subscribe_atom(self, propagator: Propagator, atom: Atom) -> i32:
        events: i32 = ON_BOUNDS if atom.kind == AT_LEAST else ON_DOMAIN
        return self.subscribe(propagator, make_view(atom.side, 1, 0), events)

    def add_clause(self, atoms: AtomArray) -> bint:
        return _add_model_clause(self, atoms.at, atoms.size)

    def add_implication(self, condition: Atom, consequence: Atom) -> bint:
        atoms = cython.declare(Atom[2])
        atoms[0] = negation(condition)
        atoms[1] = consequence
        return _add_model_clause(self, atoms, 2)

    def indicator(self, atom: Atom) -> View:
        flag: View = constant(0)
        if not self.find_indicator(atom, address(flag)):
            flag = self.new_variable(0, 1)
            self.add_implication(atom, at_least(flag, 1))
            self.add_implication(at_least(flag, 1), atom)
        return flag

    def find_indicator(self, atom: Atom, found: pointer[View]) -> bint:
        record: pointer[Variable] = address(self.variables[atom.side >> 1])
        is_two_valued: bint = record.outer[0] + record.outer[1] == -1
        atom = self.simplest(atom)
        if (
            is_two_valued
            and atom.kind == AT_LEAST
            and atom.value == record.outer[atom.side & 1] + 1
        ):
            found[0] = make_view(atom.side, 1, 1 - atom.value)
            return True
        found[0] = constant(self.is_true(atom))
        return self.is_true(atom) or self.is_false(atom)

    def record(self, constraint: object) -> i32:
        _reserve_addition(self)
        self.posted.append(constraint)
        return _log_addition(self, _POSTED, 0)

    def raise_degree(self, variable: i32) -> i32:
        _log_addition(self, _DEGREE, variable)
        self.variables[variable].degree += 1
        return 0

    def own(self, thing: object) -> i32:
        _reserve_addition(self)
        self.owned.append(thing)
        return _log_addition(self, _OWNED, 0)

    def push(self) -> i32:
        if self.level == self.level_capacity:
            capacity: i64 = 2 * cast(i64, self.level) + 16
            self.levels = cast(pointer[Level], reallocate(self.levels, capacity, sizeof(Level)))
            self.level_capacity = capacity
        mark: pointer[Level] = address(self.levels[self.level])
        mark.events = self.event_count
        mark.cells = self.cell_count
        mark.retired = self.retired.size
        mark.notes = self.notes.size
        mark.additions = self.additions.size
        mark.failed = self.failed
        self.level += 1
        return 0

    def pop_to(self, level: i32) -> i32:
        if level >= self.level:
            return 0
        mark: Level = self.levels[level]
        self.level = level
        _clear_queue(self)
        self._undo(mark.events)
        self.dispatched = mark.events
        i: i32
        for i in range(self.cell_count - 1, mark.cells - 1, -1):
            self.cells[i].cell[0] = self.cells[i].value
        self.cell_count = mark.cells
        while self.retired.size > mark.retired:
            self.slots[self.retired.pop()].is_retired = False
        self.notes.size = mark.notes
        self.failed = mark.failed
        while self.additions.size > mark.additions:
            _undo_addition(self, self.additions.pop())
        return 0

    def merge_to(self, level: i32) -> i32:
        self.level = min(level, self.level)
        if self.level:
            return 0
        i: i32
        for i in range(self.event_count):
            side: i32 = self.events[i].asked.side & ~1
            record: pointer[Variable] = address(self.variables[side >> 1])
            record.last_event = -1
            record.outer[0] = self.lower[side]
            record.outer[1] = self.lower[side + 1]
            if self.events[i].is_hole and record.gap_count:
                self._date_hole(side >> 1, self.events[i].old[0], self.events[i].old[1], -1)
        self.event_count = self.dispatched = self.cell_count = 0
        self.retired.size = self.notes.size = self.additions.size = 0
        if self.owned:
            self.owned.clear()
        return 0

    def propagate(self) -> bint:
        consistent: bint = False
        try:
            consistent = not self.failed and _run_to_fixpoint(self)
        finally:
            self.running = -1
            self.cause = GIVEN
            if not consistent:
                self.failed = True
                _clear_queue(self)
        return consistent

    def poll(self) -> bint:
        self.work += _FUEL_BETWEEN_POLLS - self.fuel
        self.fuel = _FUEL_BETWEEN_POLLS
        yield_to_interpreter()
        if self.deadline < 1e300 and monotonic() >= self.deadline:
            self.stopped = True
        if self.stop_event is not None and self.stop_event.is_set():
            self.stopped = True
        if self.stopped:  # every later `spend` must see it too, such as the one after a `post`
            self.poll_soon()
        return not self.stopped

    def poll_soon(self) -> void:
        self.work -= self.fuel
        self.fuel = 0

    def prepare_search(self) -> i32:
        if not self.failed:
            self._rewatch()
        i: i32
        for i in range(len(self.propagators)):
            cast(Propagator, self.slots[i].propagator).reset()
        return 0

    def conflict_origin(self) -> i32:
        if self.conflict.cause >= 0:
            return cast(Propagator, self.slots[self.conflict.cause].propagator).origin
        if self.conflict.cause == CLAUSE:
            return cast(pointer[Clause], self.conflict.data).origin
        return -1

    def conflict_variables(self, found: IntArray) -> i32:
        found.size = 0
        i: i32
        if self.conflict.cause >= 0:
            propagator: Propagator = self.propagators[self.conflict.cause]
            for i in range(propagator.scope_start, propagator.scope_end):
                found.push(self.scopes.at[i])
        elif self.conflict.cause == CLAUSE:
            clause: pointer[Clause] = cast(pointer[Clause], self.conflict.data)
            for i in range(clause.size):
                found.push(clause.atoms[i].side >> 1)
        return 0

    def explain_event(self, why: Explanation, position: i32, atom: Atom) -> i32:
        event: Event = self.events[position]
        why.time = position
        why.atoms.size = 0
        if event.cause < 0 and event.cause != CLAUSE:
            return why.add_decisions()
        asked: Atom = why.reduce(position, atom)
        return _ask(self, why, event.cause, event.data, event.asked, asked)

    def explain_conflict(self, why: Explanation) -> i32:
        why.time = self.event_count
        why.atoms.size = 0
        needed: Atom = self.conflict.asked
        if self.conflict.cause < 0 and self.conflict.cause != CLAUSE:
            return why.add_decisions()
        if self.conflict.cause >= 0 and needed.kind == AT_LEAST:
            needed.value = 1 - self.lower[needed.side ^ 1]
        why.add(negation(needed))
        return _ask(self, why, self.conflict.cause, self.conflict.data, self.conflict.asked, needed)


@cython.cfunc
@cython.exceptval(-1)
def _ask(store: Store, why: Explanation, cause: i32, data: i64, asked: Atom, needed: Atom) -> i32:
    if cause == CLAUSE:
        clause: pointer[Clause] = cast(pointer[Clause], data)
        i: i32
        for i in range(clause.size):
            if not same_atom(clause.atoms[i], asked):
                why.add(negation(clause.atoms[i]))
        return 0
    store.fuel -= cast(Propagator, store.slots[cause].propagator).cost
    why.atom = needed
    why.data = data
    return cast(Propagator, store.slots[cause].propagator).explain(why)


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _run_to_fixpoint(store: Store) -> bint:
    start: i32 = store.event_count
    first_cell: i32 = store.cell_count
    first_note: i32 = store.notes.size
    compact_at: i64 = start + _EVENTS_BEFORE_COMPACTING + 4 * cast(i64, store.count)
    while True:
        while store.dispatched < store.event_count:
            if store.event_count > compact_at:  # here, as notices alone may go on for ever
                _compact_trails(store, start, first_cell, first_note)
                compact_at = 2 * cast(i64, store.event_count) - start + _EVENTS_BEFORE_COMPACTING
            elif not store.spend(2) or not _dispatch(store):
                return False
        priority: i32 = 0
        while store.queue_head[priority] < 0:
            priority += 1
            if priority == PRIORITIES:
                return True
        number: i32 = store.queue_head[priority]
        slot: pointer[Slot] = address(store.slots[number])
        store.queue_head[priority] = slot.next
        slot.is_queued = False
        if slot.is_retired:
            continue
        propagator: p_void = slot.propagator
        if not store.spend(cast(Propagator, propagator).cost):
            return False
        store.cause = store.running = number
        store.propagations += 1
        if not cast(Propagator, propagator).propagate(store) or store.failed:
            return _confirm_failure(store)
        store.running = -1


@cython.cfunc
@cython.exceptval(-1)
def _confirm_failure(store: Store) -> bint:
    if not store.failed:  # it returned False without saying why
        store.cause = GIVEN
        store.fail(0)
    return False


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _dispatch(store: Store) -> bint:
    """Wake all that wait for the next event, and for later changes of the same bounds."""
    position: i32 = store.dispatched
    store.dispatched += 1
    event: pointer[Event] = address(store.events[position])
    variable: i32 = event.asked.side >> 1
    listeners: i32 = store.variables[variable].listeners
    if not listeners or event.is_dispatched:
        return True
    store.event = position
    cause: i32 = event.cause
    lists: i32 = 4 * variable
    if event.is_hole:
        if listeners >> (WATCH_BITS + DIFFERENT_TABLE) & 1 and not store._wake_watches(
            lists + DIFFERENT_TABLE, event.old[0], event.old[1]
        ):
            return False
        return not listeners & ON_DOMAIN or _wake(store, lists + 3, cause, 0)

    later: i32 = store.variables[variable].last_event
    while later != position:
        store.events[later].is_dispatched = True
        if store.events[later].cause != cause:
            cause = GIVEN
        later = store.events[later].previous
    old_min: i64 = event.old[0]
    old_max: i64 = -event.old[1]
    new_min: i64 = store.lower[2 * variable]
    new_max: i64 = -store.lower[2 * variable + 1]
    happened: i32 = (
        (new_min != old_min) * ON_MIN
        | (new_max != old_max) * ON_MAX
        | (new_min == new_max) * ON_FIXED
        | ON_DOMAIN
    )
    watched: i32 = happened & listeners >> WATCH_BITS
    if watched:
        if watched & ON_MIN and not store._wake_watches(lists, old_min + 1, new_min):
            return False
        if watched & ON_MAX and not store._wake_watches(lists + 1, 1 - old_max, -new_max):
            return False
        if watched & ON_FIXED and not store._wake_watches(lists + EQUAL_TABLE, new_min, new_min):
            return False
        if watched & ON_DOMAIN:
            table: i32 = lists + DIFFERENT_TABLE
            if happened & ON_MIN and not store._wake_watches(table, old_min, new_min - 1):
                return False
            if happened & ON_MAX and not store._wake_watches(table, new_max + 1, old_max):
                return False
    happened &= listeners
    return (
        (not happened & ON_FIXED or _wake(store, lists + 2, cause, 0))
        and (not happened & ON_MIN or _wake(store, lists, cause, new_min - old_min))
        and (not happened & ON_MAX or _wake(store, lists + 1, cause, old_max - new_max))
        and (not happened & ON_DOMAIN or _wake(store, lists + 3, cause, 0))
    )


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _wake(store: Store, listed: i32, cause: i32, step: i64) -> bint:
    subscriber: pointer[Subscriber] = store.subscribers[listed].at
    end: pointer[Subscriber] = subscriber + store.subscribers[listed].size
    store.fuel -= store.subscribers[listed].size
    while subscriber != end:
        number: i32 = subscriber.propagator
        tag: i32 = subscriber.tag
        subscriber += 1
        slot: pointer[Slot] = address(store.slots[number])
        if slot.is_retired:
            continue
        if tag >= 0:
            store.cause = number
            outcome: i32 = cast(Propagator, slot.propagator).notice(store, tag, step)
            if outcome == HANDLED:
                continue
            if outcome == FAILED:
                return _confirm_failure(store)
        if number != cause or not slot.is_idempotent:
            store.schedule(number)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _clear_queue(store: Store) -> void:
    priority: i32
    for priority in range(PRIORITIES):
        number: i32 = store.queue_head[priority]
        while number >= 0:
            store.slots[number].is_queued = False
            number = store.slots[number].next
        store.queue_head[priority] = -1


@cython.cfunc
@cython.exceptval(-1)
def _compact_trails(store: Store, start: i32, first_cell: i32, first_note: i32) -> i32:
    """Bound the memory of a long propagation, such as that of x < y, y < x."""
    i: i32
    for i in range(start, store.dispatched):
        store.events[i].is_dispatched = True
    store._compact(start)
    store.dispatched = min(store.dispatched, start)
    store.notes.size = first_note
    mask: i64 = 1023
    while mask < 2 * cast(i64, store.cell_count - first_cell):
        mask = 2 * mask + 1
    seen: IntArray = filled(mask + 1, 0)
    kept: i32 = first_cell
    for i in range(first_cell, store.cell_count):
        cell: i64 = cast(size_t, store.cells[i].cell)
        place: i64 = (cell >> 3) * 2654435761 >> 8 & mask
        while seen.at[place] and seen.at[place] != cell:
            place = (place + 1) & mask
        if not seen.at[place]:
            seen.at[place] = cell
            store.cells[kept] = store.cells[i]
            kept += 1
    store.cell_count = kept
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _add_subscriber(store: Store, listed: i32, propagator: i32, tag: i32) -> i32:
    subscribers: pointer[Subscribers] = address(store.subscribers[listed])
    if subscribers.size == subscribers.capacity:
        capacity: i64 = 2 * cast(i64, subscribers.size) + 3
        subscribers.at = cast(
            pointer[Subscriber], reallocate(subscribers.at, capacity, sizeof(Subscriber))
        )
        subscribers.capacity = capacity
    subscribers.at[subscribers.size].propagator = propagator
    subscribers.at[subscribers.size].tag = tag
    subscribers.size += 1
    store.variables[listed >> 2].listeners |= 1 << (listed & 3)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _unsubscribe(store: Store, variable: i32, propagator: i32) -> void:
    """Only the newest propagator is ever removed, so its entries are the last."""
    listed: i32
    for listed in range(4 * variable, 4 * variable + 4):
        subscribers: pointer[Subscribers] = address(store.subscribers[listed])
        while subscribers.size and subscribers.at[subscribers.size - 1].propagator == propagator:
            subscribers.size -= 1


@cython.cfunc
@cython.exceptval(-1)
def _add_model_clause(store: Store, atoms: pointer[Atom], size: i32) -> bint:
    _log_addition(store, _CLAUSE, store.clause_count)
    return store._add_clause(atoms, size, max(len(store.posted) - 1, 0))


@cython.cfunc
@cython.exceptval(-1)
def _reserve_addition(store: Store) -> i32:
    """So that logging cannot run out of memory after the thing was added."""
    if store.additions.size == store.additions.capacity:
        store.additions.reserve(2 * cast(i64, store.additions.size) + 16)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _log_addition(store: Store, kind: i64, which: i64) -> i32:
    return store.additions.push(which << 3 | kind) if store.level else 0


@cython.cfunc
@cython.exceptval(-1)
def _undo_addition(store: Store, entry: i64) -> i32:
    kind: i64 = entry & 7
    which: i64 = entry >> 3
    if kind == _DEGREE:
        store.variables[which].degree -= 1
    elif kind == _CLAUSE:
        store._drop_clauses(which)
    elif kind == _VARIABLE:
        store._drop_variable()
    elif kind == _PROPAGATOR:
        propagator: Propagator = store.propagators.pop()
        while store.scopes.size > propagator.scope_start:
            _unsubscribe(store, store.scopes.pop(), propagator.number)
    elif kind == _POSTED:
        store.posted.pop()
    else:
        store.released.append(store.owned.pop())
    return 0
