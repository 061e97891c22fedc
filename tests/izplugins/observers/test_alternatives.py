"""A brancher's alternatives in the tree, the trace and the log."""

import logging
from collections import Counter
from pathlib import Path

import pytest

from izcore import Branching, Solver
from izplugins.observers.trace import Trace, read_trace
from izplugins.observers.tree import Tree
from tests.browser import evaluate, needs_chromium
from tests.izcore.search.branchers import BRANCHERS, SETTINGS
from tests.izcore.search.models import random_model
from tests.izcore.search.test_exploring import Postponing
from tests.izplugins.observers.test_tree import rows_of

STORED = Path(__file__).with_name("traces")


def search(observers, name="b"):
    solver = Solver()
    a, b, c = (solver.int_var(0, 2, each) for each in ("a", name, "c"))
    solver.add(a != b)
    script = [None, Branching([[b == 0, c == 1], []], True), a + 2 <= b]

    def iz_branch():
        return script.pop(0) if script else None

    solver.solve([a, b, c], choose=iz_branch, observers=observers)


def test_the_tree(tmp_path):
    search(Tree(tmp_path / "t"))
    assert rows_of(tmp_path / "t")[0] == [
        (0, "start"),
        (1, "a == 0"),
        (2, "b == 0, c == 1  fails"),
        (2, "no condition"),
        (3, "a+2 <= b"),
        (4, "c == 0"),
        (5, "solution 1: 0, 2, 0"),
    ]


def test_the_log(caplog):
    with caplog.at_level(logging.DEBUG, "izcore.search"):
        search("log", name="%s")
    assert [message for message in caplog.messages if message.startswith("depth")] == [
        "depth 0: a == 0 holds",
        "depth 1: alternative 0: %s == 0, c == 1",
        "depth 1: alternative 0 fails",
        "depth 1: alternative 1: no condition",
        "depth 2: alternative 0: a+2 <= %s",
        "depth 3: c == 0 holds",
    ]


def test_the_trace_is_as_it_was_stored(tmp_path):
    search(Trace(tmp_path / "t"))
    begin, *events = read_trace(tmp_path / "t")
    assert begin["version"] == 1
    assert events == list(read_trace(STORED / "version_1_alternatives.jsonl"))[1:]
    entered = [event for event in events if event["event"] == "enter_alternative"]
    assert [(event["depth"], event["rank"], event["conditions"]) for event in entered] == [
        (1, 0, ["b == 0", "c == 1"]),
        (1, 1, []),
        (2, 0, ["a+2 <= b"]),
    ]


def test_a_trace_of_the_first_release_opens_whole_and_is_still_what_is_written(tmp_path):
    stored = list(read_trace(STORED / "version_1.jsonl"))
    assert len(stored) == len((STORED / "version_1.jsonl").read_text().splitlines())
    solver = Solver()
    x, y, z = solver.int_vars(3, 0, 2, "v")
    solver.add(x != y, y != z, x != z, x + y >= 2 * z + 1)
    solver.maximize(x, choose="input_order", observers=Trace(tmp_path / "t", domains=True))
    assert list(read_trace(tmp_path / "t"))[1:] == stored[1:]


@pytest.mark.parametrize("explore", [None, Postponing])
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("name", BRANCHERS)
def test_the_records_nest_and_add_up(tmp_path, name, setting, explore):
    for seed in range(3):
        solver, xs = random_model(seed)
        observers = [Trace(tmp_path / f"{seed}.jsonl"), Tree(tmp_path / f"{seed}.html")]
        options = {"choose": BRANCHERS[name](xs), "explore": explore, **SETTINGS[setting]}
        stats = solver.minimize(xs[0] - xs[1], xs, observers=observers, **options).stats
        events, opened = list(read_trace(tmp_path / f"{seed}.jsonl")), []
        for event in events:
            if event["event"].startswith("enter"):
                assert event["depth"] == len(opened)
                opened.append(event["event"].replace("enter", "leave"))
            elif event["event"].startswith("leave"):
                assert (event["event"], event["depth"]) == (opened.pop(), len(opened))
        counts = Counter(event["event"] for event in events)
        assert not opened and counts["fail"] == stats.fails
        rows, data = rows_of(tmp_path / f"{seed}.html")
        assert [data["kinds"].count(kind) for kind in (2, 3)] == [stats.fails, stats.solutions]
        decisions = [
            e["depth"] + 1 for e in events if e["event"] in ("select", "enter_alternative")
        ]
        shown = [
            level
            for (level, text), kind in zip(rows, data["kinds"], strict=True)
            if kind in (1, 2) and not text.startswith("propagation")
        ]
        assert shown == decisions


@needs_chromium
def test_in_a_browser_a_name_stays_text(tmp_path):
    name = "</script><img src=x onerror=errors.push(1)>"
    search(Tree(tmp_path / "t.html"), name)
    body = """return [document.images.length, [...document.querySelectorAll(".row")].map(
        row => [+row.ariaLevel, row.children[1].textContent])];"""
    images, rows = evaluate(tmp_path / "t.html", body)
    assert images == 0 and rows[4] == [4, f"a+2 <= {name}"]
