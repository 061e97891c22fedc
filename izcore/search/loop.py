"""The one search loop: backtracking or learning, restarts, branch and bound, and limits."""

from typing import Any

import cython
from cython import address, bint, cast, pointer
from cython.cimports.izcore.engine.arrays import AtomArray, IntArray
from cython.cimports.izcore.engine.clauses import Clause
from cython.cimports.izcore.engine.domains import DECISION
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.types import i32, i64
from cython.cimports.izcore.search.binding import Binder
from cython.cimports.izcore.search.nogoods import NoGoodSet
from cython.cimports.izcore.search.plugin import (
    AFTER_SELECTION,
    ANALYZE,
    BEFORE_SELECTION,
    CONFLICT,
    ENTER,
    FOUND,
    LEARNED,
    LEAVE,
    NO_OPINION,
    NOGOOD_DESTROY,
    NOGOOD_PREFILTER,
    RESTART_LIMIT,
    SEARCH_END,
    SEARCH_START,
    SOLUTION,
    Plugin,
)
from cython.cimports.izcore.search.pool import Pool
from cython.cimports.izcore.search.tree import Frame, Tree

from izcore.errors import PluginError
from izcore.search.binding import nogood_hooks

_RUNS_BEFORE_RELIEF = cython.declare(i64, 1024)


class Loop(Tree):
    """`begin`, then `advance` to each solution, then `finish`, even after an exception."""

    @property
    def is_complete(self) -> bool:
        return bool(self.is_exhausted and not self.is_partial)

    def begin(self, keywords: dict[str, Any], nogoods: Any) -> i32:
        store: Store = self.store
        self.tried = IntArray()
        self.nogood = AtomArray()
        self.involved = AtomArray()
        self.first_local_serial = -1
        self.first_propagations = store.propagations
        self.variable_count = store.count
        self.learning_wanted = True
        if nogoods is not None:
            _adopt(self, nogoods)
        store.prepare_search()
        store.push()
        self.root_level = store.search_level = store.level
        _bind(self, keywords)
        store.explaining = self.learner is not None
        if self.recorded is not None:
            self.recorded.pool.attach()
        # A Python hook may take any time, so limits are then looked at for every node.
        is_timed: bint = store.deadline < 1e300 or store.stop_event is not None
        self.polls_each_node = is_timed and self.plugins.has_python
        self.is_bounded = store.deadline < 1e300 or self.fail_limit >= 0
        if is_timed:
            store.poll()
        _start_run(self)
        return 0

    def advance(self) -> bint:
        """Go on to the next solution. False if there is none, or a limit came first."""
        store: Store = self.store
        if self.is_at_solution:
            self.is_at_solution = False
            _pass_solution(self, True)
        while not self.is_over:
            if self.polls_each_node:
                store.poll_soon()
            if not (store.stopped or self.is_descending or self.frame_count):
                self.is_over = self.is_exhausted = True
            elif store.stopped or not store.spend(16):
                self.is_over = True
            elif self.is_limit_due or self.restart_wanted:
                _end_run_early(self)
            elif not self.is_descending:
                _try_next_selection(self)
            elif not _is_up_to_date(self):
                _catch_up(self)
            elif self.open_frame():
                _try_next_selection(self)
            elif _is_accepted(self):
                self.is_at_solution = True
                return True
            else:
                _pass_solution(self, False)
        return False

    def finish(self, keep: bint) -> i32:
        is_kept: bint = False
        try:
            try:
                try:
                    self.close_frames(0, not self.is_at_solution)
                finally:
                    _end_run(self)
            finally:
                _tear_down(self)
            is_kept = keep and self.is_at_solution
        finally:
            _restore(self, is_kept)
        return 0


@cython.cfunc
@cython.exceptval(-1)
def _adopt(loop: Loop, nogoods: NoGoodSet) -> i32:
    loop.nogoods = loop.recorded = nogoods
    loop.own_prefilters = nogoods.prefilters
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _bind(loop: Loop, keywords: dict[str, Any]) -> i32:
    binder: Binder = Binder(loop, loop.solver.registry)
    loop.binder = loop.plugins = binder
    filters = loop.recorded.plugins if loop.recorded is not None else []
    try:
        loop.strategy = binder.strategy(0, None, keywords, filters)
    finally:
        loop.binder = None
    loop.on_restart_limit = binder.hook(RESTART_LIMIT)
    loop.on_search_start = binder.hook(SEARCH_START)
    loop.on_search_end = binder.hook(SEARCH_END)
    loop.on_enter = binder.hook(ENTER)
    loop.on_leave = binder.hook(LEAVE)
    loop.on_before_selection = binder.hook(BEFORE_SELECTION)
    loop.on_after_selection = binder.hook(AFTER_SELECTION)
    loop.on_found = binder.hook(FOUND)
    loop.on_solution = binder.hook(SOLUTION)
    loop.on_conflict = binder.hook(CONFLICT)
    loop.on_learned = binder.hook(LEARNED)
    learners = binder.hook(ANALYZE)
    loop.learner = learners[0] if learners else None
    if loop.recorded is None and (learners or binder.wants_nogoods):
        _adopt(loop, NoGoodSet(loop.variables))
        loop.owns_recorded = True
    if loop.recorded is not None and binder.has_python:
        loop.recorded.prefilters = nogood_hooks(binder, NOGOOD_PREFILTER)
        known = [id(plugin) for plugin, _ in loop.recorded.destroyers]
        loop.recorded.destroyers += [
            pair for pair in nogood_hooks(binder, NOGOOD_DESTROY) if id(pair[0]) not in known
        ]
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _tear_down(loop: Loop) -> i32:
    if loop.plugins is not None and loop.plugins.teardowns:
        try:
            cast(Plugin, loop.plugins.teardowns.pop()).teardown()
        finally:
            _tear_down(loop)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _restore(loop: Loop, keep: bint) -> i32:
    store: Store = loop.store
    if store.explaining:
        store._stop_explaining()
    if loop.barriers is not None:
        loop.barriers.detach()
    if loop.recorded is not None:
        loop.recorded.pool.detach()
        loop.recorded.prefilters = loop.own_prefilters
    try:
        if loop.recorded is not None and loop.first_local_serial >= 0:
            loop.recorded.pool.drop_since(loop.first_local_serial, False)
        if loop.owns_recorded:
            loop.recorded.release()
    finally:
        if loop.root_level:
            if keep:
                store.own(loop.plugins.attached)  # the trail points into their memory
                store.merge_to(loop.root_level - 1)
            store.pop_to(loop.root_level - 1)
        loop.root_level = store.search_level = 0
        if loop.plugins is not None:
            loop.plugins.detach()
        loop.plugins = None
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _start_run(loop: Loop) -> i32:
    limit: i64 = NO_OPINION
    plugin: Plugin
    for plugin in loop.on_restart_limit:
        limit = plugin.restart_limit(loop.restarts)
        if limit != NO_OPINION:
            break
    run: i64 = loop.restarts
    loop.longest_run = max(loop.longest_run, limit)
    # Limits that never grow could repeat one run for ever. Unless a limit will end the
    # search, runs 1024, 2048, ... are then allowed as many fails as their number.
    if run >= _RUNS_BEFORE_RELIEF and run & (run - 1) == 0 and not loop.is_bounded:
        if 0 <= limit and loop.longest_run < run // 4:
            limit = run
    if loop.fail_limit >= 0 and not 0 <= limit <= loop.fail_limit - loop.fails:
        limit = loop.fail_limit - loop.fails
    loop.run_limit = max(limit, -1)
    loop.fails_before_run = loop.fails
    loop.run_has_solution = loop.restart_wanted = loop.is_limit_due = False
    loop.is_running = True
    _notify_run(loop, loop.on_search_start, 0)
    was_learning: bint = loop.learning
    loop.learning = loop.learning_wanted and loop.learner is not None
    if loop.learning != was_learning and loop.restarts:
        loop.recorded.pool.set_aside(was_learning)  # not learning is for speed
    loop.is_descending = not loop.store.failed
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _end_run(loop: Loop) -> i32:
    if loop.is_running:
        loop.is_running = False
        _notify_run(loop, loop.on_search_end, 0)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _notify_run(loop: Loop, plugins: list[Any], first: i32) -> i32:
    """Of a run's start or end: every plugin from the first on, even if one raises."""
    i: i32
    for i in range(first, len(plugins)):
        plugin: Plugin = plugins[i]
        try:
            if loop.is_running:
                plugin.search_start(loop.run_limit)
            else:
                fails: i64 = loop.fails - loop.fails_before_run
                plugin.search_end(loop.run_has_solution, fails, loop.run_limit)
        except BaseException:
            _notify_run(loop, plugins, i + 1)
            raise
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _end_run_early(loop: Loop) -> i32:
    """At a fail limit or on request: keep what the run refuted, then restart or stop."""
    atoms: AtomArray = AtomArray()
    sizes: IntArray = IntArray()
    if not loop.learning and (loop.recorded is not None or loop.enumerating):
        loop.refuted_branches(atoms, sizes, loop.variable_count)
    loop.close_frames(0, True)
    # These are not true of the model, or must not be evicted with the learned ones.
    has_reported: bint = loop.enumerating and loop.first_local_serial >= 0
    is_private: bint = loop.is_partial or has_reported or loop.learner is not None
    start: i32 = 0
    is_kept: bint = False
    i: i32
    for i in range(sizes.size):
        size: i32 = sizes.at[i]
        if loop.enumerating or is_private:
            pool: Pool = _barriers(loop)
            pool.keep(pool.make(atoms.at + start, size), True)
        if loop.recorded is not None and not is_private:
            loop.recorded.offer(atoms.at + start, size, size, True, address(is_kept))
            loop.recorded.trim()
        start += size
    _end_run(loop)
    if loop.is_limit_due and 0 <= loop.fail_limit <= loop.fails:
        loop.is_over = True
    else:
        loop.restarts += 1
        _start_run(loop)
    return 0


@cython.cfunc
def _barriers(loop: Loop) -> Pool:
    if loop.barriers is None:
        loop.barriers = Pool(loop.store)
        loop.barriers.attach()
    return loop.barriers


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_up_to_date(loop: Loop) -> bint:
    """Whether this node obeys the best bound, and the nogoods that are not yet watched."""
    if loop.optimizing and loop.store.max(loop.cost) > loop.cost_limit:
        return False
    if loop.caught_up_at == loop.nodes + loop.restarts + loop.fails + 1:
        return True
    return (loop.barriers is None or not loop.barriers.pending.size) and (
        loop.recorded is None
        or not (
            loop.recorded.pool.pending.size or loop.recorded.pool.dropped.size > loop.most_dropped
        )
    )


@cython.cfunc
@cython.exceptval(-1)
def _catch_up(loop: Loop) -> i32:
    store: Store = loop.store
    if loop.optimizing and store.max(loop.cost) > loop.cost_limit:
        _mark_local(loop)
        if loop.learning:  # the bound must hold at the root, where it needs no reason
            loop.close_frames(0, True)
        store.set_max(loop.cost, loop.cost_limit, 0)
    at_root: bint = not loop.frame_count
    if loop.barriers is not None and not store.failed:
        loop.barriers.enforce_pending(at_root)
    if loop.recorded is not None and not store.failed:
        loop.recorded.pool.free_dropped()
        loop.most_dropped = 2 * loop.recorded.pool.dropped.size + 256
        loop.recorded.pool.enforce_pending(at_root)
    loop.caught_up_at = loop.nodes + loop.restarts + loop.fails + 1
    if not store.propagate() and not store.stopped:
        loop.caught_up_at = 0
        _recover(loop)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _mark_local(loop: Loop) -> i32:
    if loop.recorded is not None and loop.first_local_serial < 0:
        loop.first_local_serial = loop.recorded.pool.next_serial
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _try_next_selection(loop: Loop) -> i32:
    store: Store = loop.store
    frame: pointer[Frame] = loop.frames + loop.frame_count - 1
    loop.is_descending = False
    if loop.optimizing and not loop.learning and store.max(loop.cost) > loop.cost_limit:
        _mark_local(loop)
        store.set_max(loop.cost, loop.cost_limit, 0)
        if not store.propagate():
            if not store.stopped:
                loop.close_frame()
                loop.retreat()
            return 0
    if not loop.next_decision(frame):
        if loop.is_partial:
            _mark_local(loop)
        loop.close_frame()
        if loop.learning:
            return _block_decisions(loop, loop.frame_count)
        return loop.retreat()

    position: i32 = frame.branch.position
    plugin: Plugin
    index: i32
    if loop.on_before_selection and position >= 0:
        for plugin in loop.on_before_selection:
            index = position - plugin.start
            if 0 <= index < plugin.variables.size:
                plugin.before_selection(loop.depth - 1, index, frame.branch.op, frame.branch.value)
    holds: bint = loop.apply_decision(frame)
    if not holds and not store.stopped:
        _count_fail(loop)
    if loop.on_after_selection and position >= 0:
        for plugin in loop.on_after_selection:
            index = position - plugin.start
            if 0 <= index < plugin.variables.size:
                plugin.after_selection(
                    holds, loop.depth - 1, index, frame.branch.op, frame.branch.value
                )
    if holds:
        loop.is_descending = True
    elif store.stopped:
        pass
    elif not loop.learning or store.conflict.cause == DECISION:
        loop.retreat()
    else:
        _recover(loop)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _count_fail(loop: Loop) -> i32:
    loop.fails += 1
    if 0 <= loop.run_limit <= loop.fails - loop.fails_before_run:
        loop.is_limit_due = True
    plugin: Plugin
    for plugin in loop.on_conflict:
        plugin.conflict()
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _recover(loop: Loop) -> i32:
    """From a failed node, back to a consistent one."""
    loop.is_descending = False
    if not loop.learning:
        return loop.retreat()
    nogoods: NoGoodSet = loop.recorded
    is_kept: bint = False
    plugin: Plugin
    while loop.frame_count and not loop.store.stopped:
        loop.nogood.size = loop.involved.size = 0
        depth: i32 = loop.learner.analyze(loop.nogood)
        if not loop.nogood.size:
            return loop.close_frames(0, True)
        if not 0 <= depth < loop.frame_count:
            raise PluginError(f"the learner {loop.learner.label} jumped to depth {depth}")
        loop.learned_count += 1
        for plugin in loop.on_learned:
            plugin.learned(loop.nogood)
        loop.close_frames(depth, True)
        clause: pointer[Clause] = nogoods.offer(
            loop.nogood.at, loop.nogood.size, loop.lbd, False, address(is_kept)
        )
        if is_kept and clause.size > 1:
            loop.store.watch(clause)
        loop.store.enforce_first(clause)
        nogoods.trim()
        if loop.store.propagate():
            loop.is_descending = True
            break
        if 0 <= loop.fail_limit <= loop.fails:
            loop.is_over = True
            break
        if not loop.store.stopped:
            _count_fail(loop)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _block_decisions(loop: Loop, count: i32) -> i32:
    """Under learning, leave the subtree of the first `count` decisions for good."""
    loop.nogood.size = 0
    depth: i32
    for depth in range(count - 1, -1, -1):
        loop.nogood.push(loop.frames[depth].decision)
    loop.close_frames(max(count - 1, 0), True)
    loop.is_descending = False
    if not count:
        return 0
    pool: Pool = _barriers(loop)
    clause: pointer[Clause] = pool.make(loop.nogood.at, count)
    pool.keep(clause, False)
    if count > 1:
        loop.store.watch(clause)
    loop.store.enforce_first(clause)
    loop.is_descending = loop.store.propagate()
    return 0 if loop.is_descending else _recover(loop)


@cython.cfunc
@cython.exceptval(-1)
def _is_accepted(loop: Loop) -> bint:
    accepted: bint = True
    plugin: Plugin
    for plugin in loop.on_found:
        accepted &= plugin.found(loop.depth)
    if not accepted or (loop.optimizing and loop.store.min(loop.cost) > loop.cost_limit):
        return False
    if loop.snapshot is not None:
        loop.best = loop.snapshot()
    loop.solutions += 1
    loop.run_has_solution = True
    if loop.optimizing:
        loop.cost_limit = min(loop.cost_limit, loop.store.min(loop.cost) - 1)
    for plugin in loop.on_solution:
        plugin.solution()
    return True


@cython.cfunc
@cython.exceptval(-1)
def _pass_solution(loop: Loop, accepted: bint) -> i32:
    _mark_local(loop)
    loop.caught_up_at = 0
    if accepted and loop.optimizing:
        if loop.learning:
            return 0  # catching up with the bound goes back to the root
        count: i32 = loop.frame_count
    else:  # each assignment of the given variables is reported once
        count = loop.depth if accepted else loop.frame_count
    if loop.learning:
        return _block_decisions(loop, count)
    loop.is_descending = False
    loop.close_frames(count, True)
    return loop.retreat()
