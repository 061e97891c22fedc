import contextlib

import pytest

from izcore import Op, Selection, Solver, Status, hookimpl
from tests.izcore.search.models import Recorder
from tests.models import pigeons, queens


def small_tree():
    """x = 0 leaves y and z both equal and different, which only branching on y finds out."""
    solver = Solver()
    x, y, z = solver.bool_vars(3)
    solver.add(y != z, x | y | ~z, x | ~y | z)
    return solver, [x, y, z]


FIRST_BRANCH = [
    ("enter", 0, 0),
    ("before", 0, 0, Op.EQ, 0),
    ("after", True, 0, 0, Op.EQ, 0),
    ("enter", 1, 1),
    ("before", 1, 1, Op.EQ, 0),
    ("after", False, 1, 1, Op.EQ, 0),
    ("before", 1, 1, Op.EQ, 1),
    ("after", False, 1, 1, Op.EQ, 1),
    ("leave", 1, 1),
]
SECOND_BRANCH = [
    ("before", 0, 0, Op.EQ, 1),
    ("after", True, 0, 0, Op.EQ, 1),
    ("enter", 1, 1),
    ("before", 1, 1, Op.EQ, 0),
    ("after", True, 1, 1, Op.EQ, 0),
    ("found", 2),
]
UNWIND = [("leave", 1, 1), ("leave", 0, 0)]


def events(**options):
    solver, xs = small_tree()
    recorder = Recorder()
    observers = [recorder, options.pop("observers", None)]
    solver.solve(xs, choose="input_order", select="min_to_max", observers=observers, **options)
    return recorder.events


def test_the_exact_sequence():
    assert events() == [("start", -1), *FIRST_BRANCH, *SECOND_BRANCH, *UNWIND, ("end", True, 2, -1)]


def test_the_exact_sequence_at_a_fail_limit():
    assert events(fail_limit=1) == [("start", 1), *FIRST_BRANCH[:6], *UNWIND, ("end", False, 1, 1)]


def test_the_exact_sequence_with_a_restart():
    assert events(restart=lambda restart: [1, 5][restart]) == [
        *[("start", 1), *FIRST_BRANCH[:6], *UNWIND, ("end", False, 1, 1)],
        *[("start", 5), *FIRST_BRANCH, *SECOND_BRANCH, *UNWIND, ("end", True, 2, 5)],
    ]


def test_the_exact_sequence_when_a_solution_is_rejected():
    def iz_found(variables):
        return variables[1].value == 1

    again = [("before", 1, 1, Op.EQ, 1), ("after", True, 1, 1, Op.EQ, 1), ("found", 2)]
    assert events(observers=iz_found) == [
        *[("start", -1), *FIRST_BRANCH, *SECOND_BRANCH, *again, *UNWIND, ("end", True, 2, -1)]
    ]


def test_a_failed_model_starts_and_ends():
    solver, xs = small_tree()
    solver.add(xs[0] > 1)
    recorder = Recorder()
    assert solver.solve(xs, choose="input_order", observers=recorder).status is Status.UNSATISFIABLE
    assert recorder.events == [("start", -1), ("end", False, 0, -1)]


class Boom(Exception):
    pass


class Brackets:
    """A selector and observer that checks its nesting, and acts at the nth call of one hook."""

    def __init__(self, hook=None, nth=0, action=None):
        self.open, self.states, self.closed = [], [], 0
        self.hook, self.left, self.action = hook, nth, action

    def tick(self, hook):
        self.left -= hook == self.hook
        if hook == self.hook and self.left == 0:
            self.action()

    def close(self, hook, opened):
        assert self.open.pop() == opened
        self.closed += 1
        self.tick(hook)

    @hookimpl
    def iz_choose_variable(self):
        self.tick("choose")

    @hookimpl
    def iz_search_start(self):
        self.open.append("run")
        self.tick("start")

    @hookimpl
    def iz_search_end(self):
        self.close("end", "run")

    @hookimpl
    def iz_enter(self, depth, index):
        assert len(self.open) == 1 + 2 * depth
        self.open.append((depth, index))
        self.tick("enter")

    @hookimpl
    def iz_leave(self, depth, index):
        self.close("leave", (depth, index))

    @hookimpl
    def iz_value_init(self, variable):
        self.tick("init")
        self.open.append(iter(list(variable)))
        return self.open[-1]

    @hookimpl
    def iz_value_next(self, state):
        assert state is self.open[-1]
        self.tick("next")
        value = next(state, None)
        return None if value is None else Selection(Op.EQ, value)

    @hookimpl
    def iz_value_end(self, state):
        self.close("value_end", state)

    @hookimpl
    def iz_before_selection(self):
        self.tick("before")

    @hookimpl
    def iz_after_selection(self):
        self.tick("after")

    @hookimpl
    def iz_found(self):
        self.tick("found")


STRATEGIES = [{}, {"learn": "uip"}, {"restart": "luby:scale=1", "nogoods": True}]
HOOKS = "choose start end enter leave init next value_end before after found".split()


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    ("model", "limit", "status"),
    [
        (lambda: queens(6), None, Status.SATISFIED),
        (lambda: pigeons(5), None, Status.UNSATISFIABLE),
        (lambda: pigeons(7), 7, Status.UNKNOWN),
    ],
)
def test_hooks_are_paired_on_success_failure_and_limit(model, limit, status, strategy):
    solver, xs = model()
    brackets = Brackets()
    assert solver.solve(xs, select=brackets, fail_limit=limit, **strategy).status is status
    assert brackets.closed > 4 and not brackets.open


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("hook", HOOKS)
@pytest.mark.parametrize("how", ["raise", "cancel"])
def test_hooks_are_paired_on_cancel_and_exception(how, hook, strategy):
    def explode():
        raise Boom

    solver, q = queens(6)
    for nth in [1] if hook in ("start", "end") else [1, 2, 4]:
        brackets = Brackets(hook, nth, explode if how == "raise" else solver.cancel)
        found = solver.solutions(q, choose=brackets, select=brackets, **strategy)
        with pytest.raises(Boom) if how == "raise" else contextlib.nullcontext():
            list(found)
        assert not brackets.open
        assert hook == "end" or not found.result.is_complete
        assert [v.size for v in q] == [6] * 6
    assert len(list(solver.solutions(q, choose="first_fail"))) == 4


def test_hooks_are_paired_when_an_iterator_is_closed_early():
    solver, q = queens(6)
    brackets = Brackets()
    with solver.solutions(q, select=brackets) as found:
        next(found)
        assert len(brackets.open) > 1
    assert not brackets.open
