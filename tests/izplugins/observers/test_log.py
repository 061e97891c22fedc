import logging

from izcore import Solver


def search(observers):
    solver = Solver()
    x, y = solver.int_vars(2, 0, 1, name="%s")
    solver.add(x | y, x | ~y)
    solver.maximize(y, [x, y], choose="input_order", observers=observers)


def test_info_has_the_start_the_solutions_and_the_end(caplog):
    with caplog.at_level(logging.INFO, "mine"):
        search("log:logger=mine")
    assert {record.name for record in caplog.records} == {"mine"}
    assert caplog.messages == [
        "search of 2 variables",
        "solution: nodes=3 fails=1 restarts=0 solutions=1 objective=0",
        "solution: nodes=4 fails=1 restarts=0 solutions=2 objective=1",
        "finished: nodes=4 fails=1 restarts=0 solutions=2 objective=1",
    ]


def test_debug_adds_runs_and_selections(caplog):
    with caplog.at_level(logging.DEBUG, "izcore.search"):
        search("log")
    assert [r.getMessage() for r in caplog.records if r.levelno == logging.DEBUG] == [
        "run 0: fail limit none",
        "depth 0: %s[0] == 0 fails",
        "depth 0: %s[0] == 1 holds",
        "depth 1: %s[1] == 0 holds",
        "depth 1: %s[1] == 1 holds",
    ]


def test_it_is_silent_until_logging_is_configured(caplog, capsys):
    search("log")
    assert not caplog.records and capsys.readouterr() == ("", "")
