"""A hook with wrappers goes through pluggy, and must give what the direct calls give."""

import pytest

from izcore import NoGoodSet, Op, PluginError, Registry, Selection, Solver, hookimpl
from izcore.search.hooks import NAMES
from izplugins.choosers.phases import Phases
from tests.izcore.plugins.searches import Listener, last_free, tree
from tests.models import queens


def wrapper_of(*hooks, old_style=False):
    def method(hook):
        def wrap(self):
            self.calls.add(hook)
            return (yield)

        return hookimpl(wrap, hookwrapper=old_style, wrapper=not old_style)

    return type("Wrapper", (), {"calls": set(), **{hook: method(hook) for hook in hooks}})()


def halves(variable):
    middle = (variable.min + variable.max) // 2
    yield from (Selection(Op.GT, middle), Selection(Op.LE, middle))


class PrefersThree:
    @hookimpl
    def iz_value_prefer(self):
        return Selection(Op.EQ, 3)


STRATEGIES = {
    "compiled": lambda q: {"choose": "dom_w_deg", "select": "indomain_random"},
    "python": lambda q: {"choose": last_free, "select": [PrefersThree, halves]},
    "mapping": lambda q: {"select": {q[0]: halves, q[2]: "max_to_min"}},
    "nested": lambda q: {"choose": Phases([(2, last_free, halves), (3, "dom_w_deg", None)])},
}


def heard(strategy, *wrappers, **options):
    solver, q = queens(7)
    listener = Listener()
    options |= STRATEGIES[strategy](q)
    found = tree(solver, q, restart="luby:scale=2", observers=[*wrappers, listener], **options)
    return found, listener.heard


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("hook", NAMES)
def test_each_hook_alone(hook, strategy):
    wrapper = wrapper_of(hook)
    assert heard(strategy, wrapper, learn="uip") == heard(strategy, learn="uip")
    assert wrapper.calls == {hook}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_all_hooks_in_both_styles_at_once(strategy):
    wrappers = wrapper_of(*NAMES), wrapper_of(*NAMES, old_style=True)
    assert heard(strategy, *wrappers, nogoods=True) == heard(strategy, nogoods=True)
    assert (
        wrappers[0].calls == wrappers[1].calls >= set(NAMES) - {"iz_learned", "iz_nogood_prefilter"}
    )


@pytest.mark.parametrize(
    ("keyword", "name"),
    [
        (keyword, entry.name)
        for kind, keyword in {
            "chooser": "choose",
            "selector": "select",
            "restart": "restart",
        }.items()
        for entry in Registry(third_party=False).entries(kind)
    ],
)
def test_every_built_in_strategy(keyword, name):
    def search(*observers):
        solver, q = queens(7)
        solver.add(sum(abs(x - y) > 2 for x, y in zip(q, q[1:], strict=False)) >= 2)
        options = {"choose": "first_fail", keyword: name, "learn": "uip", "fail_limit": 200}
        result = solver.minimize(q[0] * q[3] - q[5], q[:5], observers=observers, **options)
        return result.stats, result.objective

    assert search(wrapper_of(*NAMES)) == search()


def test_wrappers_may_change_results():
    class Meddler:
        @hookimpl(wrapper=True)
        def iz_choose_variable(self, variables):
            yield
            return last_free(variables)

        @hookimpl(wrapper=True)
        def iz_value_next(self):
            selection = yield
            return selection and Selection(Op.EQ, 1 - selection.value)

        @hookimpl(wrapper=True)
        def iz_found(self, variables):
            yield
            return sum(x.value for x in variables) > 0

    solver = Solver()
    found, _ = tree(solver, solver.bool_vars(2), choose="input_order", observers=Meddler)
    assert found == [[1, 1], [0, 1], [1, 0]]


def test_the_first_named_wrapper_is_outermost():
    calls = []

    def wrapper(name, **options):
        def iz_setup(self):
            calls.append(name)
            yield
            calls.append(name.upper())

        return type(name, (), {"iz_setup": hookimpl(iz_setup, wrapper=True, **options)})

    wrappers = [wrapper("b"), wrapper("c"), wrapper("a", tryfirst=True)]
    tree(*queens(4), choose="input_order", observers=wrappers)
    assert "".join(calls) == "abcCBA"


def test_a_wrapper_cannot_give_a_compiled_selector_another_state():
    class Swapper:
        kept = None

        @hookimpl(wrapper=True)
        def iz_value_init(self):
            state = yield
            if self.kept is None:
                self.kept = state
                raise KeyError
            return self.kept

    swapper = Swapper()
    with pytest.raises(KeyError):
        tree(*queens(6), select="min_to_max", observers=swapper)
    with pytest.raises(PluginError, match="replaced the state of the selector min_to_max"):
        tree(*queens(6), select="min_to_max", observers=swapper)


def test_a_sets_own_filter_is_destroyed_once_under_a_wrapper():
    solver, q = queens(6)
    listener = Listener()
    nogoods = NoGoodSet(q, filters=listener)
    tree(solver, q, choose="first_fail", nogoods=nogoods, observers=wrapper_of("iz_nogood_destroy"))
    nogoods.release()
    assert [event[0] for event in listener.heard].count("destroy") == 1
