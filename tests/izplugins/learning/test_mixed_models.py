"""Too large for brute force, so the truth is plain backtracking, which brute force vouches for."""

import random

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from izcore import Constraint, Solver, Status
from izplugins.choosers.alternate import Alternate
from tests.izplugins.constraints.arguments import ARGUMENTS
from tests.oracle import cases, substitute

PIECES = st.one_of([cases(name, make) for name in ARGUMENTS for make in ARGUMENTS[name]])
ARMS = [("atom_vsids", "indomain_random", True, 1.0), ("random", "outdomain_min", False, 9.0)]
STRATEGIES = [
    {},
    {"choose": ["atom_vsids", "random"], "restart": "luby:scale=3", "learn": "uip:growth=1"},
    {"choose": "random", "select": "indomain_split_random", "learn": "uip"},
    {"choose": "vsids", "select": ["best_impact", "outdomain_random"], "learn": "uip"},
    {"choose": "frba", "restart": "lns:fails=9", "learn": "uip:minimize=false"},
    {"choose": "activity", "select": "indomain_random", "restart": "luby:scale=2", "nogoods": True},
    {"choose": Alternate(ARMS), "learn": "uip", "restart": "glucose:scale=2"},
]


def linked_model(pieces, rng):
    """Constraints of all kinds, tied together by sums and clauses that one solution satisfies."""
    solver = Solver()
    for piece in pieces:
        label = solver.save_context()
        xs = [solver.int_var(values=domain) for domain in piece.domains]
        solver.add(Constraint(name, *substitute(given, xs)) for name, given in piece.constraints)
        keep = solver.solve(choose="first_fail", fail_limit=500)
        (solver.forget_context if keep else solver.restore_context)(label)
    xs = [x - x.min for x in solver.variables if 1 < x.size and x.max - x.min < 1000]
    assume(len(xs) >= 6)
    planted = solver.solve(choose="random", restart="luby", seed=rng.randrange(99)).solution
    for _ in xs:
        a, b, c, d = rng.sample(xs, 4)
        link = rng.choice([a + b != c + d, (a < b) | (c == d), a + 2 * b <= c + d + 2, a != b])
        if planted[link]:
            solver.add(link)
    return solver, sum(rng.randint(-9, 9) * x for x in xs)


@settings(max_examples=settings().max_examples // 4)
@given(st.lists(PIECES, min_size=8, max_size=8), st.integers(0, 2**30))
def test_every_strategy_proves_the_same_optimum(pieces, seed):
    solver, cost = linked_model(pieces, random.Random(seed))
    truth = solver.minimize(cost, choose="dom_w_deg", fail_limit=100_000, check=True)
    assume(truth.status is Status.OPTIMAL)
    for strategy in STRATEGIES:
        result = solver.minimize(cost, seed=seed, fail_limit=5000, check=True, **strategy)
        assert result.status is not Status.UNSATISFIABLE, strategy
        if result.status is Status.OPTIMAL:
            assert result.objective == truth.objective, strategy
