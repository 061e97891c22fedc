"""Limits on how often values are taken, by a flow from variables to values (Régin, 1996)."""

import cython
from cython import bint, cast, pointer, void
from cython.cimports.izcore.compiled import (
    INFINITE,
    ON_BOUNDS,
    ON_DOMAIN,
    SLOW,
    Explanation,
    IntArray,
    Propagator,
    Store,
    View,
    ViewArray,
    count_bits,
    counting,
    filled,
    i32,
    i64,
    lowest_bit,
    u64,
)
from cython.cimports.izplugins.constraints.propagators.pacing import (
    charge_if_long,
    spend_explaining_if_long,
    spend_if_long,
)
from cython.cimports.izplugins.constraints.propagators.values import (
    assign_word,
    bit_of,
    clear_bit,
    clear_words,
    copy_words,
    explain_within,
    first_bits,
    first_common,
    has_bit,
    has_repeats,
    set_bit,
    still_present,
    words_for,
    words_of,
)

# The data of an inference is one of these, plus 4 times a value's node or the place of a note.
# A note is a set of nodes, and then the set of the variables that cannot leave it.
_FULL = cython.declare(i64, 0)  # those variables use all the room in the set
_NEEDY = cython.declare(i64, 1)  # all other variables are needed outside the set
_TAKEN = cython.declare(i64, 2)
_POSSIBLE = cython.declare(i64, 3)
# The unlisted values are removed one by one, so only from a domain up to this size.
_MOST_REMOVALS = cython.declare(i64, 4096)


@cython.final
@cython.cclass
class _Flow(Propagator):
    """Domain consistent on the variables, given the bounds of the counts.

    The nodes are the listed values, one for all other values, and the sink. Every variable is
    always placed on a node, and an arc leads to each node that it could move to. The placement
    is not trailed, since backtracking only gives it more room.
    """

    xs: ViewArray
    values: IntArray
    counts: ViewArray
    has_free_counts: bint
    others: i32  # the node of the unlisted values; the sink is the next
    width: i32  # of a set of nodes, in words
    domains: IntArray  # trailed: a set of nodes for each variable
    sizes: IntArray  # trailed: of the domains when last read
    unfixed: IntArray  # trailed: a set of variables
    possible: IntArray  # trailed, by node, if the counts are free: the variables that may take it
    taken: IntArray  # likewise, those that must
    lows: IntArray
    highs: IntArray
    loads: IntArray
    placed: IntArray  # by variable
    following: IntArray  # rings of the variables on each node; node u is item xs.size + u
    preceding: IntArray
    seen: IntArray  # the set that the last search reached
    queue: IntArray
    queued: i32
    movers: IntArray  # by node: the variable that the search would move there, or -1
    offsets: IntArray  # by movable node: where its set is in `arcs` and `components`
    arcs: IntArray
    movable: IntArray  # the nodes with an unfixed variable
    spare: IntArray  # the other nodes that have room
    open: IntArray
    earlier: IntArray  # for each group of the depth-first search, the nodes open before it
    roots: IntArray
    components: IntArray
    component_of: IntArray  # by node: an offset
    note_of: IntArray  # by node, in this run

    @cython.cfunc
    @cython.exceptval(-1)
    def propagate(self, store: Store) -> bint:
        unfixed: pointer[u64] = words_of(self.unfixed)
        word: i32
        for word in range(self.unfixed.size):
            remaining: u64 = unfixed[word]
            while remaining:
                i: i32 = 64 * word + lowest_bit(remaining)
                remaining &= remaining - 1
                if store.size(self.xs.at[i]) != self.sizes.at[i]:
                    self.read_domain(store, i)
                    if not self.pay_for_set(store):
                        return False
        if self.has_free_counts and not self.narrow_counts(store):
            return False
        return self.balance(store) and self.prune(store)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def domain(self, i: i64) -> pointer[u64]:
        return words_of(self.domains) + i * self.width

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def pay_for_set(self, store: Store) -> bint:
        return spend_if_long(store, 8 * self.width)

    @cython.cfunc
    @cython.exceptval(-1)
    def read_domain(self, store: Store, i: i32) -> i32:
        x: View = self.xs.at[i]
        domain: pointer[u64] = self.domain(i)
        unlisted: i64 = store.size(x)
        store.assign(self.sizes.at + i, unlisted)
        nodes: i64 = 0
        word: i32
        for word in range(words_for(self.others + 1)):
            present: u64 = domain[word] & first_bits(self.others - 64 * word)
            present = still_present(store, x, self.values.at + 64 * word, present)
            nodes += count_bits(present)
            if word == self.others >> 6 and unlisted > nodes:
                present |= bit_of(self.others)
                nodes += 1
            lost: u64 = domain[word] & ~present
            if lost:
                assign_word(store, domain + word, present)
            while lost and self.has_free_counts:
                possible: pointer[i64] = self.possible.at + 64 * word + lowest_bit(lost)
                store.assign(possible, possible[0] - 1)
                lost &= lost - 1
        if not has_bit(domain, self.placed.at[i]):
            self.move(i, self.roomiest(domain))
        if nodes == 1:
            unfixed: pointer[u64] = words_of(self.unfixed) + (i >> 6)
            assign_word(store, unfixed, unfixed[0] & ~bit_of(i))
            if self.has_free_counts:
                taken: pointer[i64] = self.taken.at + self.placed.at[i]
                store.assign(taken, taken[0] + 1)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def roomiest(self, domain: pointer[u64]) -> i64:
        node: i64 = -1
        word: i32
        for word in range(self.width):
            remaining: u64 = domain[word]
            while remaining:
                node = 64 * word + lowest_bit(remaining)
                remaining &= remaining - 1
                if self.loads.at[node] < self.highs.at[node]:
                    return node
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def move(self, i: i64, node: i64) -> void:
        following, preceding = self.following.at, self.preceding.at
        self.loads.at[self.placed.at[i]] -= 1
        following[preceding[i]] = following[i]
        preceding[following[i]] = preceding[i]
        self.placed.at[i] = node
        self.loads.at[node] += 1
        head: i64 = self.xs.size + node
        following[i], preceding[i] = following[head], head
        preceding[following[head]] = i
        following[head] = i

    @cython.cfunc
    @cython.exceptval(-1)
    def narrow_counts(self, store: Store) -> bint:
        node: i32
        for node in range(self.others + 1):
            count: View = self.counts.at[node]
            if self.taken.at[node] > store.min(count) and not store.set_min(
                count, self.taken.at[node], self.count_data(store, node, _TAKEN)
            ):
                return False
            if self.possible.at[node] < store.max(count) and not store.set_max(
                count, self.possible.at[node], self.count_data(store, node, _POSSIBLE)
            ):
                return False
            self.lows.at[node], self.highs.at[node] = store.min(count), store.max(count)
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def count_data(self, store: Store, node: i32, kind: i64) -> i64:
        """Who lacked all unlisted values is hard to tell later, so that takes a note."""
        if node < self.others or kind == _TAKEN or not store.explaining:
            return 4 * node + kind
        start: i64 = store.notes.size
        store.notes.resize(start + self.unfixed.size, 0)
        i: i32
        for i in range(self.xs.size):
            if not has_bit(self.domain(i), node):
                set_bit(words_of(store.notes) + start, i)
        return 4 * (node + start) + kind

    @cython.cfunc
    @cython.exceptval(-1)
    def balance(self, store: Store) -> bint:
        """Move variables along paths until every load is within its bounds."""
        loads = self.loads.at
        node: i32
        for node in range(self.others + 1):
            while loads[node] > self.highs.at[node]:
                self.start_search()
                self.reach(node, -1)
                if not self.shift_to(self.search(store, self.highs.at)):
                    return store.fail(self.note(store, _FULL))
                if not store.spend(1):
                    return False
        for node in range(self.others + 1):
            while loads[node] < self.lows.at[node]:
                self.start_search()
                self.reach_surplus()
                if not self.shift_to(self.search(store, self.lows.at)):
                    return store.fail(self.note(store, _NEEDY))
                if not store.spend(1):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def start_search(self) -> void:
        clear_words(words_of(self.seen), self.width)
        self.queued = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def reach(self, node: i64, mover: i64) -> void:
        set_bit(words_of(self.seen), node)
        self.movers.at[node] = mover
        self.queue.at[self.queued] = node
        self.queued += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def reach_surplus(self) -> void:
        node: i32
        for node in range(self.others + 1):
            if self.loads.at[node] > self.lows.at[node] and not has_bit(words_of(self.seen), node):
                self.reach(node, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def search(self, store: Store, limits: pointer[i64]) -> i64:
        """Breadth first, to a node whose load is below its limit; -1 if there is none."""
        seen: pointer[u64] = words_of(self.seen)
        done: i32 = 0
        word: i32
        while done < self.queued:
            i: i64 = self.following.at[self.xs.size + self.queue.at[done]]
            done += 1
            while i < self.xs.size:
                store.fuel -= self.width
                for word in range(self.width):
                    fresh: u64 = self.domain(i)[word] & ~seen[word]
                    while fresh:
                        node: i64 = 64 * word + lowest_bit(fresh)
                        fresh &= fresh - 1
                        self.reach(node, i)
                        if self.loads.at[node] < limits[node]:
                            return node
                i = self.following.at[i]
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def shift_to(self, node: i64) -> bint:
        if node < 0:
            return False
        while self.movers.at[node] >= 0:
            left: i64 = self.placed.at[self.movers.at[node]]
            self.move(self.movers.at[node], node)
            node = left
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def note(self, store: Store, kind: i64) -> i64:
        if not store.explaining:
            return 0
        start: i64 = store.notes.size
        store.notes.resize(start + self.width + self.unfixed.size, 0)
        charge_if_long(store, self.xs.size >> 2)
        note: pointer[u64] = words_of(store.notes) + start
        copy_words(note, words_of(self.seen), self.width)
        i: i32
        for i in range(self.xs.size):
            if has_bit(note, self.placed.at[i]):
                set_bit(note + self.width, i)
        return 4 * start + kind

    @cython.cfunc
    @cython.exceptval(-1)
    def closed_to_outsiders(self, store: Store, node: i64) -> i64:
        """The data for keeping a variable from this node: a note of all that the node reaches."""
        if not store.explaining:
            return 0
        if self.note_of.at[node] < 0:
            self.start_search()
            self.reach(node, -1)
            kind: i64 = _FULL
            if self.loads.at[node] < self.highs.at[node] or self.search(store, self.highs.at) >= 0:
                kind = _NEEDY
                self.reach_surplus()
                self.search(store, self.lows.at)
            self.note_of.at[node] = self.note(store, kind)
        return self.note_of.at[node]

    @cython.cfunc
    @cython.exceptval(-1)
    def find_arcs(self, store: Store) -> bint:
        """Only among the movable nodes and the sink, which also stands for the spare nodes."""
        width: i64 = self.width
        sink: i32 = self.others + 1
        movable, spare, arcs = words_of(self.movable), words_of(self.spare), words_of(self.arcs)
        offsets = self.offsets.at
        clear_words(movable, width)
        clear_words(spare, width)
        clear_words(arcs + offsets[sink], width)
        node: i64
        word: i32
        k: i32
        for word in range(self.unfixed.size):
            remaining: u64 = self.unfixed.at[word]
            while remaining:
                i: i32 = 64 * word + lowest_bit(remaining)
                remaining &= remaining - 1
                node = self.placed.at[i]
                if has_bit(movable, node):
                    for k in range(width):
                        arcs[offsets[node] + k] |= self.domain(i)[k]
                else:
                    set_bit(movable, node)
                    offsets[node] = i * width
                    copy_words(arcs + offsets[node], self.domain(i), width)
                if not self.pay_for_set(store):
                    return False
        for node in range(sink):
            if self.loads.at[node] < self.highs.at[node]:
                set_bit(spare, node)
        for word in range(width):
            remaining = movable[word]
            while remaining:
                node = 64 * word + lowest_bit(remaining)
                remaining &= remaining - 1
                if first_common(arcs + offsets[node], spare, width) >= 0:
                    set_bit(arcs + offsets[node], sink)
                if self.loads.at[node] > self.lows.at[node]:
                    set_bit(arcs + offsets[sink], node)
                if not self.pay_for_set(store):
                    return False
        for word in range(width):
            spare[word] &= ~movable[word]
        set_bit(movable, sink)
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def find_components(self, store: Store) -> bint:
        """The path-based search for strongly connected components (Gabow, 2000), on sets."""
        width: i64 = self.width
        unvisited, is_open = words_of(self.movable), words_of(self.open)
        arcs, earlier, path = words_of(self.arcs), words_of(self.earlier), self.queue.at
        offsets = self.offsets.at
        clear_words(is_open, width)  # the last search may have been stopped
        depth: i32 = 0
        groups: i32 = 0
        word: i32
        while self.pay_for_set(store):
            wanted: pointer[u64] = arcs + offsets[path[depth - 1]] if depth else unvisited
            node: i64 = first_common(wanted, unvisited, width)
            if node >= 0:
                clear_bit(unvisited, node)
                path[depth] = node
                depth += 1
                copy_words(earlier + groups * width, is_open, width)
                self.roots.at[groups] = node
                set_bit(is_open, node)
                while first_common(arcs + offsets[node], earlier + groups * width, width) >= 0:
                    groups -= 1
                groups += 1
                continue
            if not depth:
                return True
            depth -= 1
            node = path[depth]
            if self.roots.at[groups - 1] != node:
                continue
            groups -= 1
            component: pointer[u64] = words_of(self.components) + offsets[node]
            for word in range(width):
                members: u64 = is_open[word] & ~earlier[groups * width + word]
                component[word] = members
                is_open[word] ^= members
                while members:
                    self.component_of.at[64 * word + lowest_bit(members)] = offsets[node]
                    members &= members - 1
        return False

    @cython.cfunc
    @cython.exceptval(-1)
    def prune(self, store: Store) -> bint:
        if not (self.find_arcs(store) and self.find_components(store)):
            return False
        width: i64 = self.width
        components: pointer[u64] = words_of(self.components)
        k: i32
        for k in range(width):
            components[self.component_of.at[self.others + 1] + k] |= self.spare.at[k]
        if store.explaining:
            self.note_of.size = 0
            self.note_of.resize(self.others + 1, -1)
        word: i32
        for word in range(self.unfixed.size):
            remaining: u64 = self.unfixed.at[word]
            while remaining:
                i: i32 = 64 * word + lowest_bit(remaining)
                remaining &= remaining - 1
                kept: pointer[u64] = components + self.component_of.at[self.placed.at[i]]
                for k in range(width):
                    lost: u64 = self.domain(i)[k] & ~kept[k]
                    while lost:
                        if not (
                            self.forbid(store, i, 64 * k + lowest_bit(lost)) and store.spend(0)
                        ):
                            return False
                        lost &= lost - 1
                if not self.pay_for_set(store):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def forbid(self, store: Store, i: i32, node: i64) -> bint:
        x: View = self.xs.at[i]
        data: i64 = self.closed_to_outsiders(store, node)
        values = self.values.at
        if node < self.others:
            return store.remove(x, values[node], data)
        if not (store.set_min(x, values[0], data) and store.set_max(x, values[node - 1], data)):
            return False
        value: i64 = store.min(x) if store.size(x) <= _MOST_REMOVALS else INFINITE
        place: i32 = 0
        while value != INFINITE:
            while values[place] < value:
                place += 1
            if values[place] != value and not store.remove(x, value, data):
                return False
            value = store.next_value(x, value)
        return spend_if_long(store, place)

    @cython.cfunc
    @cython.exceptval(-1)
    def explain(self, why: Explanation) -> i32:
        notes: pointer[u64] = words_of(cast(Store, why.domains).notes)
        kind: i64 = why.data & 3
        if kind >= _TAKEN:
            return self.explain_count(why, kind, why.data >> 2, notes)
        nodes: pointer[u64] = notes + (why.data >> 2)
        i: i32
        for i in range(self.xs.size):
            if has_bit(nodes + self.width, i):
                if not explain_within(why, self.xs.at[i], self.values.at, self.others, nodes):
                    return 0
        for i in range(self.counts.size if self.has_free_counts else 0):
            if kind == _FULL and has_bit(nodes, i):
                why.add_max(self.counts.at[i])
            elif kind == _NEEDY and not has_bit(nodes, i):
                why.add_min(self.counts.at[i])
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def explain_count(self, why: Explanation, kind: i64, place: i64, notes: pointer[u64]) -> i32:
        node: i64 = min(place, self.others)
        count: View = self.counts.at[node]
        needed: i64 = (
            why.needed_min(count) if kind == _TAKEN else self.xs.size - why.needed_max(count)
        )
        allowed: pointer[u64] = words_of(self.seen)
        i: i32
        for i in range(self.width):
            allowed[i] = 0 if kind == _TAKEN else first_bits(self.others - 64 * i)
        if kind == _TAKEN:
            set_bit(allowed, node)
        for i in range(self.xs.size):
            x: View = self.xs.at[i]
            if needed <= 0:
                break
            if node == self.others:
                if not spend_explaining_if_long(why, self.others >> 2):
                    break
                if not (
                    self.had_no_listed_value(why, x)
                    if kind == _TAKEN
                    else has_bit(notes + place - node, i)
                ):
                    continue
                if not explain_within(why, x, self.values.at, self.others, allowed):
                    break
            elif kind == _POSSIBLE:
                if why.contains(x, self.values.at[node]):
                    continue
                why.add_different(x, self.values.at[node])
            elif why.min(x) == self.values.at[node] and why.is_fixed(x):
                why.add_value(x)
            else:
                continue
            needed -= 1
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def had_no_listed_value(self, why: Explanation, x: View) -> bint:
        node: i32
        for node in range(self.others):
            if why.contains(x, self.values.at[node]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def reset(self) -> i32:
        i: i32
        for i in range(self.xs.size):
            self.move(i, first_common(self.domain(i), self.domain(i), self.width))
        return 0


@cython.cfunc
def _unwritten(size: i64) -> IntArray:
    """For the quadratic arrays, since filling one could not be stopped."""
    array: IntArray = IntArray()
    array.reserve(size)
    return array


@cython.cfunc
def _make_flow(store: Store, xs: ViewArray, values: IntArray) -> _Flow:
    """None if it was stopped."""
    flow: _Flow = _Flow.__new__(_Flow)
    flow.xs, flow.values, flow.counts = xs, values, ViewArray()
    flow.others = values.size
    size: i64 = xs.size
    nodes: i64 = values.size + 2
    width: i64 = words_for(nodes)
    flow.width = width
    flow.cost = min((size + nodes) * width, 1 << 20)
    flow.domains, flow.unfixed = _unwritten(size * width), filled(words_for(size), 0)
    flow.sizes, flow.placed = filled(size, 0), filled(size, 0)
    flow.possible, flow.taken = filled(nodes, size), filled(nodes, 0)
    flow.lows, flow.highs, flow.loads = filled(nodes, 0), filled(nodes, size + 1), filled(nodes, 0)
    flow.following, flow.preceding = counting(size + nodes), counting(size + nodes)
    flow.queue, flow.movers, flow.roots = filled(nodes, 0), filled(nodes, 0), filled(nodes, 0)
    flow.component_of, flow.note_of = filled(nodes, 0), filled(nodes, 0)
    flow.seen, flow.open = filled(width, 0), filled(width, 0)
    flow.movable, flow.spare = filled(width, 0), filled(width, 0)
    flow.arcs, flow.components = _unwritten((size + 1) * width), _unwritten((size + 1) * width)
    flow.offsets = filled(nodes, size * width)
    flow.earlier = _unwritten(min(nodes, size + 1) * width)
    flow.loads.at[0] = size
    i: i32
    word: i32
    for i in range(size):
        set_bit(words_of(flow.unfixed), i)
        flow.move(i, 0)
        for word in range(width):
            flow.domain(i)[word] = first_bits(nodes - 1 - 64 * word)
        if not store.spend(width):
            return None
    return flow


@cython.cfunc
@cython.exceptval(-1)
def _start(store: Store, flow: _Flow) -> i32:
    store.add(flow, SLOW, not flow.has_free_counts and not has_repeats(store, flow.xs))
    i: i32
    for i in range(flow.xs.size):
        store.subscribe(flow, flow.xs.at[i], ON_DOMAIN)
    for i in range(flow.counts.size):
        store.subscribe(flow, flow.counts.at[i], ON_BOUNDS)
    return 0


def post_bounded_flow(
    store: Store, xs: ViewArray, values: IntArray, lows: IntArray, highs: IntArray
) -> i32:
    flow: _Flow = _make_flow(store, xs, values)
    if flow is None:
        return 0
    node: i32
    for node in range(values.size):
        flow.lows.at[node], flow.highs.at[node] = lows.at[node], highs.at[node]
    return _start(store, flow)


def post_flow(store: Store, xs: ViewArray, values: IntArray, counts: ViewArray) -> i32:
    flow: _Flow = _make_flow(store, xs, values)
    if flow is None:
        return 0
    flow.counts = counts
    node: i32
    for node in range(counts.size):
        flow.lows.at[node] = store.min(counts.at[node])
        flow.highs.at[node] = store.max(counts.at[node])
        flow.has_free_counts |= not store.is_fixed(counts.at[node])
    return _start(store, flow)
