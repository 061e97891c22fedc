"""search.probe, and what else a hook can see of the model."""

import itertools

import numpy as np
import pytest

from izcore import PluginError, Solver, Status, UsageError, hookimpl
from izplugins.constraints import all_different, disjunctive
from tests.izcore.plugins.searches import tree
from tests.izcore.search.models import random_model
from tests.models import domains, pigeons, queens


def at_the_root(solver, look, **options):
    seen = []

    def iz_search_start(search):
        seen.append(look(search))

    solver.solve(choose="input_order", observers=iz_search_start, **options)
    return seen[0]


@pytest.mark.parametrize("learn", [None, "uip"])
@pytest.mark.parametrize("seed", range(10))
def test_a_probe_shows_what_adding_would_and_undoes_it(seed, learn):
    solver, xs = random_model(seed)
    trials = [[xs[0] == 1], [xs[1] < xs[2], xs[3] != 0], [abs(xs[0] - xs[4]) == 3], [False], []]
    expected = []
    for first, second in itertools.product(trials, repeat=2):
        with solver.context():
            holds = solver.add(solver.as_literal(c) for c in first + second)
            expected.append(holds and domains(xs))

    def look(search):
        before, outcomes = domains(xs), []
        for first, second in itertools.product(trials, repeat=2):
            with search.probe(*first), search.probe(second) as holds:
                outcomes.append(holds and domains(xs))
            assert domains(xs) == before
        return outcomes

    assert at_the_root(solver, look, learn=learn) == expected


@pytest.mark.parametrize("learn", [None, "uip"])
def test_probes_in_every_hook_change_no_solution(learn):
    def probing(search):
        with search.probe(q[2] + 1 < q[4], q[0] != 3):
            pass

    hooks = "setup branch choose_variable search_start search_end enter leave before_selection "
    hooks += "after_selection found solution conflict learned restart_limit value_prefer teardown"
    methods = {f"iz_{h}": staticmethod(hookimpl(probing)) for h in hooks.split()}
    solver, q = queens(7)
    options = {"choose": "input_order", "learn": learn}
    found, _ = tree(solver, q, observers=type("Prober", (), methods), **options)
    assert found == tree(solver, q, **options)[0]


@pytest.mark.parametrize("hook", ["iz_setup", "iz_search_start", "iz_choose_variable"])
@pytest.mark.parametrize("limit", [{"fail_limit": 7}, {"time_limit": 0.01}])
def test_a_limit_ends_a_hook_that_never_stops_probing(hook, limit):
    solver, xs = pigeons(6)

    def forever(self, search):
        while True:
            with search.probe(xs[0] == 0, xs[1] == 0) as holds:
                assert not holds

    plugin = type("Forever", (), {hook: hookimpl(forever, tryfirst=True)})
    result = solver.solve(choose="dom_w_deg", observers=plugin, **limit)
    assert result.status is Status.UNKNOWN
    assert result.stats.fails == limit.get("fail_limit", result.stats.fails)
    assert solver.solve().status is Status.UNSATISFIABLE


def test_a_probe_is_refused_outside_a_hook_and_must_be_left():
    solver, q = queens(6)
    kept = []

    def iz_enter(search):
        kept.append(search.probe(q[0] == 1))
        kept[0].__enter__()

    with pytest.raises(PluginError, match="leave the probe first"):
        solver.solve(choose="input_order", observers=iz_enter)
    kept[0].__exit__(None, None, None)
    with pytest.raises(UsageError, match="has ended"):
        kept[0].__enter__()
    assert [x.size for x in q] == [6] * 6

    def iz_setup(search):
        kept.append(search)

    with solver.solutions(observers=iz_setup) as solutions:
        next(solutions)
        with pytest.raises(UsageError, match="only in a hook"), kept[-1].probe():
            pass


def test_prunings_say_who_took_how_much_from_whom():
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, 9)
    solver.add(x + 3 <= y, all_different([x, z]))
    order, different = solver.constraints

    def look(search):
        with search.probe(x == 4):
            return {(getattr(c, "name", None), v): removed for c, v, removed in search.prunings()}

    assert at_the_root(solver, look) == {(None, x): 6, (order.name, y): 4, (different.name, z): 1}


@pytest.mark.parametrize("seed", range(10))
def test_prunings_add_up_to_what_the_domains_lost(seed):
    solver, xs = random_model(seed)
    sizes = []

    class Check:
        @hookimpl
        def iz_before_selection(self, search):
            sizes.append(np.asarray(search.graph.variables.sizes))

        @hookimpl
        def iz_after_selection(self, search):
            variables = search.graph.variables
            lost = sizes[-1] - np.asarray(variables.sizes)
            for pruning in search.prunings():
                lost[variables.index(pruning.variable)] -= pruning.removed
            assert not lost.any()

    list(solver.solutions(xs, choose="input_order", select="median_and_rest", observers=Check))
    assert sizes or not solver.is_consistent


def test_the_graph_has_helpers_and_each_edge_once():
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, 9)
    solver.add(all_different([x, x + 1, -y]), disjunctive([y, z], [2, 2]), x * z >= 0)
    graph = at_the_root(solver, lambda search: search.graph)
    assert [graph.kinds[k] for k in graph.constraint_kinds] == [c.name for c in solver.constraints]
    assert graph.variables[:3] == (x, y, z) and len(graph.variables) == 5
    edges = np.stack([graph.edge_constraints, graph.edge_variables], axis=1).tolist()
    assert sorted(edges) == [[0, 0], [0, 1], [1, 1], [1, 2], [1, 3], [2, 0], [2, 2], [2, 4], [3, 4]]


def test_a_view_shows_the_variable_behind_it():
    solver = Solver()
    x = solver.int_var(0, 9)
    helper = solver.as_variable(x * x)
    for variable in (x, helper):
        view = 3 - 2 * (variable + 1)
        assert view.base is variable.base and (view.scale, view.offset) == (-2, 1)
    assert x.base is x and (x.scale, x.offset) == (1, 0)


def test_outputs_are_the_named_variables_and_arrays():
    solver = Solver()
    row, total = solver.int_vars(2, 0, 1, name="row"), solver.int_var(0, 2, "total")
    grid = [solver.bool_vars(2), solver.bool_vars(2)]
    solver.add_output("grid", grid)
    with solver.context():
        solver.bool_vars(2, name="gone")
    outputs = at_the_root(solver, lambda search: search.outputs)
    assert set(outputs) == {"row", "total", "grid"}
    assert outputs["total"] is total and outputs["row"][1] is row[1]
    assert outputs["grid"][1][0] is grid[1][0]
    with pytest.raises(TypeError, match="nested lists"):
        solver.add_output("bad", [1])


def test_sizes_are_a_snapshot():
    solver, held = Solver(), []
    solver.int_vars(2, 0, 4)

    class Holder:
        @hookimpl
        def iz_setup(self, variables):
            held.append(variables.sizes)

        iz_found = hookimpl(lambda self, variables: held.append(variables.sizes))

    solver.solve(choose="input_order", observers=Holder)
    assert [each.tolist() for each in held] == [[5, 5], [1, 1]]


def test_no_decision_is_made_once_probes_have_used_up_the_fails():
    solver, xs = pigeons(3)

    def iz_choose_variable(search):
        with search.probe(xs[0] == xs[1], xs[0] == 0):
            return None

    assert solver.solve(choose=iz_choose_variable, fail_limit=1).stats.fails == 1
