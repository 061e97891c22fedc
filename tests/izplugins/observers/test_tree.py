import json
import re

import pytest

from izcore import Solver
from izplugins.constraints import all_different
from izplugins.observers.tree import Tree
from tests.browser import evaluate, needs_chromium
from tests.izplugins.observers.test_trace import queens
from tests.models import pigeons


def rows_of(page):
    data = json.loads(re.search(r'application/json">(.*?)</script>', page.read_text())[1])
    texts = [data["texts"][label] for label in data["labels"]]
    return list(zip(data["levels"], texts, strict=True)), data


def test_the_tree_of_four_queens(tmp_path):
    solver, q = queens(4)
    solver.solve(q, choose="input_order", observers=f"tree:path={tmp_path / 't.html'}")
    assert rows_of(tmp_path / "t.html")[0] == [
        (0, "start"),
        (1, "q[0] == 0"),
        (2, "q[1] == 2  fails in all_different"),
        (2, "q[1] == 3  fails in all_different"),
        (1, "q[0] == 1"),
        (2, "solution 1: 1, 3, 0, 2"),
    ]


@pytest.mark.parametrize("learn", [None, "uip"])
def test_every_fail_solution_and_restart_has_a_row(tmp_path, learn):
    solver, q = queens(8)
    strategy = {"choose": "dom_w_deg", "restart": "luby:scale=5", "learn": learn}
    stats = solver.maximize(q[0] + q[5], q, observers=Tree(tmp_path / "t"), **strategy).stats
    _, data = rows_of(tmp_path / "t")
    counts = [data["kinds"].count(kind) for kind in (0, 2, 3)]
    assert counts == [stats.restarts + 1, stats.fails, stats.solutions]
    assert not data["isCut"]


def test_decisions_beyond_the_given_variables_nest_too(tmp_path):
    solver = Solver()
    xs = solver.int_vars(30, 0, 9)
    stats = solver.solve(xs[:1], observers=Tree(tmp_path / "t")).stats
    levels = [level for level, _ in rows_of(tmp_path / "t")[0]]
    assert levels == list(range(stats.nodes + 2)) and stats.nodes == 30


@needs_chromium
def test_a_large_tree_in_a_browser(tmp_path):
    solver = Solver()
    name = "</script><img src=x onerror=errors.push(1)> TREE_DATA"
    xs = solver.int_vars(8, 0, 7, name=name)
    solver.add(all_different(xs))
    page = tmp_path / "t.html"
    assert sum(1 for _ in solver.solutions(xs, choose="input_order", observers=Tree(page, 100_000)))
    seen = evaluate(
        page,
        """
        const text = selector => document.querySelector(selector).textContent;
        const rows = () => document.querySelectorAll(".row");
        const seen = { cut: text("#cut"), totals: text("#totals"), first: text(".row + .row") };
        byId("collapse").click();
        seen.collapsed = rows().length;
        rows()[0].click();
        seen.opened = rows().length;
        byId("solution").click();
        byId("solution").click();
        seen.second = text(".current");
        byId("expand").click();
        seen.height = byId("extent").offsetHeight / rows()[0].offsetHeight;
        seen.elements = document.querySelectorAll("*").length;
        seen.images = document.images.length;
        return seen;
        """,
    )
    assert "only the first 100,000 rows" in seen["cut"]
    assert "40,320 solutions" in seen["totals"]
    assert f"{name}[0] == 0" in seen["first"]
    assert (seen["collapsed"], seen["opened"], seen["images"]) == (1, 9, 0)
    assert "solution 2: 0, 1, 2, 3, 4, 5, 7, 6" in seen["second"]
    assert seen["height"] == 100_000
    assert seen["elements"] < 300


@needs_chromium
@pytest.mark.parametrize(("limit", "is_shown"), [(None, False), (3, True)])
def test_a_stopped_search_does_not_look_like_a_proof(tmp_path, limit, is_shown):
    solver, xs = pigeons(5)
    solver.solve(xs, choose="first_fail", fail_limit=limit, observers=Tree(tmp_path / "t.html"))
    assert evaluate(tmp_path / "t.html", 'return !byId("unfinished").hidden;') is is_shown
