import json
from collections import Counter

import pytest

from izcore import InputError, IzError
from izplugins.observers.trace import Trace, read_trace
from tests.models import pigeons, queens


@pytest.mark.parametrize("name", ["t.jsonl", "t.jsonl.gz"])
@pytest.mark.parametrize("strategy", [{}, {"learn": "uip", "restart": "luby:scale=3"}])
def test_the_events_add_up_to_the_statistics(tmp_path, name, strategy):
    solver, q = queens(7)
    path = tmp_path / name
    found = solver.solutions(q, choose="first_fail", observers=f"trace:path={path}", **strategy)
    solutions = [solution[q] for solution in found]
    begin, *events, end = read_trace(path)
    counts = Counter(event["event"] for event in events)
    stats = found.stats
    assert begin["variables"] == [v.name for v in q]
    assert counts["select"] == end["nodes"] == stats.nodes
    assert counts["fail"] == end["fails"] == stats.fails
    assert counts["enter"] == counts["leave"] == stats.choice_points
    assert counts["run"] == stats.restarts + 1
    assert [event["values"] for event in events if event["event"] == "solution"] == solutions
    assert len(solutions) == 40


def test_domains_are_those_that_the_chooser_saw(tmp_path):
    solver, q = queens(6)
    seen = []

    def last_free(variables):
        free = [i for i, v in enumerate(variables) if not v.is_fixed]
        if free:
            seen.append([(v.size, v.min, v.max) for v in variables])
            return free[-1]

    path = tmp_path / "t.jsonl"
    result = solver.solve(q, choose=last_free, observers=Trace(path, domains=True))
    events = list(read_trace(path))
    entered = [e for e in events if e["event"] == "enter"]
    assert [list(zip(e["sizes"], e["minima"], e["maxima"], strict=True)) for e in entered] == seen
    root = events[-2]
    assert (root["event"], root["depth"], root["fails"]) == ("leave", 0, result.stats.fails)


def test_a_limit_says_how_much_is_missing(tmp_path):
    solver, q = queens(6)
    solver.solve(q, choose="first_fail", observers=Trace(tmp_path / "all"))
    solver.solve(q, choose="first_fail", observers=Trace(tmp_path / "few", limit=5))
    whole, few = list(read_trace(tmp_path / "all")), list(read_trace(tmp_path / "few"))
    assert few[:-1] == whole[:6]
    assert few[-1]["omitted"] == len(whole) - len(few)


def test_a_trace_survives_editors_and_a_killed_writer(tmp_path):
    solver, q = queens(5)
    path = tmp_path / "t.jsonl"
    solver.solve(q, choose="first_fail", observers=Trace(path))
    events, text = list(read_trace(path)), path.read_text()
    for encoding in ("utf-8-sig", "utf-16"):
        path.write_bytes((text + "\n").replace("\n", "\r\n").encode(encoding))
        assert list(read_trace(path)) == events
    path.write_text(text[:-9])
    assert list(read_trace(path)) == events[:-1]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "not an izcore-trace file"),
        ([{"format": "izcore-trace", "version": 2}], "version 2 of izcore-trace"),
        ([{"format": "izcore-trace", "version": 1}, [1]], ":2: expected one JSON object"),
        ([{"format": "izcore-trace", "version": 1}, {}], ':2: this line has no "event"'),
    ],
)
def test_other_files_are_refused(tmp_path, lines, message):
    path = tmp_path / "t.jsonl"
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    with pytest.raises(InputError, match=message):
        list(read_trace(path))


def test_a_path_that_cannot_be_written_stops_the_search_at_once(tmp_path):
    solver, q = queens(5)
    with pytest.raises(IzError, match="cannot be written"):
        solver.solve(q, observers=Trace(tmp_path / "missing" / "t.jsonl"))
    assert solver.solve(q)


@pytest.mark.parametrize(("limit", "complete"), [(None, True), (3, False)])
def test_the_end_says_whether_the_search_was_complete(tmp_path, limit, complete):
    solver, xs = pigeons(5)
    solver.solve(xs, choose="first_fail", fail_limit=limit, observers=Trace(tmp_path / "t"))
    assert list(read_trace(tmp_path / "t"))[-1]["complete"] is complete


def test_a_compressed_trace_of_a_killed_writer_reads_as_far_as_it_goes(tmp_path):
    solver, xs = pigeons(7)
    path = tmp_path / "t.gz"
    solver.solve(xs, choose="first_fail", observers=Trace(path))
    whole = list(read_trace(path))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    part = list(read_trace(path))
    assert 100 < len(part) < len(whole) and part == whole[: len(part)]
