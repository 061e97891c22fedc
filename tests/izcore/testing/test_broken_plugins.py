"""The kit finds each kind of fault, and shows it on a smallest model."""

import itertools
import random

import pytest

import izcore
from izcore import Arg, ConstraintKind, Op, Registry, Selection, StrategyError, UsageError, hookimpl
from izcore.testing import ConformanceError, Fault, check_plugin
from izcore.testing.faults import compare_solutions
from izplugins.constraints import PythonPropagator


def free(variables):
    return [i for i, x in enumerate(variables) if not x.is_fixed]


def takes_the_first(variables):
    return 0 if free(variables) else None


def counts_from_one(variables):
    return free(variables)[-1] + 1 if free(variables)[-1:] == [len(variables) - 1] else None


def forgets_the_end(variables):
    return free(variables)[0]


def unseeded(variables):
    return random.choice(free(variables) or [None])


class SharesWeights:
    searches = []

    @hookimpl
    def iz_setup(self):
        self.searches.append(None)

    @hookimpl
    def iz_choose_variable(self, variables):
        return (free(variables) or [None])[-(len(self.searches) % 2)]


class NeverResets:
    def __init__(self):
        self.runs = 0

    @hookimpl
    def iz_restart_limit(self):
        self.runs += 1
        return self.runs


def skips_the_middle(variable):
    yield Selection(Op.EQ, variable.min)
    yield Selection(Op.EQ, variable.max)


def rounds_towards_zero(variable):
    middle = int((variable.min + variable.max) / 2)
    yield Selection(Op.LE, middle)
    yield Selection(Op.GT, middle)


def repeats_itself(variable):
    return itertools.repeat(Selection(Op.EQ, variable.min))


class RejectsSolutions:
    @hookimpl
    def iz_found(self, depth):
        return depth < 2


class RestartsForEver:
    @hookimpl
    def iz_search_start(self, search):
        search.restart()


class InventsNogoods:
    @hookimpl
    def iz_nogood_prefilter(self, nogoods, nogood):
        if len(nogood) > 1:
            nogoods.add(nogood[:1])


class Precedes(PythonPropagator):
    signature = (Arg.VAR, Arg.VAR)

    @staticmethod
    def check(x, y):
        return x <= y


class PrunesTooMuch(Precedes):
    def propagate(self, x, y):
        return self.set_min(y, x.min + 1) and self.set_max(x, y.max)


class PrunesTooLittle(Precedes):
    def propagate(self, x, y):
        return self.set_min(y, x.min - 1)


class HidesAVariable(Precedes):
    """Its reasons are its declared variables' domains, and it declares only one."""

    signature = (Arg.VAR, Arg.OPTION)
    hidden = {}

    def propagate(self, y, key):
        return self.set_min(y, self.hidden[key].min)


def post_with_a_hidden_variable(store, x, y):
    key = len(HidesAVariable.hidden)
    HidesAVariable.hidden[key] = x
    HidesAVariable.post(store, y, key)
    Precedes.post(store, x, y)


BADLY_EXPLAINED = ConstraintKind(
    "hides", Precedes.signature, post_with_a_hidden_variable, Precedes.check
)


def faults_of(plugin, kind=None, **options):
    with pytest.raises(ConformanceError) as raised:
        check_plugin(plugin, kind, **options)
    return {fault.problem: fault for fault in raised.value.faults}


def domain_sizes(fault):
    program = {}
    exec(
        "\n".join(
            line for line in fault.model.splitlines() if "int_var" in line or "Solver" in line
        ),
        program,
    )
    return sorted(x.size for x in program["solver"].variables)


@pytest.mark.parametrize(
    ("plugin", "kind", "problem", "sizes"),
    [
        (takes_the_first, "chooser", "chooses a fixed variable", [2]),
        (counts_from_one, "chooser", "chooses out of range", [2]),
        (forgets_the_end, "chooser", "raises IndexError", []),
        (SharesWeights, None, "leaks state between searches", [2, 2]),
        (NeverResets(), None, "leaks state between searches", []),
        (skips_the_middle, "selector", "skips values", [3]),
        (rounds_towards_zero, "selector", "makes no progress", [2]),
        (repeats_itself, "selector", "makes no progress", [2]),
        (RejectsSolutions, None, "loses solutions", [2, 2]),
        (RestartsForEver, None, "makes no progress", []),
        (PrunesTooMuch, None, "has an unsound propagator", []),
        (PrunesTooLittle, None, "accepts a wrong solution", []),
    ],
)
def test_the_fault_and_its_smallest_model(plugin, kind, problem, sizes):
    found = [size for size in domain_sizes(faults_of(plugin, kind)[problem]) if size > 1]
    assert found == sizes


def test_a_random_source_of_its_own():
    fault = faults_of(unseeded, "chooser")["gives different trees from one seed"]
    assert "search.random" in fault.detail


def test_a_leak_is_named():
    assert "searches changed" in faults_of(SharesWeights)["leaks state between searches"].detail


def test_a_fresh_instance_need_not_reset_itself():
    assert check_plugin(NeverResets, examples=5) == 7


def test_a_fault_that_only_a_hard_search_shows():
    assert "loses solutions" in faults_of(InventsNogoods, examples=1)


def test_an_unsound_explanation():
    assert "has an unsound explanation" in faults_of(BADLY_EXPLAINED)


def test_a_repeated_solution():
    """The kernel never searches a part twice, so no plugin in Python can cause this."""
    with pytest.raises(Fault, match=r"repeats solutions: \(1,\) came 2 times"):
        compare_solutions([(1,), (1,)], [(1,)], "loses solutions")


def test_the_model_is_a_program_that_shows_the_fault():
    fault = faults_of(takes_the_first, "chooser")["chooses a fixed variable"]
    with pytest.raises(izcore.PluginError) as raised:
        exec(fault.model, {"takes_the_first": takes_the_first})
    assert str(raised.value) == fault.detail


def test_a_plugin_of_ones_own_registry():
    registry = Registry()
    registry.add("selector", "mine", skips_the_middle)
    assert "skips values" in faults_of("mine", registry=registry)


def test_a_constraint_that_refuses_most_arguments():
    class Picky(Precedes):
        def setup(self, x, y):
            if x.max < 100:
                raise ValueError("x is too small")

    with pytest.raises(UsageError, match="refused all generated arguments"):
        check_plugin(Picky, examples=2)
    assert check_plugin(Picky, arguments=lambda d: d.vars(2, 200, 203), examples=5) == 5


def test_a_function_needs_its_kind():
    with pytest.raises(StrategyError, match="say which kind"):
        check_plugin(takes_the_first)
