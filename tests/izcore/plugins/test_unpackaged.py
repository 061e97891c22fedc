"""Strategies that are named by their place: module:Name and path/file.py:Name."""

import pytest

from izcore import PluginError, Registry, Solver, StrategyError
from izcore.description import entries_named, split_strategy
from tests.ideas import write_idea


def first_solution(registry, **options):
    solver = Solver(registry)
    xs = solver.int_vars(2, 0, 3)
    solver.add(xs[0] != xs[1])
    return solver.solve(**options).solution[xs]


def allowing(*folder):
    registry = Registry()
    registry.allow_unpackaged(*folder)
    return registry


@pytest.mark.parametrize(
    ("text", "name", "settings"),
    [
        ("luby:scale=2", "luby", {"scale": "2"}),
        ("pkg.mod:Outer.Inner", "pkg.mod:Outer.Inner", {}),
        ("my ideas/a=b.py:Name:depth=3,x=y", "my ideas/a=b.py:Name", {"depth": "3", "x": "y"}),
        ("lns:neighbourhood=i.py:N:depth=3", "lns", {"neighbourhood": "i.py:N:depth=3"}),
        ("trace:path=a.py", "trace", {"path": "a.py"}),
    ],
)
def test_the_name_and_the_settings(text, name, settings):
    assert split_strategy(text) == (name, settings)


@pytest.mark.parametrize("name", ["idea.py:Downward", "idea:Downward:skip=1"])
def test_a_registry_runs_nothing_until_it_is_allowed(idea, monkeypatch, name):
    idea.write_text("open('ran', 'w').close()")
    monkeypatch.syspath_prepend(idea.parent)
    with pytest.raises(StrategyError, match=r"call registry.allow_unpackaged\(\)"):
        first_solution(Registry(), choose=name)
    assert not idea.with_name("ran").exists()


def test_a_file_with_parameters_from_the_folder_that_was_allowed(idea, monkeypatch):
    registry = allowing()
    monkeypatch.chdir(idea.parent.parent)
    assert first_solution(registry, choose="idea.py:Downward") == [3, 2]
    assert first_solution(registry, choose="idea.py:Downward:skip=1") == [2, 1]
    assert first_solution(registry, choose=f"{idea}:last", explore="idea.py:Widening") == [1, 0]
    assert not registry.has("chooser", "idea.py:Downward")


def test_a_module(site):
    write_idea(site)
    assert first_solution(allowing(), choose="idea:Downward:skip=1") == [2, 1]


def test_an_edit_takes_effect_in_a_new_registry(idea):
    assert first_solution(allowing(), choose="idea.py:Downward") == [3, 2]
    idea.write_text(idea.read_text().replace("skip: int = 0", "skip: int = 1"))
    assert first_solution(allowing(), choose="idea.py:Downward") == [2, 1]


def test_a_file_imports_its_neighbours(idea):
    write_idea(idea.parent / "lab").rename("lab/beside_the_idea.py")
    (idea.parent / "lab/top.py").write_text("from beside_the_idea import Downward as Mine")
    assert first_solution(allowing(), choose="lab/top.py:Mine") == [3, 2]


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("ideas.py:Downward", PluginError, "ideas.py: No such file"),
        ("idea.py:Downwards", PluginError, "has no 'Downwards'; did you mean Downward"),
        ("idea:Downward", PluginError, "for the file, write idea.py:Downward"),
        ("bad.py:Name", PluginError, r"SyntaxError: .*bad.py, line 1"),
        ("quits.py:Name", PluginError, "SystemExit"),
        ("idea.py:Downward:depth=1", StrategyError, "has no parameter 'depth'; it has skip"),
        ("idea.py:Widening", StrategyError, "is not a chooser"),
        ("first_fail:fast", StrategyError, "expected key=value"),
    ],
)
def test_a_mistake_is_named(idea, name, error, message):
    idea.with_name("bad.py").write_text("def (")
    idea.with_name("quits.py").write_text("raise SystemExit(3)")
    with pytest.raises(error, match=message):
        first_solution(allowing(), choose=name)


def test_the_hooks_say_what_it_is(idea):
    names = ["idea.py:Downward", "idea.py:Widening", "idea.py:KeepFirst"]
    kinds = [entry.kind for name in names for entry in entries_named(allowing(), name)]
    assert kinds == ["chooser", "explorer", "neighbourhood"]
    with pytest.raises(StrategyError, match="say which kind"):
        entries_named(allowing(), "idea.py:last")
