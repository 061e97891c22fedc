"""Cycles that move bounds by small steps. On these ranges, a test that creeps never ends."""

import itertools
import random

import pytest

from izcore import Solver, Status
from izcore.testing import SolutionAudit
from izplugins.constraints import diffn, disjunctive, element, lex_less, maximum, minimum, power

WIDE = 10**14

CYCLES = {
    "two": lambda x, y, z, i: [x < y, y < x],
    "three": lambda x, y, z, i: [x + 2 <= y, y - 5 <= z, z + 4 <= x],
    "equal": lambda x, y, z, i: [x == y + 1, y == z + 1, z == x + 1],
    "scaled": lambda x, y, z, i: [2 * x < 3 * y, 3 * y < 2 * x],
    "scales that cancel": lambda x, y, z, i: [2 * x < 3 * y, 3 * y <= 5 * z, 5 * z <= 2 * x],
    "parity": lambda x, y, z, i: [z == 2 * x, z == 2 * y + 1],
    "sums": lambda x, y, z, i: [x + i <= z, z < x + i],
    "average": lambda x, y, z, i: [2 * x > y + z, y >= x, z >= x],
    "maximum from below": lambda x, y, z, i: [maximum([x, y]) < x],
    "maximum from above": lambda x, y, z, i: [maximum([x, y]) == z, x < z, y < z],
    "minimum": lambda x, y, z, i: [minimum([x, y]) == z, x > z, y > z],
    "abs": lambda x, y, z, i: [abs(x) < y, y <= x],
    "product": lambda x, y, z, i: [x >= 0, y >= 1, y <= 9, x * y < x],
    "lex": lambda x, y, z, i: [lex_less([x, i], [y, 0]), lex_less([y], [x])],
    "element": lambda x, y, z, i: [element([x, y], i) == z, x > z, y > z],
}


@pytest.mark.parametrize("strategy", [{}, {"choose": "first_fail", "select": "indomain_split"}])
@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_is_refuted_on_a_wide_range(name, strategy):
    solver = Solver()
    solver.add(CYCLES[name](*solver.int_vars(3, -WIDE, WIDE), solver.bool_var()))
    result = solver.solve(learn="uip", fail_limit=100, **strategy)
    assert result.status is Status.UNSATISFIABLE


@pytest.mark.parametrize("apart", [disjunctive, lambda xs, ds: diffn(xs, [0, 0], ds, [1, 1])])
def test_a_cycle_through_the_order_of_two_tasks_is_refuted(apart):
    solver = Solver()
    x, y = solver.int_vars(2, -WIDE, WIDE)
    solver.add(apart([x, y], [5, 5]), x + 2 >= y, y + 2 >= x)
    assert solver.solve(fail_limit=100).status is Status.UNSATISFIABLE


def test_a_long_cycle_is_refuted():
    solver = Solver()
    xs = solver.int_vars(30_000, 0, WIDE)
    solver.add(a <= b for a, b in itertools.pairwise(xs))
    assert not solver.add(xs[-1] < xs[0])


def test_a_cycle_that_has_an_end_jumps_to_it():
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, WIDE)
    solver.add(z == maximum([x, 1000]), x < z)
    assert (z.max, x.max) == (1000, 999)
    x, y = solver.int_vars(2, 0, 10**12)
    solver.add(10**6 * x >= (10**6 - 1) * y + 10**11, y >= x)
    assert x.min == 10**11


@pytest.mark.parametrize("learn", [None, "uip"])
def test_a_conditional_cycle_blames_only_its_conditions(learn):
    solver, nogoods = Solver(), []
    idle, a, b = solver.bool_vars(3)
    x, y = solver.int_vars(2, 0, WIDE)
    solver.add(a | (x < y), b | (y < x))

    def iz_learned(nogood, search):
        nogoods.append({search.nogoods.variables[index] for index, _ in nogood})

    result = solver.solve(choose="input_order", learn=learn, observers=iz_learned)
    assert result.solution[idle, a, b] == [0, 0, 1]
    assert result.stats.fails == 1
    assert all(len(each) == 2 and not each & {idle, x, y} for each in nogoods)
    assert len(nogoods) == (learn is not None)


def random_system(rng):
    """Rules over three numbers and two flags, which work on integers and variables alike."""
    rules = []
    for _ in range(rng.randint(3, 5)):
        (a, b, c), k, m = rng.sample(range(3), 3), rng.randint(-2, 2), rng.choice([1, 2, 3])
        flag = rng.choice([3, 4])
        rule = rng.choice(
            [
                lambda v, top, a=a, b=b, k=k: v[a] + k <= v[b],
                lambda v, top, a=a, b=b, k=k, m=m: m * v[a] + k <= m * v[b],
                lambda v, top, a=a, b=b, c=c, k=k: v[a] + v[c] + k <= 2 * v[b],
                lambda v, top, a=a, b=b, c=c, k=k: top((v[a], v[c] + k)) >= v[b] + 1,
                lambda v, top, a=a, b=b, k=k, m=m: top((v[a], 10 * m)) >= v[b] + k,
                lambda v, top, a=a, b=b, k=k, f=flag: v[a] + v[f] + k == v[b],
            ]
        )
        if rng.random() < 0.6:
            rules.append(lambda v, top, rule=rule, f=flag: (v[f] == 0) | rule(v, top))
        else:
            rules.append(rule)
    return rules


@pytest.mark.parametrize("seed", range(150))
def test_cutting_cycles_short_loses_no_solution(seed):
    """Brute force finds the solutions in a corner of a range that is wide enough to creep on."""
    rules = random_system(random.Random(seed))
    corner = itertools.product(*[(*range(6), 9, 10, 19, 20, 29, 30)] * 3, (0, 1), (0, 1))
    known = [values for values in corner if all(rule(values, max) for rule in rules)]
    known = known[:: 1 + len(known) // 40]
    solver = Solver()
    xs = [*solver.int_vars(3, 0, 5000), *solver.bool_vars(2)]
    assert solver.add(rule(xs, maximum) for rule in rules) or not known
    for select in ("indomain_reverse_split", "indomain_split_random"):
        audit = SolutionAudit([dict(zip(xs, values, strict=True)) for values in known])
        options = {"choose": "input_order", "select": select, "learn": "uip", "fail_limit": 30}
        result = solver.solve(xs[::-1], observers=audit, check=True, **options)
        assert result.status is not Status.UNSATISFIABLE or not known


def test_learning_survives_a_propagation_so_long_that_its_trail_is_merged():
    """Both bounds of z move, and a later nogood needs both: neither event may stand for the two."""
    solver = Solver()
    start, a, b, c = solver.bool_vars(4)
    x, y = solver.int_vars(2, 0, 200_000)
    z = solver.int_var(0, 9)
    solver.add(~start | (x < y), x >= minimum([power(y, 1), 100_000]))
    solver.add((x < 20_000) | (z >= 2), (x < 30_000) | (z <= 7))
    solver.add((z < 2) | ~a | b, (z > 7) | ~a | c, ~b | ~c | ~a)
    nogoods = []

    def iz_learned(nogood, search):
        nogoods.append([(search.nogoods.variables[i], s) for i, s in nogood])
        assert all(
            s.op.holds(v.min, s.value) and s.op.holds(v.max, s.value) for v, s in nogoods[-1]
        )

    options = {"choose": "input_order", "select": "indomain_max", "learn": "uip"}
    observers = [iz_learned, SolutionAudit([])]
    result = solver.solve([start, a, y], observers=observers, fail_limit=9, **options)
    assert result.solution[start, a] == [1, 0] and result.solution[x] >= 100_000
    assert nogoods
