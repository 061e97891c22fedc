import pytest

from izcore import NoGoodSet, Op, Selection, StrategyError
from tests.models import pigeons

OFTEN = {"choose": "random", "restart": "constant:scale=2", "fail_limit": 300}
BY_HAND = [(i, Selection(Op.EQ, i)) for i in range(5)]


@pytest.mark.parametrize("learn", [None, "uip"])
def test_max_length_drops_only_longer_recorded_nogoods(learn):
    solver, xs = pigeons(6)
    nogoods = NoGoodSet(xs, filters="max_length:length=3")
    assert nogoods.add(BY_HAND)
    solver.solve(xs, nogoods=nogoods, learn=learn, **OFTEN)
    assert max(len(nogood) for nogood in nogoods if not nogood.by_hand) == 3
    assert sum(nogood.by_hand for nogood in nogoods) == 1


@pytest.mark.parametrize("learn", [None, "uip"])
def test_most_used_keeps_the_half_that_pruned_most(learn):
    def before(nogoods):
        snapshots.append({frozenset(n): n.uses for n in nogoods if not n.by_hand})

    snapshots = []
    solver, xs = pigeons(7)
    nogoods = NoGoodSet(xs, filters=["most_used:count=10", before])
    nogoods.add(BY_HAND)
    solver.solve(xs, nogoods=nogoods, learn=learn, **OFTEN)
    assert max(map(len, snapshots)) == 10
    assert sum(nogood.by_hand for nogood in nogoods) == 1
    telling = 0
    for full, following in zip(snapshots, snapshots[1:], strict=False):
        if len(full) == 10:
            kept = sorted(uses for nogood, uses in full.items() if nogood in following)
            assert kept[-5:] == sorted(full.values())[5:] and len(following) <= 6
            telling += kept[-1] > min(full.values())
    assert telling > 3


@pytest.mark.parametrize("name", ["most_used:count=0", "max_length:length=-1"])
def test_bad_parameters(name):
    solver, xs = pigeons(3)
    with pytest.raises(StrategyError, match="must be >="):
        solver.solve(xs, nogoods=name)
