"""Domains and their views, against Python's sets."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izcore import Op, Solver
from izcore.model.arithmetic import COMPARISONS

LIMIT = 2**62


def assert_shows(x, values):
    ordered = sorted(values)
    assert (x.min, x.max, x.size) == (ordered[0], ordered[-1], len(ordered))
    assert x.is_fixed == (len(ordered) == 1)
    assert list(x) == ordered == list(reversed(x))[::-1]
    runs = x.ranges()
    assert [v for first, last in runs for v in range(first, last + 1)] == ordered
    assert all(last + 1 < first for (_, last), (first, _) in zip(runs, runs[1:], strict=False))
    for near in ordered[:: 1 + len(ordered) // 6] + ordered[-1:]:
        for probe in (near - 1, near, near + 1):
            assert (probe in x) == (probe in values)
            assert x.next_value(probe) == next((v for v in ordered if v > probe), None)
            assert x.previous_value(probe) == next((v for v in ordered[::-1] if v < probe), None)


SHAPES = {
    "narrow": lambda rng: set(rng.sample(range(-6, 7), 8)),
    "several words": lambda rng: set(range(-70, 130)),
    "many holes": lambda rng: set(rng.sample(range(-2000, 2000), 150)),
    "gaps that become bits": lambda rng: {*range(-30, 30), *range(2500, 2540)},
    "very wide": lambda rng: {at + i for at in (-(10**15), 0, 10**12) for i in range(30)},
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(8))
def test_narrowing_and_restoring_follow_a_set(shape, seed):
    rng = random.Random(seed)
    values = SHAPES[shape](rng)
    solver = Solver()
    x = solver.int_var(values=values)
    views = [(1, 0), (-1, 0), (1, 7), (-1, -3), (3, 1), (-2, 5)]
    saved = []
    for _ in range(150):
        scale, offset = rng.choice(views)
        view = scale * x + offset
        assert_shows(view, {scale * v + offset for v in values})
        action = rng.random()
        if action < 0.12:
            saved.append((solver.save_context(), values))
        elif action < 0.24 and saved:
            label, before = saved.pop()
            if action < 0.15:
                solver.forget_context(label)
            else:
                solver.restore_context(label)
                values = before
        else:
            op = Op.NEQ if rng.random() < 0.85 or not saved else rng.choice(list(Op))
            value = scale * rng.choice(sorted(values)) + offset + rng.choice([0, 0, 0, 1])
            left = {v for v in values if COMPARISONS[op](scale * v + offset, value)}
            if left:
                assert solver.add(COMPARISONS[op](view, value))
                values = left
            else:
                with solver.context():
                    assert not solver.add(COMPARISONS[op](view, value))


@given(st.sets(st.integers(-LIMIT + 1, LIMIT - 1), min_size=1, max_size=12))
def test_values_anywhere_in_range_are_shown_and_enumerated(values):
    solver = Solver()
    x = solver.int_var(values=values)
    assert_shows(x, values)
    assert_shows(-x, {-v for v in values})
    for select in ("min_to_max", "indomain_split", "indomain_median", "indomain_random"):
        assert sorted(s[x] for s in solver.solutions([x], select=select)) == sorted(values)
    assert sorted(s[x] for s in solver.solutions([x])) == sorted(values)


def test_a_wide_domain_with_holes_is_ordinary():
    solver = Solver()
    xs = solver.int_vars(1000, 0, 10**12)  # as bits, 125 terabytes
    solver.add(x != 10**9 + i for i, x in enumerate(xs))
    assert xs[5].ranges() == [(0, 10**9 + 4), (10**9 + 6, 10**12)]
    assert xs[5].size == 10**12
    solver.add(xs[5] >= 10**9 + 5)
    assert (xs[5].min, xs[5].size) == (10**9 + 6, 10**12 - 10**9 - 5)


def test_values_may_be_ranges_in_any_order():
    x = Solver().int_var(values=[range(10**12, 10**15), 5, range(8, 2, -2), range(0), 7])
    assert x.ranges() == [(4, 8), (10**12, 10**15 - 1)]


def test_a_view_is_no_variable_and_needs_no_constraint():
    solver = Solver()
    x = solver.int_var(0, 9)
    view = solver.as_variable(-(3 * x + 1) + 4)
    assert solver.constraints == [] and len(solver.variables) == 1
    solver.add(view <= -5)
    assert x.min == 3 and view.max == -6


def test_iteration_reads_the_domain_at_each_step():
    solver = Solver()
    x = solver.int_var(0, 5)
    seen = []
    for value in x:
        seen.append(value)
        solver.add(x != value + 1)
    assert seen == [0, 2, 4]


def test_far_values_are_simply_not_in_the_domain():
    x = Solver().int_var(-5, 5)
    assert 2**64 not in x and -(2**200) not in x
    assert x.next_value(-(2**70)) == -5 and x.next_value(2**70) is None


@pytest.mark.parametrize("width", [10**5, 10**6])
def test_a_long_propagation_is_undone_exactly(width):
    solver = Solver()
    x, y = solver.int_vars(2, 0, width)
    solver.add(x != 77, y != width - 77, x < y)
    before = x.ranges(), y.ranges()
    with solver.context():
        assert not solver.add(y < x)
    assert (x.ranges(), y.ranges()) == before
    assert (x.size, y.size) == (width - 1, width - 1)


@pytest.mark.parametrize("learn", [None, "uip"])
def test_a_long_propagation_loses_no_event(learn):
    """Each pair climbs by ones to the top, and meanwhile the trail is compacted several times."""
    solver = Solver()
    flag = solver.bool_var()
    top = 10**5
    pairs = [solver.int_vars(2, 0, top) for _ in range(3)]
    total = solver.int_var(0, 10 * top)
    for x, y in pairs:
        solver.add(x != 500, x < y, flag | (x * top >= y * (top - 1)))
    solver.add(total == sum(x + y for x, y in pairs))
    found = solver.solutions([flag], choose="input_order", learn=learn, check=True)
    assert [solution[flag] for solution in found] == [0, 1]
    with solver.context():
        assert solver.add(~flag) and total.value == 3 * (2 * top - 1)
    assert total.min == 3
