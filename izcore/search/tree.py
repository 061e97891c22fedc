"""The open choice points, and what each has left to try."""

import cython
from cython import address, bint, cast, p_void, pointer, sizeof
from cython.cimports.izcore.engine.arrays import AtomArray, IntArray
from cython.cimports.izcore.engine.domains import DECISION, GIVEN
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.types import (
    EQ,
    GE,
    GT,
    INFINITE,
    LE,
    LT,
    NEQ,
    View,
    at_least,
    at_most,
    compare,
    equal,
    i32,
    i64,
    make_view,
    reallocate,
)
from cython.cimports.izcore.search.plugin import Branch, Plugin, Search, select
from cython.cimports.izcore.search.tree import Frame
from cython.cimports.izcore.search.vocabulary import make_selection
from cython.cimports.libc.stdlib import free

from izcore.errors import PluginError

_MOST_USELESS_SELECTIONS = cython.declare(i64, 1_000_000)


class Tree(Search):
    def __dealloc__(self) -> None:
        free(self.frames)

    @property
    def progress(self) -> float:
        done: cython.double = 0
        weight: cython.double = 1
        depth: i32
        for depth in range(self.frame_count):
            frame: pointer[Frame] = self.frames + depth
            width: cython.double = 1.0 + frame.first_high - frame.first_low
            left: cython.double = max(1.0 + frame.high - frame.low, 0.0)
            done += weight * (1 - left / width)
            if frame.branch.op == EQ:
                left = min(left, width / frame.size)
            elif frame.branch.op != NEQ and not frame.is_last:
                left /= 2
            weight *= left / width
        return done

    def open_frame(self) -> bint:
        """Enter a variable. False if none is left to branch on."""
        if self.frame_count == self.frame_capacity:
            capacity: i64 = 2 * cast(i64, self.frame_count) + 16
            self.frames = cast(pointer[Frame], reallocate(self.frames, capacity, sizeof(Frame)))
            self.frame_capacity = capacity
        frame: pointer[Frame] = self.frames + self.frame_count
        if not _choose(self, frame):
            return False
        view: View = frame.branch.view
        frame.first_low = frame.low = self.store.min(view)
        frame.first_high = frame.high = self.store.max(view)
        frame.size = self.store.size(view)
        frame.level = self.store.level
        frame.first_tried = self.tried.size
        frame.useless = 0
        frame.is_initialised = frame.is_decided = False
        frame.branch.step = frame.branch.state = 0
        self.frame_count += 1
        self.max_depth = max(self.max_depth, self.frame_count)
        self.choice_points += 1
        if frame.branch.position < 0:
            select(address(frame.branch), EQ, frame.low)
            frame.branch.selector = cast(p_void, self.strategy.two_way)
            return True
        self.depth += frame.branch.position < self.variables.size
        if self.on_enter:
            _notify(self, True, frame.branch.position, 0)
        self.strategy.value_init(address(frame.branch))
        frame.is_initialised = True
        return True

    def next_decision(self, frame: pointer[Frame]) -> bint:
        """Put the selector's next selection in the frame. False when there is none."""
        branch: pointer[Branch] = address(frame.branch)
        while cast(Plugin, branch.selector).value_next(branch):
            branch.step += 1
            if frame.low > frame.high:
                return False
            if not EQ <= branch.op <= GT:
                raise _broken(frame, f"gave {branch.op}, which is no operator")
            frame.decision = compare(branch.view, branch.op, branch.value)
            is_possible: bint = not self.store.is_false(frame.decision)
            if is_possible and (branch.step == 1 or _is_untried(self, frame)):
                frame.is_last = branch.step > 1 and _takes_the_rest(self, frame)
                return True
            frame.useless += 1
            if frame.useless > _MOST_USELESS_SELECTIONS:
                raise _broken(frame, "keeps giving selections that leave nothing to try")
            if not is_possible:  # it fails, and is counted and notified as such
                frame.is_last = False
                return True
        if _first_untried(self, frame, frame.low) <= frame.high:
            self.is_partial = True
        return False

    def apply_decision(self, frame: pointer[Frame]) -> bint:
        store: Store = self.store
        view: View = frame.branch.view
        store.push()
        frame.is_decided = True
        self.nodes += 1
        store.cause = DECISION
        holds: bint = store.enforce(frame.decision, 0)
        store.cause = GIVEN
        if not holds:
            return False
        if frame.branch.op == EQ:
            return store.propagate()
        if store.size(view) == frame.size:
            selection = make_selection(frame.branch.op, frame.branch.value)
            raise _broken(frame, f"gave {selection}, which removes no value")
        if frame.branch.step > 1:  # what earlier selections covered is not searched again
            holds = store.set_min(view, frame.low, 0) and store.set_max(view, frame.high, 0)
            i: i32
            for i in range(frame.first_tried, self.tried.size):
                holds = holds and store.remove(view, self.tried.at[i], 0)
        return store.propagate()

    def retreat(self) -> i32:
        """Undo the innermost decision, which has no more solutions below it."""
        if not self.frame_count:
            return 0
        frame: pointer[Frame] = self.frames + self.frame_count - 1
        store: Store = self.store
        store.pop_to(frame.level)
        frame.is_decided = False
        view: View = frame.branch.view
        op: i32 = frame.branch.op
        value: i64 = frame.branch.value
        if frame.is_last:
            frame.low = INFINITE
        elif op == EQ:
            if value == frame.low:
                frame.low = store.next_value(view, value)
            elif value == frame.high:
                frame.high = store.previous_value(view, value)
            elif store.contains(view, value):
                self.tried.push(value)
        elif op == NEQ:
            frame.low = max(frame.low, value)
            frame.high = min(frame.high, value)
        elif op in (LE, LT):
            frame.low = max(frame.low, store.next_value(view, value - (op == LT)))
        else:
            frame.high = min(frame.high, store.previous_value(view, value + (op == GT)))
        return 0

    def close_frame(self) -> i32:
        self.frame_count -= 1
        frame: pointer[Frame] = self.frames + self.frame_count
        self.tried.size = frame.first_tried
        if frame.branch.position < 0:
            return 0
        self.depth -= frame.branch.position < self.variables.size
        try:
            if frame.is_initialised:
                cast(Plugin, frame.branch.selector).value_end(address(frame.branch))
        finally:
            if self.on_leave:
                _notify(self, False, frame.branch.position, 0)
        return 0

    def close_frames(self, count: i32, undo: bint) -> i32:
        """Close frames until `count` are left, all of them even if a hook raises."""
        first_error = None
        while self.frame_count > count:
            try:
                if undo:
                    self.store.pop_to(self.frames[self.frame_count - 1].level)
                self.close_frame()
            except BaseException as error:
                first_error = first_error or error
        if first_error is not None:
            raise first_error
        return 0

    def refuted_branches(self, atoms: AtomArray, sizes: IntArray, variable_count: i32) -> i32:
        """The reduced nogoods of this path (Lecoutre, Saïs, Tabary and Vidal, 2007).

        Each is a refuted part of one variable under the decisions above it, less those
        decisions that were the last alternative: these follow from the earlier nogoods.
        """
        above: AtomArray = AtomArray()
        refuted: AtomArray = AtomArray()
        depth: i32
        i: i32
        for depth in range(self.frame_count):
            frame: pointer[Frame] = self.frames + depth
            view: View = frame.branch.view
            if view.side >> 1 >= variable_count:  # it will not outlive this run
                break
            refuted.size = 0
            if frame.low > frame.high:
                _append_nogood(atoms, sizes, above, refuted, 0)
                break
            if frame.low > frame.first_low:
                refuted.push(at_most(view, frame.low - 1))
            if frame.high < frame.first_high:
                refuted.push(at_least(view, frame.high + 1))
            is_innermost: bint = depth + 1 == self.frame_count
            end: i32 = self.tried.size if is_innermost else self.frames[depth + 1].first_tried
            for i in range(frame.first_tried, end):
                refuted.push(equal(view, self.tried.at[i]))
            for i in range(refuted.size):
                _append_nogood(atoms, sizes, above, refuted, i)
            if frame.is_decided and not frame.is_last:
                above.push(frame.decision)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _choose(tree: Tree, frame: pointer[Frame]) -> bint:
    store: Store = tree.store
    is_completing: bint = tree.frame_count and frame[-1].branch.position < 0
    frame.first_free = frame[-1].first_free if tree.frame_count else 0
    if not is_completing:
        views: pointer[View] = tree.reach.views.at
        position: i32 = tree.strategy.choose_variable()
        if position < 0 and tree.completes:
            while frame.first_free < tree.variables.size and store.is_fixed(
                views[frame.first_free]
            ):
                frame.first_free += 1
            if frame.first_free < tree.variables.size:
                position = frame.first_free
        if position >= 0:
            frame.branch.position = position
            frame.branch.view = views[position]
            return True
        if not tree.completes:
            return False
        frame.first_free = 1
    frame.branch.position = -1
    # The objective comes last, and from its better end.
    objective: i32 = tree.cost.side >> 1
    while frame.first_free < store.count:
        frame.branch.view = make_view(2 * frame.first_free, 1, 0)
        if frame.first_free != objective and not store.is_fixed(frame.branch.view):
            return True
        frame.first_free += 1
    frame.branch.view = tree.cost
    return not store.is_fixed(tree.cost)


@cython.cfunc
@cython.exceptval(-1)
def _notify(tree: Tree, is_entering: bint, position: i32, first: i32) -> i32:
    """Tell every plugin from the first on, even if one raises."""
    plugins = tree.on_enter if is_entering else tree.on_leave
    i: i32
    for i in range(first, len(plugins)):
        plugin: Plugin = plugins[i]
        if 0 <= position - plugin.start < plugin.variables.size:
            try:
                if is_entering:
                    plugin.enter(tree.depth - 1, position - plugin.start)
                else:
                    plugin.leave(tree.depth, position - plugin.start)
            except BaseException:
                _notify(tree, is_entering, position, i + 1)
                raise
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _was_tried(tree: Tree, frame: pointer[Frame], value: i64) -> bint:
    i: i32
    for i in range(frame.first_tried, tree.tried.size):
        if tree.tried.at[i] == value:
            return True
    return False


@cython.cfunc
@cython.exceptval(check=False)
def _first_untried(tree: Tree, frame: pointer[Frame], start: i64) -> i64:
    if max(start, frame.low) > frame.high:
        return INFINITE
    value: i64 = tree.store.next_value(frame.branch.view, max(start, frame.low) - 1)
    while value <= frame.high and _was_tried(tree, frame, value):
        value = tree.store.next_value(frame.branch.view, value)
    return value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_untried(tree: Tree, frame: pointer[Frame]) -> bint:
    op: i32 = frame.branch.op
    value: i64 = frame.branch.value
    if op == EQ:
        return frame.low <= value <= frame.high and not _was_tried(tree, frame, value)
    first: i64 = _first_untried(tree, frame, value + (op == GT) if op >= GE else frame.low)
    if op == NEQ and first == value:
        first = _first_untried(tree, frame, value + 1)
    return first <= (min(frame.high, value - (op == LT)) if op in (LE, LT) else frame.high)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _takes_the_rest(tree: Tree, frame: pointer[Frame]) -> bint:
    op: i32 = frame.branch.op
    value: i64 = frame.branch.value
    if op == EQ:
        return frame.low == frame.high
    if op == NEQ:
        return value < frame.low or value > frame.high or _was_tried(tree, frame, value)
    if op >= GE:
        return value + (op == GT) <= frame.low
    return value - (op == LT) >= frame.high


@cython.cfunc
@cython.exceptval(-1)
def _append_nogood(
    atoms: AtomArray, sizes: IntArray, above: AtomArray, refuted: AtomArray, which: i32
) -> i32:
    i: i32
    for i in range(above.size):
        atoms.push(above.at[i])
    if refuted.size:
        atoms.push(refuted.at[which])
    return sizes.push(above.size + (refuted.size > 0))


@cython.cfunc
def _broken(frame: pointer[Frame], problem: str) -> PluginError:
    return PluginError(f"the selector {cast(Plugin, frame.branch.selector).label} {problem}")
