import re
import shutil
import sys
from types import SimpleNamespace

import pytest

from izcore import HOOK_API, PluginError, Registry, Solver, StrategyError, hookimpl
from tests.izcore.plugins.searches import last_free, tree
from tests.models import queens
from tests.packages import python, write_package
from tests.programs import run_python

LAST = """
    def last(variables):
        return max((i for i, x in enumerate(variables) if not x.is_fixed), default=None)
"""


def first_solution(choose, registry=None):
    solver, q = queens(4, Solver(registry))
    return solver.solve(q, choose=choose).solution[q]


FORWARDS, BACKWARDS = [1, 3, 0, 2], [2, 0, 3, 1]


@pytest.mark.parametrize(
    ("line", "source", "cause"),
    [
        ("bad = nowhere:Bad", "", "No module named 'nowhere'"),
        ("bad = bad_module:Missing", "", "has no attribute 'Missing'"),
        ("bad = bad_module:Bad", "1 / 0", "ZeroDivisionError"),
        ("bad = bad_module:Bad", "def (", "SyntaxError"),
        ("bad = bad_module:Bad", "raise SystemExit(3)", "SystemExit"),
        ("bad = not a target!", "", "name = module:object"),
        ("bad", "", "name = module:object"),
    ],
)
def test_a_broken_entry_point_costs_only_itself(site, line, source, cause):
    lines = f"[izcore.choosers]\n{line}\nlast = good_module:last [extra]\n"
    write_package(site, "mixed", lines, bad_module=source, good_module=LAST)
    assert first_solution("last") == BACKWARDS
    assert first_solution("input_order") == FORWARDS
    with pytest.raises(PluginError, match=f"'bad' of package mixed .*{cause}"):
        first_solution("bad")


def test_damaged_metadata_of_any_package_hides_no_other(site):
    write_package(site, "other-group", "[console_scripts]\nno equals sign\n")
    (write_package(site, "binary", "") / "entry_points.txt").write_bytes(b"[izcore.\xff\xfe")
    nameless = write_package(site, "nameless", "[izcore.choosers]\nlast = mine:last", mine=LAST)
    (nameless / "METADATA").unlink()
    assert first_solution("last") == BACKWARDS
    assert first_solution("input_order") == FORWARDS


def test_two_packages_with_one_name(site):
    write_package(site, "Iz_Rival", "[izcore.choosers]\ninput_order = mine:last", mine=LAST)
    with pytest.raises(StrategyError, match="Iz_Rival/input_order or izcore/input_order"):
        first_solution("input_order")
    assert first_solution("iz-rival/input_order") == BACKWARDS
    assert first_solution("izcore/input_order") == FORWARDS
    assert first_solution("input_order", Registry(blocked="iz.rival/*")) == FORWARDS
    assert first_solution("input_order", Registry(blocked=["izcore/input_order"])) == BACKWARDS


def test_a_package_that_offers_a_built_in_plugin_again_does_not_hide_it(site):
    line = "input_order = izplugins.choosers.by_domain:InputOrder"
    write_package(site, "echo", f"[izcore.choosers]\n{line}")
    assert first_solution("input_order", Registry(third_party=False)) == FORWARDS


def test_only_the_first_copy_of_a_package_on_the_path_counts(site, tmp_path, monkeypatch):
    write_package(site, "twice", "[izcore.choosers]\nlast = old:last\ngone = old:gone")
    write_package(tmp_path / "new", "twice", "[izcore.choosers]\nlast = mine:last", mine=LAST)
    monkeypatch.syspath_prepend(tmp_path / "new")
    assert [entry.name for entry in Registry().entries() if entry.package == "twice"] == ["last"]
    assert first_solution("last") == BACKWARDS
    del sys.modules["mine"]


def test_a_package_installed_meanwhile_is_found(site):
    assert first_solution("input_order") == FORWARDS
    write_package(site, "late", "[izcore.choosers]\nlast = mine:last", mine=LAST)
    assert first_solution("last") == BACKWARDS


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("first_fial", "did you mean first_fail"),
        ("luby", "it is among the restarts"),
        ("zzz", "there are: .*dom_w_deg"),
        ("nobody/first_fail", "did you mean first_fail"),
    ],
)
def test_an_unknown_name_says_what_there_is(name, advice):
    with pytest.raises(StrategyError, match=advice):
        first_solution(name)


def test_a_registry_of_ones_own(site):
    write_package(site, "stranger", "[izcore.choosers]\ntheirs = mine:last", mine=LAST)
    registry = Registry(blocked=["first_fail"], third_party=False)
    registry.add("chooser", "ours", last_free)
    registry.add("chooser", "input_order", last_free)
    assert first_solution("ours", registry) == first_solution("input_order", registry) == BACKWARDS
    assert first_solution("izcore/input_order", registry) == FORWARDS
    for name in ("theirs", "first_fail"):
        with pytest.raises(StrategyError, match="this registry blocks it"):
            first_solution(name, registry)
    assert "mine" not in sys.modules
    assert first_solution("input_order") == FORWARDS
    with pytest.raises(StrategyError, match="no chooser named 'ours'"):
        first_solution("ours")
    with pytest.raises(ValueError, match="not a kind"):
        registry.add("choser", "x", last_free)
    with pytest.raises(ValueError, match="cannot be a plugin's name"):
        registry.add("chooser", "a:b", last_free)


def test_only_the_named_plugins_are_imported(site):
    lines = "[izcore.choosers]\nunnamed = unnamed:X\n[izcore.observers]\nnosy = unnamed:Y"
    write_package(site, "idle", lines, unnamed="raise SystemExit('imported')")
    program = """if True:
        import sys, izcore
        solver = izcore.Solver()
        assert solver.solve(solver.int_vars(2, 0, 1), choose="first_fail", restart="luby")
        izcore.Registry().entries()
        print(*sys.modules)
    """
    modules = python("-c", program, path=[site]).stdout.split()
    assert {name.split(".")[1] for name in modules if re.match(r"izplugins\.[^_]", name)} == {
        "choosers",
        "restarts",
    }
    assert {"unnamed", "izplugins.choosers.dom_w_deg", "pluggy", "click"}.isdisjoint(modules)


def test_without_its_entry_points_the_kernel_knows_no_strategy_and_no_constraint():
    program = """if True:
        import sys, importlib_metadata, izcore
        importlib_metadata.distributions = lambda: []
        solver = izcore.Solver()
        x, y = solver.int_vars(2, 0, 2)
        print(solver.registry.entries(), len(list(solver.solutions())))
        for attempt in (lambda: solver.add(x < y), lambda: solver.solve(choose="first_fail")):
            try:
                attempt()
            except izcore.StrategyError as error:
                print(error)
        print([name for name in sys.modules if name.startswith("izplugins")])
    """
    assert python("-c", program).stdout.splitlines() == [
        "[] 9",
        "there is no constraint named 'linear', nor any other",
        "there is no chooser named 'first_fail', nor any other",
        "[]",
    ]


def plugin_with(**methods):
    return type("Mine", (), methods)


def marked(function, **options):
    return hookimpl(function, **options)


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"iz_chose_variable": marked(lambda self: 0)}, "did you mean iz_choose_variable"),
        ({"iz_chose_variable": lambda self: 0}, "did you mean iz_choose_variable"),
        ({"choose": marked(lambda self: 0)}, "implements choose, which is no hook"),
        ({"iz_enter": lambda self: 0}, "iz_enter without @izcore.hookimpl"),
        ({"iz_enter": marked(lambda self, dept: 0)}, "dept.*offers it depth, index"),
        ({"iz_enter": marked(lambda self, *, depth: 0)}, "keyword-only"),
        ({"iz_enter": marked(lambda self: 0, wrapper=True)}, "not a generator"),
        ({"iz_value_next": marked(lambda self: None)}, "lacks iz_value_init"),
        ({"iz_value_init": marked(lambda self: None)}, "lacks iz_value_next"),
        ({"helper": lambda self: 0}, "no method with @izcore.hookimpl"),
        (
            {
                "iz_enter": marked(lambda self: 0),
                "iz_again": marked(lambda self: 0, specname="iz_enter"),
            },
            "implements iz_enter twice",
        ),
        ({"hook_api": HOOK_API + 1}, f"needs hook API {HOOK_API + 1}.*upgrade izcore"),
        ({"hook_api": "1"}, "must be an integer"),
    ],
)
def test_an_invalid_plugin_is_refused_by_name(methods, message):
    solver, q = queens(4)
    for _ in range(2):  # a refusal is not remembered as a success
        with pytest.raises(PluginError, match=f"Mine.*{message}"):
            solver.solve(q, observers=plugin_with(**methods))
    assert solver.solve(q)


def test_a_newer_hook_api_is_refused_before_the_constructor_runs(site):
    source = "class New:\n hook_api = 99\n def __init__(self): raise SystemExit"
    write_package(site, "ahead", "[izcore.choosers]\nnew = mine:New", mine=source)
    with pytest.raises(PluginError, match="ahead/new needs hook API 99"):
        first_solution("new")


def test_an_optional_hook_of_a_later_release_is_ignored():
    plugin = plugin_with(
        hook_api=HOOK_API,
        iz_of_the_future=marked(lambda self, what: 0, optionalhook=True),
        iz_choose_variable=marked(lambda self, variables: last_free(variables)),
    )
    assert first_solution(plugin) == BACKWARDS


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_an_argument_with_a_default_is_passed(is_wrapped):
    heard, wrapped = set(), set()

    def wrap(self, other="kept", *, depth=-1):
        wrapped.add((other, depth))
        return (yield)

    listen = marked(lambda self, other="kept", depth=-1: heard.add((other, depth)))
    observers = [plugin_with(iz_enter=listen), plugin_with(iz_enter=marked(wrap, wrapper=True))]
    tree(*queens(4), choose="input_order", observers=observers[: 1 + is_wrapped])
    assert heard == {("kept", 0), ("kept", 1)}
    assert wrapped == (heard if is_wrapped else set())


def test_validation_reads_no_property():
    plugin = plugin_with(
        best=property(lambda self: 1 / 0),
        iz_choose_variable=marked(lambda self, variables: last_free(variables)),
    )
    assert first_solution(plugin) == BACKWARDS


def test_hooks_on_the_instance_are_not_mistaken_for_those_of_its_class():
    chooser = SimpleNamespace(iz_choose_variable=marked(lambda variables: last_free(variables)))
    assert first_solution(chooser) == BACKWARDS
    with pytest.raises(StrategyError, match="not a chooser: it has only iz_enter"):
        first_solution(SimpleNamespace(iz_enter=marked(lambda: None)))


@pytest.mark.parametrize("is_zipped", [False, True])
def test_plugins_are_found_with_or_without_the_metadata_library(tmp_path, is_zipped):
    folder = tmp_path / "site" / "mine-1.0.dist-info"
    folder.mkdir(parents=True)
    (folder / "METADATA").write_text("Name: mine\nVersion: 1.0\n")
    (folder / "entry_points.txt").write_text("[izcore.choosers]\nmine = mine:Mine\n")
    place = shutil.make_archive(folder.parent, "zip", folder.parent) if is_zipped else folder.parent
    program = f"""
import sys, izcore
sys.path.append({str(place)!r})
quick = [(e.kind, e.package, e.name) for e in izcore.Registry().entries()]
assert ("importlib_metadata" in sys.modules) == {is_zipped}
import importlib_metadata
sys.path.append("nowhere")
assert quick == [(e.kind, e.package, e.name) for e in izcore.Registry().entries()]
print(("chooser", "mine", "mine") in quick)
"""
    assert run_python(program) == "True\n"
